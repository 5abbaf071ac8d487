#pragma once

#include <optional>

#include "drivers/net/http_server.hpp"
#include "pipeline/config/mcc_config.hpp"
#include "pipeline/station/settings/settings.hpp"

namespace sarlut::config {

inline constexpr const char* own_mcc_destination = "own-mcc";

struct StationConfig {
  station::Settings station;
  drivers::http::ServerSettings server;
  ConsoleConfig console;
  std::optional<MccConfig> mcc;  ///< One that runs in the same process.
};

/// Lets a driver that the program brings itself check a device's arguments, anchor its paths at the
/// configuration's folder, and change the defaults of its radio. It throws std::invalid_argument with the
/// cause.
using DeviceCheck = std::function<void(drivers::radio::RadioSettings&, const std::filesystem::path& folder)>;

/// Reads the station's keys, and leaves `refuse_unknown_keys` to the caller. `out` overrides the file's.
[[nodiscard]] StationConfig read_station_config(const ConfigTable& config, const DeviceCheck& check_device,
                                                const std::optional<std::filesystem::path>& out = {});

/// `HOST:PORT`, `[ADDRESS]:PORT` or a host alone. Throws std::invalid_argument.
void parse_endpoint(const std::string& text, std::string& host, int& port);

}  // namespace sarlut::config
