#pragma once

#include <array>
#include <map>
#include <set>
#include <utility>

#include "calibration/channels/reference_beacon.hpp"
#include "pipeline/alerts/meo/meo_status.hpp"
#include "pipeline/event/event.hpp"
#include "pipeline/quality/log.hpp"

namespace sarlut::quality {

/// Makes the lines of the log from what the engine passes on, in bounded memory. One thread at a time.
class Recorder {
 public:
  /// A live station tells when its channels receive. Otherwise the channels themselves do, or their bursts.
  explicit Recorder(bool is_live = false) : is_live_(is_live) {}

  /// Adds beacons of known place, or gives them another.
  void know(const std::vector<calibration::ReferenceBeacon>& beacons);

  void add(const Event& event);

  /// Those that it has not had yet.
  void add(const std::vector<alerts::ReferenceCheck>& checks);

  /// For a live station, several times a second. The channel has brought `received_s` of samples since the
  /// last call, which for a replay may be minutes.
  void note_channel(const calibration::Channel& channel, UtcTime now, bool is_down, double received_s);

  /// Makes lines of what it has been gathering too.
  void flush();

  [[nodiscard]] std::string take_lines() { return std::exchange(lines_, {}); }

 private:
  struct Unanswered {
    AlertDelay first;
    UtcTime last_heard;
    bool has_alert = false;
  };

  void add_burst(const beacon::Burst& burst);
  void add_channel(const calibration::Channel& channel);
  void add_location(const locate::Location& location);
  void add_alert(const std::string& message, UtcTime sent);
  void await_alert(const beacon::Burst& burst);
  /// Draws out the channel's watch, unless that ended more than `longest_gap` before.
  void watch(const calibration::Channel& channel, UtcTime time, std::chrono::seconds longest_gap,
             bool is_down);
  [[nodiscard]] std::vector<std::string> beacons_in_view(const calibration::Channel& channel,
                                                         UtcTime time) const;
  void write(const Watch& watch);

  bool is_live_;
  std::optional<UtcTime> live_now_;
  std::shared_ptr<const calibration::OrbitCatalogue> orbits_;
  std::map<std::string, Site> places_;
  std::map<Track, Watch> watches_;
  std::set<std::tuple<Track, UtcTime, UtcTime>> recordings_;  ///< Whose watches are written.
  std::map<Track, Activity> activity_;
  /// The latest pass and the one before, whose alert may be set off by the next pass's first burst.
  std::map<std::string, std::array<Unanswered, 2>> unanswered_;
  std::set<std::pair<UtcTime, std::string>> checks_;  ///< The latest that it was given.
  std::string lines_;
};

}  // namespace sarlut::quality
