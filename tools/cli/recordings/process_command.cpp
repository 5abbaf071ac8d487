#include "tools/cli/recordings/process_command.hpp"

#include <fmt/core.h>

#include <cstdio>

#include "pipeline/config/input_list.hpp"
#include "pipeline/config/process_options.hpp"
#include "pipeline/output/beacons/table.hpp"
#include "pipeline/process/recordings.hpp"
#include "tools/cli/recordings/mcc_handover.hpp"
#include "tools/cli/recordings/profiling.hpp"
#include "tools/cli/recordings/run_display.hpp"
#include "tools/cli/terminal/configurable_options.hpp"
#include "tools/cli/terminal/progress_bar.hpp"
#include "tools/cli/terminal/stop_signal.hpp"

namespace sarlut::cli {
namespace {

int process_inputs(const std::vector<std::filesystem::path>& inputs, process::Settings settings,
                   MccHandover& mcc) {
  settings.receiver.stop = settings.input.overrides.stop = &stop_on_signal();
  const std::vector<config::DescribedInput> recordings =
      config::list_inputs(inputs, settings.input.overrides);

  ProgressBar bar;
  std::size_t done = 0;
  std::int64_t bursts = 0;
  bool live = false;
  const EventSink show = sink_of(
      [&](const ChannelOpened& opened) { live = opened.live; },
      [&](const beacon::Burst& burst) {
        ++bursts;
        if (live) {
          bar.clear();
          fmt::print("{}\n", output::burst_line(burst));
          std::fflush(stdout);
        }
      },
      [&](const Progress& progress) {
        if (bar.due()) {
          const auto share =
              progress.share ? std::optional((done + *progress.share) / recordings.size()) : std::nullopt;
          bar.draw(share, fmt::format("{} bursts  {:.0f} s of {}", bursts, progress.signal_seconds,
                                      live ? "signal" : recordings[done].path.filename().string()));
        }
      });

  mcc.configure(settings.out);
  process::Run run(settings, [&](const Event& event) {
    print_trouble(event, bar);
    show(event);
    mcc.add(event);
  });
  while (done < recordings.size() &&
         process::process_recording(run, recordings[done].path, recordings[done].overrides)) {
    ++done;
  }
  bool succeeded = run.finish();
  bar.clear();
  succeeded = mcc.finish() && succeeded;
  if (settings.receiver.stop->load() && !live) {
    log_warning("interrupted; what was found so far is kept");
  }
  print_beacons(run);
  return succeeded ? exit_success : exit_failure;
}

struct ProcessRequest {
  std::vector<std::filesystem::path> inputs;
  process::Settings settings;
  MccHandover mcc;
  std::optional<std::filesystem::path> trace;
  std::optional<std::filesystem::path> wisdom;
};

int run_process(ProcessRequest& request) {
  std::optional<TraceFile> trace;
  if (request.trace) {
    trace.emplace(*request.trace);
    request.settings.receiver.probes.trace = [&trace](const receive::NodeRun& run) { trace->add(run); };
  }
  if (request.wisdom) {
    load_wisdom(*request.wisdom);
  }
  const int status = process_inputs(request.inputs, request.settings, request.mcc);
  if (trace) {
    trace->close();
  }
  if (request.wisdom) {
    save_wisdom(*request.wisdom);
  }
  return status;
}

}  // namespace

void add_process_command(CommandLine& command_line) {
  const auto request = std::make_shared<ProcessRequest>();
  Command command = command_line.add("process", "Find, decode and locate the beacons in recordings");
  command.arguments("INPUT",
                    "Recordings, folders of them, or - for standard input. Each may have options of its own, "
                    "as in a.cs16@satellite=E07@station=52.5,13.4,40",
                    [request](const std::string& path) { request->inputs.emplace_back(path); });
  std::vector<OptionSpec> options = config::process_options(request->settings);
  request->mcc.add_options(options);
  options.push_back({"--trace", "FILE", "Write a timeline of the graph's nodes, which Perfetto opens",
                     [request](const std::string& path) { request->trace = path; }});
  options.push_back({"--fftw-wisdom", "FILE", "Have FFTW time its plans, and keep them here for later runs",
                     [request](const std::string& path) { request->wisdom = path; }});
  const auto read_config =
      add_configurable_options(command, config::noting_values(std::move(options), request->settings));
  command.action([request, read_config] {
    read_config();
    return run_process(*request);
  });
}

}  // namespace sarlut::cli
