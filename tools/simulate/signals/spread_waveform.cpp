#include "tools/simulate/signals/spread_waveform.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "tools/simulate/signals/oscillator.hpp"

namespace sarlut::simulate {
namespace {

namespace spread = dsp::spread;

/// Of roll-off 0.8 and unit energy, `chips` from its centre.
double root_raised_cosine(double chips) {
  constexpr double roll_off = 0.8;
  constexpr double pi = std::numbers::pi;
  const double bend = 4 * roll_off * chips;
  if (std::abs(chips * (1 - bend * bend)) < 1e-7) {
    return root_raised_cosine(chips + 1e-6);  // The formula is 0 / 0 there.
  }
  return (std::sin(pi * chips * (1 - roll_off)) + bend * std::cos(pi * chips * (1 + roll_off))) /
         (pi * chips * (1 - bend * bend));
}

/// The I or the Q of a burst, with a mean power of one half.
class SpreadArm {
 public:
  SpreadArm(const SpreadWaveform& burst, std::size_t arm, double chips_per_sample)
      : burst_(burst),
        code_(spread::code_levels(burst.self_test)),
        arm_(arm),
        edge_chips_(std::min(chips_per_sample, 1.0)) {}

  [[nodiscard]] double at(double chips_since_start) const {
    const double position = chips_since_start - burst_.q_delay_chips * arm_;
    if (burst_.shape == spread::ChipShape::half_sine) {
      const double whole = std::floor(position);
      return level(whole) * unit_phasor((position - whole) / 2).imag();
    }
    const double edge = std::round(position);
    if (burst_.shape == spread::ChipShape::rectangular) {
      const double share = std::clamp((position - edge) / edge_chips_ + 0.5, 0.0, 1.0);
      return std::lerp(level(edge - 1), level(edge), share) / std::numbers::sqrt2;
    }
    constexpr int reach_chips = 4;
    double sum = 0.0;
    for (int chip = -reach_chips; chip < reach_chips; ++chip) {
      sum += level(edge + chip) * root_raised_cosine(position - edge - chip - 0.5);
    }
    return sum / std::numbers::sqrt2;
  }

 private:
  [[nodiscard]] double level(double chip) const {
    if (chip < 0 || 2 * chip >= spread::burst_samples) {
      return 0.0;
    }
    const auto index = static_cast<std::size_t>(chip);
    const std::size_t symbol = index / spread::chips_per_symbol * 2 + arm_;
    const bool one =
        symbol >= spread::preamble_symbols && burst_.bits[symbol - spread::preamble_symbols] != 0;
    return one ? -code_[2 * index + arm_] : code_[2 * index + arm_];
  }

  const SpreadWaveform& burst_;
  std::span<const float> code_;
  std::size_t arm_;
  double edge_chips_;
};

double phase_noise_turns(std::span<const double> phases_rad, double elapsed_s) {
  if (phases_rad.empty()) {
    return 0.0;
  }
  const double position = std::clamp(elapsed_s, 0.0, 1.0) * (phases_rad.size() - 1);
  const auto below = static_cast<std::size_t>(position);
  const std::size_t above = std::min(below + 1, phases_rad.size() - 1);
  return std::lerp(phases_rad[below], phases_rad[above], position - below) / dsp::two_pi;
}

}  // namespace

void add_burst(std::span<dsp::Sample> samples, std::int64_t first_index, double sample_rate_hz,
               const SpreadWaveform& burst) {
  if (burst.bits.size() != spread::word_bits) {
    throw std::invalid_argument("a second-generation burst has 250 bits");
  }
  const SpreadArm in_phase(burst, 0, burst.chip_rate_hz / sample_rate_hz);
  const SpreadArm quadrature(burst, 1, burst.chip_rate_hz / sample_rate_hz);
  const Oscillator carrier{burst.time_s, burst.phase_rad / dsp::two_pi, burst.frequency_hz,
                           burst.frequency_rate_hz_per_s, burst.frequency_curvature_hz_per_s2};
  const double gain = burst.amplitude * std::sqrt(2 / (1 + burst.q_gain * burst.q_gain));
  const auto sample_at = [&](double time_s) {
    return static_cast<std::int64_t>(
        std::clamp<double>(std::ceil(time_s * sample_rate_hz) - first_index, 0.0, samples.size()));
  };
  for (std::int64_t n = sample_at(burst.start_s()), end = sample_at(burst.end_s()); n < end; ++n) {
    const double now_s = (first_index + n) / sample_rate_hz;
    const double elapsed_s = now_s - burst.time_s;
    const double chips = elapsed_s * (burst.chip_rate_hz + elapsed_s * burst.chip_rate_change_hz_per_s / 2);
    const dsp::Sample envelope(static_cast<float>(gain * in_phase.at(chips)),
                               static_cast<float>(gain * burst.q_gain * quadrature.at(chips)));
    samples[n] +=
        envelope * unit_phasor(carrier.turns_at(now_s) + phase_noise_turns(burst.phase_noise_rad, elapsed_s));
  }
}

}  // namespace sarlut::simulate
