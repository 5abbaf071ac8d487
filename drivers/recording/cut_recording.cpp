#include "drivers/recording/cut_recording.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace sarlut::drivers {

CutRecording::CutRecording(std::unique_ptr<Reader> source, std::vector<TimeSpan> spans)
    : source_(std::move(source)), info_(source_->info()) {
  std::ranges::sort(spans, {}, &TimeSpan::from);
  bool holds_samples = false;
  for (std::size_t place = 0; place < info_.channels.size(); ++place) {
    ChannelInfo& channel = info_.channels[place];
    const auto index_at = [&](UtcTime time) {
      const double index =
          seconds_between(channel.start_time.value_or(UtcTime{}), time) * channel.sample_rate_hz;
      return std::llround(std::clamp<double>(index, 0.0, max_rows));
    };
    std::vector<Piece>& pieces = cursors_.emplace_back().pieces;
    const std::span<const Extent> extents = source_->unread(place);
    std::int64_t done = 0;
    std::int64_t rows = 0;
    for (const TimeSpan& span : spans) {
      for (const Extent& extent : extents) {
        const Piece piece{std::max<std::int64_t>({index_at(span.from), extent.first_index, done}),
                          std::min<std::int64_t>(index_at(span.until), extent.first_index + extent.rows)};
        if (piece.first < piece.end) {
          pieces.push_back(piece);
          done = piece.end;
          rows += piece.end - piece.first;
        }
      }
    }
    holds_samples = holds_samples || rows > 0;
    const std::int64_t first = pieces.empty() ? 0 : pieces.front().first;
    if (channel.start_time) {
      *channel.start_time += std::chrono::nanoseconds(std::llround(1e9L * first / channel.sample_rate_hz));
    }
    if (channel.rows) {
      channel.rows = rows;
      channel.lost_rows = done - first - rows;
    }
  }
  if (!holds_samples) {
    const ChannelInfo& channel = source_->info().channels.front();
    source_->fail(fmt::format(
        "has no samples at that time; it holds {:g} s from {:.19}Z",
        static_cast<double>(channel.rows.value_or(0) + channel.lost_rows) / channel.sample_rate_hz,
        format_utc(channel.start_time.value_or(UtcTime{}))));
  }
}

std::int64_t CutRecording::skip_to(std::size_t channel, std::int64_t index, std::span<std::byte> scratch) {
  const ChannelInfo& facts = source_->info().channels[channel];
  for (auto unread = source_->unread(channel); !unread.empty(); unread = source_->unread(channel)) {
    const Extent extent = unread.front();
    const std::int64_t rows = std::min(index - extent.first_index, extent.rows);
    if (rows <= 0) {
      return extent.first_index;
    }
    // A pipe has no length, and must be read.
    if (facts.rows) {
      source_->skip(channel, rows);
    } else if (source_->read(channel, scratch.first(std::min(scratch.size(), rows * facts.bytes_per_row())))
                   .rows == 0) {
      break;
    }
  }
  return max_rows;
}

std::size_t CutRecording::wanted_rows(std::size_t channel, std::span<std::byte> scratch) {
  Cursor& cursor = cursors_.at(channel);
  for (; cursor.next < cursor.pieces.size(); ++cursor.next) {
    const Piece& piece = cursor.pieces[cursor.next];
    if (const std::int64_t wanted = piece.end - skip_to(channel, piece.first, scratch); wanted > 0) {
      return wanted;
    }
  }
  return 0;
}

SampleRun CutRecording::read(std::size_t channel, std::span<std::byte> buffer) {
  const std::size_t wanted_bytes = wanted_rows(channel, buffer) * info_.channels[channel].bytes_per_row();
  if (wanted_bytes == 0) {
    return {};
  }
  const SampleRun run = source_->read(channel, buffer.first(std::min(buffer.size(), wanted_bytes)));
  return {run.first_index - cursors_[channel].pieces.front().first, run.rows};
}

std::optional<ClaimedRun> CutRecording::claim(std::size_t channel, std::size_t most_rows) {
  const std::size_t wanted = info_.channels.at(channel).rows ? wanted_rows(channel, {}) : 0;
  std::optional<ClaimedRun> claimed =
      wanted > 0 ? source_->claim(channel, std::min(most_rows, wanted)) : std::nullopt;
  if (claimed) {
    claimed->run.first_index -= cursors_[channel].pieces.front().first;
  }
  return claimed;
}

}  // namespace sarlut::drivers
