#include "pipeline/diagnosis/recording_survey.hpp"

#include <algorithm>
#include <cmath>

#include "drivers/system/file_error.hpp"

namespace sarlut::diagnosis {
namespace {

constexpr double fewest_looks = 16.0;
constexpr double most_looks = 240.0;
constexpr double usual_look_interval_s = 5.0;
constexpr double stream_look_interval_s = 1.0;
constexpr std::size_t most_stream_looks = 4096;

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

}  // namespace

bool is_stream(const drivers::RecordingInfo& info) {
  return std::ranges::any_of(info.channels,
                             [](const drivers::ChannelInfo& channel) { return !channel.rows; });
}

std::vector<Diagnosis> diagnose_file(const std::filesystem::path& path,
                                     const drivers::RecordingOverrides& overrides,
                                     const receive::Settings& settings, const Heard& heard) {
  const auto recording = drivers::open_reader(path, overrides);
  std::unique_ptr<drivers::Reader> for_hunts;
  std::vector<Diagnosis> diagnoses;
  for (std::size_t channel = 0; channel < recording->info().channels.size(); ++channel) {
    const Subject subject(recording->info().channels[channel], settings);
    Circumstances circumstances = circumstances_of(subject, heard);
    std::vector<Look> looks;
    try {
      take_looks(*recording, channel, subject, settings.stop, looks);
      const bool has_carrier =
          subject.info.link == calibration::Link::leo_sarr ||
          std::ranges::any_of(looks, [](const Look& look) { return look.carrier.has_value(); });
      if (circumstances.heard != true && !has_carrier && !subject.info.audio) {
        for_hunts = for_hunts ? std::move(for_hunts) : drivers::open_reader(path, overrides);
        circumstances.burst = hunt_burst(*for_hunts, channel, settings.stop);
      }
    } catch (const drivers::FileError&) {
      // The looks before the damage still count.
    }
    diagnoses.push_back(diagnose(subject, looks, circumstances));
  }
  return diagnoses;
}

SurveyedStream::SurveyedStream(drivers::Recording& stream, const receive::Settings& settings)
    : stream_(stream) {
  for (const drivers::ChannelInfo& channel : stream.info().channels) {
    channels_.push_back({{{channel, settings}, stream_look_interval_s}});
  }
}

drivers::SampleRun SurveyedStream::read(std::size_t channel, std::span<std::byte> buffer) {
  const drivers::SampleRun run = stream_.read(channel, buffer);
  auto& [surveyor, looks] = channels_.at(channel);
  if (auto look =
          surveyor.add(buffer.first(run.rows * surveyor.subject().info.bytes_per_row()), run.first_index)) {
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
  for (const auto& [surveyor, looks] : channels_) {
    all.push_back(diagnose(surveyor.subject(), looks, circumstances_of(surveyor.subject(), heard)));
  }
  return all;
}

}  // namespace sarlut::diagnosis
