#include "pipeline/locate/results/error_region.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <vector>

namespace sarlut::locate {
namespace {

struct PrincipalAxes {
  explicit PrincipalAxes(const Eigen::Matrix2d& covariance) {
    const double half_difference = (covariance(1, 1) - covariance(0, 0)) / 2.0;
    const double spread = std::hypot(half_difference, covariance(0, 1));
    major_variance = std::max(covariance.trace() / 2.0 + spread, 1e-12);
    minor_variance = std::max(covariance.trace() / 2.0 - spread, 1e-10 * major_variance);
    azimuth = std::atan2(covariance(0, 1), half_difference) / 2.0;
  }

  double major_variance;
  double minor_variance;
  double azimuth;
};

/// A Gaussian error is a Rayleigh length times a point on its ellipse. Summing over a few such points makes
/// the mixture one of Rayleigh lengths, whose tail is a sum of exponentials.
class RayleighMixture {
 public:
  void add(double weight, const Eigen::Matrix2d& covariance) {
    // The squared cosines of the midpoints of a quarter turn's four parts.
    constexpr std::array<double, 4> major_shares{0.96193977, 0.69134172, 0.30865828, 0.03806023};
    const PrincipalAxes axes(covariance);
    for (const double share : major_shares) {
      const double variance = share * axes.major_variance + (1.0 - share) * axes.minor_variance;
      terms_.push_back({weight / major_shares.size(), 0.5 / variance});
    }
  }

  /// The tail's logarithm is convex in the squared radius, so Newton's method climbs to it from zero.
  [[nodiscard]] double radius_holding(double share) const {
    double squared = 0.0;
    for (int iteration = 0; iteration < 100; ++iteration) {
      double tail = 0.0;
      double slope = 0.0;
      for (const Term& term : terms_) {
        const double part = term.weight * std::exp(-std::min(term.decay * squared, 50.0));
        tail += part;
        slope += part * term.decay;
      }
      const double excess = std::log(tail / (1.0 - share));
      squared += excess * tail / slope;
      if (excess < 1e-3) {
        break;
      }
    }
    return std::sqrt(squared);
  }

 private:
  struct Term {
    double weight;
    double decay;
  };
  std::vector<Term> terms_;
};

}  // namespace

Ellipse median_ellipse(std::span<const ErrorComponent> mixture) {
  const PrincipalAxes shape(std::ranges::max_element(mixture, {}, &ErrorComponent::weight)->east_north_km2);
  const double major_km = std::sqrt(shape.major_variance);
  const double minor_km = std::sqrt(shape.minor_variance);
  Eigen::Matrix2d to_circle;
  to_circle << std::sin(shape.azimuth) / major_km, std::cos(shape.azimuth) / major_km,
      std::cos(shape.azimuth) / minor_km, -std::sin(shape.azimuth) / minor_km;
  RayleighMixture lengths;
  for (const ErrorComponent& part : mixture) {
    lengths.add(part.weight, to_circle * part.east_north_km2 * to_circle.transpose());
  }
  const double scale = lengths.radius_holding(0.5);
  return {scale * major_km, scale * minor_km,
          std::fmod(shape.azimuth * 180.0 / std::numbers::pi + 180.0, 180.0)};
}

double radius_95_km(std::span<const ErrorComponent> mixture) {
  RayleighMixture lengths;
  for (const ErrorComponent& part : mixture) {
    lengths.add(part.weight, part.east_north_km2);
  }
  return lengths.radius_holding(0.95);
}

void widen(Position& position, double miss_km) {
  constexpr double half_way_round_km = 20'000.0;
  position.expected_error_km = std::min(std::hypot(position.expected_error_km, miss_km), half_way_round_km);
  position.ellipse.major_km = std::hypot(position.ellipse.major_km, miss_km / 2.0);
  position.ellipse.minor_km = std::hypot(position.ellipse.minor_km, miss_km / 2.0);
  position.confidence = std::clamp(position.confidence - 1, 1, confidence_factor(position.expected_error_km));
}

int confidence_factor(double radius_km) {
  constexpr std::array<double, 3> limits_km{5 * 1.852, 20 * 1.852, 50 * 1.852};
  return 1 +
         static_cast<int>(std::ranges::count_if(limits_km, [&](double limit) { return radius_km <= limit; }));
}

}  // namespace sarlut::locate
