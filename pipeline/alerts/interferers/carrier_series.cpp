#include "pipeline/alerts/interferers/carrier_series.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "calibration/base/low_orbit.hpp"

namespace sarlut::alerts {
namespace {

constexpr std::chrono::seconds longest_carrier_silence{60};

/// The limit of one pass cuts up a spur, which would never end.
UtcTime end_of(const CarrierSeries& series) {
  return std::min(series.back().time + longest_carrier_silence, series.front().time + longest_pass);
}

bool continues(const CarrierSeries& series, const beacon::Burst& detection) {
  const beacon::Burst& last = series.back();
  const beacon::Burst& next = detection;
  if (next.time <= last.time || next.time >= end_of(series)) {
    return false;
  }
  // A Doppler curve bends by up to 0.8 Hz/s^2, and the trapezoid rule misses it by up to 0.002 Hz/s^3.
  const double elapsed_s = seconds_between(last.time, next.time);
  const double expected_hz = (last.frequency_rate_hz_per_s + next.frequency_rate_hz_per_s) / 2.0 * elapsed_s;
  return std::abs(next.frequency_hz.value_or(0.0) - last.frequency_hz.value_or(0.0) - expected_hz) <
             30.0 + 3.0 * elapsed_s + 0.002 * std::pow(elapsed_s, 3) &&
         std::abs(next.frequency_rate_hz_per_s - last.frequency_rate_hz_per_s) < 15.0 + 0.8 * elapsed_s &&
         next.channel->is_same_receiver(*last.channel) && next.channel->norad_id == last.channel->norad_id;
}

}  // namespace

void CarrierSeriesFinder::add(beacon::Burst detection) {
  // The longest wins, so that a stray detection cannot steal the rest of a series.
  CarrierSeries* best = nullptr;
  for (CarrierSeries& series : open_) {
    if ((best == nullptr || series.size() > best->size()) && continues(series, detection)) {
      best = &series;
    }
  }
  (best != nullptr ? *best : open_.emplace_back()).push_back(std::move(detection));
}

std::vector<CarrierSeries> CarrierSeriesFinder::take_ended(UtcTime now) {
  std::vector<CarrierSeries> ended;
  for (CarrierSeries& series : open_) {
    // The second case is a file that goes back in time.
    if (now >= end_of(series) || now <= series.front().time - longest_pass) {
      ended.push_back(std::exchange(series, {}));
    }
  }
  std::erase_if(open_, [](const CarrierSeries& series) { return series.empty(); });
  std::ranges::stable_sort(ended, {}, end_of);
  return ended;
}

}  // namespace sarlut::alerts
