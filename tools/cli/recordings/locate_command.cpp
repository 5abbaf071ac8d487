#include "tools/cli/recordings/locate_command.hpp"

#include <fmt/format.h>

#include <memory>

#include "drivers/system/host_clock.hpp"
#include "pipeline/config/process_options.hpp"
#include "pipeline/output/beacons/table.hpp"
#include "pipeline/process/measurements/locate.hpp"
#include "pipeline/process/network/follow.hpp"
#include "pipeline/process/network/follower.hpp"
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
  bool follow = false;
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

std::unique_ptr<network::Feed> feed_to_follow(const LocateRequest& request) {
  if (request.inputs.size() != 1) {
    throw UsageError(
        "--follow takes one stream: nats://HOST:PORT/NAME, or the folder that the stations share");
  }
  const process::InputSettings& input = request.settings.input;
  if (input.overrides.link || input.overrides.norad_id || input.overrides.station) {
    throw UsageError("with --follow, each station states its own link, satellite and place");
  }
  drivers::outbox::Address address = input.network;
  address.url = request.inputs.front();
  try {
    return network::open_feed(address,
                              input.since.value_or(drivers::system_time() - network::usual_look_back));
  } catch (const std::invalid_argument& error) {
    throw UsageError(error.what());
  }
}

int run_locate(LocateRequest& request) {
  process::Settings& settings = request.settings;
  settings.receiver.stop = &stop_on_signal();
  settings.station.expects_sarp_records = false;
  warn_of_unused_options(settings);
  std::unique_ptr<network::Feed> feed = request.follow ? feed_to_follow(request) : nullptr;
  request.mcc.configure(settings.out);

  ProgressBar bar;
  process::Run run(settings, [&](const Event& event) {
    print_trouble(event, bar);
    if (const auto* burst = std::get_if<beacon::Burst>(&event); burst != nullptr && bar.due()) {
      bar.draw(std::nullopt, fmt::format("{:.19}Z", format_utc(burst->time)));
    }
    if (const auto* location = std::get_if<locate::Location>(&event); location != nullptr && request.follow) {
      bar.clear();
      fmt::print("{}\n", output::location_line(*location));
      std::fflush(stdout);
    }
    request.mcc.add(event);
  });
  if (feed) {
    log_info("waiting for the stations' bursts; Ctrl-C ends it");
    network::follow_stream(run, request.inputs.front(), std::move(feed));
  } else {
    process::locate_inputs(run, request.inputs);
  }
  bool succeeded = run.finish();
  bar.clear();
  succeeded = request.mcc.finish() && succeeded;
  if (settings.receiver.stop->load() && !request.follow) {
    log_warning("interrupted; what was found so far is kept");
  }
  print_beacons(run);
  return succeeded ? exit_success : exit_failure;
}

}  // namespace

void add_locate_command(CommandLine& command_line) {
  const auto request = std::make_shared<LocateRequest>();
  Command command = command_line.add("locate", "Locate beacons from measured times and frequencies");
  command.arguments(
      "INPUT", "Output folders, their bursts.jsonl, CSV tables, a network's stream, or - for standard input",
      [request](const std::string& path) { request->inputs.emplace_back(path); });
  std::vector<OptionSpec> options = config::locate_options(request->settings);
  options.push_back({"--follow", "", "Locate from a network's stream as its bursts come, until stopped",
                     [request](const std::string& text) { request->follow = config::parse_flag(text); }});
  request->mcc.add_options(options);
  const auto read_config =
      add_configurable_options(command, config::noting_values(std::move(options), request->settings));
  command.action([request, read_config] {
    read_config();
    return run_locate(*request);
  });
}

}  // namespace sarlut::cli
