#pragma once

#include <array>
#include <span>
#include <vector>

#include "dsp/core/oscillator.hpp"

namespace sarlut::dsp::biphase {

/// A carrier's phase as a quadratic in time, which counts samples of a snippet.
struct CarrierTrack {
  double reference = 0.0;
  Sweep phase;  ///< From `reference` on.

  /// Adds a correction that has the same `reference`.
  void add(const Sweep& rest) {
    phase = {phase.start + rest.start, phase.step + rest.step, phase.curvature + rest.curvature};
  }
  /// The phase from sample `index` on.
  [[nodiscard]] Sweep from(double index) const;
  /// What undoes the carrier from sample `first` on, in steps of `stride` samples.
  [[nodiscard]] Sweep undoing(double first, double stride = 1.0) const;
};

/// Evenly spaced sums of samples, each multiplied by the conjugate of the modulation expected in it.
struct Phasors {
  double first = 0.0;  ///< The middle of the first one, in samples.
  double stride = 0.0;
  std::vector<Sample> values;
  std::vector<float> weights;  ///< What each value would be, for a carrier of unit amplitude.
};

struct CarrierEstimate {
  double amplitude = 0.0;
  /// Variances of the step and of the curvature, for samples of unit noise variance.
  double step_variance = 0.0;
  double curvature_variance = 0.0;
};

/// Model: each phasor is its weight times A exp(j phase), plus white noise. Moves `track` to the nearest
/// maximum of the likelihood by Fisher scoring, whose variances are the Cramer-Rao bounds. The track must not
/// have been taken off the phasors.
CarrierEstimate refine(CarrierTrack& track, const Phasors& phasors);

/// Sums of `stride` samples each, a multiple of four.
[[nodiscard]] Phasors sum_runs(std::span<const Sample> samples, std::size_t stride);

struct Acquisition {
  CarrierTrack track;
  double energy = 0.0;  ///< Of the carrier over a short burst: its power times seconds.
};

/// Searches frequency and rate for a burst whose bits start near sample `data_start`. The carrier keeps a
/// fifth of the power while they last, so the whole burst counts.
[[nodiscard]] Acquisition acquire_carrier(std::span<const Sample> samples, double rate_hz, double data_start);

/// The triangular mean of `values` over `reach` neighbours on either side.
template <typename Value>
[[nodiscard]] std::vector<Value> smooth(const std::vector<Value>& values, std::ptrdiff_t reach) {
  std::vector<Value> means(values.size());
  for (std::ptrdiff_t index = 0; index < std::ssize(values); ++index) {
    const std::ptrdiff_t end = std::min(index + reach + 1, std::ssize(values));
    for (std::ptrdiff_t other = std::max<std::ptrdiff_t>(index - reach, 0); other < end; ++other) {
      means[index] += values[other] * static_cast<float>(reach + 1 - std::abs(other - index));
    }
    means[index] /= static_cast<float>((reach + 1) * (reach + 1));
  }
  return means;
}

/// Multiplies `samples` by a line through `gains`, which stand at the middles of runs of `stride` samples.
void apply_gains(std::span<Sample> samples, std::span<const Sample> gains, std::size_t stride);

}  // namespace sarlut::dsp::biphase
