#include "dsp/biphase/carrier_detector.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <numeric>

#include "dsp/core/statistics.hpp"
#include "dsp/core/vectorized.hpp"

namespace sarlut::dsp::biphase {
namespace {

/// A carrier sweeping at 100 Hz/s moves three bins in two frames.
constexpr std::ptrdiff_t onset_bins = 4;
constexpr float least_onset_rise = 2.5F;
constexpr float decibels_per_doubling = 3.0103F;
/// The mean logarithm of a cell without samples.
constexpr float empty_log2 = -100.0F;

std::ptrdiff_t cell_of(std::ptrdiff_t bin) { return divide_down(bin, Spectrogram::cell_bins); }

/// A cell's floor is taken from it and from this many on either side.
constexpr std::ptrdiff_t floor_cells = 2;

/// A geometric mean ignores lines. Taking the higher side keeps the edge of a band from raising alarms
/// (greatest-of CFAR: Hansen and Sawyers, IEEE Trans. AES-16, 1980).
inline float floor_log2(const kernels::PowerSummary* cell) {
  const auto level = [cell](std::ptrdiff_t offset) { return cell[offset].mean_log2; };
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

/// Each cell's peak over its floor, roughly. `cells` has `floor_cells` more at either end.
SARLUT_VECTORIZED void rate_cells(const kernels::PowerSummary* cells, std::span<float> decibels) {
  for (std::size_t index = 0; index < decibels.size(); ++index) {
    const kernels::PowerSummary* cell = cells + floor_cells + index;
    decibels[index] = rough_decibels(cell->peak) - decibels_per_doubling * floor_log2(cell);
  }
}

}  // namespace

std::optional<Candidate> examine(const Spectrogram& spectrogram, const Candidate& earlier,
                                 float least_peak_to_floor) {
  std::array<kernels::PowerSummary, 2 * floor_cells + 1> cells{};
  spectrogram.copy_cells(earlier.frame, cell_of(earlier.bin) - floor_cells, cells);
  const float floor = Spectrogram::noise_power(floor_log2(&cells[floor_cells]));
  return examine_against(spectrogram, earlier.frame, earlier.bin, floor, least_peak_to_floor);
}

std::vector<Candidate> find_candidates(const Spectrogram& spectrogram, FrameRange frames, BinRange bins,
                                       float least_peak_to_floor) {
  // Most cells are passed over on rough logarithms, with a margin for their error.
  const float least_decibels = rough_decibels(least_peak_to_floor * Spectrogram::noise_power(0.0F)) - 0.3F;
  std::vector<Candidate> candidates;
  const std::ptrdiff_t first_cell = cell_of(bins.first);
  std::vector<float> decibels(cell_of(bins.end - 1) + 1 - first_cell);
  std::vector<kernels::PowerSummary> cells(decibels.size() + 2 * floor_cells);
  frames = frames.within(spectrogram.frames());
  for (std::ptrdiff_t frame = frames.first; frame < frames.end; ++frame) {
    spectrogram.copy_cells(frame, first_cell - floor_cells, cells);
    rate_cells(cells.data(), decibels);
    for (std::ptrdiff_t index = 0; index < std::ssize(decibels); ++index) {
      if (decibels[index] < least_decibels) {
        continue;
      }
      const float floor = Spectrogram::noise_power(floor_log2(&cells[floor_cells + index]));
      const std::ptrdiff_t cell = first_cell + index;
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
  for (std::ptrdiff_t frame = spectrogram.frames().first; frame < spectrogram.frames().end; ++frame) {
    const auto level = [&](std::ptrdiff_t offset) {
      return spectrogram.cell(frame, cell_of(bin) + offset).mean_log2;
    };
    if (level(0) > empty_log2) {
      levels.push_back((level(-1) + level(0) + level(1)) / 3.0F);
    }
  }
  return levels.empty() ? 0.0F : Spectrogram::noise_power(ranked(levels, levels.size() / 3));
}

SARLUT_VECTORIZED std::vector<float> picture(const Spectrogram& spectrogram, std::ptrdiff_t frame,
                                             BinRange bins, std::size_t columns) {
  std::vector<kernels::PowerSummary> cells(cell_of(bins.end - 1) + 1 - cell_of(bins.first));
  spectrogram.copy_cells(frame, cell_of(bins.first), cells);
  const float sum_log2 = std::transform_reduce(cells.begin(), cells.end(), 0.0F, std::plus{},
                                               [](kernels::PowerSummary cell) { return cell.mean_log2; });
  const float floor = Spectrogram::noise_power(std::max(sum_log2 / cells.size(), empty_log2));

  // A column takes the cells that begin in it, or else the one that it lies in.
  std::vector<float> levels(columns);
  std::size_t cell = 0;
  std::size_t passed = 0;
  for (float& level : levels) {
    level = cells[cell].peak;
    for (passed += cells.size(); passed >= columns; passed -= columns) {
      level = std::max(level, cells[cell++].peak);
    }
  }
  std::ranges::transform(levels, levels.begin(),
                         [floor](float peak) { return rough_decibels(std::max(peak / floor, 1.0F)); });
  return levels;
}

}  // namespace sarlut::dsp::biphase
