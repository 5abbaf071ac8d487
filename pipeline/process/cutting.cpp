#include "pipeline/process/cutting.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "drivers/recording/cut_recording.hpp"
#include "drivers/system/file_error.hpp"
#include "pipeline/graph/receiver.hpp"

namespace sarlut::process {
namespace {

drivers::TimeSpan span_of(const Cut& cut, const drivers::Reader& recording) {
  const auto start =
      std::ranges::min(recording.info().channels, {}, &drivers::ChannelInfo::start_time).start_time;
  const auto time_of = [&](const Moment& moment) {
    if (const double* seconds = std::get_if<double>(&moment)) {
      return add_seconds(start.value_or(UtcTime{}), *seconds);
    }
    if (!start) {
      recording.fail("has no start time; give --start, or cut it by seconds from its start");
    }
    return std::get<UtcTime>(moment);
  };
  const UtcTime from = time_of(cut.from.value_or(0.0));
  constexpr double longer_than_any_s = 1e9;
  return {from,
          cut.until ? time_of(*cut.until) : add_seconds(from, cut.duration_s.value_or(longer_than_any_s))};
}

std::vector<drivers::TimeSpan> spans_of_bursts(drivers::Recording& recording,
                                               const receive::Settings& receiver, const Cut& cut) {
  std::vector<drivers::TimeSpan> spans;
  const EventSink keep = sink_of([&](const beacon::Burst& burst) {
    // A burst's time is 0.22 s into one of 0.52 s, or for the second generation at the start of a second.
    const bool first = burst.generation == 1;
    if (burst.kind == beacon::BurstKind::message && std::ranges::count(cut.hex_ids, burst.hex_id) > 0) {
      spans.push_back({add_seconds(burst.time, -cut.margin_s - (first ? 0.22 : 0.0)),
                       add_seconds(burst.time, cut.margin_s + (first ? 0.3 : 1.0))});
    }
  });
  static_cast<void>(graph::receive(recording, receiver, keep));
  if (receiver.stop != nullptr && *receiver.stop) {
    throw drivers::FileError(recording.info().name, "interrupted; nothing was written");
  }
  if (spans.empty()) {
    throw drivers::FileError(recording.info().name,
                             fmt::format("no burst of {} is found in it", fmt::join(cut.hex_ids, " or ")));
  }
  return spans;
}

}  // namespace

std::unique_ptr<drivers::Recording> open_cut(const std::filesystem::path& path,
                                             const drivers::RecordingOverrides& overrides,
                                             const receive::Settings& receiver, const Cut& cut) {
  std::unique_ptr<drivers::Reader> source = drivers::open_reader(path, overrides);
  if (!cut.from && !cut.until && !cut.duration_s && cut.hex_ids.empty()) {
    return source;
  }
  std::vector<drivers::TimeSpan> spans{span_of(cut, *source)};
  if (!cut.hex_ids.empty()) {
    if (!source->info().channels.front().rows) {
      source->fail("is a pipe, and cannot be read twice as --beacon needs; convert it to a file first");
    }
    drivers::CutRecording searched(drivers::open_reader(path, overrides), spans);
    // Without a start, the times of what is searched count from its own first sample.
    const auto shift = source->info().channels.front().start_time ? UtcTime::duration()
                                                                  : spans.front().from.time_since_epoch();
    spans = spans_of_bursts(searched, receiver, cut);
    for (drivers::TimeSpan& span : spans) {
      span = {span.from + shift, span.until + shift};
    }
  }
  return std::make_unique<drivers::CutRecording>(std::move(source), std::move(spans));
}

}  // namespace sarlut::process
