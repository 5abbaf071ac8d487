#include "dsp/core/waterfall.hpp"

#include <algorithm>

#include "dsp/core/vectorized.hpp"

namespace sarlut::dsp {
namespace {

SARLUT_VECTORIZED void keep_higher(const float* levels_db, float* row_db) {
  for (std::size_t column = 0; column < Waterfall::columns; ++column) {
    row_db[column] = std::max(row_db[column], levels_db[column]);
  }
}

}  // namespace

void Waterfall::add(double time_s, std::span<const float> levels_db) {
  if (time_s < 0.0) {
    return;
  }
  while (time_s >= row_seconds_ * max_rows) {
    halve();
  }
  const auto row = static_cast<std::size_t>(time_s / row_seconds_);
  levels_db_.resize(std::max(rows(), row + 1) * columns);
  keep_higher(levels_db.data(), &levels_db_[row * columns]);
}

void Waterfall::halve() {
  const std::size_t merged_rows = (rows() + 1) / 2;
  levels_db_.resize(2 * merged_rows * columns);
  for (std::size_t row = 0; row < merged_rows; ++row) {
    for (std::size_t column = 0; column < columns; ++column) {
      const std::size_t upper = 2 * row * columns + column;
      levels_db_[row * columns + column] = std::max(levels_db_[upper], levels_db_[upper + columns]);
    }
  }
  levels_db_.resize(merged_rows * columns);
  row_seconds_ *= 2.0;
}

}  // namespace sarlut::dsp
