#pragma once

#include <cstdint>
#include <span>

#include "dsp/signal_check/baseband.hpp"
#include "dsp/signal_check/estimate.hpp"

namespace sarlut::dsp::signal_check {

/// The bit rate of a first-generation burst in FM audio, whose `bits` are known. `near_hz` must be right to
/// 2.5 %, and `sync_end_s` is the end of bit 24.
///
/// Whatever the receiver did to the waveform, it did alike to every bit. So the right rate is the one at
/// which the bits, laid over each other with their signs, add up best.
[[nodiscard]] Estimate audio_bit_rate_hz(const Stretch& audio, std::span<const std::uint8_t> bits,
                                         double sync_end_s, double near_hz);

}  // namespace sarlut::dsp::signal_check
