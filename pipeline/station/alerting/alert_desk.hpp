#pragma once

#include <mutex>
#include <set>
#include <thread>
#include <tuple>

#include "pipeline/process/engine/engine.hpp"
#include "pipeline/station/alerting/alert_store.hpp"
#include "pipeline/station/alerting/announcer.hpp"
#include "pipeline/station/alerting/burst_queue.hpp"
#include "pipeline/station/alerting/network_watch.hpp"
#include "pipeline/station/tracking/sky.hpp"

namespace sarlut::station {

/// What a stop does about the passes that are under way.
enum class OpenPasses {
  keep,             ///< The next start goes on as if there had been no stop.
  report_and_keep,  ///< Their alerts also leave now, as far as they are known.
  report,           ///< The input has ended for good.
};

/// Takes the radios' bursts through the engine to stored alerts, on a thread of its own. After a stop or a
/// crash it takes up the passes that were under way. Any thread may use it.
class AlertDesk {
 public:
  /// `sink` gets each result once it is on the disk.
  AlertDesk(const Settings& settings, Sky& sky, StatusBoard& board, EventSink sink);
  AlertDesk(const AlertDesk&) = delete;
  AlertDesk& operator=(const AlertDesk&) = delete;
  ~AlertDesk();

  [[nodiscard]] BurstQueue& queue() { return queue_; }
  void add(const FrequencyCalibration& calibration);
  /// Takes the last bursts, and delivers what it can.
  void finish(OpenPasses open_passes);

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

  /// All that tells one entry from another, and then its time.
  using EntryKey = std::pair<std::tuple<bool, beacon::BurstKind, std::string, std::string>, UtcTime>;
  [[nodiscard]] static EntryKey key_of(const JournalEntry& entry);
  [[nodiscard]] bool was_resumed(const JournalEntry& entry) const;

  void resume();
  void work();
  void run_engine(const BurstQueue::Due& due);
  void advance(std::optional<UtcTime> time);
  /// Journals an entry and gives it to the engine, unless the last run has had it.
  void take(JournalEntry entry);
  void give_to_engine(const JournalEntry& entry);
  bool store_and_announce();
  void take_result(const Event& event);
  void share(const beacon::Burst& burst);

  const Settings& settings_;
  Sky& sky_;
  BurstQueue queue_;
  Announcer announcer_;

  // Only the desk's thread uses these.
  AlertStore store_;
  process::Engine engine_;
  std::optional<NetworkWatch> network_;
  std::shared_ptr<const calibration::OrbitCatalogue> orbits_;
  Entries entries_;                     ///< Not stored yet.
  std::vector<Result> unannounced_;     ///< They wait for `entries_` to be stored.
  std::optional<beacon::Burst> cause_;  ///< The live burst that the engine is working on.
  bool resuming_ = false;
  bool start_on_trial_ = false;  ///< The engine has not yet got past what the last run left.
  /// What the last run left. A replay brings it all again.
  std::set<EntryKey> resumed_entries_;
  std::set<std::shared_ptr<const calibration::Channel>> resumed_channels_;
  double radios_heard_s_;

  mutable std::mutex mutex_;  ///< Guards all below.
  std::vector<FrequencyCalibration> calibrations_;
  std::vector<FrequencyCalibration> new_calibrations_;
  alerts::MeoStatus meo_;
  std::vector<alerts::PassReport> passes_;
  OpenPasses open_passes_ = OpenPasses::keep;
  std::optional<Problem> lost_passes_;
  double alive_s_ = 0.0;
  double busy_s_ = 0.0;

  std::thread thread_;
};

}  // namespace sarlut::station
