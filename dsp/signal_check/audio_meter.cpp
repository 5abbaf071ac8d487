#include "dsp/signal_check/audio_meter.hpp"

#include <array>
#include <cmath>

#include <numeric>
#include "dsp/biphase/format.hpp"
#include "dsp/core/oscillator.hpp"

namespace sarlut::dsp::signal_check {
namespace {

constexpr std::size_t audio_groups = 8;
constexpr std::size_t audio_points = 72;  ///< Over three bits, with the one in question in the middle.

/// The energy of the sum of the bits: with each group of them left out, and lastly of all.
std::array<double, audio_groups + 1> folded_energies(const Stretch& audio, std::span<const std::uint8_t> bits,
                                                     const biphase::BitClock& clock_s) {
  const auto value_at = [&](double time_s) {
    const double place = std::clamp(time_s * audio.rate_hz, 0.0, audio.samples.size() - 1.001);
    const auto below = static_cast<std::size_t>(place);
    return std::lerp(audio.samples[below].real(), audio.samples[below + 1].real(),
                     static_cast<float>(place - below));
  };
  std::array<double, audio_groups + 1> energies{};
  for (std::size_t point = 0; point < audio_points; ++point) {
    const double share = (point + 0.5) / audio_points;
    std::array<double, audio_groups + 1> sums{};
    for (std::size_t bit = 0; bit < bits.size(); ++bit) {
      // The difference over half a bit leaves out the offset that a mistuned radio gives.
      const double place = bit + 3.0 * share - 1.0;
      const double change = value_at(clock_s.at(place + 0.25)) - value_at(clock_s.at(place - 0.25));
      sums[bit * audio_groups / bits.size()] += bits[bit] != 0 ? change : -change;
    }
    const double all = std::reduce(sums.begin(), sums.end());
    const double weight = std::pow(std::sin(std::numbers::pi * share), 2);
    for (std::size_t group = 0; group < energies.size(); ++group) {
      energies[group] += weight * std::pow(all - sums[group], 2);
    }
  }
  return energies;
}

/// Tries rates about `near_hz`, with the bit `fixed_bit` always at `fixed_s`.
Estimate best_audio_rate(const Stretch& audio, std::span<const std::uint8_t> bits, double fixed_bit,
                         double fixed_s, double near_hz, double step_hz) {
  constexpr int reach = 20;
  std::vector<std::array<double, audio_groups + 1>> energies;
  for (int step = -reach; step <= reach; ++step) {
    const double bit_s = 1.0 / (near_hz + step * step_hz);
    energies.push_back(folded_energies(audio, bits, {fixed_s - fixed_bit * bit_s, bit_s}));
  }
  std::vector<double> rates_hz;
  for (std::size_t group = 0; group <= audio_groups; ++group) {
    const auto energy = [group](const auto& trial) { return trial[group]; };
    const auto best = std::ranges::max_element(energies.begin() + 1, energies.end() - 1, {}, energy);
    const double bend = std::max(2.0 * energy(*best) - energy(best[-1]) - energy(best[1]), 1e-30);
    const double between = std::clamp((energy(best[1]) - energy(best[-1])) / (2.0 * bend), -1.0, 1.0);
    rates_hz.push_back(near_hz + (static_cast<double>(best - energies.begin() - reach) + between) * step_hz);
  }
  return jackknife(rates_hz.back(), std::span(rates_hz).first(audio_groups));
}

}  // namespace

Estimate audio_bit_rate_hz(const Stretch& audio, std::span<const std::uint8_t> bits, double sync_end_s,
                           double near_hz) {
  const double rough_hz = best_audio_rate(audio, bits, biphase::sync_bits, sync_end_s, near_hz, 0.5).value;
  // About the middle bit, a change of rate no longer moves the sum as a whole.
  const double middle = static_cast<double>(bits.size()) / 2;
  return best_audio_rate(audio, bits, middle, sync_end_s + (middle - biphase::sync_bits) / rough_hz, rough_hz,
                         0.05);
}

}  // namespace sarlut::dsp::signal_check
