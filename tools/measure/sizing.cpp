#include "tools/measure/sizing.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "tools/simulate/scene/scene.hpp"

namespace sarlut::measure {
namespace {

using calibration::Link;

/// Two periods of a first-generation beacon.
constexpr double usual_seconds = 100.0;
constexpr double geo_seconds = 600.0;
constexpr double low_pass_seconds = 900.0;
constexpr double shortest_seconds = 1.0;

void require_room(const simulate::SceneOptions& options, const std::filesystem::path& folder) {
  double bytes = 0.0;
  for (const drivers::ChannelInfo& channel : simulate::make_scene(options).info.channels) {
    bytes += 1.0 * channel.rows.value_or(0) * channel.bytes_per_row();
  }
  if (bytes > 0.5 * std::filesystem::space(folder).available) {
    throw std::invalid_argument(
        fmt::format("the load would take {:.3g} GB, more than half of what is free in the temporary folder; "
                    "give fewer --seconds",
                    bytes / 1e9));
  }
}

}  // namespace

simulate::SceneOptions StatedStation::scene(std::optional<double> seconds) const {
  const double usual = link == Link::geo                 ? geo_seconds
                       : calibration::is_low_orbit(link) ? low_pass_seconds
                                                         : usual_seconds;
  return {.link = link,
          .duration_s = seconds.value_or(usual),
          .sample_rate_hz = sample_rate_hz,
          .random_beacons = beacons,
          .cn0_dbhz = simulate::usual_cn0_dbhz(link),
          .channels = channels / copies(),
          .both_generations = link == Link::meo};
}

std::string short_load_caveat(Link link, double seconds) {
  if (seconds < usual_seconds / 2) {
    return "every beacon sends at least once, so a load under 50 s holds too many bursts and costs more";
  }
  if (link == Link::geo && seconds < geo_seconds / 2) {
    return "faint bursts are added up over several repetitions, so a load under 300 s costs less";
  }
  if (calibration::is_low_orbit(link) && seconds < low_pass_seconds / 2) {
    return "a short load is the top of a pass, where most beacons are in view, so it costs more than a whole "
           "pass";
  }
  return {};
}

StationSize size_station(const ProcessTimer& timer, const StatedStation& station,
                         std::optional<double> seconds, const std::vector<std::string>& options, int threads,
                         int runs) {
  const auto time = [&](const simulate::SceneOptions& scene) {
    const std::filesystem::path capture = timer.write(scene);
    return station.live ? timer.time_live(capture, station.copies(), options, runs)
                        : timer.time(capture, options, threads, runs);
  };
  const simulate::SceneOptions scene = station.scene(seconds);
  require_room(scene, timer.folder());
  simulate::SceneOptions empty = station.scene(shortest_seconds);
  empty.random_beacons = empty.reference_beacons = 0;
  const ProcessCost start = time(empty);

  StationSize size{time(scene), start.run.cpu_seconds};
  size.cores = station.channels * std::max(size.cost.run.cpu_seconds - start.run.cpu_seconds, 0.0) /
               (size.cost.signal_seconds - start.signal_seconds);
  size.caveat = short_load_caveat(station.link, *scene.duration_s);
  return size;
}

}  // namespace sarlut::measure
