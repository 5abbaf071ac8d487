#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "calibration/orbits/orbit_catalogue.hpp"
#include "drivers/recording/source/recording.hpp"
#include "dsp/core/waterfall.hpp"
#include "pipeline/event/event.hpp"

namespace sarlut::graph {

enum class Beacons { first, second, both };

/// One turn of one of the graph's nodes.
struct NodeRun {
  const char* node = "";
  std::size_t channel = 0;
  std::chrono::steady_clock::time_point start;
  std::chrono::steady_clock::time_point end;
};

struct SpectrumLine {
  std::size_t channel = 0;
  calibration::UtcTime time;
  double low_hz = 0.0;
  double high_hz = 0.0;
  std::span<const float> levels_db;  ///< Over the noise floor; dsp::Waterfall::columns of them.
};

struct Checkpoint;
struct Report;

/// Ways to look inside the graph while it runs. Any may be left empty. But for `trace`, they are called one
/// at a time, in turn with the events.
struct Probes {
  /// Called on the thread that did the work, so by several at once.
  std::function<void(const NodeRun&)> trace;
  std::function<void(const SpectrumLine&)> spectrum;
  /// A low satellite's downlink carrier as received, over what its orbit predicts, less 1.
  std::function<void(calibration::UtcTime, double)> carrier_error;
  // These two follow each Progress. The report lacks what the reading counts.
  std::function<void(const Report&)> report;
  std::function<void(const Checkpoint&)> checkpoint;
};

struct Settings {
  int threads = 0;  ///< 0 for one on each core.
  /// By default both, but only the first generation on low-orbit links, which do not serve the second.
  std::optional<Beacons> beacons;
  /// Where the middle of the band is in a wide capture, if not where the link puts it.
  std::optional<double> band_center_hz;
  /// Where 406.05 MHz lies in the baseband of a phase-modulated downlink, if it is no usual one.
  std::optional<double> subcarrier_hz;
  /// For the Doppler shift of downlinks. It must not change during the call.
  std::shared_ptr<const calibration::OrbitCatalogue> orbits;
  /// Once true, reading ends, and what has been read is decoded.
  const std::atomic<bool>* stop = nullptr;
  /// Keeps the threads, and so their memory, on one of `numa_nodes()`.
  std::optional<int> numa_node;
  Probes probes;
};

[[nodiscard]] int threads_in_use(const Settings& settings);
/// Empty where TBB cannot tell.
[[nodiscard]] std::vector<int> numa_nodes();

struct Counters {
  std::int64_t samples = 0;
  std::int64_t gaps = 0;
  std::int64_t lost_samples = 0;
  std::int64_t unusable_values = 0;     ///< Not finite, and taken as zero.
  std::int64_t candidates = 0;          ///< Carriers that were demodulated.
  std::int64_t skipped_candidates = 0;  ///< The weakest of a window that had too many.
  std::int64_t undecoded_bursts = 0;    ///< A carrier and bits, but no message.
  std::int64_t second_look_bursts = 0;  ///< Borne out against a message that was already known.
  std::int64_t combined_bursts = 0;     ///< Decoded from the sum of several.
  std::int64_t sarp_frames = 0;
  std::int64_t sarp_records = 0;         ///< Repeats included.
  std::int64_t sarp_unread_records = 0;  ///< Damaged, or in another layout.

  Counters& operator+=(const Counters& other);
  [[nodiscard]] std::vector<std::pair<std::string, std::int64_t>> named() const;
};

/// Where a recording can be cut. Two runs that agree on `memory` here deliver the same from here on, wherever
/// each began, provided that they cut the samples into the same blocks.
struct Checkpoint {
  calibration::UtcTime complete_until;
  std::uint64_t memory = 0;
  Counters counters;  ///< So far, without those of samples and gaps.
  double signal_seconds = 0.0;
};

/// Summed over the threads.
struct StageSeconds {
  double read = 0.0;
  double downconvert = 0.0;
  double detect = 0.0;
  double first_generation = 0.0;
  double second_generation = 0.0;
  double processed_data = 0.0;
  double deliver = 0.0;  ///< The second look, and the sinks.

  StageSeconds& operator+=(const StageSeconds& other);
  [[nodiscard]] std::vector<std::pair<std::string, double>> named() const;
};

struct ChannelPicture {
  std::string channel;
  calibration::UtcTime start;
  dsp::Waterfall waterfall;
};

struct Report {
  Counters counters;
  StageSeconds seconds;
  double signal_seconds = 0.0;
  std::vector<ChannelPicture> pictures;
  std::optional<std::string> error;  ///< What ended the reading early, with the file's name.
};

/// One of a recording's channels, as its bursts will point to it.
[[nodiscard]] calibration::Channel describe_channel(const drivers::RecordingInfo& recording,
                                                    std::size_t index, const Settings& settings);

/// Runs a recording through the flow graph, on the calling thread and TBB's workers. The bursts depend on
/// the samples alone, not on the number of threads. Several calls may run at once.
///
/// `sink` gets each channel, then bursts in order of time across the channels, progress, and warnings without
/// the file's name. It is called one at a time, on any of the graph's threads; an exception from it ends the
/// run and comes out of this call.
///
/// What precedes any damage to the recording is decoded, and the report tells of the damage.
[[nodiscard]] Report receive(drivers::Recording& recording, const Settings& settings, const EventSink& sink);

}  // namespace sarlut::graph
