#include "drivers/recording/formats/stereo.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <vector>

namespace sarlut::drivers {
namespace {

struct Covariance {
  double left = 0.0;
  double right = 0.0;
  double cross = 0.0;
};

template <typename Value>
void add_block(const std::vector<std::byte>& block, Covariance& total) {
  std::array<Value, 2> row{};
  std::array<double, 2> sum{};
  double count = 0.0;
  for (std::size_t at = 0; at < block.size(); at += sizeof row) {
    std::memcpy(row.data(), &block[at], sizeof row);
    const auto left = static_cast<double>(row[0]);
    const auto right = static_cast<double>(row[1]);
    if (std::isfinite(left + right)) {
      total = {total.left + left * left, total.right + right * right, total.cross + left * right};
      sum = {sum[0] + left, sum[1] + right};
      ++count;
    }
  }
  count = std::max(count, 1.0);
  total = {total.left - sum[0] * sum[0] / count, total.right - sum[1] * sum[1] / count,
           total.cross - sum[0] * sum[1] / count};
}

}  // namespace

StereoBalance measure_stereo(InputFile& file, std::int64_t offset, std::int64_t rows,
                             const RowLayout& layout) {
  constexpr std::int64_t block_rows = 1 << 16;
  constexpr std::int64_t max_blocks = 64;
  constexpr std::array adders{add_block<std::uint8_t>, add_block<std::int8_t>, add_block<std::int16_t>,
                              add_block<float>};
  const dsp::SampleFormat format = layout.delivered_format();
  const auto stride = static_cast<std::int64_t>(layout.stride);
  Covariance total;
  std::vector<std::byte> block;
  for (std::int64_t row = 0; row < rows; row += std::max(block_rows, rows / max_blocks)) {
    const std::string stored = file.peek(offset + row * stride, std::min(block_rows, rows - row) * stride);
    block.resize(stored.size() / layout.stride * 2 * dsp::bytes_per_value(format));
    layout.decode(std::as_bytes(std::span(stored)).data(), stored.size() / layout.stride, block.data());
    adders.at(static_cast<std::size_t>(format))(block, total);
  }
  const double mean = (total.left + total.right) / 2;
  const double spread = std::hypot((total.left - total.right) / 2, total.cross);
  return {mean > 0.0 ? (mean - spread) / (mean + spread) : 1.0, total.right > 2 * total.left};
}

}  // namespace sarlut::drivers
