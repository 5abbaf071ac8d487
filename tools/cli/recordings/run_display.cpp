#include "tools/cli/recordings/run_display.hpp"

#include <fmt/format.h>

#include "pipeline/output/beacons/table.hpp"
#include "tools/cli/terminal/command_line.hpp"

namespace sarlut::cli {

void print_trouble(const Event& event, ProgressBar& bar) {
  handle(
      event,
      [&bar](const Warning& warning) {
        bar.clear();
        log_warning(warning.text);
      },
      [&bar](const Failure& failure) {
        bar.clear();
        log_error(failure.text);
      });
}

void print_beacons(const process::Run& run) {
  constexpr std::size_t short_table_rows = 20;
  if (run.has_results()) {
    fmt::print(
        "{}", output::beacon_table(run.tally(),
                                   run.settings().out ? short_table_rows : output::BeaconTally::max_beacons));
  }
}

}  // namespace sarlut::cli
