#include "drivers/recording/formats/sigmf_writer.hpp"

#include <array>
#include <nlohmann/json.hpp>

namespace sarlut::drivers {
namespace {

nlohmann::json sigmf_global(const RecordingInfo& info, const ChannelInfo& channel) {
  constexpr std::array datatypes{"u8", "i8", "i16_le", "f32_le"};
  nlohmann::json global;
  global["core:version"] = "1.2.5";
  global["core:datatype"] =
      std::string(channel.audio ? "r" : "c") + datatypes.at(static_cast<std::size_t>(channel.format));
  global["core:sample_rate"] = channel.sample_rate_hz;
  global["core:recorder"] = "sarlut";
  global["core:extensions"][0] = {{"name", "sarlut"}, {"version", "1.0.0"}, {"optional", true}};
  global["sarlut:channel"] = channel.name;
  global["sarlut:link"] = calibration::link_name(channel.link);
  if (channel.norad_id) {
    global["sarlut:norad_id"] = *channel.norad_id;
  }
  if (channel.start_sigma_s > 0.0) {
    global["sarlut:start_sigma_s"] = channel.start_sigma_s;
  }
  if (info.station) {
    global["core:geolocation"] = {
        {"type", "Point"},
        {"coordinates", {info.station->lon_deg, info.station->lat_deg, info.station->height_m}}};
  }
  if (info.station_id) {
    global["sarlut:station_id"] = *info.station_id;
  }
  if (!info.orbits.empty()) {
    global["sarlut:orbits"] = info.orbits;
  }
  for (const calibration::ReferenceBeacon& beacon : info.reference_beacons) {
    global["sarlut:reference_beacons"].push_back({{"hex_id", beacon.hex_id},
                                                  {"lat_deg", beacon.site.lat_deg},
                                                  {"lon_deg", beacon.site.lon_deg},
                                                  {"height_m", beacon.site.height_m},
                                                  {"frequency_hz", beacon.frequency_hz}});
  }
  return global;
}

nlohmann::json sigmf_capture(const ChannelInfo& channel, const Extent& extent) {
  nlohmann::json capture{{"core:sample_start", extent.first_row}, {"core:global_index", extent.first_index}};
  if (channel.center_frequency_hz) {
    capture["core:frequency"] = *channel.center_frequency_hz;
  }
  if (channel.start_time) {
    capture["core:datetime"] =
        format_utc(add_seconds(*channel.start_time, extent.first_index / channel.sample_rate_hz));
  }
  return capture;
}

nlohmann::json sigmf_annotation(const Annotation& burst) {
  nlohmann::json annotation{{"core:sample_start", burst.first},
                            {"core:sample_count", burst.count},
                            {"core:label", burst.hex_id},
                            {"core:generator", "sarlut"},
                            {"sarlut:message", burst.message}};
  if (burst.frequency_hz) {
    annotation["core:freq_lower_edge"] = *burst.frequency_hz - burst.bandwidth_hz / 2;
    annotation["core:freq_upper_edge"] = *burst.frequency_hz + burst.bandwidth_hz / 2;
  }
  return annotation;
}

}  // namespace

std::string sigmf_meta_text(const RecordingInfo& info, std::size_t channel,
                            const std::vector<Extent>& extents, const std::vector<Annotation>& annotations) {
  nlohmann::json meta{{"global", sigmf_global(info, info.channels.at(channel))},
                      {"captures", nlohmann::json::array()},
                      {"annotations", nlohmann::json::array()}};
  for (const Extent& extent : extents) {
    meta["captures"].push_back(sigmf_capture(info.channels[channel], extent));
  }
  for (const Annotation& annotation : annotations) {
    meta["annotations"].push_back(sigmf_annotation(annotation));
  }
  return meta.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + "\n";
}

}  // namespace sarlut::drivers
