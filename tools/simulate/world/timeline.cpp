#include "tools/simulate/world/timeline.hpp"

#include <fmt/core.h>

#include <cmath>
#include <stdexcept>

#include "calibration/base/text.hpp"
#include "calibration/orbits/motion/passes.hpp"
#include "calibration/orbits/orbit_catalogue.hpp"
#include "calibration/orbits/satellites/satellites.hpp"
#include "embedded/demo_orbits.hpp"

namespace sarlut::simulate {
namespace {

/// Without the comments, which other programs would not expect in a capture.
std::string demo_element_sets() {
  std::string text;
  for (const std::string_view line : data_lines(embedded::demo_orbits())) {
    text += fmt::format("{}\n", line);
  }
  return text;
}

/// The first that rises after `from` and is high enough for most beacons near the station to be heard.
calibration::Pass next_high_pass(const calibration::Orbit& orbit, const Site& station, UtcTime from) {
  constexpr double high_deg = 30.0;
  constexpr int search_days = 10;
  constexpr double step_s = 6 * 3600.0;
  for (int step = 0; step * step_s < search_days * 86400.0; ++step) {
    const UtcTime begin = add_seconds(from, step * step_s);
    const UtcTime end = add_seconds(begin, step_s + 3600.0);
    for (const calibration::Pass& pass : calibration::predict_passes(orbit, station, begin, end)) {
      if (pass.max_elevation_deg >= high_deg && pass.rise > begin && pass.set < end) {
        return pass;
      }
    }
  }
  throw std::invalid_argument(
      fmt::format("the satellite makes no pass above {} degrees at the station in the {} days from {:.10}",
                  high_deg, search_days, format_utc(from)));
}

int usual_satellite(const SceneOptions& options) {
  constexpr int metop_b = 38771;
  constexpr int meteosat_10 = 38552;
  constexpr int electro_l_2 = 41105;
  if (options.link != calibration::Link::geo) {
    return metop_b;
  }
  return options.repeater == Repeater::phase_modulated ? electro_l_2 : meteosat_10;
}

/// With the orbit, the earliest start, and no interval yet.
Timeline find_orbit(const SceneOptions& options) {
  const int norad_id = options.norad_id.value_or(usual_satellite(options));
  Timeline timeline{.element_sets = options.orbits.empty() ? demo_element_sets() : options.orbits,
                    .norad_id = norad_id};
  calibration::OrbitCatalogue catalogue;
  catalogue.add_text(timeline.element_sets);
  const UtcTime far_future = std::chrono::sys_days{std::chrono::year{2200} / 1 / 1};
  const calibration::ElementSet* set = catalogue.nearest(norad_id, options.start.value_or(far_future));
  if (set == nullptr) {
    throw std::invalid_argument(
        fmt::format("no element set for {}; give one with --orbits", calibration::satellite_label(norad_id)));
  }
  timeline.start = options.start.value_or(std::chrono::ceil<std::chrono::seconds>(set->epoch));
  timeline.orbit = catalogue.orbit(norad_id, timeline.start);
  return timeline;
}

Timeline plan_watch(const SceneOptions& options, const Site& station) {
  Timeline timeline = find_orbit(options);
  const calibration::Vector3 satellite_m = timeline.orbit->position_m(timeline.start);
  if (satellite_m.norm() < 40e6 || calibration::LocalFrame(station).elevation_deg(satellite_m) < 5.0) {
    throw std::invalid_argument(
        fmt::format("{} is no geostationary satellite in view of the station; name one with --satellite",
                    calibration::satellite_label(timeline.norad_id.value())));
  }
  timeline.intervals = {{0.0, options.duration_s.value_or(600.0)}};
  return timeline;
}

Timeline plan_passes(const SceneOptions& options, const Site& station) {
  Timeline timeline = find_orbit(options);
  UtcTime from = timeline.start;
  for (int count = 0; count < options.passes; ++count) {
    // A recording that outlasts its pass must not reach back before `from`.
    const double lead_s = std::max(0.0, options.duration_s.value_or(0.0) / 2 - 240.0);
    const calibration::Pass pass = next_high_pass(*timeline.orbit, station, add_seconds(from, lead_s));
    const double duration_s = options.duration_s.value_or(std::round(seconds_between(pass.rise, pass.set)));
    const UtcTime begin =
        std::chrono::round<std::chrono::seconds>(add_seconds(pass.culmination, -duration_s / 2));
    timeline.start = count == 0 ? begin : timeline.start;
    const double begin_s = seconds_between(timeline.start, begin);
    timeline.intervals.push_back({begin_s, begin_s + duration_s});
    from = add_seconds(std::max(pass.set, add_seconds(begin, duration_s)), 300.0);
  }
  return timeline;
}

}  // namespace

Timeline plan_timeline(const SceneOptions& options, const Site& station) {
  if (options.link != calibration::Link::direct) {
    return options.link == calibration::Link::geo ? plan_watch(options, station)
                                                  : plan_passes(options, station);
  }
  const UtcTime demo_day = std::chrono::sys_days{std::chrono::year{2026} / 4 / 27};
  return {options.start.value_or(demo_day), {{0.0, options.duration_s.value_or(120.0)}}};
}

}  // namespace sarlut::simulate
