#pragma once

#include <optional>
#include <vector>

#include "dsp/signal_check/baseband.hpp"
#include "dsp/signal_check/estimate.hpp"

namespace sarlut::dsp::signal_check {

/// A burst's power in 100 Hz, as a share of all its power, by the distance from its carrier.
class BurstSpectrum {
 public:
  struct Burst {
    double start_s = 0.0;
    double modulated_s = 0.0;  ///< The spectrum is that from here to the end.
    double end_s = 0.0;
    double carrier_hz = 0.0;
  };

  BurstSpectrum(const Stretch& stretch, const Burst& burst, double reach_hz);

  /// The strongest emission between two distances from the carrier, on either side, without the noise. What
  /// lies at `image_hz` from the carrier may be the radio's own, and so never raises the least value. Empty
  /// if the recording holds none of that band.
  [[nodiscard]] std::optional<Estimate> strongest(double from_hz, double until_hz, double image_hz) const;
  /// Decibels by hertz, with the noise, and the noise alone. The last is empty without a quiet time.
  [[nodiscard]] std::vector<Point> curve_db() const { return peaks_db(powers_); }
  [[nodiscard]] std::vector<Point> noise_db() const { return peaks_db(noise_); }

 private:
  [[nodiscard]] std::vector<Point> peaks_db(const std::vector<double>& powers) const;

  std::vector<double> offsets_hz_;
  std::vector<double> powers_;
  std::vector<double> noise_;
  double frames_ = 0.0;
  double quiet_frames_ = 0.0;
};

}  // namespace sarlut::dsp::signal_check
