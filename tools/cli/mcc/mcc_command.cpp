#include "tools/cli/mcc/mcc_command.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <csignal>
#include <thread>

#include "calibration/base/escape.hpp"
#include "drivers/system/file_error.hpp"
#include "drivers/system/folder.hpp"
#include "pipeline/config/station_config.hpp"
#include "pipeline/mcc/exchange/inbox.hpp"
#include "pipeline/mcc/rules/settings_check.hpp"
#include "tools/cli/mcc/mcc_desk.hpp"
#include "tools/cli/terminal/stop_signal.hpp"
#include "tools/console/console.hpp"

namespace sarlut::cli {
namespace {

void add_mcc_out_option(Command& command, const std::shared_ptr<config::MccOptions>& options) {
  command.option("--out", "DIR",
                 "Where messages go, in a folder for each destination that has no address of its own",
                 [options](const std::string& path) { options->out = path; });
}

/// A usual port that is taken, as by a second MCC on this host, must not keep this one from its work.
std::unique_ptr<drivers::http::Server> mcc_console_server(const config::MccConfig& config) {
  drivers::http::ServerSettings settings = console::Console::sized(config.server);
  try {
    return std::make_unique<drivers::http::Server>(settings);
  } catch (const std::runtime_error&) {
    if (config.listen_given) {
      throw;
    }
  }
  settings.port = 0;
  return std::make_unique<drivers::http::Server>(settings);
}

void warn_of_doubts(const config::MccConfig& config, const mcc::Geography& geography) {
  if (config.is_example) {
    log_warning(config::example_notice("--config"));
  }
  std::ranges::for_each(mcc::doubts_about(config.settings, geography), log_warning);
}

/// Opens no database and no connection, so it may run beside the MCC that is on duty.
int check_mcc(const config::MccOptions& options) {
  const config::MccConfig config = config::load_mcc_config(options);
  const mcc::Settings& settings = config.settings;
  const mcc::Geography geography(settings);
  fmt::print("{} ({:04}): {}, {}, {}\n", settings.name, settings.code,
             counted(std::ssize(settings.destinations), "destination"),
             counted(std::ssize(geography.towns()), "place"),
             counted(std::ssize(settings.coding_rules), "coding rule"));
  for (const std::string& line : mcc::regions_in_words(settings, geography)) {
    fmt::print("  {}\n", plain_text(line));
  }
  std::fflush(stdout);
  warn_of_doubts(config, geography);
  if (config.database.empty()) {
    log_warning("to serve, it needs a database: give --db FILE");
  }
  if (std::ranges::any_of(settings.destinations,
                          [](const mcc::Destination& each) { return each.address.url.empty(); })) {
    log_warning("to serve, the destinations with no address need --out DIR");
  }
  return exit_success;
}

int serve_mcc(const config::MccOptions& options) {
  drivers::log_as_service();
  const std::atomic<bool>& stop = stop_on_signal();
  const config::MccConfig config = config::load_mcc_config(options);
  config::MccStage stage(config);
  warn_of_doubts(config, stage.service.geography);
  std::optional<console::Console> web_console;
  std::unique_ptr<drivers::http::Server> server;
  if (config.console.enabled) {
    std::signal(SIGPIPE, SIG_IGN);
    web_console.emplace(console::Settings{config.server, config.console.hosts, config.database},
                        &stage.service, nullptr);
    server = mcc_console_server(config);
    web_console->serve_on(*server);
    server->start();
    drivers::log_info("the console is at " + server->url());
  }
  log_info(fmt::format("{} is serving {}", config.settings.name, config.database.string()));
  while (!stop) {
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
  return exit_success;
}

/// A bad file costs only itself.
class MccFileIngest {
 public:
  explicit MccFileIngest(mcc::Service& service) : service_(service) {}

  void take(const std::filesystem::path& path) {
    std::vector<mcc::Incoming> messages;
    try {
      messages = mcc::read_incoming(path);
    } catch (const drivers::FileError& error) {
      fail(error.what());
    }
    for (mcc::Incoming& message : messages) {
      constexpr std::size_t largest_batch = 16;
      batch_.push_back(std::move(message));
      if (batch_.size() == largest_batch) {
        flush();
      }
    }
  }

  void flush() {
    const std::vector<mcc::Receipt> receipts = service_.intake.ingest(batch_);
    for (std::size_t index = 0; index < receipts.size(); ++index) {
      const mcc::Receipt& receipt = receipts[index];
      ++in;
      known += receipt.seen_before ? 1 : 0;
      out += receipt.messages_out;
      if (!receipt.error.empty()) {
        fail(fmt::format("{}: {}", batch_[index].from, receipt.error));
      }
    }
    batch_.clear();
  }

  void fail(const std::string& text) {
    log_error(text);
    failed = true;
  }

  std::int64_t in = 0;
  std::int64_t known = 0;
  std::int64_t out = 0;
  bool failed = false;

 private:
  mcc::Service& service_;
  std::vector<mcc::Incoming> batch_;
};

int ingest_into_mcc(const config::MccOptions& options, const std::vector<std::filesystem::path>& inputs) {
  config::MccConfig config = config::load_mcc_config(options);
  config.exchange.serve = false;
  config::MccStage stage(config);
  const std::int64_t earlier_alarms = stage.service.archive.last_alarm();
  MccFileIngest ingest(stage.service);
  for (const std::filesystem::path& input : inputs) {
    if (!drivers::is_folder(input)) {
      ingest.take(input);
      continue;
    }
    for (const std::filesystem::path& path : drivers::folder_entries(input)) {
      if (!drivers::is_folder(path) && !mcc::is_partial(path)) {
        ingest.take(path);
      }
    }
  }
  ingest.flush();
  for (const std::string& failure : stage.exchange.drain()) {
    ingest.fail(failure);
  }
  for (const mcc::Alarm& alarm : stage.service.archive.alarms_after(earlier_alarms)) {
    if (alarm.kind != mcc::AlarmKind::unreadable) {
      log_warning(alarm.text);
    }
  }
  fmt::print("{} in ({} seen before), {} out\n", counted(ingest.in, "message"), ingest.known, ingest.out);
  return ingest.failed ? exit_failure : exit_success;
}

}  // namespace

void add_mcc_command(CommandLine& command_line) {
  using Text = const std::string&;
  Command mcc = command_line.add(
      "mcc", "Run a mission control centre: merge alerts, and tell the right rescue centres");
  const auto options = std::make_shared<config::MccOptions>();

  Command serve = add_mcc_subcommand(
      mcc, "serve", "Take alerts from folders and NATS, and deliver, until stopped", options);
  add_mcc_out_option(serve, options);
  serve.repeated_option("--inbox", "DIR",
                        "A folder to take messages from; each file is removed once it is stored",
                        [options](Text path) { options->inboxes.emplace_back(path); });
  serve.option("--duty", "WHICH", "primary or backup, in a pair that follows one stream",
               [options](Text text) { options->duty = parse_name<mcc::Duty>(text); });
  serve.option("--listen", "HOST:PORT",
               "Where to serve the console; by default 127.0.0.1:8407. Port 0 takes a free one",
               [options](Text text) {
                 auto& server =
                     options->listen.emplace(drivers::http::ServerSettings{.port = config::mcc_console_port});
                 config::parse_endpoint(text, server.address, server.port);
               });
  const auto check = std::make_shared<bool>(false);
  serve.flag("--check", "Only check the configuration and its regions, and warn of likely mistakes",
             [check] { *check = true; });
  serve.action([options, check] { return *check ? check_mcc(*options) : serve_mcc(*options); });

  const auto inputs = std::make_shared<std::vector<std::filesystem::path>>();
  Command ingest =
      add_mcc_subcommand(mcc, "ingest", "Take SIT messages from files, and deliver what follows", options);
  ingest.arguments("FILE", "Files of one or more messages, folders of them, or - for standard input",
                   [inputs](Text path) { inputs->emplace_back(path); });
  add_mcc_out_option(ingest, options);
  ingest.action([options, inputs] { return ingest_into_mcc(*options, *inputs); });

  add_mcc_desk_commands(mcc, options);

  const auto folder = std::make_shared<std::filesystem::path>();
  Command example = mcc.add("example", "Write the example configuration and its data, to be edited");
  example.argument("DIR", "The folder to write them to", [folder](Text path) { *folder = path; });
  example.action([folder] {
    config::write_mcc_example(*folder);
    return exit_success;
  });
}

}  // namespace sarlut::cli
