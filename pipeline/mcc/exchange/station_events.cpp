#include "pipeline/mcc/exchange/station_events.hpp"

namespace sarlut::mcc {
namespace {

Interference as_interference(const locate::Interferer& interferer) {
  Interference interference{interferer.tca, interferer.frequency_hz.value_or(0.0)};
  for (const locate::Position& side : interferer.positions) {
    interference.positions.push_back(
        {.kind = interference.positions.empty() ? FixKind::doppler_a : FixKind::doppler_b,
         .lat_deg = side.lat_deg,
         .lon_deg = side.lon_deg});
  }
  return interference;
}

/// The station's orbits, with those of the MCC's own configuration.
void use_station_orbits(Service& service, calibration::OrbitCatalogue orbits) {
  if (orbits.satellites().empty()) {
    return;
  }
  if (!service.settings.orbits.empty()) {
    orbits.add_text(service.settings.orbits);
  }
  service.facts.set_orbits(std::move(orbits));
}

}  // namespace

void take_station_event(Service& service, const Event& event) {
  handle(
      event, [&](const OrbitsChanged& changed) { use_station_orbits(service, *changed.orbits); },
      [&](const locate::Interferer& interferer) {
        service.intake.report_interference(as_interference(interferer));
      },
      [&](const PassFollowed& pass) {
        service.timers.pass_tracked(pass.norad_id, pass.station, pass.start, pass.end);
      });
}

}  // namespace sarlut::mcc
