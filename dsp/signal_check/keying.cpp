#include "dsp/signal_check/keying.hpp"

#include <cmath>
#include <numeric>
#include <vector>

namespace sarlut::dsp::signal_check {
namespace {

/// A smooth rise of the amplitude, as `x` runs from 0 to 1.
double ramp_power(double x) {
  x = std::clamp(x, 0.0, 1.0);
  return std::pow(x * x * (3.0 - 2.0 * x), 2);
}
constexpr double ramp_at_90_percent = 0.863;

}  // namespace

// Single samples are too noisy to cross a threshold once. So ramps of every place and length are tried, and
// each counts as much as it is likely.
std::optional<Estimate> keying_time_s(const Stretch& stretch, const Baseband& signal, double near_s,
                                      Keying keying) {
  constexpr double step_s = 1e-4;
  constexpr int reach = 120;
  const double inward = keying == Keying::on ? 1.0 : -1.0;
  if (const double outside_s = near_s - inward * reach * step_s;
      outside_s < 0.0 || outside_s > stretch.seconds()) {
    return std::nullopt;
  }
  const auto power = [&](double step) {
    const double time_s = near_s + inward * step * step_s;
    return signal.mean_power(time_s - step_s / 2, time_s + step_s / 2);
  };
  std::vector<double> powers;
  for (int step = -reach; step < 3 * reach; ++step) {
    powers.push_back(power(step));
  }
  const auto mean_of = [](std::span<const double> values) {
    return std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
  };
  const std::span<const double> steady = std::span(powers).subspan(2 * reach);
  const double off = mean_of(std::span(powers).first(reach / 3));
  const double on = mean_of(steady);
  double variance = 1e-4 * on * on;  // For the shape, which no ramp has exactly.
  for (const double value : steady) {
    variance += (value - on) * (value - on) / static_cast<double>(steady.size());
  }

  struct Trial {
    double misfit, at_90_percent, length;
  };
  std::vector<Trial> trials;
  for (int size = 0; size < 30; ++size) {
    const double length = 0.5 * std::pow(1.22, size);
    for (int place = reach; place <= 3 * reach; ++place) {
      const double start = 0.5 * (place - length);
      double misfit = 0.0;
      for (int step = 0; step < 2 * reach; ++step) {
        misfit += std::pow(powers[step] - std::lerp(off, on, ramp_power((step - start) / length)), 2);
      }
      trials.push_back({misfit, start + ramp_at_90_percent * length - reach, length});
    }
  }
  const Trial best = std::ranges::min(trials, {}, &Trial::misfit);
  double weights = 0.0;
  double sum = 0.0;
  double squares = 0.0;
  for (const Trial& trial : trials) {
    const double weight = std::exp((best.misfit - trial.misfit) / (2.0 * variance));
    weights += weight;
    sum += weight * trial.at_90_percent;
    squares += weight * trial.at_90_percent * trial.at_90_percent;
  }
  const double mean = sum / weights;
  const double shape_sigma = std::max(0.04 * best.length, 0.25);
  const double sigma = std::sqrt(squares / weights - mean * mean + shape_sigma * shape_sigma);
  return Estimate::with_sigma(near_s + inward * mean * step_s, sigma * step_s);
}

}  // namespace sarlut::dsp::signal_check
