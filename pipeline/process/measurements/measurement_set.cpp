#include "pipeline/process/measurements/measurement_set.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "calibration/orbits/satellites/satellites.hpp"
#include "pipeline/alerts/sarp/sarp_memory.hpp"
#include "pipeline/process/measurements/deviations.hpp"
#include "pipeline/process/measurements/repeat_filter.hpp"

namespace sarlut::process {
namespace {

using calibration::Channel;

bool states(const nlohmann::json& record, const char* field) {
  const auto found = record.find(field);
  return found != record.end() && !found->is_null();
}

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

std::string usual_channel_name(std::optional<int> norad_id) {
  const calibration::Satellite* satellite = calibration::find_satellite(norad_id.value_or(0));
  return satellite != nullptr ? satellite->names.front() : "main";
}

}  // namespace

void MeasurementSet::fill_in_from_options(nlohmann::json& record) {
  const drivers::RecordingOverrides& given = run_.settings().input.overrides;
  const auto fills_in = [&](const auto& option, const char* name, const char* field) {
    const bool fills = option && !states(record, field);
    if (fills) {
      options_that_filled_in_.insert(name);
    }
    return fills;
  };
  if (fills_in(given.link, "--link", "link")) {
    record["link"] = calibration::link_name(*given.link);
  }
  if (fills_in(given.norad_id, "--satellite", "norad_id")) {
    record["norad_id"] = *given.norad_id;
  }
  if (fills_in(given.station_id, "--station-id", "station_id")) {
    record["station_id"] = *given.station_id;
  }
  if (!states(record, "station_lon_deg") && fills_in(given.station, "--station", "station_lat_deg")) {
    record["station_lat_deg"] = given.station->lat_deg;
    record["station_lon_deg"] = given.station->lon_deg;
    record["station_height_m"] = given.station->height_m;
  }
}

void MeasurementSet::read_message(const nlohmann::json& record, beacon::Burst& burst) {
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

void MeasurementSet::keep(beacon::Burst burst) {
  Span& span = spans_.try_emplace(burst.channel, Span{burst.time, burst.time}).first->second;
  span = {std::min(span.first, burst.time), std::max(span.last, burst.time)};
  sorter_.add(std::move(burst));
}

bool MeasurementSet::add(nlohmann::json record) {
  if (!record.is_object()) {
    throw std::invalid_argument("it is not a JSON object");
  }
  fill_in_from_options(record);
  if (!states(record, "time")) {
    throw std::invalid_argument("it has no time");
  }
  if (!states(record, "link")) {
    throw std::invalid_argument("it does not say by which link it came; give --link");
  }
  beacon::Burst burst = beacon::burst_from_json(record, channels_);
  check_ranges(burst);
  check_ranges(*burst.channel);
  if (burst.kind == beacon::BurstKind::downlink) {
    if (!burst.downlink) {
      throw std::invalid_argument("downlink: a record of this kind needs it");
    }
    keep(std::move(burst));
    return true;
  }
  read_message(record, burst);
  if (burst.sarp && burst.channel->link == calibration::Link::leo_sarr) {
    attribute_to_processor(burst, channels_);
  }
  assume_deviations(burst);

  const bool valid = burst.kind == beacon::BurstKind::message;
  const auto wanted = run_.settings().receiver.beacons;
  const auto other_generation = burst.generation == 1 ? receive::Beacons::second : receive::Beacons::first;
  // Only a Doppler curve can show that a message which fails its code is a beacon's.
  if (wanted != other_generation &&
      (valid || (burst.generation == 1 && calibration::is_low_orbit(burst.channel->link)))) {
    keep(std::move(burst));
  }
  ++count_;
  return valid;
}

/// An option fills in the rows that lack its value. If none does and all agree, it can only mean to correct
/// them.
template <typename Value, typename Field>
void MeasurementSet::apply_option(const std::string& name, const std::optional<Value>& given,
                                  Field Channel::*field, std::vector<Channel>& channels) {
  const auto all_have = [&](const auto& value) {
    return std::ranges::all_of(channels, [&](const Channel& channel) { return channel.*field == value; });
  };
  if (!given || options_that_filled_in_.contains(name) || all_have(*given)) {
    return;
  }
  if (!all_have(channels.front().*field)) {
    run_.add(Warning{fmt::format("{} is not used, as the rows have several values of their own", name)});
    return;
  }
  run_.add(Warning{fmt::format("{} replaces the value that the rows have", name)});
  for (Channel& channel : channels) {
    channel.*field = *given;
  }
}

std::map<MeasurementSet::ChannelPointer, MeasurementSet::ChannelPointer> MeasurementSet::settle_channels() {
  std::vector<Channel> channels;
  for (const auto& [stated, span] : spans_) {
    Channel& channel = channels.emplace_back(*stated);
    channel.start = channel.start.value_or(span.first);
    channel.end = channel.end.value_or(span.last);
  }
  const Settings& settings = run_.settings();
  const drivers::RecordingOverrides& given = settings.input.overrides;
  apply_option("--link", given.link, &Channel::link, channels);
  apply_option("--satellite", given.norad_id, &Channel::norad_id, channels);
  apply_option("--station", given.station, &Channel::station, channels);
  apply_option("--station-id", given.station_id, &Channel::station_id, channels);

  std::map<ChannelPointer, ChannelPointer> settled;
  auto channel = channels.begin();
  for (auto stated = spans_.begin(); stated != spans_.end(); ++stated, ++channel) {
    channel->name = channel->name.empty() ? usual_channel_name(channel->norad_id) : channel->name;
    if (settings.receiver.band_center_hz && channel->link == calibration::Link::meo) {
      channel->band_center_hz = settings.receiver.band_center_hz;
    }
    settled[stated->first] = channels_.share(*channel);
  }
  return settled;
}

void MeasurementSet::locate(drivers::RecordingInfo known) {
  const auto settled = settle_channels();
  // The SIT messages are sent in the name of the station with the lowest number, unless the user names one.
  for (const auto& [stated, channel] : settled) {
    if (channel->station_id) {
      known.station_id = std::min(known.station_id.value_or(*channel->station_id), *channel->station_id);
    }
  }
  if (const auto& sender = run_.settings().input.overrides.station_id) {
    known.station_id = sender;
  }
  run_.adopt(known);

  const double sigma_per_step = 1.0 / std::sqrt(12.0);
  const std::atomic<bool>* stop = run_.settings().receiver.stop;
  RepeatFilter filter([this](const beacon::Burst& burst) { run_.add(burst); });
  sorter_.take_in_order([&](beacon::Burst burst) {
    burst.channel = settled.at(burst.channel);
    if (const auto steps = steps_.find(burst.channel->input); steps != steps_.end() && burst.frequency_hz) {
      burst.time_sigma_s = std::max(burst.time_sigma_s, sigma_per_step * steps->second.time_s);
      burst.frequency_sigma_hz =
          std::max(burst.frequency_sigma_hz, sigma_per_step * steps->second.frequency_hz);
    }
    beacon::round_measurements(burst);
    filter.add(std::move(burst));
    return stop == nullptr || !*stop;
  });
  filter.finish();
  run_.count("measurements", count_);
  run_.count("repeated_measurements", filter.repeats());
}

}  // namespace sarlut::process
