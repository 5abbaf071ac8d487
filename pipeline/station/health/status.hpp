#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "calibration/base/names.hpp"
#include "calibration/base/site.hpp"
#include "calibration/base/utc.hpp"
#include "calibration/channels/link.hpp"
#include "calibration/orbits/satellites/satellites.hpp"
#include "drivers/radio/radio.hpp"
#include "drivers/system/log.hpp"
#include "pipeline/alerts/leo/pass_report.hpp"
#include "pipeline/alerts/meo/meo_status.hpp"
#include "pipeline/diagnosis/diagnosis.hpp"
#include "pipeline/event/event.hpp"

/// The live station: radios to bursts, captures and delivered alerts.
namespace sarlut::station {

/// Counts since the start, by name, in a fixed order.
using Tally = std::vector<std::pair<std::string, std::int64_t>>;

using drivers::radio::RadioPhase;

enum class Health { good, degraded, bad };
constexpr auto names_of(Health /*kind*/) { return std::array{"good", "degraded", "bad"}; }

enum class RecorderState { off, idle, recording, shedding, stopped };
constexpr auto names_of(RecorderState /*kind*/) {
  return std::array{"off", "idle", "recording", "shedding", "stopped"};
}

struct ChannelStatus {
  std::string name;  ///< As in Burst::channel.
  calibration::Link link = calibration::Link::direct;
  double center_frequency_hz = 0.0;
  std::optional<int> norad_id;
  std::int64_t bursts = 0;
  diagnosis::Diagnosis diagnosis;  ///< Of the pass under way, or else of the last minute or two.
  /// For pointing a dish, and of the last second or two: the carrier's C/N0 in dB-Hz, or for a repeater
  /// without one its noise over the station's own in dB. Each is empty while it cannot be measured.
  std::optional<double> carrier_now_dbhz;
  std::optional<double> repeater_noise_now_db;
};

struct RadioStatus {
  std::string name;
  RadioPhase state = RadioPhase::opening;
  std::string error;  ///< Why it failed.
  double sample_rate_hz = 0.0;
  std::optional<drivers::radio::TimeSource> time_source;  ///< Once samples have come.
  double time_sigma_s = 0.0;
  double frequency_error_ppm = 0.0;  ///< The correction in use.
  double backlog_s = 0.0;            ///< Of samples that wait to be decoded.
  std::int64_t samples = 0;
  Tally losses;
  std::vector<ChannelStatus> channels;
};

/// A destination of alerts.
struct LinkStatus {
  std::string name;
  std::int64_t waiting = 0;
  double oldest_waiting_s = 0.0;
  std::int64_t delivered = 0;
  std::int64_t failures = 0;
  std::string error;  ///< Empty while it works.
};

struct RotatorStatus {
  std::string channel;
  std::optional<double> azimuth_deg;  ///< As the rotator reports it.
  std::optional<double> elevation_deg;
  std::int64_t failures = 0;
  std::string error;
};

struct RecordingStatus {
  RecorderState state = RecorderState::off;
  std::string cause;  ///< Of shedding or stopping.
  std::int64_t stored_bytes = 0;
  std::int64_t quota_bytes = 0;
};

struct SkySatellite {
  int norad_id = 0;
  std::string name;
  calibration::OrbitClass orbit = calibration::OrbitClass::low;
  double azimuth_deg = 0.0;
  double elevation_deg = 0.0;
  std::string channel;  ///< That tracks it, or empty.
  Site position;
};

/// A span in which one antenna follows one satellite.
struct ScheduledPass {
  int norad_id = 0;
  std::string channel;  ///< Empty for a pass that lost to others.
  UtcTime start;
  UtcTime end;
  double max_elevation_deg = 0.0;
  double start_azimuth_deg = 0.0;
  double end_azimuth_deg = 0.0;
};

/// One estimate of a radio's oscillator. A positive error is a fast oscillator.
struct FrequencyCalibration {
  UtcTime time;
  std::string radio;
  std::string source;  ///< `reference beacon` or `downlink carrier`.
  double error_ppm = 0.0;
  double sigma_ppm = 0.0;
};

struct StageLoad {
  std::string stage;
  double seconds = 0.0;  ///< Since the start, summed over the threads.
  double cores = 0.0;    ///< Over the last few seconds.
};

struct Problem {
  bool grave = false;  ///< Alerts may be missed or held up, so health is bad.
  std::string text;
  std::string cause;     ///< It may change while the problem lasts.
  bool routine = false;  ///< Every start has it, so the log leaves it out.

  [[nodiscard]] std::string sentence() const { return cause.empty() ? text : text + ": " + cause; }
};

struct Status {
  UtcTime now;  ///< The station's clock: that of the samples, which for a replay is not today's.
  double uptime_s = 0.0;
  int station_id = 0;
  std::optional<Site> site;
  std::vector<Problem> problems;
  std::vector<RadioStatus> radios;
  std::vector<LinkStatus> links;
  std::vector<RotatorStatus> rotators;
  RecordingStatus recording;
  std::vector<SkySatellite> sky;                   ///< Above the horizon.
  std::vector<ScheduledPass> schedule;             ///< Under way and to come, by start.
  std::vector<FrequencyCalibration> calibrations;  ///< Oldest first.
  alerts::MeoStatus meo;
  std::vector<alerts::PassReport> passes;  ///< The latest low ones, oldest first.
  std::vector<StageLoad> stages;
  Tally results;  ///< `bursts`, `locations` and `alerts`.
  Tally losses;   ///< Those that belong to no radio.
  /// For each bound in seconds, the alerts that were in the outbox so soon after their burst's end.
  std::vector<std::pair<double, std::int64_t>> alert_delays;
  double alert_delay_sum_s = 0.0;

  [[nodiscard]] Health health() const;
};

/// One row of a channel's waterfall.
struct SpectrumRow {
  std::string channel;
  UtcTime time;
  double low_hz = 0.0;  ///< In the terms of Burst::frequency_hz.
  double high_hz = 0.0;
  std::vector<std::uint8_t> levels_db;  ///< Over the noise floor, where noise peaks near 8.
};

/// Serial numbers start at 1 and grow across all kinds, so one number tells what a reader has seen.
template <typename Value>
struct Numbered {
  std::int64_t serial = 0;
  Value value;
};

struct News {
  std::int64_t last_serial = 0;
  std::vector<Numbered<SpectrumRow>> spectrum;
  std::vector<Numbered<beacon::Burst>> bursts;
  std::vector<Numbered<locate::Location>> locations;
};

/// What the station shows of itself. Any thread may use it; a reader holds the lock only to copy.
class StatusBoard {
 public:
  static constexpr std::size_t kept_rows = 512;  ///< For each channel.
  static constexpr std::size_t kept_bursts = 1000;
  static constexpr std::size_t kept_locations = 200;

  /// The station renews it several times a second.
  [[nodiscard]] Status status() const;
  /// What is still kept of all that came after `serial`, oldest first within each channel and kind.
  [[nodiscard]] News news_after(std::int64_t serial) const;

  void publish(Status status);
  void add(SpectrumRow row);
  /// Keeps bursts and locations.
  void add(const Event& event);

 private:
  template <typename Value>
  void append(std::deque<Numbered<Value>>& list, Value value, std::size_t kept);

  mutable std::mutex mutex_;  ///< Guards all below.
  Status status_;
  std::int64_t serial_ = 0;
  std::map<std::string, std::deque<Numbered<SpectrumRow>>> spectrum_;
  std::deque<Numbered<beacon::Burst>> bursts_;
  std::deque<Numbered<locate::Location>> locations_;
};

}  // namespace sarlut::station
