#include "drivers/recording/formats/flat_reader.hpp"

#include <utility>

namespace sarlut::drivers {

void FlatReader::add_flat_channel(std::shared_ptr<InputFile> file, ChannelInfo channel,
                                  const RowLayout& layout, std::vector<Extent> extents) {
  description().live = !file->size();
  if (info().live && !sources_.empty()) {
    fail("a pipe can carry only one channel");
  }
  add_channel(std::move(channel), layout, std::move(extents));
  sources_.push_back({std::move(file), layout.stride});
}

std::int64_t FlatReader::whole_rows(std::optional<std::int64_t> bytes, const RowLayout& layout) {
  if (!bytes) {
    return max_rows;
  }
  const auto stride = static_cast<std::int64_t>(layout.stride);
  if (*bytes % stride != 0) {
    warn("ends in the middle of a sample: it is truncated, or not " + layout.name());
  }
  return *bytes / stride;
}

std::optional<FilePiece> FlatReader::locate(std::size_t channel, const Extent& extent) {
  const Source& source = sources_[channel];
  const std::int64_t offset = extent.source + extent.first_row * static_cast<std::int64_t>(source.stride);
  // What a header promises beyond the file's end is for `fetch` to judge.
  const std::int64_t bytes = source.file->size().value_or(0) - offset;
  if (bytes < static_cast<std::int64_t>(source.stride)) {
    return std::nullopt;
  }
  return FilePiece{source.file, offset, static_cast<std::size_t>(bytes)};
}

std::size_t FlatReader::fetch(std::size_t channel, const Extent& extent, std::span<std::byte> stored) {
  const Source& source = sources_[channel];
  const std::int64_t offset = extent.source + extent.first_row * static_cast<std::int64_t>(source.stride);
  const std::size_t rows = source.file->read(offset, stored, source.stride) / source.stride;
  if (rows == 0 && !info().live) {
    fail("was truncated while it was being read");
  }
  return rows;
}

}  // namespace sarlut::drivers
