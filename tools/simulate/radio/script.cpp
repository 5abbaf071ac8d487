#include "tools/simulate/radio/script.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <stdexcept>

#include "calibration/base/text.hpp"
#include "calibration/orbits/satellites/satellites.hpp"

namespace sarlut::radio {
namespace {

template <typename Value>
Value known(const std::optional<Value>& value) {
  if (!value) {
    throw std::invalid_argument("is not understood");
  }
  return *value;
}

double number_within(std::string_view text, double lowest, double highest) {
  const auto value = parse_number(text);
  if (!value || *value < lowest || *value > highest) {
    throw std::invalid_argument(fmt::format("is not a number from {} to {}", lowest, highest));
  }
  return *value;
}

std::size_t choice_among(std::string_view text, std::initializer_list<std::string_view> names) {
  const auto* found = std::ranges::find(names, text);
  if (found == names.end()) {
    throw std::invalid_argument(fmt::format("is none of {}", fmt::join(names, ", ")));
  }
  return found - names.begin();
}

}  // namespace

Script parse_script(const drivers::radio::Arguments& arguments) {
  using Text = const std::string&;
  Script script;
  simulate::SceneOptions& scene = script.scene;
  scene.link = calibration::Link::direct;
  std::optional<bool> waits;
  const auto count = [](Text text) { return static_cast<int>(number_within(text, 0, 1e9)); };
  const auto site = [&]() -> Site& { return scene.station ? *scene.station : scene.station.emplace(); };
  const auto fault = [&](Fault kind) {
    return [&script, kind](Text text) {
      for (const std::string_view time : split(text, ';')) {
        script.faults.emplace(number_within(time, 0, 1e9), kind);
      }
    };
  };
  const std::map<std::string, std::function<void(Text)>> readers{
      {"capture", [&](Text text) { script.capture = text; }},
      {"link", [&](Text text) { scene.link = known(calibration::parse_link(text)); }},
      {"satellite", [&](Text text) { scene.norad_id = known(calibration::parse_satellite(text)); }},
      {"start", [&](Text text) { scene.start = known(parse_utc(text)); }},
      {"on_air", [&](Text text) { script.on_air = known(parse_utc(text)); }},
      {"lat", [&](Text text) { site().lat_deg = number_within(text, -90, 90); }},
      {"lon", [&](Text text) { site().lon_deg = number_within(text, -180, 180); }},
      {"seed", [&](Text text) { scene.seed = count(text); }},
      {"beacons", [&](Text text) { scene.random_beacons = count(text); }},
      {"self_tests", [&](Text text) { scene.self_tests = count(text); }},
      {"passes", [&](Text text) { scene.passes = count(text); }},
      {"duration_s", [&](Text text) { scene.duration_s = number_within(text, 1, 86'400); }},
      {"cn0_dbhz", [&](Text text) { scene.cn0_dbhz = number_within(text, 0, 120); }},
      {"format",
       [&](Text text) {
         scene.format = dsp::SampleFormat(choice_among(text, {"cu8", "cs8", "cs16", "cf32"}));
       }},
      {"speed", [&](Text text) { script.speed = text == "max" ? INFINITY : number_within(text, 0.01, 1e6); }},
      {"waits",
       [&](Text text) {
         waits = choice_among(text, {"false", "true"}) == 1;
       }},
      {"clock",
       [&](Text text) {
         script.clock = Clock(choice_among(text, {"utc", "ticks", "pps", "none"}));
       }},
      {"error_ppm", [&](Text text) { script.error_ppm = number_within(text, -200, 200); }},
      {"overflow_at", fault(Fault::overflow)},
      {"drop_at", fault(Fault::drop)},
      {"stall_at", fault(Fault::stall)},
      {"hang_at", fault(Fault::hang)},
      {"loss_s", [&](Text text) { script.loss_s = number_within(text, 0.001, 3600); }},
      {"plug", [&](Text text) { script.plug = text; }},
  };
  for (const auto& [key, value] : arguments) {
    // SoapySDR and its remote driver add keys of their own.
    if (key == "driver" || key == "label" || key.starts_with("remote") || key.starts_with("soapy")) {
      continue;
    }
    const auto reader = readers.find(key);
    try {
      reader != readers.end() ? reader->second(value)
                              : throw std::invalid_argument("is not an argument of the simulated radio");
    } catch (const std::invalid_argument& error) {
      throw std::invalid_argument(fmt::format("'{}={}' {}", excerpt(key), excerpt(value), error.what()));
    }
  }
  script.waits = waits.value_or(script.speed != 1.0);
  if (script.clock != Clock::utc && script.speed != 1.0) {
    throw std::invalid_argument("only clock=utc keeps time at another speed than 1");
  }
  return script;
}

}  // namespace sarlut::radio
