#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "calibration/earth/earth_orientation.hpp"
#include "calibration/orbits/elements/element_set.hpp"
#include "calibration/orbits/gnss/arc_catalogue.hpp"

namespace sarlut::calibration {

class Orbit;

/// All that is known of satellites' orbits, from any number of files and epochs.
class OrbitCatalogue {
 public:
  /// Of two sets with one satellite and epoch, the one added first is kept.
  void add(const ElementSet& set);

  /// Adds element sets, SP3, RINEX navigation or Earth orientation data, and returns the warnings. Throws
  /// OrbitError.
  std::vector<std::string> add_text(std::string_view bytes);

  /// The set whose epoch is nearest to `time`, or null. Adding to the catalogue invalidates it.
  [[nodiscard]] const ElementSet* nearest(int norad_id, UtcTime time) const;

  /// The best orbit for times around `time`, or null: SP3 before RINEX before element sets.
  [[nodiscard]] std::shared_ptr<const Orbit> orbit(int norad_id, UtcTime time) const;

  /// The unbroken spans in which SP3 or RINEX files give its orbit, in order.
  [[nodiscard]] std::vector<std::pair<UtcTime, UtcTime>> precise_spans(int norad_id) const {
    return arcs_.spans(norad_id);
  }

  /// Like parse_satellite, but also knows the names in the element sets.
  [[nodiscard]] std::optional<int> find(std::string_view name_or_number) const;

  /// Catalogue numbers, ascending.
  [[nodiscard]] std::vector<int> satellites() const;

  /// It turns element sets to the Earth-fixed frame, in which SP3 and RINEX are already.
  [[nodiscard]] const EarthOrientationTable& earth_orientation() const { return earth_orientation_; }

  [[nodiscard]] const Ionosphere& ionosphere() const { return arcs_.ionosphere(); }

 private:
  gnss::ArcCatalogue arcs_;
  EarthOrientationTable earth_orientation_;
  std::map<int, std::map<UtcTime, ElementSet>> sets_;
};

}  // namespace sarlut::calibration
