#include "tools/simulate/world/beacons.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <nlohmann/json.hpp>
#include <numbers>

#include "calibration/earth/frames.hpp"
#include "calibration/terrain/world_relief.hpp"
#include "pipeline/beacon/message/encode.hpp"
#include "pipeline/beacon/message/identity.hpp"

namespace sarlut::simulate {
namespace {

/// A place whose height was left out stands on the land, or floats on the sea.
Site on_ground(Site site) {
  if (site.height_m == 0.0) {
    const calibration::Ground ground = calibration::world_relief()->around(site, 0.0);
    site.height_m = ground.sea_share > 0.5 ? 0.0 : std::round(ground.land.mean_m);
  }
  return site;
}

/// Evenly over a cap of the Earth.
Site site_near(const Site& centre, double radius_deg, Random& random) {
  const calibration::LocalFrame frame(centre);
  const double angle = std::acos(random.uniform(std::cos(radius_deg * calibration::radians_per_degree), 1.0));
  const double azimuth = random.uniform(0.0, 2 * std::numbers::pi);
  const calibration::Vector3 up =
      std::cos(angle) * frame.up +
      std::sin(angle) * (std::cos(azimuth) * frame.north + std::sin(azimuth) * frame.east);
  return {std::asin(up.z()) / calibration::radians_per_degree,
          std::atan2(up.y(), up.x()) / calibration::radians_per_degree};
}

std::string any_message(int serial_number, const Site& site, bool without_position, Random& random) {
  constexpr std::array types{"EPIRB", "PLB", "ELT"};
  constexpr std::array countries{710, 710, 701, 725, 770, 232, 366, 503};
  nlohmann::ordered_json fields{{"protocol", "serial_user"},
                                {"beacon_type", types.at(random.below(types.size()))},
                                {"country_code", countries.at(random.below(countries.size()))},
                                {"tac", 100 + random.below(300)},
                                {"serial_number", serial_number}};
  if (random.below(3) > 0 && !without_position) {
    fields["protocol"] = "standard_location";
    fields["position"] = {{"lat", site.lat_deg}, {"lon", site.lon_deg}};
  }
  return beacon::encode_message(fields);
}

Beacon make_beacon(int serial_number, const Site& site, bool self_test, bool without_position,
                   double channel_hz, Random& random) {
  Beacon made{.message = any_message(serial_number, site, without_position, random),
              .self_test = self_test,
              .site = site,
              .frequency_hz = channel_hz + random.uniform(-1e3, 1e3),
              .drift_hz_per_min = std::clamp(random.normal(0.1), -0.4, 0.4),
              .jitter_hz = random.uniform(0.05, 0.3)};
  made.hex_id = beacon::identify(made.message).hex_id;
  made.waveform = {.bits = beacon::frame_bits(made.message, self_test),
                   .bit_rate_hz = random.uniform(396.0, 404.0),
                   .deviation_rad = random.uniform(1.0, 1.2),
                   .rise_time_s = random.uniform(50e-6, 250e-6),
                   .carrier_s = random.uniform(0.1584, 0.1616)};
  return made;
}

}  // namespace

std::vector<Beacon> make_beacons(const SceneOptions& options, const Site& station,
                                 std::span<const double> channels_hz, Random& random,
                                 int first_serial_number) {
  const double radius_deg = options.link == calibration::Link::direct ? 0.2 : 14.0;
  const int given = static_cast<int>(options.beacon_sites.size());
  const int in_distress = given + options.random_beacons;
  std::vector<Beacon> beacons;
  for (int index = 0; index < in_distress + options.self_tests; ++index) {
    const Site site =
        on_ground(index < given ? options.beacon_sites[index] : site_near(station, radius_deg, random));
    const double channel_hz = channels_hz[random.below(channels_hz.size())];
    Random same_draws = random;
    Beacon& made = beacons.emplace_back(make_beacon(first_serial_number + index, site, index >= in_distress,
                                                    options.no_encoded_positions, channel_hz, random));
    if (index < std::ssize(options.beacon_frequencies_hz)) {
      made.frequency_hz = options.beacon_frequencies_hz[index];
    }
    if (options.new_fix_s) {
      constexpr double step_deg = 0.003;
      made.new_fix_s = options.new_fix_s;
      made.message_after_fix = any_message(
          first_serial_number + index, {site.lat_deg - std::copysign(step_deg, site.lat_deg), site.lon_deg},
          options.no_encoded_positions, same_draws);
    }
  }
  return beacons;
}

std::vector<Transmission> schedule(std::span<const Beacon> beacons, std::span<const Interval> intervals,
                                   Random& random, double period_s) {
  constexpr double margin_s = 0.4;  // More than a burst reaches from the end of bit 24, with its way.
  std::vector<Transmission> transmissions;
  for (const Beacon& sender : beacons) {
    const auto send = [&](double time_s) {
      const double wander_hz = sender.drift_hz_per_min * time_s / 60 + random.normal(sender.jitter_hz);
      transmissions.push_back({&sender, time_s, sender.frequency_hz + wander_hz});
    };
    if (sender.self_test) {
      send(std::lerp(intervals[0].from_s + margin_s, intervals[0].until_s - margin_s,
                     random.uniform(0.3, 0.7)));
      continue;
    }
    for (const Interval& interval : intervals) {
      // Every beacon is heard once, however short the recording.
      const double last_s = interval.until_s - margin_s;
      double time_s =
          random.uniform(interval.from_s + margin_s, std::min(interval.from_s + period_s, last_s));
      while (time_s <= last_s) {
        send(time_s);
        time_s += period_s * random.uniform(0.95, 1.05);
      }
    }
  }
  std::stable_sort(transmissions.begin(), transmissions.end(),
                   [](const auto& left, const auto& right) { return left.time_s < right.time_s; });
  return transmissions;
}

}  // namespace sarlut::simulate
