#include "pipeline/output/records/records.hpp"

#include <unordered_map>

#include "pipeline/beacon/burst_json.hpp"
#include "pipeline/beacon/message/identity.hpp"
#include "pipeline/output/records/diagnosis_record.hpp"
#include "pipeline/output/records/interference.hpp"
#include "pipeline/output/records/json.hpp"
#include "pipeline/output/records/meo_records.hpp"
#include "pipeline/output/records/pass_records.hpp"

namespace sarlut::output {
namespace {

constexpr int summary_format_version = 1;

Json doppler_json(const locate::DopplerDetails& doppler) {
  return {{"tca", format_utc(doppler.tca)},
          {"satellite", doppler.satellite},
          {"norad_id", doppler.norad_id},
          {"channel", doppler.channel},
          {"cross_track_deg", rounded(doppler.cross_track_deg, 4)},
          {"window_factor", doppler.window_factor},
          {"frequency_hz", rounded(doppler.frequency_hz, 3)},
          {"frequency_sigma_hz", rounded(doppler.frequency_sigma_hz, 3)},
          {"drift_hz_per_min", rounded(doppler.drift_hz_per_min, 3)},
          {"residual_sigma_hz", rounded(doppler.residual_sigma_hz, 3)}};
}

/// The end of a burst's line: the fields of its message that `record` does not have yet. They are remembered,
/// since a beacon sends one message many times and decoding it costs more than all the rest of the line.
const std::string& decoded_fields(const std::string& message, const Json& record) {
  constexpr std::size_t most_remembered = 1024;
  thread_local std::unordered_map<std::string, std::string> remembered;
  if (const auto known = remembered.find(message); known != remembered.end()) {
    return known->second;
  }
  if (remembered.size() == most_remembered) {
    remembered.clear();
  }
  Json decoded = beacon::describe(message);
  for (const auto& field : record.items()) {
    decoded.erase(field.key());
  }
  return remembered[message] = json_text(decoded).replace(0, 1, ",") + '\n';
}

std::string look_record(const beacon::Burst& look) {
  Json record = beacon::burst_json(look);
  for (const char* unused :
       {"generation", "message", "hex_id", "self_test", "complete", "frequency_hz", "cn0_dbhz",
        "corrected_bits", "combined", "time_sigma_s", "frequency_sigma_hz", "frequency_rate_hz_per_s"}) {
    record.erase(unused);
  }
  return json_text(record) + '\n';
}

Json channel_json(const drivers::ChannelInfo& channel) {
  return {{"name", channel.name},
          {"link", calibration::link_name(channel.link)},
          {"audio", channel.audio},
          {"sample_rate_hz", channel.sample_rate_hz},
          {"center_frequency_hz", json_or_null(channel.center_frequency_hz)},
          {"start_time", channel.start_time ? Json(format_utc(*channel.start_time)) : Json()},
          {"norad_id", json_or_null(channel.norad_id)},
          {"samples", json_or_null(channel.rows)}};
}

Json input_json(const InputSummary& input) {
  const drivers::RecordingInfo& info = input.info;
  Json json{{"name", info.name},
            {"container", info.container},
            {"station", nullptr},
            {"station_id", json_or_null(info.station_id)},
            {"channels", Json::array()},
            {"warnings", info.warnings},
            {"error", json_or_null(input.error)}};
  if (info.station) {
    json["station"] = {
        {"lat", info.station->lat_deg}, {"lon", info.station->lon_deg}, {"height_m", info.station->height_m}};
  }
  if (!info.orbits.empty()) {
    json["orbits"] = info.orbits;
  }
  for (const calibration::ReferenceBeacon& reference : info.reference_beacons) {
    json["reference_beacons"].push_back({{"hex_id", reference.hex_id},
                                         {"lat", reference.site.lat_deg},
                                         {"lon", reference.site.lon_deg},
                                         {"height_m", reference.site.height_m},
                                         {"frequency_hz", reference.frequency_hz}});
  }
  for (const drivers::ChannelInfo& channel : info.channels) {
    json["channels"].push_back(channel_json(channel));
  }
  for (std::size_t channel = 0; channel < std::min(input.diagnoses.size(), info.channels.size()); ++channel) {
    json["channels"][channel]["diagnosis"] = diagnosis_json(input.diagnoses[channel]);
  }
  return json;
}

}  // namespace

std::string burst_record(beacon::Burst burst) {
  beacon::round_measurements(burst);
  Json record = beacon::burst_json(burst);
  // The time of a burst from a satellite's memory says nothing of where the recording holds it.
  if (!burst.input_row && !burst.sarp) {
    const UtcTime start = burst.channel->start.value_or(UtcTime{});
    record["input_offset_s"] = rounded(seconds_between(start, burst.time), 6);
  }
  std::string line = json_text(record);
  line.pop_back();  // The closing brace.
  return line + decoded_fields(burst.message, record);
}

std::string location_record(const locate::Location& location) {
  Json record{location.hex_id.empty() ? Json{"valid", false} : Json{"hex_id", location.hex_id},
              {"method", location.method()},
              {"bursts", location.bursts},
              {"positions", positions_json(location.positions)},
              {"expected_error_km", rounded(location.expected_error_km, 4)},
              {"doubts", location.doubts},
              {"message", location.message}};
  if (location.doppler) {
    record.update(doppler_json(*location.doppler));
  }
  if (location.arrival) {
    record.update(arrival_json(*location.arrival));
  }
  return json_text(record) + '\n';
}

std::optional<Record> record_of(const Event& event) {
  std::optional<Record> record;
  handle(
      event,
      [&](const beacon::Burst& burst) {
        record = {bursts_file, burst_record(burst)};
      },
      [&](const DownlinkSeen& seen) {
        record = {downlink_file, look_record(seen.look)};
      },
      [&](const locate::Location& location) {
        record = {location.hex_id.empty() ? invalid_file : locations_file, location_record(location)};
      },
      [&](const locate::Interferer& interferer) {
        record = {interferers_file, interferer_record(interferer)};
      });
  return record;
}

std::string summary_json(const RunSummary& summary) {
  Json json{{"format", "sarlut-summary"},
            {"format_version", summary_format_version},
            {"version", summary.version},
            {"interrupted", summary.interrupted},
            {"error", json_or_null(summary.error)},
            {"warnings", summary.warnings},
            {"inputs", Json::array()},
            {"settings", Json::object()},
            {"counters", Json::object()},
            {"signal_seconds", rounded(summary.signal_seconds, 6)},
            {"wall_seconds", rounded(summary.wall_seconds, 6)},
            {"cpu_seconds", rounded(summary.cpu_seconds, 6)},
            {"stage_seconds", Json::object()}};
  for (const InputSummary& input : summary.inputs) {
    json["inputs"].push_back(input_json(input));
  }
  for (const auto& [name, setting] : summary.settings) {
    json["settings"][name] = std::visit([](const auto& value) { return Json(value); }, setting);
  }
  for (const auto& [name, count] : summary.counters) {
    json["counters"][name] = count;
  }
  for (const auto& [name, seconds] : summary.stage_seconds) {
    json["stage_seconds"][name] = rounded(seconds, 6);
  }
  for (const alerts::PassReport& pass : summary.passes) {
    json["passes"].push_back(pass_report_json(pass));
  }
  if (!summary.meo.channels.empty()) {
    json["meo"] = meo_status_json(summary.meo);
  }
  return json_text(json, 2) + '\n';
}

}  // namespace sarlut::output
