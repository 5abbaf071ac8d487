#include "tools/cli/recordings/quality_command.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "calibration/base/names.hpp"
#include "drivers/system/file_error.hpp"
#include "drivers/system/folder.hpp"
#include "drivers/system/pending_file.hpp"
#include "pipeline/config/process_options.hpp"
#include "pipeline/output/records/earlier_results.hpp"
#include "pipeline/process/measurements/locate.hpp"
#include "pipeline/quality/wording.hpp"
#include "tools/cli/terminal/configurable_options.hpp"

namespace sarlut::cli {
namespace {

enum class QualityFormat { table, csv, json, html };
constexpr auto names_of(QualityFormat /*kind*/) { return std::array{"table", "csv", "json", "html"}; }

struct QualityRequest {
  std::vector<std::filesystem::path> folders;
  quality::Period period;
  QualityFormat format = QualityFormat::table;
  bool in_full = false;
  std::optional<std::filesystem::path> out;
  process::Settings settings;  ///< For locating again.
};

/// Returns whether all went well.
bool locate_again(const std::filesystem::path& folder, const QualityRequest& request, quality::Log& log) {
  const drivers::TemporaryFolder scratch("sarlut-quality");
  process::Settings settings = request.settings;
  settings.out = scratch.path();
  settings.station.expects_sarp_records = false;
  process::Run run(settings, sink_of([](const Failure& failure) { log_error(failure.text); },
                                     [](const Warning& warning) { log_warning(warning.text); }));
  log_info(fmt::format("{}: its bursts are located again", folder.string()));
  process::locate_inputs(run, {folder});
  const bool succeeded = run.finish();
  return quality::read_log(scratch.path(), request.period, log) && succeeded;
}

bool read_folder(const std::filesystem::path& folder, const QualityRequest& request, quality::Log& log) {
  if (!drivers::is_folder(folder)) {
    throw drivers::FileError(folder, "it is no folder; give an output folder, or that of a live station");
  }
  const bool as_logged = request.settings.given.empty();
  if (as_logged && quality::read_log(folder, request.period, log)) {
    return true;
  }
  bool succeeded = true;
  for (const std::filesystem::path& bursts : output::find_results(folder, output::bursts_file)) {
    succeeded = ((as_logged && quality::read_log(bursts.parent_path(), request.period, log)) ||
                 locate_again(bursts, request, log)) &&
                succeeded;
  }
  return succeeded;
}

std::string in_format(const quality::Assessment& assessment, const QualityRequest& request) {
  switch (request.format) {
    case QualityFormat::csv:
      return quality::assessment_csv(assessment);
    case QualityFormat::json:
      return compact_json(quality::assessment_json(assessment)) + '\n';
    case QualityFormat::html:
      return quality::assessment_page(assessment, SARLUT_VERSION);
    default:
      return quality::assessment_text(assessment, request.in_full);
  }
}

int run_quality(const QualityRequest& request) {
  quality::Log log;
  bool succeeded = true;
  for (const std::filesystem::path& folder : request.folders) {
    try {
      succeeded = read_folder(folder, request, log) && succeeded;
    } catch (const drivers::FileError& error) {
      log_error(error.what());
      succeeded = false;
    }
  }
  std::ranges::for_each(log.warnings, log_warning);
  const quality::Assessment assessment = quality::assess(log);
  if (!assessment.period) {
    if (succeeded) {
      log_error("nothing is recorded of that time");
    }
    return exit_failure;
  }
  if (std::ranges::all_of(assessment.rows, [](const auto& row) { return row.second.expected == 0; })) {
    log_warning(
        "no beacon of known place was in view, so only delays and outages are shown; give --reference-beacon "
        "or --test-beacon");
  }
  if (request.out) {
    drivers::make_folder(*request.out);
    drivers::write_whole_file(*request.out / "quality.csv", quality::assessment_csv(assessment));
    drivers::write_whole_file(*request.out / "quality-requirements.csv",
                              quality::requirements_csv(assessment));
    drivers::write_whole_file(*request.out / "quality.html",
                              quality::assessment_page(assessment, SARLUT_VERSION));
  }
  fmt::print("{}", in_format(assessment, request));
  return succeeded ? exit_success : exit_failure;
}

}  // namespace

void add_quality_command(CommandLine& command_line) {
  using Text = const std::string&;
  const auto request = std::make_shared<QualityRequest>();
  Command command =
      command_line.add("quality", "Show how well a station works, beside what the standards ask");
  command.arguments("DIR", "Output folders, or the folder of a live station",
                    [request](Text path) { request->folders.emplace_back(path); });
  command.option("--from", "DAY", "The first day, such as 2026-04-27",
                 [request](Text text) { request->period.from = quality::parse_day(text); });
  command.option("--until", "DAY", "The last day", [request](Text text) {
    request->period.until = quality::parse_day(text) + std::chrono::days(1);
  });
  command.option("--format", "NAME", "What to print: table (default), csv, json or html",
                 [request](Text text) { request->format = parse_name<QualityFormat>(text); });
  command.flag("--all", "In the table, also a row for each beacon in each channel",
               [request] { request->in_full = true; });
  command.option("--out", "DIR", "Also write the CSV tables and the page to print into this folder",
                 [request](Text path) { request->out = path; });
  std::vector<OptionSpec> options = config::process_options(request->settings);
  const std::set<std::string> of_location{
      "--reference-beacon", "--test-beacon", "--orbits",     "--station", "--channel-delay",
      "--channel-offset",   "--clock-error", "--satellites", "--tec",     "--terrain"};
  std::erase_if(options, [&](const OptionSpec& option) { return !of_location.contains(option.name); });
  const auto read_config =
      add_configurable_options(command, config::noting_values(std::move(options), request->settings));
  command.footer(
      "With any option from --reference-beacon on, the bursts are located again, and the figures are of "
      "those positions.");
  command.action([request, read_config] {
    read_config();
    return run_quality(*request);
  });
}

}  // namespace sarlut::cli
