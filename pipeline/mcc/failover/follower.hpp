#pragma once

#include <atomic>

#include "drivers/net/nats.hpp"
#include "pipeline/mcc/service/service.hpp"

namespace sarlut::mcc {

/// Reads the MCC's stream and, in a pair, decides when this console is on duty. replication.hpp has the
/// method.
///
/// Threads: one calls `step`, another `beat`, and any `confirm_number`. Each has its own connection.
class Follower {
 public:
  /// `stop_delivery` must return only when no letter is under way.
  Follower(Service& service, const drivers::outbox::Address& stream, Duty duty, double takeover_after_s,
           std::function<void()> stop_delivery);

  /// Returns whether there was anything to read.
  bool step(const std::atomic<bool>& stopping);
  /// Leaves a note that this console is alive. With `leaving`, the other may take over at once.
  void beat(bool leaving);
  /// Publishes our records, and waits until `step` has read the stream up to them. Returns whether that was
  /// done for this letter. It does not wait for a server that is out of reach: delivery matters more.
  bool confirm_number(const drivers::outbox::Letter& letter, const std::atomic<bool>& cancel);

 private:
  using Steady = std::chrono::steady_clock;

  bool read_stream(const std::atomic<bool>& stopping);
  void take(Transaction& to, const drivers::nats::Entry& entry);
  /// Returns whether the other console has left a new note.
  bool listen();
  void agree_on_duty();
  void go_on_duty();
  /// Returns whether all is published.
  bool publish_records();
  void trim_records();
  [[nodiscard]] bool waited_since(Steady::time_point time) const;

  Service& service_;
  Store& store_ = service_.store;
  const Duty duty_;
  const double takeover_after_s_;
  const std::string place_variable_;
  std::function<void()> stop_delivery_;
  const std::string own_name_;
  const std::string other_name_;
  const std::string session_;  // Tells this run of the program from earlier ones.

  drivers::nats::Mailbox reading_;
  std::uint64_t checked_place_ = 0;            // Known to be in this stream since we connected.
  std::atomic<std::uint64_t> read_place_ = 0;  // All up to here has been taken in.
  std::int64_t trimmed_ = 0;
  FieldMap other_;  // The other console's latest note.
  std::optional<std::uint64_t> other_sequence_;
  bool other_is_alive_ = false;  // Its note has changed while we watched.
  Steady::time_point last_heard_ = Steady::now();
  Steady::time_point last_connected_ = Steady::now();
  bool link_alarm_ = false;
  bool silence_alarm_ = false;

  drivers::nats::Mailbox beating_;
  std::atomic<Steady::time_point> last_progress_ = Steady::now();
  std::atomic<bool> caught_up_ = false;
  std::mutex seen_mutex_;
  std::string seen_session_;

  std::mutex publishing_mutex_;
  drivers::nats::Mailbox publishing_;
  std::atomic<std::int64_t> published_ = 0;
  Steady::time_point retry_at_;
  std::map<std::string, std::int64_t> confirmed_;  // By destination, the last sequence number.
};

}  // namespace sarlut::mcc
