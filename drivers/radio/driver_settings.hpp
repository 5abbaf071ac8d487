#pragma once

#include "drivers/radio/device.hpp"

/// A driver's own settings. Drivers ignore a key that they do not know and misread values in silence: to
/// most, any word but `true` means off. So both are checked against their lists, and what is wrong goes into
/// `StreamInfo::bad_settings`. That stops no radio, since one that hears may save a life.
namespace sarlut::drivers::radio {

/// A key that is not listed is passed on all the same, as some drivers take more than they list.
void write_driver_settings(SoapySDR::Device& device, const DeviceSettings& settings, StreamInfo& info);

/// Under whichever name the driver has for it.
void write_bias_tee(SoapySDR::Device& device, bool powered, StreamInfo& info);

[[nodiscard]] Arguments checked_stream_arguments(const SoapySDR::Device& device,
                                                 const DeviceSettings& settings, StreamInfo& info);

/// One line for each.
[[nodiscard]] std::vector<std::string> describe_settings(const SoapySDR::Device& device);

}  // namespace sarlut::drivers::radio
