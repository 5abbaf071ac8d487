#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "calibration/element_set.hpp"

namespace sarlut::calibration {

class Orbit;

/// All that is known of satellites' orbits, from any number of files and epochs.
class OrbitCatalogue {
 public:
  /// Of two sets with one satellite and epoch, the one added first is kept.
  void add(const ElementSet& set);

  /// Adds what parse_element_sets finds and returns its warnings. Throws OrbitError as it does.
  std::vector<std::string> add_text(std::string_view bytes);

  /// The set whose epoch is nearest to `time`, or null. Adding to the catalogue invalidates it.
  [[nodiscard]] const ElementSet* nearest(int norad_id, UtcTime time) const;

  /// The best orbit for times around `time`, or null.
  [[nodiscard]] std::shared_ptr<const Orbit> orbit(int norad_id, UtcTime time) const;

  /// Like parse_satellite, but also knows the names in the element sets.
  [[nodiscard]] std::optional<int> find(std::string_view name_or_number) const;

  /// Catalogue numbers, ascending.
  [[nodiscard]] std::vector<int> satellites() const;

 private:
  std::map<int, std::map<UtcTime, ElementSet>> sets_;
};

}  // namespace sarlut::calibration
