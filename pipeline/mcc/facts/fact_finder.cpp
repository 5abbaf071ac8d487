#include "pipeline/mcc/facts/fact_finder.hpp"

#include "calibration/orbits/satellites/satellites.hpp"
#include "pipeline/mcc/store/beacons.hpp"

namespace sarlut::mcc {

FactFinder::FactFinder(Store& store, const Settings& settings, const Geography& geography)
    : store_(store), settings_(settings), geography_(geography) {
  if (!settings.orbits.empty()) {
    orbits_.add_text(settings.orbits);
  }
  make_finders();
}

void FactFinder::set_orbits(calibration::OrbitCatalogue orbits) {
  const Transaction lock(store_);
  finders_.clear();
  orbits_ = std::move(orbits);
  make_finders();
}

void FactFinder::make_finders() {
  for (const Lut& lut : settings_.luts) {
    if (lut.site && !orbits_.satellites().empty()) {
      finders_.emplace_back(&lut, std::make_unique<calibration::NextPassFinder>(orbits_, *lut.site));
    }
  }
}

std::optional<NextPass> FactFinder::next_pass(const Fix& place, UtcTime after) {
  int passed = 0;
  for (const calibration::Satellite& satellite : calibration::known_satellites()) {
    if (satellite.sarsat_id == place.satellite && satellite.orbit_class == calibration::OrbitClass::low) {
      passed = satellite.norad_id;
    }
  }
  std::optional<NextPass> earliest;
  for (const auto& [lut, finder] : finders_) {
    const auto time = finder->find({place.lat_deg, place.lon_deg}, after, passed);
    if (time && (!earliest || *time < earliest->time)) {
      earliest = {*time, lut->name};
    }
  }
  return earliest;
}

Facts FactFinder::about(const Transaction& within, const std::string& hex_id, UtcTime time) {
  // A detection may come hours late, so the next pass is sought from now. One that is over a day old is a
  // replay, and keeps its own time.
  const UtcTime now = within.now();
  const UtcTime after = now > time && now - time < std::chrono::hours(24) ? now : time;
  return {.settings = settings_,
          .geography = geography_,
          .now = now,
          .registration = store::registration(within, hex_id),
          .test = store::test_covering(within, hex_id, time),
          .next_pass = [this, after](const Fix& place) { return next_pass(place, after); }};
}

}  // namespace sarlut::mcc
