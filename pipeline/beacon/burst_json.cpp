#include "pipeline/beacon/burst_json.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <limits>
#include <stdexcept>

#include "calibration/base/text.hpp"

namespace sarlut::beacon {
namespace {

constexpr std::array<std::string_view, 5> burst_kind_names{"message", "invalid", "carrier", "sarp_record",
                                                           "downlink"};

template <typename Given, typename Type>
concept ConstOrNot = std::same_as<std::remove_const_t<Given>, Type>;

template <typename Value>
concept Optional = requires(Value value) {
  value.has_value();
};

// Each field is named once here, for writing and for reading. `always` is a field of every record, `or_null`
// one that is null where it is zero, and `unless` one that is left out where it has the given value.

void each_field(auto& fields, ConstOrNot<BurstMiddle> auto& middle) {
  fields.always("time", middle.time);
  fields.always("frequency_hz", middle.frequency_hz);
  fields.always("time_sigma_s", middle.time_sigma_s);
  fields.always("frequency_sigma_hz", middle.frequency_sigma_hz);
}

void each_field(auto& fields, ConstOrNot<CarrierLook> auto& look) {
  fields.always("time", look.time);
  fields.always("carrier_offset_hz", look.carrier_offset_hz);
}

void each_field(auto& fields, ConstOrNot<DownlinkCarrier> auto& downlink) {
  fields.always("carrier_offset_hz", downlink.carrier_offset_hz);
  fields.always("stepped", downlink.stepped);
  fields.unless("correction_hz", downlink.correction_hz, 0.0);
  fields.unless("by_orbit", downlink.by_orbit, false);
  fields.unless("subcarrier_hz", downlink.subcarrier_hz, 0.0);
  fields.unless("look", downlink.look, std::nullopt);
}

void each_field(auto& fields, ConstOrNot<RecordingClock> auto& clock) {
  fields.always("correction_s", clock.correction_s);
  fields.always("sigma_s", clock.sigma_s);
  fields.always("norad_id", clock.norad_id);
}

void each_field(auto& fields, ConstOrNot<SarpOrigin> auto& sarp) {
  fields.always("playback", sarp.playback);
  fields.always("dated", sarp.dated);
  fields.always("time_code", sarp.time_code);
  fields.always("level_dbm", sarp.level_dbm);
  fields.unless("first_field_errors", sarp.first_field_errors, 0);
  fields.unless("unconfirmed_message", sarp.unconfirmed_message, "");
  fields.unless("clock", sarp.clock, std::nullopt);
}

/// The station's place has a field for each coordinate, so that a table can have the same columns.
struct StationFields {
  std::optional<double> lat_deg;
  std::optional<double> lon_deg;
  std::optional<double> height_m;
};

void each_field(auto& fields, auto& burst, auto& channel, StationFields& station) {
  fields.always("time", burst.time);
  fields.always("channel", channel.name);
  fields.unless("kind", burst.kind, BurstKind::message);
  fields.always("generation", burst.generation);
  fields.always("message", burst.message);
  fields.always("hex_id", burst.hex_id);
  fields.always("self_test", burst.self_test);
  fields.always("complete", burst.complete);
  fields.always("frequency_hz", burst.frequency_hz);
  fields.always("cn0_dbhz", burst.cn0_dbhz);
  fields.always("corrected_bits", burst.corrected_bits);
  fields.always("combined", burst.combined);
  fields.or_null("time_sigma_s", burst.time_sigma_s);
  fields.or_null("frequency_sigma_hz", burst.frequency_sigma_hz);
  fields.or_null("frequency_rate_hz_per_s", burst.frequency_rate_hz_per_s);
  fields.unless("frequency_rate_sigma_hz_per_s", burst.frequency_rate_sigma_hz_per_s, 0.0);
  fields.unless("middle", burst.middle, std::nullopt);
  fields.unless("downlink", burst.downlink, std::nullopt);
  fields.unless("sarp", burst.sarp, std::nullopt);
  fields.unless("late", burst.late, false);
  fields.always("link", channel.link);
  fields.always("norad_id", channel.norad_id);
  fields.always("station_id", channel.station_id);
  fields.always("station_lat_deg", station.lat_deg);
  fields.always("station_lon_deg", station.lon_deg);
  fields.always("station_height_m", station.height_m);
  fields.always("input", channel.input);
  fields.unless("input_row", burst.input_row, std::nullopt);
  fields.unless("input_start", channel.start, std::nullopt);
  fields.unless("input_end", channel.end, std::nullopt);
  fields.unless("input_has_pauses", channel.has_pauses, false);
  fields.unless("start_known", channel.start_known, true);
  fields.unless("center_known", channel.center_known, true);
  fields.unless("start_sigma_s", channel.start_sigma_s, 0.0);
  fields.unless("clock_rate_sigma", channel.clock_rate_sigma, 0.0);
  fields.unless("frequency_error_sigma_hz", channel.frequency_error_sigma_hz, std::nullopt);
  fields.unless("band_center_hz", channel.band_center_hz, std::nullopt);
}

class FieldWriter {
 public:
  using Json = nlohmann::ordered_json;

  FieldWriter() { record.get_ref<Json::object_t&>().reserve(64); }

  // No name comes twice, so the search that `emplace` would make is spared.
  void always(const char* name, const auto& value) {
    record.get_ref<Json::object_t&>().emplace_back(name, json_of(value));
  }
  void or_null(const char* name, double value) {
    always(name, value == 0.0 ? std::nullopt : std::optional(value));
  }
  void unless(const char* name, const auto& value, const auto& usual) {
    if (value != usual) {
      always(name, value);
    }
  }

  Json record = Json::object();

 private:
  template <typename Value>
  static Json json_of(const Value& value) {
    if constexpr (Optional<Value>) {
      return value ? json_of(*value) : Json();
    } else if constexpr (std::same_as<Value, UtcTime>) {
      return format_utc(value);
    } else if constexpr (std::same_as<Value, calibration::Link>) {
      return calibration::link_name(value);
    } else if constexpr (std::same_as<Value, BurstKind>) {
      return burst_kind_names.at(static_cast<std::size_t>(value));
    } else if constexpr (std::is_aggregate_v<Value>) {
      FieldWriter inner;
      each_field(inner, value);
      return std::move(inner.record);
    } else {
      return value;
    }
  }
};

class FieldReader {
 public:
  using Json = nlohmann::json;

  explicit FieldReader(const Json& record) : record_(record) {}

  void always(std::string_view name, auto& value) {
    const auto given = record_.find(name);
    try {
      if (given != record_.end() && !given->is_null()) {
        read(*given, value);
      }
    } catch (const std::invalid_argument& error) {
      throw std::invalid_argument(fmt::format("{}: {}", name, error.what()));
    }
  }
  void or_null(const char* name, double& value) { always(name, value); }
  void unless(const char* name, auto& value, const auto& /*usual*/) { always(name, value); }

 private:
  static void require(bool holds, const Json& given, std::string_view wanted) {
    if (!holds) {
      const std::string text = given.is_primitive()
                                   ? given.dump(-1, ' ', false, Json::error_handler_t::replace)
                                   : fmt::format("an {}", given.type_name());
      throw std::invalid_argument(fmt::format("{} is not {}", excerpt(text), wanted));
    }
  }

  static std::string_view text_of(const Json& given) {
    return given.is_string() ? given.get_ref<const std::string&>() : std::string_view();
  }

  template <typename Choice>
  static Choice choice_of(const Json& given, const auto& names) {
    const auto found = std::ranges::find(names, text_of(given));
    if (found == names.end()) {
      require(false, given, fmt::format("one of {}", fmt::join(names, ", ")));
    }
    return static_cast<Choice>(found - names.begin());
  }

  template <typename Value>
  static void read(const Json& given, Value& value) {
    if constexpr (Optional<Value>) {
      read(given, value.emplace());
    } else if constexpr (std::same_as<Value, UtcTime>) {
      const auto time = parse_utc(text_of(given));
      require(time.has_value(), given, "a time such as 2026-04-27T11:23:12.045817750Z");
      value = *time;
    } else if constexpr (std::same_as<Value, calibration::Link>) {
      value = choice_of<Value>(given, calibration::link_names);
    } else if constexpr (std::same_as<Value, BurstKind>) {
      value = choice_of<Value>(given, burst_kind_names);
    } else if constexpr (std::is_aggregate_v<Value>) {
      require(given.is_object(), given, "an object");
      FieldReader inner(given);
      each_field(inner, value);
    } else {
      read_plain(given, value);
    }
  }

  template <typename Value>
  static void read_plain(const Json& given, Value& value) {
    if constexpr (std::same_as<Value, bool>) {
      require(given.is_boolean(), given, "true or false");
    } else if constexpr (std::integral<Value>) {
      const double number = given.is_number() ? given.get<double>() : NAN;
      require(number == std::trunc(number) && std::abs(number) <= std::numeric_limits<int>::max(), given,
              "a whole number");
    } else if constexpr (std::floating_point<Value>) {
      require(given.is_number(), given, "a number");
    } else {
      require(given.is_string(), given, "text");
    }
    given.get_to(value);
  }

  const Json& record_;
};

void round_to_decimals(double& value, int decimals) {
  const double scale = std::pow(10.0, decimals);
  value = std::round(value * scale) / scale + 0.0;  // Adding zero turns -0 into 0.
}

void round_to_four_digits(double& value) {
  if (std::isnormal(value)) {
    round_to_decimals(value, 3 - static_cast<int>(std::floor(std::log10(std::abs(value)))));
  }
}

}  // namespace

nlohmann::ordered_json burst_json(const Burst& burst) {
  StationFields station;
  if (const auto& site = burst.channel->station) {
    station = {site->lat_deg, site->lon_deg, site->height_m};
  }
  FieldWriter writer;
  each_field(writer, burst, *burst.channel, station);
  return std::move(writer.record);
}

void round_measurements(Burst& burst) {
  const auto round_optional = [](std::optional<double>& value, int decimals) {
    if (value) {
      round_to_decimals(*value, decimals);
    }
  };
  round_optional(burst.frequency_hz, 4);
  round_optional(burst.cn0_dbhz, 2);
  round_to_decimals(burst.frequency_rate_hz_per_s, 3);
  round_to_four_digits(burst.time_sigma_s);
  round_to_four_digits(burst.frequency_sigma_hz);
  round_to_four_digits(burst.frequency_rate_sigma_hz_per_s);
  if (burst.middle) {
    round_to_decimals(burst.middle->frequency_hz, 4);
    round_to_four_digits(burst.middle->time_sigma_s);
    round_to_four_digits(burst.middle->frequency_sigma_hz);
  }
  if (burst.downlink) {
    round_to_decimals(burst.downlink->carrier_offset_hz, 4);
    round_to_decimals(burst.downlink->correction_hz, 4);
  }
  if (burst.sarp) {
    round_to_decimals(burst.sarp->level_dbm, 2);
  }
}

std::shared_ptr<const calibration::Channel> ChannelPool::share(const calibration::Channel& channel) {
  auto& shared = channels_[channel];
  return shared ? shared : shared = std::make_shared<const calibration::Channel>(channel);
}

Burst burst_from_json(const nlohmann::json& record, ChannelPool& channels) {
  Burst burst;
  calibration::Channel channel;
  StationFields station;
  FieldReader reader(record);
  each_field(reader, burst, channel, station);
  if (station.lat_deg && station.lon_deg) {
    channel.station = {*station.lat_deg, *station.lon_deg, station.height_m.value_or(0.0)};
  } else if (station.lat_deg || station.lon_deg) {
    throw std::invalid_argument("the station needs both station_lat_deg and station_lon_deg");
  }
  burst.channel = channels.share(channel);
  return burst;
}

}  // namespace sarlut::beacon
