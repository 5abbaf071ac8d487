#pragma once

#include <cstdint>
#include <vector>

#include "drivers/recording/hdf5/sample_table.hpp"

namespace sarlut::drivers {

struct RowRange {
  std::int64_t first = 0;
  std::int64_t end = 0;
};

/// A continuous Digital RF channel has files of one length. Where samples were lost, and before and after the
/// recording, they hold the least integer or NaN (`digital_rf_set_fill_value` in its C library). Finds those
/// rows, in order.
[[nodiscard]] std::vector<RowRange> find_fill(hdf5::SampleTable& table, const RowLayout& layout);

}  // namespace sarlut::drivers
