#include "pipeline/output/records/meo_records.hpp"

#include "pipeline/output/records/json.hpp"

namespace sarlut::output {
namespace {

Json calibration_point_json(const alerts::CalibrationPoint& point) {
  return {{"time", format_utc(point.time)},
          {"delay_us", rounded(1e6 * point.delay_s, 3)},
          {"delay_sigma_us", rounded(1e6 * point.delay_sigma_s, 3)},
          {"offset_hz", rounded(point.frequency_hz, 3)},
          {"offset_sigma_hz", rounded(point.frequency_sigma_hz, 3)}};
}

Json meo_channel_json(const alerts::MeoChannelStatus& channel) {
  Json history = Json::array();
  for (const alerts::CalibrationPoint& point : channel.history) {
    history.push_back(calibration_point_json(point));
  }
  return {{"name", channel.name},
          {"norad_id", json_or_null(channel.norad_id)},
          {"state", name_of(channel.state)},
          {"cause", channel.cause.empty() ? Json() : Json(channel.cause)},
          {"bursts", channel.bursts},
          {"rejected_bursts", channel.rejected_bursts},
          {"steps", channel.steps},
          {"calibration", channel.now ? calibration_point_json(*channel.now) : Json()},
          {"history", std::move(history)}};
}

}  // namespace

Json arrival_json(const locate::ArrivalDetails& arrival) {
  Json channels = Json::array();
  for (const locate::SatelliteView& view : arrival.views) {
    if (view.used) {
      channels.push_back(view.channel);
    }
  }
  return {{"time", format_utc(arrival.time)},
          {"first_time", format_utc(arrival.first_time)},
          {"packets", arrival.packets},
          {"channels", std::move(channels)},
          {"frequency_hz", rounded(arrival.frequency_hz, 3)},
          {"height_m", rounded(arrival.height_m, 0)},
          {"moving_probability", rounded(arrival.moving_probability, 4)},
          {"east_m_per_s", rounded(arrival.east_m_per_s, 3)},
          {"north_m_per_s", rounded(arrival.north_m_per_s, 3)}};
}

Json meo_status_json(const alerts::MeoStatus& status) {
  Json json{{"median_error_km", rounded(status.median_error_km, 4)},
            {"error_95_km", rounded(status.error_95_km, 4)},
            {"channels", Json::array()},
            {"reference_checks", Json::array()}};
  for (const alerts::MeoChannelStatus& channel : status.channels) {
    json["channels"].push_back(meo_channel_json(channel));
  }
  for (const alerts::ReferenceCheck& check : status.checks) {
    json["reference_checks"].push_back({{"time", format_utc(check.time)},
                                        {"hex_id", check.hex_id},
                                        {"error_km", rounded(check.error_km, 4)},
                                        {"expected_error_km", rounded(check.expected_error_km, 4)}});
  }
  return json;
}

}  // namespace sarlut::output
