#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace sarlut::dsp {

/// A picture of one channel: the highest power over the noise floor in each cell of time and frequency.
/// Rows merge as time passes, so its size is bounded.
class Waterfall {
 public:
  static constexpr std::size_t columns = 256;
  static constexpr std::size_t max_rows = 1024;

  /// The edges are in the terms of the channel's bursts' frequencies.
  Waterfall(double low_hz, double high_hz) : low_hz_(low_hz), high_hz_(high_hz) {}

  /// `levels_db` has one value for each column. `time_s` counts from the channel's sample 0.
  void add(double time_s, std::span<const float> levels_db);

  [[nodiscard]] double low_hz() const { return low_hz_; }
  [[nodiscard]] double high_hz() const { return high_hz_; }
  [[nodiscard]] double row_seconds() const { return row_seconds_; }
  [[nodiscard]] std::size_t rows() const { return levels_db_.size() / columns; }
  /// Row 0 starts at sample 0. Noise peaks near 8 dB, and a row without samples is 0 dB.
  [[nodiscard]] std::span<const float> row_db(std::size_t row) const {
    return std::span(levels_db_).subspan(row * columns, columns);
  }

 private:
  void halve();

  double low_hz_;
  double high_hz_;
  double row_seconds_ = 0.125;
  std::vector<float> levels_db_;
};

}  // namespace sarlut::dsp
