#pragma once

#include <array>
#include <optional>
#include <string_view>

namespace sarlut::calibration {

inline constexpr double band_center_hz = 406.05e6;
inline constexpr double sarr_carrier_hz = 1544.5e6;
inline constexpr double galileo_downlink_hz = 1544.1e6;

/// The band is 100 kHz wide. The margin is for a beacon that is tuned just outside it.
[[nodiscard]] constexpr bool is_in_band(double frequency_hz) {
  return frequency_hz >= band_center_hz - 60e3 && frequency_hz <= band_center_hz + 60e3;
}

/// The way by which the 406 MHz band reached a recording.
enum class Link {
  direct,    ///< From beacons near the antenna.
  onboard,   ///< As a low satellite hears it, on its own clock.
  leo_sarr,  ///< On a subcarrier of a low satellite's phase-modulated downlink.
  meo,       ///< Translated by a repeater in medium orbit.
  geo,       ///< Translated by a geostationary repeater.
};

inline constexpr std::array<std::string_view, 5> link_names{"direct", "onboard", "leo-sarr", "meo", "geo"};

[[nodiscard]] constexpr std::string_view link_name(Link link) {
  return link_names.at(static_cast<std::size_t>(link));
}

[[nodiscard]] constexpr std::optional<Link> parse_link(std::string_view name) {
  for (std::size_t index = 0; index < link_names.size(); ++index) {
    if (link_names[index] == name) {
      return static_cast<Link>(index);
    }
  }
  return std::nullopt;
}

[[nodiscard]] constexpr bool is_low_orbit(Link link) {
  return link == Link::onboard || link == Link::leo_sarr;
}

}  // namespace sarlut::calibration
