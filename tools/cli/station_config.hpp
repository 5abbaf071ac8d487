#pragma once

#include <optional>

#include "drivers/http_server.hpp"
#include "pipeline/station/settings.hpp"
#include "tools/cli/mcc_config.hpp"

namespace sarlut::cli {

inline constexpr const char* own_mcc_destination = "own-mcc";

struct StationConfig {
  station::Settings station;
  drivers::http::ServerSettings server;
  ConsoleConfig console;
  std::optional<MccConfig> mcc;  ///< One that runs in the same process.
};

/// Reads the station's keys, and leaves `refuse_unknown_keys` to the caller. `out` overrides the file's.
[[nodiscard]] StationConfig read_station_config(const ConfigTable& config,
                                                const std::optional<std::filesystem::path>& out = {});

/// `HOST:PORT`, `[ADDRESS]:PORT` or a host alone. Throws std::invalid_argument.
void parse_endpoint(const std::string& text, std::string& host, int& port);

}  // namespace sarlut::cli
