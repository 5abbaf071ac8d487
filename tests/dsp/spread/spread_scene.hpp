#pragma once

#include <algorithm>
#include <vector>

#include "dsp/spread/message.hpp"
#include "dsp/spread/receiver.hpp"
#include "tools/simulate/signals/noise.hpp"
#include "tools/simulate/signals/spread_waveform.hpp"

namespace sarlut::test {

/// Noise with second-generation bursts in it, for the receiver's tests and benchmarks.
struct SpreadScene {
  explicit SpreadScene(std::uint64_t seed, double rate = 120e3, double seconds = 2.4)
      : rate_hz(rate), random(seed), samples(static_cast<std::size_t>(seconds * rate)) {
    simulate::fill_noise(samples, 0, seed);
  }

  /// A burst that starts in the 20 ms from `time_s`, anywhere within the tolerances of C/S T.018.
  simulate::SpreadWaveform draw(double cn0_dbhz, double time_s = 0.7) {
    std::vector<std::uint8_t> bits(dsp::spread::message_bits);
    std::ranges::generate(bits, [this] { return random.below(2); });
    return {.bits = dsp::spread::word_of(bits),
            .time_s = time_s + random.uniform(0.0, 0.02),
            .frequency_hz = random.uniform(-2300.0, 2300.0),
            .phase_rad = random.uniform(0.0, dsp::two_pi),
            .amplitude = simulate::amplitude_for_cn0(cn0_dbhz, rate_hz),
            .chip_rate_hz = dsp::spread::chip_rate_hz + random.uniform(-0.6, 0.6)};
  }

  simulate::SpreadWaveform add(simulate::SpreadWaveform burst) {
    simulate::add_burst(samples, 0, rate_hz, burst);
    return burst;
  }

  [[nodiscard]] dsp::spread::Window window(double first_s = 0.1, double last_s = 1.2) const {
    return {.samples = dsp::reader_of(samples), .first_start_s = first_s, .last_start_s = last_s};
  }

  double rate_hz;
  simulate::Random random;
  std::vector<dsp::Sample> samples;
};

/// What a channel that decoded the burst would pass to the others.
inline dsp::spread::DemodulatedBurst as_decoded(const simulate::SpreadWaveform& sent) {
  return {.bits = {sent.bits.begin(), sent.bits.begin() + dsp::spread::message_bits},
          .self_test = sent.self_test,
          .q_sign = sent.q_gain < 0.0 ? -1 : 1};
}

}  // namespace sarlut::test
