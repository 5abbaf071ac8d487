// Calibration, positions and alerts of a MEOLUT, in passes over the samples that would have held its bursts.

#include "bench/support/fft_pass.hpp"
#include "pipeline/alerts/alerter.hpp"
#include "tools/simulate/scene/scene.hpp"

namespace sarlut::bench {
namespace {

void meo_locate(benchmark::State& state) {
  simulate::Scene scene = simulate::make_scene({.link = calibration::Link::meo,
                                                .duration_s = static_cast<double>(state.range(1)),
                                                .random_beacons = 40,
                                                .channels = static_cast<int>(state.range(0))});
  simulate::Random random(1);
  for (beacon::Burst& burst : scene.bursts) {
    burst.time_sigma_s = 10e-6;
    burst.frequency_sigma_hz = 0.02;
    burst.time = add_seconds(burst.time, random.normal(burst.time_sigma_s));
    burst.frequency_hz = burst.frequency_hz.value_or(0.0) + random.normal(burst.frequency_sigma_hz);
  }
  calibration::OrbitCatalogue orbits;
  orbits.add_text(scene.info.orbits);

  double samples = 0.0;
  for (const drivers::ChannelInfo& channel : scene.info.channels) {
    samples += channel.rows.value_or(0);
  }
  int positions = 0;
  run_in_fft_passes(state, samples, [&] {
    positions = 0;
    alerts::Alerter alerter({.reference_beacons = scene.info.reference_beacons}, orbits,
                            sink_of([&](const locate::Location&) { ++positions; }));
    for (const beacon::Burst& burst : scene.bursts) {
      alerter.add(burst);
    }
    alerter.finish();
  });
  state.counters["positions"] = positions;
}
BENCHMARK(meo_locate)
    ->ArgNames({"channels", "seconds"})
    ->Args({6, 330})
    ->Args({6, 1800})
    ->Args({24, 330})
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace sarlut::bench
