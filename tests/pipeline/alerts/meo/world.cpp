#include "world.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <complex>

#include "calibration/orbits/satellites/satellites.hpp"
#include "calibration/orbits/sgp4/sgp4_orbit.hpp"
#include "pipeline/beacon/burst_json.hpp"
#include "pipeline/beacon/message/encode.hpp"
#include "pipeline/beacon/message/identity.hpp"
#include "tools/simulate/signals/noise.hpp"

namespace sarlut::test {
namespace {

using calibration::radians_per_degree;

constexpr double light_m_per_s = 299'792'458.0;
constexpr double galileo_hz = 1544.1e6;

struct Point {
  std::complex<double> equator;
  double z;

  Point(const calibration::Vector3& earth_fixed, double time_s)
      : equator(std::polar(1.0, calibration::earth_rate_rad_per_s * time_s) *
                std::complex(earth_fixed.x(), earth_fixed.y())),
        z(earth_fixed.z()) {}

  [[nodiscard]] double distance_m(const Point& other) const {
    return std::hypot(std::abs(equator - other.equator), z - other.z);
  }

  [[nodiscard]] double sin_elevation(const Point& above) const {
    const double rise = std::real(std::conj(equator) * (above.equator - equator)) + z * (above.z - z);
    return rise / std::hypot(std::abs(equator), z) / distance_m(above);
  }
};

Site moved(const Site& from, double east_m, double north_m) {
  const calibration::LocalFrame frame(from);
  Site to = calibration::to_site(frame.origin_m + east_m * frame.east + north_m * frame.north);
  to.height_m = from.height_m;
  return to;
}

double ionosphere_s(double tecu, double frequency_hz, double sin_elevation) {
  const double slant = 1.0 / std::sqrt(1.0 - 0.88 * (1.0 - sin_elevation * sin_elevation));
  return 40.3e16 * tecu * slant / (frequency_hz * frequency_hz * light_m_per_s);
}

/// One instant of a signal, from the beacon to the station, in an inertial frame.
struct Flight {
  Flight(const Point& beacon, double sent_s, const calibration::Orbit& orbit, const Site& station,
         double tecu) {
    const auto satellite_at = [&](double time_s) {
      return Point(orbit.position_m(add_seconds(MeoWorld::epoch, time_s)), time_s);
    };
    up_s = beacon.distance_m(satellite_at(sent_s + 0.08)) / light_m_per_s;
    const Point satellite = satellite_at(sent_s + up_s);
    up_s = beacon.distance_m(satellite) / light_m_per_s;
    const calibration::Vector3 station_m = calibration::to_earth_fixed(station);
    for (int round = 0; round < 3; ++round) {
      down_s = satellite.distance_m({station_m, sent_s + up_s + down_s}) / light_m_per_s;
    }
    sin_elevation = beacon.sin_elevation(satellite);
    up_extra_s = ionosphere_s(tecu, 406e6, sin_elevation);
    down_extra_s = ionosphere_s(tecu, galileo_hz, Point(station_m, sent_s).sin_elevation(satellite));
  }

  double up_s = 0.0;
  double down_s = 0.0;
  double up_extra_s;
  double down_extra_s;
  double sin_elevation;
};

}  // namespace

std::string Sender::hex_id() const { return beacon::identify(message).hex_id; }

Site Sender::at(double time_s) const {
  const std::complex<double> velocity(east_m_per_s, north_m_per_s);
  const std::complex<double> turn(0.0, turn_deg_per_s * radians_per_degree);
  const std::complex<double> way =
      velocity * (turn_deg_per_s == 0.0 ? time_s : (std::exp(turn * time_s) - 1.0) / turn);
  return moved(start, way.real(), way.imag());
}

MeoWorld::MeoWorld(const Site& site, int channel_count, int generation)
    : station{site, 7101}, generation_(generation) {
  station.allowances.terrain = nullptr;  // Its beacons stand at heights of their own.
  std::multimap<double, calibration::ElementSet, std::greater<>> by_elevation;
  for (const calibration::Satellite& satellite : calibration::known_satellites()) {
    if (const int slot = static_cast<int>(by_elevation.size());
        satellite.downlink_hz == galileo_hz && slot < 24) {
      const int plane = slot / 8;
      const calibration::ElementSet set{"",
                                        satellite.norad_id,
                                        epoch,
                                        1.70475,
                                        2e-4,
                                        56.0,
                                        120.0 * plane,
                                        0.0,
                                        std::fmod(45.0 * slot + 15.0 * plane, 360.0)};
      by_elevation.emplace(
          calibration::LocalFrame(site).elevation_deg(calibration::Sgp4Orbit(set).position_m(epoch)), set);
    }
  }
  for (int index = 0; index < channel_count; ++index) {
    true_orbits.push_back(std::next(by_elevation.begin(), index % 6)->second);
    channels.push_back(
        {fmt::format("meo-{:02}", index), calibration::Link::meo, true_orbits.back().norad_id, site});
  }
  stated_orbits = true_orbits;
  for (const Site& place : {site, moved(site, 1.1e6, 4e5), moved(site, -5e5, -1.2e6)}) {
    references.push_back({next_message(), place});
    station.reference_beacons.push_back({references.back().hex_id(), place, 406.03e6});
  }
}

std::string MeoWorld::next_message() {
  const std::string fields = fmt::format(
      R"({{"protocol": "{}", "beacon_type": "PLB", "country_code": 710, "tac": 108, "serial_number": {}}})",
      generation_ == 1 ? "serial_user" : "second_generation", ++serial_number_);
  return beacon::encode_frame(beacon::parse_fields(fields).front()).message();
}

void MeoWorld::scatter(int count, const Sender& like, double speed_m_per_s) {
  simulate::Random random(static_cast<std::uint64_t>(serial_number_));
  for (int index = 0; index < count; ++index) {
    Sender& sender = senders.emplace_back(like);
    sender.message = next_message();
    sender.start = moved(*station.site, random.uniform(-1e6, 1e6), random.uniform(-1e6, 1e6));
    sender.start.height_m = like.start.height_m;
    const double course = random.uniform(0.0, 6.28);
    sender.east_m_per_s = speed_m_per_s * std::sin(course);
    sender.north_m_per_s = speed_m_per_s * std::cos(course);
  }
}

std::vector<beacon::Burst> MeoWorld::bursts(double duration_s) const {
  beacon::ChannelPool shared;
  constexpr double step_s = 0.05;
  const double time_sigma_s = generation_ == 1 ? 10e-6 : 0.3e-6;
  const std::vector<calibration::Sgp4Orbit> orbits(true_orbits.begin(), true_orbits.end());
  std::vector<Sender> all = references;
  all.insert(all.end(), senders.begin(), senders.end());
  simulate::Random random(7);
  std::vector<beacon::Burst> heard;
  for (std::size_t index = 0; index < all.size(); ++index) {
    const Sender& sender = all[index];
    const std::string hex_id = sender.hex_id();
    const double first_s = 3.0 + std::fmod(17.3 * index, 47.0);
    for (int round = 0; first_s + 50.0 * round < duration_s; ++round) {
      const double sent_s = first_s + 50.0 * round;
      const double sent_hz = 406.03e6 + (index < references.size() ? 0.0 : 90.0 * index + random.normal(0.5));
      const calibration::Vector3 sway(random.normal(sender.rocking_m_per_s),
                                      random.normal(sender.rocking_m_per_s),
                                      random.normal(sender.rocking_m_per_s));
      const auto place = [&](double after_s) {
        return Point(calibration::to_earth_fixed(sender.at(sent_s + after_s)) + after_s * sway,
                     sent_s + after_s);
      };
      const std::array places{place(-step_s), place(step_s)};
      for (std::size_t channel = 0; channel < channels.size(); ++channel) {
        const Flight a(places[0], sent_s - step_s, orbits[channel], *channels[channel].station,
                       vertical_tecu);
        const Flight b(places[1], sent_s + step_s, orbits[channel], *channels[channel].station,
                       vertical_tecu);
        // The ionosphere delays the modulation, and advances the carrier.
        const double on_board_s = 2 * step_s + (b.up_s - b.up_extra_s) - (a.up_s - a.up_extra_s);
        const double at_station_s = on_board_s + (b.down_s - b.down_extra_s) - (a.down_s - a.down_extra_s);
        const double cycles =
            sent_hz * 2 * step_s + (galileo_hz - 406.05e6 + offset_hz(channel)) * on_board_s;
        const double way_s =
            (a.up_s + a.down_s + b.up_s + b.down_s) / 2 + a.up_extra_s + a.down_extra_s + delay_s(channel);
        beacon::Burst burst{.time = add_seconds(epoch, sent_s + way_s + random.normal(time_sigma_s)),
                            .channel = shared.share(channels[channel]),
                            .generation = generation_,
                            .message = sender.message,
                            .hex_id = hex_id,
                            .complete = true,
                            .frequency_hz = cycles / at_station_s + random.normal(0.025),
                            .cn0_dbhz = 37.0,
                            .time_sigma_s = time_sigma_s,
                            .frequency_sigma_hz = 0.025};
        if (a.sin_elevation > 0.08 && (!tamper || tamper(burst, channel, sent_s))) {
          heard.push_back(std::move(burst));
        }
      }
    }
  }
  std::ranges::stable_sort(heard, {}, &beacon::Burst::time);
  return heard;
}

void MeoWorld::run(const std::vector<beacon::Burst>& heard, double advance_step_s) {
  locations.clear();
  alerts.clear();
  calibration::OrbitCatalogue catalogue;
  for (const calibration::ElementSet& set : stated_orbits) {
    catalogue.add(set);
  }
  alerts::Alerter alerter(
      station, catalogue,
      sink_of([this](const locate::Location& location) { locations.push_back(location); },
              [this](const sit::Message& message) { alerts.push_back(std::get<sit::MeoAlert>(message)); },
              [this](const Warning& warning) { warnings += warning.text + '\n'; }));
  // A test may have changed the channels since the bursts were made.
  std::map<std::string, std::shared_ptr<const calibration::Channel>> current;
  for (const calibration::Channel& channel : channels) {
    alerter.add_channel(current[channel.name] = std::make_shared<const calibration::Channel>(channel));
  }
  UtcTime next = add_seconds(epoch, advance_step_s);
  for (beacon::Burst burst : heard) {
    burst.channel = current.at(burst.channel->name);
    for (; next < burst.time; next = add_seconds(next, advance_step_s)) {
      alerter.advance(next);
    }
    alerter.add(burst);
  }
  alerter.finish();
  status = alerter.meo_status();
}

Score MeoWorld::score(const std::vector<const locate::Location*>& chosen) const {
  std::map<std::string, const Sender*> by_id;
  for (const Sender& sender : senders) {
    by_id[sender.hex_id()] = &sender;
  }
  std::vector<double> errors_km;
  std::vector<double> stated_km;
  Score result{static_cast<int>(chosen.size())};
  for (const locate::Location* location : chosen) {
    const Site truth = by_id.at(location->hex_id)->at(seconds_between(epoch, location->arrival->time));
    const auto error_km = [&](const locate::Position& position) {
      return (calibration::to_earth_fixed({position.lat_deg, position.lon_deg, truth.height_m}) -
              calibration::to_earth_fixed(truth))
                 .norm() /
             1e3;
    };
    const locate::Position nearer = std::ranges::min(location->positions, {}, error_km);
    errors_km.push_back(error_km(nearer));
    stated_km.push_back(nearer.expected_error_km);
    result.share_held += errors_km.back() <= stated_km.back() ? 1.0 / result.count : 0.0;
  }
  if (!chosen.empty()) {
    std::ranges::sort(errors_km);
    std::ranges::sort(stated_km);
    result.median_km = errors_km[chosen.size() / 2];
    result.worst_km = errors_km.back();
    result.median_stated_km = stated_km[chosen.size() / 2];
  }
  fmt::print("{} positions: median {:.2f} km, worst {:.2f} km, stated {:.2f} km, held {:.0f} %\n",
             result.count, result.median_km, result.worst_km, result.median_stated_km,
             100 * result.share_held);
  return result;
}

Score MeoWorld::singles(double from_s) const {
  std::vector<const locate::Location*> chosen;
  for (const locate::Location& location : locations) {
    if (location.bursts == 1 && location.arrival->time >= add_seconds(epoch, from_s)) {
      chosen.push_back(&location);
    }
  }
  return score(chosen);
}

Score MeoWorld::finals() const {
  std::vector<const locate::Location*> chosen;
  for (auto location = locations.rbegin(); location != locations.rend(); ++location) {
    if (std::ranges::count(chosen, location->hex_id, &locate::Location::hex_id) == 0) {
      chosen.push_back(&*location);
    }
  }
  return score(chosen);
}

}  // namespace sarlut::test
