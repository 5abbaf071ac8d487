#include "tools/cli/recordings/locate_command.hpp"

#include <fmt/format.h>

#include <memory>

#include "pipeline/config/process_options.hpp"
#include "pipeline/process/measurements/locate.hpp"
#include "tools/cli/recordings/mcc_handover.hpp"
#include "tools/cli/recordings/run_display.hpp"
#include "tools/cli/terminal/configurable_options.hpp"
#include "tools/cli/terminal/stop_signal.hpp"

namespace sarlut::cli {
namespace {

struct LocateRequest {
  std::vector<std::filesystem::path> inputs;
  process::Settings settings;
  MccHandover mcc;
};

/// One configuration file may serve `process` and `locate`, so these are no error.
void warn_of_unused_options(const process::Settings& settings) {
  for (const auto& [key, value] : settings.given) {
    if (key == "format" || key == "rate" || key == "center" || key == "start" || key == "swap_iq" ||
        key == "subcarrier") {
      log_warning(fmt::format("the setting '{}' describes samples, and has no effect on measurements", key));
    }
  }
}

int run_locate(LocateRequest& request) {
  process::Settings& settings = request.settings;
  settings.receiver.stop = &stop_on_signal();
  settings.station.expects_sarp_records = false;
  warn_of_unused_options(settings);
  request.mcc.configure(settings.out);

  ProgressBar bar;
  process::Run run(settings, [&](const Event& event) {
    print_trouble(event, bar);
    if (const auto* burst = std::get_if<beacon::Burst>(&event); burst != nullptr && bar.due()) {
      bar.draw(std::nullopt, fmt::format("{:.19}Z", format_utc(burst->time)));
    }
    request.mcc.add(event);
  });
  process::locate_inputs(run, request.inputs);
  bool succeeded = run.finish();
  bar.clear();
  succeeded = request.mcc.finish() && succeeded;
  if (settings.receiver.stop->load()) {
    log_warning("interrupted; what was found so far is kept");
  }
  print_beacons(run);
  return succeeded ? exit_success : exit_failure;
}

}  // namespace

void add_locate_command(CommandLine& command_line) {
  const auto request = std::make_shared<LocateRequest>();
  Command command = command_line.add("locate", "Locate beacons from measured times and frequencies");
  command.arguments("INPUT", "Output folders, their bursts.jsonl, CSV tables, or - for standard input",
                    [request](const std::string& path) { request->inputs.emplace_back(path); });
  std::vector<OptionSpec> options = config::locate_options(request->settings);
  request->mcc.add_options(options);
  const auto read_config =
      add_configurable_options(command, config::noting_values(std::move(options), request->settings));
  command.action([request, read_config] {
    read_config();
    return run_locate(*request);
  });
}

}  // namespace sarlut::cli
