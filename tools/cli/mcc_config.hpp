#pragma once

#include <filesystem>
#include <functional>
#include <optional>

#include "pipeline/mcc/exchange.hpp"
#include "tools/cli/config_file.hpp"

namespace sarlut::cli {

/// What a command line says of the MCC. It goes before the configuration.
struct MccOptions {
  std::optional<std::filesystem::path> config;  ///< Without one, the shipped example.
  std::filesystem::path database;
  std::filesystem::path out;  ///< Holds a folder for each destination that has no address.
  std::vector<std::filesystem::path> inboxes;
  std::optional<mcc::Duty> duty;
  /// Reads further tables of the same file, such as the web console's.
  std::function<void(const ConfigTable&)> read_more;
};

struct MccConfig {
  mcc::Settings settings;
  mcc::ExchangeSettings exchange;
  std::filesystem::path database;  ///< Empty if neither the options nor the file name one.
};

[[nodiscard]] MccConfig load_mcc_config(const MccOptions& options);
[[nodiscard]] mcc::Duty parse_duty(const std::string& text);
/// Writes the shipped example's files, to be edited. It overwrites none.
void write_mcc_example(const std::filesystem::path& folder);

/// A working MCC within any command. `mcc::make_feed(stage.service)` or `service.ingest` feeds it.
struct MccStage {
  /// Throws UsageError if there is no database, or a destination has nowhere to go.
  explicit MccStage(const MccConfig& config, mcc::Service::Clock clock = {});

  mcc::Service service;
  mcc::Exchange exchange;
};

}  // namespace sarlut::cli
