#pragma once

#include <filesystem>

#include "drivers/radio/radio.hpp"

namespace sarlut::radio {

/// For a configuration in `folder`. If the device is the simulated radio, here or on a server, it checks the
/// arguments and fills in the settings of a replay, so that the device string is all that a user has to give.
/// The paths of a local one are anchored at `folder`. Throws std::invalid_argument with the cause.
void check_device(drivers::radio::RadioSettings& settings, const std::filesystem::path& folder);

}  // namespace sarlut::radio
