#include "pipeline/alerts/geo/geo_frequencies.hpp"

#include <algorithm>
#include <cmath>

#include "calibration/earth/light_time.hpp"

namespace sarlut::alerts {
namespace {

using calibration::Link;

/// Longer than a low satellite takes to bring a stored pass to a station.
constexpr std::chrono::hours geo_memory_span{24};
constexpr double geo_reach_s = 1800.0;
/// A reference beacon's own error, and how fast a repeater's oscillator and downlink Doppler wander.
constexpr double reference_frequency_sigma_hz = 2.0;
constexpr double repeater_wander_hz_per_s = 0.03;

}  // namespace

void GeoFrequencies::add(const beacon::Burst& burst, const Station& station) {
  const Channel& channel = *burst.channel;
  const bool serves = channel.link == Link::geo || (calibration::is_low_orbit(channel.link) &&
                                                    station.find_reference(burst.hex_id) != nullptr);
  if (!serves || !burst.frequency_hz || !channel.start_known || !channel.norad_id) {
    return;
  }
  samples_[burst.hex_id].push_back(
      {{burst.time, *burst.frequency_hz, burst.frequency_sigma_hz}, burst.channel});
  if (std::chrono::abs(burst.time - last_pruned_) > std::chrono::hours{1}) {
    last_pruned_ = burst.time;
    for (auto& [hex_id, samples] : samples_) {
      std::erase_if(samples, [&](const Sample& each) {
        return std::chrono::abs(burst.time - each.value.time) > geo_memory_span;
      });
    }
    std::erase_if(samples_, [](const auto& entry) { return entry.second.empty(); });
  }
}

const GeoFrequencies::Sample* GeoFrequencies::nearest(
    const std::string& hex_id, UtcTime time, double within_s,
    const std::function<bool(const Channel&)>& suits) const {
  const auto samples = samples_.find(hex_id);
  const Sample* best = nullptr;
  for (const Sample& sample : samples == samples_.end() ? std::span<const Sample>{} : samples->second) {
    const double apart_s = std::abs(seconds_between(time, sample.value.time));
    if (apart_s < within_s && suits(*sample.channel)) {
      best = &sample;
      within_s = apart_s;
    }
  }
  return best;
}

std::optional<locate::Foa> GeoFrequencies::error_of(const Channel& channel, UtcTime time,
                                                    double clock_correction_s, const Station& station,
                                                    const calibration::Orbit& orbit) const {
  constexpr double low_orbit_speed_m_per_s = 7400.0;
  std::optional<locate::Foa> best;
  for (const calibration::ReferenceBeacon& reference : station.reference_beacons) {
    const Sample* sample = nearest(reference.plain_id(), time, geo_reach_s, [&](const Channel& other) {
      return other.is_same_receiver(channel) && other.link == channel.link &&
             other.norad_id == channel.norad_id;
    });
    if (sample == nullptr || !calibration::is_in_band(reference.frequency_hz)) {
      continue;
    }
    const auto heard_hz = [&](double later_s) {
      const calibration::State satellite =
          orbit.state(add_seconds(sample->value.time, clock_correction_s + later_s));
      return calibration::uplink(calibration::to_earth_fixed(reference.site), satellite)
          .received_hz(reference.frequency_hz);
    };
    const double time_sigma_s =
        std::hypot(channel.start_sigma_s, orbit.uncertainty(time).along_track_m / low_orbit_speed_m_per_s);
    const double sigma_hz = std::hypot(std::hypot(sample->value.sigma_hz, reference_frequency_sigma_hz),
                                       repeater_wander_hz_per_s * seconds_between(time, sample->value.time),
                                       time_sigma_s * (heard_hz(0.5) - heard_hz(-0.5)));
    if (!best || sigma_hz < best->sigma_hz) {
      best = {time, sample->value.frequency_hz - heard_hz(0.0), sigma_hz};
    }
  }
  return best;
}

std::optional<locate::GeoFoa> GeoFrequencies::find(const std::string& hex_id, const PassMeasurements& pass,
                                                   Context& context) const {
  const UtcTime time = pass.values.front().time;
  const Sample* sample =
      nearest(hex_id, time, geo_reach_s, [](const Channel& channel) { return channel.link == Link::geo; });
  if (sample == nullptr || pass.assumed_center_hz) {
    return std::nullopt;
  }
  const auto geo_orbit = context.orbits.orbit(sample->channel->norad_id.value_or(0), time);
  const auto low_orbit = context.orbits.orbit(pass.channel->norad_id.value_or(0), time);
  const auto geo_error =
      geo_orbit ? error_of(*sample->channel, sample->value.time, 0.0, context.station, *geo_orbit)
                : std::nullopt;
  const auto low_error = pass.channel->frequency_error_sigma_hz
                             ? locate::Foa{time, 0.0, *pass.channel->frequency_error_sigma_hz}
                             : error_of(*pass.channel, add_seconds(time, -pass.clock_correction_s),
                                        pass.clock_correction_s, context.station, *low_orbit);
  if (!geo_error || !low_error) {
    context.complain(geo_error ? *pass.channel : *sample->channel, "uncalibrated",
                     "a beacon with only two bursts in a low pass cannot be located; that needs this "
                     "channel's orbit, and a reference beacon of known frequency in it");
    return std::nullopt;
  }
  return locate::GeoFoa{
      {sample->value.time, sample->value.frequency_hz - geo_error->frequency_hz + low_error->frequency_hz,
       std::hypot(sample->value.sigma_hz, geo_error->sigma_hz, low_error->sigma_hz)},
      geo_orbit};
}

}  // namespace sarlut::alerts
