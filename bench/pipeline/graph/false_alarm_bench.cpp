// Messages from noise and clutter alone. SARLUT_BENCH_HOURS sets how much is tried; by default ten minutes.

#include <benchmark/benchmark.h>

#include <cmath>
#include <cstdlib>

#include "tools/measure/mixture.hpp"

namespace sarlut::bench {
namespace {

// A geostationary link has the lowest detection threshold, and the longest memory for adding up.
void false_alarms(benchmark::State& state, receive::Beacons beacons) {
  const char* given = std::getenv("SARLUT_BENCH_HOURS");
  const double seconds = given != nullptr ? 3600.0 * std::atof(given) : 600.0;
  const auto parts = static_cast<int>(std::ceil(seconds / 3600.0));
  for ([[maybe_unused]] auto iteration : state) {
    std::size_t messages = 0;
    for (int part = 0; part < parts; ++part) {
      measure::Mixture mixture{.seconds = seconds / parts, .link = calibration::Link::geo};
      mixture.seed += part;
      mixture.add_clutter();
      messages += measure::hear(measure::scene_of({mixture}), {.beacons = beacons}).size();
    }
    state.counters["hours"] = seconds / 3600.0;
    state.counters["messages"] = static_cast<double>(messages);
  }
}
BENCHMARK_CAPTURE(false_alarms, first, receive::Beacons::first)->Iterations(1)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(false_alarms, second, receive::Beacons::second)->Iterations(1)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace sarlut::bench
