#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "dsp/biphase/demodulator.hpp"
#include "tests/dsp/core/analysed.hpp"
#include "tools/simulate/signals/noise.hpp"
#include "tools/simulate/signals/waveform.hpp"

namespace sarlut::dsp::biphase {

inline double decibels(double power_ratio) { return 10.0 * std::log10(power_ratio); }
inline double from_decibels(double level_db) { return std::pow(10.0, level_db / 10.0); }

/// A long burst of random bits in white noise, with any time, frequency, sweep and bit rate that are allowed.
struct OneBurst {
  static constexpr double rate_hz = 24e3;

  OneBurst(std::uint64_t seed, double cn0_dbhz) {
    simulate::Random random(seed);
    sent = {.bits = {normal_sync.begin(), normal_sync.end()},
            .time_s = random.uniform(0.6, 0.7),
            .frequency_hz = random.uniform(-100.0, 100.0),
            .frequency_rate_hz_per_s = random.uniform(-100.0, 0.0),
            .phase_rad = random.uniform(0.0, two_pi),
            .amplitude = simulate::amplitude_for_cn0(cn0_dbhz, rate_hz),
            .bit_rate_hz = random.uniform(396.0, 404.0)};
    while (sent.bits.size() < long_bits) {
      sent.bits.push_back(random.below(2));
    }
    std::vector<Sample> samples(36'000);
    simulate::fill_noise(samples, 0, seed);
    simulate::add_burst(samples, 0, rate_hz, sent);
    spectrogram.analyse(samples);

    // Cut out where the carrier truly is, so that the later stages do not depend on the detector.
    const double middle_s = sent.first_bit_s() - carrier_s / 2.0;
    const double carrier_hz = sent.frequency_hz + sent.frequency_rate_hz_per_s * (middle_s - sent.time_s);
    place = {std::lround(middle_s / spectrogram.hop_s()) - 1, std::lround(carrier_hz / spectrogram.bin_hz())};
    snippet = extract_candidate(spectrogram, place);
  }

  [[nodiscard]] std::optional<Demodulation> demodulated() const {
    return demodulate(snippet, acquire_candidate(snippet).track, PhaseModel::rigid);
  }

  /// The mean distance of a clock from the true one over the message, in bits.
  [[nodiscard]] double timing_error(const BitClock& clock) const {
    double sum_s = 0.0;
    for (std::size_t bit = 0; bit < long_bits; ++bit) {
      sum_s += std::abs(snippet.start_s + clock.at(bit) / snippet.rate_hz - sent.first_bit_s() -
                        bit / sent.bit_rate_hz);
    }
    return sum_s / long_bits / nominal_bit_s;
  }

  simulate::BurstWaveform sent;
  test::Analysed spectrogram{rate_hz};
  Candidate place;
  Snippet snippet;
};

}  // namespace sarlut::dsp::biphase
