#include "pipeline/process/measurements/measurement_set.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "calibration/orbits/satellites/satellites.hpp"
#include "pipeline/process/measurements/repeat_filter.hpp"

namespace sarlut::process {
namespace {

using calibration::Channel;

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
  beacon::Burst burst = reader_.read(record, channels_);
  if (burst.kind == beacon::BurstKind::downlink) {
    keep(std::move(burst));
    return true;
  }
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
