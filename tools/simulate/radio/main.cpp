#include "tools/simulate/radio/simulated_radio.hpp"

// SoapySDR loads a module only to have it register its drivers.
[[maybe_unused]] static const bool registered = (sarlut::radio::register_simulated_radio(), true);
