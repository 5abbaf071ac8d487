#pragma once

#include <vector>

#include "pipeline/locate/results/interferer.hpp"

namespace sarlut::alerts {

/// Matches interferers between passes, by position and frequency. The true side stays where it is from pass
/// to pass and the mirror does not, so a second pass also settles the side.
class InterferenceSources {
 public:
  /// Sets the interferer's `source`, `passes` and `place`. Passes come in order of time.
  void match(locate::Interferer& interferer);

 private:
  struct Source {
    int number = 0;
    int passes = 1;
    std::vector<locate::SourcePlace> places;  ///< Two, until one is ruled out.
    std::optional<double> frequency_hz;
    UtcTime last_tca;
    int last_norad_id = 0;
  };

  std::vector<Source> sources_;
  int last_number_ = 0;
};

}  // namespace sarlut::alerts
