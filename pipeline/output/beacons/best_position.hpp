#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "calibration/base/site.hpp"
#include "pipeline/locate/results/location.hpp"

namespace sarlut::output {

/// The last solution from one pass, or from one stretch of MEO transmissions. Two share no burst.
struct Fix {
  UtcTime time;  ///< For which it holds.
  int bursts = 0;
  std::optional<int> norad_id;  ///< Of a Doppler solution.
  std::vector<locate::Position> positions;
};

/// Adds a solution to a beacon's fixes, which are in order of time, or lets it replace the one that it
/// renews. Beyond `most_fixes` the oldest goes.
void add_fix(std::vector<Fix>& fixes, const locate::Location& location, std::size_t most_fixes);

struct BestPosition {
  /// At the time of the last fix. There is a second where A and B are still open.
  std::vector<locate::Position> positions;
  double moved_probability = 0.0;
  std::size_t first_fix = 0;  ///< Those before it are from where the beacon was before it was carried off.
  std::vector<std::size_t> sides;  ///< For each fix, the index of its position that is believed.
};

/// One position from all of a beacon's fixes, of which there must be at least one.
///
/// It weighs every course of events that matters (Reid, IEEE Trans. Autom. Control 24, 1979): which side of
/// each pass was the true one; whether the beacon lies still, drifts or is under way; and whether it was
/// carried off between two fixes. The stated error covers them all. `encoded` is the beacon's own word on its
/// place, which only helps to choose between A and B.
[[nodiscard]] BestPosition best_position(std::span<const Fix> fixes, const std::optional<Site>& encoded = {});

}  // namespace sarlut::output
