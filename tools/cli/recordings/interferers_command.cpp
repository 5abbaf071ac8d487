#include "tools/cli/recordings/interferers_command.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "pipeline/output/records/earlier_results.hpp"
#include "pipeline/output/records/interference.hpp"

namespace sarlut::cli {
namespace {

namespace fs = std::filesystem;

int summarise_interferers(const std::vector<fs::path>& inputs) {
  std::vector<locate::Interferer> interferers;
  for (const fs::path& input : inputs) {
    for (const fs::path& file : output::find_results(input, output::interferers_file)) {
      std::ranges::move(output::read_interferers(file), std::back_inserter(interferers));
    }
  }
  fmt::print("{}", output::interference_summary(std::move(interferers)));
  return exit_success;
}

}  // namespace

void add_interferers_command(CommandLine& command_line) {
  const auto inputs = std::make_shared<std::vector<fs::path>>();
  Command command =
      command_line.add("interferers", "Print the monthly summary of interferers for the regulator, as CSV");
  command.arguments("INPUT", "Files of interferers, or folders with output folders in or below them",
                    [inputs](const std::string& path) { inputs->emplace_back(path); });
  command.action([inputs] { return summarise_interferers(*inputs); });
}

}  // namespace sarlut::cli
