#pragma once

#include <map>
#include <string>

#include "pipeline/station/health/status.hpp"

namespace sarlut::station {

/// One line of text for someone who points a dish by hand: each downlink's level now, as a number and a bar,
/// and the best so far.
class Meter {
 public:
  [[nodiscard]] std::string line(const Status& status);

 private:
  [[nodiscard]] std::string part(const ChannelStatus& channel);

  std::map<std::pair<std::string, bool>, double> best_;  ///< By channel, and whether it is a carrier's.
};

}  // namespace sarlut::station
