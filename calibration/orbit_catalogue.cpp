#include "calibration/orbit_catalogue.hpp"

#include "calibration/satellites.hpp"
#include "calibration/sgp4_orbit.hpp"

namespace sarlut::calibration {

void OrbitCatalogue::add(const ElementSet& set) { sets_[set.norad_id].emplace(set.epoch, set); }

std::vector<std::string> OrbitCatalogue::add_text(std::string_view bytes) {
  ElementSets parsed = parse_element_sets(bytes);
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
  return set != nullptr ? std::make_shared<Sgp4Orbit>(*set) : nullptr;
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
  std::vector<int> numbers;
  numbers.reserve(sets_.size());
  for (const auto& entry : sets_) {
    numbers.push_back(entry.first);
  }
  return numbers;
}

}  // namespace sarlut::calibration
