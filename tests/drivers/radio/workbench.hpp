#pragma once

#include <functional>
#include <memory>
#include <string>

#include "tests/support/program.hpp"

namespace sarlut::test {

/// A folder in which shell commands find the built `sarlut`, and radios that are stand-ins.
///
/// Where the host allows it, the commands share a network of their own, so that they may use the usual ports.
class Workbench {
 public:
  Workbench();

  /// `kind` is the SoapySDR driver. stand_ins/usb_radio.hpp explains the `description`.
  void plug_in(const std::string& kind, const std::string& description);
  [[nodiscard]] bool has_own_network() const { return !enter_network_.empty(); }
  [[nodiscard]] const ScratchFolder& folder() const { return folder_; }

  /// Its log is among its output.
  [[nodiscard]] std::unique_ptr<RunningProgram> start(const std::string& command) const;
  [[nodiscard]] Outcome run(const std::string& command) const { return start(command)->finish(); }
  /// Saves `config` as station.toml, and runs the station on it.
  [[nodiscard]] std::unique_ptr<RunningProgram> start_station(
      const std::string& config, const std::string& command = "sarlut run --config station.toml") const;
  /// The whole answer of a station's web server.
  [[nodiscard]] std::string get(const RunningProgram& station, const std::string& path) const;
  /// `sarlut_radio_NAME_total` of its first radio.
  [[nodiscard]] double radio_total(const RunningProgram& station, const std::string& name) const;

 private:
  ScratchFolder folder_;
  int radios_ = 0;
  std::unique_ptr<RunningProgram> network_holder_;
  std::string enter_network_;
};

/// False only after a wait that no load explains.
[[nodiscard]] bool comes_true(const std::function<bool()>& holds);
/// Waits for `text` in the program's output.
[[nodiscard]] bool prints(const RunningProgram& program, const std::string& text);

}  // namespace sarlut::test
