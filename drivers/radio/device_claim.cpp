#include "drivers/radio/device_claim.hpp"

#include <fmt/core.h>

#include <SoapySDR/Device.hpp>
#include <mutex>

namespace sarlut::drivers::radio {
namespace {

struct Claims {
  std::mutex mutex;
  std::map<const SoapySDR::Device*, std::string> device_strings;
};

/// Never destroyed, since a reader that hangs in its driver may outlive everything else.
Claims& claims() {
  static auto* const all = new Claims;
  return *all;
}

void close_device(SoapySDR::Device* device) {
  try {
    SoapySDR::Device::unmake(device);
  } catch (const std::exception&) {
    // A device that has gone cannot be closed either.
  }
}

void release_device(SoapySDR::Device* device) {
  {
    const std::scoped_lock lock(claims().mutex);
    claims().device_strings.erase(device);
  }
  close_device(device);
}

}  // namespace

std::shared_ptr<SoapySDR::Device> claim_device(const Arguments& arguments) {
  SoapySDR::Device* const device = SoapySDR::Device::make(arguments);
  std::unique_lock lock(claims().mutex);
  const auto [claim, is_new] = claims().device_strings.emplace(device, SoapySDR::KwargsToString(arguments));
  const std::string holder = claim->second;
  lock.unlock();
  if (!is_new) {
    close_device(device);
    throw std::runtime_error(
        fmt::format("it is the same device as '{}', which is in use; give each radio its own serial=, as "
                    "`sarlut devices` "
                    "prints it ({})",
                    holder, same_serial_hint));
  }
  return {device, release_device};
}

}  // namespace sarlut::drivers::radio
