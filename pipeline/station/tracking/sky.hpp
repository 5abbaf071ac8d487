#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <set>

#include "calibration/orbits/orbit_catalogue.hpp"
#include "drivers/net/orbit_sources.hpp"
#include "pipeline/station/health/status.hpp"
#include "pipeline/station/settings/settings.hpp"

namespace sarlut::station {

/// The orbits as last loaded, and the schedule that follows from them. Any thread may use it.
class Sky {
 public:
  /// For a command that ends soon. It waits briefly for orbits from URLs, which it keeps in the user's cache.
  Sky(const Settings& settings);
  /// For the live station. It waits for no URL: `reload` takes up what has come into `orbit_cache`.
  Sky(const Settings& settings, const std::filesystem::path& orbit_cache);

  /// Reads the orbit files again if one has changed, and returns whether the orbits did. A file that has gone
  /// bad costs none of the orbits that are known. One thread at a time.
  bool reload();
  /// The orbits that a radio brings, as a replay may.
  void add_orbits(const std::string& text);

  /// Another object after each change.
  [[nodiscard]] std::shared_ptr<const calibration::OrbitCatalogue> orbits() const;
  /// Those that end after `from` and start before `until`.
  [[nodiscard]] std::vector<ScheduledPass> schedule(UtcTime from, UtcTime until);
  /// The antenna's pass at that time, or else its next within `lead`.
  [[nodiscard]] std::optional<ScheduledPass> pass_of(const std::string& antenna, UtcTime time,
                                                     std::chrono::seconds lead = {});
  /// Fills in the sky and the schedule for `status.now`, and adds what is wrong with the orbits.
  void report(Status& status);

 private:
  /// Those that start on this day. Whole days are planned, so that every caller gets the same answer.
  const std::vector<ScheduledPass>& schedule_on(std::chrono::sys_days day);
  void report_orbits(Status& status) const;

  const Settings& settings_;
  std::vector<Antenna> antennas_;
  drivers::OrbitSources sources_;
  std::optional<std::string> file_versions_;
  mutable std::mutex mutex_;  ///< Guards all below.
  std::shared_ptr<const calibration::OrbitCatalogue> orbits_;
  std::string error_;
  std::set<std::string> radio_orbits_;
  std::map<std::chrono::sys_days, std::vector<ScheduledPass>> days_;
};

}  // namespace sarlut::station
