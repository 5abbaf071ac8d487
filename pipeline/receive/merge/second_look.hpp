#pragma once

#include <deque>

#include "pipeline/receive/merge/fingerprint.hpp"
#include "pipeline/receive/search/pending_burst.hpp"

namespace sarlut::receive {

/// Tests a burst that did not decode against the messages that other channels heard at that moment, and that
/// its own channel heard before. A burst counts only if its own bits bear the message out.
class SecondLook {
 public:
  /// `later` holds the bursts that follow it, in order. Returns whether it gained a field.
  bool improve(PendingBurst& pending, const std::deque<PendingBurst>& later) const;
  /// In order of time.
  void remember(const PendingBurst& decoded);
  /// Adds what it holds that can matter from `now` on.
  void describe(UtcTime now, Fingerprint& fingerprint) const;

 private:
  std::deque<PendingBurst> heard_;
};

}  // namespace sarlut::receive
