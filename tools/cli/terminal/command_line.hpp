#pragma once

#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "drivers/system/log.hpp"
#include "pipeline/config/option.hpp"

namespace CLI {
class App;
}

namespace sarlut::cli {

inline constexpr int exit_success = 0;
inline constexpr int exit_failure = 1;
inline constexpr int exit_usage = 2;

// A UsageError ends a command with `exit_usage`. Any other exception is bad input or a fault.
using config::OptionSpec;
using config::UsageError;
using config::ValueReader;

/// One subcommand. It keeps CLI11, which is slow to compile, in a single source file.
class Command {
 public:
  Command(CLI::App& app, std::function<int()>& chosen_action) : app_(&app), chosen_action_(&chosen_action) {}

  void option(const std::string& name, const std::string& value_name, const std::string& help,
              ValueReader read);
  /// An option that may be given several times.
  void repeated_option(const std::string& name, const std::string& value_name, const std::string& help,
                       ValueReader read);
  void flag(const std::string& name, const std::string& help, std::function<void()> set);
  /// Exactly one positional argument.
  void argument(const std::string& name, const std::string& help, ValueReader read);
  /// One or more positional arguments, or any number where they are not `required`.
  void arguments(const std::string& name, const std::string& help, ValueReader read, bool required = true);
  /// A command under this one, which then needs one of them.
  Command add(const std::string& name, const std::string& description);
  /// Text below the options in `--help`.
  void footer(const std::string& text);
  /// What the command does once its options are read. It returns the exit status.
  void action(std::function<int()> run);

 private:
  CLI::App* app_;
  std::function<int()>* chosen_action_;
};

void add_options(Command& command, const std::vector<OptionSpec>& options);

class CommandLine {
 public:
  CommandLine();
  ~CommandLine();

  Command add(const std::string& name, const std::string& description);
  /// Runs the chosen command, prints any error as one line, and returns the exit status.
  int run(int argc, const char* const* argv);

 private:
  std::unique_ptr<CLI::App> app_;
  std::function<int()> chosen_action_;
};

using drivers::log_error;
using drivers::log_info;
using drivers::log_warning;

}  // namespace sarlut::cli
