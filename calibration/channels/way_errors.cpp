#include "calibration/channels/way_errors.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "calibration/priors/priors.hpp"

namespace sarlut::calibration {
namespace {

RangeAndFrequency of_generation(const priors::WayError& error, int generation) {
  return {generation == 1 ? error.first_generation_m : error.second_generation_m, error.frequency_hz};
}

/// The prior's variance is 1, and counts as a few measurements.
double learnt_share(double weight, double sum) {
  return std::max((priors::way_error_weight + sum) / (priors::way_error_weight + weight),
                  priors::way_error_least_share * priors::way_error_least_share);
}

}  // namespace

RangeAndFrequency WayErrors::fading_variance(int generation) const {
  const Share& path = fading_.at(generation == 1 ? 0 : 1);
  return of_generation(priors::fading_error, generation)
      .cwiseAbs2()
      .cwiseProduct(RangeAndFrequency(learnt_share(path.weight, path.sum),
                                      learnt_share(fading_[2].weight, fading_[2].sum)));
}

RangeAndFrequency WayErrors::slow_unit(int generation) {
  return of_generation(priors::slow_way_error, generation);
}

RangeAndFrequency WayErrors::slow_variance(int generation) const {
  return slow_unit(generation).cwiseAbs2().cwiseProduct(slow_share_);
}

double WayErrors::slow_correlation(double apart_s) {
  return std::exp(-std::abs(apart_s) / priors::slow_way_memory_s);
}

WayErrors::Key WayErrors::key_of(const ToaFoa& arrival, const Vector3& reference_m) {
  return {reference_m.x(), reference_m.y(), reference_m.z(), arrival.generation, arrival.satellite_id};
}

Eigen::Index WayErrors::state_of(const JointEstimate& joint, const ToaFoa& arrival,
                                 const Vector3& reference_m) const {
  const auto way = ways_.find(key_of(arrival, reference_m));
  return way == ways_.end() ? -1 : joint.first(way->second.block);
}

void WayErrors::advance(JointEstimate& joint, const ToaFoa& arrival, const Vector3& reference_m) {
  std::erase_if(ways_, [&](const auto& entry) {
    const bool is_over =
        std::abs(seconds_between(entry.second.time, arrival.time)) > priors::slow_way_memory_s / 2.0;
    if (is_over) {
      joint.remove(entry.second.block);
    }
    return is_over;
  });
  const auto [entry, is_new] =
      ways_.try_emplace(key_of(arrival, reference_m), Way{0, arrival.time, reference_m});
  Way& way = entry->second;
  way.block = is_new ? joint.add(slow_share_.cwiseSqrt()) : way.block;
  for (const Eigen::Index kind : {0, 1}) {
    joint.relax(joint.first(way.block) + kind, slow_correlation(seconds_between(way.time, arrival.time)),
                slow_share_[kind]);
  }
  way.time = arrival.time;
}

void WayErrors::learn_fading(int generation, Eigen::Index kind, double residual, double variance,
                             double noise_variance) {
  constexpr double remembered = 500.0;
  constexpr double wild_chi_squared = 16.0;
  // A residual says the more of the fading, the larger a part of its variance that is. Until the fading is
  // known it is taken to be the prior's, or a sky without any could never show that.
  const double prior = std::pow(of_generation(priors::fading_error, generation)[kind], 2);
  const double present = fading_variance(generation)[kind];
  const double weight = std::pow(std::min(prior, noise_variance) / variance, 2);
  const double seen = present + std::min(residual * residual, wild_chi_squared * variance) - variance;
  Share& share = fading_.at(kind == 1 ? 2 : (generation == 1 ? 0 : 1));
  const double kept = 1.0 - weight / remembered;
  share = {kept * share.weight + weight, kept * share.sum + weight * seen / prior};
}

/// A narrower prior is the same as one more measurement of each state, which says that it is zero.
void WayErrors::rescale_slow(JointEstimate& joint, Eigen::Index kind, double share) {
  const double before = std::exchange(slow_share_[kind], share);
  for (const auto& [key, way] : ways_) {
    const Eigen::Index state = joint.first(way.block) + kind;
    if (share > before) {
      joint.covariance(state, state) += share - before;
    } else {
      joint.update(
          joint.covariance.col(state),
          Eigen::MatrixXd::Constant(1, 1, joint.covariance(state, state) + before * share / (before - share)),
          Eigen::VectorXd::Constant(1, -joint.mean[state]));
    }
  }
}

// The estimates' squares, over how many of them the data have determined (MacKay, Neural Comput. 4, 1992).
void WayErrors::learn_slow(JointEstimate& joint) {
  constexpr double change_worth_making = 0.15;
  for (const Eigen::Index kind : {0, 1}) {
    double determined = 0.0;
    double squares = 0.0;
    for (const auto& [key, way] : ways_) {
      const Eigen::Index state = joint.first(way.block) + kind;
      determined += std::max(1.0 - joint.covariance(state, state) / slow_share_[kind], 0.0);
      squares += joint.mean[state] * joint.mean[state];
    }
    // Far more than the prior is a wrong orbit or a misplaced beacon, which have tests of their own.
    constexpr double widest_share = 4.0;
    const double share = std::min(learnt_share(determined, squares), widest_share);
    if (std::abs(std::log(share / slow_share_[kind])) > change_worth_making) {
      rescale_slow(joint, kind, share);
    }
  }
}

double WayErrors::reference_distance_m(const Vector3& place_m) const {
  double nearest_m = INFINITY;
  for (const auto& [key, way] : ways_) {
    nearest_m = std::min(nearest_m, (way.reference_m - place_m).norm());
  }
  return nearest_m;
}

}  // namespace sarlut::calibration
