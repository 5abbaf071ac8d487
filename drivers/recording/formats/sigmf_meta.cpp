#include "drivers/recording/formats/sigmf_meta.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <climits>
#include <cmath>
#include <nlohmann/json.hpp>

#include "drivers/recording/names/file_name.hpp"
#include "drivers/recording/source/reader.hpp"

namespace sarlut::drivers {
namespace {

using Json = nlohmann::json;

constexpr int max_json_depth = 32;

Json parse_bounded_json(std::string_view text) {
  const auto filter = [](int depth, Json::parse_event_t event, const Json& parsed) {
    if (depth > max_json_depth) {
      throw std::invalid_argument(
          fmt::format("is nested deeper than the limit of {} levels", max_json_depth));
    }
    return !(depth == 1 && event == Json::parse_event_t::key && parsed == "annotations");
  };
  try {
    return Json::parse(text, filter);
  } catch (const Json::exception& error) {
    const std::string_view cause = error.what();
    throw std::invalid_argument(fmt::format("is not valid JSON:{:.120}", cause.substr(cause.find(']') + 1)));
  }
}

/// Null if it is absent, or if `object` is no object.
const Json& json_member(const Json& object, const char* key) {
  static const Json absent;
  const auto found = object.find(key);
  return found == object.end() ? absent : *found;
}

std::optional<double> json_number(const Json& object, const char* key) {
  const Json& value = json_member(object, key);
  if (!value.is_null() && !value.is_number()) {
    throw std::invalid_argument(fmt::format("{} is not a number", key));
  }
  return value.is_null() ? std::nullopt : std::optional(value.get<double>());
}

std::optional<std::int64_t> json_count(const Json& object, const char* key,
                                       std::int64_t limit = INT64_MAX / 2) {
  const auto value = json_number(object, key);
  if (value && (*value < 0 || *value > static_cast<double>(limit) || *value != std::floor(*value))) {
    throw std::invalid_argument(
        fmt::format("{} is {}, but must be a whole number from 0 to {}", key, *value, limit));
  }
  return value ? std::optional(json_member(object, key).get<std::int64_t>()) : std::nullopt;
}

std::string json_text(const Json& object, const char* key) {
  const Json& value = json_member(object, key);
  if (!value.is_null() && !value.is_string()) {
    throw std::invalid_argument(fmt::format("{} is not text", key));
  }
  return value.is_null() ? "" : value.get<std::string>();
}

SigmfSegment parse_segment(const Json& entry) {
  SigmfSegment segment{json_count(entry, "core:sample_start").value_or(0),
                       json_count(entry, "core:header_bytes", INT_MAX).value_or(0),
                       json_count(entry, "core:global_index"), json_number(entry, "core:frequency")};
  if (const std::string time = json_text(entry, "core:datetime"); !time.empty()) {
    segment.time = parse_utc(time);
    if (!segment.time || segment.time < UtcTime{}) {
      throw std::invalid_argument(
          fmt::format("core:datetime '{:.40}' is not an ISO 8601 time from 1970 to 2200", time));
    }
    if (const std::size_t point = time.find('.'); point != std::string::npos) {
      const std::size_t end = std::min(time.find_first_not_of("0123456789", point + 1), time.size());
      segment.time_resolution_s = std::pow(10.0, -static_cast<double>(end - point - 1));
    }
  }
  return segment;
}

/// A GeoJSON point: longitude, latitude and perhaps height.
std::optional<Site> parse_geolocation(const Json& owner) {
  const Json& point = json_member(json_member(owner, "core:geolocation"), "coordinates");
  if (!point.is_array() || point.size() < 2 ||
      !std::all_of(point.begin(), point.end(), [](const Json& value) { return value.is_number(); })) {
    return std::nullopt;
  }
  return Site{point[1].get<double>(), point[0].get<double>(),
              point.size() > 2 ? point[2].get<double>() : 0.0};
}

void parse_extension(const Json& global, SigmfMeta& meta) {
  meta.channel_name = json_text(global, "sarlut:channel");
  if (const std::string link = json_text(global, "sarlut:link"); !link.empty()) {
    meta.link = calibration::parse_link(link);
    if (!meta.link) {
      throw std::invalid_argument(fmt::format("has the unknown link '{:.40}'", link));
    }
  }
  meta.norad_id = json_count(global, "sarlut:norad_id", INT_MAX);
  meta.start_sigma_s = std::clamp(json_number(global, "sarlut:start_sigma_s").value_or(0.0), 0.0, 3600.0);
  meta.station.station_id = json_count(global, "sarlut:station_id", INT_MAX);
  meta.station.orbits = json_text(global, "sarlut:orbits");
  for (const Json& beacon : json_member(global, "sarlut:reference_beacons")) {
    const auto number = [&](const char* key) {
      const auto value = json_number(beacon, key);
      return value ? *value : throw std::invalid_argument(fmt::format("a reference beacon has no {}", key));
    };
    meta.station.reference_beacons.push_back({json_text(beacon, "hex_id"),
                                              {number("lat_deg"), number("lon_deg"), number("height_m")},
                                              number("frequency_hz")});
  }
}

}  // namespace

SigmfMeta parse_sigmf_meta(std::string_view text) {
  const Json root = parse_bounded_json(text);
  const Json& global = json_member(root, "global");
  const std::string datatype = json_text(global, "core:datatype");
  const auto layout = parse_sample_type(lower_case(datatype));
  if (!layout) {
    throw std::invalid_argument(datatype.empty()
                                    ? "is not SigMF: it has no core:datatype"
                                    : fmt::format("has the unknown core:datatype '{:.40}'", datatype));
  }
  SigmfMeta meta{
      .layout = *layout,
      .channels = static_cast<std::size_t>(json_count(global, "core:num_channels", max_channels).value_or(1)),
      .sample_rate_hz = json_number(global, "core:sample_rate"),
      .dataset = json_text(global, "core:dataset"),
      .offset = json_count(global, "core:offset").value_or(0),
      .trailing_bytes = json_count(global, "core:trailing_bytes").value_or(0)};
  meta.station.station = parse_geolocation(global);
  for (const Json& entry : json_member(root, "captures")) {
    meta.segments.push_back(parse_segment(entry));
    if (const auto site = parse_geolocation(entry); site && meta.segments.size() == 1) {
      meta.station.station = site;
    }
  }
  meta.segments.resize(std::max<std::size_t>(meta.segments.size(), 1));
  std::stable_sort(
      meta.segments.begin(), meta.segments.end(),
      [](const SigmfSegment& a, const SigmfSegment& b) { return a.sample_start < b.sample_start; });
  parse_extension(global, meta);
  return meta;
}

}  // namespace sarlut::drivers
