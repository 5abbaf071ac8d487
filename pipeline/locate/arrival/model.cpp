#include "pipeline/locate/arrival/model.hpp"

#include <algorithm>
#include <cmath>

namespace sarlut::locate {
namespace {

using calibration::Uplink;
using calibration::Vector3;

Eigen::Matrix3d local_axes(const calibration::LocalFrame& frame) {
  Eigen::Matrix3d axes;
  axes << frame.east, frame.north, frame.up;
  return axes;
}

/// The covariance of two arrivals, from a velocity that walks at random back from the latest transmission.
Eigen::Matrix2d turning_covariance(const Uplink& first, double first_age_s, const Uplink& second,
                                   double second_age_s, const Eigen::Matrix3d& growth_per_s) {
  const double shared_s = std::min(first_age_s, second_age_s);
  const auto place_with_speed = [shared_s](double age_s) { return -shared_s * (age_s - shared_s / 2.0); };
  Eigen::Matrix2d block = shared_s * shared_s * (std::max(first_age_s, second_age_s) / 2.0 - shared_s / 6.0) *
                          first.by_position * growth_per_s * second.by_position.transpose();
  block.col(1) += place_with_speed(first_age_s) * first.by_position * growth_per_s *
                  second.frequency_by_velocity.transpose();
  block.row(1) += place_with_speed(second_age_s) * first.frequency_by_velocity * growth_per_s *
                  second.by_position.transpose();
  block(1, 1) += shared_s * (first.frequency_by_velocity * growth_per_s).dot(second.frequency_by_velocity);
  return block;
}

}  // namespace

BeaconState stepped(const BeaconState& state, const ArrivalStep& step) {
  // Through Earth-fixed coordinates, to which neither a pole nor the 180th meridian is special.
  const calibration::LocalFrame frame(state.site);
  BeaconState next{calibration::to_site(frame.origin_m + step[0] * frame.east + step[1] * frame.north)};
  next.site.height_m = state.site.height_m + step[2];
  const Vector3 local = state.velocity_m_per_s + step.tail<3>();
  const Vector3 level = local.x() * frame.east + local.y() * frame.north;
  const calibration::LocalFrame there(next.site);
  next.velocity_m_per_s = {level.dot(there.east), level.dot(there.north), local.z()};
  return next;
}

ArrivalModel::ArrivalModel(std::span<const calibration::ToaFoa> arrivals, std::span<const std::size_t> counts,
                           const calibration::ChannelFilter& filter, const BeaconState& anchor,
                           double vertical_tecu)
    : arrivals_(arrivals),
      counts_(counts),
      vertical_tecu_(vertical_tecu),
      up_(calibration::LocalFrame(anchor.site).up) {
  const UtcTime latest = arrivals[arrivals.size() - counts.back()].time;
  for (const std::size_t count : counts) {
    ages_s_.resize(ages_s_.size() + count, seconds_between(arrivals[ages_s_.size()].time, latest));
  }
  anchored_ = uplinks(anchor);
  errors_ = filter.errors(arrivals, anchored_);
}

std::vector<Uplink> ArrivalModel::uplinks(const BeaconState& state) const {
  const calibration::LocalFrame frame(state.site);
  const Vector3 velocity = local_axes(frame) * state.velocity_m_per_s;
  // A level course follows the Earth's curve.
  const Vector3 bend =
      -state.velocity_m_per_s.head<2>().squaredNorm() / calibration::earth_mean_radius_m * frame.up;
  std::vector<Uplink> paths;
  paths.reserve(arrivals_.size());
  for (const std::size_t count : counts_) {
    const std::span<const calibration::ToaFoa> copies = arrivals_.subspan(paths.size(), count);
    const double age_s = ages_s_[paths.size()];
    const calibration::Emitter emitter{frame.origin_m - age_s * (velocity - age_s / 2.0 * bend),
                                       velocity - age_s * bend, vertical_tecu_};
    for (const calibration::ToaFoa& arrival : copies) {
      paths.emplace_back(arrival, emitter, copies.front().time);
    }
  }
  return paths;
}

ArrivalModel::Linearised ArrivalModel::linearise(const BeaconState& state) const {
  const Eigen::Matrix3d axes = local_axes(calibration::LocalFrame(state.site));
  Linearised result{Eigen::MatrixXd(rows(), arrival_unknowns + 1)};
  Eigen::Index row = 0;
  for (const Uplink& path : uplinks(state)) {
    const Eigen::Matrix<double, 2, 3> by_place = path.by_position * axes;
    result.columns.middleRows<2>(row) << by_place, -ages_s_[static_cast<std::size_t>(row / 2)] * by_place,
        path.sent - errors_.mean.segment<2>(row);
    result.columns.block<1, 3>(row + 1, 3) += path.frequency_by_velocity * axes;
    result.lowest_sin_elevation = std::min(result.lowest_sin_elevation, path.sin_elevation);
    row += 2;
  }
  // What a transmission's rows have in common is free, and taking it out keeps the digits of the rest.
  row = 0;
  for (const std::size_t count : counts_) {
    for (const Eigen::Index first_row : {row, row + 1}) {
      const Eigen::Index end = row + 2 * static_cast<Eigen::Index>(count);
      Eigen::Matrix<double, 1, arrival_unknowns + 1> common = decltype(common)::Zero();
      double total = 0.0;
      for (Eigen::Index own = first_row; own < end; own += 2) {
        common += result.columns.row(own) / errors_.covariance(own, own);
        total += 1.0 / errors_.covariance(own, own);
      }
      common /= total;
      for (Eigen::Index own = first_row; own < end; own += 2) {
        result.columns.row(own) -= common;
      }
      if (first_row != row) {
        result.sent_hz.push_back(common[arrival_unknowns]);
      }
    }
    row += 2 * static_cast<Eigen::Index>(count);
  }
  return result;
}

Eigen::MatrixXd ArrivalModel::covariance(const Motion& motion) const {
  const Eigen::Matrix3d growth_per_s = motion.turning_m_per_s * motion.turning_m_per_s / 60.0 *
                                       (Eigen::Matrix3d::Identity() - 0.97 * up_ * up_.transpose());
  const double rocking_variance = motion.rocking_m_per_s * motion.rocking_m_per_s;
  Eigen::MatrixXd sum = errors_.covariance;
  for (std::size_t second = 0; second < arrivals_.size(); ++second) {
    for (std::size_t first = second; first < arrivals_.size(); ++first) {
      auto block =
          sum.block<2, 2>(2 * static_cast<Eigen::Index>(first), 2 * static_cast<Eigen::Index>(second));
      if (ages_s_[first] == ages_s_[second]) {
        block(0, 0) += 1e13;
        block(1, 1) += 1e7 + rocking_variance * anchored_[first].frequency_by_velocity.dot(
                                                    anchored_[second].frequency_by_velocity);
      }
      if (motion.turning_m_per_s > 0.0) {
        block += turning_covariance(anchored_[first], ages_s_[first], anchored_[second], ages_s_[second],
                                    growth_per_s);
      }
    }
  }
  return sum;  // Only its lower triangle is whole.
}

double ArrivalModel::sent_sigma_hz() const {
  const Eigen::Index first_row = rows() - 2 * static_cast<Eigen::Index>(counts_.back()) + 1;
  double sum = 0.0;
  double total = 0.0;
  for (Eigen::Index row = first_row; row < rows(); row += 2) {
    total += 1.0 / errors_.covariance(row, row);
    for (Eigen::Index other = first_row; other < rows(); other += 2) {
      sum +=
          errors_.covariance(row, other) / (errors_.covariance(row, row) * errors_.covariance(other, other));
    }
  }
  return std::sqrt(sum) / total;
}

}  // namespace sarlut::locate
