#pragma once

#include <atomic>

#include "drivers/net/nats.hpp"
#include "pipeline/mcc/exchange/couriers.hpp"
#include "pipeline/mcc/exchange/exchange.hpp"

namespace sarlut::mcc {

/// Reads the MCC's stream and, in a pair, decides when this console is on duty. journal.hpp has the method.
///
/// Threads: one calls `step`, another `beat`, and any `publish_journal`. Each has its own connection.
class Follower {
 public:
  /// `stop_delivery` must return only when no letter is under way.
  Follower(Core& core, const ExchangeSettings& settings, std::function<void()> stop_delivery);

  /// Returns whether there was anything to read.
  bool step(const std::atomic<bool>& stopping);
  /// Tells the other console how we are. Once `leaving`, it need not wait for our silence.
  void beat(bool leaving);
  /// Returns whether all is published. It does not wait for a server that is out of reach: delivery matters
  /// more.
  bool publish_journal();

 private:
  using Clock = std::chrono::steady_clock;

  bool read_stream(const std::atomic<bool>& stopping);
  void take(const drivers::nats::Entry& entry);
  /// Returns whether its note is new.
  bool listen();
  void agree_on_duty();
  void go_on_duty();
  void trim_journal();
  [[nodiscard]] bool waited_since(Clock::time_point time) const;
  [[nodiscard]] bool standing_by();

  Core& core_;
  const ExchangeSettings& settings_;
  std::function<void()> stop_delivery_;
  const std::string own_name_;
  const std::string other_name_;
  const std::string session_;

  drivers::nats::Mailbox reading_;
  std::uint64_t checked_place_ = 0;  // Known to be in this stream since we connected.
  std::int64_t trimmed_ = 0;
  Form other_;  // Its latest note.
  std::optional<std::uint64_t> other_sequence_;
  bool other_is_alive_ = false;  // Its note has changed while we watched.
  Clock::time_point last_heard_ = Clock::now();
  Clock::time_point last_connected_ = Clock::now();
  bool link_alarm_ = false;
  bool silence_alarm_ = false;

  drivers::nats::Mailbox beating_;
  std::atomic<Clock::time_point> last_progress_ = Clock::now();
  std::atomic<bool> caught_up_ = false;
  std::mutex seen_mutex_;
  std::string seen_session_;

  std::mutex journal_mutex_;
  drivers::nats::Mailbox publishing_;
  std::atomic<std::int64_t> published_ = 0;
  Clock::time_point retry_at_;
};

}  // namespace sarlut::mcc
