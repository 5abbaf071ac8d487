#pragma once

#include <string>
#include <vector>

#include "pipeline/mcc/model/records.hpp"
#include "pipeline/mcc/model/settings.hpp"
#include "pipeline/mcc/rules/outlines.hpp"

namespace sarlut::mcc {

[[nodiscard]] double distance_km(const Fix& from, const Fix& to);
[[nodiscard]] bool is_on_earth(const Fix& place);

struct Town {
  Fix place;
  std::string name;
};

/// The service area. Any thread may use it.
class Geography {
 public:
  /// Throws std::invalid_argument for outlines or places that cannot be used, and for a region that no
  /// destination answers for or that has no outline.
  explicit Geography(const Settings& settings);

  /// A place on a border is in both regions. Outside the service area it is in none.
  [[nodiscard]] std::vector<std::string> regions_at(const Fix& place) const;
  /// By the settings' land as far as it reaches, and beyond that by the world's.
  [[nodiscard]] bool at_sea(const Fix& place) const;
  /// The country code of the MCC for a place outside our regions: by the settings' service areas, else by the
  /// sender's word, else by a rough map.
  [[nodiscard]] int service_area_at(const Fix& place) const;
  /// From the nearest town: `50NM south of Parnaíba, PI, Brazil`. Empty where no town is listed.
  [[nodiscard]] std::string in_words(const Fix& place, Language language = Language::english) const;
  /// The same, then the region and whether it is at sea. Throws std::invalid_argument for bad angles.
  [[nodiscard]] std::string describe(double lat_deg, double lon_deg) const;

  [[nodiscard]] const Outlines& regions() const { return regions_; }
  [[nodiscard]] const Outlines& service_areas() const { return service_areas_; }
  [[nodiscard]] const std::vector<Town>& towns() const { return towns_; }

 private:
  std::vector<int> own_countries_;
  decltype(Settings::is_on_the_worlds_land) is_on_the_worlds_land_;
  Outlines regions_;
  Outlines land_;
  Outlines service_areas_;
  std::vector<Town> towns_;
};

}  // namespace sarlut::mcc
