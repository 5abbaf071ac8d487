#include "pipeline/process/batch/part.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>

#include "drivers/system/file_error.hpp"
#include "pipeline/graph/receiver.hpp"
#include "pipeline/receive/setup/channel_plan.hpp"

namespace sarlut::batch {
namespace {

/// The receiver remembers a decoded burst for 160 s and a faint one for 320 s, and a faint series for as long
/// as it goes on. Through a geostationary satellite most bursts are faint.
constexpr double usual_lead_in_s = 600.0;
constexpr double geo_lead_in_s = 1800.0;

UtcTime start_of(const drivers::ChannelInfo& channel) { return channel.start_time.value_or(UtcTime{}); }

/// Moves each channel to a block that starts before `time`, so that it is cut into the same blocks as if it
/// were read whole. Returns what the receiver's counts of samples and gaps will lack for that.
receive::Counters skip_to(drivers::Reader& recording, drivers::Recording& twin,
                          const receive::Settings& settings, UtcTime time) {
  receive::Counters unseen;
  std::vector<std::string> warnings;
  // Planning may read a few samples.
  receive::PreviewedRecording previewed(twin);
  for (const receive::ChannelPlan& plan : receive::plan_channels(previewed, settings, warnings)) {
    const double index = seconds_between(start_of(plan.info), time) * plan.info.sample_rate_hz;
    std::int64_t rows = 0;
    for (const drivers::Extent& extent : recording.unread(plan.source)) {
      rows += static_cast<std::int64_t>(std::clamp<double>(index - extent.first_index, 0, extent.rows));
    }
    // One more block, so that a window ends at a gap here too, as it does in the part before.
    rows = (rows / plan.block_rows - 1) * plan.block_rows;
    if (rows <= 0) {
      continue;
    }
    recording.skip(plan.source, rows);
    std::int64_t gaps_left = 0;
    std::int64_t end = 0;
    for (const drivers::Extent& extent : recording.unread(plan.source)) {
      gaps_left += extent.first_index > end ? 1 : 0;
      end = extent.first_index + extent.rows;
    }
    unseen += {.samples = rows, .gaps = plan.info.gaps - gaps_left, .lost_samples = -rows};
  }
  return unseen;
}

receive::Counters counted_since(const receive::Counters& before, const receive::Counters& now) {
  using Counts = std::array<std::int64_t, sizeof(receive::Counters) / sizeof(std::int64_t)>;
  Counts counts = std::bit_cast<Counts>(now);
  std::ranges::transform(counts, std::bit_cast<Counts>(before), counts.begin(), std::minus{});
  return std::bit_cast<receive::Counters>(counts);
}

/// Keeps what a part owns of all that the receiver delivers, and stops the receiver after it.
class PartListener {
 public:
  PartListener(const Part& part, const drivers::RecordingInfo& info, const std::atomic<bool>* stop)
      : part_(part), info_(info), stop_(stop) {}

  [[nodiscard]] EventSink sink() {
    return sink_of([this](const beacon::Burst& burst) { keep(burst); },
                   [this](const Warning& warning) { result_.warnings.push_back(warning.text); });
  }

  [[nodiscard]] receive::Probes probes() {
    return {.spectrum = [this](const receive::SpectrumLine& line) { draw(line); },
            .checkpoint = [this](const receive::Checkpoint& checkpoint) { pass(checkpoint); }};
  }

  PartResult finish(receive::Report report, const receive::Counters& unseen) {
    // The part that reaches the end counts the samples and gaps of them all.
    if (!result_.memory_at_end) {
      last_.counters = report.counters += unseen;
    }
    result_.counters = counted_since(first_.counters, last_.counters);
    result_.signal_seconds = last_.signal_seconds - first_.signal_seconds;
    result_.from_start = unseen.samples == 0;
    result_.seconds = report.seconds;
    result_.error = report.error;
    for (const auto& [channel, waterfall] : waterfalls_) {
      PartPicture picture{channel, waterfall.low_hz(), waterfall.high_hz(), waterfall.row_seconds()};
      for (std::size_t row = 0; row < waterfall.rows(); ++row) {
        std::ranges::copy(waterfall.row_db(row), std::back_inserter(picture.levels_db));
      }
      result_.pictures.push_back(std::move(picture));
    }
    return std::move(result_);
  }

  std::atomic<bool> done = false;

 private:
  [[nodiscard]] bool begun() const { return !part_.from || result_.memory_at_start; }
  [[nodiscard]] bool owns() const { return begun() && !result_.memory_at_end; }

  void keep(const beacon::Burst& burst) {
    if (owns()) {
      result_.bursts.push_back(burst);
    }
  }

  void draw(const receive::SpectrumLine& line) {
    if (owns()) {
      // The report only counts the pictures that it does not show, so one row will do for them.
      const double time_s =
          part_.pictured ? seconds_between(start_of(info_.channels[line.channel]), line.time) : 0.0;
      waterfalls_.try_emplace(line.channel, line.low_hz, line.high_hz)
          .first->second.add(time_s, line.levels_db);
    }
  }

  void pass(const receive::Checkpoint& checkpoint) {
    if (!result_.memory_at_end) {
      last_ = checkpoint;
      result_.complete_until = checkpoint.complete_until;
    }
    if (!begun()) {
      first_ = checkpoint;
      result_.memory_at_start =
          checkpoint.complete_until >= part_.from ? std::optional(checkpoint.memory) : std::nullopt;
    }
    if (owns() && part_.until && checkpoint.complete_until >= part_.until) {
      result_.memory_at_end = checkpoint.memory;
    }
    done = result_.memory_at_end || (stop_ != nullptr && *stop_);
  }

  const Part& part_;
  const drivers::RecordingInfo& info_;
  const std::atomic<bool>* stop_;
  receive::Checkpoint first_;
  receive::Checkpoint last_;
  std::map<std::size_t, dsp::Waterfall> waterfalls_;
  PartResult result_;
};

std::shared_ptr<const calibration::OrbitCatalogue> orbits_of(const Part& part, const Method& method,
                                                             const drivers::RecordingInfo& info) {
  auto orbits = std::make_shared<calibration::OrbitCatalogue>(*method.receiver.orbits);
  std::ranges::for_each(part.element_sets, [&](const calibration::ElementSet& set) { orbits->add(set); });
  add_recorded_orbits(info, *orbits);
  return orbits;
}

PartResult receive_or_throw(const Part& part, const Method& method) {
  const auto recording = drivers::open_reader(part.path, method.overrides);
  if (recording->info().channels.front().start_time != part.start) {
    recording->fail(
        "has another start time on one of the hosts; give all the same time zone, with mpirun -x TZ");
  }
  PartListener listener(part, recording->info(), method.receiver.stop);
  receive::Settings settings = method.receiver;
  settings.orbits = orbits_of(part, method, recording->info());
  settings.stop = &listener.done;
  settings.probes = listener.probes();
  receive::Counters unseen;
  if (part.from) {
    unseen = skip_to(*recording, *drivers::open_reader(part.path, method.overrides), settings,
                     add_seconds(*part.from, -part.lead_in_s));
  }
  return listener.finish(graph::receive(*recording, settings, listener.sink()), unseen);
}

}  // namespace

void add_recorded_orbits(const drivers::RecordingInfo& info, calibration::OrbitCatalogue& orbits) {
  try {
    if (!info.orbits.empty()) {
      orbits.add_text(info.orbits);
    }
  } catch (const calibration::OrbitError&) {
    // The merge reads them too, and warns.
  }
}

std::vector<Part> split_recording(const drivers::Reader& recording, double part_s) {
  const std::vector<drivers::ChannelInfo>& channels = recording.info().channels;
  const auto stored_s = [](const drivers::ChannelInfo& channel) {
    return channel.rows.value_or(0) / channel.sample_rate_hz;
  };
  const auto longest = std::ranges::max_element(channels, {}, stored_s);
  const double lead_in_s =
      std::min(longest->link == calibration::Link::geo ? geo_lead_in_s : usual_lead_in_s, part_s);
  // The first part needs no lead-in, and is longer by as much, so that all take the same time.
  const double shared_s = stored_s(*longest) - lead_in_s;
  const double count = std::ceil(shared_s / part_s);

  std::vector<Part> parts{{recording.info().name}};
  double extent_s = 0.0;
  for (const drivers::Extent& extent : recording.unread(longest - channels.begin())) {
    const double next_extent_s = extent_s + extent.rows / longest->sample_rate_hz;
    while (parts.size() < count) {
      const double cut_s = lead_in_s + shared_s * parts.size() / count;
      if (cut_s >= next_extent_s) {
        break;
      }
      parts.back().until =
          add_seconds(start_of(*longest), extent.first_index / longest->sample_rate_hz + cut_s - extent_s);
      parts.push_back({recording.info().name, parts.back().until, std::nullopt, lead_in_s});
    }
    extent_s = next_extent_s;
  }
  return parts;
}

std::optional<PartResult> receive_part(const Part& part, const Method& method) {
  PartResult result;
  try {
    result = receive_or_throw(part, method);
  } catch (const drivers::FileError& error) {
    result.error = error.what();
  } catch (const std::exception& error) {
    result.error = drivers::FileError(part.path, error.what()).what();
  }
  const bool stopped = method.receiver.stop != nullptr && *method.receiver.stop;
  return stopped ? std::nullopt : std::optional(std::move(result));
}

}  // namespace sarlut::batch
