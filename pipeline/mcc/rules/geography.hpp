#pragma once

#include <memory>
#include <string>
#include <vector>

#include "pipeline/mcc/model/records.hpp"
#include "pipeline/mcc/model/settings.hpp"

namespace sarlut::mcc {

[[nodiscard]] double distance_km(const Fix& from, const Fix& to);
[[nodiscard]] bool is_on_earth(const Fix& place);

/// The service area. Any thread may use it.
class Geography {
 public:
  /// Throws std::invalid_argument for outlines or places that cannot be used, and for a region that no
  /// destination answers for or that has no outline.
  explicit Geography(const Settings& settings);
  ~Geography();

  /// A place on a border is in both regions. Outside the service area it is in none.
  [[nodiscard]] std::vector<std::string> regions_at(const Fix& place) const;
  /// False where there is no outline of the land.
  [[nodiscard]] bool at_sea(const Fix& place) const;
  /// From the nearest town: `50NM south of Parnaíba, PI, Brazil`. Empty where no town is listed.
  [[nodiscard]] std::string in_words(const Fix& place, Language language = Language::english) const;
  /// The same, then the region and whether it is at sea. Throws std::invalid_argument for bad angles.
  [[nodiscard]] std::string describe(double lat_deg, double lon_deg) const;

 private:
  struct Town {
    Fix place;
    std::string name;
  };
  class Outlines;

  std::unique_ptr<Outlines> regions_;
  std::unique_ptr<Outlines> land_;
  std::vector<Town> towns_;
};

}  // namespace sarlut::mcc
