#include "dsp/clean/carrier_follower.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "dsp/core/windows.hpp"

namespace sarlut::dsp {
namespace {

constexpr std::size_t most_carriers = 32;
/// Noise starts a ridge in one cell of fifty, and carries it on through one frame in ten.
constexpr float least_seed_to_floor = 8.0F;
constexpr float least_ridge_to_floor = 4.0F;
constexpr int most_missed_frames = 2;
constexpr std::ptrdiff_t ridge_step_bins = 2;

struct RidgePoint {
  double frames;  ///< From the middle one.
  double bin;
  double power;
};

RidgePoint ridge_point(const Spectrogram& spectrogram, std::ptrdiff_t middle, std::ptrdiff_t frame,
                       std::ptrdiff_t bin) {
  const auto power = [&](std::ptrdiff_t offset) { return spectrogram.power(frame, bin + offset); };
  return {static_cast<double>(frame - middle),
          bin + hann_peak_offset(std::sqrt(power(-1)), std::sqrt(power(0)), std::sqrt(power(1))),
          power(-2) + power(-1) + power(0) + power(1) + power(2)};
}

/// Empty if it breaks off.
std::vector<RidgePoint> follow_ridge(const Spectrogram& spectrogram, std::ptrdiff_t middle,
                                     std::ptrdiff_t seed_bin, float floor) {
  const float least_power =
      std::max(least_ridge_to_floor * floor, spectrogram.power(middle, seed_bin) / 30.0F);
  std::vector<RidgePoint> ridge{ridge_point(spectrogram, middle, middle, seed_bin)};
  int missed = 0;
  for (const std::ptrdiff_t direction : {-1, 1}) {
    std::ptrdiff_t bin = seed_bin;
    for (std::ptrdiff_t step = 1; step <= carrier_reach_frames; ++step) {
      const std::ptrdiff_t frame = middle + direction * step;
      const std::ptrdiff_t next =
          spectrogram.strongest_bin(frame, bin - ridge_step_bins, bin + ridge_step_bins);
      if (spectrogram.power(frame, next) > least_power) {
        bin = next;
        ridge.push_back(ridge_point(spectrogram, middle, frame, bin));
      } else if (++missed > most_missed_frames) {
        return {};
      }
    }
  }
  return ridge;
}

/// Empty if the ridge strays from its line by more than a bin.
std::optional<SteadyCarrier> fit_ridge(const Spectrogram& spectrogram, const std::vector<RidgePoint>& ridge,
                                       float floor) {
  const auto count = static_cast<double>(ridge.size());
  RidgePoint mean{};
  for (const RidgePoint& point : ridge) {
    mean = {mean.frames + point.frames / count, mean.bin + point.bin / count,
            mean.power + point.power / count};
  }
  double frame_squares = 0.0;
  double products = 0.0;
  double bin_squares = 0.0;
  for (const RidgePoint& point : ridge) {
    frame_squares += std::pow(point.frames - mean.frames, 2);
    products += (point.frames - mean.frames) * (point.bin - mean.bin);
    bin_squares += std::pow(point.bin - mean.bin, 2);
  }
  const double slope = products / frame_squares;
  const double variance = std::max(bin_squares - slope * products, 0.0) / (count - 2.0);
  if (variance > 1.0) {
    return std::nullopt;
  }
  const double bin_hz = spectrogram.bin_hz();
  constexpr double curvature_error_hz = 0.03;  // What a line leaves of a low satellite's Doppler curve.
  return SteadyCarrier{
      .frequency_hz = (mean.bin - slope * mean.frames) * bin_hz,
      // Overlapping frames share some of their noise.
      .frequency_sigma_hz = std::hypot(bin_hz * std::sqrt(1.5 * variance / count), curvature_error_hz),
      .rate_hz_per_s = slope * bin_hz / spectrogram.hop_s(),
      .cn0_dbhz = 10.0 * std::log10(std::max(mean.power / floor - 5.0, 1.0) * bin_hz)};
}

}  // namespace

std::vector<SteadyCarrier> follow_carriers(const Spectrogram& spectrogram, std::ptrdiff_t frame,
                                           std::ptrdiff_t first_bin, std::ptrdiff_t end_bin) {
  constexpr std::ptrdiff_t width = Spectrogram::cell_bins;
  std::vector<SteadyCarrier> carriers;
  if (!spectrogram.frames().holds(frame - carrier_reach_frames) ||
      !spectrogram.frames().holds(frame + carrier_reach_frames)) {
    return carriers;
  }
  for (std::ptrdiff_t cell = first_bin / width; cell < end_bin / width; ++cell) {
    const float floor = spectrogram.floor_around(frame, cell);
    if (spectrogram.cell(frame, cell).peak <= least_seed_to_floor * floor) {
      continue;
    }
    const std::ptrdiff_t seed = spectrogram.strongest_bin(frame, cell * width, (cell + 1) * width - 1);
    if (spectrogram.strongest_bin(frame, seed - 4, seed + 4) != seed) {
      continue;  // The skirt of a peak in the next cell.
    }
    const std::vector<RidgePoint> ridge = follow_ridge(spectrogram, frame, seed, floor);
    if (const auto carrier = ridge.empty() ? std::nullopt : fit_ridge(spectrogram, ridge, floor)) {
      carriers.push_back(*carrier);
    }
  }
  std::ranges::stable_sort(carriers, std::greater{}, &SteadyCarrier::cn0_dbhz);
  carriers.resize(std::min(carriers.size(), most_carriers));
  return carriers;
}

}  // namespace sarlut::dsp
