#include "tools/cli/recordings/bench_command.hpp"

#include <fmt/core.h>

#include <cstdio>
#include <nlohmann/json.hpp>

#include "calibration/base/escape.hpp"
#include "dsp/core/kernels.hpp"
#include "pipeline/config/quantities.hpp"
#include "pipeline/graph/receiver.hpp"
#include "tools/cli/terminal/stop_signal.hpp"
#include "tools/measure/workload.hpp"

namespace sarlut::cli {
namespace {

struct BenchRequest {
  std::vector<measure::Workload> workloads;
  std::vector<std::filesystem::path> captures;
  std::vector<std::string> process_options;
  std::optional<double> seconds;
  int threads = graph::threads_in_use({});
  int runs = 3;
  bool json = false;
};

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
                   const std::filesystem::path& capture, std::vector<std::string> options) {
  options.insert(options.end(), request.process_options.begin(), request.process_options.end());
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
      fmt::print("{}\n", bench_record(name, threads, cost, speedup)
                             .dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
    } else {
      fmt::print(bench_row, plain_text(name), threads, cost.samples / cost.run.wall_seconds / 1e6,
                 cost.signal_seconds / cost.run.wall_seconds, cost.fft_passes, speedup,
                 cost.run.peak_megabytes, shares);
    }
    std::fflush(stdout);
    if (threads == request.threads) {
      return;
    }
  }
}

int run_bench(BenchRequest request) {
  const std::atomic<bool>& stop = stop_on_signal();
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
      bench_capture(request, timer, work.name, timer.write(work.scene), work.options);
    }
  }
  for (const std::filesystem::path& capture : request.captures) {
    if (!stop) {
      bench_capture(request, timer, capture.filename(), capture, {});
    }
  }
  return stop ? exit_failure : exit_success;
}

}  // namespace

void add_bench_command(CommandLine& command_line) {
  const auto request = std::make_shared<BenchRequest>();
  Command command = command_line.add("bench", "Measure how many channels this machine can process");
  command.arguments(
      "WORK", "Simulated loads: leo, sarr, meo, wide or second. By default all",
      [request](const std::string& name) { request->workloads.push_back(measure::find_workload(name)); },
      false);
  command.repeated_option("--capture", "FILE", "Measure on a recording of your own",
                          [request](const std::string& path) { request->captures.emplace_back(path); });
  command.option("--config", "FILE", "Settings for the runs of process, as in its --config",
                 [request](const std::string& path) {
                   request->process_options = {"--config", path};
                 });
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
