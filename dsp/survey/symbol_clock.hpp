#pragma once

#include <optional>

#include "dsp/core/decimator.hpp"

namespace sarlut::dsp {

/// The rate of half-bits of a biphase signal on the phase of a carrier, if it is from a quarter to four times
/// `nominal_hz`. It takes some 200 half-bits. As every such signal has a known rate, it checks the sample
/// rate.
[[nodiscard]] std::optional<double> measure_half_bit_rate_hz(const StoredSamples& samples,
                                                             double sample_rate_hz, double carrier_hz,
                                                             double nominal_hz);

}  // namespace sarlut::dsp
