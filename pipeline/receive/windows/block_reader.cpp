#include "pipeline/receive/windows/block_reader.hpp"

#include <algorithm>
#include <utility>

#include "drivers/system/file_error.hpp"

namespace sarlut::receive {
namespace {

std::int64_t divide_up(std::int64_t value, std::int64_t divisor) {
  return (std::max<std::int64_t>(value, 0) + divisor - 1) / divisor;
}

/// Joins what lies side by side in a file, so that it takes one read.
void append(std::vector<RowPiece>& pieces, RowPiece piece) {
  drivers::FilePiece* const last = pieces.empty() ? nullptr : &pieces.back().in_file;
  if (last != nullptr && !piece.stored && last->file == piece.in_file.file &&
      last->offset + static_cast<std::int64_t>(last->bytes) == piece.in_file.offset) {
    pieces.back().rows += piece.rows;
    last->bytes += piece.in_file.bytes;
  } else {
    pieces.push_back(std::move(piece));
  }
}

void drop_rows_before(std::int64_t row, std::size_t row_bytes, std::vector<RowPiece>& pieces) {
  std::erase_if(pieces, [row](const RowPiece& piece) { return piece.first_row + piece.rows <= row; });
  if (pieces.empty() || pieces.front().first_row >= row) {
    return;
  }
  RowPiece& piece = pieces.front();
  const std::size_t bytes = (row - piece.first_row) * row_bytes;
  piece.rows -= row - piece.first_row;
  piece.first_row = row;
  if (piece.stored) {
    piece.stored = {piece.stored, piece.stored.get() + bytes};
  } else {
    piece.in_file.offset += static_cast<std::int64_t>(bytes);
    piece.in_file.bytes -= bytes;
  }
}

}  // namespace

BlockReader::BlockReader(drivers::Recording& recording, const std::vector<ChannelPlan>& plans,
                         const std::atomic<bool>* stop)
    : recording_(recording), stop_(stop), failed_(plans.size()) {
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

std::optional<std::string> BlockReader::error() const {
  const std::scoped_lock lock(error_mutex_);
  return error_;
}

void BlockReader::note_error(const ChannelPlan& plan, const std::string& text) {
  failed_[plan.index] = true;
  const std::scoped_lock lock(error_mutex_);
  error_ = error_.value_or(text);
}

dsp::StoredSamples BlockReader::load(const RawBlock& block, dsp::AlignedVector<std::byte>& buffer) {
  const drivers::ChannelInfo& info = block.plan->info;
  if (block.pieces.empty()) {
    return {info.format, info.audio};
  }
  const std::int64_t first_row = block.pieces.front().first_row;
  const std::size_t bytes =
      (block.pieces.back().first_row + block.pieces.back().rows - first_row) * info.bytes_per_row();
  if (const auto& stored = block.pieces.front().stored; stored && block.pieces.size() == 1) {
    return {info.format, info.audio, {stored.get(), bytes}, first_row};
  }
  buffer.resize(std::max(buffer.size(), bytes));
  std::size_t filled = 0;
  try {
    for (const RowPiece& piece : block.pieces) {
      const std::size_t piece_bytes = piece.rows * info.bytes_per_row();
      if (piece.stored) {
        std::copy_n(piece.stored.get(), piece_bytes, &buffer[filled]);
      } else {
        piece.in_file.read_into(&buffer[filled]);
      }
      filled += piece_bytes;
    }
  } catch (const drivers::FileError& error) {
    note_error(*block.plan, error.what());
  }
  return {info.format, info.audio, std::span(buffer).first(filled), first_row};
}

RowPiece BlockReader::read_rows(const Channel& channel, std::int64_t most_rows,
                                std::shared_ptr<std::byte>& room) {
  const ChannelPlan& plan = *channel.plan;
  if ((stop_ != nullptr && stop_->load()) || failed_[plan.index]) {
    return {};
  }
  try {
    if (auto claimed = recording_.claim(plan.source, most_rows)) {
      return {claimed->run.first_index,
              static_cast<std::int64_t>(claimed->run.rows),
              {},
              std::move(claimed->piece)};
    }
    const std::size_t row_bytes = plan.info.bytes_per_row();
    if (!room) {
      const auto buffer = pool_.lend(most_rows * row_bytes);
      room = {buffer, buffer->data()};
    }
    const drivers::SampleRun run = recording_.read(plan.source, {room.get(), most_rows * row_bytes});
    return {run.first_index, static_cast<std::int64_t>(run.rows),
            std::exchange(room, {room, room.get() + run.rows * row_bytes})};
  } catch (const drivers::FileError& error) {
    note_error(plan, error.what());
    return {};
  }
}

void BlockReader::read_block(Channel& channel) {
  std::shared_ptr<std::byte> room;
  for (std::int64_t left = channel.plan->block_rows; left > 0;) {
    RowPiece piece = read_rows(channel, left, room);
    channel.ended = piece.rows == 0;
    if (channel.ended) {
      break;
    }
    if (piece.first_row > channel.next_row) {
      queue(channel, false);
      ++counters_.gaps;
      counters_.lost_samples += piece.first_row - channel.next_row;
      channel.pieces.clear();
      channel.next_row = piece.first_row;
      channel.next_output =
          std::max(channel.next_output, divide_up(piece.first_row, channel.plan->front_end.factor()));
    }
    piece.first_row = channel.next_row;
    channel.next_row += piece.rows;
    left -= piece.rows;
    rows_read_ = counters_.samples += piece.rows;
    append(channel.pieces, std::move(piece));
  }
  queue(channel, !channel.ended);
  ready_.back().last = channel.ended;
}

void BlockReader::queue(Channel& channel, bool more_follow) {
  const ChannelPlan& plan = *channel.plan;
  const std::int64_t reach = plan.front_end.reach();
  const std::int64_t end_output = std::max(
      channel.next_output, divide_up(channel.next_row - (more_follow ? reach : 0), plan.front_end.factor()));
  ready_.push_back({&plan, channel.pieces, channel.next_output, end_output});
  channel.next_output = end_output;
  drop_rows_before(end_output * plan.front_end.factor() - reach, plan.info.bytes_per_row(), channel.pieces);
}

}  // namespace sarlut::receive
