#pragma once

#include <filesystem>
#include <optional>

#include "pipeline/config/console_config.hpp"
#include "pipeline/mcc/exchange/exchange.hpp"

namespace sarlut::config {

inline constexpr int mcc_console_port = 8407;

/// What a command line says of the MCC. It goes before the configuration.
struct MccOptions {
  std::optional<std::filesystem::path> config;  ///< Without one, the shipped example.
  std::filesystem::path database;
  std::filesystem::path out;  ///< Holds a folder for each destination that has no address.
  std::vector<std::filesystem::path> inboxes;
  std::optional<mcc::Duty> duty;
  std::optional<drivers::http::ServerSettings> listen;
};

struct MccConfig {
  mcc::Settings settings;
  mcc::ExchangeSettings exchange;
  std::filesystem::path database;  ///< Empty if neither the options nor the file name one.
  drivers::http::ServerSettings server{.port = mcc_console_port};
  bool listen_given = false;
  bool is_example = false;  ///< No configuration was given.
  ConsoleConfig console;
};

[[nodiscard]] MccConfig load_mcc_config(const MccOptions& options);
/// What to tell a user who runs on the example. `option` is the one that names a configuration.
[[nodiscard]] std::string example_notice(std::string_view option);
/// Writes the shipped example's files, to be edited. It overwrites none.
void write_mcc_example(const std::filesystem::path& folder);

/// A working MCC within any command. Alerts reach it through `service.intake`.
struct MccStage {
  /// Throws UsageError if there is no database, or a destination has nowhere to go.
  explicit MccStage(const MccConfig& config, mcc::Clock clock = {});

  mcc::Service service;
  mcc::Exchange exchange;
};

}  // namespace sarlut::config
