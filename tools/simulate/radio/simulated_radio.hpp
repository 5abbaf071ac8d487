#pragma once

namespace sarlut::radio {

inline constexpr const char* simulated_driver = "sarlut";

/// Makes `driver=sarlut` known to SoapySDR in this process, unless a module has done so already.
void register_simulated_radio();

}  // namespace sarlut::radio
