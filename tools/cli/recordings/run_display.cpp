#include "tools/cli/recordings/run_display.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cstdio>

#include "calibration/base/escape.hpp"
#include "pipeline/output/beacons/table.hpp"
#include "pipeline/output/report/diagnosis_parts.hpp"
#include "tools/cli/terminal/command_line.hpp"

namespace sarlut::cli {
namespace {

void explain_positions(const output::BeaconTally& tally) {
  if (std::ranges::any_of(tally.beacons(), [](const auto& entry) { return entry.location.has_value(); })) {
    std::fflush(stdout);
    log_info(
        "Where two places fit, A is the likelier. A confidence factor (CF) of 4, 3 or 2 means within 5, 20 "
        "or 50 nautical miles.");
  }
}

}  // namespace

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
  for (const alerts::PassReport& pass :
       std::span(run.passes()).last(std::min(run.passes().size(), short_table_rows))) {
    log_info(pass.sentence());
  }
  if (run.has_results()) {
    fmt::print(
        "{}", output::beacon_table(run.tally(),
                                   run.settings().out ? short_table_rows : output::BeaconTally::max_beacons));
    explain_positions(run.tally());
  }
  const std::vector<std::string> advice = output::diagnosis_advice(run.inputs());
  for (std::size_t line = 0; line < std::min(advice.size(), short_table_rows); ++line) {
    fmt::print("{}\n", plain_text(advice[line]));
  }
  if (advice.size() > short_table_rows) {
    fmt::print("The diagnoses of {} more channels are not shown.\n", advice.size() - short_table_rows);
  }
}

}  // namespace sarlut::cli
