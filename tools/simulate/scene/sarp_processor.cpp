#include "tools/simulate/scene/sarp_processor.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "tools/simulate/world/receiver.hpp"

namespace sarlut::simulate {
namespace {

constexpr double stored_span_s = 6600.0;

/// Under the satellite's way, but out of its sight by the time that the recording starts.
std::vector<Beacon> distant_beacons(const SceneOptions& options, const Timeline& timeline, int numbered,
                                    Random& random) {
  constexpr std::array channels_hz{406.025e6, 406.028e6, 406.037e6, 406.040e6};
  std::vector<Beacon> beacons;
  for (int index = 0; index < options.stored_beacons; ++index) {
    const auto time = add_seconds(timeline.start, random.uniform(-4400.0, -900.0));
    beacons.push_back(make_beacons({.random_beacons = 1},
                                   calibration::to_site(timeline.orbit->position_m(time)), channels_hz,
                                   random, numbered + index + 1)
                          .front());
  }
  return beacons;
}

}  // namespace

void run_sarp_processor(Scene& scene, const SceneOptions& options, const Timeline& timeline,
                        std::span<const Transmission> transmissions) {
  Random random(random_bits(options.seed, 2400));
  std::vector<Beacon> distant =
      distant_beacons(options, timeline, static_cast<int>(scene.beacons.size()), random);
  std::vector<Transmission> sent = schedule(distant, std::array{Interval{-stored_span_s, 0.0}}, random);
  std::ranges::copy_if(transmissions, std::back_inserter(sent),
                       [](const Transmission& one) { return !one.beacon->self_test; });
  const Receiver on_board{std::make_shared<const calibration::Channel>(
                              calibration::Channel{"leo", options.link, timeline.norad_id, options.station}),
                          {timeline.start, 0.0, timeline.orbit},
                          1.0,
                          options.cn0_dbhz};
  scene.stored_bursts = on_board.receive(sent, random).truth;

  const double count_s = 0.02 / (1.0 + options.sarp_oscillator_error);
  scene.sarp_wrap_time =
      add_seconds(timeline.start, -options.sarp_wrap_before_s.value_or(random.uniform(0.0, 160e3)));
  for (beacon::Burst& burst : scene.stored_bursts) {
    const auto count =
        static_cast<std::int64_t>(std::floor(seconds_between(*scene.sarp_wrap_time, burst.time) / count_s));
    burst.frequency_hz =
        burst.frequency_hz.value() / (1.0 + options.sarp_oscillator_error) + random.normal(0.3);
    burst.sarp = {.time_code = static_cast<std::int32_t>(count & 0x7FFFFF),
                  .playback = true,
                  .level_dbm = burst.cn0_dbhz.value() - 164.0};
  }
  std::ranges::move(distant, std::back_inserter(scene.beacons));
}

}  // namespace sarlut::simulate
