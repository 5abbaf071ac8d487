#pragma once

#include <span>

#include "calibration/orbits/gnss/orbit_files.hpp"

namespace sarlut::calibration::gnss {

/// The values of a RINEX record after its first line, in order, as many as give the orbit.
inline constexpr std::size_t kepler_values = 17;
inline constexpr std::size_t glonass_values = 11;

/// The orbit that a satellite broadcast. `epoch` is the record's, on its system's own time scale. Empty for
/// values that no navigation satellite can have.
[[nodiscard]] std::optional<Arc> broadcast_arc(const std::string& code, UtcTime epoch,
                                               std::span<const double> values);

}  // namespace sarlut::calibration::gnss
