#include "dsp/survey/snapshot.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "dsp/core/fft.hpp"
#include "dsp/core/kernels.hpp"
#include "dsp/core/statistics.hpp"
#include "dsp/core/windows.hpp"

namespace sarlut::dsp {
namespace {

/// Of the sample rate. Further out, the radio's own filter bends the noise.
constexpr double flat_share = 0.85;
/// Noise alone passes this once in 4e9 bins.
constexpr float least_tone_to_floor = 22.0F;
constexpr std::ptrdiff_t tone_reach_bins = 2;

}  // namespace

std::size_t Snapshot::size_for(double sample_rate_hz) {
  return nearest_fast_size(std::clamp(0.016 * sample_rate_hz, 512.0, 131072.0));
}

Snapshot::Snapshot(std::span<const Sample> samples, double sample_rate_hz)
    : bin_hz_(sample_rate_hz / static_cast<double>(samples.size())),
      bins_(samples.size()),
      powers_(samples.size()),
      cell_bins_(std::min<std::ptrdiff_t>(64, std::ssize(samples) / 16)) {
  const std::size_t size = samples.size();
  thread_local std::map<std::size_t, AlignedVector<float>> windows;
  AlignedVector<float>& window = windows[size];
  if (window.empty()) {
    window = hann_pairs(size);
  }
  float energy = 0.0F;
  kernels::run_energies(samples.data(), size, {&energy, 1});
  scale_ = std::isnormal(energy) ? 1.0 / std::sqrt(energy) : 0.0;
  AlignedVector<Sample> windowed(size);
  kernels::weigh(reinterpret_cast<const float*>(samples.data()), window, static_cast<float>(scale_),
                 reinterpret_cast<float*>(windowed.data()));
  Fft(size, Fft::Direction::forward).run(windowed.data(), bins_.data());
  std::ranges::rotate(bins_, bins_.begin() + std::ssize(bins_) / 2);
  std::ranges::transform(bins_, powers_.begin(),
                         [](Sample bin) { return bin.real() * bin.real() + bin.imag() * bin.imag(); });
  for (auto cell = powers_.begin(); powers_.end() - cell >= cell_bins_; cell += cell_bins_) {
    cell_means_.push_back(std::reduce(cell, cell + cell_bins_) / static_cast<float>(cell_bins_));
  }
  // The lower quartile, as signals may fill half the cells. It lies two thirds of a deviation below the mean,
  // and with this window only every second bin is independent.
  const auto edge = std::lround((1.0 - flat_share) / 2.0 * static_cast<double>(cell_means_.size()));
  std::vector<float> flat(cell_means_.begin() + edge, cell_means_.end() - edge);
  floor_ = quantile(flat, 0.25) / (1.0 - 0.67 * std::sqrt(2.0 / static_cast<double>(cell_bins_)));
  floor_ = std::max(floor_, 1e-15);
}

double Snapshot::frequency_hz(double place) const {
  return (place - static_cast<double>(bins_.size()) / 2.0) * bin_hz_;
}

double Snapshot::noise_density() const {
  constexpr double window_power = 3.0 / 8.0;
  const auto size = static_cast<double>(bins_.size());
  return scale_ == 0.0 ? 0.0 : floor_ / (scale_ * scale_ * window_power * size * size * bin_hz_);
}

std::vector<Tone> Snapshot::tones(std::size_t most) const {
  std::vector<Tone> found;
  const auto least = static_cast<float>(least_tone_to_floor * floor_);
  for (std::ptrdiff_t bin = tone_reach_bins; bin + tone_reach_bins < std::ssize(powers_); ++bin) {
    if (powers_[bin] <= least) {
      continue;
    }
    // It must stand out from its surroundings too, which may be a repeater's noise.
    const std::span own(&powers_[bin - tone_reach_bins], 2 * tone_reach_bins + 1);
    const auto last_cell = std::ssize(cell_means_) - 1;
    const float around = std::max(cell_means_[std::clamp<std::ptrdiff_t>(bin / cell_bins_ - 2, 0, last_cell)],
                                  cell_means_[std::min(bin / cell_bins_ + 2, last_cell)]);
    if (powers_[bin] < std::ranges::max(own) || powers_[bin] < least_tone_to_floor / 1.5F * around) {
      continue;
    }
    const double offset =
        hann_peak_offset(std::abs(bins_[bin - 1]), std::abs(bins_[bin]), std::abs(bins_[bin + 1]));
    const double over_floor = std::reduce(own.begin(), own.end()) / floor_ - static_cast<double>(own.size());
    found.push_back(
        {frequency_hz(static_cast<double>(bin) + offset), 10.0 * std::log10(over_floor * bin_hz_)});
  }
  std::ranges::stable_sort(found, std::greater{}, &Tone::cn0_dbhz);
  found.resize(std::min(found.size(), most));
  return found;
}

Snapshot::Sidebands Snapshot::sidebands_of(const Tone& tone, double from_hz, double to_hz) const {
  const double place = tone.frequency_hz / bin_hz_ + static_cast<double>(bins_.size()) / 2.0;
  const std::ptrdiff_t mirror = std::lround(2.0 * place);
  return {std::lround(place + std::max(from_hz / bin_hz_, 4.0)),
          std::min({std::lround(place + to_hz / bin_hz_), std::ssize(bins_) - 1, mirror}), mirror};
}

// Phase modulation gives two equal lines whose product is opposite in phase to the carrier's square. Spurs
// that happen to be evenly spaced seldom are.
bool Snapshot::has_mirrored_line(const Tone& tone, double from_hz, double to_hz) const {
  constexpr double least_share_of_carrier = 0.003;
  constexpr double most_share_of_carrier = 0.7;
  constexpr double most_imbalance = 3.0;
  constexpr double most_phase_error_rad = 0.5;
  const Sidebands sides = sidebands_of(tone, from_hz, to_hz);
  const auto weaker = [&](std::ptrdiff_t bin) { return std::min(powers_[bin], powers_[sides.mirror - bin]); };
  if (sides.first > sides.last) {
    return false;
  }
  std::ptrdiff_t upper = sides.first;
  for (std::ptrdiff_t bin = sides.first; bin <= sides.last; ++bin) {
    upper = weaker(bin) > weaker(upper) ? bin : upper;
  }
  const std::ptrdiff_t lower = sides.mirror - upper;
  const std::complex<double> carrier_square(bins_[sides.mirror / 2] * bins_[sides.mirror - sides.mirror / 2]);
  const double share = weaker(upper) / std::abs(carrier_square);
  return weaker(upper) > least_tone_to_floor * floor_ && share > least_share_of_carrier &&
         share < most_share_of_carrier &&
         std::max(powers_[upper], powers_[lower]) < most_imbalance * weaker(upper) &&
         std::abs(std::arg(-std::complex<double>(bins_[upper] * bins_[lower]) / carrier_square)) <
             most_phase_error_rad;
}

/// Near 2 for noise, and up to half the number of bins.
double Snapshot::symmetry(const Tone& tone, double from_hz, double to_hz) const {
  const auto [first, last, mirror] = sidebands_of(tone, from_hz, to_hz);
  std::complex<double> sum;
  double power = 1e-300;
  for (std::ptrdiff_t upper = first; upper <= last; ++upper) {
    const std::complex<double> product(bins_[upper] * bins_[mirror - upper]);
    sum += product;
    power += std::norm(product);
  }
  return std::norm(sum) / power;
}

bool Snapshot::has_close_sidebands(const Tone& tone) const { return symmetry(tone, 300.0, 6e3) > 12.0; }

bool Snapshot::has_far_sidebands(const Tone& tone) const {
  constexpr double from_hz = 10e3;
  constexpr double to_hz = 215e3;
  // Unequal I and Q mirror all the noise about the radio's own spike at the centre.
  return std::abs(tone.frequency_hz) > bin_hz_ &&
         (symmetry(tone, from_hz, to_hz) > 25.0 || has_mirrored_line(tone, from_hz, to_hz));
}

std::optional<NoiseHump> Snapshot::hump(double expected_hz) const {
  // A repeater is 80 to 90 kHz wide.
  const double cell_hz = bin_hz_ * static_cast<double>(cell_bins_);
  const auto top = std::lround(32e3 / cell_hz);
  const auto side = std::lround(60e3 / cell_hz);
  const auto first =
      side + 1 + std::lround((1.0 - flat_share) / 2.0 * static_cast<double>(cell_means_.size()));
  std::optional<NoiseHump> best;
  double best_merit_db = -INFINITY;
  std::vector<float> cells;
  for (std::ptrdiff_t cell = first; cell < std::ssize(cell_means_) - first; ++cell) {
    const auto middle = cell_means_.begin() + cell;
    const auto mean_at = [&](std::ptrdiff_t offset) {
      return std::reduce(middle + offset - 1, middle + offset + 2) / 3;
    };
    cells.assign(middle - top, middle + top + 1);
    const NoiseHump hump{
        frequency_hz((static_cast<double>(cell) + 0.5) * static_cast<double>(cell_bins_)),
        10.0 * std::log10((median(cells) + 1e-15) / (std::max(mean_at(-side), mean_at(side)) + 1e-15))};
    const double merit_db =
        hump.height_db + (std::abs(hump.center_hz - expected_hz) <= cell_hz / 2.0 ? 3.0 : 0.0);
    if (merit_db > best_merit_db) {
      best = hump;
      best_merit_db = merit_db;
    }
  }
  return best;
}

}  // namespace sarlut::dsp
