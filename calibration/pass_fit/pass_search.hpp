#pragma once

#include "calibration/orbits/orbit_catalogue.hpp"
#include "calibration/pass_fit/curve_fit.hpp"

namespace sarlut::calibration {

/// What a recording, or its user, says.
struct PassClaim {
  std::optional<int> norad_id;
  double clock_sigma_s = 0.0;
};

struct PassSearch {
  std::optional<int> norad_id;  ///< With `fit`, if one explanation leaves the others less than 5 %.
  std::optional<CurveFit> fit;
  bool contradicts_claim = false;  ///< The stated satellite, at the stated time, cannot have made the curve.
};

/// Finds the satellite and the time of a curve, among the low orbits of the catalogue and up to 15 hours
/// either way. The claim is tried first, and ends the search if it holds. Each candidate is weighed by its
/// fit and by how common such a mistake is, against the others and against a satellite that is not listed.
[[nodiscard]] PassSearch search_pass(const DopplerCurve& curve, const OrbitCatalogue& orbits,
                                     const PassClaim& claim);

}  // namespace sarlut::calibration
