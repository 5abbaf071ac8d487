#include "calibration/channels/channel_filter.hpp"

#include <algorithm>
#include <cmath>

#include <tuple>
#include <utility>
#include "calibration/base/statistics.hpp"
#include "calibration/channels/cholesky.hpp"
#include "calibration/earth/light_time.hpp"
#include "calibration/priors/priors.hpp"

namespace sarlut::calibration {
namespace {

using Eigen::Index;

/// Wider priors would cost the covariance its digits. Beyond them an error counts as noise until it is
/// measured.
RangeAndFrequency widest_sigma() { return {1e-3 * light_speed_m_per_s, 300.0}; }

/// A clock that is 0.1 s off says no more of a place than one that is an hour off.
constexpr double most_clock_variance_m2 = 1e15;

Eigen::Matrix<double, orbit_modes, 1> mode_sigmas(const OrbitUncertainty& orbit) {
  return {orbit.along_track_m, orbit.radial_m,      orbit.radial_m,
          orbit.cross_track_m, orbit.cross_track_m, orbit.radial_m / 4.0};
}

Index row_of(std::size_t arrival) { return 2 * static_cast<Index>(arrival); }

/// `pairs` alternates times and frequencies; `kind` picks the times (0) or the frequencies (1).
double median_of_kind(const Eigen::VectorXd& pairs, Index kind) {
  return median(pairs.reshaped(2, pairs.size() / 2).row(kind).eval());
}

auto rows_of_kind(auto& pairs, Index kind) { return pairs(Eigen::seqN(kind, pairs.size() / 2, 2)); }

/// Each row less what all the others predict for it (Dubrule, Math. Geol. 15, 1983).
struct LeftOut {
  LeftOut(const Eigen::VectorXd& value, const Eigen::MatrixXd& covariance) {
    const Cholesky factor(covariance);
    variance = factor.inverse_diagonal().cwiseInverse();
    residual = factor.weigh(factor.whiten(value)).cwiseProduct(variance);
  }

  [[nodiscard]] double chi_squared(Index row) const { return residual[row] * residual[row] / variance[row]; }

  Eigen::VectorXd residual;
  Eigen::VectorXd variance;
};

/// One wild row would make all the others look wrong too, so they are judged without it.
LeftOut left_out_robustly(const Eigen::VectorXd& value, Eigen::MatrixXd covariance) {
  LeftOut plain(value, covariance);
  Index worst = 0;
  if (!(plain.residual.cwiseAbs2().cwiseQuotient(plain.variance).maxCoeff(&worst) > 25.0)) {
    return plain;
  }
  covariance(worst, worst) += 100.0 * plain.residual[worst] * plain.residual[worst];
  LeftOut robust(value, covariance);
  robust.variance[worst] = plain.variance[worst];
  return robust;
}

}  // namespace

RangeAndFrequency ChannelFilter::Calibration::wander_per_s() const {
  // Scatter that nothing explains may as well be wander.
  constexpr double excess_memory_s = 200.0;
  return growth_per_s.head<2>() + excess / excess_memory_s +
         RangeAndFrequency(0.0, updates == 0 ? priors::unwatched_wander_hz2_per_s : 0.0);
}

ChannelFilter::ChannelFilter() {
  std::ignore = joint_.add(Eigen::VectorXd::Constant(1, priors::ionosphere_model_tecu));
}

int ChannelFilter::open(const ChannelErrors& errors, const OrbitUncertainty& orbit, UtcTime now,
                        const SharedClock& clock) {
  if (!clocks_.contains(clock.name)) {
    const double stated_m = clock.sigma_s * light_speed_m_per_s;
    const double held_m = std::min(stated_m, widest_sigma()[0]);
    clocks_[clock.name] = {joint_.add(Eigen::Vector2d(held_m, clock.epoch_sigma_s)),
                           stated_m * stated_m - held_m * held_m};
  }
  const RangeAndFrequency stated(errors.delay_s.sigma * light_speed_m_per_s, errors.frequency_hz.sigma);
  States sigma;
  sigma << stated.cwiseMin(widest_sigma()), priors::narrowband_delay_m, mode_sigmas(orbit);
  constexpr double fastest_orbit_change_m2_per_s = 20.0;
  Calibration own{
      .clock = clock.name,
      .time = now,
      .growth_per_s =
          (sigma.cwiseAbs2() / priors::orbit_error_memory_s).cwiseMin(fastest_orbit_change_m2_per_s),
      .excess = stated.cwiseAbs2() - sigma.head<2>().cwiseAbs2()};
  own.growth_per_s.head<3>() << priors::channel_wander_m2_per_s, priors::channel_wander_hz2_per_s,
      priors::narrowband_wander_m2_per_s;
  const int calibration_id = joint_.add(sigma);
  joint_.mean.segment<2>(joint_.first(calibration_id)) << errors.delay_s.value * light_speed_m_per_s,
      errors.frequency_hz.value;
  calibrations_.emplace(calibration_id, own);
  return calibration_id;
}

void ChannelFilter::close(int calibration_id) {
  const std::string clock = calibrations_.at(calibration_id).clock;
  calibrations_.erase(calibration_id);
  joint_.remove(calibration_id);
  if (std::ranges::none_of(calibrations_, [&](const auto& entry) { return entry.second.clock == clock; })) {
    joint_.remove(clocks_.at(clock).block);
    clocks_.erase(clock);
  }
}

ChannelErrors ChannelFilter::estimate(int calibration_id, UtcTime time) const {
  const Calibration& own = calibrations_.at(calibration_id);
  const Index first = joint_.first(calibration_id);
  const RangeAndFrequency sigma = (joint_.covariance.diagonal().segment<2>(first) + own.excess +
                                   own.wander_per_s() * std::abs(seconds_between(own.time, time)))
                                      .cwiseSqrt();
  return {{joint_.mean[first] / light_speed_m_per_s, sigma[0] / light_speed_m_per_s},
          {joint_.mean[first + 1], sigma[1]}};
}

double ChannelFilter::orbit_misfit(int calibration_id, const OrbitUncertainty& stated) const {
  const Index first = joint_.first(calibration_id) + states_each - orbit_modes;
  Eigen::MatrixXd spread = joint_.covariance.block(first, first, orbit_modes, orbit_modes);
  spread.diagonal() += mode_sigmas(stated).cwiseAbs2();
  return Cholesky(spread).whiten(joint_.mean.segment(first, orbit_modes)).squaredNorm();
}

Eigen::Matrix<double, 2, Eigen::Dynamic> ChannelFilter::Dependence::of(
    const Eigen::Ref<const Eigen::MatrixXd>& columns) const {
  Eigen::Matrix<double, 2, Eigen::Dynamic> rows =
      by_calibration.lazyProduct(columns.middleRows<states_each>(calibration)) +
      by_clock.lazyProduct(columns.middleRows<2>(clock)) + by_tecu.lazyProduct(columns.row(0));
  if (way >= 0) {
    rows += by_way.asDiagonal() * columns.middleRows<2>(way);
  }
  return rows;
}

ChannelFilter::Dependence ChannelFilter::dependence(const ToaFoa& arrival, const Uplink& uplink,
                                                    bool is_reference) const {
  Dependence rows{.calibration = joint_.first(arrival.calibration_id),
                  .clock = joint_.first(clocks_.at(calibrations_.at(arrival.calibration_id).clock).block),
                  .by_tecu = uplink.by_tecu,
                  .way = is_reference ? ways_.state_of(joint_, arrival, uplink.emitter_m) : -1,
                  .by_way = WayErrors::slow_unit(arrival.generation)};
  rows.by_calibration << Eigen::Matrix2d::Identity(),
      RangeAndFrequency(arrival.generation == 1 ? 1.0 : 0.0, 0.0), uplink.by_orbit(arrival);
  rows.by_clock << RangeAndFrequency(1.0, 0.0), uplink.by_epoch(arrival);
  return rows;
}

RangeAndFrequency ChannelFilter::noise_variance(const ToaFoa& arrival) const {
  return arrival.sigma.cwiseAbs2() + ways_.fading_variance(arrival.generation) +
         calibrations_.at(arrival.calibration_id).excess;
}

Eigen::Matrix2d ChannelFilter::covariance_beyond_states(const ToaFoa& one, const ToaFoa& other,
                                                        bool way_has_states, const Eigen::Matrix2d& by_tecu2,
                                                        double local_tecu2) const {
  const Calibration& own = calibrations_.at(one.calibration_id);
  Eigen::Matrix2d block = local_tecu2 * by_tecu2;
  if (one.satellite_id == other.satellite_id && !way_has_states) {
    block += std::pow(priors::ionosphere_between_ways_tecu, 2) * by_tecu2;
    block.diagonal() += WayErrors::slow_correlation(seconds_between(one.time, other.time)) *
                        ways_.slow_variance(one.generation);
  }
  const double age_s = seconds_between(own.time, one.time);
  const double other_age_s = seconds_between(own.time, other.time);
  if (one.calibration_id == other.calibration_id && age_s * other_age_s > 0.0) {
    block.diagonal() += own.wander_per_s() * std::min(std::abs(age_s), std::abs(other_age_s));
  }
  return block;
}

ChannelFilter::Innovation ChannelFilter::predict(std::span<const ToaFoa> arrivals,
                                                 std::span<const Uplink> uplinks, bool is_reference) const {
  const Index rows = row_of(arrivals.size());
  Innovation known{Eigen::MatrixXd(joint_.mean.size(), rows), Eigen::VectorXd(rows),
                   Eigen::MatrixXd(rows, rows)};
  std::vector<Dependence> dependences;
  std::vector<const Clock*> clocks;
  for (std::size_t index = 0; index < arrivals.size(); ++index) {
    const Dependence& own =
        dependences.emplace_back(dependence(arrivals[index], uplinks[index], is_reference));
    known.shared.middleCols<2>(row_of(index)) = own.of(joint_.covariance).transpose();
    known.value.segment<2>(row_of(index)) = own.of(joint_.mean);
    clocks.push_back(&clocks_.at(calibrations_.at(arrivals[index].calibration_id).clock));
  }
  // The filter's ionosphere is that over the reference beacons. Elsewhere it differs, the more the further.
  const double distance_m = is_reference ? 0.0 : ways_.reference_distance_m(uplinks.front().emitter_m);
  const double apart = std::isfinite(distance_m)
                           ? 2.0 * -std::expm1(-std::pow(distance_m / priors::ionosphere_reach_m, 2))
                           : 0.0;
  const double local_tecu2 =
      apart * std::pow(priors::ionosphere_model_tecu, 2) + std::pow(priors::ionosphere_between_ways_tecu, 2);
  // What all arrivals share goes into the free time of sending, where it would only cost digits.
  const bool has_one_clock = std::ranges::count(clocks, clocks.front()) == std::ssize(clocks);
  for (std::size_t index = 0; index < arrivals.size(); ++index) {
    const auto by_states = dependences[index].of(known.shared.leftCols(row_of(index + 1)));
    for (std::size_t other = 0; other <= index; ++other) {
      Eigen::Matrix2d block =
          by_states.middleCols<2>(row_of(other)) +
          covariance_beyond_states(arrivals[index], arrivals[other], dependences[index].way >= 0,
                                   uplinks[index].by_tecu * uplinks[other].by_tecu.transpose(), local_tecu2);
      if (clocks[index] == clocks[other] && !has_one_clock) {
        block(0, 0) += std::min(clocks[index]->excess_m2, most_clock_variance_m2);
      }
      known.covariance.block<2, 2>(row_of(other), row_of(index)) = block.transpose();
      known.covariance.block<2, 2>(row_of(index), row_of(other)) = block;
    }
    known.covariance.diagonal().segment<2>(row_of(index)) += noise_variance(arrivals[index]);
  }
  return known;
}

ArrivalErrors ChannelFilter::errors(std::span<const ToaFoa> arrivals, std::span<const Uplink> uplinks) const {
  Innovation known = predict(arrivals, uplinks, false);
  return {std::move(known.value), std::move(known.covariance)};
}

ChannelFilter::Innovation ChannelFilter::innovation(std::span<const ToaFoa> arrivals,
                                                    const Reference& reference) const {
  std::vector<Uplink> uplinks;
  for (const ToaFoa& arrival : arrivals) {
    uplinks.emplace_back(arrival, reference.emitter, arrivals.front().time);
  }
  Innovation result = predict(arrivals, uplinks, true);
  for (std::size_t index = 0; index < arrivals.size(); ++index) {
    auto own = result.value.segment<2>(row_of(index));
    own = uplinks[index].sent - RangeAndFrequency(0.0, reference.frequency_hz) - own;
  }

  // The time of sending is free. The frequency is the listed one to a hertz, unless all channels say
  // otherwise.
  const double common_hz = median_of_kind(result.value, 1);
  const bool listed = std::abs(common_hz) < 20e3;
  rows_of_kind(result.value, 0).array() -= median_of_kind(result.value, 0);
  rows_of_kind(result.value, 1).array() -= listed ? 0.0 : common_hz;
  const RangeAndFrequency common(1e13, listed ? 1.0 + common_hz * common_hz : 1e6);
  for (Index column = 0; column < result.value.size(); ++column) {
    for (Index row = column % 2; row < result.value.size(); row += 2) {
      result.covariance(row, column) += common[row % 2];
    }
  }
  return result;
}

std::vector<RangeAndFrequency> ChannelFilter::jumps(std::span<const ToaFoa> arrivals,
                                                    const Reference& reference) const {
  // A deviation below this is taken for scatter and not for a jump, however many sigmas it is.
  const RangeAndFrequency least_jump(1000.0, 1.0);
  std::vector<RangeAndFrequency> found(arrivals.size(), RangeAndFrequency::Zero());
  if (arrivals.empty()) {
    return found;
  }
  Innovation seen = innovation(arrivals, reference);
  for (Index round = 0; round < seen.value.size(); ++round) {
    const LeftOut test(seen.value, seen.covariance);
    Index worst = -1;
    double most = 25.0;
    for (Index row = 0; row < seen.value.size(); ++row) {
      // Two channels are equally far from each other, and the same one must be blamed each time.
      if (test.chi_squared(row) > 1.01 * most && std::abs(test.residual[row]) > least_jump[row % 2]) {
        worst = row;
        most = test.chi_squared(row);
      }
    }
    if (worst < 0) {
      break;
    }
    found[static_cast<std::size_t>(worst / 2)][worst % 2] = test.residual[worst];
    seen.covariance(worst, worst) += 1e4 * test.residual[worst] * test.residual[worst];
  }
  return found;
}

void ChannelFilter::advance(std::span<const ToaFoa> arrivals, const Reference& reference) {
  const double elapsed_s =
      seconds_between(std::exchange(ionosphere_time_, arrivals.front().time), arrivals.front().time);
  joint_.relax(0, std::exp(-std::abs(elapsed_s) / priors::ionosphere_memory_s),
               std::pow(priors::ionosphere_model_tecu, 2));
  for (const ToaFoa& arrival : arrivals) {
    Calibration& own = calibrations_.at(arrival.calibration_id);
    if (own.updates == 0) {
      own.excess.setZero();
    }
    States growth = own.growth_per_s;
    growth.head<2>() = own.wander_per_s();
    joint_.covariance.diagonal().segment<states_each>(joint_.first(arrival.calibration_id)) +=
        growth * std::abs(seconds_between(own.time, arrival.time));
    own.time = arrival.time;
    ways_.advance(joint_, arrival, reference.emitter.position_m);
  }
}

/// The first reference burst that two clocks share shows how far apart they are, however far that is.
void ChannelFilter::centre_clocks(std::span<const ToaFoa> arrivals, const Reference& reference) {
  const Eigen::VectorXd value = innovation(arrivals, reference).value;
  std::map<std::string, std::vector<double>> paths_m;
  for (std::size_t index = 0; index < arrivals.size(); ++index) {
    paths_m[calibrations_.at(arrivals[index].calibration_id).clock].push_back(value[row_of(index)]);
  }
  if (paths_m.size() < 2) {
    return;
  }
  const auto anchor = std::ranges::min_element(
      paths_m, {}, [this](const auto& entry) { return clocks_.at(entry.first).excess_m2; });
  std::vector<double> readings_m;
  for (const auto& [name, own_m] : paths_m) {
    readings_m.push_back(median(own_m));
  }
  const double middle_m = median(readings_m);
  const double usual_m =
      median(readings_m, [middle_m](double reading_m) { return std::abs(reading_m - middle_m); });
  for (const auto& [name, own_m] : paths_m) {
    if (Clock& clock = clocks_.at(name); std::exchange(clock.excess_m2, 0.0) > 0.0) {
      const Index first = joint_.first(clock.block);
      joint_.mean[first] += median(own_m) - median(anchor->second);
      // Clocks that are so far from each other are as far from UTC, whatever they state.
      joint_.covariance(first + 1, first + 1) +=
          std::pow(std::hypot(median(own_m) - middle_m, usual_m) / light_speed_m_per_s, 2);
    }
  }
}

/// A calibration's first reference burst is believed, even where it is far from what was configured.
void ChannelFilter::centre_new_calibrations(std::span<const ToaFoa> arrivals, const Reference& reference) {
  const Eigen::VectorXd value = innovation(arrivals, reference).value;
  for (const Index kind : {0, 1}) {
    std::vector<double> settled;
    for (std::size_t index = 0; index < arrivals.size(); ++index) {
      if (updates(arrivals[index].calibration_id) > 0) {
        settled.push_back(value[row_of(index) + kind]);
      }
    }
    const double common = settled.empty() ? 0.0 : median(settled);
    for (std::size_t index = 0; index < arrivals.size(); ++index) {
      const Calibration& own = calibrations_.at(arrivals[index].calibration_id);
      const Index first = joint_.first(arrivals[index].calibration_id);
      const Index element = first + kind;
      const double offset = value[row_of(index) + kind] - common;
      if (own.updates > 0 || offset * offset < 9.0 * (joint_.covariance(element, element) +
                                                      2.0 * noise_variance(arrivals[index])[kind])) {
        continue;
      }
      joint_.mean[element] += offset;
      joint_.covariance(element, element) += std::pow(std::min(std::abs(offset), widest_sigma()[kind]), 2);
      // On a clock that is so far off, the satellite was looked up at the wrong time.
      const double ahead_m = kind == 0 ? offset * 4000.0 / light_speed_m_per_s : 0.0;
      joint_.covariance(first + 3, first + 3) += ahead_m * ahead_m;
    }
  }
}

void ChannelFilter::update(std::span<const ToaFoa> arrivals, const Reference& reference) {
  if (arrivals.empty()) {
    return;
  }
  advance(arrivals, reference);
  centre_clocks(arrivals, reference);
  centre_new_calibrations(arrivals, reference);
  Innovation seen = innovation(arrivals, reference);
  const LeftOut test = left_out_robustly(seen.value, seen.covariance);
  if (!test.residual.allFinite()) {
    return;
  }
  for (std::size_t index = 0; index < arrivals.size(); ++index) {
    Calibration& own = calibrations_.at(arrivals[index].calibration_id);
    const RangeAndFrequency noise = noise_variance(arrivals[index]);
    for (const Index kind : {0, 1}) {
      // One step of gradient ascent on the likelihood of the excess variance. A sound channel has a
      // chi-squared of 1 on average, so subtracting 2.5 keeps its excess at zero.
      const Index row = row_of(index) + kind;
      const double surprise = std::min(test.chi_squared(row), 400.0) - 2.5;
      own.excess[kind] =
          std::max(own.excess[kind] + 0.1 * surprise * noise[kind] * noise[kind] / test.variance[row], 0.0);
      if (own.excess[kind] == 0.0) {
        ways_.learn_fading(arrivals[index].generation, kind, test.residual[row], test.variance[row],
                           noise[kind]);
      }
      seen.covariance(row, row) += test.variance[row] * std::max(test.chi_squared(row) / 9.0 - 1.0, 0.0);
    }
    ++own.updates;
  }
  joint_.update(seen.shared, seen.covariance, seen.value);
  ways_.learn_slow(joint_);
}

}  // namespace sarlut::calibration
