#include "pipeline/diagnosis/recording_survey.hpp"

#include <algorithm>
#include <cmath>

#include "drivers/recording/source/reader.hpp"
#include "drivers/system/file_error.hpp"

namespace sarlut::diagnosis {
namespace {

constexpr double fewest_looks = 16.0;
constexpr double most_looks = 240.0;
constexpr double usual_look_interval_s = 5.0;
constexpr double stream_look_interval_s = 1.0;
constexpr std::size_t most_stream_looks = 4096;
/// Longer than a beacon's period.
constexpr double file_hunt_s = 60.0;

Circumstances circumstances_of(const Subject& subject, const Heard& heard) {
  return {.heard = heard ? std::optional(heard->contains(subject.info.name)) : std::nullopt};
}

void take_looks(drivers::Reader& recording, std::size_t channel, const Subject& subject,
                const std::atomic<bool>* stop, std::vector<Look>& looks) {
  const auto rows = static_cast<double>(subject.info.rows.value_or(0));
  const double interval_rows =
      std::clamp(usual_look_interval_s * subject.info.sample_rate_hz, rows / most_looks, rows / fewest_looks);
  Surveyor surveyor(subject, 0.0);
  std::vector<std::byte> bytes;
  std::int64_t rows_read = 0;
  while (stop == nullptr || !*stop) {
    bytes.resize(surveyor.rows_wanted() * subject.info.bytes_per_row());
    const drivers::SampleRun run = recording.read(channel, bytes);
    if (run.rows == 0) {
      return;
    }
    rows_read += static_cast<std::int64_t>(run.rows);
    auto look =
        surveyor.add(std::span(bytes).first(run.rows * subject.info.bytes_per_row()), run.first_index);
    // Gaps may come so thick that no look is ever complete.
    if (look || static_cast<double>(rows_read) > subject.info.sample_rate_hz + 4096.0) {
      recording.skip(channel, std::max<std::int64_t>(std::llround(interval_rows) - rows_read, 0));
      rows_read = 0;
    }
    if (look) {
      looks.push_back(std::move(*look));
    }
  }
}

/// On a phase-modulated downlink, bursts do not show in the spectrum as they were sent.
bool may_show_bursts(const Subject& subject, const std::vector<Look>& looks) {
  return subject.info.link != calibration::Link::leo_sarr && !subject.info.audio &&
         std::ranges::none_of(looks, [](const Look& look) { return look.carrier.has_value(); });
}

std::optional<SeenBurst> hunt_in_file(drivers::Reader& recording, std::size_t channel,
                                      const std::atomic<bool>* stop) {
  const drivers::ChannelInfo& info = recording.info().channels[channel];
  BurstHunt hunt(info);
  std::optional<SeenBurst> burst;
  std::vector<std::byte> bytes;
  for (double hunted_s = 0.0; !burst && hunted_s < file_hunt_s && (stop == nullptr || !*stop);) {
    bytes.resize(hunt.rows_wanted() * info.bytes_per_row());
    const drivers::SampleRun run = recording.read(channel, bytes);
    if (run.rows == 0) {
      break;
    }
    burst = hunt.add(std::span(bytes).first(run.rows * info.bytes_per_row()), run.first_index);
    const std::int64_t used_rows = hunt.next_index() - run.first_index;
    recording.skip(channel, used_rows - static_cast<std::int64_t>(run.rows));
    hunted_s += static_cast<double>(used_rows) / info.sample_rate_hz;
  }
  return burst;
}

}  // namespace

bool is_stream(const drivers::RecordingInfo& info) {
  return std::ranges::any_of(info.channels,
                             [](const drivers::ChannelInfo& channel) { return !channel.rows; });
}

SurveyedFile::SurveyedFile(std::filesystem::path path, drivers::RecordingOverrides overrides,
                           const receive::Settings& settings)
    : path_(std::move(path)), overrides_(std::move(overrides)), stop_(settings.stop) {
  const auto recording = drivers::open_reader(path_, overrides_);
  for (std::size_t index = 0; index < recording->info().channels.size(); ++index) {
    Channel& channel = channels_.emplace_back(Channel{{recording->info().channels[index], settings}});
    try {
      take_looks(*recording, index, channel.subject, stop_, channel.looks);
    } catch (const drivers::FileError&) {
      // The looks before the damage still count.
      channel.damaged = true;
    }
  }
}

std::vector<Diagnosis> SurveyedFile::diagnoses(const Heard& heard) const {
  std::unique_ptr<drivers::Reader> recording;
  std::vector<Diagnosis> all;
  for (std::size_t index = 0; index < channels_.size(); ++index) {
    const auto& [subject, looks, damaged] = channels_[index];
    Circumstances circumstances = circumstances_of(subject, heard);
    try {
      if (!damaged && circumstances.heard != true && may_show_bursts(subject, looks)) {
        recording = recording ? std::move(recording) : drivers::open_reader(path_, overrides_);
        circumstances.burst = hunt_in_file(*recording, index, stop_);
      }
    } catch (const drivers::FileError&) {
      // Then the looks alone decide.
    }
    all.push_back(diagnose(subject, looks, circumstances));
  }
  return all;
}

SurveyedStream::SurveyedStream(drivers::Recording& stream, const receive::Settings& settings)
    : stream_(stream) {
  for (const drivers::ChannelInfo& channel : stream.info().channels) {
    channels_.push_back({{{channel, settings}, stream_look_interval_s}, BurstHunt(channel)});
  }
}

drivers::SampleRun SurveyedStream::read(std::size_t channel, std::span<std::byte> buffer) {
  const drivers::SampleRun run = stream_.read(channel, buffer);
  auto& [surveyor, hunt, looks, burst] = channels_.at(channel);
  const auto rows = buffer.first(run.rows * surveyor.subject().info.bytes_per_row());
  if (!burst && may_show_bursts(surveyor.subject(), {})) {
    burst = hunt.add(rows, run.first_index);
  }
  if (auto look = surveyor.add(rows, run.first_index)) {
    looks.push_back(std::move(*look));
  }
  if (looks.size() > most_stream_looks) {
    looks.erase(looks.begin(), looks.begin() + most_stream_looks / 8);
  }
  return run;
}

std::vector<Diagnosis> SurveyedStream::diagnoses(const Heard& heard) const {
  std::vector<Diagnosis> all;
  all.reserve(channels_.size());
  for (const auto& [surveyor, hunt, looks, burst] : channels_) {
    Circumstances circumstances = circumstances_of(surveyor.subject(), heard);
    circumstances.burst = may_show_bursts(surveyor.subject(), looks) ? burst : std::nullopt;
    all.push_back(diagnose(surveyor.subject(), looks, circumstances));
  }
  return all;
}

}  // namespace sarlut::diagnosis
