#include "pipeline/station/health/meter.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace sarlut::station {

std::string Meter::part(const ChannelStatus& channel) {
  const bool of_carrier = channel.carrier_now_dbhz.has_value();
  const std::optional<double> level = of_carrier ? channel.carrier_now_dbhz : channel.repeater_noise_now_db;
  if (!level) {
    return fmt::format("{} {}", channel.name,
                       channel.link == calibration::Link::meo
                           ? "needs a rate of 170 kS/s or more to be measured"
                           : "no carrier");
  }
  double& best = best_.try_emplace({channel.name, of_carrier}, *level).first->second;
  best = std::max(best, *level);
  // From 30 to 80 dB-Hz, or from 0 to 12.5 dB.
  constexpr int bar_columns = 25;
  const auto filled =
      std::clamp<long>(std::lround(of_carrier ? (*level - 30.0) / 2.0 : *level * 2.0), 0, bar_columns);
  return fmt::format("{} {:4.1f} {} [{:.<{}}] best {:.1f}", channel.name, *level,
                     of_carrier ? "dB-Hz" : "dB of repeater noise", std::string(filled, '#'), bar_columns,
                     best);
}

std::string Meter::line(const Status& status) {
  std::vector<std::string> parts;
  for (const RadioStatus& radio : status.radios) {
    for (const ChannelStatus& channel : radio.channels) {
      if (channel.link != calibration::Link::direct && channel.link != calibration::Link::onboard) {
        parts.push_back(radio.state == RadioPhase::receiving ? part(channel) : channel.name + " no samples");
      }
    }
  }
  return parts.empty() ? "no channel has a downlink to measure"
                       : fmt::format("{}", fmt::join(parts, "  |  "));
}

}  // namespace sarlut::station
