#include "pipeline/alerts/sarp/sarp_clock.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "calibration/base/low_orbit.hpp"
#include "calibration/base/statistics.hpp"
#include "calibration/channels/link.hpp"
#include "calibration/earth/light_time.hpp"
#include "pipeline/beacon/sarp_record.hpp"

namespace sarlut::alerts {
namespace {

/// The rest of the burst, the processor's work and the record's own length.
constexpr double usual_sarp_delay_s = 0.5;
constexpr double sarp_arrival_sigma_s = 1.0;
/// Which instant of a burst the processor's time and frequency belong to is not known here any better.
constexpr double sarp_mark_sigma_s = 0.1;
constexpr double calibrated_oscillator_sigma = 5e-9;

/// How much a pass over a known place says is to be added to its times and frequencies.
struct ReferenceFit {
  double time_s = 0.0;
  double frequency_hz = 0.0;
  double time_sigma_s = 0.0;
  double residual_hz = 0.0;
};

/// Gauss-Newton. A shift in time shows in proportion to the Doppler rate, so each step fits a straight line.
ReferenceFit fit_reference(std::span<const beacon::Burst> bursts, double to_utc_s,
                           const calibration::Vector3& site_m, double sent_hz,
                           const calibration::Orbit& orbit) {
  const auto heard_hz = [&](UtcTime time) {
    return calibration::uplink(site_m, orbit.state(time)).received_hz(sent_hz);
  };
  const auto count = static_cast<double>(bursts.size());
  ReferenceFit fit;
  for (int iteration = 0; iteration < 4; ++iteration) {
    std::vector<std::pair<double, double>> error_by_rate;
    for (const beacon::Burst& burst : bursts) {
      const UtcTime time = add_seconds(burst.time, to_utc_s + fit.time_s);
      const double rate = heard_hz(add_seconds(time, 0.5)) - heard_hz(add_seconds(time, -0.5));
      error_by_rate.emplace_back(rate, burst.frequency_hz.value_or(0.0) - heard_hz(time));
    }
    const LineFit line(error_by_rate);
    fit.time_s = std::clamp(fit.time_s + line.slope, -60.0, 60.0);
    fit.frequency_hz = line.slope * line.mean_x - line.mean_y;
    fit.residual_hz = std::sqrt(line.residual_squares / (count - 2.0));
    fit.time_sigma_s = std::max(fit.residual_hz, 1.0) / std::sqrt(line.x_squares);
  }
  return fit;
}

}  // namespace

SarpClock::SarpClock(const SarpCalibration& given) : fix_(Fix{0, given.wrap_time, sarp_mark_sigma_s, true}) {
  if (given.oscillator_hz) {
    oscillator_error_ = *given.oscillator_hz / beacon::sarp_nominal_oscillator_hz - 1.0;
    oscillator_sigma_ = calibrated_oscillator_sigma;
  }
}

double SarpClock::count_s() const {
  return beacon::sarp_cycles_per_count / true_hz(beacon::sarp_nominal_oscillator_hz);
}

double SarpClock::lateness_s(std::int64_t code, UtcTime time) const {
  const Fix& fix = fix_.value();
  return std::remainder(seconds_between(fix.time, time) - static_cast<double>(code - fix.code) * count_s(),
                        beacon::sarp_time_codes * count_s());
}

UtcTime SarpClock::time_of(std::int64_t code, UtcTime arrival) const {
  const double age_s = lateness_s(code, arrival);
  return add_seconds(arrival,
                     age_s < -3.0 * longest_delay_s ? -age_s - beacon::sarp_time_codes * count_s() : -age_s);
}

double SarpClock::time_sigma_s(UtcTime time) const {
  const Fix& fix = fix_.value();
  return std::hypot(fix.sigma_s, oscillator_sigma_ * seconds_between(fix.time, time));
}

double SarpClock::frequency_sigma_hz() const { return oscillator_sigma_ * calibration::band_center_hz; }

bool SarpClock::agrees(std::int64_t code, UtcTime arrival) const {
  const double delay_s = lateness_s(code, arrival);
  // A clock that rests on arrivals alone is late by the least delay so far.
  const double room_s = fix_.value().sigma_s >= sarp_arrival_sigma_s
                            ? longest_delay_s
                            : 3.0 * (sarp_arrival_sigma_s + time_sigma_s(arrival));
  return delay_s > -room_s && delay_s < longest_delay_s + room_s;
}

void SarpClock::add_arrival(std::int64_t code, UtcTime arrival) {
  const Fix fix{code, add_seconds(arrival, -usual_sarp_delay_s), sarp_arrival_sigma_s};
  if (!fix_ || time_sigma_s(arrival) > 1.1 * fix.sigma_s ||
      (fix_->sigma_s >= fix.sigma_s && lateness_s(code, fix.time) < 0.0)) {
    fix_ = fix;
  }
}

void SarpClock::add_repeated(std::int64_t code, UtcTime time) {
  constexpr std::size_t most_kept = 31;
  repeated_.push_back({code, time, sarp_mark_sigma_s});
  while (repeated_.size() > most_kept || std::chrono::abs(repeated_.front().time - time) > longest_pass) {
    repeated_.pop_front();
  }
  // The median, since a beacon with a short period can be paired with the wrong one of its bursts.
  std::vector<Fix> fixes(repeated_.begin(), repeated_.end());
  const auto middle = fixes.begin() + std::ssize(fixes) / 2;
  std::ranges::nth_element(fixes, middle, {},
                           [this](const Fix& fix) { return lateness_s(fix.code, fix.time); });
  if (time_sigma_s(time) >= sarp_mark_sigma_s || std::abs(lateness_s(middle->code, middle->time)) > 0.5) {
    fix_ = *middle;
  }
}

void SarpClock::add_reference(std::span<const beacon::Burst> bursts, double to_utc_s,
                              const calibration::ReferenceBeacon& reference,
                              const calibration::Orbit& orbit) {
  constexpr double largest_residual_hz = 3.0;
  constexpr double largest_oscillator_error = 3e-6;
  constexpr double orbit_speed_m_per_s = 7400.0;
  if (bursts.size() < 5) {
    return;
  }
  const beacon::Burst& middle = bursts[bursts.size() / 2];
  const bool frequency_known = calibration::is_in_band(reference.frequency_hz);
  const calibration::Vector3 site_m = calibration::to_earth_fixed(reference.site);
  const double sent_hz =
      frequency_known
          ? reference.frequency_hz
          : middle.frequency_hz.value_or(0.0) /
                (1.0 - calibration::uplink(site_m, orbit.state(add_seconds(middle.time, to_utc_s))).rate);
  const ReferenceFit fit = fit_reference(bursts, to_utc_s, site_m, sent_hz, orbit);
  // The orbit's error along the track looks just like the clock's.
  const double sigma_s =
      std::hypot(fit.time_sigma_s, orbit.uncertainty(middle.time).along_track_m / orbit_speed_m_per_s);
  const double sigma_before_s = time_sigma_s(middle.time);
  const double room_s =
      sigma_before_s >= sarp_arrival_sigma_s ? longest_delay_s : 4.0 * std::hypot(sigma_s, sigma_before_s);
  if (!(fit.residual_hz < largest_residual_hz && std::abs(fit.time_s) < room_s)) {
    return;  // The beacon is not where it is said to be.
  }
  if (sigma_s < sigma_before_s) {
    fix_ = Fix{middle.sarp.value().time_code, add_seconds(middle.time, fit.time_s), sigma_s, is_on_utc()};
  }
  if (frequency_known && std::abs(fit.frequency_hz / sent_hz) < largest_oscillator_error) {
    oscillator_error_ += fit.frequency_hz / sent_hz;
    oscillator_sigma_ = calibrated_oscillator_sigma;
  }
}

}  // namespace sarlut::alerts
