#pragma once

#include <cstdint>
#include <deque>
#include <optional>

namespace sarlut::drivers::radio {

/// Compares the rate that a radio states with the rate at which its samples arrive.
///
/// A loss or a busy host upsets the rate of a second or two. A wrong rate is off in every second, and always
/// by about as much.
class RateCheck {
 public:
  explicit RateCheck(double stated_rate_hz) : stated_rate_hz_(stated_rate_hz) {}

  /// By `host_s`, so many rows have arrived or are known to be lost.
  void add(std::int64_t rows, double host_s);
  /// The rate of arrival, while it is clearly not the stated one.
  [[nodiscard]] std::optional<double> other_rate_hz() const { return other_rate_hz_; }

 private:
  struct Count {
    double rows = 0.0;
    double host_s = 0.0;
  };

  void judge();

  double stated_rate_hz_;
  std::deque<Count> promptest_;  ///< Of each of the last seconds, the count that was held up least.
  double second_start_s_ = 0.0;
  std::optional<double> other_rate_hz_;
};

}  // namespace sarlut::drivers::radio
