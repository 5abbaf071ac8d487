#pragma once

#include <atomic>
#include <mutex>
#include <thread>

#include "pipeline/graph/receiver.hpp"
#include "pipeline/station/alerting/alert_desk.hpp"
#include "pipeline/station/receiving/calibrator.hpp"
#include "pipeline/station/receiving/channel_watch.hpp"
#include "pipeline/station/receiving/clock_steps.hpp"
#include "pipeline/station/receiving/stall_watch.hpp"
#include "pipeline/station/receiving/take_recording.hpp"

namespace sarlut::station {

/// Feeds one radio to the station's flow graph.
///
/// The graph and the captures need one description of their samples. So the stream is cut into takes wherever
/// that changes: at a pass's start and end, after a reopening, and, though never within a low pass, for a new
/// calibration or a drift of the clocks.
class RadioReceiver {
 public:
  struct Surroundings {
    graph::LiveGraph& graph;
    Sky& sky;
    Recorder& recorder;
    AlertDesk& desk;
    StatusBoard& board;
    const alerts::Station& station;
  };

  RadioReceiver(const RadioSettings& settings, Surroundings surroundings);
  RadioReceiver(const RadioReceiver&) = delete;
  RadioReceiver& operator=(const RadioReceiver&) = delete;
  ~RadioReceiver();

  void stop() {
    stopping_ = true;
    radio_.stop();
  }
  /// Decodes what is left. False if the driver hangs.
  bool join();

  [[nodiscard]] bool has_ended() const { return ended_; }
  /// As of the last report: its driver or its decoder has stood still for so long that only a restart helps.
  [[nodiscard]] bool hangs() const { return hangs_; }
  /// The time of the latest sample, if it is that of a replay.
  [[nodiscard]] std::optional<UtcTime> recorded_time() const;
  /// Adds the radio, its load and its problems.
  void report(Status& status);

 private:
  /// What one antenna is on.
  struct Target {
    std::optional<int> norad_id;
    bool in_low_pass = false;
    bool operator==(const Target&) const = default;
  };
  struct ReportedBurst {
    beacon::Burst burst;
    double stream_s;
  };

  void work();
  /// A pass that is taken up again, as after a restart, must keep the correction with which it began. Empty
  /// unless the radio was calibrated during the pass that is under way.
  [[nodiscard]] std::optional<double> correction_before_pass_ppm(UtcTime time) const;
  void begin_take(bool continues, std::int64_t first_index);
  void decode(TakeRecording& recording);
  [[nodiscard]] std::vector<Target> targets_at(UtcTime time);
  [[nodiscard]] bool belongs_to_take(const drivers::radio::Block& block);
  BlockPointer take_block();
  BlockPointer next_block();
  void describe_channels(double extra_sigma_s);
  [[nodiscard]] double stream_seconds(UtcTime time) const;
  void on_burst(beacon::Burst burst);
  void on_progress(const Progress& progress);
  void on_calibration(const std::optional<FrequencyCalibration>& calibration);

  const RadioSettings& settings_;
  Surroundings around_;
  // Changed between runs of the graph, or by its reading alone.
  std::shared_ptr<const Take> take_;
  std::shared_ptr<const drivers::radio::StreamInfo> stream_;
  std::vector<Target> targets_;
  BlockPointer upcoming_;
  std::int64_t end_index_ = 0;
  double correction_ppm_ = 0.0;
  bool on_recorded_time_ = false;
  /// The part of the stream whose bursts this take reports.
  double owned_from_s_ = 0.0;
  std::atomic<double> owned_until_s_ = 0.0;
  std::deque<ReportedBurst> reported_;  ///< The last few seconds' bursts.

  mutable std::mutex mutex_;  ///< Guards the members down to the next blank line.
  Calibrator calibrator_;
  std::vector<std::shared_ptr<const calibration::Channel>> channels_;
  RadioStatus status_;
  bool clock_unsynchronised_ = false;
  std::vector<ChannelWatch> watches_{settings_.antennas.size()};
  ClockSteps clock_steps_;
  std::int64_t blocks_taken_ = 0;
  StallWatch driver_watch_;
  StallWatch decoder_watch_;
  std::optional<UtcTime> recorded_time_;
  receive::Report finished_;  ///< The counters of earlier takes, and of this one.
  receive::Report running_;
  std::string fault_;
  std::int64_t faults_ = 0;
  drivers::radio::RadioState last_reported_;
  double lost_at_s_ = -INFINITY;
  double dropped_at_s_ = -INFINITY;

  std::atomic<bool> ended_ = false;
  std::atomic<bool> stopping_ = false;
  std::atomic<bool> hangs_ = false;
  drivers::radio::Radio radio_;
  std::thread thread_;
};

}  // namespace sarlut::station
