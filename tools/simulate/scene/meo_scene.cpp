#include "tools/simulate/scene/meo_scene.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <stdexcept>

#include "calibration/base/text.hpp"
#include "calibration/orbits/orbit_catalogue.hpp"
#include "calibration/orbits/satellites/satellites.hpp"
#include "embedded/demo_meo_orbits.hpp"
#include "pipeline/beacon/message/encode.hpp"
#include "pipeline/beacon/message/identity.hpp"
#include "tools/simulate/signals/spread_waveform.hpp"
#include "tools/simulate/world/receiver.hpp"

namespace sarlut::simulate {
namespace {

constexpr double galileo_downlink_hz = 1544.1e6;

/// Second-generation bursts on top of the noise and the first-generation ones.
class SpreadSignal final : public Signal {
 public:
  SpreadSignal(std::shared_ptr<const Signal> beneath, std::vector<SpreadWaveform> bursts,
               double sample_rate_hz)
      : beneath_(std::move(beneath)), bursts_(std::move(bursts)), sample_rate_hz_(sample_rate_hz) {}

  void render(std::int64_t first_index, std::span<dsp::Sample> samples) const override {
    beneath_->render(first_index, samples);
    for (const SpreadWaveform& burst : bursts_) {
      if (burst.end_s() * sample_rate_hz_ > first_index &&
          burst.start_s() * sample_rate_hz_ < first_index + std::ssize(samples)) {
        add_burst(samples, first_index, sample_rate_hz_, burst);
      }
    }
  }

  [[nodiscard]] double largest_amplitude() const override {
    return std::max(beneath_->largest_amplitude(),
                    std::ranges::max_element(bursts_, {}, &SpreadWaveform::amplitude)->amplitude);
  }

 private:
  std::shared_ptr<const Signal> beneath_;
  std::vector<SpreadWaveform> bursts_;  ///< Not empty.
  double sample_rate_hz_;
};

/// Galileo's first, since they share one downlink frequency, and the highest first.
std::vector<const calibration::Satellite*> repeaters_in_view(const calibration::OrbitCatalogue& orbits,
                                                             const Site& station, UtcTime time) {
  std::multimap<std::pair<bool, double>, const calibration::Satellite*> ranked;
  for (const calibration::Satellite& satellite : calibration::known_satellites()) {
    const auto orbit = orbits.orbit(satellite.norad_id, time);
    if (!orbit || satellite.orbit_class != calibration::OrbitClass::medium || !satellite.downlink_hz) {
      continue;
    }
    if (const double elevation_deg = calibration::LocalFrame(station).elevation_deg(orbit->position_m(time));
        elevation_deg > 8.0) {
      ranked.emplace(std::pair(satellite.downlink_hz != galileo_downlink_hz, -elevation_deg), &satellite);
    }
  }
  if (ranked.empty()) {
    throw std::invalid_argument(
        "the orbits have no navigation satellite with a repeater in view of the station");
  }
  std::vector<const calibration::Satellite*> satellites;
  std::ranges::transform(ranked, std::back_inserter(satellites),
                         [](const auto& entry) { return entry.second; });
  return satellites;
}

std::vector<SceneStation> stations_of(const SceneOptions& options, const Site& first) {
  std::vector<SceneStation> stations{{options.station_id, first}};
  for (const Site& site : options.other_stations) {
    stations.push_back({stations.back().id + 1, site});
  }
  // Drawn apart, so that the rest of the scene is the same whatever the clocks.
  Random random(~options.seed);
  for (SceneStation& station : stations) {
    station.clock_error_s = options.clock_error_s * random.uniform(-1.0, 1.0);
  }
  return stations;
}

void recode(Beacon& sender, const std::string& fields) {
  sender.message = beacon::encode_frame(beacon::parse_fields(fields).front()).message();
  sender.hex_id = beacon::identify(sender.message).hex_id;
  sender.waveform.bits = beacon::frame_bits(sender.message, sender.self_test);
  sender.new_fix_s.reset();
}

/// Of so many beacons, the reference beacons among them.
std::size_t second_generation_count(const SceneOptions& options, std::size_t beacons) {
  if (options.both_generations) {
    return (beacons - options.reference_beacons) / 2;
  }
  return options.generation == 2 ? beacons : 0;
}

/// Each generation has its own period and length.
std::vector<Transmission> meo_schedule(const SceneOptions& options, std::span<const Beacon> beacons,
                                       double duration_s, Random& random) {
  const std::size_t second = second_generation_count(options, beacons.size());
  const Interval whole{0.0, duration_s};
  // A second-generation burst lasts a second from its mark.
  const Interval shorter{0.0, std::max(duration_s - 0.9, 0.9)};
  const std::vector<Transmission> spread = schedule(beacons.first(second), {&shorter, 1}, random, 30.0);
  std::vector<Transmission> all;
  std::ranges::merge(spread, schedule(beacons.subspan(second), {&whole, 1}, random, 50.0),
                     std::back_inserter(all), {}, &Transmission::time_s, &Transmission::time_s);
  return all;
}

/// Second-generation beacons come first, and the reference beacons last. The first of them stands at the
/// station.
std::vector<Beacon> meo_beacons(const SceneOptions& options, const Site& station, Random& random) {
  constexpr std::array channels_hz{406.025e6, 406.028e6, 406.031e6, 406.037e6, 406.040e6};
  std::vector<Beacon> beacons = make_beacons(options, station, channels_hz, random);
  for (Beacon& sender : beacons) {
    const double course = random.uniform(0.0, 2 * std::numbers::pi);
    sender.east_m_per_s = options.speed_m_per_s * std::sin(course);
    sender.north_m_per_s = options.speed_m_per_s * std::cos(course);
  }
  const int at_station = std::min(options.reference_beacons, 1);
  const SceneOptions fixed{.link = options.link,
                           .beacon_sites = std::vector(at_station, station),
                           .random_beacons = options.reference_beacons - at_station};
  const std::size_t first_reference = beacons.size();
  for (Beacon& reference :
       make_beacons(fixed, station, channels_hz, random, static_cast<int>(first_reference) + 1)) {
    reference.frequency_hz = 406.022e6;
    reference.drift_hz_per_min = reference.jitter_hz = 0.0;
    reference.reference = true;
    beacons.push_back(std::move(reference));
  }
  for (std::size_t index = 0; index < second_generation_count(options, beacons.size()); ++index) {
    beacons[index].frequency_hz = calibration::band_center_hz + random.uniform(-1200.0, 1200.0);
    recode(beacons[index],
           fmt::format(R"({{"protocol": "second_generation", "beacon_type": "PLB", "country_code": 710,)"
                       R"( "tac": 10001, "serial_number": {}}})",
                       index + 1));
  }
  return beacons;
}

/// As a still beacon would have to be, and send, for one satellite to hear the same.
RenderedBursts receive_moving(const Receiver& receiver, Transmission sent, Random& random) {
  Beacon still = *sent.beacon;
  const calibration::LocalFrame origin(still.site);
  const calibration::Vector3 velocity = still.east_m_per_s * origin.east + still.north_m_per_s * origin.north;
  const auto site_at = [&](double time_s) {
    Site site = calibration::to_site(origin.origin_m + time_s * velocity);
    site.height_m = sent.beacon->site.height_m;
    return site;
  };
  still.site = site_at(sent.time_s);
  const calibration::Vector3 place_m = calibration::to_earth_fixed(still.site);
  const calibration::Vector3 satellite_m =
      receiver.path.orbit->position_m(add_seconds(receiver.path.start, sent.time_s));
  const calibration::Vector3 in_a_second_m =
      calibration::to_earth_fixed(site_at(sent.time_s + 1.0)) - place_m;
  sent.frequency_hz *=
      1.0 + in_a_second_m.dot((satellite_m - place_m).normalized()) / calibration::light_speed_m_per_s;
  sent.beacon = &still;
  return receiver.receive({&sent, 1}, random);
}

std::shared_ptr<const Signal> relay(const Receiver& receiver, std::span<const Transmission> transmissions,
                                    std::vector<beacon::Burst>& truth, Random& random) {
  const double delay_s = random.uniform(20e-6, 60e-6);
  std::vector<BurstWaveform> narrow;
  std::vector<SpreadWaveform> spread;
  for (const Transmission& sent : transmissions) {
    RenderedBursts rendered = receive_moving(receiver, sent, random);
    if (rendered.truth.empty()) {
      continue;
    }
    beacon::Burst& burst = truth.emplace_back(std::move(rendered.truth.front()));
    burst.time = add_seconds(burst.time, delay_s);
    burst.generation = beacon::identify(sent.beacon->message).generation;
    BurstWaveform& wave = rendered.waveforms.front();
    wave.time_s += delay_s;
    if (burst.generation == 1) {
      narrow.push_back(std::move(wave));
    } else {
      spread.push_back({std::move(wave.bits), burst.self_test, wave.time_s, wave.frequency_hz,
                        wave.frequency_rate_hz_per_s, wave.frequency_curvature_hz_per_s2, wave.phase_rad,
                        wave.amplitude,
                        dsp::spread::chip_rate_hz * wave.bit_rate_hz / sent.beacon->waveform.bit_rate_hz});
    }
  }
  std::shared_ptr<const Signal> signal =
      std::make_shared<BandSignal>(BurstTrain(std::move(narrow), receiver.sample_rate_hz), random.bits());
  return spread.empty() ? signal
                        : std::make_shared<SpreadSignal>(signal, std::move(spread), receiver.sample_rate_hz);
}

}  // namespace

Scene make_meo_scene(const SceneOptions& options, const Site& station) {
  if (options.norad_id || options.center_frequency_hz || options.sample_rate_hz.value_or(100e3) < 70e3) {
    throw std::invalid_argument(
        "a meo scene chooses its satellites and centres itself, and needs at least 70 kS/s");
  }
  Scene scene{.seed = options.seed,
              .info = {.name = "scene",
                       .container = "simulation",
                       .station_id = options.station_id,
                       .station = station,
                       .orbits = options.orbits}};
  for (const std::string_view line : data_lines(options.orbits.empty() ? embedded::demo_meo_orbits() : "")) {
    scene.info.orbits += fmt::format("{}\n", line);
  }
  calibration::OrbitCatalogue orbits;
  orbits.add_text(scene.info.orbits);
  const UtcTime start = options.start.value_or(std::chrono::sys_days{std::chrono::year{2026} / 4 / 27});

  Random random(options.seed);
  scene.beacons = meo_beacons(options, station, random);
  const double duration_s = options.duration_s.value_or(180.0);
  const std::vector<Transmission> transmissions = meo_schedule(options, scene.beacons, duration_s, random);
  const double rate_hz = options.sample_rate_hz.value_or(options.generation == 1 ? 100e3 : 120e3);
  const std::int64_t rows = std::llround(duration_s * rate_hz);

  scene.stations = stations_of(options, station);
  std::map<const calibration::Satellite*, int> antennas;
  for (std::size_t index = 0; index < options.channels * scene.stations.size(); ++index) {
    const SceneStation& own = scene.stations[index / options.channels];
    // Antennas beyond the satellites in view double up on them.
    const calibration::Satellite& satellite = *std::ranges::min(
        repeaters_in_view(orbits, own.site, start), {}, [&](auto* each) { return antennas[each]; });
    ++antennas[&satellite];
    const double error_hz = options.carrier_error_hz.value_or(random.uniform(-40.0, 40.0));
    const Receiver receiver{std::make_shared<const calibration::Channel>(calibration::Channel{
                                fmt::format("meo-{:02}", index + 1), calibration::Link::meo,
                                satellite.norad_id, own.site, own.id}),
                            {start, *satellite.downlink_hz - calibration::band_center_hz + error_hz,
                             orbits.orbit(satellite.norad_id, start), calibration::LocalFrame(own.site),
                             satellite.downlink_hz, std::nullopt},
                            rate_hz,
                            options.cn0_dbhz};
    const std::size_t earlier_bursts = scene.bursts.size();
    scene.channels.push_back(
        {relay(receiver, transmissions, scene.bursts, random), {{0, static_cast<std::size_t>(rows)}}});
    for (beacon::Burst& burst : std::span(scene.bursts).subspan(earlier_bursts)) {
      burst.time = add_seconds(burst.time, own.clock_error_s);
    }
    scene.info.channels.push_back({.name = receiver.channel->name,
                                   .format = options.format,
                                   .sample_rate_hz = rate_hz,
                                   .center_frequency_hz = satellite.downlink_hz,
                                   .start_time = add_seconds(start, own.clock_error_s),
                                   .start_sigma_s = options.clock_error_s,
                                   .link = calibration::Link::meo,
                                   .norad_id = satellite.norad_id,
                                   .rows = rows});
  }
  std::ranges::stable_sort(scene.bursts, {}, &beacon::Burst::time);
  for (const Beacon& sender : scene.beacons) {
    if (sender.reference) {
      scene.info.reference_beacons.push_back({sender.hex_id, sender.site, sender.frequency_hz});
    }
  }
  return scene;
}

}  // namespace sarlut::simulate
