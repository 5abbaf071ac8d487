#include "measurements.hpp"

#include "pipeline/output/records/json.hpp"
#include "pipeline/output/records/records.hpp"

namespace sarlut::library {

Measurement measurement_of(const beacon::Burst& burst) {
  const auto if_known = [](double sigma) { return sigma > 0.0 ? std::optional(sigma) : std::nullopt; };
  const calibration::Channel& channel = *burst.channel;
  Measurement measurement{
      {burst.time.time_since_epoch().count(), burst.generation, burst.message, burst.hex_id, burst.self_test,
       burst.complete, burst.frequency_hz, burst.cn0_dbhz, burst.corrected_bits, burst.combined},
      if_known(burst.time_sigma_s),
      if_known(burst.frequency_sigma_hz),
      channel.name,
      std::string(calibration::link_name(channel.link)),
      channel.norad_id};
  if (channel.station) {
    measurement.station = {channel.station->lat_deg, channel.station->lon_deg, channel.station->height_m};
  }
  measurement.record = output::burst_record(burst);
  return measurement;
}

nlohmann::json record_of(const Measurement& measurement) {
  // Without a record, whether the message is complete follows from its parity.
  nlohmann::json record{{"input", "the measurements"}};
  if (!measurement.record.empty()) {
    record = nlohmann::json::parse(measurement.record, nullptr, false);
    if (!record.is_object()) {
      throw std::invalid_argument("its record is not a JSON object");
    }
    record["complete"] = measurement.complete;
  }
  const std::optional<Place>& station = measurement.station;
  record.update(Json{{"time", format_utc(UtcTime(std::chrono::nanoseconds(measurement.time_ns)))},
                     {"message", measurement.message},
                     {"hex_id", measurement.hex_id},
                     {"self_test", measurement.self_test},
                     {"frequency_hz", json_or_null(measurement.frequency_hz)},
                     {"cn0_dbhz", json_or_null(measurement.cn0_dbhz)},
                     {"corrected_bits", measurement.corrected_bits},
                     {"combined", measurement.combined},
                     {"time_sigma_s", json_or_null(measurement.time_sigma_s)},
                     {"frequency_sigma_hz", json_or_null(measurement.frequency_sigma_hz)},
                     {"channel", measurement.channel},
                     {"link", measurement.link.empty() ? Json() : Json(measurement.link)},
                     {"norad_id", json_or_null(measurement.norad_id)},
                     {"station_lat_deg", station ? Json(station->lat_deg) : Json()},
                     {"station_lon_deg", station ? Json(station->lon_deg) : Json()},
                     {"station_height_m", station ? Json(station->height_m) : Json()}});
  return record;
}

}  // namespace sarlut::library
