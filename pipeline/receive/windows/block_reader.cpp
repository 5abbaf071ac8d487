#include "pipeline/receive/windows/block_reader.hpp"

#include <algorithm>

#include "drivers/system/file_error.hpp"

namespace sarlut::receive {
namespace {

std::int64_t divide_up(std::int64_t value, std::int64_t divisor) {
  return (std::max<std::int64_t>(value, 0) + divisor - 1) / divisor;
}

}  // namespace

BlockReader::BlockReader(drivers::Recording& recording, const std::vector<ChannelPlan>& plans,
                         const std::atomic<bool>* stop)
    : recording_(recording), stop_(stop) {
  for (const ChannelPlan& plan : plans) {
    channels_.push_back({&plan});
    total_rows_ =
        total_rows_ && plan.info.rows ? std::optional(*total_rows_ + *plan.info.rows) : std::nullopt;
  }
}

std::optional<double> BlockReader::share_read() const {
  if (total_rows_.value_or(0) <= 0) {
    return std::nullopt;
  }
  return static_cast<double>(rows_read_.load()) / static_cast<double>(*total_rows_);
}

std::optional<RawBlock> BlockReader::next() {
  if (ready_.empty()) {
    Channel& channel = *std::ranges::min_element(channels_, {}, [](const Channel& one) {
      return one.ended ? UtcTime::max() : one.plan->time_of_row(one.next_row);
    });
    if (channel.ended) {
      return std::nullopt;
    }
    read_block(channel);
  }
  RawBlock block = std::move(ready_.front());
  ready_.pop_front();
  return block;
}

drivers::SampleRun BlockReader::read_rows(const Channel& channel, std::span<std::byte> room) {
  if (stop_ != nullptr && stop_->load()) {
    return {};
  }
  try {
    const drivers::SampleRun run = recording_.read(channel.plan->source, room);
    counters_.samples += static_cast<std::int64_t>(run.rows);
    rows_read_ = counters_.samples;
    return run;
  } catch (const drivers::FileError& error) {
    error_ = error_.value_or(error.what());
    return {};
  }
}

void BlockReader::read_block(Channel& channel) {
  const std::size_t row_bytes = channel.plan->info.bytes_per_row();
  const std::size_t size = channel.kept.size() + channel.plan->block_rows * row_bytes;
  auto buffer = pool_.lend(size);
  const std::span<std::byte> bytes(buffer->data(), size);
  std::ranges::copy(channel.kept, bytes.begin());

  std::size_t start = 0;
  std::size_t filled = channel.kept.size();
  while (filled < size && !channel.ended) {
    const drivers::SampleRun run = read_rows(channel, bytes.subspan(filled));
    channel.ended = run.rows == 0;
    if (!channel.ended && run.first_index > channel.next_row) {
      queue(channel, buffer, bytes.subspan(start, filled - start), false);
      ++counters_.gaps;
      counters_.lost_samples += run.first_index - channel.next_row;
      start = filled;
      channel.next_row = run.first_index;
      channel.next_output =
          std::max(channel.next_output, divide_up(run.first_index, channel.plan->front_end.factor()));
    }
    filled += run.rows * row_bytes;
    channel.next_row += static_cast<std::int64_t>(run.rows);
  }
  queue(channel, buffer, bytes.subspan(start, filled - start), !channel.ended);
  ready_.back().last = channel.ended;
}

void BlockReader::queue(Channel& channel, std::shared_ptr<BufferPool<std::byte>::Buffer> buffer,
                        std::span<const std::byte> rows, bool more_follow) {
  const ChannelPlan& plan = *channel.plan;
  const auto row_bytes = static_cast<std::int64_t>(plan.info.bytes_per_row());
  const std::int64_t first_row = channel.next_row - std::ssize(rows) / row_bytes;
  const std::int64_t reach = plan.front_end.reach();
  const std::int64_t end_output = std::max(
      channel.next_output, divide_up(channel.next_row - (more_follow ? reach : 0), plan.front_end.factor()));
  ready_.push_back({&plan,
                    std::move(buffer),
                    {plan.info.format, plan.info.audio, rows, first_row},
                    channel.next_output,
                    end_output});
  channel.next_output = end_output;

  const std::int64_t first_kept =
      std::clamp(end_output * plan.front_end.factor() - reach, first_row, channel.next_row);
  channel.kept.assign(rows.begin() + (first_kept - first_row) * row_bytes, rows.end());
}

}  // namespace sarlut::receive
