#include "drivers/recording/hdf5/chunk_expander.hpp"

#include <libdeflate.h>
#include <lzf.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "drivers/recording/hdf5/lzf.hpp"

namespace sarlut::drivers::hdf5 {
namespace {

constexpr std::size_t most_expanding_threads = 16;
constexpr std::size_t expanded_bytes_per_thread = 1 << 20;
constexpr std::size_t most_expanded_bytes = 64 << 20;

/// A `Bytes` of zero stands for any `width`. A known one turns each copy into a single move.
template <std::size_t Bytes>
void copy_pieces(const std::byte* from, std::size_t from_stride, std::size_t rows, std::size_t width,
                 std::byte* to, std::size_t to_stride) {
  for (; rows > 0; --rows, from += from_stride, to += to_stride) {
    std::memcpy(to, from, Bytes == 0 ? width : Bytes);
  }
}

/// Shuffling stores the first bytes of all cells, then the second bytes, and so on.
void unshuffle(std::span<const std::byte> planes, std::size_t cell_bytes, std::byte* cells) {
  const std::size_t count = planes.size() / cell_bytes;
  for (std::size_t plane = 0; plane < cell_bytes; ++plane) {
    copy_pieces<1>(&planes[plane * count], 1, count, 1, cells + plane, cell_bytes);
  }
}

}  // namespace

void copy_strip(const std::byte* from, std::size_t from_stride, std::size_t rows, std::size_t width,
                std::byte* to, std::size_t to_stride) {
  const auto copy = width == 1   ? copy_pieces<1>
                    : width == 2 ? copy_pieces<2>
                    : width == 4 ? copy_pieces<4>
                                 : copy_pieces<0>;
  copy(from, from_stride, rows, width, to, to_stride);
}

std::unique_ptr<ChunkExpander> ChunkExpander::create(hid_t dataset, hid_t creation, ChunkShape shape) {
  const auto filter = [creation](int index) {
    return H5Pget_filter2(creation, index, nullptr, nullptr, nullptr, 0, nullptr, nullptr);
  };
  const int count = H5Pget_nfilters(creation);
  const bool shuffled = count == 2 && filter(0) == H5Z_FILTER_SHUFFLE;
  const H5Z_filter_t codec = count == 1 || shuffled ? filter(count - 1) : H5Z_FILTER_NONE;
  if (shape.rows == 0 || (codec != H5Z_FILTER_DEFLATE && codec != lzf_filter_id)) {
    return nullptr;
  }
  return std::make_unique<ChunkExpander>(dataset, shape, shuffled, codec == lzf_filter_id);
}

std::size_t ChunkExpander::read(std::size_t first_row, std::size_t table_rows, std::span<std::byte> stored) {
  if (first_row < first_row_ || first_row >= end_row_) {
    expand_from(first_row / shape_.rows * shape_.rows, table_rows);
  }
  if (first_row >= end_row_) {
    return 0;
  }
  const std::size_t rows = std::min(stored.size() / row_bytes(), end_row_ - first_row);
  std::memcpy(stored.data(), &expanded_[(first_row - first_row_) * row_bytes()], rows * row_bytes());
  return rows;
}

void ChunkExpander::expand_from(std::size_t first_row, std::size_t table_rows) {
  const std::size_t band_bytes = shape_.rows * row_bytes();
  const std::size_t threads =
      std::min<std::size_t>(tbb::this_task_arena::max_concurrency(), most_expanding_threads);
  const std::size_t bytes =
      std::min(threads * std::max(expanded_bytes_per_thread, band_bytes), most_expanded_bytes);
  constexpr std::size_t most_bands = 1024;
  bands_.resize(std::clamp<std::size_t>(bytes / band_bytes, 1, most_bands));
  std::size_t count = 0;
  while (count < bands_.size() && first_row + count * shape_.rows < table_rows &&
         fetch(first_row + count * shape_.rows, bands_[count])) {
    ++count;
  }
  expanded_.resize(std::max(expanded_.size(), count * band_bytes));
  std::vector<char> sound(count);
  // Isolation keeps this thread, for which all reading waits, from taking up a long task of another stage.
  tbb::this_task_arena::isolate([&] {
    tbb::parallel_for(std::size_t{0}, count, [&](std::size_t band) {
      sound[band] = expand(bands_[band], &expanded_[band * band_bytes]) ? 1 : 0;
    });
  });
  first_row_ = first_row;
  end_row_ = first_row + (std::ranges::find(sound, 0) - sound.begin()) * shape_.rows;
}

bool ChunkExpander::fetch(std::size_t first_row, Band& band) const {
  const auto held = lock();
  // No codec makes a chunk twice as large.
  const std::size_t most_bytes = 2 * shape_.rows * shape_.columns * shape_.cell_bytes + 64;
  band.resize((shape_.table_columns + shape_.columns - 1) / shape_.columns);
  std::array<hsize_t, 2> corner{first_row, 0};
  for (StoredChunk& chunk : band) {
    hsize_t bytes = 0;
    if (H5Dget_chunk_storage_size(dataset_, corner.data(), &bytes) < 0 || bytes == 0 || bytes > most_bytes) {
      return false;
    }
    chunk.bytes.resize(bytes);
    if (H5Dread_chunk(dataset_, H5P_DEFAULT, corner.data(), &chunk.skipped_filters, chunk.bytes.data()) < 0) {
      return false;
    }
    corner[1] += shape_.columns;
  }
  return true;
}

bool ChunkExpander::decompress(const StoredChunk& chunk, std::span<std::byte> plain) const {
  if ((chunk.skipped_filters & (shuffled_ ? 2U : 1U)) != 0) {
    std::memcpy(plain.data(), chunk.bytes.data(), std::min(plain.size(), chunk.bytes.size()));
    return chunk.bytes.size() == plain.size();
  }
  if (lzf_) {
    return !chunk.bytes.empty() &&
           lzf_decompress(chunk.bytes.data(), chunk.bytes.size(), plain.data(), plain.size()) == plain.size();
  }
  thread_local const std::unique_ptr<libdeflate_decompressor, decltype(&libdeflate_free_decompressor)>
      inflater(libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
  return inflater && libdeflate_zlib_decompress(inflater.get(), chunk.bytes.data(), chunk.bytes.size(),
                                                plain.data(), plain.size(), nullptr) == LIBDEFLATE_SUCCESS;
}

bool ChunkExpander::expand(const Band& band, std::byte* rows) const {
  const std::size_t chunk_row_bytes = shape_.columns * shape_.cell_bytes;
  const std::size_t chunk_bytes = shape_.rows * chunk_row_bytes;
  const bool whole_rows = shape_.columns == shape_.table_columns;
  thread_local std::vector<std::byte> planes;
  thread_local std::vector<std::byte> strip;
  planes.resize(shuffled_ ? chunk_bytes : 0);
  strip.resize(whole_rows ? 0 : chunk_bytes);
  std::byte* const cells = whole_rows ? rows : strip.data();
  std::size_t offset = 0;
  for (const StoredChunk& chunk : band) {
    const bool shuffled = shuffled_ && (chunk.skipped_filters & 1U) == 0;
    if (!decompress(chunk, {shuffled ? planes.data() : cells, chunk_bytes})) {
      return false;
    }
    if (shuffled) {
      unshuffle(planes, shape_.cell_bytes, cells);
    }
    if (!whole_rows) {
      copy_strip(cells, chunk_row_bytes, shape_.rows, std::min(chunk_row_bytes, row_bytes() - offset),
                 rows + offset, row_bytes());
    }
    offset += chunk_row_bytes;
  }
  return true;
}

}  // namespace sarlut::drivers::hdf5
