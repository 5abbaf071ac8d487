#include "dsp/signal_check/carrier_fit.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace sarlut::dsp::signal_check {
namespace {

/// What a Kalman filter that follows the walk does not foresee of each observation but the first, and of its
/// terms. Least squares on these is the generalised fit (Harvey, Forecasting, Structural Time Series Models
/// and the Kalman Filter, 1989). The walk outgrows the noise after `steady_s`.
std::vector<Observation> innovations(std::span<const Observation> observations,
                                     std::span<const double> times_s, double steady_s) {
  std::vector<Observation> all;
  Observation expected = observations.front();
  double variance = 1.0 / expected.weight;
  for (std::size_t index = 1; index < observations.size(); ++index) {
    Observation& news = all.emplace_back(observations[index]);
    variance += (times_s[index] - times_s[index - 1]) / (steady_s * steady_s);
    news.weight = 1.0 / (variance + 1.0 / news.weight);
    const double gain = variance * news.weight;
    for (std::size_t term = 0; term < news.terms.size(); ++term) {
      news.terms[term] -= expected.terms[term];
      expected.terms[term] += gain * news.terms[term];
    }
    news.value -= expected.value;
    expected.value += gain * news.value;
    variance *= 1.0 - gain;
  }
  return all;
}

/// Schwarz's criterion.
double schwarz_cost(std::span<const Observation> observations, const LinearFit& fit) {
  const auto count = static_cast<double>(observations.size());
  double cost = static_cast<double>(fit.coefficients.size()) * std::log(count);
  for (const Observation& one : observations) {
    cost += std::log(fit.variance / one.weight);
  }
  return cost;
}

}  // namespace

CarrierFit::CarrierFit(std::span<const PhaseReading> readings) : times_s_(readings.size()) {
  std::ranges::transform(readings, times_s_.begin(), &PhaseReading::time_s);
  double best_cost = INFINITY;
  std::vector<Observation> best;
  for (const std::size_t degree : {2U, 3U, 5U, 8U, 12U}) {
    std::vector<Observation> observations;
    for (const PhaseReading& reading : readings) {
      observations.push_back(
          {terms_at(reading.time_s, reading.modulation, degree), reading.phase_rad, reading.length_s});
    }
    for (const double steady_s :
         {10.0, 0.1, 0.05, 0.025, 0.012, 6e-3, 3e-3, 1.5e-3, 0.7e-3, 0.3e-3, 0.1e-3}) {
      std::vector<Observation> news = innovations(observations, times_s_, steady_s);
      LinearFit fit = fit_linear(news);
      if (const double cost = schwarz_cost(news, fit); cost < best_cost) {
        best_cost = cost;
        fit_ = std::move(fit);
        best = observations;
      }
    }
  }
  // What is left of a reading, less what was new in it, is where the filter expected the walk to be.
  for (std::size_t index = 0; index < best.size(); ++index) {
    const Observation& one = best[index];
    walk_rad_.push_back(
        one.value - std::inner_product(one.terms.begin(), one.terms.end(), fit_.coefficients.begin(), 0.0) -
        (index == 0 ? 0.0 : fit_.residuals[index - 1]));
  }
}

double CarrierFit::operator()(double time_s) const {
  const std::vector<double> terms = terms_at(time_s, 0, fit_.coefficients.size() - 2);
  const auto after = std::upper_bound(times_s_.begin() + 1, times_s_.end() - 1, time_s);
  const auto index = static_cast<std::size_t>(after - times_s_.begin());
  const double share = std::clamp((time_s - after[-1]) / (*after - after[-1]), 0.0, 1.0);
  return std::inner_product(terms.begin(), terms.end(), fit_.coefficients.begin(),
                            std::lerp(walk_rad_[index - 1], walk_rad_[index], share));
}

// A mean phase over a time T has the variance N0 / (2 C T).
double CarrierFit::cn0_dbhz() const { return std::min(-10.0 * std::log10(2.0 * fit_.variance), 120.0); }

std::vector<double> CarrierFit::terms_at(double time_s, int modulation, std::size_t degree) const {
  const double x = 2.0 * (time_s - times_s_.front()) / (times_s_.back() - times_s_.front()) - 1.0;
  std::vector<double> terms = legendre_terms(std::clamp(x, -1.02, 1.02), degree);
  // The walk starts anywhere, and so takes the place of the constant.
  terms.front() = modulation < 0 ? 1.0 : 0.0;
  terms.insert(terms.begin(), modulation > 0 ? 1.0 : 0.0);
  return terms;
}

}  // namespace sarlut::dsp::signal_check
