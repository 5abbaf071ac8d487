#pragma once

#include <memory>

#include "drivers/radio/device.hpp"

namespace sarlut::drivers::radio {

/// Opens a device for one user alone, until the last copy of the pointer is gone. Throws std::exception if it
/// cannot be opened or is in use.
///
/// SoapySDR hands out the same object for all device strings that lead to one radio, and a driver that is
/// then asked for two streams corrupts its buffers.
[[nodiscard]] std::shared_ptr<SoapySDR::Device> claim_device(const Arguments& arguments);

}  // namespace sarlut::drivers::radio
