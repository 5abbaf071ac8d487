#include "pipeline/plan/strips.hpp"

#include <cmath>
#include <limits>

#include "pipeline/plan/patterns.hpp"

namespace sarlut::plan {

std::optional<Strips> strips_of_length(const std::vector<SearchUnit>& units, double along_nm) {
  Strips strips{{along_nm, 0.0}};
  for (const SearchUnit& unit : units) {
    const double legs = std::floor(unit.track_nm / along_nm + 1e-9);
    if (legs < 1.0 || along_nm < 2.0 * unit.spacing_nm - 1e-9) {
      return std::nullopt;
    }
    strips.legs.push_back(static_cast<int>(legs));
    strips.sides.across_nm += legs * unit.spacing_nm;
  }
  return strips;
}

std::optional<Strips> fit_strips(const std::vector<SearchUnit>& units, Sides wanted, Sides least) {
  // A rectangle of less than half the wanted length would no longer be the area that was worked out.
  const double shortest_nm = std::max(least.along_nm, wanted.along_nm / 2.0) - 1e-9;
  // Only at these lengths does some unit use all its time.
  std::vector<double> lengths_nm{wanted.along_nm};
  for (const SearchUnit& unit : units) {
    refuse_too_many_tracks(unit.track_nm / wanted.along_nm);
    for (int legs = 1; unit.track_nm / legs >= shortest_nm; ++legs) {
      lengths_nm.push_back(unit.track_nm / legs);
    }
  }
  std::optional<Strips> best;
  double least_misfit = std::numeric_limits<double>::infinity();
  for (const double along_nm : lengths_nm) {
    const auto strips = strips_of_length(units, along_nm);
    if (!strips || strips->sides.across_nm < least.across_nm - 1e-9) {
      continue;
    }
    const double longer = std::log(along_nm / wanted.along_nm);
    const double wider = std::log(strips->sides.across_nm / wanted.across_nm);
    // Area that is lost counts on top of the change of shape, so that a unit's time is not left unused.
    const double misfit = std::abs(longer) + std::abs(wider) + 2.0 * std::max(0.0, -(longer + wider));
    if (misfit < least_misfit) {
      best = strips;
      least_misfit = misfit;
    }
  }
  return best;
}

}  // namespace sarlut::plan
