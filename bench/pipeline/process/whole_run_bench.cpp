// Whole runs of the program in its default settings, reading and writing included.

#include <benchmark/benchmark.h>

#include <fstream>
#include <future>
#include <map>
#include <nlohmann/json.hpp>

#include "bench/support/workloads.hpp"
#include "calibration/base/statistics.hpp"

namespace sarlut::bench {
namespace {

void whole_run(benchmark::State& state, const std::string& name) {
  const measure::Workload& work = measure::find_workload(name);
  const measure::ProcessTimer timer(SARLUT_PROGRAM);
  const std::filesystem::path capture = capture_of(name, timer);
  for ([[maybe_unused]] auto iteration : state) {
    const measure::ProcessCost one = timer.time(capture, work.options, 1, 3);
    const measure::ProcessCost two = timer.time(capture, work.options, 2, 1);
    state.SetIterationTime(one.run.wall_seconds);
    state.counters["fft_passes"] = one.fft_passes;
    state.counters["real_time_channels"] = one.signal_seconds / one.run.wall_seconds;
    state.counters["peak_megabytes"] = two.run.peak_megabytes;
  }
}

/// The median of five ratios, whose two sides are measured in turns.
double median_ratio(const std::function<double()>& above, const std::function<double()>& below) {
  std::vector<double> ratios(5);
  std::ranges::generate(ratios, [&] { return above() / below(); });
  return median(ratios);
}

/// CPU time over that of the program that SARLUT_BENCH_RELEASE names, as bench/against-release does.
void against_release(benchmark::State& state, const std::string& name,
                     const std::vector<std::string>& options) {
  const char* release = std::getenv("SARLUT_BENCH_RELEASE");
  const measure::ProcessTimer timer(SARLUT_PROGRAM);
  if (release == nullptr || (name == "strong" && !given_capture(name))) {
    state.SkipWithError("run bench/against-release, with the acceptance suite's captures");
    return;
  }
  const std::filesystem::path capture = capture_of(name, timer);
  const auto cpu_seconds = [&](const std::string& program) {
    std::filesystem::remove_all(timer.folder() / "out");
    std::vector<std::string> command{program, "process", capture, "--out", timer.folder() / "out"};
    command.insert(command.end(), options.begin(), options.end());
    return measure::run_child(command, timer.folder() / "log").cpu_seconds;
  };
  for ([[maybe_unused]] auto iteration : state) {
    state.SetIterationTime(cpu_seconds(SARLUT_PROGRAM));
    state.counters["cpu_ratio"] =
        median_ratio([&] { return cpu_seconds(SARLUT_PROGRAM); }, [&] { return cpu_seconds(release); });
  }
}

/// CPU time of the whole station, whose simulated radio plays a capture, over that of `process` on it.
void live_over_file(benchmark::State& state, const std::string& name) {
  const measure::ProcessTimer timer(SARLUT_PROGRAM);
  const std::filesystem::path capture = capture_of(name, timer);
  const auto live = [&] { return timer.time_live(capture, 1, {}, 1).run.cpu_seconds; };
  for ([[maybe_unused]] auto iteration : state) {
    state.SetIterationTime(live());
    state.counters["cpu_ratio"] =
        median_ratio(live, [&] { return timer.time(capture, {}, 2, 1).run.cpu_seconds; });
  }
}

std::map<std::string, double> node_percents(const measure::ProcessTimer& timer,
                                            const std::filesystem::path& capture) {
  const std::filesystem::path trace = timer.folder() / "trace.json";
  const double cpu_seconds = timer.time(capture, {"--trace", trace}, 1, 1).run.cpu_seconds;
  std::map<std::string, double> percents;
  for (const nlohmann::json& turn : nlohmann::json::parse(std::ifstream(trace))) {
    percents[turn.at("name")] += 100 * 1e-6 * turn.value("dur", 0.0) / cpu_seconds;
  }
  // These run on any thread, but with only one they lie within the node's turns.
  percents["merge"] -= percents["merge task"];
  return percents;
}

/// Each serial node's share of the CPU time, and the gain from a second thread. `two_processes` is the gain
/// from running two at once that share nothing, which is all that the machine has to give.
void scaling(benchmark::State& state, const std::string& name) {
  const measure::ProcessTimer timer(SARLUT_PROGRAM);
  const measure::ProcessTimer other(SARLUT_PROGRAM);
  const std::filesystem::path capture = capture_of(name, timer);
  const auto wall_seconds = [&](const measure::ProcessTimer& own, const char* threads) {
    std::filesystem::remove_all(own.folder() / "out");
    return measure::run_child(
               {SARLUT_PROGRAM, "process", capture, "--out", own.folder() / "out", "--threads", threads},
               own.folder() / "log")
        .wall_seconds;
  };
  const auto one_thread = [&] { return wall_seconds(timer, "1"); };
  for ([[maybe_unused]] auto iteration : state) {
    state.SetIterationTime(one_thread());
    std::map<std::string, std::vector<double>> percents;
    for (int run = 0; run < 5; ++run) {
      for (const auto& [node, percent] : node_percents(timer, capture)) {
        percents[node].push_back(percent);
      }
    }
    for (const std::string node : {"read", "assemble", "merge", "deliver", "write"}) {
      state.counters[node + "_percent"] = median(percents.at(node));
    }
    state.counters["two_threads"] = median_ratio(one_thread, [&] { return wall_seconds(timer, "2"); });
    state.counters["two_processes"] = median_ratio(one_thread, [&] {
      auto beside = std::async(std::launch::async, wall_seconds, std::cref(other), "1");
      return (one_thread() + beside.get()) / 4;
    });
  }
}

/// The ratios of CPU time and of peak memory, when `grow` makes the scene ten times as large.
void growth(benchmark::State& state, simulate::SceneOptions scene, void (*grow)(simulate::SceneOptions&)) {
  const measure::ProcessTimer timer(SARLUT_PROGRAM);
  for ([[maybe_unused]] auto iteration : state) {
    const measure::RunCost small = timer.time(timer.write(scene), {}, 2, 2).run;
    grow(scene);
    const measure::RunCost large = timer.time(timer.write(scene), {}, 2, 2).run;
    state.SetIterationTime(large.wall_seconds);
    state.counters["time_ratio"] = large.cpu_seconds / small.cpu_seconds;
    state.counters["memory_ratio"] = large.peak_megabytes / small.peak_megabytes;
    state.counters["peak_megabytes"] = large.peak_megabytes;
  }
}

simulate::SceneOptions meolut(int channels, int beacons) {
  return {.link = calibration::Link::meo,
          .duration_s = 100.0,
          .random_beacons = beacons,
          .cn0_dbhz = 37.0,
          .channels = channels,
          .both_generations = true};
}

BENCHMARK_CAPTURE(whole_run, leo, "leo")->Apply(once);
BENCHMARK_CAPTURE(whole_run, sarr, "sarr")->Apply(once);
BENCHMARK_CAPTURE(whole_run, meo, "meo")->Apply(once);
BENCHMARK_CAPTURE(whole_run, geo, "geo")->Apply(once);
BENCHMARK_CAPTURE(whole_run, wide, "wide")->Apply(once);
BENCHMARK_CAPTURE(whole_run, second, "second")->Apply(once);

BENCHMARK_CAPTURE(against_release, meo, "meo", {})->Apply(once);
BENCHMARK_CAPTURE(against_release, geo, "geo", {})->Apply(once);
BENCHMARK_CAPTURE(against_release, strong, "strong", {})->Apply(once);
BENCHMARK_CAPTURE(against_release, leo, "leo", {})->Apply(once);
BENCHMARK_CAPTURE(against_release, sarr, "sarr", {})->Apply(once);
BENCHMARK_CAPTURE(against_release, meo_first, "meo", {"--beacons", "first"})->Apply(once);

BENCHMARK_CAPTURE(live_over_file, meo, "meo")->Apply(once);
BENCHMARK_CAPTURE(live_over_file, geo, "geo")->Apply(once);
BENCHMARK_CAPTURE(live_over_file, leo, "leo")->Apply(once);
BENCHMARK_CAPTURE(live_over_file, sarr, "sarr")->Apply(once);

BENCHMARK_CAPTURE(scaling, leo, "leo")->Apply(once);
BENCHMARK_CAPTURE(scaling, sarr, "sarr")->Apply(once);
BENCHMARK_CAPTURE(scaling, meo, "meo")->Apply(once);
BENCHMARK_CAPTURE(scaling, wide, "wide")->Apply(once);

BENCHMARK_CAPTURE(growth, length, meolut(6, 40), [](auto& scene) { *scene.duration_s *= 10; }) -> Apply(once);
BENCHMARK_CAPTURE(growth, channels, meolut(6, 40), [](auto& scene) { scene.channels *= 10; }) -> Apply(once);
BENCHMARK_CAPTURE(growth, beacons, meolut(6, 10), [](auto& scene) { scene.random_beacons *= 10; })
    -> Apply(once);

}  // namespace
}  // namespace sarlut::bench
