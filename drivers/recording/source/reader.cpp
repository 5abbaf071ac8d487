#include "drivers/recording/source/reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <utility>

#include "drivers/system/file_error.hpp"

namespace sarlut::drivers {
namespace {

constexpr std::size_t max_unconverted_bytes = 4 << 20;

template <typename Row>
void swap_halves(std::byte* data, std::size_t rows) {
  for (; rows > 0; --rows, data += sizeof(Row)) {
    Row row{};
    std::memcpy(&row, data, sizeof row);
    row = static_cast<Row>(row << (4 * sizeof row) | row >> (4 * sizeof row));
    std::memcpy(data, &row, sizeof row);
  }
}

void swap_i_and_q(std::size_t bytes_per_row, std::byte* data, std::size_t rows) {
  switch (bytes_per_row) {
    case 2:
      return swap_halves<std::uint16_t>(data, rows);
    case 4:
      return swap_halves<std::uint32_t>(data, rows);
    default:
      return swap_halves<std::uint64_t>(data, rows);
  }
}

}  // namespace

Reader::Reader(const std::filesystem::path& path, std::string container) {
  info_.name = path.string();
  info_.container = std::move(container);
  info_.files = {path};
}

void Reader::add_channel(ChannelInfo channel, const RowLayout& layout, std::vector<Extent> extents) {
  if (cursors_.size() == max_channels) {
    fail(fmt::format("has more channels than the limit of {}", max_channels));
  }
  channel.audio = layout.audio;
  channel.format = layout.delivered_format();
  channel.stored_as = layout.name();
  channel.rounded = layout.is_rounded();

  std::erase_if(extents, [](const Extent& extent) { return extent.rows <= 0; });
  std::int64_t end = 0;
  for (const Extent& extent : extents) {
    if (extent.first_index < end || extent.first_index > max_rows || extent.rows > max_rows) {
      fail("its sample numbers run backwards, or past the limit of 2^52");
    }
    channel.gaps += extent.first_index > end ? 1 : 0;
    channel.lost_rows += extent.first_index - end;
    end = extent.first_index + extent.rows;
  }
  if (!info_.live) {
    channel.rows = end - channel.lost_rows;
  }
  info_.channels.push_back(std::move(channel));
  cursors_.push_back({layout, std::move(extents)});
}

void Reader::warn(const std::string& warning) {
  if (std::find(info_.warnings.begin(), info_.warnings.end(), warning) == info_.warnings.end()) {
    info_.warnings.push_back(warning);
  }
}

void Reader::fail(const std::string& cause) const { throw FileError(info_.name, cause); }

std::span<const Extent> Reader::unread(std::size_t channel) const {
  return std::span(cursors_.at(channel).extents).subspan(cursors_[channel].next);
}

void Reader::skip(std::size_t channel, std::int64_t rows) {
  Cursor& cursor = cursors_.at(channel);
  while (rows > 0 && cursor.next < cursor.extents.size()) {
    Extent& extent = cursor.extents[cursor.next];
    const std::int64_t taken = std::min(rows, extent.rows);
    extent.first_index += taken;
    extent.first_row += taken;
    extent.rows -= taken;
    rows -= taken;
    cursor.next += extent.rows == 0 ? 1 : 0;
  }
}

std::optional<ClaimedRun> Reader::claim(std::size_t channel, std::size_t most_rows) {
  const RowLayout& layout = cursors_.at(channel).layout;
  if (unread(channel).empty() || !layout.is_native() || swap_iq_) {
    return std::nullopt;
  }
  const Extent extent = unread(channel).front();
  std::optional<FilePiece> piece = locate(channel, extent);
  if (!piece) {
    return std::nullopt;
  }
  const std::size_t rows =
      std::min({most_rows, static_cast<std::size_t>(extent.rows), piece->bytes / layout.stride});
  piece->bytes = rows * layout.stride;
  skip(channel, static_cast<std::int64_t>(rows));
  return ClaimedRun{{extent.first_index, rows}, std::move(*piece)};
}

SampleRun Reader::read(std::size_t channel, std::span<std::byte> buffer) {
  Cursor& cursor = cursors_.at(channel);
  const ChannelInfo& facts = info_.channels[channel];
  for (std::int64_t filled = 1; filled > 0 && cursor.next < cursor.extents.size();) {
    filled = filled_rows(channel, cursor.extents[cursor.next]);
    skip(channel, filled);
  }
  if (cursor.next == cursor.extents.size()) {
    if (!facts.damage.empty()) {
      fail(facts.damage);
    }
    return {facts.rows.value_or(0) + facts.lost_rows, 0};
  }
  Extent& extent = cursor.extents[cursor.next];
  const RowLayout& layout = cursor.layout;
  std::size_t rows = std::min<std::size_t>(extent.rows, buffer.size() / facts.bytes_per_row());
  if (rows == 0) {
    throw std::invalid_argument("the buffer is smaller than one row");
  }
  if (layout.is_native()) {
    rows = fetch(channel, extent, buffer.first(rows * layout.stride));
  } else {
    unconverted_.resize(max_unconverted_bytes);
    rows = std::min(rows, max_unconverted_bytes / layout.stride);
    rows = fetch(channel, extent, std::span(unconverted_).first(rows * layout.stride));
    layout.decode(unconverted_.data(), rows, buffer.data());
  }
  if (swap_iq_ && !facts.audio) {
    swap_i_and_q(facts.bytes_per_row(), buffer.data(), rows);
  }
  const SampleRun run{extent.first_index, rows};
  skip(channel, static_cast<std::int64_t>(rows));
  return run;
}

}  // namespace sarlut::drivers
