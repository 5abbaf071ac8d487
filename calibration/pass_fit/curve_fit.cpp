#include "calibration/pass_fit/curve_fit.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>

#include "calibration/channels/cholesky.hpp"
#include "calibration/earth/ionosphere.hpp"
#include "calibration/earth/light_time.hpp"
#include "calibration/priors/priors.hpp"

namespace sarlut::calibration {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// The unknowns. The first four are those of PassError, and the site's are east, north and up.
namespace unknown {
enum : int { clock, ahead, left, up, site, ionosphere = site + 3, drift, bend, wander, count = wander + 8 };
}

constexpr double free_clock_sigma_s = 1000.0;

double normal_density(double value, double sigma) {
  return std::exp(-0.5 * std::pow(value / sigma, 2)) / (sigma * std::sqrt(2.0 * std::numbers::pi));
}

/// Of a start that is off by so much through one of the usual mistakes, for each second.
double mistake_density(double error_s, double sigma_s) {
  const double width_s = priors::start_minutes_off_s + sigma_s;
  const auto near = [&](double period_s) {
    return width_s / std::numbers::pi / (std::pow(std::remainder(error_s, period_s), 2) + width_s * width_s);
  };
  constexpr double zones = 28.0;
  const double zone = priors::whole_hour_zone_share * near(3600.0) / zones +
                      (1.0 - priors::whole_hour_zone_share) * near(900.0) / (4.0 * zones);
  return priors::start_minutes_off_share * near(1e9) + priors::start_in_other_zone_share * zone +
         priors::start_anywhere_share / (zones * 3600.0);
}

/// A place that was typed with few decimals is no better than the last of them.
double rounding_sigma_m(const Site& site) {
  for (const double step_deg : {1.0, 0.1, 0.01, 0.001}) {
    if (std::hypot(std::remainder(site.lat_deg, step_deg), std::remainder(site.lon_deg, step_deg)) < 1e-9) {
      return 111.2e3 * step_deg / std::sqrt(12.0);
    }
  }
  return 0.0;
}

double minutes_of(const DopplerCurve& curve) {
  return seconds_between(curve.points.front().time, curve.points.back().time) / 60.0;
}

/// The products of the linear model's columns, the residuals being the last. Each stretch between steps has
/// had its means taken out, which stands for its unknown constant.
MatrixXd curve_gram(const DopplerCurve& curve, const PassError& pass, const VectorXd& at) {
  const ShiftedOrbit orbit(pass.orbit, pass.middle, at.segment<3>(unknown::ahead));
  const LocalFrame frame(curve.site);
  const std::array axes{frame.east, frame.north, frame.up};
  const Vector3 site_m = frame.origin_m + at[unknown::site] * axes[0] + at[unknown::site + 1] * axes[1] +
                         at[unknown::site + 2] * axes[2];
  const double hz_per_speed = curve.carrier_hz() / light_speed_m_per_s;
  MatrixXd rows(std::ssize(curve.points), unknown::count + 1);
  for (Eigen::Index index = 0; index < rows.rows(); ++index) {
    const DopplerCurve::Point& point = curve.points[index];
    const UtcTime time = add_seconds(point.time, at[unknown::clock]);
    const State state = orbit.state(time);
    const Vector3 sight = (state.position_m - site_m).normalized();
    const Vector3 turning = (state.velocity_m_per_s - sight.dot(state.velocity_m_per_s) * sight) /
                            (state.position_m - site_m).norm();
    const auto effect_hz = [&](const State& change) {
      return -hz_per_speed * (sight.dot(change.velocity_m_per_s) + turning.dot(change.position_m));
    };
    rows(index, unknown::clock) = effect_hz(state.rate());
    const std::array<State, 3> slopes = orbit.slopes(state, time);
    for (int axis = 0; axis < 3; ++axis) {
      rows(index, unknown::ahead + axis) = effect_hz(slopes.at(axis));
      rows(index, unknown::site + axis) = hz_per_speed * turning.dot(axes.at(axis));
    }
    rows(index, unknown::ionosphere) = hz_per_speed * ionosphere_m_per_tecu(curve.carrier_hz()) *
                                       Obliquity(frame.up.dot(sight)).slope * frame.up.dot(turning);
    const double minutes = seconds_between(curve.points.front().time, point.time) / 60.0;
    rows(index, unknown::drift) = minutes;
    rows(index, unknown::bend) = 0.5 * std::pow(minutes - minutes_of(curve) / 2.0, 2);
    for (int term = unknown::wander; term < unknown::count; ++term) {
      rows(index, term) = std::cos((term - unknown::bend) * std::numbers::pi * minutes / minutes_of(curve));
    }
    rows(index, unknown::count) = point.frequency_hz - curve.doppler_hz(orbit, site_m, time);
  }
  for (Eigen::Index first = 0, end = 1; first < rows.rows(); ++end) {
    if (end == rows.rows() || curve.points[end].after_step) {
      auto stretch = rows.middleRows(first, end - first);
      stretch.rowwise() -= stretch.colwise().mean().eval();
      first = end;
    }
  }
  return rows.transpose().lazyProduct(rows);
}

enum class Placing { as_given, misplaced, stranger };

/// The fit under one assumption.
struct CurveHypothesis {
  Placing placing = Placing::as_given;
  bool clock_as_stated = false;
  double log_weight = 0.0;
  VectorXd estimate;
  Eigen::Matrix4d covariance;
  double scatter_hz = 0.0;
  double strain = 0.0;  ///< Chi-squared of the orbit's and the site's estimates against their priors.
};

/// All assumptions, with the model made linear at one point.
class CurveHypotheses {
 public:
  CurveHypotheses(const DopplerCurve& curve, const PassError& known, const VectorXd& at)
      : curve_(curve), known_(known), at_(at), gram_(curve_gram(curve, known, at)) {}

  [[nodiscard]] std::vector<CurveHypothesis> all() const {
    constexpr int scatter_levels = 10;
    constexpr double hopeless_log_ratio = 8.0;
    const auto wanders = curve_.is_downlink ? std::span<const priors::Level>(priors::downlink_wander_hz)
                                            : std::span<const priors::Level>(priors::reference_wander_hz);
    std::vector<CurveHypothesis> found;
    for (const Placing placing : {Placing::as_given, Placing::misplaced, Placing::stranger}) {
      for (const priors::Level& wander : wanders) {
        const Cholesky prior(prior_covariance(placing, wander.sigma));
        const MatrixXd information =
            prior.weigh(prior.whiten(MatrixXd::Identity(unknown::count, unknown::count)));
        // From 26 Hz down to 0.05 Hz, for as long as the evidence holds up.
        double best = -1e300;
        for (int level = scatter_levels - 1; level >= 0; --level) {
          CurveHypothesis one = solve(information, std::ldexp(0.05, level));
          one.placing = placing;
          one.log_weight += std::log(wander.share / scatter_levels) - prior.half_log_determinant();
          if (!(one.log_weight > best - hopeless_log_ratio)) {
            break;
          }
          best = std::max(best, one.log_weight);
          found.push_back(std::move(one));
        }
      }
    }
    return found;
  }

 private:
  [[nodiscard]] MatrixXd prior_covariance(Placing placing, double wander_hz) const {
    VectorXd sigma = VectorXd::Zero(unknown::count);
    sigma[unknown::up] = placing == Placing::stranger ? priors::unlisted_satellite_height_m : 0.0;
    sigma.segment<2>(unknown::site)
        .setConstant(std::hypot(priors::site_m, rounding_sigma_m(curve_.site),
                                placing == Placing::as_given ? 0.0 : priors::misplaced_site_m.sigma));
    sigma[unknown::site + 2] =
        curve_.site.height_m == 0.0 ? priors::site_height_left_out_m : priors::site_height_m;
    sigma[unknown::ionosphere] = priors::unmodelled_ionosphere_tecu;
    sigma[unknown::drift] = 0.3 * wander_hz + (curve_.is_downlink ? priors::downlink_drift_hz_per_min
                                                                  : priors::reference_drift_hz_per_min);
    sigma[unknown::bend] =
        curve_.is_downlink ? priors::downlink_bend_hz_per_min2 : priors::reference_bend_hz_per_min2;
    for (int term = unknown::wander; term < unknown::count; ++term) {
      sigma[term] = wander_hz * std::sqrt(minutes_of(curve_) / 10.0 / std::pow(term - unknown::bend, 3));
    }
    MatrixXd covariance = sigma.cwiseAbs2().asDiagonal();
    covariance.topLeftCorner<4, 4>() += known_.covariance;
    return covariance;
  }

  [[nodiscard]] CurveHypothesis solve(const MatrixXd& information, double scatter_hz) const {
    const double weight = 1.0 / (scatter_hz * scatter_hz);
    VectorXd wanted = -at_;
    wanted.head<4>() += known_.value;
    const VectorXd pull = information.lazyProduct(wanted);
    MatrixXd sides = MatrixXd::Identity(unknown::count, 5);
    sides.col(4) = weight * gram_.col(unknown::count).head(unknown::count) + pull;
    const Cholesky posterior(weight * gram_.topLeftCorner(unknown::count, unknown::count) + information);
    const MatrixXd solved = posterior.weigh(posterior.whiten(sides));
    const double chi_squared =
        weight * gram_(unknown::count, unknown::count) + wanted.dot(pull) - sides.col(4).dot(solved.col(4));
    const VectorXd moved = (solved.col(4) - wanted).head(unknown::ionosphere);
    return {.log_weight = -0.5 * chi_squared - curve_.slopes() * std::log(scatter_hz) -
                          posterior.half_log_determinant(),
            .estimate = at_ + solved.col(4),
            .covariance = solved.topLeftCorner<4, 4>(),
            .scatter_hz = scatter_hz,
            .strain = moved.dot(information.topLeftCorner(moved.size(), moved.size()).lazyProduct(moved))};
  }

  const DopplerCurve& curve_;
  const PassError& known_;
  const VectorXd& at_;
  MatrixXd gram_;
};

/// The fits had a free clock. Each becomes two: the start was a mistake, or it was as good as stated.
void weigh_clocks(std::vector<CurveHypothesis>& hypotheses, double stated_sigma_s) {
  constexpr double stated_share = 1.0 - priors::start_minutes_off_share - priors::start_in_other_zone_share -
                                  priors::start_anywhere_share;
  const double free_density = normal_density(0.0, free_clock_sigma_s);
  std::vector<CurveHypothesis> as_stated;
  for (CurveHypothesis& one : hypotheses) {
    const double clock_s = one.estimate[unknown::clock];
    const double variance = one.covariance(0, 0) + stated_sigma_s * stated_sigma_s;
    if (one.placing != Placing::stranger && clock_s * clock_s < 100.0 * variance) {
      CurveHypothesis& stated = as_stated.emplace_back(one);
      const Eigen::Vector4d gain = one.covariance.col(0) / variance;
      stated.clock_as_stated = true;
      stated.log_weight +=
          std::log(stated_share * normal_density(clock_s, std::sqrt(variance)) / free_density);
      stated.estimate.head<4>() -= gain * clock_s;
      stated.covariance -= gain * one.covariance.row(0);
    }
    // A stranger may pass at any time, and at any distance that can be heard.
    constexpr double stranger_density = 1.0 / 1000.0 * (2.5 * priors::misplaced_site_m.sigma / 2500e3);
    one.log_weight += std::log((one.placing == Placing::stranger
                                    ? stranger_density
                                    : mistake_density(clock_s, std::sqrt(one.covariance(0, 0)))) /
                               free_density);
  }
  hypotheses.insert(hypotheses.end(), as_stated.begin(), as_stated.end());
}

double log_total_weight(std::span<const CurveHypothesis> hypotheses) {
  double best = -1e300;
  double sum = 0.0;
  for (const CurveHypothesis& one : hypotheses) {
    best = std::max(best, one.log_weight);
  }
  for (const CurveHypothesis& one : hypotheses) {
    sum += std::exp(one.log_weight - best);
  }
  return best + std::log(sum);
}

/// The mean and the covariance over the hypotheses, which come weightiest first. The least likely few are
/// left out: a remote one would swell the covariance, and yet not move the radius that holds 95 %.
void average(std::span<const CurveHypothesis> hypotheses, CurveFit& fit) {
  constexpr double kept_share = 0.97;
  const Eigen::Vector4d origin = hypotheses.front().estimate.head<4>();
  Eigen::Vector4d sum = Eigen::Vector4d::Zero();
  Eigen::Matrix4d squares = Eigen::Matrix4d::Zero();
  double total = 0.0;
  double misplaced = 0.0;
  double as_stated = 0.0;
  for (auto one = hypotheses.begin(); one != hypotheses.end() && total < kept_share; ++one) {
    const double weight = std::exp(one->log_weight - fit.log_evidence);
    const Eigen::Vector4d offset = one->estimate.head<4>() - origin;
    total += weight;
    sum += weight * offset;
    squares += weight * (one->covariance + offset * offset.transpose());
    misplaced += one->placing == Placing::misplaced ? weight : 0.0;
    as_stated += one->clock_as_stated ? weight : 0.0;
  }
  fit.error.value = origin + sum / total;
  fit.error.covariance = squares / total - sum * sum.transpose() / (total * total);
  fit.misplaced = misplaced > total / 2.0;
  fit.clock_as_stated = as_stated > total / 2.0;
}

}  // namespace

PassError::PassError(std::shared_ptr<const Orbit> given_orbit, UtcTime middle_time, double clock_sigma_s)
    : orbit(std::move(given_orbit)), middle(middle_time) {
  const OrbitUncertainty stated = orbit->uncertainty(middle);
  const Eigen::Vector4d sigma(clock_sigma_s, stated.along_track_m, stated.cross_track_m, stated.radial_m);
  covariance = sigma.cwiseMax(1e-6).cwiseAbs2().asDiagonal();
}

double PassError::clock_sigma_s() const { return std::sqrt(std::max(covariance(0, 0), 0.0)); }

double PassError::along_track_sigma_s() const {
  const Eigen::Vector4d sum(1.0, 1.0 / orbit->state(middle).velocity_m_per_s.norm(), 0.0, 0.0);
  return std::sqrt(std::max(sum.dot(covariance * sum), 0.0));
}

std::shared_ptr<const ShiftedOrbit> PassError::corrected_orbit() const {
  const OrbitUncertainty stated = orbit->uncertainty(middle);
  const double change = priors::orbit_change_in_pass;
  // A wrong eccentricity moves a satellite twice as far along its track as up and down.
  const OrbitUncertainty left_over{
      2.0 * change * stated.radial_m,
      std::hypot(std::sqrt(covariance(unknown::left, unknown::left)), change * stated.cross_track_m),
      std::hypot(std::sqrt(covariance(unknown::up, unknown::up)), change * stated.radial_m)};
  return std::make_shared<ShiftedOrbit>(orbit, middle, value.tail<3>(), left_over);
}

std::optional<CurveFit> fit_curve(const DopplerCurve& curve, PassError known,
                                  std::optional<double> stated_clock_sigma_s) {
  constexpr int most_steps = 8;
  constexpr double linear_reach_s = 0.2;
  constexpr double linear_reach_m = 1500.0;
  constexpr double most_strain = 30.0;
  constexpr double most_scatter_hz = 20.0;
  if (stated_clock_sigma_s) {
    known.covariance(0, 0) = free_clock_sigma_s * free_clock_sigma_s;
  }
  VectorXd at = VectorXd::Zero(unknown::count);
  at.head<4>() = known.value;
  for (int step = 0; step < most_steps; ++step) {
    std::vector<CurveHypothesis> all = CurveHypotheses(curve, known, at).all();
    if (stated_clock_sigma_s) {
      weigh_clocks(all, *stated_clock_sigma_s);
    }
    const double misplaced = priors::misplaced_site_m.share;
    for (CurveHypothesis& one : all) {
      one.log_weight += one.placing == Placing::misplaced ? std::log(misplaced / (1.0 - misplaced)) : 0.0;
    }
    const auto strangers =
        std::ranges::partition(all, [](const auto& one) { return one.placing != Placing::stranger; });
    const std::span own(all.begin(), strangers.begin());
    std::ranges::sort(own, std::greater{}, &CurveHypothesis::log_weight);
    if (own.empty()) {
      break;
    }
    const CurveHypothesis& best = own.front();
    const VectorXd change = (best.estimate - at).head(unknown::ionosphere);
    at.head(unknown::ionosphere) += change;
    if (std::abs(change[0]) < linear_reach_s && change.tail(change.size() - 1).norm() < linear_reach_m) {
      CurveFit fit{known, log_total_weight(own), log_total_weight({strangers.begin(), strangers.end()})};
      average(own, fit);
      fit.residual_hz = best.scatter_hz;
      return best.strain < most_strain && best.scatter_hz < most_scatter_hz ? std::optional(fit)
                                                                            : std::nullopt;
    }
    if (!(std::abs(change[0]) < free_clock_sigma_s)) {
      break;
    }
  }
  return std::nullopt;
}

}  // namespace sarlut::calibration
