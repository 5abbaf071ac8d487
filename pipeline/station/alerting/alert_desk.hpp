#pragma once

#include <cmath>
#include <condition_variable>
#include <map>
#include <mutex>
#include <thread>

#include "pipeline/output/records/records.hpp"
#include "pipeline/process/engine/engine.hpp"
#include "pipeline/station/alerting/alert_store.hpp"
#include "pipeline/station/tracking/sky.hpp"

namespace sarlut::station {

/// By the system clock.
[[nodiscard]] double seconds_since_end(const beacon::Burst& burst);

/// Puts the bursts of all radios into one order of time, and takes them to stored alerts, on a thread of its
/// own. A radio that falls silent or behind holds up the others for half a second at most. After a crash it
/// takes up the passes that were under way. Any thread may use it.
class AlertDesk {
 public:
  /// `sink` gets each result once it is on the disk.
  AlertDesk(const Settings& settings, Sky& sky, StatusBoard& board, Log log, EventSink sink);
  AlertDesk(const AlertDesk&) = delete;
  AlertDesk& operator=(const AlertDesk&) = delete;
  ~AlertDesk();

  void add(beacon::Burst burst, bool on_recorded_time);
  /// The radio has no more bursts before `until`.
  void advance(const std::string& radio, UtcTime until);
  void add(const FrequencyCalibration& calibration);
  /// A MEO channel is being received, so that it can be found dead without ever having brought a burst.
  void expect(const std::shared_ptr<const calibration::Channel>& channel);
  /// Reports the beacons that are left, and delivers what it can.
  void finish();

  [[nodiscard]] std::vector<FrequencyCalibration> calibrations() const;
  /// Its thread has come round lately.
  [[nodiscard]] bool is_alive() const;
  /// Fills in results, links, delays and calibrations, and adds its losses, load and problems.
  void report(Status& status) const;

 private:
  struct Waiting {
    beacon::Burst burst;
    bool on_recorded_time = false;
    double arrived_s = 0.0;
  };
  struct Result {
    Event event;
    std::optional<beacon::Burst> cause;  ///< Of an alert that a live burst raised at once.
  };
  struct Front {
    UtcTime until;
    double told_s = 0.0;
  };

  void resume();
  void work();
  /// Takes the bursts that are due, and returns the time before which no more will come.
  std::optional<UtcTime> take_due(std::vector<Waiting>& due);
  void consider(const std::vector<Waiting>& due, std::optional<UtcTime> horizon, bool last);
  void take_result(const Event& event);
  /// With the lock held.
  std::vector<ChannelOpened> take_expected(std::optional<UtcTime> horizon);
  void announce();
  void append_record(const output::Record& record);

  const Settings& settings_;
  Sky& sky_;
  StatusBoard& board_;
  Log log_;
  EventSink sink_;
  // The thread's own.
  AlertStore store_;
  process::Engine engine_;
  std::shared_ptr<const calibration::OrbitCatalogue> orbits_;

  Entries entries_;
  std::vector<Result> unannounced_;
  std::optional<beacon::Burst> cause_;
  bool resuming_ = false;

  mutable std::mutex mutex_;
  std::condition_variable changed_;
  std::multimap<UtcTime, Waiting> waiting_;
  std::map<std::string, Front> fronts_;
  std::vector<FrequencyCalibration> calibrations_;
  std::vector<FrequencyCalibration> new_calibrations_;
  std::map<std::string, std::shared_ptr<const calibration::Channel>> expected_;
  alerts::MeoStatus meo_;
  bool finishing_ = false;
  double alive_s_ = 0.0;
  double busy_s_ = 0.0;
  std::int64_t burst_count_ = 0;
  std::int64_t location_count_ = 0;
  std::int64_t alert_count_ = 0;
  std::int64_t unwritten_records_ = 0;
  std::int64_t faults_ = 0;
  std::map<double, std::int64_t> delays_{{0.5, 0}, {1.0, 0}, {1.5, 0}, {2.0, 0}, {5.0, 0}, {INFINITY, 0}};
  double delay_sum_s_ = 0.0;
  std::thread thread_;
};

}  // namespace sarlut::station
