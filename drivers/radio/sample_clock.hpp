#pragma once

#include <cstdint>
#include <deque>
#include <optional>

namespace sarlut::drivers::radio {

/// Ties a count of samples to the host's clock, and finds the losses that a radio does not measure.
///
/// A block's lag is its arrival less its place in the count. Buffers and scheduling only ever add to it, so
/// the least lag of many blocks is the clocks' offset, and a lasting step in it is a loss. Blocks that come
/// late are held until it is clear which it was.
class SampleClock {
 public:
  /// A smaller loss passes for drift, unless the radio reports an overflow.
  static constexpr double least_silent_loss_s = 0.03;

  struct BlockTiming {
    std::int64_t first_row = 0;  ///< In the radio's own count.
    std::int64_t rows = 0;
    double host_s = 0.0;
    bool after_loss = false;  ///< Of an unknown number of rows.
  };

  struct Place {
    std::int64_t first_index = 0;  ///< With the estimated losses.
    std::int64_t lost_rows = 0;    ///< Estimated, just before this block.
    double host_s = 0.0;           ///< When its first row was sampled.
  };

  explicit SampleClock(double sample_rate_hz) : rate_hz_(sample_rate_hz) {}

  void add(const BlockTiming& arrival) { held_.push_back(arrival); }
  /// Places the oldest block, if it can be placed yet or `no_more` will come.
  std::optional<Place> next(bool no_more = false);

 private:
  /// Of the held blocks that end from `from_s` to `until_s` of samples before the newest.
  [[nodiscard]] double least_lag_s(double from_s, double until_s) const;
  [[nodiscard]] bool has_settled() const;
  void follow_drift(double lag_s, double host_s);

  double rate_hz_;
  std::deque<BlockTiming> held_;
  std::int64_t lost_rows_ = 0;
  std::optional<double> offset_s_;
  double recent_least_s_ = 0.0;
  double recent_since_s_ = 0.0;
};

}  // namespace sarlut::drivers::radio
