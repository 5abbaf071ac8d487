#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <span>

#include "calibration/base/names.hpp"
#include "calibration/orbits/orbit_catalogue.hpp"
#include "pipeline/receive/setup/report.hpp"

namespace sarlut::receive {

enum class Beacons { first, second, both };
constexpr auto names_of(Beacons /*kind*/) { return std::array{"first", "second", "both"}; }

/// What becomes of a faint burst that only its beacon's next ones can help to decode.
enum class LookBack {
  never,
  in_order,  ///< Later bursts wait for it, for up to 160 s of signal. Not so in a live source.
  late,      ///< It is passed on when it is decoded, as a `Burst::late`.
};

/// One turn of one of the graph's nodes.
struct NodeRun {
  const char* node = "";
  std::size_t channel = 0;
  std::chrono::steady_clock::time_point start;
  std::chrono::steady_clock::time_point end;
};

struct SpectrumLine {
  std::size_t channel = 0;
  UtcTime time;
  double low_hz = 0.0;
  double high_hz = 0.0;
  std::span<const float> levels_db;  ///< Over the noise floor; dsp::Waterfall::columns of them.
};

/// Ways to look inside the graph while it runs. Any may be left empty. But for `trace`, they are called one
/// at a time, in turn with the events.
struct Probes {
  /// Called on the thread that did the work, so by several at once.
  std::function<void(const NodeRun&)> trace;
  std::function<void(const SpectrumLine&)> spectrum;
  /// A low satellite's downlink carrier as received, over what its orbit predicts, less 1.
  std::function<void(UtcTime, double)> carrier_error;
  // Called after each Progress event. The report lacks the counts of samples and gaps.
  std::function<void(const Report&)> report;
  std::function<void(const Checkpoint&)> checkpoint;
};

struct Settings {
  int threads = 0;  ///< 0 for one on each core.
  /// By default both, but only the first generation on low-orbit links, which do not serve the second.
  std::optional<Beacons> beacons;
  LookBack look_back = LookBack::in_order;
  /// Where the middle of the band is in a wide capture, if not where the link puts it.
  std::optional<double> band_center_hz;
  /// Where 406.05 MHz lies in the baseband of a phase-modulated downlink, if it is no usual one.
  std::optional<double> subcarrier_hz;
  /// For the Doppler shift of downlinks. It must not change during the call.
  std::shared_ptr<const calibration::OrbitCatalogue> orbits;
  /// Once true, reading ends, and what has been read is decoded.
  const std::atomic<bool>* stop = nullptr;
  /// Keeps the threads, and so their memory, on one of `graph::numa_nodes()`.
  std::optional<int> numa_node;
  Probes probes;
  /// For the slow part of the sink's work, such as writing. It is called after each batch of events, one call
  /// at a time, but maybe while the sink takes the next batch.
  std::function<void()> after_delivery;
};

}  // namespace sarlut::receive
