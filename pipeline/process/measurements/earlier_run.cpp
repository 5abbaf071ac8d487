#include "pipeline/process/measurements/earlier_run.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "calibration/priors/priors.hpp"
#include "drivers/system/file_error.hpp"
#include "drivers/system/folder.hpp"
#include "drivers/system/text_file.hpp"
#include "pipeline/beacon/burst_json.hpp"
#include "pipeline/output/records/earlier_results.hpp"
#include "pipeline/receive/setup/channel_plan.hpp"

namespace sarlut::process {
namespace {

template <typename Value>
std::optional<Value> optional_field(const nlohmann::json& object, const char* name) {
  const auto found = object.find(name);
  return found == object.end() || found->is_null() ? std::nullopt : std::optional(found->get<Value>());
}

Site site_in(const nlohmann::json& object) {
  return {object.at("lat"), object.at("lon"), object.at("height_m")};
}

drivers::RecordingInfo recording_in(const nlohmann::json& input) {
  drivers::RecordingInfo recording{.name = input.at("name"),
                                   .container = input.at("container"),
                                   .station_id = optional_field<int>(input, "station_id"),
                                   .orbits = input.value("orbits", "")};
  if (!input.at("station").is_null()) {
    recording.station = site_in(input.at("station"));
  }
  if (input.contains("reference_beacons")) {
    for (const nlohmann::json& reference : input.at("reference_beacons")) {
      recording.reference_beacons.push_back(
          {reference.at("hex_id"), site_in(reference), reference.at("frequency_hz")});
    }
  }
  for (const nlohmann::json& channel : input.at("channels")) {
    recording.channels.push_back(
        {.name = channel.at("name"),
         .sample_rate_hz = std::max(channel.at("sample_rate_hz").get<double>(), 1.0),
         .center_frequency_hz = optional_field<double>(channel, "center_frequency_hz"),
         .start_time = parse_utc(optional_field<std::string>(channel, "start_time").value_or("")),
         // The summary does not say how the start was learnt. Outside a capture it is mostly from the file's
         // name.
         .start_sigma_s = recording.container == "capture" ? 0.0 : priors::unchecked_start_s,
         .link = calibration::parse_link(channel.at("link").get<std::string>())
                     .value_or(calibration::Link::direct),
         .norad_id = optional_field<int>(channel, "norad_id"),
         .rows = std::max<std::int64_t>(optional_field<std::int64_t>(channel, "samples").value_or(0), 0)});
  }
  return recording;
}

}  // namespace

EarlierRun::EarlierRun(const std::filesystem::path& bursts_file) {
  const std::filesystem::path path = bursts_file.parent_path() / output::summary_file.name;
  if (bursts_file.filename() != output::bursts_file.name || !drivers::is_present(path)) {
    return;
  }
  try {
    const nlohmann::json summary = nlohmann::json::parse(drivers::read_text_file(path, 1 << 30));
    const receive::Settings settings{.band_center_hz =
                                         optional_field<double>(summary.at("settings"), "band_center_hz")};
    for (const nlohmann::json& input : summary.at("inputs")) {
      const drivers::RecordingInfo& recording = recordings_.emplace_back(recording_in(input));
      for (std::size_t index = 0; index < recording.channels.size(); ++index) {
        channels_.push_back(receive::describe_channel(recording, index, settings));
      }
    }
  } catch (const nlohmann::json::exception& error) {
    throw drivers::FileError(path, fmt::format("it is damaged: {}", error.what()));
  }
}

void EarlierRun::describe_channel_of(nlohmann::json& record) const {
  if (!record.is_object() || record.contains("link")) {
    return;
  }
  beacon::ChannelPool pool;
  beacon::Burst burst = beacon::burst_from_json(record, pool);
  std::vector<calibration::Channel> candidates;
  std::ranges::copy_if(channels_, std::back_inserter(candidates),
                       [&](const auto& channel) { return channel.name == burst.channel->name; });
  if (candidates.size() > 1) {
    std::erase_if(candidates, [&](const calibration::Channel& channel) {
      return channel.start && (burst.time < channel.start || burst.time > channel.end);
    });
  }
  const auto differs = [&](const calibration::Channel& other) {
    const calibration::Channel& first = candidates.front();
    return other.link != first.link || other.norad_id != first.norad_id || other.station != first.station;
  };
  if (std::ranges::any_of(candidates, differs)) {
    throw std::invalid_argument(fmt::format(
        "it does not say which of {} recordings it came from; process them again", candidates.size()));
  }
  if (!candidates.empty()) {
    burst.channel = pool.share(candidates.front());
    record = beacon::burst_json(burst);
  }
}

}  // namespace sarlut::process
