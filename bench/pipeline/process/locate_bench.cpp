// Whole runs of `sarlut locate`.

#include <benchmark/benchmark.h>
#include <fmt/format.h>
#include <malloc.h>

#include <algorithm>
#include <fstream>

#include "bench/support/workloads.hpp"

namespace sarlut::bench {
namespace {

measure::RunCost fastest_run(const std::vector<std::string>& command, int runs) {
  std::vector<measure::RunCost> costs(runs);
  std::ranges::generate(costs, [&] { return measure::run_child(command); });
  return std::ranges::min(costs, {}, &measure::RunCost::cpu_seconds);
}

/// How many times as long `process` takes as `locate` does on its bursts, both in their default settings.
void locate_against_process(benchmark::State& state, const std::string& name) {
  const measure::ProcessTimer timer(SARLUT_PROGRAM);
  const std::filesystem::path capture = capture_of(name, timer);
  const std::filesystem::path first = timer.folder() / "processed";
  for ([[maybe_unused]] auto iteration : state) {
    const measure::RunCost process = fastest_run({SARLUT_PROGRAM, "process", capture, "--out", first}, 2);
    const measure::RunCost locate =
        fastest_run({SARLUT_PROGRAM, "locate", first, "--out", timer.folder() / "located"}, 5);
    state.SetIterationTime(locate.wall_seconds);
    state.counters["cpu_ratio"] = process.cpu_seconds / locate.cpu_seconds;
    state.counters["wall_ratio"] = process.wall_seconds / locate.wall_seconds;
  }
}

/// Writes the scene's true bursts as a table in reverse order, and returns the command that locates from it.
std::vector<std::string> prepare_table(const simulate::Scene& scene, const std::filesystem::path& folder) {
  std::ofstream(folder / "orbits.tle") << scene.info.orbits;
  std::ofstream table(folder / "table.csv");
  table << "time,frequency_hz,cn0_dbhz,message,norad_id\n";
  std::for_each(scene.bursts.rbegin(), scene.bursts.rend(), [&](const beacon::Burst& burst) {
    table << fmt::format("{},{:.3f},{:.1f},{},{}\n", format_utc(burst.time), *burst.frequency_hz,
                         *burst.cn0_dbhz, burst.message, *burst.channel->norad_id);
  });
  return {SARLUT_PROGRAM,        "locate", folder / "table.csv", "--link", "onboard", "--orbits",
          folder / "orbits.tle", "--out",  folder / "located"};
}

/// The ratios of CPU time and of peak memory for ten times the passes.
void locate_growth(benchmark::State& state) {
  const measure::ProcessTimer timer(SARLUT_PROGRAM);
  for ([[maybe_unused]] auto iteration : state) {
    std::vector<measure::RunCost> costs;
    std::vector<double> rows;
    for (const int passes : {3, 30}) {
      simulate::Scene scene = simulate::make_scene({.random_beacons = 300, .passes = passes});
      rows.push_back(static_cast<double>(scene.bursts.size()));
      const std::vector<std::string> command = prepare_table(scene, timer.folder());
      // A child's peak memory starts at what this process holds.
      scene = {};
      malloc_trim(0);
      costs.push_back(fastest_run(command, 2));
    }
    state.SetIterationTime(costs[1].wall_seconds);
    state.counters["rows"] = rows[1];
    state.counters["rows_ratio"] = rows[1] / rows[0];
    state.counters["time_ratio"] = costs[1].cpu_seconds / costs[0].cpu_seconds;
    state.counters["memory_ratio"] = costs[1].peak_megabytes / costs[0].peak_megabytes;
    state.counters["peak_megabytes"] = costs[1].peak_megabytes;
  }
}

BENCHMARK_CAPTURE(locate_against_process, leo, "leo")->Apply(once);
BENCHMARK_CAPTURE(locate_against_process, sarr, "sarr")->Apply(once);
BENCHMARK_CAPTURE(locate_against_process, meo, "meo")->Apply(once);
BENCHMARK(locate_growth)->Apply(once);

}  // namespace
}  // namespace sarlut::bench
