#pragma once

#include <string>
#include <vector>

#include "pipeline/beacon_check/check.hpp"

namespace sarlut::beacon_check {

/// The report: a page for each beacon, which shows its worst burst, and of those alike the best judged.
class ReportPage {
 public:
  static constexpr std::size_t most_beacons = 100;

  void add(const CheckedBurst& burst);
  /// `source` names the recording or the radio.
  [[nodiscard]] std::string html(const std::string& source, const Settings& settings) const;

 private:
  struct Beacon {
    CheckedBurst shown;
    int bursts = 0;
    int failed = 0;
  };
  std::vector<Beacon> beacons_;
  bool full_ = false;
};

}  // namespace sarlut::beacon_check
