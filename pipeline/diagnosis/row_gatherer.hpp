#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

namespace sarlut::diagnosis {

/// Collects an unbroken stretch of a channel from blocks of any size, and passes over the rows before it.
class RowGatherer {
 public:
  explicit RowGatherer(std::size_t row_bytes) : row_bytes_(row_bytes) {}

  [[nodiscard]] std::span<const std::byte> bytes() const { return bytes_; }
  [[nodiscard]] std::size_t rows() const { return bytes_.size() / row_bytes_; }
  [[nodiscard]] std::int64_t first_index() const { return first_index_; }
  /// The next row that it has a use for.
  [[nodiscard]] std::int64_t end_index() const { return first_index_ + static_cast<std::int64_t>(rows()); }

  /// Returns whether it now has `wanted_rows`. A block may be offered again. After a gap it begins anew.
  bool fill(std::span<const std::byte> block, std::int64_t block_index, std::size_t wanted_rows) {
    if (block_index > end_index()) {
      restart_at(block_index);
    }
    const auto passed_rows = static_cast<std::size_t>(end_index() - block_index);
    block = block.subspan(std::min(passed_rows, block.size() / row_bytes_) * row_bytes_);
    block = block.first(std::min(block.size(), (wanted_rows - rows()) * row_bytes_));
    bytes_.insert(bytes_.end(), block.begin(), block.end());
    return rows() == wanted_rows;
  }

  /// The next stretch begins there, or where this one ends if that is later.
  void restart_at(std::int64_t index) {
    first_index_ = std::max(index, end_index());
    bytes_.clear();
  }

 private:
  std::size_t row_bytes_;
  std::int64_t first_index_ = 0;
  std::vector<std::byte> bytes_;
};

}  // namespace sarlut::diagnosis
