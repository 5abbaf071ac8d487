#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "pipeline/receive/merge/fingerprint.hpp"
#include "pipeline/receive/search/pending_burst.hpp"

namespace sarlut::receive {

/// Tests a burst that did not decode against the messages that other channels heard at that moment, and that
/// its own channel hears before and after. A burst counts only if its own bits bear the message out.
///
/// It takes the bursts in order of time. `others` are those of about the same moment that it has not been
/// told to remember.
class SecondLook {
 public:
  /// Returns whether the burst gained a field.
  bool improve(PendingBurst& pending, const Bursts& others) const;
  /// Noise now and then turns a faint burst into another codeword. So an identity that is new is withheld,
  /// unless the bits rule out those that were expected there.
  void doubt(PendingBurst& pending, const Bursts& others) const;
  /// The earlier bursts that carry the same message, if this is the first that its channel has decoded of it.
  [[nodiscard]] std::vector<PendingBurst> look_back(const PendingBurst& decoded);

  void remember(const PendingBurst& pending);
  /// Gives up the undecoded bursts that are too old by now.
  void forget(UtcTime now);
  /// Of the first burst that `look_back` may yet return.
  [[nodiscard]] std::optional<UtcTime> earliest_undecoded() const;
  /// Adds what it holds that can matter from `now` on.
  void describe(UtcTime now, Fingerprint& fingerprint) const;

 private:
  /// `others`, and then those heard lately, the latest first.
  [[nodiscard]] Bursts known_at(UtcTime time, const Bursts& others) const;

  std::deque<PendingBurst> heard_;
  std::deque<PendingBurst> undecoded_;
};

}  // namespace sarlut::receive
