#include "pipeline/station/tracking/stuck_check.hpp"

#include <fmt/core.h>

#include <cmath>

namespace sarlut::station {
namespace {

/// More than a controller's dead band.
constexpr double off_target_deg = 5.0;
/// More than the jitter of a potentiometer's reading.
constexpr double sign_of_motion_deg = 2.5;

/// Some controllers report 390 degrees as 30.
double angle_apart_deg(double first_deg, double second_deg) {
  return std::abs(std::remainder(first_deg - second_deg, 360.0));
}

}  // namespace

std::string StuckCheck::judge(const drivers::Direction& reported, const drivers::Direction& wanted,
                              double host_s) {
  std::string verdict;
  const auto judge_axis = [&](std::optional<Rest>& rest, const char* axis, double at_deg, double wanted_deg) {
    if (angle_apart_deg(at_deg, wanted_deg) <= off_target_deg) {
      rest.reset();
    } else if (!rest || angle_apart_deg(at_deg, rest->angle_deg) > sign_of_motion_deg) {
      rest = {at_deg, host_s};
    } else if (host_s - rest->since_s >= patience_s_) {
      verdict = fmt::format(
          "it is stuck at an {} of {:.0f} degrees, and should be at {:.0f}; check its motor, cables and end "
          "stops",
          axis, at_deg, wanted_deg);
    }
  };
  judge_axis(rests_[1], "elevation", reported.elevation_deg, wanted.elevation_deg);
  judge_axis(rests_[0], "azimuth", reported.azimuth_deg, wanted.azimuth_deg);
  return verdict;
}

}  // namespace sarlut::station
