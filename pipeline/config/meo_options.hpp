#pragma once

#include <vector>

#include "pipeline/alerts/context/station.hpp"
#include "pipeline/config/input_options.hpp"

namespace sarlut::config {

/// The options that calibrate a station: reference beacons, channels' errors, the ionosphere, and
/// more satellites. Their readers write to `station`, which must outlive them.
[[nodiscard]] std::vector<OptionSpec> meo_options(alerts::Station& station);

// These two throw std::invalid_argument with the cause.
[[nodiscard]] std::string parse_reference_id(const std::string& text);
[[nodiscard]] double parse_reference_frequency(const std::string& text);

/// `HEX_ID,LAT,LON,HEIGHT_M[,HZ]`. Throws std::invalid_argument.
[[nodiscard]] calibration::ReferenceBeacon parse_reference_beacon(const std::string& text);

}  // namespace sarlut::config
