#pragma once

#include "tools/cli/mcc_config.hpp"
#include "tools/cli/processor.hpp"

namespace sarlut::cli {

[[nodiscard]] mcc::Interference as_interference(const alerts::Interferer& interferer);

/// `process --mcc`: takes a run's alerts straight to an MCC. Without the option it does nothing.
class MccFeed {
 public:
  void add_options(std::vector<OptionSpec>& options);
  /// Once the options are read and the other listeners are set.
  void listen(ProcessListeners& listeners, const ProcessSettings& settings);
  /// Delivers what is left. Returns whether all went well.
  bool finish();

 private:
  /// A fault of the MCC costs the run none of its own results.
  void attempt(const std::function<void(mcc::Service&)>& work);

  bool wanted_ = false;
  MccOptions options_;
  MccConfig config_;
  calibration::OrbitCatalogue orbits_;
  std::optional<MccStage> stage_;
  std::int64_t messages_out_ = 0;
  bool failed_ = false;
};

}  // namespace sarlut::cli
