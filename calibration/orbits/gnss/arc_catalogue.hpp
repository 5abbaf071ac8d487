#pragma once

#include <map>

#include "calibration/orbits/gnss/orbit_files.hpp"

namespace sarlut::calibration::gnss {

/// The orbits from any number of SP3 and RINEX files.
class ArcCatalogue {
 public:
  /// Empty for text of another kind, and otherwise its warnings. Throws OrbitError if it has no sound orbit.
  std::optional<std::vector<std::string>> add_text(std::string_view bytes);

  /// The best orbit that covers `time`, or null. These files know satellites by codes that are reassigned now
  /// and then, so the code is that of the satellite which flies where `rough` says; failing that, the one in
  /// the table of satellites. Outside its files' hours, the orbit falls back on `rough`.
  [[nodiscard]] std::shared_ptr<const Orbit> orbit(int norad_id, UtcTime time,
                                                   const std::shared_ptr<const Orbit>& rough) const;

  /// The unbroken spans that the files cover, in order, for a satellite in the table.
  [[nodiscard]] std::vector<std::pair<UtcTime, UtcTime>> spans(int norad_id) const;

  /// Those in the table of satellites, for which there is any arc.
  [[nodiscard]] std::vector<int> satellites() const;

  /// From the latest file that gave one, or the default.
  [[nodiscard]] const Ionosphere& ionosphere() const { return ionosphere_; }

 private:
  [[nodiscard]] const Arc* best_arc(const std::string& code, UtcTime time) const;
  [[nodiscard]] const Arc* arc_near(const Orbit& rough, UtcTime time) const;

  std::map<std::string, std::map<std::pair<UtcTime, UtcTime>, Arc>> arcs_;  // By code, end and start.
  Ionosphere ionosphere_;
};

}  // namespace sarlut::calibration::gnss
