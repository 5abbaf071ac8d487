#pragma once

#include <condition_variable>
#include <map>
#include <mutex>
#include <optional>
#include <vector>

#include "pipeline/event/event.hpp"

namespace sarlut::station {

/// Puts the bursts of all radios into one order of time. A radio that falls silent or behind holds up the
/// others for half a second at most. Any thread may add; one takes.
class BurstQueue {
 public:
  struct Entry {
    beacon::Burst burst;
    bool on_recorded_time = false;  ///< It is from a replay, so the system clock says nothing of its delay.
    double queued_s = 0.0;
  };
  struct Due {
    std::vector<Entry> bursts;
    std::optional<UtcTime> complete_until;  ///< No working radio has a burst before it still to come.
    std::vector<ChannelOpened> channels;
    bool last = false;
  };

  void add(beacon::Burst burst, bool on_recorded_time);
  /// The radio has no more bursts before `until`.
  void advance(const std::string& radio, UtcTime until);
  /// A MEO channel is being received, so that it can be found dead without ever having brought a burst.
  void expect(const std::shared_ptr<const calibration::Channel>& channel);
  /// Makes all that is left due.
  void close();

  /// Waits for a tenth of a second at most.
  [[nodiscard]] Due take();

 private:
  struct RadioProgress {
    UtcTime until;
    double told_s = 0.0;
  };

  std::mutex mutex_;  ///< Guards all below.
  std::condition_variable changed_;
  std::multimap<UtcTime, Entry> waiting_;
  std::map<std::string, RadioProgress> radios_;
  std::map<std::string, std::shared_ptr<const calibration::Channel>> expected_;
  bool closed_ = false;
};

}  // namespace sarlut::station
