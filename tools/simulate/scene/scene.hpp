#pragma once

#include <memory>
#include <string>
#include <vector>

#include "drivers/recording/source/recording.hpp"
#include "pipeline/beacon/burst.hpp"
#include "tools/simulate/signals/signal.hpp"
#include "tools/simulate/world/beacons.hpp"
#include "tools/simulate/world/options.hpp"

namespace sarlut::simulate {

struct SceneChannel {
  std::shared_ptr<const Signal> signal;  ///< Renders any block.
  std::vector<drivers::SampleRun> runs;  ///< What is recorded: one run for each pass.
  float noise_rms = 1.0F;                ///< In units of the channel's sample format.
};

struct SceneStation {
  int id = 0;
  Site site;
  double clock_error_s = 0.0;  ///< By how much its clock is ahead.
};

/// A recording that is worked out when it is read, and the truth about it.
struct Scene {
  std::uint64_t seed = 0;
  drivers::RecordingInfo info;
  std::vector<SceneChannel> channels;  ///< As in `info`.
  std::vector<Beacon> beacons;
  std::vector<beacon::Burst> bursts;  ///< What a perfect receiver would report, in order of time.
  /// The memory of the satellite's processor: true times on board, and frequencies as it measured them.
  std::vector<beacon::Burst> stored_bursts;
  std::optional<UtcTime> sarp_wrap_time;
  /// Of a meo scene. Each has as many of the channels, in this order; `info` describes the first.
  std::vector<SceneStation> stations;
};

inline constexpr int max_beacons = 10'000;
inline constexpr int max_passes = 50;
inline constexpr double max_duration_s = 86'400.0;

/// The same options give the same scene. Those that cannot be met throw std::invalid_argument with the cause.
[[nodiscard]] Scene make_scene(const SceneOptions& options);

/// What one of several stations records, without the truth.
[[nodiscard]] Scene station_scene(const Scene& scene, std::size_t station);

/// The beacons and bursts as a JSON document.
[[nodiscard]] std::string truth_json(const Scene& scene);

}  // namespace sarlut::simulate
