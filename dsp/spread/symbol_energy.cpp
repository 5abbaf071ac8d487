#include "dsp/spread/symbol_energy.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "dsp/core/kernels.hpp"
#include "dsp/core/vectorized.hpp"

namespace sarlut::dsp::spread {
namespace {

constexpr double run_bin_hz = chip_rate_hz / run_chips / run_bins;
/// Of the symbols' energy over noise, after each fifth. A burst of 26 dB-Hz reaches twice as much, and a
/// false peak about 2.5.
constexpr std::array<float, lane_spacing_pairs> confirmation_sigmas{3.0F, 4.8F, 6.2F, 7.4F, 8.5F};
/// The start of the normal code is far from random, and there other signals can look like a few symbols.
constexpr float most_from_one_symbol = 8.0F;
/// Out of 2^15. It leaves the strongest burst's spectra room in 16 bits.
constexpr float turn_size = 2048.0F;

/// The code as `SymbolBatch` takes it, for each fifth.
const Short* code_rows(bool self_test, std::size_t fifth) {
  constexpr std::size_t size = pair_samples * short_lanes;
  static const AlignedVector<Short> rows = [] {
    AlignedVector<Short> values(2 * lane_spacing_pairs * size);
    for (const bool second_code : {false, true}) {
      const std::span<const float> code = code_levels(second_code);
      for (std::size_t n = 0; n < burst_samples; ++n) {
        const std::size_t pair = n / pair_samples;
        values[((second_code ? lane_spacing_pairs : 0) + pair % lane_spacing_pairs) * size +
               n % pair_samples * short_lanes + pair / lane_spacing_pairs] = static_cast<Short>(code[n]);
      }
    }
    return values;
  }();
  return &rows[((self_test ? lane_spacing_pairs : 0) + fifth) * size];
}

/// For each row of the spectra and each lane, a sum of powers over their symbol's mean.
struct Sums {
  using Rows = std::array<float, run_bins * short_lanes>;
  alignas(64) Rows whole{};
  alignas(64) Rows limited{};
  float symbols = 0.0F;  ///< That were not lost.

  SARLUT_VECTORIZED void add(Parts<const Short> spectra) {
    alignas(64) Rows powers;
    alignas(64) std::array<float, short_lanes> scales{};
    for (std::size_t row = 0; row < powers.size(); row += short_lanes) {
      for (std::size_t lane = 0; lane < short_lanes; ++lane) {
        const auto real = static_cast<float>(spectra.real[row + lane]);
        const auto imag = static_cast<float>(spectra.imag[row + lane]);
        scales[lane] += powers[row + lane] = real * real + imag * imag;
      }
    }
    symbols += static_cast<float>(std::ranges::count_if(scales, [](float total) { return total > 0.0F; }));
    std::ranges::transform(scales, scales.begin(), [](float total) { return run_bins / (total + 1.0F); });
    for (std::size_t row = 0; row < powers.size(); row += short_lanes) {
      for (std::size_t lane = 0; lane < short_lanes; ++lane) {
        const float power = powers[row + lane] * scales[lane];
        whole[row + lane] += power;
        limited[row + lane] += std::min(power, most_from_one_symbol);
      }
    }
  }

  static std::array<float, run_bins> of_rows(const Rows& rows) {
    std::array<float, run_bins> totals{};
    kernels::run_sums(rows.data(), short_lanes, totals);
    return totals;
  }
};

}  // namespace

std::optional<double> SymbolEnergy::confirm(Parts<const Short> chips, const Candidate& candidate) {
  std::array<Sample, chips_per_symbol> turns;
  turns.fill(turn_size);
  mix(turns, {.step = -candidate.frequency_hz / chip_rate_hz}, turns.data());
  std::ranges::transform(turns, turns_.parts().real,
                         [](Sample turn) { return static_cast<Short>(turn.real()); });
  std::ranges::transform(turns, turns_.parts().imag,
                         [](Sample turn) { return static_cast<Short>(turn.imag()); });

  Sums sums;
  for (std::size_t fifth = 0; fifth < lane_spacing_pairs; ++fifth) {
    transform_symbols(plan_,
                      {chips + (candidate.origin + fifth * pair_samples), candidate.halfway,
                       code_rows(candidate.self_test, fifth), turns_.parts()},
                      spectra_.parts());
    sums.add(spectra_.parts());
    sums.add(spectra_.parts() + run_bins * short_lanes);
    const float excess = std::ranges::max(Sums::of_rows(sums.limited)) - sums.symbols;
    if (excess <= confirmation_sigmas[fifth] * std::sqrt(sums.symbols)) {
      return std::nullopt;
    }
  }

  const std::array<float, run_bins> by_row = Sums::of_rows(sums.whole);
  std::array<float, run_bins> energy{};
  for (std::size_t row = 0; row < run_bins; ++row) {
    energy[plan_.row_bins[row]] = by_row[row];
  }
  const std::size_t best = std::ranges::max_element(energy) - energy.begin();
  const double below = energy[(best + run_bins - 1) % run_bins];
  const double above = energy[(best + 1) % run_bins];
  const double vertex = best + (above - below) / (2 * (2.0 * energy[best] - below - above) + 1e-9);
  return candidate.frequency_hz + run_bin_hz * std::remainder(vertex, run_bins);
}

}  // namespace sarlut::dsp::spread
