#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "pipeline/alerts/leo/pass_solver.hpp"

namespace sarlut::alerts {

/// Remembers the frequencies that geostationary satellites relay. One of them stands in for the third burst
/// of a low satellite's pass, once a reference beacon has shown the errors of both ways.
class GeoFrequencies {
 public:
  /// Keeps what may serve: any burst of a geostationary link, and a reference beacon's on a low one.
  void add(const beacon::Burst& burst, const Station& station);

  /// What a geostationary satellite heard of the beacon near the time of the pass, on the pass's scale.
  [[nodiscard]] std::optional<locate::GeoFoa> find(const std::string& hex_id, const PassMeasurements& pass,
                                                   Context& context) const;

 private:
  struct Sample {
    locate::Foa value;
    std::shared_ptr<const Channel> channel;
  };

  /// The nearest in time among those whose channel suits.
  [[nodiscard]] const Sample* nearest(const std::string& hex_id, UtcTime time, double within_s,
                                      const std::function<bool(const Channel&)>& suits) const;
  /// What a channel adds to the frequency that its satellite hears.
  [[nodiscard]] std::optional<locate::Foa> error_of(const Channel& channel, UtcTime time,
                                                    double clock_correction_s, const Station& station,
                                                    const calibration::Orbit& orbit) const;

  std::map<std::string, std::vector<Sample>> samples_;
  UtcTime last_pruned_;
};

}  // namespace sarlut::alerts
