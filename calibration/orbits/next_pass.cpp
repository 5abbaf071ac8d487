#include "calibration/orbits/next_pass.hpp"

#include "calibration/base/low_orbit.hpp"
#include "calibration/orbits/motion/orbit.hpp"
#include "calibration/orbits/motion/passes.hpp"
#include "calibration/orbits/satellites/satellites.hpp"

namespace sarlut::calibration {
namespace {

using QuarterDays = std::chrono::duration<std::int64_t, std::ratio<6 * 3600>>;

constexpr double view_mask_deg = 5.0;
constexpr std::chrono::seconds view_step{20};
constexpr int steps_for_four_bursts = 10;
constexpr std::chrono::hours look_ahead{48};
constexpr double minute_of_flight_m = 450e3;

}  // namespace

NextPassFinder::NextPassFinder(const OrbitCatalogue& orbits, const Site& station)
    : orbits_(orbits), station_(station) {}

std::optional<UtcTime> NextPassFinder::find(const Site& place, UtcTime after, int passed_norad_id) {
  // A fixed grid of windows makes the answer independent of earlier questions.
  if (const UtcTime start = std::chrono::floor<QuarterDays>(after); start != window_start_) {
    window_start_ = start;
    passes_.clear();
  }
  const LocalFrame frame(place);
  std::optional<UtcTime> earliest = first_shared_view(passed_norad_id, frame, after + longest_pass);
  for (const Satellite& other : known_satellites()) {
    if (other.in_service && other.orbit_class == OrbitClass::low && other.norad_id != passed_norad_id) {
      const auto view = first_shared_view(other.norad_id, frame, after);
      earliest = view && (!earliest || *view < *earliest) ? view : earliest;
    }
  }
  return earliest;
}

const std::vector<NextPassFinder::SampledPass>& NextPassFinder::passes_of(int norad_id) {
  const auto [entry, is_new] = passes_.try_emplace(norad_id);
  const auto orbit = is_new ? orbits_.orbit(norad_id, window_start_) : nullptr;
  const UtcTime window_end = window_start_ + QuarterDays(1) + look_ahead;
  if (!orbit || orbit->uncertainty(window_end).along_track_m > minute_of_flight_m) {
    return entry->second;
  }
  try {
    for (const auto& pass : predict_passes(*orbit, station_, window_start_, window_end, view_mask_deg)) {
      SampledPass& sampled = entry->second.emplace_back(SampledPass{pass.rise});
      for (UtcTime time = pass.rise; time <= pass.set; time += view_step) {
        sampled.positions_m.push_back(orbit->position_m(time));
      }
    }
  } catch (const OrbitError&) {
    entry->second.clear();  // A satellite that is about to decay promises no pass.
  }
  return entry->second;
}

std::optional<UtcTime> NextPassFinder::first_shared_view(int norad_id, const LocalFrame& place,
                                                         UtcTime after) {
  for (const SampledPass& pass : passes_of(norad_id)) {
    UtcTime time = pass.rise;
    int steps = -1;
    for (const Vector3& position_m : pass.positions_m) {
      steps = time >= after && place.elevation_deg(position_m) >= view_mask_deg ? steps + 1 : -1;
      if (steps == steps_for_four_bursts) {
        return time - steps * view_step;
      }
      time += view_step;
    }
  }
  return std::nullopt;
}

}  // namespace sarlut::calibration
