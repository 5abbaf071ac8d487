#pragma once

#include "pipeline/mcc/store/store.hpp"

/// The passes that stations have tracked, and the interference that they found.
namespace sarlut::mcc::store {

struct TrackedPass {
  int norad_id;
  double lat_deg;  ///< Of the station.
  double lon_deg;
  UtcTime from;
  UtcTime until;
  Id id = 0;
};

/// Does nothing if the station has reported the pass before.
inline void add_pass(Transaction& to, const TrackedPass& pass) {
  to.run(
      "INSERT INTO mcc_passes SELECT NULL, ?1, ?2, ?3, ?4, ?5, ?6 WHERE NOT EXISTS (SELECT 1 FROM mcc_passes "
      "WHERE norad_id = ?1 AND lat_deg = ?2 AND lon_deg = ?3 AND from_ns < ?5 AND until_ns > ?4)",
      pass.norad_id, pass.lat_deg, pass.lon_deg, pass.from, pass.until, to.now());
}

/// Removes and returns the passes that ended `wait` ago, by the clock or, in a replay, by later passes.
inline std::vector<TrackedPass> take_passes_due(Transaction& to, std::chrono::nanoseconds wait) {
  auto due = to.rows<TrackedPass, int, double, double, UtcTime, UtcTime, Id>(
      "SELECT norad_id, lat_deg, lon_deg, from_ns, until_ns, id FROM mcc_passes WHERE max(until_ns, "
      "noted_ns) < ? "
      "OR until_ns + ? < (SELECT max(from_ns) FROM mcc_passes) ORDER BY from_ns",
      to.now() - wait, wait.count());
  for (const TrackedPass& pass : due) {
    to.run("DELETE FROM mcc_passes WHERE id = ?", pass.id);
  }
  return due;
}

inline void add_interference(Transaction& to, const Interference& interference) {
  for (const Fix& fix : interference.positions) {
    to.run("INSERT INTO mcc_interference VALUES (?, ?, ?, ?)", interference.time, interference.frequency_hz,
           fix.lat_deg, fix.lon_deg);
  }
}

/// The time, latitude and longitude of each position.
inline auto interference_near(const Reader& from, double frequency_hz, double within_hz, UtcTime since) {
  return from.tuples<UtcTime, double, double>(
      "SELECT time_ns, lat_deg, lon_deg FROM mcc_interference WHERE time_ns > ? AND abs(frequency_hz - ?) < "
      "?",
      since, frequency_hz, within_hz);
}

}  // namespace sarlut::mcc::store
