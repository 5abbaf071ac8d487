#pragma once

#include <mutex>
#include <thread>

#include "pipeline/process/engine/engine.hpp"
#include "pipeline/station/alerting/alert_store.hpp"
#include "pipeline/station/alerting/announcer.hpp"
#include "pipeline/station/alerting/burst_queue.hpp"
#include "pipeline/station/tracking/sky.hpp"

namespace sarlut::station {

/// Takes the radios' bursts through the engine to stored alerts, on a thread of its own. After a crash it
/// takes up the passes that were under way. Any thread may use it.
class AlertDesk {
 public:
  /// `sink` gets each result once it is on the disk.
  AlertDesk(const Settings& settings, Sky& sky, StatusBoard& board, EventSink sink);
  AlertDesk(const AlertDesk&) = delete;
  AlertDesk& operator=(const AlertDesk&) = delete;
  ~AlertDesk();

  [[nodiscard]] BurstQueue& queue() { return queue_; }
  void add(const FrequencyCalibration& calibration);
  /// Reports the beacons that are left, and delivers what it can.
  void finish();

  [[nodiscard]] std::vector<FrequencyCalibration> calibrations() const;
  /// Whether its thread has finished a round of its loop lately.
  [[nodiscard]] bool is_alive() const;
  /// Fills in results, links, delays and calibrations, and adds its losses, load and problems.
  void report(Status& status) const;

 private:
  struct Result {
    Event event;
    std::optional<beacon::Burst> cause;
  };

  void resume();
  void work();
  void run_engine(const BurstQueue::Due& due);
  void take_result(const Event& event);

  const Settings& settings_;
  Sky& sky_;
  BurstQueue queue_;
  Announcer announcer_;

  // Only the desk's thread uses these.
  AlertStore store_;
  process::Engine engine_;
  std::shared_ptr<const calibration::OrbitCatalogue> orbits_;
  Entries entries_;                     ///< Not stored yet.
  std::vector<Result> unannounced_;     ///< They wait for `entries_` to be stored.
  std::optional<beacon::Burst> cause_;  ///< The live burst that the engine is working on.
  bool resuming_ = false;

  mutable std::mutex mutex_;  ///< Guards all below.
  std::vector<FrequencyCalibration> calibrations_;
  std::vector<FrequencyCalibration> new_calibrations_;
  alerts::MeoStatus meo_;
  double alive_s_ = 0.0;
  double busy_s_ = 0.0;

  std::thread thread_;
};

}  // namespace sarlut::station
