#pragma once

#include <cstdint>

#include "drivers/recording/source/encoding.hpp"
#include "drivers/system/input_file.hpp"

namespace sarlut::drivers {

struct StereoBalance {
  /// The weaker over the stronger principal component of the two channels: near 1 for I/Q, and near 0 for one
  /// signal, whether it is in both channels, inverted in one, or absent from one.
  double independence = 1.0;
  bool right_is_louder = false;
};

/// Looks at up to four million rows, spread over the `rows` that begin at `offset`.
[[nodiscard]] StereoBalance measure_stereo(InputFile& file, std::int64_t offset, std::int64_t rows,
                                           const RowLayout& layout);

}  // namespace sarlut::drivers
