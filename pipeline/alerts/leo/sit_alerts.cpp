#include "pipeline/alerts/leo/sit_alerts.hpp"

#include <cmath>
#include <utility>

#include "calibration/orbits/satellites/satellites.hpp"
#include "pipeline/sit/fields.hpp"
#include "pipeline/sit/service_areas.hpp"

namespace sarlut::alerts {
namespace {

sit::DopplerPosition position_field(const locate::DopplerSide& side, int percent,
                                    std::optional<UtcTime> next_pass) {
  const locate::Position& position = side.position;
  return {.service_area = sit::service_area(position.lat_deg, position.lon_deg),
          .lat_deg = position.lat_deg,
          .lon_deg = position.lon_deg,
          .ellipse = {position.ellipse.azimuth_deg, position.ellipse.major_km, position.ellipse.minor_km},
          .probability_percent = percent,
          .next_visibility = next_pass,
          .confidence = position.confidence,
          .residual_sigma_hz = side.residual_sigma_hz,
          .residual_trend_hz = side.residual_trend_hz};
}

int channel_field(const PassMeasurements& measured, bool with_geo) {
  if (!measured.heard_on_board) {
    return with_geo ? sit::channel_repeater_and_geo : sit::channel_repeater;
  }
  if (with_geo) {
    return measured.heard_through_repeater ? sit::channel_both_and_geo : sit::channel_processor_and_geo;
  }
  return measured.heard_through_repeater ? sit::channel_both : sit::channel_processor;
}

}  // namespace

int sarsat_id_of(int norad_id) {
  const calibration::Satellite* satellite = calibration::find_satellite(norad_id);
  return satellite != nullptr ? satellite->sarsat_id.value_or(0) : 0;
}

sit::Frequency frequency_field(std::optional<double> frequency_hz, double sigma_hz,
                               std::optional<double> drift_hz_per_min) {
  const double bias_hz = frequency_hz.value_or(0.0) - sit::bias_reference_hz;
  if (!(bias_hz >= sit::fields::bias.lowest && bias_hz <= sit::fields::bias.highest)) {
    return {.drift_hz_per_min = drift_hz_per_min};
  }
  return {bias_hz, sigma_hz, drift_hz_per_min};
}

void alert_located(const SolvedPass& pass, Context& context, UtcTime sent) {
  const PassMeasurements& measured = pass.measurements;
  const auto next_pass = [&](const locate::DopplerSide& side) -> std::optional<UtcTime> {
    const auto& station = measured.channel->station;
    if (!station) {
      return std::nullopt;
    }
    auto& finder = context.next_passes.try_emplace(*station, context.orbits, *station).first->second;
    return finder.find({side.position.lat_deg, side.position.lon_deg}, sent, pass.norad_id);
  };
  const auto& [a, b] = pass.solution.sides;
  const auto percent = static_cast<int>(std::lround(100.0 * a.position.probability));
  context.send(
      sit::DopplerAlert{
          .satellite = sarsat_id_of(pass.norad_id),
          .solutions = {{.source = context.source_id(*measured.channel),
                         .local_mode = measured.heard_through_repeater || measured.station_saw_satellite,
                         .channel = channel_field(measured, pass.with_geo),
                         .frequency = frequency_field(pass.location.doppler->frequency_hz,
                                                      a.frequency_sigma_hz, a.drift_hz_per_min),
                         .tca = a.tca,
                         .window_factor = pass.solution.window_factor,
                         .iterations = a.iterations,
                         .cross_track_angle_deg = a.cross_track_deg,
                         .points = pass.location.bursts,
                         .beacon_message = pass.location.message,
                         .positions = {position_field(a, percent, next_pass(a)),
                                       position_field(b, 100 - percent, next_pass(b))}}}},
      sent);
}

void alert_unlocated(const BeaconEvent& event, std::string& alerted_message, Context& context, UtcTime sent) {
  if (std::exchange(alerted_message, event.best_message()) == event.best_message() || !event.has_identity() ||
      !context.raises_alert(event.bursts().front())) {
    return;
  }
  constexpr double unknown_doppler_sigma_hz = 6000.0;
  const beacon::Burst& latest = event.bursts().back();
  const double sigma_hz =
      calibration::is_low_orbit(latest.channel->link) ? unknown_doppler_sigma_hz : latest.frequency_sigma_hz;
  context.send(
      sit::UnlocatedAlert{
          .satellite = sarsat_id_of(latest.channel->norad_id.value_or(0)),
          .detections = {{.source = context.source_id(*latest.channel),
                          .frequency = frequency_field(latest.frequency_hz, sigma_hz, std::nullopt),
                          .time = latest.time,
                          .points = static_cast<int>(event.transmissions().size()),
                          .beacon_message = event.best_message()}}},
      sent);
}

}  // namespace sarlut::alerts
