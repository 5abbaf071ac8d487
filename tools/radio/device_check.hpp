#pragma once

#include <filesystem>

#include "drivers/radio/device.hpp"
#include "tools/radio/script.hpp"
#include "tools/radio/simulated_radio.hpp"

namespace sarlut::radio {

/// For a station's configuration: checks the arguments of a simulated radio, and starts its paths at
/// `folder`.
inline void check_device(drivers::radio::Arguments& arguments, const std::filesystem::path& folder) {
  if (arguments["driver"] == simulated_driver) {
    for (auto& [key, value] : arguments) {
      value = key == "capture" || key == "plug" ? (folder / value).string() : value;
    }
    (void)parse_script(arguments);
  }
}

}  // namespace sarlut::radio
