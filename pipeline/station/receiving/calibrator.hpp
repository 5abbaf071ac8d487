#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "pipeline/station/health/status.hpp"

namespace sarlut::station {

/// Estimates one radio's frequency error from signals of known frequency. Medians keep out a beacon's
/// imitator and a false lock, and reference beacons outrank carriers.
class Calibrator {
 public:
  /// `earlier` may hold those of other radios.
  Calibrator(std::string radio, std::optional<double> given_ppm,
             const std::vector<FrequencyCalibration>& earlier);

  // Each takes one measurement of the uncorrected error, and now and then has a new calibration.
  std::optional<FrequencyCalibration> add_reference_beacon(UtcTime time, double error_ppm);
  std::optional<FrequencyCalibration> add_carrier(UtcTime time, double error_ppm);

  [[nodiscard]] double error_ppm() const { return estimate_.error_ppm; }
  [[nodiscard]] double sigma_ppm() const { return estimate_.sigma_ppm; }

 private:
  std::optional<FrequencyCalibration> add(std::vector<double>& batch, std::size_t size,
                                          FrequencyCalibration one);
  void adopt(const FrequencyCalibration& calibration);

  std::vector<double> beacon_batch_;
  std::vector<double> carrier_batch_;
  std::deque<FrequencyCalibration> recent_;
  FrequencyCalibration estimate_;
};

}  // namespace sarlut::station
