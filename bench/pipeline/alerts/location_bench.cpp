// What positions cost, in FFT passes over a capture of the pass: 15 minutes at 100 kS/s.

#include "bench/support/fft_pass.hpp"
#include "dsp/clean/carrier_follower.hpp"
#include "tests/dsp/core/analysed.hpp"
#include "tests/pipeline/alerts/support/alerter_rig.hpp"

namespace sarlut::bench {
namespace {

constexpr double pass_rate_hz = 100e3;
constexpr double pass_samples = 900.0 * pass_rate_hz;
constexpr int pass_beacons = 60;

std::vector<std::vector<locate::Foa>> beacons_of_pass() {
  simulate::Random random(1);
  std::vector<std::vector<locate::Foa>> beacons(pass_beacons);
  for (auto& measurements : beacons) {
    test::Transmitter beacon = test::random_beacon(random);
    beacon.tca_s = random.uniform(-200.0, 200.0);
    beacon.site = test::beside_track(beacon.tca_s, random.uniform(-21.0, 21.0));
    measurements = beacon.bursts(random);
  }
  return beacons;
}

void location_solver(benchmark::State& state) {
  const auto beacons = beacons_of_pass();
  run_in_fft_passes(state, pass_samples, [&] {
    for (const auto& measurements : beacons) {
      benchmark::DoNotOptimize(locate::locate_by_doppler(measurements, test::metop_b_orbit()));
    }
  });
}
BENCHMARK(location_solver)->Unit(benchmark::kMillisecond);

/// From bursts to the text of SIT 125, next passes included.
void location_alerts(benchmark::State& state) {
  std::vector<beacon::Burst> bursts;
  int serial = 0;
  for (const auto& measurements : beacons_of_pass()) {
    beacon::Burst burst = test::burst_at(0.0);
    burst.hex_id = std::to_string(++serial);
    for (const locate::Foa& each : measurements) {
      burst.time = each.time;
      burst.frequency_hz = each.frequency_hz;
      bursts.push_back(burst);
    }
  }
  run_in_fft_passes(state, pass_samples, [&] { test::AlerterRig().run(bursts); });
}
BENCHMARK(location_alerts)->Unit(benchmark::kMillisecond);

/// One look for carriers, of which the graph takes one in 24 frames.
void location_carrier_search(benchmark::State& state) {
  test::Analysed spectrogram(pass_rate_hz);
  dsp::AlignedVector<dsp::Sample> samples(12 * spectrogram.bins());
  simulate::fill_noise(samples, 0, 1);
  spectrogram.analyse(samples);
  run_in_fft_passes(state, static_cast<double>(samples.size()), [&] {
    benchmark::DoNotOptimize(
        dsp::follow_carriers(spectrogram, 11, -spectrogram.bins() / 2, spectrogram.bins() / 2));
  });
}
BENCHMARK(location_carrier_search)->Unit(benchmark::kMicrosecond);

}  // namespace
}  // namespace sarlut::bench
