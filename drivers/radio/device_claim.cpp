#include "drivers/radio/device_claim.hpp"

#include <fmt/format.h>

#include <SoapySDR/Device.hpp>
#include <mutex>

namespace sarlut::drivers::radio {
namespace {

std::string same_device_as(const std::string& device_string) {
  return fmt::format(
      "the same device as '{}', which is in use; give each radio its own serial=, as `sarlut devices` prints "
      "it ({})",
      device_string, same_serial_hint);
}

/// Keeps a name for a radio from all others in this process, for as long as it lives.
class Claim {
 public:
  Claim(std::string name, const Arguments& arguments) : name_(std::move(name)) {
    const std::scoped_lock lock(all().mutex);
    const auto [claim, is_new] = all().device_strings.emplace(name_, SoapySDR::KwargsToString(arguments));
    if (!is_new) {
      throw std::runtime_error("it is " + same_device_as(claim->second));
    }
  }
  Claim(const Claim&) = delete;
  Claim& operator=(const Claim&) = delete;
  ~Claim() {
    const std::scoped_lock lock(all().mutex);
    all().device_strings.erase(name_);
  }

  /// The string of an open radio that these arguments may mean too, as only one of the two has a serial
  /// number.
  static std::optional<std::string> possible_twin(const Arguments& arguments) {
    const std::scoped_lock lock(all().mutex);
    for (const auto& [name, text] : all().device_strings) {
      if (Arguments open = SoapySDR::KwargsFromString(text);
          open["driver"] == arguments.at("driver") &&
          open.contains("serial") != arguments.contains("serial")) {
        return text;
      }
    }
    return std::nullopt;
  }

 private:
  struct All {
    std::mutex mutex;
    std::map<std::string, std::string> device_strings;  ///< By name.
  };

  /// Never destroyed, since a reader that hangs in its driver may outlive everything else.
  static All& all() {
    static auto* const claims = new All;
    return *claims;
  }

  std::string name_;
};

struct CloseDevice {
  void operator()(SoapySDR::Device* device) const {
    try {
      SoapySDR::Device::unmake(device);
    } catch (const std::exception&) {
      // A device that has gone cannot be closed either.
    }
  }
};

/// The address is given up before the device is closed, because the next device may get the same.
struct ClaimedDevice {
  std::optional<Claim> by_serial;
  std::unique_ptr<SoapySDR::Device, CloseDevice> device;
  std::optional<Claim> by_address;
};

/// Empty for a radio on this host, or for one without a serial number.
std::string name_on_server(const Arguments& arguments) {
  if (arguments.at("driver") != "remote") {
    return "";
  }
  SoapySDR::KwargsList found = SoapySDR::Device::enumerate(arguments);
  if (found.empty() || found.front()["serial"].empty()) {
    return "";
  }
  Arguments& first = found.front();
  return fmt::format("{} {} {} {}", first["remote"], first["remote:driver"], first["serial"], first["index"]);
}

}  // namespace

std::shared_ptr<SoapySDR::Device> claim_device(const Arguments& arguments) {
  const auto claimed = std::make_shared<ClaimedDevice>();
  // Two strings that are opened at once may give two objects here, which share one radio on the server.
  if (const std::string name = name_on_server(arguments); !name.empty()) {
    claimed->by_serial.emplace(name, arguments);
  }
  try {
    claimed->device.reset(SoapySDR::Device::make(arguments));
  } catch (const std::exception& error) {
    // Some drivers refuse a second opening themselves, without saying why.
    if (const auto twin = Claim::possible_twin(arguments);
        twin && !SoapySDR::Device::enumerate(arguments).empty()) {
      throw std::runtime_error(fmt::format("{}; perhaps it is {}", error.what(), same_device_as(*twin)));
    }
    throw;
  }
  claimed->by_address.emplace(fmt::to_string(fmt::ptr(claimed->device.get())), arguments);
  return {claimed, claimed->device.get()};
}

}  // namespace sarlut::drivers::radio
