#include "pipeline/locate/arrival/mixture.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "calibration/channels/cholesky.hpp"
#include "calibration/priors/priors.hpp"

namespace sarlut::locate {
namespace {

using calibration::Cholesky;
using Square = Eigen::Matrix<double, arrival_unknowns, arrival_unknowns>;

constexpr double moving_m_per_s = 0.1;

/// The ways in which a beacon may behave on this ground, the steady ones first.
std::vector<Motion> motions_on(const calibration::Ground& ground) {
  // A coarse map misses lakes and islets.
  constexpr double least_share = 0.02;
  const double sea = std::clamp(ground.sea_share, least_share, 1.0 - least_share);
  const bool has_coast = ground.sea_share > 0.0 && ground.sea_share < 1.0;
  std::vector<Motion> motions;
  for (const priors::BeaconMotion& prior : priors::beacon_motions) {
    const auto add = [&](double share, const calibration::Height& surface) {
      motions.push_back({share, prior.speed_m_per_s, prior.climb_m_per_s,
                         surface.mean_m + prior.mean_height_m, std::hypot(surface.sigma_m, prior.height_m),
                         prior.rocking_m_per_s, prior.turning_m_per_s});
    };
    const double on_land = (1.0 - sea) * prior.land_share;
    const double at_sea = sea * prior.sea_share;
    // On a coast, a beacon at rest is worth a fit for either surface.
    if (&prior == priors::beacon_motions.data() && has_coast) {
      add(on_land, ground.land);
      add(at_sea, calibration::Ground::sea());
    } else {
      add(on_land + at_sea,
          calibration::Ground{has_coast ? at_sea / (on_land + at_sea) : ground.sea_share, ground.land}.any());
    }
  }
  return motions;
}

/// Gauss-Newton for one motion, whose priors keep the unknowns that the data leave open.
struct MotionFit {
  MotionFit(const Motion& motion, const BeaconState& from, Eigen::MatrixXd whitened_columns)
      : state(from), whitened(std::move(whitened_columns)) {
    constexpr double anywhere_m = 2e6;
    const ArrivalStep sigma{anywhere_m,           anywhere_m,           motion.height_m,
                            motion.speed_m_per_s, motion.speed_m_per_s, motion.climb_m_per_s};
    ArrivalStep wanted;
    wanted << 0.0, 0.0, motion.mean_height_m - from.site.height_m, -from.velocity_m_per_s;
    const ArrivalStep prior = sigma.cwiseAbs2().cwiseInverse();
    const auto slopes = whitened.leftCols<arrival_unknowns>();
    Square normal = slopes.transpose().lazyProduct(slopes);
    normal.diagonal() += prior;
    const Cholesky factor(normal);
    covariance = factor.weigh(factor.whiten(Square::Identity()));
    step =
        covariance * (slopes.transpose().lazyProduct(whitened.rightCols<1>()) + prior.cwiseProduct(wanted));
    whitened.rightCols<1>() -= slopes.lazyProduct(step);
    chi_squared = whitened.rightCols<1>().squaredNorm() + (step - wanted).cwiseQuotient(sigma).squaredNorm();
    log_evidence =
        std::log(motion.share) - chi_squared / 2.0 - factor.half_log_determinant() - std::log(sigma.prod());
  }

  /// Within such a step the model is linear to a few metres and millihertz.
  [[nodiscard]] bool has_settled() const {
    return step.head<3>().norm() < 5e3 && step.tail<3>().norm() < 8.0;
  }

  [[nodiscard]] BeaconState next(double longest_m) const {
    return stepped(state, step * std::min(longest_m / step.head<3>().norm(), 1.0));
  }

  BeaconState state;
  Eigen::MatrixXd whitened;  // The residuals are those after the step.
  Square covariance;
  ArrivalStep step;
  double chi_squared;
  double log_evidence;
};

MotionFit settle(const ArrivalModel& model, const Cholesky& noise, const Motion& motion, MotionFit fit) {
  double longest_m = 2e6;
  for (int iteration = 0; iteration < 20 && !fit.has_settled() && fit.step.allFinite(); ++iteration) {
    const BeaconState next = fit.next(longest_m);
    fit = MotionFit(motion, next, noise.whiten(model.linearise(next).columns));
    longest_m *= 0.8;
  }
  return fit;
}

/// What all motions with the same covariance share.
struct Whitening {
  Whitening(const ArrivalModel& model, const Motion& motion, const Eigen::MatrixXd& start_columns)
      : noise(model.covariance(motion)),
        start(noise.whiten(start_columns)),
        inverse_diagonal(noise.inverse_diagonal()) {}

  Cholesky noise;
  Eigen::MatrixXd start;
  Eigen::VectorXd inverse_diagonal;
};

/// Collects explanations, with logarithms for weights, and drops those that cannot matter.
class Explanations {
 public:
  /// The fit itself, and for each row the fit that would follow if it were an outlier: a change of rank one.
  void add(const ArrivalModel& model, const Whitening& whitening, const Motion& motion,
           const MotionFit& fit) {
    const double log_evidence = fit.log_evidence - whitening.noise.half_log_determinant();
    const Explanation plain{log_evidence,
                            motion.speed_m_per_s > moving_m_per_s,
                            {},
                            fit.covariance.topLeftCorner<2, 2>() / 1e6,
                            fit.chi_squared};
    keep(plain, fit.state, fit.step);
    const Eigen::MatrixXd weighed = whitening.noise.weigh(fit.whitened);
    for (Eigen::Index row = 0; row < model.rows(); ++row) {
      const ArrivalStep slope = weighed.block<1, arrival_unknowns>(row, 0);
      const ArrivalStep pull = fit.covariance * slope;
      const double information = std::max(whitening.inverse_diagonal[row] - slope.dot(pull), 0.0);
      const double residual = weighed(row, arrival_unknowns);
      for (const auto& [times, share] : priors::arrival_outliers) {
        const double variance = std::pow(times * model.sigma(row), 2);
        const double size_variance = 1.0 / (information + 1.0 / variance);
        const double size = residual * size_variance;
        if (log_evidence + residual * size / 2.0 < best_ - negligible + 5.0) {
          continue;
        }
        keep({log_evidence + residual * size / 2.0 + std::log(share * std::sqrt(size_variance / variance)),
              plain.moving,
              {},
              plain.east_north_km2 + size_variance / 1e6 * pull.head<2>() * pull.head<2>().transpose(),
              fit.chi_squared - residual * size,
              row,
              size},
             fit.state, fit.step - size * pull);
      }
    }
  }

  /// Whether a steady motion leaves so little unexplained, with so much to spare, that no other can compete.
  [[nodiscard]] bool is_settled(const ArrivalModel& model) const {
    const auto freedom = static_cast<double>(model.rows()) - 2.0 * static_cast<double>(model.transmissions());
    return model.transmissions() >= 3 && freedom >= 20.0 && best_chi_squared_ < freedom;
  }

  [[nodiscard]] Mixture mixture() const {
    Mixture result;
    double sum = 0.0;
    for (const auto& [part, step] : parts_) {
      if (part.weight > best_ - negligible) {
        Explanation& kept = result.parts.emplace_back(part);
        kept.state = stepped(part.state, step);
        kept.weight = std::exp(part.weight - best_);
        sum += kept.weight;
      }
    }
    for (Explanation& part : result.parts) {
      part.weight /= sum;
    }
    std::ranges::stable_sort(result.parts, std::greater{}, &Explanation::weight);
    result.log_evidence = best_ + std::log(sum);
    return result;
  }

 private:
  static constexpr double negligible = 8.0;

  void keep(Explanation part, const BeaconState& state, const ArrivalStep& step) {
    if (!(part.weight > best_ - negligible) || !step.allFinite()) {
      return;
    }
    if (part.weight > best_) {
      best_ = part.weight;
      best_chi_squared_ = part.chi_squared;
    }
    part.state = state;
    parts_.emplace_back(part, step);
  }

  std::vector<std::pair<Explanation, ArrivalStep>> parts_;
  double best_ = -1e300;
  double best_chi_squared_ = 1e300;
};

}  // namespace

Mixture explain(const ArrivalModel& model, const BeaconState& start, const calibration::Ground& ground) {
  const std::vector<Motion> motions = motions_on(ground);
  const Eigen::MatrixXd columns = model.linearise(start).columns;
  Whitening whitening(model, motions.front(), columns);
  Explanations found;
  for (const Motion& motion : motions) {
    if (!motion.is_steady()) {
      if (found.is_settled(model)) {
        break;
      }
      whitening = Whitening(model, motion, columns);
    }
    found.add(model, whitening, motion,
              settle(model, whitening.noise, motion, {motion, start, whitening.start}));
  }
  return found.mixture();
}

std::vector<BeaconState> descend(const ArrivalModel& model, std::span<const BeaconState> starts) {
  // With the velocity nearly free the times lead, and they have the fewer false minima.
  constexpr Motion searching{1.0, 20.0, 0.1, 0.0, 100.0};
  const Cholesky noise(model.covariance(searching));
  std::vector<BeaconState> ends;
  for (const BeaconState& start : starts) {
    const MotionFit fit =
        settle(model, noise, searching, {searching, start, noise.whiten(model.linearise(start).columns)});
    if (!fit.step.allFinite()) {
      continue;
    }
    const BeaconState end = fit.next(1e5);
    const auto is_same = [&](const BeaconState& other) {
      return (calibration::to_earth_fixed(other.site) - calibration::to_earth_fixed(end.site)).norm() < 50e3;
    };
    constexpr double below_horizon = -0.12;
    if (model.linearise(end).lowest_sin_elevation > below_horizon && std::ranges::none_of(ends, is_same)) {
      ends.push_back(end);
    }
  }
  return ends;
}

}  // namespace sarlut::locate
