#pragma once

#include <atomic>
#include <functional>

#include "drivers/recording/source/recording.hpp"
#include "pipeline/beacon_check/check.hpp"

namespace sarlut::beacon_check {

using BurstSink = std::function<void(const CheckedBurst&)>;

/// Checks every burst, channel by channel and in order of time, with a few seconds of samples in memory.
/// Once `*stop` is true it ends with what has been read. Throws FileError for a recording that was made
/// through a satellite, and for damage, after all that precedes it.
void check_recording(drivers::Recording& recording, const Settings& settings, const BurstSink& sink,
                     const std::atomic<bool>* stop = nullptr);

}  // namespace sarlut::beacon_check
