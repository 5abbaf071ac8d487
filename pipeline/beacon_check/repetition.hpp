#pragma once

#include <map>
#include <string>

#include "pipeline/beacon_check/check.hpp"

namespace sarlut::beacon_check {

/// Checks the time from each beacon's last burst (C/S T.001 and T.018, 2.2.1).
class Repetition {
 public:
  /// For bursts in order of time.
  [[nodiscard]] Check check(const CheckedBurst& burst, double clock_error);
  /// Samples were lost, so the next bursts cannot be timed against the earlier ones.
  void forget() { last_.clear(); }

 private:
  struct LastBurst {
    UtcTime time;
    bool scheduled = false;
  };
  std::map<std::string, LastBurst> last_;
};

}  // namespace sarlut::beacon_check
