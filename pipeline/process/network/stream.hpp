#pragma once

#include <memory>
#include <optional>

#include "drivers/net/transport.hpp"
#include "pipeline/process/network/letter.hpp"

namespace sarlut::network {

/// The letters of all stations, in the order of their arrival. One thread at a time.
class Feed {
 public:
  virtual ~Feed() = default;

  /// Empty if none comes within `wait_s`. A failure throws an exception of one line, and a later call goes on
  /// from the last letter.
  [[nodiscard]] virtual std::optional<Delivery> next(double wait_s) = 0;

  /// Whether it has given all that was there when it was opened.
  [[nodiscard]] virtual bool has_caught_up() const = 0;
};

/// Whether this names a NATS stream, or a folder in which stations have shared their bursts.
[[nodiscard]] bool is_stream(const std::string& input);

// An address is `nats://HOST[:PORT]/NAME` or a folder. Nothing is opened before its first use. Both throw
// std::invalid_argument for one that can never work.

[[nodiscard]] std::unique_ptr<Feed> open_feed(const drivers::outbox::Address& address, UtcTime since);

/// Delivers one station's letters.
[[nodiscard]] std::unique_ptr<drivers::outbox::Transport> make_sender(const drivers::outbox::Address& address,
                                                                      int station_id);

}  // namespace sarlut::network
