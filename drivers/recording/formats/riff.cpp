#include "drivers/recording/formats/riff.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "drivers/system/file_error.hpp"

namespace sarlut::drivers {
namespace {

constexpr int max_wav_chunks = 1024;
constexpr std::int64_t max_kept_chunk_bytes = 1 << 20;
constexpr std::int64_t four_gib = std::int64_t{1} << 32;

struct Chunk {
  std::string id;
  std::int64_t body = 0;
  std::int64_t size = 0;
};

std::optional<Chunk> chunk_at(InputFile& file, std::int64_t offset) {
  const std::string header = file.peek(offset, 8);
  if (header.size() < 8 || !std::all_of(header.begin(), header.begin() + 4,
                                        [](char letter) { return letter >= ' ' && letter <= '~'; })) {
    return std::nullopt;
  }
  return Chunk{header.substr(0, 4), offset + 8, static_cast<std::int64_t>(little_endian(header, 4, 4))};
}

/// A chunk of odd size is followed by a byte of padding, which some programs forget.
std::int64_t after_chunk(InputFile& file, const Chunk& chunk) {
  const std::int64_t end = chunk.body + chunk.size;
  const std::string next = chunk.size % 2 == 1 ? file.peek(end, 1) : "";
  const bool starts_a_name =
      !next.empty() && next[0] > ' ' && next[0] <= '~' && file.peek(end + 1, 4) != "data";
  return next.empty() || starts_a_name ? end : end + 1;
}

std::string chunk_body(InputFile& file, const Chunk& chunk) {
  if (chunk.size > max_kept_chunk_bytes) {
    throw FileError(file.name(),
                    fmt::format("its '{}' chunk claims {} bytes; the limit is 1 MiB", chunk.id, chunk.size));
  }
  return file.peek(chunk.body, chunk.size);
}

/// Whether only tags lie between the end of `data` and the end of the file. An `auxi` among them is kept.
bool only_tags_follow(InputFile& file, std::int64_t file_size, const Chunk& data, WavChunks& chunks) {
  std::int64_t offset = after_chunk(file, data);
  for (int count = 0; count < max_wav_chunks && offset < file_size; ++count) {
    const std::string mark = file.peek(offset, 3);
    const bool padding = mark == std::string(1, '\0');
    if (padding || (mark == "TAG" && file_size - offset == 128) ||
        (mark == "ID3" && file_size - offset < max_kept_chunk_bytes)) {
      return true;
    }
    const auto chunk = chunk_at(file, offset);
    if (!chunk || chunk->body + chunk->size > file_size) {
      return false;
    }
    if (chunk->id == "auxi") {
      chunks.auxi = chunk_body(file, *chunk);
    }
    offset = after_chunk(file, *chunk);
  }
  return offset >= file_size;
}

/// Recorders fill the size in on closing, so a crash leaves it zero or stale; past 4 GiB it wraps.
void settle_data_size(InputFile& file, std::int64_t file_size, Chunk data, WavChunks& chunks) {
  const std::int64_t claimed = data.size;
  const std::int64_t present = file_size - data.body;
  if (claimed > present) {
    chunks.data_bytes = present;
    chunks.size_warning = fmt::format(
        "is truncated or unfinished: its header claims {} bytes of samples, and the {} that are there are "
        "read",
        claimed, present);
    return;
  }
  data.size += (present - claimed) / four_gib * four_gib;
  chunks.data_bytes = only_tags_follow(file, file_size, data, chunks) ? data.size : present;
  if (chunks.data_bytes != claimed) {
    chunks.size_warning =
        fmt::format("its header claims {} bytes of samples, but there are {}; it is read to its end", claimed,
                    *chunks.data_bytes);
  }
}

}  // namespace

bool is_wav(std::string_view head) {
  return (head.starts_with("RIFF") || head.starts_with("RF64") || head.starts_with("BW64")) &&
         head.size() >= 12 && head.substr(8, 4) == "WAVE";
}

WavChunks read_wav_chunks(InputFile& file) {
  WavChunks chunks{.rf64 = file.peek(0, 4) != "RIFF"};
  std::optional<std::int64_t> long_data_size;
  std::optional<Chunk> chunk = chunk_at(file, 12);
  for (int count = 1; chunk && chunk->id != "data"; ++count) {
    if (count == max_wav_chunks) {
      throw FileError(file.name(), fmt::format("has more chunks than the limit of {}", max_wav_chunks));
    }
    if (chunk->id == "fmt ") {
      chunks.format = chunk_body(file, *chunk);
    } else if (chunk->id == "auxi") {
      chunks.auxi = chunk_body(file, *chunk);
    } else if (chunk->id == "ds64") {
      long_data_size = std::min<std::uint64_t>(little_endian(chunk_body(file, *chunk), 8, 8), INT64_MAX);
    }
    chunk = chunk_at(file, after_chunk(file, *chunk));
  }
  if (!chunk || chunks.format.size() < 16) {
    throw FileError(file.name(), fmt::format("is a truncated or damaged WAV file: it has no '{}' chunk",
                                             chunk ? "fmt" : "data"));
  }
  chunks.data_offset = chunk->body;
  if (long_data_size && chunk->size == four_gib - 1) {
    chunk->size = *long_data_size;
  }
  if (const auto file_size = file.size()) {
    settle_data_size(file, *file_size, *chunk, chunks);
  }
  return chunks;
}

std::uint64_t little_endian(std::string_view bytes, std::size_t offset, std::size_t width) {
  std::uint64_t value = 0;
  for (std::size_t index = 0; index < width && offset + index < bytes.size(); ++index) {
    value |= std::uint64_t{static_cast<unsigned char>(bytes[offset + index])} << (8 * index);
  }
  return value;
}

}  // namespace sarlut::drivers
