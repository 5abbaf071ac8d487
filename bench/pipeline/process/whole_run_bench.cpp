// Whole runs of the program, reading and writing included.

#include <benchmark/benchmark.h>

#include "bench/support/workloads.hpp"

namespace sarlut::bench {
namespace {

void whole_run(benchmark::State& state, const std::string& name) {
  const measure::Workload& work = measure::find_workload(name);
  const measure::ProcessTimer timer(SARLUT_PROGRAM);
  const std::filesystem::path capture = capture_of(name, timer);
  for ([[maybe_unused]] auto iteration : state) {
    const measure::ProcessCost one = timer.time(capture, work.options, 1, 3);
    const measure::ProcessCost two = timer.time(capture, work.options, 2, 3);
    state.SetIterationTime(one.run.wall_seconds);
    state.counters["fft_passes"] = one.fft_passes;
    state.counters["two_threads"] = one.run.wall_seconds / two.run.wall_seconds;
    state.counters["peak_megabytes"] = two.run.peak_megabytes;
  }
}

/// The ratios of CPU time and of peak memory, when `grow` makes the scene ten times as large.
void growth(benchmark::State& state, simulate::SceneOptions scene, void (*grow)(simulate::SceneOptions&)) {
  const measure::ProcessTimer timer(SARLUT_PROGRAM);
  const std::vector<std::string> options{"--beacons", "first"};
  for ([[maybe_unused]] auto iteration : state) {
    const measure::RunCost small = timer.time(timer.write(scene), options, 2, 2).run;
    grow(scene);
    const measure::RunCost large = timer.time(timer.write(scene), options, 2, 2).run;
    state.SetIterationTime(large.wall_seconds);
    state.counters["time_ratio"] = large.cpu_seconds / small.cpu_seconds;
    state.counters["memory_ratio"] = large.peak_megabytes / small.peak_megabytes;
    state.counters["peak_megabytes"] = large.peak_megabytes;
  }
}

BENCHMARK_CAPTURE(whole_run, leo, "leo")->Apply(once);
BENCHMARK_CAPTURE(whole_run, sarr, "sarr")->Apply(once);
BENCHMARK_CAPTURE(whole_run, meo, "meo")->Apply(once);
BENCHMARK_CAPTURE(whole_run, wide, "wide")->Apply(once);
BENCHMARK_CAPTURE(whole_run, second, "second")->Apply(once);

BENCHMARK_CAPTURE(growth, length, measure::find_workload("leo").scene, [](auto& scene) { scene.passes = 10; })
    -> Apply(once);
BENCHMARK_CAPTURE(growth, beacons, simulate::SceneOptions{.random_beacons = 30},
                  [](auto& scene) { scene.random_beacons *= 10; }) -> Apply(once);
BENCHMARK_CAPTURE(growth, channels,
                  (simulate::SceneOptions{.link = calibration::Link::meo, .duration_s = 60.0, .channels = 3}),
                  [](auto& scene) { scene.channels *= 10; }) -> Apply(once);

}  // namespace
}  // namespace sarlut::bench
