#include "pipeline/mcc/rules/settings_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "pipeline/sit/service_areas.hpp"

namespace sarlut::mcc {
namespace {

using Doubts = std::vector<std::string>;

Fix swapped(const Fix& place) { return {.lat_deg = place.lon_deg, .lon_deg = place.lat_deg}; }

/// Points spread evenly over a region.
std::vector<Fix> samples_of(const Outlines& regions, const std::string& region) {
  constexpr int steps = 12;
  const Extent box = regions.extent(region);
  std::vector<Fix> samples;
  for (int row = 0; row < steps; ++row) {
    for (int column = 0; column < steps; ++column) {
      const Fix place{
          .lat_deg = std::lerp(box.south_deg, box.north_deg, (row + 0.5) / steps),
          .lon_deg = std::remainder(std::lerp(box.west_deg, box.east_deg, (column + 0.5) / steps), 360.0)};
      if (std::ranges::count(regions.holding(place), region) != 0) {
        samples.push_back(place);
      }
    }
  }
  return samples;
}

class SettingsCheck {
 public:
  SettingsCheck(const Settings& settings, const Geography& geography)
      : settings_(settings), geography_(geography) {
    for (const Town& town : geography.towns()) {
      known_places_.push_back(town.place);
    }
    for (const Lut& lut : settings.luts) {
      if (lut.site) {
        known_places_.push_back({.lat_deg = lut.site->lat_deg, .lon_deg = lut.site->lon_deg});
      }
    }
  }

  Doubts run() {
    for (const std::string& region : geography_.regions().names()) {
      check_region(region);
    }
    check_outlines();
    check_places();
    check_destinations();
    return doubts_;
  }

 private:
  [[nodiscard]] bool is_in(const Fix& place, const std::string& region) const {
    return std::ranges::count(geography_.regions_at(place), region) != 0;
  }

  [[nodiscard]] bool is_our_land(const Fix& place) const {
    return is_on_earth(place) && settings_.is_own_country(sit::service_area(place.lat_deg, place.lon_deg)) &&
           !geography_.at_sea(place);
  }

  /// A region is where it should be if it holds a town, a LUT, or land that the rough map gives to this MCC.
  void check_region(const std::string& region) {
    const std::vector<Fix> samples = samples_of(geography_.regions(), region);
    const auto is_at_home = [&](const auto& read) {
      return std::ranges::any_of(known_places_,
                                 [&](const Fix& place) { return is_in(read(place), region); }) ||
             std::ranges::any_of(samples, [&](const Fix& place) { return is_our_land(read(place)); });
    };
    if (!is_at_home(std::identity()) && is_at_home(swapped)) {
      doubts_.push_back(
          fmt::format("the region '{}' lies away from this MCC's places, and would hold them with its "
                      "latitudes and longitudes "
                      "swapped; GeoJSON has the longitude first",
                      region));
    }
    const auto land =
        std::ranges::count_if(samples, [&](const Fix& place) { return !geography_.at_sea(place); });
    any_land_ = any_land_ || land > 0;
    const auto world = settings_.is_on_the_worlds_land;
    const auto missed = std::ranges::count_if(samples, [&](const Fix& place) {
      return world != nullptr && world(place.lat_deg, place.lon_deg) && geography_.at_sea(place);
    });
    if (missed > land) {
      doubts_.push_back(
          fmt::format("land: most of the land in the region '{}' is missing, and counts as sea", region));
    }
    const auto takes_land = [&](const Destination& destination) {
      return destination.role != Role::mrcc && std::ranges::count(destination.regions, region) != 0;
    };
    if (std::ranges::none_of(settings_.destinations, takes_land)) {
      doubts_.push_back(fmt::format("only a maritime centre answers for the region '{}'", region));
    }
  }

  void check_outlines() {
    for (const Outlines* outlines : {&geography_.regions(), &geography_.service_areas()}) {
      for (const auto& [name, flaw] : outlines->flaws()) {
        doubts_.push_back(fmt::format("the outline '{}' is not sound: {}", name, flaw));
      }
      for (const auto& [one, other] : outlines->overlaps()) {
        doubts_.push_back(fmt::format("the outlines '{}' and '{}' overlap", one, other));
      }
    }
  }

  void check_places() {
    const auto is_ours = [&](const Fix& place) { return !geography_.regions_at(place).empty(); };
    const std::vector<Town>& towns = geography_.towns();
    if (!towns.empty() && std::ranges::none_of(towns, is_ours, &Town::place)) {
      doubts_.emplace_back("places: none lies in a region, so positions are described from far away");
    } else if (!any_land_ && std::ranges::none_of(known_places_, is_ours)) {
      doubts_.emplace_back("regions: they hold no land; GeoJSON has the longitude first");
    }
    for (const Lut& lut : settings_.luts) {
      if (lut.site && !is_ours({.lat_deg = lut.site->lat_deg, .lon_deg = lut.site->lon_deg})) {
        doubts_.push_back(fmt::format("the LUT {} lies outside every region", lut.name));
      }
    }
  }

  void check_destinations() {
    const std::vector<Destination>& all = settings_.destinations;
    if (std::ranges::none_of(all, &Destination::nodal)) {
      doubts_.emplace_back(
          "no destination is an MCC with nodal = true, so an alert abroad may have nobody to go to");
    }
    if (std::ranges::count(all, Role::mrcc, &Destination::role) == 0) {
      doubts_.emplace_back("there is no maritime centre to hear of EPIRBs and of beacons at sea");
    }
    if (!settings_.is_own_country(settings_.code / 10)) {
      doubts_.push_back(fmt::format("countries: the MCC's code is {:04}, but {} is not among them",
                                    settings_.code, settings_.code / 10));
    }
  }

  const Settings& settings_;
  const Geography& geography_;
  std::vector<Fix> known_places_;
  bool any_land_ = false;
  Doubts doubts_;
};

std::string angle_in_words(double degrees, std::string_view letters) {
  return fmt::format("{:.1f} {}", std::abs(degrees), letters[degrees < 0.0 ? 1 : 0]);
}

}  // namespace

std::vector<std::string> doubts_about(const Settings& settings, const Geography& geography) {
  return SettingsCheck(settings, geography).run();
}

std::vector<std::string> regions_in_words(const Settings& settings, const Geography& geography) {
  std::vector<std::string> lines;
  for (const std::string& region : geography.regions().names()) {
    std::vector<std::string> centres;
    for (const Destination& destination : settings.destinations) {
      if (std::ranges::count(destination.regions, region) != 0 ||
          (destination.role == Role::mrcc && destination.regions.empty())) {
        centres.push_back(destination.name);
      }
    }
    const Extent box = geography.regions().extent(region);
    lines.push_back(fmt::format(
        "{}: {} to {}, {} to {}; {}", region, angle_in_words(box.south_deg, "NS"),
        angle_in_words(box.north_deg, "NS"), angle_in_words(std::remainder(box.west_deg, 360.0), "EW"),
        angle_in_words(std::remainder(box.east_deg, 360.0), "EW"), fmt::join(centres, ", ")));
  }
  return lines;
}

}  // namespace sarlut::mcc
