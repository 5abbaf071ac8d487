#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "drivers/net/transport.hpp"

namespace sarlut::drivers::nats {

struct Entry {
  std::uint64_t sequence = 0;
  std::string kind;
  std::string data;
  UtcTime stored;  ///< By the server's clock.
};

struct Extent {
  std::uint64_t first = 0;
  std::uint64_t last = 0;
};

inline constexpr const char* sit_entry = "sit";

/// One recipient's mail on a NATS server, at `nats://HOST[:PORT]/NAME`. It is the JetStream stream
/// `SARLUT_NAME`, which keeps 30 days of entries in one order for any number of readers, and
/// `SARLUT_NAME_NOTES`, which keeps the latest note of each author. Whoever comes first makes them.
///
/// It connects when it is first used, and again after a failure, which throws std::runtime_error. TLS is
/// required of any host but the loopback. One thread at a time.
class Mailbox {
 public:
  /// Throws std::invalid_argument for an address that can never work.
  explicit Mailbox(const outbox::Address& address);
  ~Mailbox();

  /// Returns once the server has stored it. The same data is stored only once within two minutes.
  void append(const std::string& kind, std::string_view data);
  [[nodiscard]] Extent extent();
  /// Empty for one that is not there.
  [[nodiscard]] std::optional<Entry> read(std::uint64_t sequence);

  /// The entries that were stored from `since` on, one a call, which the server sends ahead. Empty if none
  /// comes within `wait_s`. After a failure it goes on from the last one, and may repeat that.
  [[nodiscard]] std::optional<Entry> next(UtcTime since, double wait_s);

  /// Whether `next` has given all that was there when it connected.
  [[nodiscard]] bool has_caught_up() const;

  void leave_note(const std::string& author, std::string_view data);
  [[nodiscard]] std::optional<Entry> note_of(const std::string& author);

 private:
  class Link;
  std::unique_ptr<Link> link_;
};

[[nodiscard]] std::unique_ptr<outbox::Transport> make_transport(const outbox::Address& address);

}  // namespace sarlut::drivers::nats
