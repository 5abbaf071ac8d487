#pragma once

#include "drivers/radio/device.hpp"

namespace sarlut::drivers::radio {

/// Sets one input's gain, and tells in `info` what the driver then reports and what could not be had. Throws
/// std::runtime_error for an element that the input lacks, or a value outside its range.
void set_gains(SoapySDR::Device& device, const Tuning& tuning, StreamInfo& info);

/// What `gain_db` and the elements of an input may be.
[[nodiscard]] std::string describe_gains(const SoapySDR::Device& device, std::size_t input);

}  // namespace sarlut::drivers::radio
