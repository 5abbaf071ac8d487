#include "tools/cli/recordings/compare_command.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "pipeline/config/config_file.hpp"
#include "pipeline/output/comparison/comparison.hpp"

namespace sarlut::cli {
namespace {

struct CompareRequest {
  std::filesystem::path old_folder;
  std::filesystem::path new_folder;
  double least_move_km = 0.01;
  bool all = false;
  bool json = false;
};

int run_compare(const CompareRequest& request) {
  constexpr std::size_t usually_listed = 20;
  const output::Comparison comparison =
      output::compare_runs(request.old_folder, request.new_folder, request.least_move_km);
  std::ranges::for_each(comparison.warnings, log_warning);
  if (request.json) {
    for (const output::Change& change : comparison.changes) {
      fmt::print("{}", output::change_record(change));
    }
  } else {
    fmt::print("{}",
               output::comparison_text(comparison, request.all ? comparison.changes.size() : usually_listed));
  }
  return comparison.warnings.empty() ? exit_success : exit_failure;
}

}  // namespace

void add_compare_command(CommandLine& command_line) {
  const auto request = std::make_shared<CompareRequest>();
  Command command =
      command_line.add("compare", "Show what one run has gained, lost and moved against another");
  command.argument("OLD", "The first run's output folder",
                   [request](const std::string& path) { request->old_folder = path; });
  command.argument("NEW", "The second run's",
                   [request](const std::string& path) { request->new_folder = path; });
  command.option("--moved", "KM", "Pass over positions that have moved by no more than this (default 0.01)",
                 [request](const std::string& text) {
                   request->least_move_km = config::parse_number_within(text, 0, 20'000);
                 });
  command.flag("--all", "List every change, and not only 20 of each kind",
               [request] { request->all = true; });
  command.flag("--json", "Print every change as one line of JSON", [request] { request->json = true; });
  command.action([request] { return run_compare(*request); });
}

}  // namespace sarlut::cli
