#include "pipeline/station/receiving/calibrator.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "calibration/base/statistics.hpp"

namespace sarlut::station {
namespace {

constexpr const char* from_beacon = "reference beacon";
constexpr const char* from_carrier = "downlink carrier";
constexpr double plain_crystal_ppm = 20.0;
constexpr double largest_error_ppm = 200.0;
/// What the radio wanders between calibrations.
constexpr double beacon_sigma_ppm = 0.1;
/// A satellite's carrier may be 3.2 kHz off (C/S T.014, Annex J).
constexpr double carrier_sigma_ppm = 1.2;

}  // namespace

Calibrator::Calibrator(std::string radio, std::optional<double> given_ppm,
                       const std::vector<FrequencyCalibration>& earlier)
    : estimate_{.radio = std::move(radio),
                .error_ppm = given_ppm.value_or(0.0),
                .sigma_ppm = given_ppm ? 2.0 : plain_crystal_ppm} {
  for (const FrequencyCalibration& calibration : earlier) {
    if (calibration.radio == estimate_.radio && !given_ppm) {
      adopt(calibration);
    }
  }
}

std::optional<FrequencyCalibration> Calibrator::add_reference_beacon(UtcTime time, double error_ppm) {
  return add(beacon_batch_, 3, {time, estimate_.radio, from_beacon, error_ppm, beacon_sigma_ppm});
}

std::optional<FrequencyCalibration> Calibrator::add_carrier(UtcTime time, double error_ppm) {
  return add(carrier_batch_, 120, {time, estimate_.radio, from_carrier, error_ppm, carrier_sigma_ppm});
}

std::optional<FrequencyCalibration> Calibrator::add(std::vector<double>& batch, std::size_t size,
                                                    FrequencyCalibration one) {
  if (std::abs(one.error_ppm) <= largest_error_ppm) {
    batch.push_back(one.error_ppm);
  }
  if (batch.size() < size) {
    return std::nullopt;
  }
  const std::vector<double> measured = std::exchange(batch, {});
  one.error_ppm = median(measured);
  const auto agrees = [&](double error_ppm) { return std::abs(error_ppm - one.error_ppm) < 1.0; };
  if (2 * static_cast<std::size_t>(std::ranges::count_if(measured, agrees)) <= size) {
    return std::nullopt;
  }
  adopt(one);
  return one;
}

void Calibrator::adopt(const FrequencyCalibration& calibration) {
  constexpr std::size_t kept = 5;
  const bool same_source = calibration.source == estimate_.source;
  if (!same_source && estimate_.source == from_beacon &&
      calibration.time - estimate_.time < std::chrono::hours(24)) {
    return;
  }
  recent_.push_back(calibration);
  while (recent_.size() > (same_source ? kept : 1)) {
    recent_.pop_front();
  }
  estimate_ = calibration;
  estimate_.error_ppm = median(recent_, &FrequencyCalibration::error_ppm);
}

}  // namespace sarlut::station
