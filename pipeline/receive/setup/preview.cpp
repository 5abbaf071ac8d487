#include "pipeline/receive/setup/preview.hpp"

#include <algorithm>

#include "drivers/system/file_error.hpp"

namespace sarlut::receive {

dsp::StoredSamples PreviewedRecording::preview(std::size_t channel, std::size_t rows) {
  const drivers::ChannelInfo& stored = info().channels.at(channel);
  Ahead& ahead = ahead_[channel];
  ahead.bytes.resize(rows * stored.bytes_per_row());
  drivers::SampleRun unbroken;
  try {
    while (unbroken.rows < rows) {
      const auto run = ahead.runs.emplace_back(
          recording_.read(channel, std::span(ahead.bytes).subspan(unbroken.rows * stored.bytes_per_row())));
      unbroken.first_index = unbroken.rows == 0 ? run.first_index : unbroken.first_index;
      if (run.rows == 0 ||
          run.first_index != unbroken.first_index + static_cast<std::int64_t>(unbroken.rows)) {
        break;
      }
      unbroken.rows += run.rows;
    }
  } catch (const drivers::FileError&) {
    ahead.error = std::current_exception();
  }
  return {stored.format, stored.audio, std::span(ahead.bytes).first(unbroken.rows * stored.bytes_per_row())};
}

bool PreviewedRecording::is_ahead(std::size_t channel) const {
  const auto found = ahead_.find(channel);
  return found != ahead_.end() && (!found->second.runs.empty() || found->second.error);
}

std::optional<drivers::ClaimedRun> PreviewedRecording::claim(std::size_t channel, std::size_t most_rows) {
  return is_ahead(channel) ? std::nullopt : recording_.claim(channel, most_rows);
}

drivers::SampleRun PreviewedRecording::read(std::size_t channel, std::span<std::byte> buffer) {
  if (!is_ahead(channel)) {
    return recording_.read(channel, buffer);
  }
  Ahead& ahead = ahead_.at(channel);
  if (ahead.runs.empty()) {
    std::rethrow_exception(ahead.error);
  }
  const std::size_t row_bytes = info().channels[channel].bytes_per_row();
  drivers::SampleRun& left = ahead.runs.front();
  const drivers::SampleRun run{left.first_index, std::min(left.rows, buffer.size() / row_bytes)};
  std::copy_n(ahead.bytes.data() + ahead.bytes_read, run.rows * row_bytes, buffer.data());
  ahead.bytes_read += run.rows * row_bytes;
  left = {left.first_index + static_cast<std::int64_t>(run.rows), left.rows - run.rows};
  if (left.rows == 0) {
    ahead.runs.erase(ahead.runs.begin());
  }
  return run;
}

}  // namespace sarlut::receive
