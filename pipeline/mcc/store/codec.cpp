#include "pipeline/mcc/store/codec.hpp"

#include <nlohmann/json.hpp>

namespace sarlut::mcc {
namespace {

using Json = nlohmann::json;

// Each stored struct lists its members once, for both directions.
void members(sit::Ellipse& value, auto&& visit) {
  visit("azimuth", value.azimuth_deg)("major", value.major_km)("minor", value.minor_km);
}

void members(Fix& value, auto&& visit) {
  visit("kind", value.kind)("lat", value.lat_deg)("lon", value.lon_deg)("percent", value.probability_percent);
  visit("ellipse", value.ellipse)("confidence", value.confidence)("slack", value.slack_km)("time",
                                                                                           value.time);
  visit("satellite", value.satellite)("area", value.service_area)("next", value.next_pass);
}

void members(Sighting& value, auto&& visit) {
  visit("satellite", value.satellite)("time", value.time)("points", value.points)("fixes", value.fixes);
}

void members(Alert& value, auto&& visit) {
  visit("hex_id", value.hex_id)("message", value.message)("type", value.beacon_type);
  visit("country", value.country_code)("valid", value.valid)("security", value.ship_security);
  visit("test", value.test)("frequency", value.frequency_hz)("status", value.status)("notice", value.notice);
  visit("resolved", value.resolved)("positions", value.positions)("doubtful", value.doubtful);
  visit("regions", value.regions)("told", value.told)("first", value.first_heard)("last", value.last_heard);
  visit("changed", value.changed)("detections", value.detections)("ended", value.ended);
  visit("acknowledged", value.acknowledged_by)("suppressed", value.suppressed)("closed", value.closed);
  visit("flaws", value.flaws)("noticed", value.noticed)("news", value.news_count);
}

void members(AlertState& value, auto&& visit) {
  visit("alert", value.alert)("sightings", value.sightings)("encoded", value.encoded)("latest", value.latest);
  visit("inquiring", value.inquiring)("chosen", value.chosen)("notified", value.country_notified);
  visit("abroad", value.found_abroad)("missed", value.missed_passes)("last_missed", value.last_missed);
  visit("cancelled", value.cancelled)("meo_first", value.first_heard_by_meo);
  visit("meo_located", value.first_located_by_meo)("withheld", value.withheld);
  visit("foreign_registry", value.foreign_registry)("origin", value.origin)("latest_time", value.latest_time);
  visit("last_in_test", value.last_in_test);
}

template <class Value>
constexpr bool is_plain =
    std::is_arithmetic_v<Value> || std::is_enum_v<Value> || std::same_as<Value, std::string>;

struct JsonWriter {
  Json& object;

  template <class Value>
  JsonWriter& operator()(const char* name, Value& value) {
    if (Json written = write(value); !written.is_null()) {
      object[name] = std::move(written);
    }
    return *this;
  }

  template <class Value>
  static Json write(Value& value) {
    Json json;
    if constexpr (is_plain<Value>) {
      json = value;
    } else if constexpr (std::same_as<Value, UtcTime>) {
      json = value.time_since_epoch().count();
    } else if constexpr (requires { value.has_value(); }) {
      json = value ? write(*value) : Json();
    } else if constexpr (requires { value.size(); }) {
      for (auto& item : value) {
        json.push_back(write(item));
      }
    } else {
      members(value, JsonWriter{json});
    }
    return json;
  }
};

struct JsonReader {
  const Json& object;

  template <class Value>
  JsonReader& operator()(const char* name, Value& value) {
    if (const auto found = object.find(name); found != object.end()) {
      read(*found, value);
    }
    return *this;
  }

  template <class Value>
  static void read(const Json& json, Value& value) {
    if constexpr (is_plain<Value>) {
      json.get_to(value);
    } else if constexpr (std::same_as<Value, UtcTime>) {
      value = UtcTime(std::chrono::nanoseconds(json.get<std::int64_t>()));
    } else if constexpr (requires { value.has_value(); }) {
      value = typename Value::value_type();
      read(json, *value);
    } else if constexpr (requires { value.size(); }) {
      for (const Json& item : json) {
        read(item, value.emplace_back());
      }
    } else {
      members(value, JsonReader{json});
    }
  }
};

}  // namespace

std::string encode_state(const AlertState& state) {
  AlertState copy = state;
  return JsonWriter::write(copy).dump(-1, ' ', false, Json::error_handler_t::replace);
}

AlertState decode_state(const std::string& text) {
  AlertState state;
  JsonReader::read(Json::parse(text), state);
  // The first version stored neither of these.
  for (UtcTime* time : {&state.latest_time, &state.alert.noticed}) {
    *time = *time == UtcTime() ? state.alert.last_heard : *time;
  }
  return state;
}

}  // namespace sarlut::mcc
