#include "tools/simulate/radio/device_check.hpp"

#include "tools/simulate/radio/script.hpp"
#include "tools/simulate/radio/simulated_radio.hpp"

namespace sarlut::radio {

void check_device(drivers::radio::RadioSettings& settings, const std::filesystem::path& folder) {
  drivers::radio::Arguments& arguments = settings.device.arguments;
  const bool is_remote = arguments.at("driver") == "remote";
  if (arguments.at(is_remote ? "remote:driver" : "driver") != simulated_driver) {
    return;
  }
  for (auto& [key, value] : arguments) {
    if (!is_remote && (key == "capture" || key == "plug")) {
      value = (folder / value).string();
    }
  }
  const Script script = parse_script(arguments);
  if (script.clock == Clock::utc) {
    settings.device.time_source = drivers::radio::recorded_time_source;
  }
  settings.wait_when_behind = script.waits;
  settings.stop_at_end = true;
}

}  // namespace sarlut::radio
