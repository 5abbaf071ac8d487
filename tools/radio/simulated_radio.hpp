#pragma once

#include "drivers/radio/radio.hpp"

namespace sarlut::radio {

inline constexpr const char* simulated_driver = "sarlut";

/// Makes `driver=sarlut` known to SoapySDR in this process, unless a module has done so already.
void register_simulated_radio();

/// If the device is the simulated radio, here or on a server, fills in the settings of a replay, so that its
/// device string is all that a user has to give. Throws std::invalid_argument if that string is wrong.
void suit_to_simulated_radio(drivers::radio::RadioSettings& settings);

}  // namespace sarlut::radio
