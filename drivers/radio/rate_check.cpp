#include "drivers/radio/rate_check.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "calibration/base/statistics.hpp"

namespace sarlut::drivers::radio {
namespace {

constexpr std::size_t judged_seconds = 6;
/// Far more than an oscillator's error, and less than the step between two rates of any radio.
constexpr double least_rate_error = 0.005;

}  // namespace

void RateCheck::add(std::int64_t rows, double host_s) {
  const Count count{static_cast<double>(rows), host_s};
  const auto lag_s = [this](const Count& one) { return one.host_s - one.rows / stated_rate_hz_; };
  if (promptest_.empty() || host_s - second_start_s_ >= 1.0) {
    if (promptest_.size() == judged_seconds) {
      judge();
      promptest_.pop_front();
    }
    promptest_.push_back(count);
    second_start_s_ = host_s;
  } else if (lag_s(count) < lag_s(promptest_.back())) {
    promptest_.back() = count;
  }
}

void RateCheck::judge() {
  std::vector<double> errors;
  for (std::size_t second = 1; second < promptest_.size(); ++second) {
    const Count& from = promptest_[second - 1];
    const Count& to = promptest_[second];
    errors.push_back((to.rows - from.rows) / (to.host_s - from.host_s) / stated_rate_hz_ - 1.0);
  }
  std::ranges::sort(errors);
  const double usual = median(errors);
  if (std::abs(usual) < least_rate_error) {
    other_rate_hz_.reset();
  } else if (errors.back() - errors.front() < std::abs(usual) / 2) {
    other_rate_hz_ = stated_rate_hz_ * (1.0 + usual);
  }
}

}  // namespace sarlut::drivers::radio
