#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "drivers/recording/hdf5/chunk_expander.hpp"
#include "drivers/recording/source/encoding.hpp"

namespace sarlut::drivers::hdf5 {

/// A dataset of samples with one or two dimensions. It is read in its own type, which HDF5 only copies.
class SampleTable {
 public:
  SampleTable(const File& file, const std::string& path);

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] hid_t dataset() const { return dataset_; }
  [[nodiscard]] hid_t type() const { return type_; }
  [[nodiscard]] std::size_t columns() const { return columns_; }
  [[nodiscard]] std::size_t bytes_per_row() const { return columns_ * cell_bytes_; }
  /// The rows that can be read.
  [[nodiscard]] std::int64_t rows() const { return rows_; }
  /// Zero for a dataset without chunks.
  [[nodiscard]] hsize_t chunk_rows() const { return chunk_rows_; }
  /// Whether the file holds whole rows as they are, in chunks that are worth reading one by one.
  [[nodiscard]] bool is_stored_plainly() const;
  /// Says so if the file was cut off before the dataset's end, or else is empty.
  [[nodiscard]] const std::string& damage() const { return damage_; }

  /// Reads rows into `stored` and returns how many: at least one, and all that precede any damage.
  /// It takes the lock when it needs it.
  std::size_t read(std::int64_t first_row, std::span<std::byte> stored);

 private:
  void choose_cache(const File& file);
  [[nodiscard]] bool is_chunk_stored(const File& file, hsize_t row) const;
  [[nodiscard]] std::int64_t rows_before_cut(const File& file) const;
  [[nodiscard]] bool read_block(hsize_t first_row, hsize_t rows, hsize_t first_column, hsize_t columns,
                                std::byte* into) const;
  [[nodiscard]] bool read_rows(hsize_t first_row, hsize_t rows, std::byte* into);

  std::string path_;
  Handle dataset_;
  Handle type_;
  std::size_t cell_bytes_ = 0;
  std::size_t columns_ = 1;
  std::int64_t rows_ = 0;
  bool filtered_ = false;
  hsize_t chunk_rows_ = 0;
  hsize_t chunk_columns_ = 0;
  std::string damage_;
  std::vector<std::byte> strip_;
  std::unique_ptr<ChunkExpander> expander_;
};

/// Throws unless `type` is an integer of up to 32 bits, float32 or float64.
[[nodiscard]] Encoding encoding_of(hid_t type);

/// The layout of a compound type that has I and Q under these names.
[[nodiscard]] RowLayout complex_layout(hid_t type, const std::string& i_name, const std::string& q_name);

}  // namespace sarlut::drivers::hdf5
