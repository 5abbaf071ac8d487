#include "pipeline/station/tracking/sky.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "calibration/orbits/motion/orbit.hpp"
#include "calibration/orbits/satellites/satellites.hpp"
#include "drivers/system/file_error.hpp"
#include "drivers/system/log.hpp"
#include "drivers/system/text_file.hpp"
#include "pipeline/station/tracking/schedule.hpp"

namespace sarlut::station {
namespace {

using calibration::Link;
using calibration::OrbitCatalogue;
using std::chrono::days;

constexpr days stale_orbit_age{14};

std::string versions_of(const std::vector<std::filesystem::path>& files) {
  std::string versions;
  for (const auto& path : files) {
    std::error_code ignored;
    versions +=
        fmt::format("{} {};", std::filesystem::last_write_time(path, ignored).time_since_epoch().count(),
                    std::filesystem::file_size(path, ignored));
  }
  return versions;
}

}  // namespace

Sky::Sky(const Settings& settings) : Sky(settings, {}) {
  sources_.wait_briefly();
  reload();
}

Sky::Sky(const Settings& settings, const std::filesystem::path& orbit_cache)
    : settings_(settings),
      antennas_(settings.antennas()),
      sources_(settings.orbit_files, orbit_cache),
      orbits_(std::make_shared<const OrbitCatalogue>()) {
  reload();
}

bool Sky::reload() {
  const std::vector<std::filesystem::path> files = sources_.files();
  const std::string versions = versions_of(files);
  const auto before = std::exchange(file_versions_, versions);
  if (before == versions) {
    return false;
  }
  auto fresh = std::make_shared<OrbitCatalogue>();
  std::string error;
  for (const auto& path : files) {
    try {
      for (const std::string& warning : fresh->add_text(drivers::read_text_file(path))) {
        drivers::log_warning(fmt::format("{}: {}", path.string(), warning));
      }
    } catch (const calibration::OrbitError& cause) {
      error = drivers::FileError(path, cause.what()).what();
    } catch (const drivers::FileError& cause) {
      error = cause.what();
    }
  }
  if (before && error.empty()) {
    drivers::log_info(fmt::format("the orbits of {} satellites were updated", fresh->satellites().size()));
  }
  const std::scoped_lock lock(mutex_);
  for (const int norad_id : orbits_->satellites()) {
    const UtcTime latest = std::chrono::sys_days{std::chrono::year{2200} / 1 / 1};
    const calibration::ElementSet* known = orbits_->nearest(norad_id, latest);
    if (known != nullptr && fresh->nearest(norad_id, latest) == nullptr) {
      fresh->add(*known);
    }
  }
  orbits_ = std::move(fresh);
  error_ = error;
  days_.clear();
  return true;
}

void Sky::add_orbits(const std::string& text) {
  const std::scoped_lock lock(mutex_);
  if (text.empty() || !radio_orbits_.insert(text).second) {
    return;
  }
  auto more = std::make_shared<OrbitCatalogue>(*orbits_);
  try {
    more->add_text(text);
  } catch (const calibration::OrbitError& cause) {
    drivers::log_warning(fmt::format("the orbits that a radio brought cannot be read: {}", cause.what()));
  }
  orbits_ = std::move(more);
  days_.clear();
}

std::shared_ptr<const OrbitCatalogue> Sky::orbits() const {
  const std::scoped_lock lock(mutex_);
  return orbits_;
}

const std::vector<ScheduledPass>& Sky::schedule_on(std::chrono::sys_days day) {
  if (days_.size() > 16) {
    days_.clear();
  }
  const auto [place, is_new] = days_.try_emplace(day);
  if (!is_new || !settings_.station.site) {
    return place->second;
  }
  // Low passes are planned with those around midnight that they may collide with; others are cut there.
  for (const bool low : {true, false}) {
    std::vector<Antenna> antennas = antennas_;
    std::erase_if(antennas, [low](const Antenna& one) { return calibration::is_low_orbit(one.link) != low; });
    const std::chrono::hours margin(low ? 1 : 0);
    std::ranges::copy_if(schedule_passes(*orbits_, *settings_.station.site, antennas, settings_.tracking,
                                         day - margin, day + days(1) + margin),
                         std::back_inserter(place->second), [day](const ScheduledPass& pass) {
                           return std::chrono::floor<days>(pass.start) == day;
                         });
  }
  std::ranges::stable_sort(place->second, {}, &ScheduledPass::start);
  return place->second;
}

std::vector<ScheduledPass> Sky::schedule(UtcTime from, UtcTime until) {
  const std::scoped_lock lock(mutex_);
  std::vector<ScheduledPass> found;
  for (auto day = std::chrono::floor<days>(from - std::chrono::hours(1)); day <= until; day += days(1)) {
    std::ranges::copy_if(schedule_on(day), std::back_inserter(found),
                         [&](const ScheduledPass& pass) { return pass.end > from && pass.start <= until; });
  }
  return found;
}

std::optional<ScheduledPass> Sky::pass_of(const std::string& antenna, UtcTime time,
                                          std::chrono::seconds lead) {
  const std::vector<ScheduledPass> near = schedule(time, time + lead);
  const auto found = std::ranges::find(near, antenna, &ScheduledPass::channel);
  return found != near.end() ? std::optional(*found) : std::nullopt;
}

void Sky::report_orbits(Status& status) const {
  for (const drivers::OrbitSources::Problem& problem : sources_.problems()) {
    status.problems.push_back({false, problem.text, problem.cause});
  }
  const std::scoped_lock lock(mutex_);
  if (!error_.empty()) {
    status.problems.push_back({false, error_});
  }
  std::set<int> needed;
  for (const Antenna& antenna : antennas_) {
    const bool follows = !antenna.norad_id && (antenna.link == Link::leo_sarr || antenna.link == Link::meo);
    if (follows && std::ranges::count(status.schedule, antenna.name, &ScheduledPass::channel) == 0) {
      status.problems.push_back({true, fmt::format("channel {} has no satellite to follow", antenna.name)});
    } else if (antenna.norad_id && antenna.link != Link::geo) {
      needed.insert(*antenna.norad_id);
    }
  }
  std::ranges::transform(status.schedule, std::inserter(needed, needed.end()), &ScheduledPass::norad_id);
  std::erase_if(needed, [&](int norad_id) {
    const calibration::ElementSet* set = orbits_->nearest(norad_id, status.now);
    return set != nullptr ? std::chrono::abs(status.now - set->epoch) < stale_orbit_age
                          : std::ranges::any_of(orbits_->precise_spans(norad_id),
                                                [&](const auto& span) { return span.second >= status.now; });
  });
  if (!needed.empty()) {
    status.problems.push_back(
        {false, fmt::format("the orbit of {} is missing or over {} days old",
                            calibration::satellite_label(*needed.begin()), stale_orbit_age.count())});
  }
}

void Sky::report(Status& status) {
  status.schedule = schedule(status.now, status.now + days(1));
  report_orbits(status);
  if (!status.site) {
    return;
  }
  const calibration::LocalFrame frame(*status.site);
  const auto catalogue = orbits();
  for (const int norad_id : catalogue->satellites()) {
    const auto pass = std::ranges::find_if(status.schedule, [&](const ScheduledPass& one) {
      return one.norad_id == norad_id && one.start <= status.now;
    });
    const calibration::Satellite* known = calibration::find_satellite(norad_id);
    const bool tracked = pass != status.schedule.end();
    try {
      const auto orbit = known != nullptr || tracked ? catalogue->orbit(norad_id, status.now) : nullptr;
      const calibration::Vector3 position_m =
          orbit ? orbit->position_m(status.now) : calibration::Vector3::Zero();
      if (frame.elevation_deg(position_m) > 0.0) {
        status.sky.push_back(
            {norad_id, known != nullptr ? known->names.front() : calibration::satellite_label(norad_id),
             orbit_kind(*catalogue, norad_id, status.now), frame.azimuth_deg(position_m),
             frame.elevation_deg(position_m), tracked ? pass->channel : "",
             calibration::to_site(position_m)});
      }
    } catch (const calibration::OrbitError&) {
      // It has decayed, and is not in the sky.
    }
  }
}

}  // namespace sarlut::station
