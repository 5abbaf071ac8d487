#include "tools/cli/mcc/plan_command.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "drivers/system/pending_file.hpp"
#include "pipeline/plan/plan.hpp"

namespace sarlut::cli {
namespace {

std::string plan_option_name(std::string field) {
  std::ranges::replace(field, '_', '-');
  return "--" + field;
}

struct PlanJob {
  console::Form::Values values;
  bool as_json = false;
  std::string gpx_path;
  std::string kml_path;

  [[nodiscard]] console::plan::Plan make() const {
    try {
      return console::plan::make_plan(console::Form(console::plan::fields(), values));
    } catch (const console::FieldError& error) {
      throw UsageError(plan_option_name(error.field()) + ": " + error.cause());
    }
  }

  [[nodiscard]] int run() const {
    const console::plan::Plan plan = make();
    if (!gpx_path.empty()) {
      drivers::write_whole_file(gpx_path, to_gpx(plan), gpx_path + ".partial");
    }
    if (!kml_path.empty()) {
      drivers::write_whole_file(kml_path, to_kml(plan), kml_path + ".partial");
    }
    fmt::print("{}", as_json ? to_json(plan).text() + '\n' : to_text(plan));
    return exit_success;
  }
};

}  // namespace

void add_plan_command(CommandLine& command_line) {
  const auto job = std::make_shared<PlanJob>();
  Command command = command_line.add("plan", "Plan a search: datum, area, track spacing and pattern");
  for (const console::Field& field : console::plan::fields()) {
    const std::string name = plan_option_name(field.name);
    const auto take = [job, &field](const std::string& value) {
      job->values.emplace_back(field.name, value);
    };
    if (field.kind == console::Kind::flag) {
      command.flag(name, field.help, [take] { take("true"); });
    } else if (field.repeated) {
      command.repeated_option(name, "KT/H", field.help, take);
    } else if (field.kind == console::Kind::position) {
      command.option(name, "LAT,LON", field.help, take);
    } else {
      command.option(name, field.kind == console::Kind::choice ? "NAME" : "N", field.help, take);
    }
  }
  command.flag("--json", "Print one JSON object", [job] { job->as_json = true; });
  command.option("--gpx", "FILE", "Write the routes as GPX",
                 [job](const std::string& path) { job->gpx_path = path; });
  command.option("--kml", "FILE", "Write the routes as KML",
                 [job](const std::string& path) { job->kml_path = path; });
  command.footer(
      "Example:\n"
      "  sarlut plan --position=-8.5,-33.0 --fix confidence_4 --object raft_6 --visibility-nm 10 \\\n"
      "      --wind-kt 12 --unit 12/6 --pattern expanding_square --gpx search.gpx");
  command.action([job] { return job->run(); });
}

}  // namespace sarlut::cli
