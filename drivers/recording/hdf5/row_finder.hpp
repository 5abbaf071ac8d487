#pragma once

#include <map>
#include <memory>
#include <optional>

#include "drivers/recording/hdf5/sample_table.hpp"
#include "drivers/recording/source/file_piece.hpp"

namespace sarlut::drivers::hdf5 {

/// Tells where in its file a table's rows lie, so that many threads can read them. HDF5 reads for one at a
/// time.
class RowFinder {
 public:
  explicit RowFinder(std::filesystem::path path) : path_(std::move(path)) {}

  /// From `first_row` to the end of its chunk. Empty unless they are stored as they are, in that file.
  [[nodiscard]] std::optional<FilePiece> find(const SampleTable& table, std::int64_t first_row);

 private:
  /// Empty where the table cannot be read without HDF5.
  [[nodiscard]] std::optional<Handle> open(const SampleTable& table);

  std::filesystem::path path_;
  std::shared_ptr<InputFile> input_;
  Handle file_;
  std::map<const SampleTable*, std::optional<Handle>> datasets_;
};

}  // namespace sarlut::drivers::hdf5
