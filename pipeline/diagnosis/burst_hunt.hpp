#pragma once

#include <atomic>
#include <optional>

#include "drivers/recording/source/reader.hpp"

namespace sarlut::diagnosis {

/// Something with the carrier and the bits of a first-generation burst.
struct SeenBurst {
  double frequency_hz = 0.0;  ///< From the centre.
  double true_rate_hz = 0.0;  ///< The sample rate at which its bits would be a beacon's, to about 1 %.
};

/// Seeks a burst of some 40 dB-Hz or more in a channel's next minute, at any frequency and whatever the true
/// sample rate. Throws FileError.
[[nodiscard]] std::optional<SeenBurst> hunt_burst(drivers::Reader& recording, std::size_t channel,
                                                  const std::atomic<bool>* stop);

}  // namespace sarlut::diagnosis
