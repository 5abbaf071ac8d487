#include "drivers/radio/driver_settings.hpp"

#include <SoapySDR/Device.hpp>

#include "calibration/base/text.hpp"
#include "drivers/radio/choices.hpp"

namespace sarlut::drivers::radio {
namespace {

using SoapySDR::ArgInfo;
using SoapySDR::ArgInfoList;

const ArgInfo* find_setting(const ArgInfoList& listed, const std::string& key) {
  const auto found = std::ranges::find(listed, key, &ArgInfo::key);
  return found != listed.end() ? &*found : nullptr;
}

/// Those of the RTL-SDR and Airspy, the bladeRF, the SDRplay and the HackRF. The last powers its one antenna
/// socket whichever way it is used, in spite of the name.
const ArgInfo* find_bias_tee(const ArgInfoList& listed) {
  for (const char* key : {"biastee", "biastee_rx", "biasT_ctrl", "bias_tx"}) {
    if (const ArgInfo* setting = find_setting(listed, key)) {
      return setting;
    }
  }
  return nullptr;
}

bool has_range(const ArgInfo& setting) { return setting.range.maximum() > setting.range.minimum(); }

std::string values_text(const ArgInfo& setting) {
  if (setting.type == ArgInfo::BOOL) {
    return "true or false";
  }
  if (!setting.options.empty()) {
    return "one of " + choices_text(setting.options);
  }
  if (setting.type == ArgInfo::STRING) {
    return "text";
  }
  const std::string kind = setting.type == ArgInfo::INT ? "a whole number" : "a number";
  return has_range(setting)
             ? fmt::format("{} from {:g} to {:g}", kind, setting.range.minimum(), setting.range.maximum())
             : kind;
}

/// The value as the driver wants it spelt, if it can take it.
std::optional<std::string> spelt_for(const ArgInfo& setting, const std::string& value) {
  const std::string word = to_upper(value);
  if (setting.type == ArgInfo::BOOL) {
    const bool yes = is_among(word, {"TRUE", "1", "ON", "YES"});
    return yes || is_among(word, {"FALSE", "0", "OFF", "NO"}) ? std::optional(yes ? "true" : "false")
                                                              : std::nullopt;
  }
  if (!setting.options.empty()) {
    const auto option = std::ranges::find(setting.options, word, to_upper);
    return option != setting.options.end() ? std::optional(*option) : std::nullopt;
  }
  const auto number = parse_number(value);
  const bool fits =
      number && (setting.type != ArgInfo::INT || parse_integer(value)) &&
      (!has_range(setting) || (*number >= setting.range.minimum() && *number <= setting.range.maximum()));
  return setting.type == ArgInfo::STRING || fits ? std::optional(value) : std::nullopt;
}

Arguments checked_against(const ArgInfoList& listed, const Arguments& given, std::string_view kind,
                          StreamInfo& info) {
  std::vector<std::string> keys;
  std::ranges::transform(listed, std::back_inserter(keys), &ArgInfo::key);
  Arguments sound;
  for (const auto& [key, value] : given) {
    const ArgInfo* setting = find_setting(listed, key);
    if (setting == nullptr) {
      info.bad_settings.push_back(
          fmt::format("its driver lists no {} '{}'; it lists: {}", kind, excerpt(key), choices_text(keys)));
      sound[key] = value;
    } else if (const auto spelt = spelt_for(*setting, value)) {
      sound[key] = *spelt;
    } else {
      info.bad_settings.push_back(fmt::format("its {} {} takes {}, not '{}', and was left as it was", kind,
                                              key, values_text(*setting), excerpt(value)));
    }
  }
  return sound;
}

ArgInfoList with_settings_of_input(ArgInfoList listed, const SoapySDR::Device& device, std::size_t input) {
  std::ranges::copy(device.getSettingInfo(SOAPY_SDR_RX, input), std::back_inserter(listed));
  return listed;
}

}  // namespace

void write_driver_settings(SoapySDR::Device& device, const DeviceSettings& settings, StreamInfo& info) {
  const ArgInfoList of_device = device.getSettingInfo();
  const ArgInfoList listed = with_settings_of_input(of_device, device, settings.tunings.front().input);
  Arguments given = settings.driver_settings;
  // Some drivers take their settings from the device string too, and misread them there in the same way.
  std::ranges::copy_if(settings.arguments, std::inserter(given, given.end()),
                       [&](const auto& pair) { return find_setting(of_device, pair.first) != nullptr; });
  for (const auto& [key, value] : checked_against(listed, given, "setting", info)) {
    if (find_setting(of_device, key) != nullptr || find_setting(listed, key) == nullptr) {
      device.writeSetting(key, value);
      continue;
    }
    for (const Tuning& tuning : settings.tunings) {
      device.writeSetting(SOAPY_SDR_RX, tuning.input, key, value);
    }
  }
}

void write_bias_tee(SoapySDR::Device& device, bool powered, StreamInfo& info) {
  const ArgInfoList listed = device.getSettingInfo();
  if (const ArgInfo* setting = find_bias_tee(listed)) {
    device.writeSetting(setting->key, std::string(powered ? "true" : "false"));
    info.notes.push_back(fmt::format("its bias tee is {}", powered ? "on" : "off"));
  } else if (powered) {
    info.bad_settings.emplace_back("its driver has no bias tee; power the amplifier in another way");
  }
}

Arguments checked_stream_arguments(const SoapySDR::Device& device, const DeviceSettings& settings,
                                   StreamInfo& info) {
  return checked_against(device.getStreamArgsInfo(SOAPY_SDR_RX, settings.tunings.front().input),
                         settings.stream_arguments, "stream setting", info);
}

std::vector<std::string> describe_settings(const SoapySDR::Device& device) {
  std::vector<std::string> lines{find_bias_tee(device.getSettingInfo()) != nullptr ? "bias_tee: true or false"
                                                                                   : "bias_tee: it has none"};
  for (const auto& [kind, listed] :
       {std::pair{"driver_settings", with_settings_of_input(device.getSettingInfo(), device, 0)},
        {"stream_settings", device.getStreamArgsInfo(SOAPY_SDR_RX, 0)}}) {
    for (const ArgInfo& setting : listed) {
      lines.push_back(
          fmt::format("{}: {} is {}. {}", kind, setting.key, values_text(setting), setting.description));
    }
  }
  return lines;
}

}  // namespace sarlut::drivers::radio
