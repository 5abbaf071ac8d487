#pragma once

#include <string>

#include "calibration/orbits/elements/element_set.hpp"

namespace sarlut::calibration {

/// An element set in the three-line form that a capture stores. The fields that SGP4 does not use are zero.
/// Throws std::invalid_argument for a set that the form cannot hold.
[[nodiscard]] std::string three_line_text(const ElementSet& set);

}  // namespace sarlut::calibration
