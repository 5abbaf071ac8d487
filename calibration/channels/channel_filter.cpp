#include "calibration/channels/channel_filter.hpp"

#include <algorithm>
#include <cmath>

#include "calibration/base/statistics.hpp"
#include "calibration/channels/cholesky.hpp"
#include "calibration/earth/light_time.hpp"

namespace sarlut::calibration {
namespace {

using Eigen::Index;

constexpr double ionosphere_sigma_tecu = 6.0;
constexpr double ionosphere_memory_s = 3600.0;
/// The repeater's delay varies across its band, so a narrow burst sees another than a spread one.
constexpr double narrowband_sigma_m = 1000.0;

/// Wider priors would cost the covariance its digits. Beyond them an error counts as noise until it is
/// measured.
RangeAndFrequency widest_sigma() { return {1e-3 * light_speed_m_per_s, 300.0}; }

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
  return growth_per_s.head<2>() + excess / excess_memory_s;
}

ChannelFilter::ChannelFilter()
    : state_(Eigen::VectorXd::Zero(1)),
      covariance_(Eigen::MatrixXd::Constant(1, 1, ionosphere_sigma_tecu * ionosphere_sigma_tecu)) {}

int ChannelFilter::open(const ChannelErrors& errors, const OrbitUncertainty& orbit, UtcTime now) {
  const RangeAndFrequency stated(errors.delay_s.sigma * light_speed_m_per_s, errors.frequency_hz.sigma);
  States sigma;
  sigma << stated.cwiseMin(widest_sigma()), narrowband_sigma_m, mode_sigmas(orbit);

  // In an hour, disciplined clocks wander by 0.3 us and 0.02 Hz; an orbit's error lasts for days.
  Calibration own{.first = state_.size(), .time = now, .growth_per_s = sigma.cwiseAbs2() / 432'000.0};
  own.growth_per_s = own.growth_per_s.cwiseMin(20.0);
  own.growth_per_s.head<3>() << 2.0, 8e-8, 100.0;
  own.excess = stated.cwiseAbs2() - sigma.head<2>().cwiseAbs2();

  const Index size = own.first + states_each;
  state_.conservativeResizeLike(Eigen::VectorXd::Zero(size));
  covariance_.conservativeResizeLike(Eigen::MatrixXd::Zero(size, size));
  state_.segment<2>(own.first) << errors.delay_s.value * light_speed_m_per_s, errors.frequency_hz.value;
  covariance_.diagonal().tail<states_each>() = sigma.cwiseAbs2();
  calibrations_.emplace(next_id_, own);
  return next_id_++;
}

void ChannelFilter::close(int calibration_id) {
  const Index first = calibrations_.at(calibration_id).first;
  calibrations_.erase(calibration_id);
  std::vector<Index> kept;
  for (Index index = 0; index < state_.size(); ++index) {
    if (index < first || index >= first + states_each) {
      kept.push_back(index);
    }
  }
  state_ = state_(kept).eval();
  covariance_ = covariance_(kept, kept).eval();
  for (auto& entry : calibrations_) {
    entry.second.first -= entry.second.first > first ? states_each : 0;
  }
}

ChannelErrors ChannelFilter::estimate(int calibration_id, UtcTime time) const {
  const Calibration& own = calibrations_.at(calibration_id);
  const RangeAndFrequency sigma = (covariance_.diagonal().segment<2>(own.first) + own.excess +
                                   own.wander_per_s() * std::abs(seconds_between(own.time, time)))
                                      .cwiseSqrt();
  return {{state_[own.first] / light_speed_m_per_s, sigma[0] / light_speed_m_per_s},
          {state_[own.first + 1], sigma[1]}};
}

double ChannelFilter::orbit_misfit(int calibration_id, const OrbitUncertainty& stated) const {
  const Index first = calibrations_.at(calibration_id).first + states_each - orbit_modes;
  Eigen::MatrixXd spread = covariance_.block(first, first, orbit_modes, orbit_modes);
  spread.diagonal() += mode_sigmas(stated).cwiseAbs2();
  return Cholesky(spread).whiten(state_.segment(first, orbit_modes)).squaredNorm();
}

ChannelFilter::Response ChannelFilter::response(const ToaFoa& arrival, const Uplink& uplink) {
  Response rows;
  rows << Eigen::Matrix2d::Identity(), RangeAndFrequency(arrival.generation == 1 ? 1.0 : 0.0, 0.0),
      uplink.by_orbit(arrival);
  return rows;
}

RangeAndFrequency ChannelFilter::noise_variance(const ToaFoa& arrival) const {
  // Reflections and the ionosphere's ripples add this much noise, however strong the burst.
  const RangeAndFrequency floor(arrival.generation == 1 ? 600.0 : 15.0, 0.002);
  return arrival.sigma.cwiseAbs2() + floor.cwiseAbs2() + calibrations_.at(arrival.calibration_id).excess;
}

Eigen::MatrixXd ChannelFilter::state_covariance(std::span<const ToaFoa> arrivals,
                                                std::span<const Uplink> uplinks) const {
  Eigen::MatrixXd shared(state_.size(), row_of(arrivals.size()));
  for (std::size_t index = 0; index < arrivals.size(); ++index) {
    const Index first = calibrations_.at(arrivals[index].calibration_id).first;
    shared.middleCols<2>(row_of(index)) = covariance_.middleCols<states_each>(first).lazyProduct(
                                              response(arrivals[index], uplinks[index]).transpose()) +
                                          covariance_.col(0).lazyProduct(uplinks[index].by_tecu.transpose());
  }
  return shared;
}

ArrivalErrors ChannelFilter::errors(std::span<const ToaFoa> arrivals, std::span<const Uplink> uplinks,
                                    double vertical_tecu) const {
  const Index rows = row_of(arrivals.size());
  const Eigen::MatrixXd shared = state_covariance(arrivals, uplinks);
  const double local_variance = std::pow(1.0 + 0.15 * vertical_tecu, 2);
  ArrivalErrors errors{Eigen::VectorXd(rows), Eigen::MatrixXd(rows, rows)};
  for (std::size_t index = 0; index < arrivals.size(); ++index) {
    const ToaFoa& arrival = arrivals[index];
    const Calibration& own = calibrations_.at(arrival.calibration_id);
    const Response by_state = response(arrival, uplinks[index]);
    const RangeAndFrequency& by_tecu = uplinks[index].by_tecu;
    const double age_s = seconds_between(own.time, arrival.time);
    errors.mean.segment<2>(row_of(index)) =
        by_state * state_.segment<states_each>(own.first) + by_tecu * state_[0];
    for (std::size_t other = 0; other <= index; ++other) {
      Eigen::Matrix2d block = by_state * shared.block<states_each, 2>(own.first, row_of(other)) +
                              by_tecu * (shared.block<1, 2>(0, row_of(other)) +
                                         local_variance * uplinks[other].by_tecu.transpose());
      const double other_age_s = seconds_between(own.time, arrivals[other].time);
      if (arrivals[other].calibration_id == arrival.calibration_id && age_s * other_age_s > 0.0) {
        block.diagonal() += own.wander_per_s() * std::min(std::abs(age_s), std::abs(other_age_s));
      }
      errors.covariance.block<2, 2>(row_of(other), row_of(index)) = block.transpose();
      errors.covariance.block<2, 2>(row_of(index), row_of(other)) = block;
    }
    errors.covariance.diagonal().segment<2>(row_of(index)) += noise_variance(arrival);
  }
  return errors;
}

ChannelFilter::Innovation ChannelFilter::innovation(std::span<const ToaFoa> arrivals,
                                                    const Reference& reference) const {
  Innovation result{.value = Eigen::VectorXd(row_of(arrivals.size()))};
  for (std::size_t index = 0; index < arrivals.size(); ++index) {
    result.value.segment<2>(row_of(index)) =
        result.uplinks.emplace_back(arrivals[index], reference.emitter, arrivals.front().time).sent -
        RangeAndFrequency(0.0, reference.frequency_hz);
  }
  ArrivalErrors known = errors(arrivals, result.uplinks, reference.emitter.vertical_tecu);
  result.value -= known.mean;
  result.covariance = std::move(known.covariance);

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

void ChannelFilter::advance(std::span<const ToaFoa> arrivals) {
  const UtcTime now = arrivals.front().time;
  const double kept = std::exp(-std::abs(seconds_between(ionosphere_time_, now)) / ionosphere_memory_s);
  ionosphere_time_ = now;
  state_[0] *= kept;
  covariance_.row(0) *= kept;
  covariance_.col(0) *= kept;
  covariance_(0, 0) += (1.0 - kept * kept) * ionosphere_sigma_tecu * ionosphere_sigma_tecu;
  for (const ToaFoa& arrival : arrivals) {
    Calibration& own = calibrations_.at(arrival.calibration_id);
    if (own.updates == 0) {
      own.excess.setZero();
    }
    States growth = own.growth_per_s;
    growth.head<2>() = own.wander_per_s();
    covariance_.diagonal().segment<states_each>(own.first) +=
        growth * std::abs(seconds_between(own.time, arrival.time));
    own.time = arrival.time;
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
      const Index element = own.first + kind;
      const double offset = value[row_of(index) + kind] - common;
      if (own.updates > 0 || offset * offset < 9.0 * (covariance_(element, element) +
                                                      2.0 * noise_variance(arrivals[index])[kind])) {
        continue;
      }
      state_[element] += offset;
      covariance_(element, element) += std::pow(std::min(std::abs(offset), widest_sigma()[kind]), 2);
      // On a clock that is so far off, the satellite was looked up at the wrong time.
      const double ahead_m = kind == 0 ? offset * 4000.0 / light_speed_m_per_s : 0.0;
      covariance_(own.first + 3, own.first + 3) += ahead_m * ahead_m;
    }
  }
}

void ChannelFilter::update(std::span<const ToaFoa> arrivals, const Reference& reference) {
  if (arrivals.empty()) {
    return;
  }
  advance(arrivals);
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
      // chi-squared
      // of 1 on average, so subtracting 2.5 keeps its excess at zero.
      const Index row = row_of(index) + kind;
      const double surprise = std::min(test.chi_squared(row), 400.0) - 2.5;
      own.excess[kind] =
          std::max(own.excess[kind] + 0.1 * surprise * noise[kind] * noise[kind] / test.variance[row], 0.0);
      seen.covariance(row, row) += test.variance[row] * std::max(test.chi_squared(row) / 9.0 - 1.0, 0.0);
    }
    ++own.updates;
  }
  const Cholesky factor(seen.covariance);
  const Eigen::MatrixXd gain = factor.whiten(state_covariance(arrivals, seen.uplinks).transpose());
  state_ += gain.transpose().lazyProduct(factor.whiten(seen.value));
  covariance_ -= gain.transpose().lazyProduct(gain);
}

}  // namespace sarlut::calibration
