#pragma once

#include <fmt/core.h>

#include <algorithm>

#include "pipeline/mcc/rules/rules.hpp"

namespace sarlut::mcc {

template <class Value>
bool lists(const std::vector<Value>& values, const Value& value) {
  return std::ranges::find(values, value) != values.end();
}

inline void add_once(std::vector<std::string>& names, const std::string& name) {
  if (!lists(names, name)) {
    names.push_back(name);
  }
}

/// Works out who is concerned. The first rule that names a destination is the one on record.
class Router {
 public:
  struct Recipient {
    const Destination* destination;
    std::string rule;
    std::string reason;
    std::string region;
  };

  explicit Router(const Facts& facts) : settings_(facts.settings), geography_(facts.geography) {}

  void add(const Destination* destination, const char* rule, const std::string& reason,
           const std::string& region = {}) {
    if (destination != nullptr && !has(destination->name)) {
      recipients.push_back({destination, rule, reason, region});
    }
  }

  [[nodiscard]] bool has(const std::string& name) const {
    return std::ranges::any_of(recipients,
                               [&](const Recipient& one) { return one.destination->name == name; });
  }

  void add_all(Role role, const char* rule, const std::string& reason) {
    for (const Destination& destination : settings_.destinations) {
      if (destination.role == role) {
        add(&destination, rule, reason);
      }
    }
  }

  /// Those that serve one of `where`, or all of them if none does.
  void add_maritime(const std::vector<std::string>& where, const char* rule, const std::string& reason) {
    bool any = false;
    for (const Destination& destination : settings_.destinations) {
      if (destination.role == Role::mrcc &&
          (destination.regions.empty() ||
           std::ranges::find_first_of(where, destination.regions) != where.end())) {
        add(&destination, rule, reason, where.empty() ? "" : where.front());
        any = true;
      }
    }
    if (!any) {
      add_all(Role::mrcc, rule, reason);
    }
  }

  [[nodiscard]] const Destination* mcc_for(int country_code) const {
    const Destination* nodal = nullptr;
    for (const Destination& destination : settings_.destinations) {
      if (destination.role == Role::mcc && lists(destination.countries, country_code)) {
        return &destination;
      }
      nodal = destination.nodal ? &destination : nodal;
    }
    return nodal;
  }

  void add_centres_at(const Fix& place, const char* rule) {
    for (const std::string& region : geography_.regions_at(place)) {
      add_once(regions, region);
      for (const Destination& destination : settings_.destinations) {
        if (destination.role != Role::mrcc && lists(destination.regions, region)) {
          add(&destination, rule, fmt::format("{} lies in region {}", place_name(place), region), region);
        }
      }
    }
  }

  void add_located(const std::vector<Fix>& places, bool epirb) {
    for (const Fix& place : places) {
      add_centres_at(place, "R2");
      const std::vector<std::string> here = geography_.regions_at(place);
      if (here.empty()) {
        add(mcc_for(geography_.service_area_at(place)), "R5",
            fmt::format("{} lies outside our service area", place_name(place)));
      } else if (!epirb && geography_.at_sea(place)) {
        add_maritime(here, "R4", fmt::format("{} is at sea", place_name(place)));
      }
    }
    if (epirb) {
      add_maritime(regions, "R3", "the beacon is an EPIRB");
    }
  }

  void add_unlocated(int country_code) {
    add_all(Role::arcc, "R7", "there is no position");
    add_all(Role::mrcc, "R7", "there is no position");
    if (!settings_.is_own_country(country_code)) {
      add(mcc_for(country_code), "R7", "there is no position, and the beacon is of a country that it serves");
    }
  }

  void add_ship_security(const std::vector<Fix>& places, int country_code) {
    for (const Fix& place : places) {
      for (const std::string& region : geography_.regions_at(place)) {
        add_once(regions, region);
      }
    }
    if (settings_.is_own_country(country_code)) {
      add_maritime({}, "S1", "a ship security alert from a ship of our flag");
    } else {
      add(mcc_for(country_code), "S1", "a ship security alert goes to the flag state");
    }
    if (!regions.empty()) {
      add_maritime(regions, "S2", "a ship security alert in our service area");
    }
  }

  std::vector<Recipient> recipients;
  std::vector<std::string> regions;

 private:
  static std::string place_name(const Fix& place) {
    return fmt::format("the position {:.3f}, {:.3f}", place.lat_deg, place.lon_deg);
  }

  const Settings& settings_;
  const Geography& geography_;
};

}  // namespace sarlut::mcc
