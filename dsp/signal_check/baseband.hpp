#pragma once

#include <algorithm>
#include <complex>
#include <functional>
#include <span>
#include <vector>

#include "dsp/core/samples.hpp"

namespace sarlut::dsp::signal_check {

/// A few seconds of samples without a gap. Times count from the first, and frequencies from their centre.
struct Stretch {
  std::span<const Sample> samples;
  double rate_hz = 0.0;
  double low_hz = 0.0;  ///< From here to `high_hz` the radio's filters can be taken to be flat.
  double high_hz = 0.0;

  [[nodiscard]] double seconds() const { return static_cast<double>(samples.size()) / rate_hz; }
  /// How far the flat band reaches on both sides of a frequency.
  [[nodiscard]] double half_band_hz(double about_hz) const {
    return std::min(about_hz - low_hz, high_hz - about_hz);
  }
};

/// For plots.
struct Point {
  double x = 0.0;
  double y = 0.0;
};

/// One signal, moved to zero frequency and sampled so finely that it can be read at any instant.
class Baseband {
 public:
  struct Cut {
    double from_s = 0.0;  ///< What lies outside the stretch is zero.
    double until_s = 0.0;
    double center_hz = 0.0;
    double half_band_hz = 0.0;  ///< The gain falls to zero over the last fifth.
    double least_rate_hz = 0.0;
    std::function<double(double)> gain;  ///< A further filter, by the distance from the centre in hertz.
  };

  Baseband(const Stretch& stretch, const Cut& cut);

  /// The cut's centre, rounded to less than a hertz.
  [[nodiscard]] double center_hz() const { return center_hz_; }
  [[nodiscard]] std::complex<double> at(double time_s) const { return between(samples_, time_s, 0.0); }
  [[nodiscard]] std::complex<double> mean(double from_s, double until_s) const;
  [[nodiscard]] double mean_power(double from_s, double until_s) const;
  /// The same signal with a phase taken off, which is given in radians by the time.
  [[nodiscard]] Baseband without_phase(const std::function<double(double)>& phase_rad) const;

 private:
  [[nodiscard]] std::complex<double> between(const std::vector<std::complex<double>>& values, double time_s,
                                             double shift) const {
    const double place = std::clamp((time_s - start_s_) * rate_hz_ + shift, 0.0, values.size() - 1.001);
    const auto below = static_cast<std::size_t>(place);
    return values[below] + (values[below + 1] - values[below]) * (place - static_cast<double>(below));
  }
  void add_up();

  double start_s_ = 0.0;
  double rate_hz_ = 0.0;
  double center_hz_ = 0.0;
  std::vector<std::complex<double>> samples_;
  std::vector<std::complex<double>> sums_;  ///< Of all the samples before each.
};

}  // namespace sarlut::dsp::signal_check
