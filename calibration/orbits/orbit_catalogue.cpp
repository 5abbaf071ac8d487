#include "calibration/orbits/orbit_catalogue.hpp"

#include <algorithm>

#include "calibration/orbits/satellites/satellites.hpp"
#include "calibration/orbits/sgp4/sgp4_orbit.hpp"

namespace sarlut::calibration {

void OrbitCatalogue::add(const ElementSet& set) { sets_[set.norad_id].emplace(set.epoch, set); }

std::vector<std::string> OrbitCatalogue::add_text(std::string_view bytes) {
  if (auto warnings = arcs_.add_text(bytes)) {
    return std::move(*warnings);
  }
  ElementSets parsed;
  try {
    parsed = parse_element_sets(bytes);
  } catch (const OrbitError&) {
    if (bytes.size() > max_orbit_text_bytes || !earth_orientation_.add_text(bytes)) {
      throw;
    }
  }
  for (const ElementSet& set : parsed.sets) {
    add(set);
  }
  return std::move(parsed.warnings);
}

const ElementSet* OrbitCatalogue::nearest(int norad_id, UtcTime time) const {
  const auto satellite = sets_.find(norad_id);
  if (satellite == sets_.end()) {
    return nullptr;
  }
  const auto& by_epoch = satellite->second;
  const auto later = by_epoch.lower_bound(time);
  if (later == by_epoch.begin()) {
    return &later->second;
  }
  const auto earlier = std::prev(later);
  const bool later_is_nearer = later != by_epoch.end() && later->first - time < time - earlier->first;
  return later_is_nearer ? &later->second : &earlier->second;
}

std::shared_ptr<const Orbit> OrbitCatalogue::orbit(int norad_id, UtcTime time) const {
  const ElementSet* set = nearest(norad_id, time);
  const EarthOrientation orientation = earth_orientation_.at(time).value_or(EarthOrientation{});
  const std::shared_ptr<const Orbit> rough =
      set != nullptr ? std::make_shared<Sgp4Orbit>(*set, orientation) : nullptr;
  const auto precise = arcs_.orbit(norad_id, time, rough);
  return precise ? precise : rough;
}

std::optional<int> OrbitCatalogue::find(std::string_view name_or_number) const {
  if (const auto known = parse_satellite(name_or_number)) {
    return known;
  }
  for (const auto& [norad_id, by_epoch] : sets_) {
    if (same_satellite_name(by_epoch.rbegin()->second.name, name_or_number)) {
      return norad_id;
    }
  }
  return std::nullopt;
}

std::vector<int> OrbitCatalogue::satellites() const {
  std::vector<int> numbers = arcs_.satellites();
  std::erase_if(numbers, [this](int norad_id) { return sets_.contains(norad_id); });
  for (const auto& entry : sets_) {
    numbers.push_back(entry.first);
  }
  std::ranges::sort(numbers);
  return numbers;
}

}  // namespace sarlut::calibration
