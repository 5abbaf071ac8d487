#include "tools/cli/mcc/mcc_desk.hpp"

#include <fmt/format.h>
#include <pwd.h>
#include <unistd.h>

#include "calibration/base/escape.hpp"
#include "calibration/base/text.hpp"
#include "drivers/store/sqlite.hpp"
#include "drivers/system/file_error.hpp"
#include "drivers/system/folder.hpp"
#include "drivers/system/text_file.hpp"
#include "pipeline/config/quantities.hpp"
#include "pipeline/mcc/rules/wording.hpp"

namespace sarlut::cli {
namespace {

/// What was typed after a desk command.
struct DeskRequest {
  std::vector<std::string> words;
  std::map<std::string, std::string> options;
  mcc::FieldMap fields;

  [[nodiscard]] std::string option(const std::string& name) const {
    return options.contains(name) ? options.at(name) : "";
  }
};

std::string desk_user() {
  const passwd* user = getpwuid(getuid());
  return user != nullptr ? user->pw_name : fmt::format("user {}", getuid());
}

void print_desk_line(const std::string& line) { fmt::print("{}\n", plain_text(line)); }

/// The alert that `--alert` names. Without it, the beacon's one open alert, or else its latest.
mcc::Alert chosen_alert(const mcc::Service& service, const std::string& hex_id, const DeskRequest& request) {
  const mcc::Story story = service.archive.story(hex_id);
  const std::string named = request.option("--alert");
  std::vector<mcc::Alert> fitting = story.alerts;
  std::erase_if(fitting, [&](const mcc::Alert& alert) {
    return named.empty() ? alert.closed : parse_integer(named) != alert.id;
  });
  if (fitting.size() > 1) {
    std::vector<std::string> choices;
    choices.reserve(fitting.size());
    for (const mcc::Alert& alert : fitting) {
      choices.push_back(fmt::format("{} (first heard {})", alert.id, mcc::minute_text(alert.first_heard)));
    }
    throw std::invalid_argument(fmt::format("{} has {} open alerts; give --alert with one of {}",
                                            excerpt(hex_id), fitting.size(), fmt::join(choices, ", ")));
  }
  if (story.alerts.empty() || (fitting.empty() && !named.empty())) {
    throw std::invalid_argument(fmt::format("there is no alert {}for {}",
                                            named.empty() ? "" : excerpt(named) + " ", excerpt(hex_id)));
  }
  return fitting.empty() ? story.alerts.back() : fitting.front();
}

std::string alert_line(const mcc::Alert& alert) {
  std::string places;
  for (const mcc::Fix& fix : alert.resolved ? std::vector{*alert.resolved} : alert.positions) {
    places += fmt::format("{}{:.3f}, {:.3f}", places.empty() ? "" : " or ", fix.lat_deg, fix.lon_deg);
  }
  return fmt::format("{}  {:<7}  {}  {:<9}  {}{}{}{}{}{}  alert {}", alert.hex_id, alert.beacon_type,
                     mcc::minute_text(alert.last_heard), name_of(alert.status), places,
                     alert.ended ? "  ended" : "", alert.suppressed ? "  suppressed" : "",
                     alert.closed ? "  closed" : "", alert.test ? "  test" : "",
                     alert.owes_news || alert.owes_registry ? "  not all sent" : "", alert.id);
}

int list_alerts(mcc::Service& service, const DeskRequest& /*request*/) {
  constexpr std::int64_t most = 200;
  const auto alerts = service.archive.alerts({.open_only = true, .limit = most});
  fmt::print("Open alerts: {}\n", alerts.total);
  for (const mcc::Alert& alert : alerts.items) {
    print_desk_line("  " + alert_line(alert));
  }
  const auto alarms = service.archive.alarms(true, 0, most);
  fmt::print("Alarms: {}\n", alarms.total);
  for (const mcc::Alarm& alarm : alarms.items) {
    print_desk_line(fmt::format("  {}  {}{}", mcc::minute_text(alarm.time),
                                alarm.over ? "(over at " + mcc::minute_text(*alarm.over) + ") " : "",
                                alarm.text));
  }
  fmt::print("Links{}:\n", service.archive.standing_by() ? " (standing by)" : "");
  for (const mcc::LinkStatus& link : service.archive.links()) {
    fmt::print("  {:<16}  last {:05}  {} waiting\n", link.destination, link.last_number, link.waiting);
  }
  return exit_success;
}

int explain_beacon(mcc::Service& service, const DeskRequest& request) {
  const mcc::Story story = service.archive.story(request.words.at(0));
  if (story.events.empty()) {
    throw std::invalid_argument(fmt::format("nothing is on record for {}", excerpt(request.words.at(0))));
  }
  for (const mcc::Alert& alert : story.alerts) {
    print_desk_line(alert_line(alert));
  }
  for (const mcc::LogEntry& event : story.events) {
    const auto& message = event.message;
    std::string what;
    if (message) {
      what = fmt::format("SIT {} no. {:05} {} {}{}: ", message->sit, message->number,
                         message->outgoing ? "to" : "from", message->peer,
                         message->outgoing && !message->delivered ? " (not delivered)" : "");
    }
    print_desk_line(fmt::format("{}  {:<3}  {}{}{}", mcc::minute_text(event.time), event.rule, what,
                                event.text, event.who.empty() ? "" : " [" + event.who + "]"));
    if (message && request.options.contains("--messages")) {
      for (const std::string_view line : data_lines(message->text)) {
        print_desk_line("      " + std::string(line));
      }
    }
  }
  return exit_success;
}

int print_report(mcc::Service& service, const DeskRequest& request) {
  const std::string& kind = request.words.at(0);
  const std::string& subject = request.words.at(1);
  mcc::Report report;
  if (kind == "daily") {
    report = service.reports.daily_report(subject, request.option("--centre"));
  } else if (kind == "monthly") {
    report = service.reports.monthly_report(subject);
  } else if (kind == "quarterly") {
    report = service.reports.quarterly_report(subject);
  } else if (kind == "event") {
    const std::int64_t alert_id = chosen_alert(service, subject, request).id;
    if (!request.fields.empty()) {
      service.desk.save_event_form(alert_id, request.fields, desk_user());
    }
    report = service.reports.event_report(alert_id);
  } else {
    throw UsageError("a report is daily, monthly, quarterly or event");
  }
  fmt::print("{}", request.options.contains("--html") ? to_html(report) : to_csv(report));
  return exit_success;
}

/// A field of several lines, on one.
std::string one_line(std::string_view text) { return fmt::format("{}", fmt::join(split(text, '\n'), "; ")); }

void print_row_change(const mcc::RowChange& change) {
  fmt::print("row {}  {}  {}\n", change.line, change.hex_id, name_of(change.action));
  for (const mcc::FieldChange& field : change.fields) {
    print_desk_line(
        fmt::format("  {}: '{}' -> '{}'", field.name, one_line(field.before), one_line(field.after)));
  }
}

int import_registry_file(mcc::Service& service, const DeskRequest& request) {
  const std::string& path = request.words.at(0);
  const std::string csv = drivers::read_file_bytes(path, mcc::largest_registry_bytes);
  const bool preview = request.options.contains("--preview");
  const mcc::ImportResult result =
      preview ? service.registry.preview_csv(csv) : service.registry.import_csv(csv, desk_user());
  for (const std::string& column : result.ignored_columns) {
    log_warning(
        fmt::format("{}: the column '{}' is no field of the registry, and is left out", path, column));
  }
  for (const mcc::RowError& error : result.errors) {
    log_error(fmt::format("{}: row {}: {}", path, error.line, error.cause));
  }
  if (!result.errors.empty()) {
    throw drivers::FileError(path, "nothing was imported");
  }
  for (const mcc::RowChange& change : result.changes) {
    if (preview) {
      print_row_change(change);
    }
    if (!change.kept_contacts.empty()) {
      log_warning(fmt::format(
          "{}: row {}: the owner's name changes, and these stay: {}; for a new owner, give the action owner",
          path, change.line, fmt::join(change.kept_contacts, ", ")));
    }
  }
  fmt::print("{} added, {} changed, {} unchanged{}\n", result.added, result.changed, result.unchanged,
             preview ? " (a preview: nothing was imported)" : "");
  return exit_success;
}

int search_registrations(mcc::Service& service, const DeskRequest& request) {
  constexpr std::int64_t most = 200;
  const auto found = service.registry.search(request.words.at(0), 0, most);
  fmt::print("Found: {}\n", found.total);
  for (const mcc::Registration& entry : found.items) {
    std::string line = "  " + entry.hex_id;
    for (const char* name :
         {"owner", "aircraft_registration", "vehicle_name", "mmsi", "call_sign", "phone"}) {
      line += entry.fields.contains(name) ? "  " + entry.fields.at(name) : "";
    }
    print_desk_line(line +
                    (entry.action == mcc::RegistryAction::cancel ? "  cancelled: " + entry.reason : ""));
  }
  return exit_success;
}

int show_registration(mcc::Service& service, const DeskRequest& request) {
  const auto history = service.registry.history(request.words.at(0));
  if (history.empty()) {
    throw std::invalid_argument(fmt::format("{} has never been registered", excerpt(request.words.at(0))));
  }
  for (const mcc::Registration& entry : history) {
    print_desk_line(fmt::format("{}  {} by {}{}", mcc::minute_text(entry.time), name_of(entry.action),
                                entry.who, entry.reason.empty() ? "" : ": " + entry.reason));
    for (const auto& [name, value] : entry.fields) {
      print_desk_line(fmt::format("  {}: {}", name, one_line(value)));
    }
  }
  return exit_success;
}

int back_up_database(mcc::Service& service, const DeskRequest& request) {
  drivers::sqlite::Database(service.store.path(), drivers::sqlite::Access::existing)
      .copy_to(request.words.at(0));
  return exit_success;
}

class DeskCommand {
 public:
  using Action = std::function<int(mcc::Service&, const DeskRequest&)>;

  DeskCommand(Command& parent, const std::string& name, const std::string& description,
              const std::shared_ptr<config::MccOptions>& options)
      : command_(add_mcc_subcommand(parent, name, description, options)), options_(options) {}

  DeskCommand& argument(const std::string& name, const std::string& help) {
    command_.argument(name, help,
                      [request = request_](const std::string& text) { request->words.push_back(text); });
    return *this;
  }
  DeskCommand& beacon() { return argument("HEX_ID", "The beacon"); }

  DeskCommand& alert() {
    return option("--alert", "NUMBER", "Which of the beacon's alerts, as 'status' numbers them");
  }

  DeskCommand& option(const std::string& name, const std::string& value_name, const std::string& help) {
    const auto read = [request = request_, name](const std::string& text) { request->options[name] = text; };
    if (value_name.empty()) {
      command_.flag(name, help, [read] { read(""); });
    } else {
      command_.option(name, value_name, help, read);
    }
    return *this;
  }

  DeskCommand& fields(const InputFields& known) {
    command_.arguments(
        "FIELD=VALUE", "Any of the fields below",
        [request = request_](const std::string& text) {
          const std::size_t equals = text.find('=');
          if (equals == std::string::npos) {
            throw std::invalid_argument(fmt::format("'{}' is not FIELD=VALUE", excerpt(text)));
          }
          request->fields[text.substr(0, equals)] = text.substr(equals + 1);
        },
        false);
    std::string list = "Fields:";
    for (const InputField& field : known) {
      list += fmt::format("\n  {:<24}{}{}{}", field.name, field.labels[0], field.choices.empty() ? "" : ": ",
                          fmt::join(field.choices, ","));
    }
    command_.footer(list);
    return *this;
  }

  void run(Action action, bool may_create = false) {
    command_.action([action = std::move(action), request = request_, options = options_, may_create] {
      const config::MccConfig config = config::load_mcc_config(*options);
      if (config.database.empty()) {
        throw UsageError("give --db FILE");
      }
      if (!may_create && !drivers::is_present(config.database)) {
        throw drivers::FileError(config.database, "there is no such database");
      }
      mcc::Service service(config.database, config.settings);
      const int status = action(service, *request);
      if (service.archive.outstanding().owing_alerts > 0) {
        service.timers.settle();  // Such as the registry data of a beacon with an open alert.
      }
      return status;
    });
  }

 private:
  Command command_;
  std::shared_ptr<config::MccOptions> options_;
  std::shared_ptr<DeskRequest> request_ = std::make_shared<DeskRequest>();
};

int say_posted(bool posted) {
  print_desk_line(posted ? "Queued. It is sent by 'mcc serve', or by the next 'mcc ingest'."
                         : "The same was queued a moment ago, and is not queued again.");
  return exit_success;
}

void add_registry_commands(Command& mcc, const std::shared_ptr<config::MccOptions>& options) {
  Command registry = mcc.add("registry", "Keep the register of beacons and their owners");
  DeskCommand(registry, "import", "Add and change entries from CSV, all or nothing", options)
      .argument("FILE", "The CSV file, as a spreadsheet saves it")
      .option("--preview", "", "Print each change, and make none")
      .run(import_registry_file, true);
  DeskCommand(registry, "export", "Print the entries in force as CSV, which import reads", options)
      .run([](mcc::Service& service, const DeskRequest& /*request*/) {
        fmt::print("{}", service.registry.export_csv());
        return exit_success;
      });
  DeskCommand(registry, "search", "Find entries, cancelled ones too", options)
      .argument("TEXT", "Words of any field, such as a tail number or a vessel's name")
      .run(search_registrations);
  for (const auto& [name, action, description] :
       {std::tuple{"add", mcc::RegistryAction::add, "Register a beacon"},
        {"change", mcc::RegistryAction::change, "Change some of its fields"},
        {"owner", mcc::RegistryAction::owner, "Give it a new owner, which ends the former one's contacts"}}) {
    DeskCommand(registry, name, description, options)
        .beacon()
        .fields(mcc::registration_fields())
        .run(
            [action = action](mcc::Service& service, const DeskRequest& request) {
              service.registry.enter(action, request.words.at(0), request.fields, desk_user());
              return exit_success;
            },
            true);
  }
  DeskCommand(registry, "cancel", "End a registration", options)
      .beacon()
      .argument("REASON", "Why")
      .run([](mcc::Service& service, const DeskRequest& request) {
        service.registry.cancel(request.words.at(0), request.words.at(1), desk_user());
        return exit_success;
      });
  DeskCommand(registry, "show", "Print an entry and its history, the latest first", options)
      .beacon()
      .run(show_registration);
}

}  // namespace

Command add_mcc_subcommand(Command& parent, const std::string& name, const std::string& description,
                           const std::shared_ptr<config::MccOptions>& options) {
  Command command = parent.add(name, description);
  command.option("--db", "FILE", "The MCC's database",
                 [options](const std::string& path) { options->database = path; });
  command.option("--config", "FILE", "The MCC's TOML file; by default the example, Brazil",
                 [options](const std::string& path) { options->config = path; });
  return command;
}

void add_mcc_desk_commands(Command& mcc, const std::shared_ptr<config::MccOptions>& options) {
  using Request = const DeskRequest&;
  DeskCommand(mcc, "status", "List the open alerts, the alarms and the links", options).run(list_alerts);
  DeskCommand(mcc, "explain", "Tell a beacon's story, with the rule behind each step", options)
      .beacon()
      .option("--messages", "", "Print each message too")
      .run(explain_beacon);
  DeskCommand(mcc, "forward", "Send an alert to a further destination", options)
      .beacon()
      .alert()
      .argument("DESTINATION", "Its name")
      .run([](mcc::Service& service, Request request) {
        return say_posted(service.desk.forward(chosen_alert(service, request.words.at(0), request).id,
                                               request.words.at(1), desk_user()));
      });
  DeskCommand(mcc, "resend", "Send messages again, marked as repeats", options)
      .argument("DESTINATION", "Its name")
      .argument("NUMBERS", "Message numbers, such as 12 or 12-15")
      .run([](mcc::Service& service, Request request) {
        const auto ends = split(request.words.at(1), '-');
        return say_posted(service.desk.resend(
            request.words.at(0), config::parse_integer_within(ends.front(), 1, sit::last_message_number),
            config::parse_integer_within(ends.back(), 1, sit::last_message_number), desk_user()));
      });
  DeskCommand(mcc, "send", "Send free text", options)
      .argument("SIT", "915 for centres, or 605 for MCCs")
      .argument("TEXT", "What to say")
      .option("--to", "NAMES", "Destinations, separated by commas; by default all")
      .run([](mcc::Service& service, Request request) {
        const std::string to = request.option("--to");
        const auto names = to.empty() ? std::vector<std::string_view>() : split(to, ',');
        return say_posted(
            service.desk.send_narrative(config::parse_integer_within(request.words.at(0), 0, 999),
                                        {names.begin(), names.end()}, request.words.at(1), desk_user()));
      });
  DeskCommand(mcc, "place", "Describe a position in words", options)
      .option("--at", "LAT,LON", "In degrees north and east")
      .run([](mcc::Service& service, Request request) {
        const Site site = parse_site(request.option("--at"));
        print_desk_line(service.geography.describe(site.lat_deg, site.lon_deg));
        return exit_success;
      });
  DeskCommand(mcc, "outcome", "Close an alert with the outcome of its inquiry", options)
      .beacon()
      .alert()
      .argument("CENTRE", "The destination that made the inquiry")
      .argument("RESULT", "real, false or undetermined")
      .option("--cause", "CODE", std::string(mcc::causes_in_words))
      .option("--case", "NUMBER", "The centre's case")
      .run([](mcc::Service& service, Request request) {
        service.desk.record_outcome(chosen_alert(service, request.words.at(0), request).id,
                                    {request.words.at(1), parse_name<mcc::InquiryResult>(request.words.at(2)),
                                     request.option("--cause"), request.option("--case")},
                                    desk_user());
        return exit_success;
      });
  DeskCommand(mcc, "report", "Print a report as CSV", options)
      .argument("KIND", "daily, monthly, quarterly or event")
      .argument("SUBJECT", "A day (2026-04-27), a month (2026-04), a quarter (2026-Q2) or a hex ID")
      .fields(mcc::event_report_fields())
      .alert()
      .option("--centre", "NAME", "For the daily report of one centre")
      .option("--html", "", "A page for printing instead")
      .run(print_report);
  add_registry_commands(mcc, options);
  DeskCommand(mcc, "backup", "Copy the database, also while it is served", options)
      .argument("FILE", "The copy, which must not exist")
      .run(back_up_database);
}

}  // namespace sarlut::cli
