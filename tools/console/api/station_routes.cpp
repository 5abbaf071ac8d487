#include <sodium.h>

#include "calibration/orbits/satellites/satellites.hpp"
#include "pipeline/output/records/diagnosis_record.hpp"
#include "pipeline/output/records/pass_records.hpp"
#include "pipeline/station/health/status.hpp"
#include "tools/console/api/api.hpp"

namespace sarlut::console {
namespace {

Json tally_json(const station::Tally& tally) {
  Json json = Json::object();
  for (const auto& [name, count] : tally) {
    json[name] = count;
  }
  return json;
}

Json radio_json(const station::RadioStatus& radio) {
  const auto channel_json = [](const station::ChannelStatus& channel) {
    return Json{{"name", channel.name},
                {"link", calibration::link_name(channel.link)},
                {"center_frequency_hz", channel.center_frequency_hz},
                {"satellite", json_or_null(channel.norad_id, calibration::satellite_label)},
                {"bursts", channel.bursts},
                {"diagnosis", output::diagnosis_json(channel.diagnosis)},
                {"carrier_now_dbhz", json_or_null(channel.carrier_now_dbhz)},
                {"repeater_noise_now_db", json_or_null(channel.repeater_noise_now_db)}};
  };
  return {{"name", radio.name},
          {"state", name_of(radio.state)},
          {"error", radio.error},
          {"sample_rate_hz", radio.sample_rate_hz},
          {"time_source", radio.time_source ? name_of(*radio.time_source) : ""},
          {"time_sigma_s", radio.time_sigma_s},
          {"frequency_error_ppm", radio.frequency_error_ppm},
          {"backlog_s", radio.backlog_s},
          {"samples", radio.samples},
          {"losses", tally_json(radio.losses)},
          {"channels", json_list(radio.channels, channel_json)}};
}

Json delivery_json(const station::LinkStatus& link) {
  return {
      {"name", link.name},           {"waiting", link.waiting},   {"oldest_waiting_s", link.oldest_waiting_s},
      {"delivered", link.delivered}, {"failures", link.failures}, {"error", link.error}};
}

Json rotator_json(const station::RotatorStatus& rotator) {
  return {{"channel", rotator.channel},
          {"azimuth_deg", json_or_null(rotator.azimuth_deg)},
          {"elevation_deg", json_or_null(rotator.elevation_deg)},
          {"error", rotator.error}};
}

Json sky_json(const station::SkySatellite& satellite) {
  return {{"norad_id", satellite.norad_id},           {"name", satellite.name},
          {"orbit", name_of(satellite.orbit)},        {"azimuth_deg", satellite.azimuth_deg},
          {"elevation_deg", satellite.elevation_deg}, {"channel", satellite.channel},
          {"position", site_json(satellite.position)}};
}

Json pass_json(const station::ScheduledPass& pass) {
  return {{"satellite", calibration::satellite_label(pass.norad_id)},
          {"channel", pass.channel},
          {"start", format_utc(pass.start)},
          {"end", format_utc(pass.end)},
          {"max_elevation_deg", pass.max_elevation_deg},
          {"start_azimuth_deg", pass.start_azimuth_deg},
          {"end_azimuth_deg", pass.end_azimuth_deg}};
}

Json calibration_json(const station::FrequencyCalibration& estimate) {
  return {{"time", format_utc(estimate.time)},
          {"radio", estimate.radio},
          {"source", estimate.source},
          {"error_ppm", estimate.error_ppm},
          {"sigma_ppm", estimate.sigma_ppm}};
}

Json meo_json(const alerts::MeoStatus& meo) {
  const auto health_json = [](const alerts::MeoChannelStatus& channel) {
    Json json{{"name", channel.name},
              {"state", name_of(channel.state)},
              {"cause", channel.cause},
              {"satellite", json_or_null(channel.norad_id, calibration::satellite_label)},
              {"bursts", channel.bursts},
              {"rejected_bursts", channel.rejected_bursts}};
    if (const auto& now = channel.now) {
      json["calibration"] = {{"delay_us", 1e6 * now->delay_s},
                             {"delay_sigma_us", 1e6 * now->delay_sigma_s},
                             {"offset_hz", now->frequency_hz},
                             {"offset_sigma_hz", now->frequency_sigma_hz}};
    }
    return json;
  };
  return {{"median_error_km", json_or_null(meo.median_error_km)},
          {"error_95_km", json_or_null(meo.error_95_km)},
          {"checks", meo.checks.size()},
          {"channels", json_list(meo.channels, health_json)}};
}

Json summary_of(const station::Status& status) {
  const auto problem_json = [](const station::Problem& problem) {
    return Json{{"grave", problem.grave}, {"text", problem.text}, {"cause", problem.cause}};
  };
  return {{"id", status.station_id},
          {"time", format_utc(status.now)},
          {"health", name_of(status.health())},
          {"problems", json_list(status.problems, problem_json)}};
}

Json status_json(const station::Status& status) {
  const auto stage_json = [](const station::StageLoad& load) {
    return Json{{"stage", load.stage}, {"seconds", load.seconds}, {"cores", load.cores}};
  };
  Json json = summary_of(status);
  json.update({{"uptime_s", status.uptime_s},
               {"site", json_or_null(status.site, site_json)},
               {"radios", json_list(status.radios, radio_json)},
               {"links", json_list(status.links, delivery_json)},
               {"rotators", json_list(status.rotators, rotator_json)},
               {"recording",
                {{"state", name_of(status.recording.state)},
                 {"cause", status.recording.cause},
                 {"stored_bytes", status.recording.stored_bytes},
                 {"quota_bytes", status.recording.quota_bytes}}},
               {"sky", json_list(status.sky, sky_json)},
               {"schedule", json_list(status.schedule, pass_json)},
               {"calibrations", json_list(status.calibrations, calibration_json)},
               {"meo", meo_json(status.meo)},
               {"passes", json_list(status.passes, output::pass_report_json)},
               {"stages", json_list(status.stages, stage_json)},
               {"results", tally_json(status.results)},
               {"losses", tally_json(status.losses)}});
  return with_twelve_digits(std::move(json));
}

Json spectrum_json(const station::Numbered<station::SpectrumRow>& numbered) {
  const station::SpectrumRow& row = numbered.value;
  std::string levels(sodium_base64_ENCODED_LEN(row.levels_db.size(), sodium_base64_VARIANT_ORIGINAL), '\0');
  sodium_bin2base64(levels.data(), levels.size(), row.levels_db.data(), row.levels_db.size(),
                    sodium_base64_VARIANT_ORIGINAL);
  levels.pop_back();
  return {{"channel", row.channel},
          {"time", format_utc(row.time)},
          {"low_hz", row.low_hz},
          {"high_hz", row.high_hz},
          {"levels_db", levels}};
}

Json burst_json(const station::Numbered<beacon::Burst>& numbered) {
  const beacon::Burst& burst = numbered.value;
  return {{"time", format_utc(burst.time)},
          {"channel", burst.channel->name},
          {"generation", burst.generation},
          {"hex_id", burst.hex_id},
          {"message", burst.message},
          {"self_test", burst.self_test},
          {"frequency_hz", json_or_null(burst.frequency_hz)},
          {"cn0_dbhz", json_or_null(burst.cn0_dbhz)}};
}

Json located_json(const station::Numbered<locate::Location>& numbered) {
  const auto side_json = [](const locate::Position& side) {
    return Json{{"lat", side.lat_deg},
                {"lon", side.lon_deg},
                {"probability", side.probability},
                {"ellipse",
                 {{"major_km", side.ellipse.major_km},
                  {"minor_km", side.ellipse.minor_km},
                  {"azimuth_deg", side.ellipse.azimuth_deg}}}};
  };
  const locate::Location& location = numbered.value;
  return {{"hex_id", location.hex_id},   {"message", location.message},
          {"method", location.method()}, {"time", format_utc(location.last_burst_time)},
          {"bursts", location.bursts},   {"expected_error_km", location.expected_error_km},
          {"doubts", location.doubts},   {"positions", json_list(location.positions, side_json)}};
}

Json live_channels_json(const station::Status& status) {
  Json names = Json::array();
  for (const station::RadioStatus& radio : status.radios) {
    for (const station::ChannelStatus& channel : radio.channels) {
      if (radio.state == station::RadioPhase::receiving) {
        names.push_back(channel.name);
      }
    }
  }
  return names;
}

Json doppler_curve_json(const locate::DopplerDetails& doppler) {
  const auto point_json = [](const locate::DopplerPoint& point) {
    return Json{{"time", format_utc(point.time)}, {"frequency_hz", point.frequency_hz}, {"used", point.used}};
  };
  const auto model_json = [](const locate::CurvePoint& point) {
    Json json = site_json(point.satellite);
    json.update({{"time", format_utc(point.time)}, {"frequency_hz", point.frequency_hz}});
    return json;
  };
  return {{"satellite", doppler.satellite},
          {"tca", format_utc(doppler.tca)},
          {"residual_sigma_hz", doppler.residual_sigma_hz},
          {"points", json_list(doppler.points, point_json)},
          {"curve", json_list(doppler.curve, model_json)}};
}

}  // namespace

Json site_json(const Site& site) {
  return {{"lat", site.lat_deg}, {"lon", site.lon_deg}, {"height_m", site.height_m}};
}

Json station_summary_json(const station::StatusBoard& board) { return summary_of(board.status()); }

Json reception_json(const station::StatusBoard& board, const std::string& hex_id) {
  station::News news = board.news_after(0);
  // SIT messages carry only the first 15 digits of a second-generation identity.
  std::erase_if(news.bursts, [&](const auto& burst) { return !burst.value.hex_id.starts_with(hex_id); });
  Json doppler;
  Json doubts = Json::array();
  for (const auto& [serial, location] : news.locations) {
    if (location.hex_id.starts_with(hex_id)) {
      doppler = location.doppler ? doppler_curve_json(*location.doppler) : doppler;
      doubts = location.doubts;
    }
  }
  return with_twelve_digits(
      {{"bursts", json_list(news.bursts, burst_json)}, {"doppler", doppler}, {"doubts", doubts}});
}

void add_station_routes(Api& api) {
  if (api.board == nullptr) {
    return;
  }
  api.get("station", Role::viewer, [&](Call& /*call*/) { return status_json(api.board->status()); });
  api.get("station/news", Role::viewer, [&](Call& call) {
    const station::News news = api.board->news_after(call.query_number("after", 0, std::int64_t{1} << 53));
    return with_twelve_digits({{"last_serial", news.last_serial},
                               {"live_channels", live_channels_json(api.board->status())},
                               {"spectrum", json_list(news.spectrum, spectrum_json)},
                               {"locations", json_list(news.locations, located_json)},
                               {"bursts", json_list(news.bursts, burst_json)}});
  });
}

}  // namespace sarlut::console
