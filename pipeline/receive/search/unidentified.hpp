#pragma once

#include <optional>

#include "dsp/clean/carrier_follower.hpp"
#include "pipeline/receive/search/pending_burst.hpp"

/// Signals that give no identity, but that a low satellite can locate. Their `hex_id` is empty.
namespace sarlut::receive {

/// A carrier at `time_s` in its window. It has no message.
[[nodiscard]] beacon::Burst carrier_detection(const WindowMap& map, double time_s,
                                              const dsp::SteadyCarrier& carrier);

/// An undecoded burst whose bits are clear, so that the fault is the beacon's. Its message has bits 25 to 112
/// as they came, then ones if it is long. Empty for a self-test, and where noise may be to blame.
[[nodiscard]] std::optional<beacon::Burst> invalid_burst(PendingBurst undecoded);

}  // namespace sarlut::receive
