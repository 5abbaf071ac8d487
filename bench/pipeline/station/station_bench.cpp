// Simulated radios in real time, through the whole station. SARLUT_BENCH_SECONDS sets the duration. The
// radios are in this process, so their cost counts too.

#include <benchmark/benchmark.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <ctime>
#include <fstream>
#include <map>
#include <thread>
#include <utility>

#include "calibration/base/statistics.hpp"
#include "drivers/recording/open_recording.hpp"
#include "drivers/system/host_clock.hpp"
#include "pipeline/beacon/message/identity.hpp"
#include "pipeline/config/station_config.hpp"
#include "pipeline/station/alerting/announcer.hpp"
#include "pipeline/station/live_station.hpp"
#include "tools/measure/sizing.hpp"
#include "tools/measure/station_config.hpp"
#include "tools/simulate/radio/device_check.hpp"
#include "tools/simulate/radio/simulated_radio.hpp"

namespace sarlut::bench {
namespace {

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

double bench_seconds() {
  const char* given = std::getenv("SARLUT_BENCH_SECONDS");
  return given != nullptr ? std::max(std::atof(given), 10.0) : 20.0;
}

/// Runs a station until its radios end, and reports what it took and lost.
void run_station(benchmark::State& state, const std::string& config, const EventSink& sink) {
  const double seconds = bench_seconds();
  const drivers::TemporaryFolder folder("sarlut-bench");
  radio::register_simulated_radio();
  std::vector<double> megabytes;
  station::StatusBoard board;
  const std::clock_t cpu_before = std::clock();
  for ([[maybe_unused]] const auto round : state) {
    station::LiveStation live(config::read_station_config(config::ConfigTable::parse(config, "bench.toml"),
                                                          radio::check_device, folder.path())
                                  .station,
                              board, sink);
    while (live.tick()) {
      megabytes.push_back(resident_megabytes());
      std::this_thread::sleep_for(std::chrono::milliseconds(200));
    }
    live.stop();
  }
  state.counters["cores"] = static_cast<double>(std::clock() - cpu_before) / CLOCKS_PER_SEC / seconds;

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
  state.counters["early_MB"] = megabytes.size() < 5 ? 0.0 : peak_in_fifth(2);
  state.counters["late_MB"] = megabytes.size() < 5 ? 0.0 : peak_in_fifth(5);
}

/// Eight radios of 2.4 MS/s that hear beacons directly.
void station_eight_radios(benchmark::State& state) {
  std::string config;
  for (int radio = 1; radio <= 8; ++radio) {
    // Like an RTL-SDR's, the stamps only count samples.
    config += fmt::format(
        "[[radio]]\ndevice = 'driver=sarlut,clock=ticks,beacons=20,seed={},duration_s={}'\n"
        "rate = '2.4M'\ncenter = '406.5MHz'\n",
        radio, bench_seconds());
  }
  std::vector<double> burst_delays_s;
  std::vector<double> alert_delays_s;
  // On a direct link an alert follows straight after the burst that raised it.
  beacon::Burst latest;
  run_station(state, config,
              sink_of(
                  [&](const beacon::Burst& burst) {
                    if (!burst.late) {
                      burst_delays_s.push_back(station::seconds_since_end(latest = burst));
                    }
                  },
                  [&](const sit::Message& /*alert*/) {
                    alert_delays_s.push_back(station::seconds_since_end(latest));
                  }));
  state.counters["alerts"] = static_cast<double>(alert_delays_s.size());
  state.counters["alert_p99_s"] = percentile_99(alert_delays_s);
  // Only a beacon's first burst raises an alert, but every burst is stored in the same way.
  state.counters["bursts"] = static_cast<double>(burst_delays_s.size());
  state.counters["burst_p99_s"] = percentile_99(burst_delays_s);
}
BENCHMARK(station_eight_radios)->Iterations(1)->UseRealTime()->Unit(benchmark::kSecond);

/// 64 MEO channels of 100 kS/s on so many radios, with 40 beacons of both generations. The radios play a
/// capture, which takes 13 MB for each second in the temporary folder.
void station_meolut(benchmark::State& state) {
  const measure::ProcessTimer timer(SARLUT_PROGRAM);
  const std::filesystem::path capture =
      timer.write(measure::StatedStation{.channels = 64}.scene(bench_seconds()));
  const drivers::RecordingInfo info = drivers::open_recording(capture)->info();
  const UtcTime on_air = drivers::system_time() + std::chrono::seconds(3);
  const auto behind = on_air - info.channels.front().start_time.value();
  const std::string arguments = fmt::format("capture={},on_air={}", capture.string(), format_utc(on_air));

  std::vector<double> delays_s;
  std::map<std::string, UtcTime> located;
  double bursts = 0.0;
  run_station(state, measure::station_config(info, {arguments, static_cast<int>(state.range(0)), true}),
              sink_of([&](const beacon::Burst& /*burst*/) { ++bursts; },
                      [&](const locate::Location& location) {
                        // Each transmission counts once, with its first position.
                        if (std::exchange(located[location.hex_id], location.last_burst_time) +
                                std::chrono::seconds(1) <
                            location.last_burst_time) {
                          delays_s.push_back(station::seconds_since_end(
                              {.time = location.last_burst_time + behind,
                               .generation = beacon::identify(location.message).generation,
                               .message = location.message}));
                        }
                      }));
  state.counters["bursts"] = bursts;
  state.counters["positions"] = static_cast<double>(delays_s.size());
  state.counters["position_p99_s"] = percentile_99(delays_s);
  state.counters["position_median_s"] = delays_s.empty() ? -1.0 : median(delays_s);
  state.counters["over_3_s"] =
      static_cast<double>(std::ranges::count_if(delays_s, [](double delay_s) { return delay_s > 3.0; }));
}
BENCHMARK(station_meolut)
    ->ArgName("radios")
    ->Arg(1)
    ->Arg(8)
    ->Iterations(1)
    ->UseRealTime()
    ->Unit(benchmark::kSecond);

}  // namespace
}  // namespace sarlut::bench
