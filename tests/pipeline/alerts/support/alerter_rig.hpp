#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "pipeline/alerts/alerter.hpp"
#include "pipeline/beacon/message/identity.hpp"
#include "pipeline/sit/reader.hpp"
#include "pipeline/sit/writer.hpp"
#include "tests/support/doppler_pass.hpp"

namespace sarlut::test {

inline constexpr std::string_view plb_message = "6007A14ABC00160E90824000000000";

/// A receiver at Brasilia.
[[nodiscard]] inline calibration::Channel leo_channel(calibration::Link link = calibration::Link::onboard) {
  return {"leo", link, metop_b, brasilia};
}

/// Without a channel, which the rig gives it.
[[nodiscard]] inline beacon::Burst burst_at(double seconds, std::string_view message = plb_message) {
  return {.time = pass_time(seconds),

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
      : alerter({.id = 7101}, {},
                sink_of(
                    [this](const locate::Location& location) {
                      (location.hex_id.empty() ? invalid : locations).push_back(location);
                    },
                    [this](const sit::Message& message) {
                      messages.push_back(sit::read_message(sit::write_message(message)));
                    },
                    [this](const Warning& warning) { warnings.push_back(warning.text); },
                    [this](const locate::Interferer& interferer) { interferers.push_back(interferer); })) {
    use(leo_channel(link));
    alerter.station().allowances.terrain =
        nullptr;  // The tests' beacons are at sea level, wherever they are.
    if (!elements.empty()) {
      alerter.orbits().add_text(elements);
    }
  }

  /// For the bursts from now on that have none of their own.
  void use(const calibration::Channel& next) { channel = std::make_shared<const calibration::Channel>(next); }

  void add(beacon::Burst burst) {
    burst.channel = burst.channel ? burst.channel : channel;
    if (burst.hex_id.empty() && burst.kind != beacon::BurstKind::downlink) {
      burst.kind = burst.message.empty() ? beacon::BurstKind::carrier : beacon::BurstKind::invalid;
    }
    alerter.add(burst);
    alerter.advance(burst.time);
  }

  /// In order of time, and to the end.
  void run(std::vector<beacon::Burst> bursts) {
    std::ranges::stable_sort(bursts, {}, &beacon::Burst::time);
    for (const beacon::Burst& burst : bursts) {
      add(burst);
    }
    alerter.finish();
  }

  [[nodiscard]] std::vector<int> sits() const {
    std::vector<int> numbers(messages.size());
    std::ranges::transform(messages, numbers.begin(),
                           [](const sit::Message& each) { return sit::header_of(each).sit; });
    return numbers;
  }

  std::vector<locate::Location> locations;
  std::vector<locate::Location> invalid;
  std::vector<locate::Interferer> interferers;
  std::vector<sit::Message> messages;
  std::vector<std::string> warnings;
  std::shared_ptr<const calibration::Channel> channel;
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
