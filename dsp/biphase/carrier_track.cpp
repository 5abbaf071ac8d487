#include "dsp/biphase/carrier_track.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "dsp/biphase/format.hpp"
#include "dsp/core/aligned.hpp"
#include "dsp/core/fft.hpp"
#include "dsp/core/vectorized.hpp"

namespace sarlut::dsp::biphase {
namespace {

constexpr std::size_t acquisition_stride = 64;
constexpr std::size_t acquisition_fft_size = 256;
constexpr double greatest_sweep_hz_per_s = 126.0;
/// Half a step of error bends the phase by 0.3 rad over a short burst.
constexpr double sweep_step_hz_per_s = 6.0;
/// The detector's bins are 6 Hz wide, and it does not know when the carrier had that frequency.
constexpr double frequency_search_hz = 12.0;

}  // namespace

Sweep CarrierTrack::from(double index) const {
  const double elapsed = index - reference;
  return {phase.start + (phase.step + phase.curvature * elapsed / 2.0) * elapsed,
          phase.step + phase.curvature * elapsed, phase.curvature};
}

Sweep CarrierTrack::undoing(double first, double stride) const {
  const Sweep sweep = from(first);
  return {-sweep.start, -sweep.step * stride, -sweep.curvature * stride * stride};
}

CarrierEstimate refine(CarrierTrack& track, const Phasors& phasors) {
  const double span = phasors.stride * static_cast<double>(phasors.values.size());
  const double first_time = (phasors.first - track.reference) / span;
  const double time_step = phasors.stride / span;
  // The sums of a value for each phasor, times the first `Count` powers of its time.
  const auto moments = [&]<std::size_t Count>(std::array<double, Count> sums, const auto& value_at) {
    for (int index = 0; index < std::ssize(phasors.values); ++index) {
      double term = value_at(index);
      for (double& sum : sums) {
        sum += term;
        term *= first_time + time_step * index;
      }
    }
    return sums;
  };
  const auto weights = moments(std::array<double, 5>{}, [&](int index) { return phasors.weights[index]; });
  Eigen::Matrix3d information{{weights[0], weights[1], weights[2] / 2.0},
                              {weights[1], weights[2], weights[3] / 2.0},
                              {weights[2] / 2.0, weights[3] / 2.0, weights[4] / 4.0}};
  information += Eigen::Matrix3d::Identity() * 1e-9;
  const Eigen::Matrix3d covariance = information.inverse();

  double amplitude = 0.0;
  std::vector<Sample> level(phasors.values.size());
  for (int round = 0; round < 5; ++round) {
    mix(phasors.values, track.undoing(phasors.first, phasors.stride), level.data());
    amplitude = std::sqrt(std::norm(std::complex<double>(std::reduce(level.begin(), level.end())))) /
                information(0, 0);
    if (amplitude <= 0.0) {
      return {};
    }
    const auto errors = moments(std::array<double, 3>{}, [&](int index) { return level[index].imag(); });
    const Eigen::Vector3d gradient(errors[0], errors[1], errors[2] / 2.0);
    const Eigen::Vector3d cycles = covariance * gradient / (amplitude * two_pi);
    track.phase.start += cycles[0];
    track.phase.step += cycles[1] / span;
    track.phase.curvature += cycles[2] / (span * span);
    if (cycles.norm() < 2e-3) {
      break;
    }
  }
  const double variance = 1.0 / (2.0 * std::pow(amplitude * two_pi * span, 2));
  return {amplitude, covariance(1, 1) * variance, covariance(2, 2) * variance / (span * span)};
}

SARLUT_VECTORIZED Phasors sum_runs(std::span<const Sample> samples, std::size_t stride) {
  Phasors sums{.first = (static_cast<double>(stride) - 1.0) / 2.0, .stride = static_cast<double>(stride)};
  sums.values.resize(samples.size() / stride);
  const auto* parts = reinterpret_cast<const float*>(samples.data());
  for (Sample& sum : sums.values) {
    std::array<float, 8> lanes{};
    for (const float* end = parts + 2 * stride; parts < end; parts += lanes.size()) {
      std::transform(lanes.begin(), lanes.end(), parts, lanes.begin(), std::plus{});
    }
    sum = {lanes[0] + lanes[2] + (lanes[4] + lanes[6]), lanes[1] + lanes[3] + (lanes[5] + lanes[7])};
  }
  sums.weights.assign(sums.values.size(), static_cast<float>(stride));
  return sums;
}

SARLUT_VECTORIZED Acquisition acquire_carrier(std::span<const Sample> samples, double rate_hz,
                                              double data_start) {
  const auto first = static_cast<std::size_t>(std::max(data_start - carrier_s * rate_hz, 0.0));
  const auto length = static_cast<std::size_t>((carrier_s + short_bits * nominal_bit_s) * rate_hz);
  Phasors sums =
      sum_runs(samples.subspan(first, std::min(length, samples.size() - first)), acquisition_stride);
  sums.first += static_cast<double>(first);
  const auto residual_carrier = static_cast<float>(std::cos(nominal_deviation_rad));
  for (std::size_t index = 0; index < sums.values.size(); ++index) {
    if (sums.first + sums.stride * static_cast<double>(index) > data_start) {
      sums.values[index] *= residual_carrier;
      sums.weights[index] *= residual_carrier * residual_carrier;
    }
  }

  static const Fft fft(acquisition_fft_size, Fft::Direction::forward);
  AlignedVector<Sample> unswept(fft.size());
  AlignedVector<Sample> spectrum(fft.size());
  const double bin_step = 1.0 / (sums.stride * static_cast<double>(fft.size()));
  const auto reach = static_cast<std::ptrdiff_t>(frequency_search_hz / rate_hz / bin_step);
  const auto sweep_steps = static_cast<int>(greatest_sweep_hz_per_s / sweep_step_hz_per_s);

  CarrierTrack best{.reference = data_start - carrier_s * rate_hz / 2.0};
  Sample best_sum;
  // Each trial differs from the one before by the same further sweep.
  const double curvature_step = sweep_step_hz_per_s / (rate_hz * rate_hz);
  const auto undoing = [&](double curvature) {
    return CarrierTrack{best.reference, {.curvature = curvature}}.undoing(sums.first, sums.stride);
  };
  std::vector<Sample> further(sums.values.size(), 1.0F);
  mix(further, undoing(curvature_step), further.data());
  mix(sums.values, undoing(-sweep_steps * curvature_step), unswept.data());
  for (int sweep = -sweep_steps; sweep <= sweep_steps; ++sweep) {
    fft.run(unswept.data(), spectrum.data());
    std::ranges::transform(further, unswept, unswept.begin(), std::multiplies{});
    for (std::ptrdiff_t bin = -reach; bin <= reach; ++bin) {
      const Sample sum = spectrum[bin < 0 ? bin + std::ssize(spectrum) : bin];
      if (std::norm(sum) > std::norm(best_sum)) {
        best_sum = sum;
        best.phase = {0.0, static_cast<double>(bin) * bin_step, sweep * curvature_step};
      }
    }
  }
  best.phase.start = std::arg(best_sum) / two_pi + best.phase.step * (best.reference - sums.first);
  const double amplitude = refine(best, sums).amplitude;
  return {best, amplitude * amplitude * std::reduce(sums.weights.begin(), sums.weights.end()) / rate_hz};
}

SARLUT_VECTORIZED void apply_gains(std::span<Sample> samples, std::span<const Sample> gains,
                                   std::size_t stride) {
  const std::ptrdiff_t last = std::ssize(gains) - 1;
  const auto step = static_cast<std::ptrdiff_t>(stride);
  for (std::ptrdiff_t run = -1; run * step < std::ssize(samples); ++run) {
    const Sample from = gains[std::clamp<std::ptrdiff_t>(run, 0, last)];
    const Sample slope = (gains[std::min(run + 1, last)] - from) / static_cast<float>(stride);
    const std::ptrdiff_t middle = run * step + step / 2;
    const std::ptrdiff_t end = std::min(middle + step, std::ssize(samples));
    for (std::ptrdiff_t index = std::max<std::ptrdiff_t>(middle, 0); index < end; ++index) {
      samples[index] *= from + slope * (static_cast<float>(static_cast<int>(index - middle)) + 0.5F);
    }
  }
}

}  // namespace sarlut::dsp::biphase
