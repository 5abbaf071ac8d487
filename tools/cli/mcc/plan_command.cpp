#include "tools/cli/mcc/plan_command.hpp"

#include <fmt/core.h>

#include "calibration/base/json.hpp"
#include "drivers/system/pending_file.hpp"
#include "pipeline/plan/plan.hpp"

namespace sarlut::cli {
namespace {

std::string plan_value_name(const InputField& field) {
  if (field.repeated) {
    return "KT/H";
  }
  return field.kind == FieldKind::position ? "LAT,LON" : (field.kind == FieldKind::choice ? "NAME" : "N");
}

void write_plan_file(const std::filesystem::path& path, const std::string& text) {
  drivers::write_whole_file(path, text, path.string() + ".partial");
}

struct PlanJob {
  TypedValues values;
  bool as_json = false;
  std::string gpx_path;
  std::string kml_path;
  std::filesystem::path unit_folder;

  [[nodiscard]] plan::Plan make() const {
    try {
      return plan::make_plan(FieldValues(plan::fields(), values));
    } catch (const FieldError& error) {
      throw UsageError(config::option_name(error.field()) + ": " + error.cause());
    }
  }

  void write_unit_files(const plan::Plan& made) const {
    std::filesystem::create_directories(unit_folder);
    for (const plan::Area& area : made.areas) {
      for (const plan::Route& route : area.routes) {
        const plan::Plan own = only_route(made, route.name);
        write_plan_file(unit_folder / (route.name + ".gpx"), to_gpx(own));
        write_plan_file(unit_folder / (route.name + ".kml"), to_kml(own));
      }
    }
  }

  [[nodiscard]] int run() const {
    const plan::Plan made = make();
    if (!gpx_path.empty()) {
      write_plan_file(gpx_path, to_gpx(made));
    }
    if (!kml_path.empty()) {
      write_plan_file(kml_path, to_kml(made));
    }
    if (!unit_folder.empty()) {
      write_unit_files(made);
    }
    fmt::print("{}", as_json ? compact_json(to_json(made)) + '\n' : to_text(made));
    return exit_success;
  }
};

}  // namespace

void add_plan_command(CommandLine& command_line) {
  const auto job = std::make_shared<PlanJob>();
  Command command = command_line.add("plan", "Plan a search: datum, area, track spacing and pattern");
  for (const InputField& field : plan::fields()) {
    const auto take = [job, &field](const std::string& value) {
      job->values.emplace_back(field.name, value);
    };
    add_options(command, {config::option_for(field, plan_value_name(field), take)});
  }
  command.flag("--json", "Print one JSON object", [job] { job->as_json = true; });
  command.option("--gpx", "FILE", "Write the routes as GPX",
                 [job](const std::string& path) { job->gpx_path = path; });
  command.option("--kml", "FILE", "Write the routes as KML",
                 [job](const std::string& path) { job->kml_path = path; });
  command.option("--unit-files", "FOLDER", "Write each unit's own GPX and KML, named like A1-U2.gpx",
                 [job](const std::string& path) { job->unit_folder = path; });
  command.footer(
      "Example:\n"
      "  sarlut plan --position=-8.5,-33.0 --fix confidence_4 --object raft_6 --visibility-nm 10 \\\n"
      "      --wind-kt 12 --waves-m 1 --unit 12/6 --pattern expanding_square --gpx search.gpx");
  command.action([job] { return job->run(); });
}

}  // namespace sarlut::cli
