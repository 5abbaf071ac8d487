#pragma once

#include <filesystem>
#include <string>
#include <utility>
#include <vector>

#include "drivers/system/folder.hpp"
#include "tools/measure/child_run.hpp"
#include "tools/simulate/world/options.hpp"

namespace sarlut::measure {

/// A simulated capture, and the options with which `process` takes it.
struct Workload {
  std::string name;
  simulate::SceneOptions scene;
  std::vector<std::string> options;
};

/// leo, sarr, meo, geo, wide and second.
[[nodiscard]] const std::vector<Workload>& workloads();
/// Throws std::invalid_argument for any other name.
[[nodiscard]] const Workload& find_workload(const std::string& name);

struct ProcessCost {
  RunCost run;
  double samples = 0.0;
  double signal_seconds = 0.0;  ///< Summed over the channels.
  double bursts = 0.0;
  double fft_passes = 0.0;
  std::vector<std::pair<std::string, double>> stage_shares;
};

/// Times whole runs of `sarlut process` or `sarlut run`, in a temporary folder that goes with the object.
class ProcessTimer {
 public:
  explicit ProcessTimer(std::filesystem::path program) : program_(std::move(program)) {}

  /// Writes the scene over the last one, and returns its path.
  [[nodiscard]] std::filesystem::path write(const simulate::SceneOptions& scene) const;
  /// The fastest of `runs`, since other work on the machine can only slow a run down.
  [[nodiscard]] ProcessCost time(const std::filesystem::path& capture,
                                 const std::vector<std::string>& options, int threads, int runs) const;
  /// The same for a station of so many radios, each of which plays the capture as fast as it is taken.
  /// `options` are those of `run`. It uses all cores, and the stages' shares are not known.
  [[nodiscard]] ProcessCost time_live(const std::filesystem::path& capture, int radios,
                                      const std::vector<std::string>& options, int runs) const;
  [[nodiscard]] std::filesystem::path folder() const { return folder_.path(); }

 private:
  /// Sets `run`, and `fft_passes` for one sample.
  [[nodiscard]] ProcessCost fastest(const std::vector<std::string>& command, int runs) const;

  std::filesystem::path program_;
  drivers::TemporaryFolder folder_{"sarlut-bench"};
};

}  // namespace sarlut::measure
