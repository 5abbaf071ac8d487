#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "drivers/recording/hdf5/library.hpp"

namespace sarlut::drivers::hdf5 {

struct ChunkShape {
  std::size_t rows = 0;
  std::size_t columns = 0;
  std::size_t table_columns = 0;
  std::size_t cell_bytes = 0;
};

/// Copies `rows` pieces of `width` bytes that lie `from_stride` apart to places `to_stride` apart.
void copy_strip(const std::byte* from, std::size_t from_stride, std::size_t rows, std::size_t width,
                std::byte* to, std::size_t to_stride);

/// Expands compressed chunks some way ahead of the reader, on all threads of the caller's TBB arena. HDF5
/// would do one at a time, under its lock.
class ChunkExpander {
 public:
  /// Null unless the filters are gzip or LZF, with or without shuffling. The dataset must outlive the result.
  [[nodiscard]] static std::unique_ptr<ChunkExpander> create(hid_t dataset, hid_t creation, ChunkShape shape);

  ChunkExpander(hid_t dataset, ChunkShape shape, bool shuffled, bool lzf)
      : dataset_(dataset), shape_(shape), shuffled_(shuffled), lzf_(lzf) {}

  /// Copies rows from `first_row` on, and returns how many. None means that a chunk is absent or damaged,
  /// which is for HDF5 to judge.
  std::size_t read(std::size_t first_row, std::size_t table_rows, std::span<std::byte> stored);

 private:
  struct StoredChunk {
    std::vector<std::byte> bytes;
    std::uint32_t skipped_filters = 0;
  };
  /// The chunks that hold the same rows.
  using Band = std::vector<StoredChunk>;

  [[nodiscard]] std::size_t row_bytes() const { return shape_.table_columns * shape_.cell_bytes; }
  void expand_from(std::size_t first_row, std::size_t table_rows);
  bool fetch(std::size_t first_row, Band& band) const;
  bool expand(const Band& band, std::byte* rows) const;
  [[nodiscard]] bool decompress(const StoredChunk& chunk, std::span<std::byte> plain) const;

  hid_t dataset_;
  ChunkShape shape_;
  bool shuffled_;
  bool lzf_;
  std::vector<Band> bands_;
  std::vector<std::byte> expanded_;  ///< Rows `first_row_` to `end_row_`.
  std::size_t first_row_ = 0;
  std::size_t end_row_ = 0;
};

}  // namespace sarlut::drivers::hdf5
