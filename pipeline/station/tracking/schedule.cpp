#include "pipeline/station/tracking/schedule.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <map>

#include "calibration/orbits/motion/orbit.hpp"
#include "calibration/orbits/motion/passes.hpp"
#include "calibration/orbits/sgp4/sgp4_orbit.hpp"

namespace sarlut::station {
namespace {

using calibration::Link;
using calibration::LocalFrame;
using calibration::OrbitClass;
using calibration::Vector3;

constexpr std::chrono::seconds shortest_useful_pass{200};
constexpr std::chrono::minutes choice_period{10};
/// A change of satellite costs a slew and its channel's calibration, so it must shrink errors by a tenth.
constexpr double gain_worth_a_slew = 0.4;

/// Takes each time from whichever precise orbit covers it.
class PiecedOrbit final : public calibration::Orbit {
 public:
  PiecedOrbit(const calibration::OrbitCatalogue& orbits, int norad_id)
      : orbits_(orbits), norad_id_(norad_id) {}

  [[nodiscard]] Vector3 position_m(UtcTime time) const override { return piece(time)->position_m(time); }
  [[nodiscard]] calibration::OrbitUncertainty uncertainty(UtcTime time) const override {
    return piece(time)->uncertainty(time);
  }

 private:
  [[nodiscard]] std::shared_ptr<const Orbit> piece(UtcTime time) const {
    auto orbit = orbits_.orbit(norad_id_, time);
    if (!orbit) {
      throw calibration::OrbitError("no orbit of " + calibration::satellite_label(norad_id_) + " reaches " +
                                    format_utc(time));
    }
    return orbit;
  }

  const calibration::OrbitCatalogue& orbits_;
  int norad_id_;
};

/// Judges sets of satellites by how well their times of arrival fix beacons at the site and around it.
class Geometry {
 public:
  explicit Geometry(const LocalFrame& site) : places_{site} {
    constexpr int bearings = 6;
    constexpr double ring_rad = 2'000e3 / calibration::earth_mean_radius_m;
    for (int step = 0; step < bearings; ++step) {
      const double bearing = 2 * std::numbers::pi * step / bearings;
      const Vector3 outward = std::sin(bearing) * site.east + std::cos(bearing) * site.north;
      const Vector3 up = std::cos(ring_rad) * site.up + std::sin(ring_rad) * outward;
      places_.emplace_back(calibration::to_site(calibration::earth_mean_radius_m * up));
    }
  }

  /// The mean logarithm of the determinant of the information on east, north and time of sending. A weak
  /// prior keeps it finite for fewer than three satellites.
  [[nodiscard]] double merit(const std::vector<Vector3>& satellites_m) const {
    double sum = 0.0;
    for (const LocalFrame& place : places_) {
      Eigen::Matrix3d information = 1e-3 * Eigen::Matrix3d::Identity();
      for (const Vector3& satellite_m : satellites_m) {
        const Vector3 sight = (satellite_m - place.origin_m).normalized();
        const Vector3 row(sight.dot(place.east), sight.dot(place.north), 1.0);
        if (sight.dot(place.up) > std::sin(5.0 * calibration::radians_per_degree)) {
          information += row * row.transpose();
        }
      }
      sum += std::log(information.determinant());
    }
    return sum / static_cast<double>(places_.size());
  }

 private:
  std::vector<LocalFrame> places_;
};

/// Those that stay up through one period, and where they are in its middle.
using Candidates = std::map<int, Vector3>;

/// Keeps what is still up, fills the free antennas, and exchanges satellites while that pays. 0 is none.
void choose_satellites(std::vector<int>& chosen, const Candidates& candidates, const Geometry& geometry,
                       const std::vector<Vector3>& fixed_m) {
  const auto merit = [&](const std::vector<int>& set) {
    std::vector<Vector3> positions_m = fixed_m;
    for (const int norad_id : set) {
      if (norad_id != 0) {
        positions_m.push_back(candidates.at(norad_id));
      }
    }
    return geometry.merit(positions_m);
  };
  std::ranges::replace_if(
      chosen, [&](int norad_id) { return !candidates.contains(norad_id); }, 0);
  const std::vector<int> before = chosen;
  for (std::vector<int> last; chosen != last;) {
    last = chosen;
    for (std::size_t antenna = 0; antenna < chosen.size(); ++antenna) {
      const bool tracking = chosen[antenna] != 0 && chosen[antenna] == before[antenna];
      double best = merit(chosen) + (tracking ? gain_worth_a_slew : 1e-9);
      std::vector<int> trial = chosen;
      for (const auto& [norad_id, position_m] : candidates) {
        trial[antenna] = norad_id;
        if (std::ranges::count(trial, norad_id) == 1 && merit(trial) > best) {
          best = merit(trial);
          chosen = trial;
        }
      }
    }
  }
}

struct Planner {
  const calibration::OrbitCatalogue& orbits;
  Site site;
  const TrackingSettings& settings;
  UtcTime from;
  UtcTime until;
  std::vector<int> fixed;  ///< The satellites that have an antenna of their own.
  std::vector<ScheduledPass> scheduled;
  LocalFrame frame{site};

  [[nodiscard]] std::vector<int> satellites(OrbitClass kind) const {
    std::vector<int> found = orbits.satellites();
    std::erase_if(found, [&](int norad_id) {
      const calibration::Satellite* known = calibration::find_satellite(norad_id);
      const bool usual = known != nullptr && known->in_service &&
                         (kind == OrbitClass::low || known->downlink_hz == calibration::galileo_downlink_hz);
      const bool wanted =
          settings.satellites.empty() ? usual : std::ranges::count(settings.satellites, norad_id) > 0;
      return !wanted || orbit_kind(orbits, norad_id, from) != kind || std::ranges::count(fixed, norad_id) > 0;
    });
    return found;
  }

  [[nodiscard]] std::shared_ptr<const calibration::Orbit> orbit_of(int norad_id) const {
    return tracking_orbit(orbits, norad_id, from);
  }

  [[nodiscard]] Vector3 position_m(int norad_id, UtcTime time) const {
    return orbit_of(norad_id)->position_m(time);
  }

  /// A satellite whose elements give no orbit has none.
  [[nodiscard]] std::vector<ScheduledPass> passes(int norad_id) const {
    std::vector<ScheduledPass> found;
    const bool has_elements = orbits.nearest(norad_id, from) != nullptr;
    try {
      for (const auto& [first, last] :
           has_elements ? std::vector{std::pair(from, until)} : orbits.precise_spans(norad_id)) {
        for (const auto& pass :
             calibration::predict_passes(*orbit_of(norad_id), site, std::max(first, from),
                                         std::min(last, until), settings.min_elevation_deg)) {
          found.push_back({norad_id, "", pass.rise, pass.set, pass.max_elevation_deg});
        }
      }
    } catch (const calibration::OrbitError&) {
      return {};
    }
    return found;
  }

  [[nodiscard]] std::vector<ScheduledPass> passes(const std::vector<int>& norad_ids) const {
    std::vector<ScheduledPass> all;
    for (const int norad_id : norad_ids) {
      std::ranges::copy(passes(norad_id), std::back_inserter(all));
    }
    return all;
  }

  /// The longest part of `pass` that leaves the antenna time for its other passes.
  [[nodiscard]] ScheduledPass free_part(ScheduledPass pass, const std::string& antenna) const {
    pass.channel = antenna;
    for (const ScheduledPass& other : scheduled) {
      const UtcTime busy_from = other.start - slew_time;
      const UtcTime busy_until = other.end + slew_time;
      if (other.channel == antenna && busy_from < pass.end && busy_until > pass.start) {
        busy_from - pass.start > pass.end - busy_until ? pass.end = busy_from : pass.start = busy_until;
      }
    }
    return pass;
  }

  void share_low_passes(const std::vector<std::string>& antennas) {
    std::vector<ScheduledPass> wanted = passes(satellites(OrbitClass::low));
    std::ranges::sort(wanted, std::greater(), [](const ScheduledPass& pass) {
      return std::pair(is_known_readable(pass.norad_id), pass.max_elevation_deg);
    });
    const auto length = [](const ScheduledPass& pass) { return pass.end - pass.start; };
    for (const ScheduledPass& pass : wanted) {
      ScheduledPass best = free_part(pass, antennas.front());
      for (const std::string& antenna : antennas) {
        best = std::ranges::max(best, free_part(pass, antenna), {}, length);
      }
      scheduled.push_back(length(best) == length(pass) || length(best) >= shortest_useful_pass ? best : pass);
    }
  }

  void choose_medium_orbits(const std::vector<std::string>& antennas) {
    const std::vector<ScheduledPass> visible = passes(satellites(OrbitClass::medium));
    const std::vector<ScheduledPass> given = scheduled;
    const Geometry geometry(frame);
    std::vector<int> chosen(antennas.size(), 0);
    std::vector<std::size_t> current(antennas.size());
    for (UtcTime start = from; start < until; start += choice_period) {
      const UtcTime end = std::min<UtcTime>(start + choice_period, until);
      const auto up_throughout = [&](const std::vector<ScheduledPass>& spans) {
        Candidates found;
        for (const ScheduledPass& span : spans) {
          if (span.start <= start && span.end >= end &&
              orbit_kind(orbits, span.norad_id, from) != OrbitClass::low) {
            found[span.norad_id] = position_m(span.norad_id, start + (end - start) / 2);
          }
        }
        return found;
      };
      std::vector<Vector3> fixed_m;
      std::ranges::transform(up_throughout(given), std::back_inserter(fixed_m),
                             &Candidates::value_type::second);
      const std::vector<int> before = chosen;
      choose_satellites(chosen, up_throughout(visible), geometry, fixed_m);
      for (std::size_t antenna = 0; antenna < antennas.size(); ++antenna) {
        if (chosen[antenna] != 0 && chosen[antenna] == before[antenna]) {
          scheduled[current[antenna]].end = end;
        } else if (chosen[antenna] != 0) {
          current[antenna] = scheduled.size();
          scheduled.push_back({chosen[antenna], antennas[antenna], start, end});
        }
      }
    }
  }

  void describe(ScheduledPass& pass) const {
    pass.start_azimuth_deg = frame.azimuth_deg(position_m(pass.norad_id, pass.start));
    pass.end_azimuth_deg = frame.azimuth_deg(position_m(pass.norad_id, pass.end));
    const auto span =
        calibration::predict_passes(*orbit_of(pass.norad_id), site, pass.start, pass.end, -90.0);
    pass.max_elevation_deg = span.empty() ? pass.max_elevation_deg : span.front().max_elevation_deg;
  }
};

}  // namespace

bool is_known_readable(int norad_id) {
  const calibration::Satellite* known = calibration::find_satellite(norad_id);
  return known != nullptr && known->sarr_subcarrier_hz;
}

std::shared_ptr<const calibration::Orbit> tracking_orbit(const calibration::OrbitCatalogue& orbits,
                                                         int norad_id, UtcTime time) {
  if (const calibration::ElementSet* set = orbits.nearest(norad_id, time)) {
    return std::make_shared<calibration::Sgp4Orbit>(*set);
  }
  return orbits.precise_spans(norad_id).empty() ? nullptr : std::make_shared<PiecedOrbit>(orbits, norad_id);
}

OrbitClass orbit_kind(const calibration::OrbitCatalogue& orbits, int norad_id, UtcTime time) {
  if (const calibration::Satellite* known = calibration::find_satellite(norad_id)) {
    return known->orbit_class;
  }
  const calibration::ElementSet* set = orbits.nearest(norad_id, time);
  const double turns_a_day = set != nullptr ? set->mean_motion_rev_per_day : 2.0;
  return turns_a_day >= 6.0 ? OrbitClass::low
                            : (turns_a_day >= 1.1 ? OrbitClass::medium : OrbitClass::geostationary);
}

std::vector<ScheduledPass> schedule_passes(const calibration::OrbitCatalogue& orbits, const Site& site,
                                           std::span<const Antenna> antennas,
                                           const TrackingSettings& settings, UtcTime from, UtcTime until) {
  Planner planner{orbits, site, settings, from, until};
  std::map<Link, std::vector<std::string>> tracking;
  for (const Antenna& antenna : antennas) {
    if (!antenna.norad_id) {
      tracking[antenna.link].push_back(antenna.name);
      continue;
    }
    planner.fixed.push_back(*antenna.norad_id);
    for (ScheduledPass pass : planner.passes(*antenna.norad_id)) {
      pass.channel = antenna.name;
      planner.scheduled.push_back(std::move(pass));
    }
  }
  if (tracking.contains(Link::meo)) {
    planner.choose_medium_orbits(tracking[Link::meo]);
  }
  if (tracking.contains(Link::leo_sarr)) {
    planner.share_low_passes(tracking[Link::leo_sarr]);
  }
  for (ScheduledPass& pass : planner.scheduled) {
    planner.describe(pass);
  }
  std::ranges::stable_sort(planner.scheduled, {}, &ScheduledPass::start);
  return planner.scheduled;
}

}  // namespace sarlut::station
