#include "tools/cli/recordings/bench_command.hpp"

#include <fmt/core.h>

#include <cmath>
#include <cstdio>
#include <nlohmann/json.hpp>

#include "calibration/base/escape.hpp"
#include "dsp/core/kernels.hpp"
#include "pipeline/config/input_options.hpp"
#include "pipeline/config/quantities.hpp"
#include "pipeline/graph/receiver.hpp"
#include "tools/cli/terminal/stop_signal.hpp"
#include "tools/measure/sizing.hpp"
#include "tools/simulate/scene/scene.hpp"

namespace sarlut::cli {
namespace {

struct BenchRequest {
  std::vector<measure::Workload> workloads;
  std::vector<std::filesystem::path> captures;
  std::optional<std::string> config;
  std::optional<std::string> generations;  ///< As `--beacons` of process has them.
  std::optional<measure::StatedStation> station;
  std::optional<int> channels;
  std::optional<double> seconds;
  int threads = graph::threads_in_use({});
  int runs = 3;
  bool json = false;

  [[nodiscard]] measure::StatedStation& stated() { return station ? *station : station.emplace(); }
  [[nodiscard]] std::vector<std::string> options(std::vector<std::string> own = {}) const {
    if (generations) {
      own = {"--beacons", *generations};
    }
    if (config) {
      own.insert(own.end(), {"--config", *config});
    }
    return own;
  }
};

void print_json(const nlohmann::ordered_json& record) {
  fmt::print("{}\n", record.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
}

nlohmann::ordered_json bench_record(const std::string& name, int threads, const measure::ProcessCost& cost,
                                    double speedup) {
  nlohmann::ordered_json record{{"work", name},
                                {"threads", threads},
                                {"samples_per_second", cost.samples / cost.run.wall_seconds},
                                {"real_time_channels", cost.signal_seconds / cost.run.wall_seconds},
                                {"fft_passes", cost.fft_passes},
                                {"speedup", speedup},
                                {"peak_megabytes", cost.run.peak_megabytes},
                                {"bursts", static_cast<std::int64_t>(cost.bursts)},
                                {"instruction_set", dsp::kernels::instruction_set()}};
  for (const auto& [stage, share] : cost.stage_shares) {
    record["stage_shares"][stage] = share;
  }
  return record;
}

constexpr const char* bench_row = "{:<12} {:>7} {:>9.1f} {:>9.0f} {:>10.1f} {:>8.2f} {:>5.0f}  {}\n";

void bench_capture(const BenchRequest& request, const measure::ProcessTimer& timer, const std::string& name,
                   const std::filesystem::path& capture, const std::vector<std::string>& options,
                   const std::string& caveat = "") {
  double one_thread_s = 0.0;
  for (int threads = 1;; threads = std::min(2 * threads, request.threads)) {
    const measure::ProcessCost cost = timer.time(capture, options, threads, request.runs);
    one_thread_s = threads == 1 ? cost.run.wall_seconds : one_thread_s;
    const double speedup = one_thread_s / cost.run.wall_seconds;
    std::string shares;
    for (const auto& [stage, share] : cost.stage_shares) {
      shares +=
          share < 0.005 ? "" : fmt::format("{}{} {:.0f}", shares.empty() ? "" : ", ", stage, 100.0 * share);
    }
    if (stop_on_signal()) {
      return;
    }
    if (request.json) {
      nlohmann::ordered_json record = bench_record(name, threads, cost, speedup);
      record["caveat"] = caveat.empty() ? nlohmann::ordered_json() : nlohmann::ordered_json(caveat);
      print_json(record);
    } else {
      fmt::print(bench_row, plain_text(name), threads, cost.samples / cost.run.wall_seconds / 1e6,
                 cost.signal_seconds / cost.run.wall_seconds, cost.fft_passes, speedup,
                 cost.run.peak_megabytes, shares);
    }
    std::fflush(stdout);
    if (threads == request.threads) {
      break;
    }
  }
  if (!request.json && !caveat.empty()) {
    fmt::print("  Note: {}.\n", caveat);
  }
}

int size_stated_station(BenchRequest request) {
  measure::StatedStation& station = *request.station;
  if (!request.workloads.empty() || !request.captures.empty()) {
    throw UsageError("give either a station to size, or loads and captures");
  }
  if (station.live && request.config) {
    throw UsageError("--config holds settings of process, which --live does not run");
  }
  constexpr int usual_meo_channels = 6;
  station.channels =
      request.channels.value_or(station.link == calibration::Link::meo ? usual_meo_channels : 1);
  const measure::ProcessTimer timer(std::filesystem::read_symlink("/proc/self/exe"));
  const int threads = station.live ? graph::threads_in_use({}) : request.threads;
  measure::StationSize size;
  try {
    size = size_station(timer, station, request.seconds, request.options(), threads, request.runs);
  } catch (const std::invalid_argument& error) {
    throw UsageError(error.what());
  }
  const measure::ProcessCost& cost = size.cost;
  const double rate_hz = cost.samples / cost.signal_seconds;
  const std::string link(calibration::link_name(station.link));
  if (request.json) {
    nlohmann::ordered_json record = bench_record(link, threads, cost, 1.0);
    record.erase("speedup");
    record.update({{"channels", station.channels},
                   {"sample_rate_hz", std::round(rate_hz)},
                   {"beacons", station.beacons},
                   {"live", station.live},
                   {"cores", size.cores},
                   {"start_seconds", size.start_seconds}});
    record["caveat"] = size.caveat.empty() ? nlohmann::ordered_json() : nlohmann::ordered_json(size.caveat);
    print_json(record);
    return exit_success;
  }
  fmt::print("Link {}, {} x {:.4g} kS/s, {} beacons, {}\n", link, station.channels, rate_hz / 1e3,
             station.beacons, station.live ? "live" : "from files");
  fmt::print("Cores to keep up: {:.3g} of this machine's {}\n", size.cores, graph::threads_in_use({}));
  fmt::print("Peak memory:      {:.0f} MB{}\n", cost.run.peak_megabytes,
             !station.live && station.copies() > 1 ? " for each file" : "");
  fmt::print("Each start:       {:.2f} s of one core\n", size.start_seconds);
  if (!size.caveat.empty()) {
    fmt::print("Note: {}.\n", size.caveat);
  }
  return exit_success;
}

int run_bench(BenchRequest request) {
  const std::atomic<bool>& stop = stop_on_signal();
  if (request.station) {
    return size_stated_station(std::move(request));
  }
  if (request.workloads.empty() && request.captures.empty()) {
    request.workloads = measure::workloads();
  }
  if (!request.json) {
    fmt::print(
        "work         threads Msample/s  channels FFT passes speed-up    MB  share of each stage, %\n");
  }
  const measure::ProcessTimer timer(std::filesystem::read_symlink("/proc/self/exe"));
  for (measure::Workload& work : request.workloads) {
    work.scene.duration_s = request.seconds ? request.seconds : work.scene.duration_s;
    if (!stop) {
      bench_capture(request, timer, work.name, timer.write(work.scene), request.options(work.options),
                    request.seconds ? measure::short_load_caveat(work.scene.link, *request.seconds) : "");
    }
  }
  for (const std::filesystem::path& capture : request.captures) {
    if (!stop) {
      bench_capture(request, timer, capture.filename(), capture, request.options());
    }
  }
  return stop ? exit_failure : exit_success;
}

void add_station_options(Command& command, const std::shared_ptr<BenchRequest>& request) {
  using Text = const std::string&;
  command.option("--link", "LINK",
                 "Size a station of this link: meo (default), geo, leo-sarr, onboard or direct",
                 [request](Text text) { request->stated().link = config::link_from_option(text); });
  command.option("--rate", "HZ", "Its sample rate (default 100k; for leo-sarr, 500k)", [request](Text text) {
    request->stated().sample_rate_hz = config::parse_sample_rate(text);
  });
  command.option("--channels", "N", "Its channels (default 1; for meo, 6)", [request](Text text) {
    request->channels = request->stated().channels = config::parse_integer_within(text, 1, 64);
  });
  command.repeated_option(
      "--beacons", "N|WHICH",
      "The beacons that it hears (default 40); or first, second or both, to search only for those",
      [request](Text text) {
        if (text == "first" || text == "second" || text == "both") {
          request->generations = text;
        } else {
          request->stated().beacons = config::parse_integer_within(text, 0, simulate::max_beacons);
        }
      });
  command.flag("--live", "It receives from radios, not from files",
               [request] { request->stated().live = true; });
}

}  // namespace

void add_bench_command(CommandLine& command_line) {
  const auto request = std::make_shared<BenchRequest>();
  Command command = command_line.add("bench", "Measure how many channels this machine can process");
  command.arguments(
      "WORK", "Simulated loads: leo, sarr, meo, geo, wide or second. By default all",
      [request](const std::string& name) { request->workloads.push_back(measure::find_workload(name)); },
      false);
  command.repeated_option("--capture", "FILE", "Measure on a recording of your own",
                          [request](const std::string& path) { request->captures.emplace_back(path); });
  command.option("--config", "FILE", "Settings for the runs of process, as in its --config",
                 [request](const std::string& path) { request->config = path; });
  add_station_options(command, request);
  command.option("--seconds", "N", "Length of each simulated load", [request](const std::string& text) {
    request->seconds = config::parse_integer_within(text, 2, 900);
  });
  command.option(
      "--threads", "N", "Go from 1 thread up to N, doubling; by default up to one for each core",
      [request](const std::string& text) { request->threads = config::parse_integer_within(text, 1, 256); });
  command.option(
      "--runs", "N", "Report the fastest of N runs; by default 3",
      [request](const std::string& text) { request->runs = config::parse_integer_within(text, 1, 100); });
  command.flag("--json", "Print one JSON object a line", [request] { request->json = true; });
  command.action([request] { return run_bench(*request); });
}

}  // namespace sarlut::cli
