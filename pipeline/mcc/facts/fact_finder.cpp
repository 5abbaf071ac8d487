#include "pipeline/mcc/facts/fact_finder.hpp"

#include "calibration/base/low_orbit.hpp"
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

std::optional<NextPass> FactFinder::next_pass(const Fix& place, const Detection& detection, UtcTime now) {
  // A detection may come hours late, so the next pass is sought from now. One that is over a day old is a
  // replay, and keeps its own time.
  UtcTime after =
      now > detection.time && now - detection.time < std::chrono::hours(24) ? now : detection.time;
  after = std::max(after, std::min(sit::header_of(detection.single).sent, detection.time + longest_pass));
  int passed = 0;
  for (const calibration::Satellite& satellite : calibration::known_satellites()) {
    if (satellite.sarsat_id == detection.satellite && satellite.orbit_class == calibration::OrbitClass::low) {
      passed = satellite.norad_id;
    }
  }
  // Where the satellite of a pass is not named, any that is up may be the one.
  if (passed == 0 && !detection.is_meo() && (detection.satellite == 0 || !detection.fixes.empty())) {
    after = std::max(after, detection.time + longest_pass);
  }
  std::optional<NextPass> earliest;
  for (const auto& [lut, finder] : finders_) {
    // Another satellite may be up already. That pass is the present one, so look on from its end.
    UtcTime from = after;
    auto time = finder->find({place.lat_deg, place.lon_deg}, from, passed);
    while (time && *time - from < std::chrono::seconds(20) && from - after < longest_pass) {
      from += std::chrono::minutes(1);
      time = finder->find({place.lat_deg, place.lon_deg}, from, passed);
    }
    if (time && (!earliest || *time < earliest->time)) {
      earliest = {*time, lut->name};
    }
  }
  return earliest;
}

Facts FactFinder::about(const Transaction& within, const std::string& hex_id, UtcTime time) {
  const UtcTime now = within.now();
  return {.settings = settings_,
          .geography = geography_,
          .now = now,
          .registration = store::registration(within, hex_id),
          .registration_cancelled = store::registration_cancelled(within, hex_id),
          .test = store::test_covering(within, hex_id, time),
          .next_pass = [this, now](const Fix& place, const Detection& detection) {
            return next_pass(place, detection, now);
          }};
}

}  // namespace sarlut::mcc
