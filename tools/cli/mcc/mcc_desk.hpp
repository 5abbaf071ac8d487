#pragma once

#include "pipeline/config/mcc_config.hpp"
#include "tools/cli/terminal/command_line.hpp"

namespace sarlut::cli {

/// A command under `parent` with `--db` and `--config`.
[[nodiscard]] Command add_mcc_subcommand(Command& parent, const std::string& name,
                                         const std::string& description,
                                         const std::shared_ptr<config::MccOptions>& options);

/// What an operator does to an MCC's database, whether or not it is being served.
void add_mcc_desk_commands(Command& mcc, const std::shared_ptr<config::MccOptions>& options);

}  // namespace sarlut::cli
