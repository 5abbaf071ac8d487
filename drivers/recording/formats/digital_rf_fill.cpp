#include "drivers/recording/formats/digital_rf_fill.hpp"

#include <algorithm>

namespace sarlut::drivers {
namespace {

bool is_fill_value(const std::byte* value, const Encoding& encoding) {
  const auto from_top = [&](std::size_t place) {
    return std::to_integer<unsigned>(value[encoding.big_endian ? place : encoding.bytes - 1 - place]);
  };
  if (encoding.kind == Encoding::Kind::floating) {
    const unsigned exponent = encoding.bytes == 4 ? 0x7F80 : 0x7FF0;
    return ((from_top(0) << 8U | from_top(1)) & exponent) == exponent;
  }
  bool least = from_top(0) == (encoding.kind == Encoding::Kind::signed_integer ? 0x80 : 0);
  for (std::size_t place = 1; least && place < encoding.bytes; ++place) {
    least = from_top(place) == 0;
  }
  return least;
}

/// An overloaded radio gives the least integer too. But its signal comes and goes along the edge of the
/// range, whereas fill borders on ordinary samples, or lasts longer.
class FillFinder {
 public:
  void add(int least_values) {
    if (least_values < 2) {
      end_run(least_values == 1);
      run_first_ = row_ + 1;
      clipped_before_ = least_values == 1;
    }
    ++row_;
  }

  std::vector<RowRange> finish() && {
    end_run(false);
    return std::move(fill_);
  }

 private:
  void end_run(bool clipped_after) {
    constexpr std::int64_t shortest_fill = 8;
    constexpr std::int64_t longest_clipping = 4096;
    if (row_ - run_first_ >= (clipped_before_ || clipped_after ? longest_clipping : shortest_fill)) {
      fill_.push_back({run_first_, row_});
    }
  }

  std::int64_t row_ = 0;
  std::int64_t run_first_ = 0;
  bool clipped_before_ = false;
  std::vector<RowRange> fill_;
};

}  // namespace

std::vector<RowRange> find_fill(hdf5::SampleTable& table, const RowLayout& layout) {
  constexpr std::int64_t block_bytes = 256 << 10;
  const auto stride = static_cast<std::int64_t>(layout.stride);
  std::vector<std::byte> block(block_bytes);
  FillFinder finder;
  try {
    for (std::int64_t row = 0; row < table.rows();) {
      const std::int64_t wanted = std::min(table.rows() - row, block_bytes / stride);
      const std::size_t rows = table.read(row, std::span(block).first(wanted * stride));
      for (std::size_t at = 0; at < rows * layout.stride; at += layout.stride) {
        finder.add((is_fill_value(&block[at + layout.i_offset], layout.encoding) ? 1 : 0) +
                   (is_fill_value(&block[at + layout.q_offset], layout.encoding) ? 1 : 0));
      }
      row += static_cast<std::int64_t>(rows);
    }
  } catch (const hdf5::Error&) {
    return std::move(finder)
        .finish();  // The reader reports the damage, once it has delivered what precedes it.
  }
  return std::move(finder).finish();
}

}  // namespace sarlut::drivers
