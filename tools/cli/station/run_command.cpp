#include "tools/cli/station/run_command.hpp"

#include <fmt/format.h>

#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <thread>

#include "calibration/base/escape.hpp"
#include "drivers/system/file_error.hpp"
#include "drivers/system/folder.hpp"
#include "drivers/system/host_clock.hpp"
#include "drivers/system/service_manager.hpp"
#include "embedded/demo_station.hpp"
#include "pipeline/config/process_options.hpp"
#include "pipeline/config/station_config.hpp"
#include "pipeline/mcc/exchange/station_events.hpp"
#include "pipeline/output/beacons/table.hpp"
#include "pipeline/station/alerting/alert_reserve.hpp"
#include "pipeline/station/health/meter.hpp"
#include "pipeline/station/health/metrics.hpp"
#include "pipeline/station/live_station.hpp"
#include "pipeline/station/tracking/sky.hpp"
#include "tools/cli/terminal/progress_bar.hpp"
#include "tools/cli/terminal/stop_signal.hpp"
#include "tools/console/console.hpp"
#include "tools/simulate/radio/device_check.hpp"
#include "tools/simulate/radio/simulated_radio.hpp"

namespace sarlut::cli {
namespace {

struct RunRequest {
  std::optional<std::filesystem::path> config;
  std::optional<std::filesystem::path> out;
  std::optional<drivers::http::ServerSettings> listen;
  receive::Settings receiver;
  bool demo = false;
  bool check = false;
  bool meter = false;
};

/// A station outlives its terminal, so a line that cannot be written is dropped.
void print_line(const std::string& line) {
  // On a terminal it takes the place of the meter, which is drawn again below it.
  std::fputs(isatty(STDOUT_FILENO) == 1 ? "\r\x1b[K" : "", stdout);
  std::fputs((plain_text(line) + "\n").c_str(), stdout);
  std::fflush(stdout);
}

void print_result(const Event& event) {
  handle(
      event, [](const beacon::Burst& burst) { print_line(output::burst_line(burst)); },
      [](const locate::Location& location) { print_line(output::location_line(location)); });
}

/// Alerts reach the MCC through the outbox, like any other destination's. The returned sink brings the rest.
EventSink feed_own_mcc(mcc::Service& service, station::Settings& settings) {
  settings.destinations.push_back({.name = config::own_mcc_destination,
                                   .code = service.settings.code,
                                   .connect = [&service] { return mcc::make_local_transport(service); }});
  return [&service](const Event& event) {
    print_result(event);
    try {
      mcc::take_station_event(service, event);
    } catch (const std::exception& error) {
      log_error(fmt::format("the MCC missed some news: {}", error.what()));
    }
  };
}

/// In place of an MCC that cannot be opened, so that its alerts wait in the outbox for the next start.
station::Destination absent_own_mcc(std::optional<int> code) {
  struct Refusing : drivers::outbox::Transport {
    void deliver(const drivers::outbox::Letter& /*letter*/, const std::atomic<bool>& /*cancel*/) override {
      throw std::runtime_error("the MCC is not running");
    }
  };
  return {.name = config::own_mcc_destination, .code = code, .connect = [] {
            return std::make_unique<Refusing>();
          }};
}

/// What the file alone cannot tell: whether its drivers and its orbits are there.
int check_surroundings(const station::Settings& settings) {
  station::Status status{.now = drivers::system_time()};
  station::Sky(settings).report(status);
  const std::vector<std::string> drivers = drivers::radio::driver_names();
  for (const station::RadioSettings& radio : settings.radios) {
    if (const std::string& driver = radio.radio.device.arguments.at("driver");
        std::ranges::count(drivers, driver) == 0) {
      status.problems.push_back(
          {true, fmt::format("radio {}: the SoapySDR driver '{}' is not installed; there are: {}", radio.name,
                             driver, fmt::join(drivers, ", "))});
    }
  }
  for (const station::Problem& problem : status.problems) {
    (problem.grave ? log_error : log_warning)(problem.sentence());
  }
  if (status.health() == station::Health::bad) {
    return exit_failure;
  }
  fmt::print("The configuration is sound. Radios: {}, channels: {}, destinations: {}.\n",
             settings.radios.size(), settings.antennas().size(), settings.destinations.size());
  return exit_success;
}

void keep_running(station::LiveStation& live, const station::StatusBoard& board,
                  const std::atomic<bool>& stop, bool with_meter) {
  station::Meter meter;
  ProgressBar meter_line;
  drivers::notify_service_manager("READY=1");
  for (int round = 0; live.tick() && !stop; round = (round + 1) % 5) {
    if (round == 0 && live.is_alive()) {
      drivers::notify_service_manager("WATCHDOG=1\nSTATUS=Health is " + name_of(board.status().health()));
    }
    if (with_meter && meter_line.due()) {
      meter_line.draw(std::nullopt, meter.line(board.status()));
    } else if (with_meter && round == 0) {
      print_line(meter.line(board.status()));
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(200));
    meter_line.clear();
  }
  drivers::notify_service_manager("STOPPING=1");
}

int run_station(config::StationConfig config, bool with_meter) {
  const std::atomic<bool>& stop = stop_on_signal();
  std::signal(SIGPIPE, SIG_IGN);
  drivers::log_as_service();
  station::StatusBoard board;
  board.publish({.now = drivers::system_time()});
  station::AlertReserve::give_up_if_disk_is_full(config.station.folder);
  // The station must alert even if the database of its MCC or its console cannot be opened.
  std::vector<station::Problem> problems;
  EventSink sink = print_result;
  std::optional<config::MccStage> own_mcc;
  try {
    if (config.mcc) {
      own_mcc.emplace(*config.mcc, [&board] { return board.status().now; });
      sink = feed_own_mcc(own_mcc->service, config.station);
    }
  } catch (const drivers::FileError& error) {
    config.station.destinations.push_back(absent_own_mcc(config.mcc->settings.code));
    problems.push_back({true, "the station's own MCC is not running, and its alerts wait", error.what()});
  }
  std::optional<console::Console> web_console;
  try {
    if (config.console.enabled) {
      drivers::make_folder(config.station.folder);
      const auto database = config.mcc ? config.mcc->database : config.station.folder / "console.db";
      web_console.emplace(
          console::Settings{config.server, config.console.hosts, database, config.station.folder},
          own_mcc ? &own_mcc->service : nullptr, &board);
      config.server = console::Console::sized(config.server);
    }
  } catch (const drivers::FileError& error) {
    problems.push_back({false, "the console is not served",
                        fmt::format("{}; restore that file or move it away, and restart", error.what())});
  }
  drivers::http::Server server(config.server);
  station::add_monitoring_routes(server, board);
  if (web_console) {
    web_console->serve_on(server);
  }
  const std::string folder = config.station.folder.string();
  station::LiveStation live(std::move(config.station), board, std::move(sink));
  for (station::Problem& problem : problems) {
    live.add_problem(std::move(problem));
  }
  server.start();
  log_info(fmt::format("listening on {}{} and writing to {}", server.url(),
                       web_console ? " with the console," : "", folder));

  keep_running(live, board, stop, with_meter);
  // SIGTERM comes from a service manager, which will start the station again. Ctrl-C comes from a person.
  const bool drivers_ended = live.stop(stop_signal_number() != SIGTERM);
  server.stop();
  if (own_mcc) {
    std::ranges::for_each(own_mcc->exchange.drain(), log_warning);
  }
  std::vector<std::string> totals;
  for (const auto& [kind, count] : board.status().results) {
    totals.push_back(fmt::format("{} {}", count, kind));
  }
  log_info(fmt::format("stopped after {}", fmt::join(totals, ", ")));
  if (!drivers_ended) {
    std::_Exit(exit_success);
  }
  return exit_success;
}

int start_station(const RunRequest& request) {
  if (request.demo == request.config.has_value()) {
    throw UsageError("give either --config FILE or --demo");
  }
  std::optional<drivers::TemporaryFolder> temporary;
  const config::ConfigTable file =
      request.demo ? config::ConfigTable::parse(std::string(embedded::demo_station()), "demo.toml")
                   : config::ConfigTable::open(*request.config);
  config::StationConfig config = config::read_station_config(
      file, radio::check_device,
      request.demo && !request.out ? temporary.emplace("sarlut-demo").path() : request.out);
  file.refuse_unknown_keys();
  if (request.listen) {
    config.server.address = request.listen->address;
    config.server.port = request.listen->port;
  }
  for (station::RadioSettings& radio : config.station.radios) {
    radio.receiver.beacons = request.receiver.beacons ? request.receiver.beacons : radio.receiver.beacons;
  }
  radio::register_simulated_radio();
  return request.check ? check_surroundings(config.station) : run_station(std::move(config), request.meter);
}

}  // namespace

void add_run_command(CommandLine& command_line) {
  const auto request = std::make_shared<RunRequest>();
  Command command = command_line.add("run", "Run the live station until it is stopped");
  command.option("--config", "FILE", "The station's TOML file",
                 [request](const std::string& path) { request->config = path; });
  command.flag("--demo", "Play simulated passes, with no radio and no file",
               [request] { request->demo = true; });
  command.flag("--check", "Check the configuration and stop; no radio is opened",
               [request] { request->check = true; });
  command.flag("--meter", "Show each downlink's strength as it changes, for pointing a dish by hand",
               [request] { request->meter = true; });
  command.option("--out", "DIR", "Folder for the database, the records and the captures",
                 [request](const std::string& path) { request->out = path; });
  command.option(
      "--listen", "HOST:PORT",
      "The address of the console, /health and /metrics; by default 127.0.0.1:8406. Port 0 takes a free one",
      [request](const std::string& text) {
        auto& server = request->listen.emplace();
        config::parse_endpoint(text, server.address, server.port);
      });
  std::vector<OptionSpec> options = config::receiver_options(request->receiver);
  std::erase_if(options, [](const OptionSpec& option) { return option.name != "--beacons"; });
  add_options(command, options);
  command.action([request] { return start_station(*request); });
}

}  // namespace sarlut::cli
