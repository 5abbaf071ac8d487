#include "tools/cli/station/devices_command.hpp"

#include <fmt/format.h>

#include <set>

#include "calibration/base/escape.hpp"
#include "drivers/radio/device.hpp"
#include "tools/simulate/radio/simulated_radio.hpp"

namespace sarlut::cli {
namespace {

using drivers::radio::Arguments;

/// A line for the configuration: the query, and what tells this device from others of its kind.
void print_device(const Arguments& query, Arguments found) {
  Arguments chosen = query;
  for (const char* key : {"serial", "addr", "uri", "device_id"}) {
    if (chosen == query && !found[key].empty()) {
      chosen[key] = found[key];
    }
  }
  std::string line = "driver=" + chosen.at("driver");
  for (const auto& [key, value] : chosen) {
    line += key == "driver" ? "" : fmt::format(",{}={}", key, value);
  }
  fmt::print("{}\n  device = \"{}\"\n", plain_text(found["label"]), plain_text(line));
  try {
    for (const std::string& fact : drivers::radio::probe_device(chosen)) {
      fmt::print("  {}\n", plain_text(fact));
    }
  } catch (const std::exception& error) {
    fmt::print("  cannot be opened: {}\n", plain_text(error.what()));
  }
}

int list_devices(std::vector<Arguments> queries) {
  radio::register_simulated_radio();
  const bool all = queries.empty();
  const std::vector<std::string> drivers = drivers::radio::driver_names();
  for (const std::string& driver : drivers) {
    if (all && driver != "remote") {  // It would call out to the whole network.
      queries.push_back({{"driver", driver}});
    }
  }
  std::size_t count = 0;
  for (const Arguments& query : queries) {
    std::set<std::string> serials;
    for (const Arguments& found : drivers::radio::find_devices(query)) {
      print_device(query, found);
      if (found.contains("serial") && !serials.insert(found.at("serial")).second) {
        log_warning(fmt::format("two radios have the serial number {}, and only the first can be opened; {}",
                                plain_text(found.at("serial")), drivers::radio::same_serial_hint));
      }
      ++count;
    }
  }
  if (all && count <= 1) {
    log_warning(
        fmt::format("no real radio was found; plug it in, and install its soapysdr-module package if its "
                    "driver is not among these: {}",
                    fmt::join(drivers, ", ")));
  } else if (count == 0) {
    throw std::runtime_error("no such radio was found");
  }
  return exit_success;
}

}  // namespace

void add_devices_command(CommandLine& command_line) {
  const auto queries = std::make_shared<std::vector<Arguments>>();
  Command command = command_line.add("devices", "List the radios that SoapySDR finds");
  command.arguments(
      "DEVICE", "Only such radios, as in driver=rtlsdr or driver=remote,remote=HOST,remote:driver=rtlsdr",
      [queries](const std::string& text) { queries->push_back(drivers::radio::parse_arguments(text)); },
      false);
  command.action([queries] { return list_devices(*queries); });
}

}  // namespace sarlut::cli
