#pragma once

#include "pipeline/mcc/facts/fact_finder.hpp"

namespace sarlut::mcc {

inline constexpr std::string_view link_check_text = "LINK CHECK. NO REPLY IS NEEDED";

/// What the MCC does because time has passed.
class Timers {
 public:
  Timers(Store& store, const Settings& settings, FactFinder& facts)
      : store_(store), settings_(settings), facts_(facts) {}

  /// A station has followed a low satellite. Three such passes without a beacon end its alert (E1).
  void pass_tracked(int norad_id, const Site& station, UtcTime from, UtcTime until);
  /// Ends the signals that passes have missed, and posts what alerts owe to the centres, such as new registry
  /// data.
  void settle();
  /// The same, and all else that is due by the clock. An Exchange calls it.
  void tick();

 private:
  // Each returns whether it changed anything.
  bool end_signals(Transaction& to);
  bool forget_silent_beacons(Transaction& to) const;
  bool check_links(Transaction& to);
  bool catch_up_alerts(Transaction& to);
  bool watch_waiting_messages(Transaction& to);
  bool remove_old_rows(Transaction& to);

  Store& store_;
  const Settings& settings_;
  FactFinder& facts_;
  const UtcTime started_ = store_.now();
  UtcTime last_removal_;  // The last that found nothing to remove.
};

/// Keeps a pass to be judged later, if the satellite's orbit is known.
void note_pass(Transaction& to, const FactFinder& facts, int norad_id, const Site& station, UtcTime from,
               UtcTime until);

}  // namespace sarlut::mcc
