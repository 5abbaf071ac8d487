#pragma once

#include <span>
#include <vector>

#include "dsp/biphase/format.hpp"
#include "dsp/core/samples.hpp"

namespace sarlut::dsp::biphase {

/// One reading of a burst in audio. A burst may give several, each through another filter.
struct AudioReading {
  double time_s = 0.0;  ///< The end of bit 24, from the first sample. The receiver's delay is in it.
  SoftFrame frame;
};

/// Finds bursts in the output of an FM discriminator, which is the real part of `samples`. The rate is from
/// 8 to 16 kS/s.
///
/// The receiver's audio path is unknown: it may invert, de-emphasise, ring and clip. So the sync pattern is
/// sought at every phase of the audio, and each burst then trains an equaliser of its own.
[[nodiscard]] std::vector<AudioReading> demodulate_audio(std::span<const Sample> samples, double rate_hz);

}  // namespace sarlut::dsp::biphase
