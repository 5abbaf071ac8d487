#include "dsp/spread/synchronise.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/core/aligned.hpp"
#include "dsp/core/fft.hpp"

namespace sarlut::dsp::spread {
namespace {

// Delays are tried in quarters of a sample. The slope reaches 1.5 chips over the burst, for the beacon's own
// 0.6 and the Doppler of both links.
constexpr double delay_step_samples = 0.25;
constexpr int delay_mean_steps = 5;
constexpr int delay_slope_steps = 6;
constexpr int delay_reach = delay_mean_steps + delay_slope_steps + 1;
using DelayProfile = std::array<float, 2 * delay_reach + 1>;

/// An aircraft that pulls 3 g towards the satellite.
constexpr double rate_reach_hz_per_s = 40.0;
constexpr double rate_step_hz_per_s = 0.5;
constexpr std::size_t tone_bins = 512;

/// Each pair's energy at every delay.
std::vector<DelayProfile> delay_profiles(const Despread& burst) {
  constexpr auto size = static_cast<std::size_t>(lag_count / delay_step_samples);
  const Fft inverse(size, Fft::Direction::inverse);
  const LagGains filter = chip_gains(ChipShape::half_sine);
  AlignedVector<Sample> padded(size);
  AlignedVector<Sample> lags(size);
  std::vector<DelayProfile> profiles(pair_count);
  for (std::size_t symbol = 0; symbol < symbol_count; ++symbol) {
    for (std::size_t bin = 0; bin < lag_count; ++bin) {
      padded[bin < lag_count / 2 ? bin : size - lag_count + bin] = filter[bin] * burst.spectra[symbol][bin];
    }
    inverse.run(padded.data(), lags.data());
    for (int step = -delay_reach; step <= delay_reach; ++step) {
      profiles[symbol / 2][delay_reach + step] +=
          static_cast<float>(burst.weights[symbol / 2]) * std::norm(lags[(size + step) % size]);
    }
  }
  return profiles;
}

double energy_along(const std::vector<DelayProfile>& profiles, int mean_steps, int slope_steps) {
  double energy = 0.0;
  for (std::size_t pair = 0; pair < pair_count; ++pair) {
    const double step = delay_reach + mean_steps + slope_steps * position_of(pair);
    const auto below = static_cast<std::size_t>(step);
    energy += profiles[pair][below] + (step - below) * (profiles[pair][below + 1] - profiles[pair][below]);
  }
  return energy;
}

SymbolValues unit_symbols(const Despread& burst) {
  SymbolValues symbols = filter_symbols(burst, chip_gains(ChipShape::half_sine), burst.delay);
  const double scale = 1 / std::sqrt(weighted_power(symbols, burst.weights) + 1e-30);
  for (std::complex<double>& symbol : symbols) {
    symbol *= scale;
  }
  return symbols;
}

/// The replica that steadies `pairs`, whose phase is `multiple` times the carrier's.
Replica find_tone(const Despread& burst, const PairPhasors& pairs, int multiple) {
  const double reach_hz_per_s = std::max(rate_reach_hz_per_s, 2 * burst.rate_prior.sigma_hz_per_s);
  AlignedVector<Sample> swept(tone_bins);
  std::array<Sample, pair_count> rate_step{};
  for (std::size_t pair = 0; pair < pair_count; ++pair) {
    const double rad_per_rate = multiple * std::numbers::pi * std::pow(position_of(pair) / 2, 2);
    swept[pair] = Sample(pairs[pair] * std::polar(burst.weights[pair], rad_per_rate * reach_hz_per_s));
    rate_step[pair] = Sample(std::polar(1.0, -rad_per_rate * rate_step_hz_per_s));
  }

  const Fft forward(tone_bins, Fft::Direction::forward);
  AlignedVector<Sample> tones(tone_bins);
  Replica best = burst.replica;
  float best_power = 0.0F;
  for (int step = 0; step * rate_step_hz_per_s <= 2 * reach_hz_per_s; ++step) {
    forward.run(swept.data(), tones.data());
    for (std::size_t bin = first_power_above(tones, best_power); bin < tone_bins;
         bin += 1 + first_power_above(std::span(tones).subspan(bin + 1), best_power)) {
      best_power = std::norm(tones[bin]);
      best.frequency_hz =
          burst.replica.frequency_hz + std::remainder(bin, tone_bins) * pair_count / tone_bins / multiple;
      best.rate_hz_per_s = burst.replica.rate_hz_per_s + step * rate_step_hz_per_s - reach_hz_per_s;
    }
    for (std::size_t pair = 0; pair < pair_count; ++pair) {
      swept[pair] *= rate_step[pair];
    }
  }
  return best;
}

}  // namespace

Trend find_delay(const Despread& burst) {
  const std::vector<DelayProfile> profiles = delay_profiles(burst);
  Trend best;
  double best_energy = 0.0;
  for (int mean = -delay_mean_steps; mean <= delay_mean_steps; ++mean) {
    for (int slope = -delay_slope_steps; slope <= delay_slope_steps; ++slope) {
      const double energy = energy_along(profiles, mean, slope);
      if (energy > best_energy) {
        best_energy = energy;
        best.terms = {mean * delay_step_samples, slope * delay_step_samples, 0.0};
      }
    }
  }
  return best;
}

Replica find_carrier(const Despread& burst) {
  const SymbolValues symbols = unit_symbols(burst);
  PairPhasors squares{};
  for (std::size_t pair = 0; pair < pair_count; ++pair) {
    // Squaring removes the data and the sign of Q, and doubles the phase.
    squares[pair] = symbols[2 * pair] * symbols[2 * pair] - symbols[2 * pair + 1] * symbols[2 * pair + 1];
  }
  return find_tone(burst, squares, 2);
}

Replica find_carrier(const Despread& burst, const SymbolValues& modulation) {
  const SymbolValues symbols = unit_symbols(burst);
  PairPhasors wiped{};
  for (std::size_t symbol = 0; symbol < symbol_count; ++symbol) {
    wiped[symbol / 2] += symbols[symbol] * std::conj(modulation[symbol]);
  }
  return find_tone(burst, wiped, 1);
}

}  // namespace sarlut::dsp::spread
