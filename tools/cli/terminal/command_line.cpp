#include "tools/cli/terminal/command_line.hpp"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <utility>

namespace sarlut::cli {
namespace {

CLI::Option* add_values(CLI::App& app, const std::string& name, const std::string& help, ValueReader read) {
  const auto read_all = [name, read = std::move(read)](const std::vector<std::string>& values) {
    try {
      std::for_each(values.begin(), values.end(), read);
    } catch (const std::invalid_argument& error) {
      throw UsageError(name + ": " + error.what());
    }
    return true;
  };
  return app.add_option(name, CLI::callback_t(read_all), help);
}

}  // namespace

void Command::option(const std::string& name, const std::string& value_name, const std::string& help,
                     ValueReader read) {
  add_values(*app_, name, help, std::move(read))->type_name(value_name);
}

void Command::repeated_option(const std::string& name, const std::string& value_name, const std::string& help,
                              ValueReader read) {
  add_values(*app_, name, help, std::move(read))->type_name(value_name)->take_all();
}

void Command::flag(const std::string& name, const std::string& help, std::function<void()> set) {
  app_->add_flag_callback(name, std::move(set), help);
}

void Command::argument(const std::string& name, const std::string& help, ValueReader read) {
  add_values(*app_, name, help, std::move(read))->required();
}

void Command::arguments(const std::string& name, const std::string& help, ValueReader read, bool required) {
  add_values(*app_, name, help, std::move(read))->expected(1, -1)->allow_extra_args()->required(required);
}

Command Command::add(const std::string& name, const std::string& description) {
  app_->require_subcommand(1);
  return {*app_->add_subcommand(name, description), *chosen_action_};
}

void Command::footer(const std::string& text) { app_->footer(text); }

void Command::action(std::function<int()> run) {
  app_->callback([chosen = chosen_action_, run = std::move(run)] { *chosen = run; });
}

void add_options(Command& command, const std::vector<OptionSpec>& options) {
  for (const OptionSpec& option : options) {
    if (option.value_name.empty()) {
      command.flag(option.name, option.help, [read = option.read] { read("true"); });
    } else if (option.repeatable) {
      command.repeated_option(option.name, option.value_name, option.help, option.read);
    } else {
      command.option(option.name, option.value_name, option.help, option.read);
    }
  }
}

CommandLine::CommandLine()
    : app_(std::make_unique<CLI::App>("A receive-only Cospas-Sarsat ground station.", "sarlut")) {
  app_->set_version_flag("--version", "sarlut " SARLUT_VERSION);
  app_->require_subcommand(0, 1);
}

CommandLine::~CommandLine() = default;

Command CommandLine::add(const std::string& name, const std::string& description) {
  return {*app_->add_subcommand(name, description), chosen_action_};
}

int CommandLine::run(int argc, const char* const* argv) {
  try {
    app_->parse(argc, argv);
    if (!chosen_action_) {
      std::fputs(app_->help().c_str(), stderr);
      return exit_usage;
    }
    const int status = chosen_action_();
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
      throw std::runtime_error(std::string("standard output: ") + std::strerror(errno));
    }
    return status;
  } catch (const CLI::Success& help_or_version) {
    return app_->exit(help_or_version);
  } catch (const CLI::ParseError& error) {
    log_error(std::string(error.what()) + " (see --help)");
    return exit_usage;
  } catch (const UsageError& error) {
    log_error(error.what());
    return exit_usage;
  } catch (const std::exception& error) {
    log_error(error.what());
    return exit_failure;
  }
}

}  // namespace sarlut::cli
