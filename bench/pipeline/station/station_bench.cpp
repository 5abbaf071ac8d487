// Eight simulated radios of 2.4 MS/s in real time, through the whole station. SARLUT_BENCH_SECONDS sets the
// duration. The radios are rendered in this process, so their cost counts too.

#include <benchmark/benchmark.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <ctime>
#include <fstream>
#include <map>
#include <thread>

#include "pipeline/config/station_config.hpp"
#include "pipeline/station/alerting/announcer.hpp"
#include "pipeline/station/live_station.hpp"
#include "tools/simulate/radio/device_check.hpp"
#include "tools/simulate/radio/simulated_radio.hpp"

namespace sarlut::bench {
namespace {

constexpr int station_radios = 8;

double resident_megabytes() {
  double size_pages = 0.0;
  double resident_pages = 0.0;
  std::ifstream("/proc/self/statm") >> size_pages >> resident_pages;
  return resident_pages * static_cast<double>(sysconf(_SC_PAGESIZE)) / 1e6;
}

double percentile_99(std::vector<double> values) {
  std::ranges::sort(values);
  return values.empty() ? -1.0 : values[values.size() * 99 / 100];
}

station::Settings eight_radios(double seconds, const std::filesystem::path& folder) {
  std::string config;
  for (int radio = 1; radio <= station_radios; ++radio) {
    // Like an RTL-SDR's, the stamps only count samples.
    config += fmt::format(
        "[[radio]]\ndevice = 'driver=sarlut,clock=ticks,beacons=20,seed={},duration_s={}'\n"
        "rate = '2.4M'\ncenter = '406.5MHz'\nbeacons = 'first'\n",
        radio, seconds);
  }
  return config::read_station_config(config::ConfigTable::parse(config, "bench.toml"), radio::check_device,
                                     folder)
      .station;
}

void station_eight_radios(benchmark::State& state) {
  const char* given = std::getenv("SARLUT_BENCH_SECONDS");
  const double seconds = given != nullptr ? std::max(std::atof(given), 10.0) : 20.0;
  const auto folder = std::filesystem::temp_directory_path() / fmt::format("sarlut-bench-{}", getpid());
  radio::register_simulated_radio();
  std::vector<double> burst_delays_s;
  std::vector<double> alert_delays_s;
  std::vector<double> megabytes;
  // On a direct link an alert follows straight after the burst that raised it.
  beacon::Burst latest;
  const EventSink sink = sink_of(
      [&](const beacon::Burst& burst) {
        burst_delays_s.push_back(station::seconds_since_end(latest = burst));
      },
      [&](const sit::Message& /*alert*/) { alert_delays_s.push_back(station::seconds_since_end(latest)); });
  station::StatusBoard board;
  const std::clock_t cpu_before = std::clock();
  for ([[maybe_unused]] const auto round : state) {
    station::LiveStation live(eight_radios(seconds, folder), board, sink);
    while (live.tick()) {
      megabytes.push_back(resident_megabytes());
      std::this_thread::sleep_for(std::chrono::milliseconds(200));
    }
    live.stop();
  }
  state.counters["cores"] = static_cast<double>(std::clock() - cpu_before) / CLOCKS_PER_SEC / seconds;
  std::filesystem::remove_all(folder);

  const station::Status status = board.status();
  double lost_samples = 0.0;
  for (const station::RadioStatus& radio : status.radios) {
    const std::map<std::string, std::int64_t> losses(radio.losses.begin(), radio.losses.end());
    lost_samples += static_cast<double>(losses.at("lost_samples") + losses.at("dropped_samples"));
    if (losses.at("failures") > 0) {
      state.SkipWithError("a radio failed, as it does on a machine that is too busy");
    }
  }
  for (const station::StageLoad& stage : status.stages) {
    state.counters["load_" + stage.stage] = stage.seconds / seconds;
  }
  const auto peak_in_fifth = [&](std::size_t fifth) {
    return *std::max_element(megabytes.begin() + (fifth - 1) * megabytes.size() / 5,
                             megabytes.begin() + fifth * megabytes.size() / 5);
  };
  state.counters["lost_samples"] = lost_samples;
  state.counters["alerts"] = static_cast<double>(alert_delays_s.size());
  state.counters["alert_p99_s"] = percentile_99(alert_delays_s);
  // Only a beacon's first burst raises an alert, but every burst is stored in the same way.
  state.counters["bursts"] = static_cast<double>(burst_delays_s.size());
  state.counters["burst_p99_s"] = percentile_99(burst_delays_s);
  state.counters["early_MB"] = megabytes.size() < 5 ? 0.0 : peak_in_fifth(2);
  state.counters["late_MB"] = megabytes.size() < 5 ? 0.0 : peak_in_fifth(5);
}
BENCHMARK(station_eight_radios)->Iterations(1)->UseRealTime()->Unit(benchmark::kSecond);

}  // namespace
}  // namespace sarlut::bench
