#pragma once

#include <bitset>
#include <cstdint>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "pipeline/beacon/message/identity.hpp"
#include "pipeline/event/event.hpp"
#include "pipeline/output/beacons/best_position.hpp"

namespace sarlut::output {

/// A position that a beacon sent in its message.
struct ReportedPosition {
  beacon::EncodedPosition position;
  UtcTime time;
  bool self_test = false;
};

/// All that a run has learnt of one beacon.
struct BeaconEntry {
  std::string hex_id;
  int country_code = 0;
  std::string beacon_type;
  beacon::Purpose purpose = beacon::Purpose::distress;
  bool cancelled = false;  ///< Its latest message was a cancellation.
  std::int64_t bursts = 0;
  std::int64_t self_tests = 0;  ///< Among `bursts`.
  UtcTime first_time;
  UtcTime last_time;
  std::optional<double> best_cn0_dbhz;
  std::optional<ReportedPosition> reported;  ///< The latest.
  std::optional<locate::Location> location;  ///< That of its latest bursts.
  bool older_location_followed = false;      ///< The last one to be added was from earlier bursts.
  std::string decoded_message;               ///< The last one to be added, which need not be decoded again.
  beacon::Identity decoded;
  std::vector<Fix> fixes;                             ///< The latest, oldest first.
  std::bitset<calibration::link_names.size()> links;  ///< By which it was heard.
  bool reference = false;  ///< The station knows its place and calibrates on it, so it is no distress.

  [[nodiscard]] bool only_self_tests() const { return bursts > 0 && self_tests == bursts; }
  /// The name, or `unallocated`.
  [[nodiscard]] std::string country() const;
  /// What keeps it from being a plain distress beacon, and the doubts about its position. Mostly empty.
  [[nodiscard]] std::string notes() const;
};

/// One entry a beacon, in bounded memory.
class BeaconTally {
 public:
  static constexpr std::size_t max_beacons = 20'000;
  static constexpr std::size_t max_fixes = 200;  ///< Of each.
  /// Only so many beacons keep the points and the curve of their Doppler solution.
  static constexpr std::size_t max_curves = 200;

  /// Takes note of bursts, and of the locations of identified beacons.
  void add(const Event& event);
  /// Of a beacon whose burst was added.
  void mark_reference(const std::string& hex_id);

  /// In the order in which they were first heard.
  [[nodiscard]] const std::vector<BeaconEntry>& beacons() const { return beacons_; }
  /// At most `count`: distress before tests, then located before unlocated, then as first heard.
  [[nodiscard]] std::vector<const BeaconEntry*> most_urgent(std::size_t count) const;
  [[nodiscard]] std::int64_t bursts() const { return bursts_; }
  /// Of beacons beyond `max_beacons`.
  [[nodiscard]] std::int64_t unlisted_bursts() const { return unlisted_bursts_; }

 private:
  void add_burst(const beacon::Burst& burst);
  void add_location(locate::Location location);
  /// Null when the tally is full.
  BeaconEntry* entry_for(const std::string& hex_id, const std::string& message);

  std::vector<BeaconEntry> beacons_;
  std::unordered_map<std::string, std::size_t> places_;
  std::int64_t bursts_ = 0;
  std::int64_t unlisted_bursts_ = 0;
  std::size_t curves_ = 0;
};

}  // namespace sarlut::output
