// The second-generation receiver by itself, in memory: its cost, and its sensitivity as a curve.

#include <cmath>

#include "bench/support/fft_pass.hpp"
#include "tests/dsp/spread/spread_scene.hpp"

namespace sarlut::bench {
namespace {

/// A recording's window, with bursts at 35 dB-Hz. It shares nothing with a window before it.
void spread_search(benchmark::State& state) {
  const double owned_s = state.range(0) / 1e3;
  test::SpreadScene scene(1, 120e3, owned_s + 2.05);
  for (int burst = 0; burst < state.range(2); ++burst) {
    scene.add(scene.draw(35.0, 0.9 + burst));
  }
  dsp::spread::Receiver receiver({scene.rate_hz, static_cast<double>(state.range(1))});
  const dsp::spread::Window window = scene.window(0.78, owned_s + 0.82);
  state.counters["found"] = receiver.receive(window).size();
  run_in_fft_passes(state, owned_s * scene.rate_hz,
                    [&] { benchmark::DoNotOptimize(receiver.receive(window)); });
}
BENCHMARK(spread_search)
    ->ArgNames({"window_ms", "half_width_hz", "bursts"})
    ->Args({4200, 2500, 0})
    ->Args({4200, 2500, 4})
    ->Args({4200, 5000, 0})
    ->Args({4200, 7500, 0})
    ->Unit(benchmark::kMillisecond);

/// One burst sought in one channel that does not hold it, in passes over one second.
void spread_seek(benchmark::State& state) {
  test::SpreadScene scene(1);
  const dsp::spread::DemodulatedBurst known = test::as_decoded(scene.draw(30.0));
  dsp::spread::Receiver receiver({scene.rate_hz});
  const auto seek = [&] { benchmark::DoNotOptimize(receiver.seek(scene.window(0.69, 0.732), known)); };
  seek();
  run_in_fft_passes(state, scene.rate_hz, seek);
}
BENCHMARK(spread_seek)->Unit(benchmark::kMillisecond);

void spread_sensitivity(benchmark::State& state) {
  dsp::spread::Receiver receiver({120e3});
  std::uint64_t seed = 1000 * state.range(1);
  double right = 0.0;
  double wrong = 0.0;
  double squared_s = 0.0;
  double squared_hz = 0.0;
  for ([[maybe_unused]] auto iteration : state) {
    test::SpreadScene scene(seed++);
    const simulate::SpreadWaveform sent = scene.add(scene.draw(state.range(1)));
    const dsp::spread::DemodulatedBurst known = test::as_decoded(sent);
    std::vector<dsp::spread::DemodulatedBurst> found;
    if (state.range(0) == 0) {
      found = receiver.receive(scene.window());
    } else if (const auto sought = receiver.seek(scene.window(0.69, 0.732), known)) {
      found = {*sought};
    }
    for (const dsp::spread::DemodulatedBurst& burst : found) {
      if (burst.bits == known.bits) {
        ++right;
        squared_s += std::pow(burst.measurement.time_s - sent.time_s, 2);
        squared_hz += std::pow(burst.measurement.frequency_hz - sent.frequency_hz, 2);
      } else if (burst.decoded()) {
        ++wrong;
      }
    }
  }
  state.counters["percent"] = 100 * right / state.iterations();
  state.counters["wrong"] = wrong;
  state.counters["toa_rms_us"] = 1e6 * std::sqrt(squared_s / std::max(right, 1.0));
  state.counters["foa_rms_hz"] = std::sqrt(squared_hz / std::max(right, 1.0));
}
BENCHMARK(spread_sensitivity)
    ->ArgNames({"known", "dbhz"})
    ->ArgsProduct({{0}, {27, 28, 29, 35}})
    ->ArgsProduct({{1}, {21, 23, 25}})
    ->Iterations(200)
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace sarlut::bench
