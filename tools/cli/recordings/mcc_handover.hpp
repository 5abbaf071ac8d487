#pragma once

#include "pipeline/config/mcc_config.hpp"
#include "pipeline/event/event.hpp"
#include "tools/cli/terminal/command_line.hpp"

namespace sarlut::cli {

/// `--mcc`: takes a run's alerts straight to an MCC. Without the option it does nothing.
class MccHandover {
 public:
  void add_options(std::vector<OptionSpec>& options);
  /// Once the options are read. `out` is the run's output folder.
  void configure(const std::optional<std::filesystem::path>& out);
  void add(const Event& event);
  /// Delivers what is left. Returns whether all went well.
  bool finish();

 private:
  /// A fault of the MCC costs the run none of its own results. Returns whether the work was done.
  bool attempt(const std::function<void(mcc::Service&)>& work);

  bool wanted_ = false;
  config::MccOptions options_;
  config::MccConfig config_;
  std::optional<Event> orbits_;  ///< The latest, until there is an MCC to tell.
  std::optional<config::MccStage> stage_;
  std::int64_t messages_out_ = 0;
  std::string last_failure_;
  bool failed_ = false;
};

}  // namespace sarlut::cli
