#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "pipeline/alerts/alerter.hpp"
#include "pipeline/beacon/identity.hpp"
#include "pipeline/sit/reader.hpp"
#include "pipeline/sit/writer.hpp"
#include "tests/support/doppler_pass.hpp"

namespace sarlut::test {

inline constexpr std::string_view plb_message = "6007A14ABC00160E90824000000000";

[[nodiscard]] inline beacon::Burst burst_at(double seconds, std::string_view message = plb_message) {
  return {.time = pass_time(seconds),
          .channel = "leo",
          .message = std::string(message),
          .hex_id = beacon::identify(message).hex_id,
          .complete = true,
          .frequency_hz = 406.037e6,
          .frequency_sigma_hz = 0.02};
}

/// A burst every 50 s while the beacon is in view, as heard on board.
[[nodiscard]] inline std::vector<beacon::Burst> pass_of(const Transmitter& beacon,
                                                        std::string_view message = plb_message) {
  std::vector<beacon::Burst> bursts;
  for (int count = -9; count <= 9; ++count) {
    if (const double seconds = beacon.tca_s + 50.0 * count + 7.0; beacon.in_view(seconds)) {
      bursts.push_back(burst_at(seconds, message));
      bursts.back().frequency_hz = beacon.heard_hz(seconds);
      bursts.back().frequency_rate_hz_per_s = beacon.heard_hz(seconds + 0.5) - beacon.heard_hz(seconds - 0.5);
    }
  }
  return bursts;
}

/// An Alerter at Brasilia with one channel, and all that it reports. Messages go through their text.
struct AlerterRig {
  explicit AlerterRig(calibration::Link link = calibration::Link::onboard,
                      std::string_view elements = metop_b_elements)
      : alerter({.site = brasilia, .id = 7101}, {},
                {.location = [this](const alerts::Location& location) { locations.push_back(location); },
                 .message =
                     [this](const sit::Message& message) {
                       messages.push_back(sit::read_message(sit::write_message(message)));
                     },
                 .warning = [this](const std::string& text) { warnings.push_back(text); },
                 .invalid = [this](const alerts::Location& location) { invalid.push_back(location); },
                 .interferer =
                     [this](const alerts::Interferer& interferer) { interferers.push_back(interferer); }},
                {{"leo", link, metop_b}}) {
    if (!elements.empty()) {
      alerter.orbits().add_text(elements);
    }
  }

  /// In order of time, each by its kind, and to the end.
  void run(std::vector<beacon::Burst> bursts) {
    std::ranges::stable_sort(bursts, {}, &beacon::Burst::time);
    for (const beacon::Burst& burst : bursts) {
      if (burst.message.empty()) {
        alerter.add_carrier(burst);
        alerter.advance(burst.time);
      } else if (burst.hex_id.empty()) {
        alerter.add_invalid(burst);
      } else {
        alerter.add(burst);
      }
    }
    alerter.finish();
  }

  [[nodiscard]] std::vector<int> sits() const {
    std::vector<int> numbers(messages.size());
    std::ranges::transform(messages, numbers.begin(),
                           [](const sit::Message& each) { return sit::header_of(each).sit; });
    return numbers;
  }

  std::vector<alerts::Location> locations;
  std::vector<alerts::Location> invalid;
  std::vector<alerts::Interferer> interferers;
  std::vector<sit::Message> messages;
  std::vector<std::string> warnings;
  alerts::Alerter alerter;
};

[[nodiscard]] inline std::vector<beacon::Burst> joined(
    std::initializer_list<std::vector<beacon::Burst>> parts) {
  std::vector<beacon::Burst> all;
  for (const auto& part : parts) {
    all.insert(all.end(), part.begin(), part.end());
  }
  return all;
}

}  // namespace sarlut::test
