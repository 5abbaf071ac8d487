#include "dsp/biphase/carrier_detector.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "dsp/core/statistics.hpp"

namespace sarlut::dsp::biphase {
namespace {

/// A carrier sweeping at 100 Hz/s moves three bins in two frames.
constexpr std::ptrdiff_t onset_bins = 4;
constexpr float least_onset_rise = 2.5F;
constexpr float decibels_per_doubling = 3.0103F;
/// The mean logarithm of a cell without samples.
constexpr float empty_log2 = -100.0F;

std::ptrdiff_t cell_of(std::ptrdiff_t bin) {
  return (bin >= 0 ? bin : bin - Spectrogram::cell_bins + 1) / Spectrogram::cell_bins;
}

/// A geometric mean ignores lines. Taking the higher side keeps the edge of a band from raising alarms
/// (greatest-of CFAR: Hansen and Sawyers, IEEE Trans. AES-16, 1980).
float floor_log2(const Spectrogram& spectrogram, std::ptrdiff_t frame, std::ptrdiff_t cell) {
  const auto level = [&](std::ptrdiff_t offset) { return spectrogram.cell(frame, cell + offset).mean_log2; };
  return std::max((level(0) + std::max(level(-1) + level(-2), level(1) + level(2))) / 3.0F,
                  Spectrogram::least_log2);
}

float peak_near(const Spectrogram& spectrogram, std::ptrdiff_t frame, std::ptrdiff_t bin,
                std::ptrdiff_t reach) {
  float peak = 0.0F;
  for (std::ptrdiff_t offset = -reach; offset <= reach; ++offset) {
    peak = std::max(peak, spectrogram.power(frame, bin + offset));
  }
  return peak;
}

std::optional<Candidate> examine_against(const Spectrogram& spectrogram, std::ptrdiff_t frame,
                                         std::ptrdiff_t bin, float floor, float least_peak_to_floor) {
  const float power = spectrogram.power(frame, bin);
  if (power <= least_peak_to_floor * floor || power < peak_near(spectrogram, frame, bin, 1) ||
      power < peak_near(spectrogram, frame - 1, bin, 2) ||
      power < peak_near(spectrogram, frame + 1, bin, 2) ||
      power < least_onset_rise * peak_near(spectrogram, frame - 2, bin, onset_bins)) {
    return std::nullopt;
  }
  return Candidate{frame, bin, power, floor};
}

/// Within 0.3 dB: the bits of a float are nearly its logarithm.
float rough_decibels(float ratio) {
  constexpr float decibels_per_count = decibels_per_doubling / (1 << 23);
  return static_cast<float>(std::bit_cast<std::int32_t>(ratio) - std::bit_cast<std::int32_t>(1.0F)) *
         decibels_per_count;
}

}  // namespace

std::optional<Candidate> examine(const Spectrogram& spectrogram, const Candidate& earlier,
                                 float least_peak_to_floor) {
  const float floor = Spectrogram::noise_power(floor_log2(spectrogram, earlier.frame, cell_of(earlier.bin)));
  return examine_against(spectrogram, earlier.frame, earlier.bin, floor, least_peak_to_floor);
}

std::vector<Candidate> find_candidates(const Spectrogram& spectrogram, BinRange bins,
                                       float least_peak_to_floor) {
  // Most cells are passed over on rough logarithms, with a margin for their error.
  const float least_decibels = rough_decibels(least_peak_to_floor * Spectrogram::noise_power(0.0F)) - 0.3F;
  std::vector<Candidate> candidates;
  for (std::ptrdiff_t frame = 0; frame < spectrogram.frames(); ++frame) {
    for (std::ptrdiff_t cell = cell_of(bins.first); cell <= cell_of(bins.end - 1); ++cell) {
      const float level_log2 = floor_log2(spectrogram, frame, cell);
      if (rough_decibels(spectrogram.cell(frame, cell).peak) <
          least_decibels + decibels_per_doubling * level_log2) {
        continue;
      }
      const float floor = Spectrogram::noise_power(level_log2);
      const std::ptrdiff_t end = std::min((cell + 1) * Spectrogram::cell_bins, bins.end);
      for (std::ptrdiff_t bin = std::max(cell * Spectrogram::cell_bins, bins.first); bin < end; ++bin) {
        if (const auto candidate = examine_against(spectrogram, frame, bin, floor, least_peak_to_floor)) {
          candidates.push_back(*candidate);
        }
      }
    }
  }
  std::ranges::stable_sort(candidates, std::greater{}, &Candidate::power);
  return candidates;
}

float quiet_floor(const Spectrogram& spectrogram, std::ptrdiff_t bin) {
  std::vector<float> levels;
  for (std::ptrdiff_t frame = 0; frame < spectrogram.frames(); ++frame) {
    const auto level = [&](std::ptrdiff_t offset) {
      return spectrogram.cell(frame, cell_of(bin) + offset).mean_log2;
    };
    if (level(0) > empty_log2) {
      levels.push_back((level(-1) + level(0) + level(1)) / 3.0F);
    }
  }
  return levels.empty() ? 0.0F : Spectrogram::noise_power(ranked(levels, levels.size() / 3));
}

std::vector<float> picture(const Spectrogram& spectrogram, std::ptrdiff_t frame, BinRange bins,
                           std::size_t columns) {
  const std::ptrdiff_t first_cell = cell_of(bins.first);
  const std::ptrdiff_t cells = cell_of(bins.end - 1) + 1 - first_cell;
  float sum_log2 = 0.0F;
  for (std::ptrdiff_t cell = 0; cell < cells; ++cell) {
    sum_log2 += spectrogram.cell(frame, first_cell + cell).mean_log2;
  }
  const float floor = Spectrogram::noise_power(std::max(sum_log2 / cells, empty_log2));

  std::vector<float> levels(columns);
  const auto count = static_cast<std::ptrdiff_t>(columns);
  for (std::ptrdiff_t column = 0; column < count; ++column) {
    const std::ptrdiff_t first = column * cells / count;
    for (std::ptrdiff_t cell = first; cell == first || cell < (column + 1) * cells / count; ++cell) {
      levels[column] = std::max(levels[column], spectrogram.cell(frame, first_cell + cell).peak / floor);
    }
    levels[column] = rough_decibels(std::max(levels[column], 1.0F));
  }
  return levels;
}

}  // namespace sarlut::dsp::biphase
