#include "pipeline/process/measurements/measurement_reader.hpp"

#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "drivers/recording/source/overrides.hpp"
#include "pipeline/alerts/sarp/sarp_memory.hpp"
#include "pipeline/process/measurements/deviations.hpp"

namespace sarlut::process {
namespace {

using calibration::Channel;

void require_within(const char* field, std::optional<double> value, double lowest, double highest) {
  if (value && !(*value >= lowest && *value <= highest)) {
    throw std::invalid_argument(
        fmt::format("{}: {} is not from {:g} to {:g}", field, *value, lowest, highest));
  }
}

void check_ranges(const Channel& channel) {
  require_within("norad_id", channel.norad_id, 1, 999'999'999);
  require_within("start_sigma_s", channel.start_sigma_s, 0, 1e6);
  require_within("clock_rate_sigma", channel.clock_rate_sigma, 0, 0.01);
  require_within("frequency_error_sigma_hz", channel.frequency_error_sigma_hz, 0, 1e6);
  require_within("band_center_hz", channel.band_center_hz, 0, drivers::highest_center_frequency_hz);
  if (channel.station) {
    require_within("station_lat_deg", channel.station->lat_deg, -90, 90);
    require_within("station_lon_deg", channel.station->lon_deg, -180, 360);
    require_within("station_height_m", channel.station->height_m, -1000, 20'000);
  }
}

void check_ranges(const beacon::Burst& burst) {
  constexpr double highest_hz = drivers::highest_center_frequency_hz;
  // The lower limit catches a column that is in megahertz.
  require_within("frequency_hz", burst.frequency_hz, burst.channel->center_known ? 1e6 : -highest_hz,
                 highest_hz);
  require_within("cn0_dbhz", burst.cn0_dbhz, 0, 200);
  require_within("corrected_bits", burst.corrected_bits, 0, 250);
  require_within("combined", burst.combined, 1, 10'000);
  require_within("time_sigma_s", burst.time_sigma_s, 0, 1e3);
  require_within("frequency_sigma_hz", burst.frequency_sigma_hz, 0, 1e5);
  require_within("frequency_rate_hz_per_s", burst.frequency_rate_hz_per_s, -1e5, 1e5);
  if (const auto& middle = burst.middle) {
    require_within("middle: time, after the burst's", seconds_between(burst.time, middle->time), 0, 1);
    require_within("middle: frequency_hz, less the burst's",
                   middle->frequency_hz - burst.frequency_hz.value_or(0.0), -1e5, 1e5);
    require_within("middle: time_sigma_s", middle->time_sigma_s, 1e-15, 1e3);
    require_within("middle: frequency_sigma_hz", middle->frequency_sigma_hz, 1e-9, 1e5);
  }
  if (const auto& downlink = burst.downlink) {
    require_within("downlink: carrier_offset_hz", downlink->carrier_offset_hz, -1e8, 1e8);
    require_within("downlink: correction_hz", downlink->correction_hz, -1e4, 1e4);
    require_within("downlink: subcarrier_hz", downlink->subcarrier_hz, 0, 1e6);
    const beacon::CarrierLook look = downlink->look.value_or(beacon::CarrierLook{burst.time});
    require_within("downlink: look: time, before the burst's", seconds_between(look.time, burst.time), -60,
                   60);
    require_within("downlink: look: carrier_offset_hz", look.carrier_offset_hz, -1e8, 1e8);
  }
  if (burst.sarp && burst.sarp->clock) {
    require_within("sarp: clock: correction_s", burst.sarp->clock->correction_s, -1e6, 1e6);
    require_within("sarp: clock: sigma_s", burst.sarp->clock->sigma_s, 0, 1e6);
  }
  if (burst.time < UtcTime{}) {
    throw std::invalid_argument("time: it is before 1970");
  }
}

/// A burst from a satellite's memory is written with the channel of the downlink that played it back, and
/// with the error of the satellite's clock, which all bursts of its pass share.
void attribute_to_processor(beacon::Burst& burst, beacon::ChannelPool& channels) {
  if (!burst.sarp->dated) {
    burst.frequency_hz.reset();  // No position may rest on a time of arrival.
  }
  burst.channel = channels.share(alerts::processor_channel(burst));
  burst.time_sigma_s = alerts::sarp_count_sigma_s;
}

}  // namespace

bool states(const nlohmann::json& record, const char* field) {
  const auto found = record.find(field);
  return found != record.end() && !found->is_null();
}

void MeasurementReader::read_message(const nlohmann::json& record, beacon::Burst& burst) {
  constexpr std::size_t most_remembered = 4096;
  const bool has_message = !burst.message.empty();
  if (!has_message && burst.hex_id.empty()) {
    throw std::invalid_argument("it has neither a message nor a hex_id");
  }
  if (recent_messages_.size() == most_remembered) {
    recent_messages_.clear();
  }
  const std::string& text = has_message ? burst.message : burst.hex_id;
  auto known = recent_messages_.find(text);
  try {
    known = known != recent_messages_.end() ? known
                                            : recent_messages_.emplace(text, read_given_message(text)).first;
  } catch (const std::invalid_argument& error) {
    throw std::invalid_argument(fmt::format("{}: {}", has_message ? "message" : "hex_id", error.what()));
  }
  const GivenMessage& given = known->second;
  burst.kind = given.hex_id.empty() ? beacon::BurstKind::invalid : beacon::BurstKind::message;
  burst.generation = given.generation;
  burst.message = given.message;
  burst.hex_id = given.hex_id;
  burst.self_test = burst.self_test || given.self_test;
  burst.complete = given.complete && (burst.complete || !states(record, "complete"));
  burst.corrected_bits += given.corrected_bits;
}

beacon::Burst MeasurementReader::read(const nlohmann::json& record, beacon::ChannelPool& channels) {
  if (!states(record, "time")) {
    throw std::invalid_argument("it has no time");
  }
  if (!states(record, "link")) {
    throw std::invalid_argument("it does not say by which link it came; give --link");
  }
  beacon::Burst burst = beacon::burst_from_json(record, channels);
  check_ranges(burst);
  check_ranges(*burst.channel);
  if (burst.kind == beacon::BurstKind::downlink) {
    if (!burst.downlink) {
      throw std::invalid_argument("downlink: a record of this kind needs it");
    }
    return burst;
  }
  read_message(record, burst);
  if (burst.sarp && burst.channel->link == calibration::Link::leo_sarr) {
    attribute_to_processor(burst, channels);
  }
  assume_deviations(burst);
  return burst;
}

}  // namespace sarlut::process
