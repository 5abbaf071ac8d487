#include <benchmark/benchmark.h>
#include <fmt/core.h>
#include <unistd.h>

#include <filesystem>

#include "tools/measure/child_run.hpp"
#include "tools/measure/mpirun.hpp"
#include "tools/simulate/scene/scene_recording.hpp"

namespace sarlut::bench {
namespace {

/// `sarlut batch` with one thread a rank, under mpirun with one rank and with two, and then again with all
/// parts stored, which leaves only what rank 0 does alone. The speed-up needs two idle cores.
void two_ranks(benchmark::State& state, const simulate::SceneOptions& options, int copies,
               const char* part_s) {
  const auto folder = std::filesystem::temp_directory_path() / fmt::format("sarlut-batch-bench-{}", getpid());
  std::filesystem::create_directories(folder / "archive");
  simulate::write_capture(simulate::make_scene(options), folder / "archive/0.h5");
  for (int copy = 1; copy < copies; ++copy) {
    std::filesystem::create_hard_link(folder / "archive/0.h5", folder / fmt::format("archive/{}.h5", copy));
  }
  const auto run = [&](std::vector<std::string> command) {
    command.insert(command.end(), {SARLUT_PROGRAM, "batch", folder / "archive", "--out", folder / "out",
                                   "--threads", "1", "--part", part_s});
    return measure::run_child(command);
  };
  for ([[maybe_unused]] auto iteration : state) {
    std::filesystem::remove_all(folder / "out");
    const measure::RunCost one = run(measure::local_mpirun(1));
    std::filesystem::remove_all(folder / "out");
    const measure::RunCost two = run(measure::local_mpirun(2));
    const measure::RunCost merge = run({});
    state.counters["speed_up"] = one.wall_seconds / two.wall_seconds;
    state.counters["cpu_one_s"] = one.cpu_seconds;
    state.counters["cpu_two_s"] = two.cpu_seconds;
    state.counters["merge_share"] = merge.cpu_seconds / one.cpu_seconds;
  }
  std::filesystem::remove_all(folder);
}

BENCHMARK_CAPTURE(two_ranks, onboard_passes, {.random_beacons = 20}, 8, "7200")
    ->Iterations(1)
    ->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(two_ranks, one_long_channel,
                  {.link = calibration::Link::direct,
                   .duration_s = 21600.0,
                   .sample_rate_hz = 12e3,
                   .center_frequency_hz = 406.037e6},
                  1, "10800")
    ->Iterations(1)
    ->Unit(benchmark::kSecond);

}  // namespace
}  // namespace sarlut::bench
