#include "tools/simulate/scene/scene.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "calibration/orbits/satellites/satellites.hpp"
#include "tools/simulate/downlink/sarr_downlink.hpp"
#include "tools/simulate/scene/meo_scene.hpp"
#include "tools/simulate/scene/sarp_processor.hpp"
#include "tools/simulate/world/receiver.hpp"
#include "tools/simulate/world/timeline.hpp"

namespace sarlut::simulate {
namespace {

using calibration::Link;

constexpr Site brasilia{-15.86, -47.90, 1060.0};
constexpr double max_bursts = 200'000.0;

void require(bool condition, const std::string& cause) {
  if (!condition) {
    throw std::invalid_argument(cause);
  }
}

int beacon_count(const SceneOptions& options) {
  return static_cast<int>(options.beacon_sites.size()) + options.random_beacons + options.self_tests;
}

void check_options(const SceneOptions& options) {
  require(options.link == Link::meo ||
              (options.generation == 1 && !options.both_generations && options.speed_m_per_s == 0.0),
          "moving and second-generation beacons need --link meo");
  require(options.link == Link::meo || (options.other_stations.empty() && options.clock_error_s == 0.0),
          "several stations, and clocks that are off, need --link meo");
  require(options.station_id + std::ssize(options.other_stations) <= 9999,
          "the stations' numbers would pass 9999");
  const double channels = options.channels * (1.0 + options.other_stations.size());
  const double duration_s = options.duration_s.value_or(900.0);
  require(duration_s >= 1.0 && duration_s <= max_duration_s,
          fmt::format("the duration must be from 1 to {} s", max_duration_s));
  require(options.passes >= 1 && options.passes <= max_passes,
          fmt::format("a scene has 1 to {} passes", max_passes));
  require(options.passes == 1 || calibration::is_low_orbit(options.link),
          fmt::format("a {} link has no passes", calibration::link_name(options.link)));
  require(options.stored_beacons == 0 || options.link == Link::leo_sarr,
          "stored beacons need --link leo-sarr");
  const bool sarr = options.repeater == Repeater::sarr_1 || options.repeater == Repeater::sarr_2;
  require(!options.repeater || options.link == (sarr ? Link::leo_sarr : Link::geo),
          fmt::format("this repeater needs --link {}", sarr ? "leo-sarr" : "geo"));
  require(options.random_beacons >= 0 && options.self_tests >= 0 && beacon_count(options) <= max_beacons,
          fmt::format("a scene has at most {} beacons", max_beacons));
  require(
      beacon_count(options) * (options.link == Link::meo ? channels : options.passes) * duration_s / 50.0 <=
          max_bursts,
      fmt::format("a scene has at most {} bursts; take fewer beacons or less time", max_bursts));
}

bool modulates_phase(const SceneOptions& options) {
  return options.link == Link::leo_sarr || options.repeater == Repeater::phase_modulated;
}

/// Of the carrier or the translation (C/S T.014, Annex J).
double repeater_tolerance_hz(const SceneOptions& options) {
  if (options.link == Link::leo_sarr) {
    return 3.2e3;
  }
  return modulates_phase(options) ? 3.9e3 : 13.9e3;
}

double repeater_error_hz(const SceneOptions& options) {
  const double tolerance_hz = repeater_tolerance_hz(options);
  return options.carrier_error_hz.value_or(Random(~options.seed).uniform(-tolerance_hz, tolerance_hz));
}

double translation_hz(const SceneOptions& options) {
  return calibration::sarr_carrier_hz - calibration::band_center_hz + repeater_error_hz(options);
}

RepeaterDesign repeater_of(const SceneOptions& options, const drivers::ChannelInfo& channel) {
  const calibration::Satellite* satellite = calibration::find_satellite(channel.norad_id.value_or(0));
  const bool second =
      satellite != nullptr && satellite->sarr_subcarrier_hz == design_of(Repeater::sarr_2).subcarrier_hz;
  return design_of(options.repeater.value_or(second ? Repeater::sarr_2 : Repeater::sarr_1));
}

drivers::ChannelInfo describe_channel(const SceneOptions& options, const Timeline& timeline) {
  const bool geo = options.link == Link::geo;
  const bool downlink = geo || options.link == Link::leo_sarr;
  const char* const orbit_name = geo ? "geo" : "leo";
  const double modulated_rate_hz = geo ? 250e3 : 500e3;
  return {
      .name = options.link == Link::direct ? "antenna" : orbit_name,
      .format = options.format,
      .sample_rate_hz = options.sample_rate_hz.value_or(modulates_phase(options) ? modulated_rate_hz : 100e3),
      .center_frequency_hz = options.center_frequency_hz.value_or(downlink ? calibration::sarr_carrier_hz
                                                                           : calibration::band_center_hz),
      .start_time = timeline.start,
      .link = options.link,
      .norad_id = timeline.norad_id};
}

/// The channels in use (C/S T.012, Annex H) that the recording holds through any Doppler shift.
std::vector<double> beacon_channels_hz(const drivers::ChannelInfo& channel, const SceneOptions& options) {
  std::vector<double> channels_hz{406.025e6, 406.028e6, 406.031e6, 406.037e6, 406.040e6, 406.076e6};
  if (modulates_phase(options)) {
    return channels_hz;
  }
  const double center_hz =
      channel.center_frequency_hz.value() - (channel.link == Link::geo ? translation_hz(options) : 0.0);
  const double room_hz = channel.sample_rate_hz / 2 - (channel.link == Link::onboard ? 13e3 : 3e3);
  std::erase_if(channels_hz, [&](double channel_hz) { return std::abs(channel_hz - center_hz) > room_hz; });
  if (channels_hz.empty()) {
    require(
        channel.link == Link::direct,
        "the rate and centre leave no beacon channel (406.025 to 406.076 MHz) room for its Doppler shift");
    return {center_hz};
  }
  return channels_hz;
}

Path path_to(const drivers::ChannelInfo& channel, const Timeline& timeline, const SceneOptions& options,
             const Site& station) {
  const bool geo = channel.link == Link::geo;
  if (!geo && channel.link != Link::leo_sarr) {
    return {timeline.start, -channel.center_frequency_hz.value(), timeline.orbit};
  }
  Path path{timeline.start, translation_hz(options), timeline.orbit, calibration::LocalFrame(station)};
  if (geo) {
    path.nominal_range_m.reset();
  }
  if (!modulates_phase(options)) {
    path.tuned_hz = channel.center_frequency_hz;
    return path;
  }
  const double carrier_reach_hz = geo ? 16e3 : 40e3;
  const double subcarrier_hz = repeater_of(options, channel).subcarrier_hz;
  constexpr double stream_reach_hz = 5e3;
  const double needed_hz =
      2 * (std::abs(channel.center_frequency_hz.value() - calibration::sarr_carrier_hz) + carrier_reach_hz +
           (geo ? subcarrier_hz + RepeaterDesign::band_hz / 2 : stream_reach_hz));
  require(channel.sample_rate_hz >= needed_hz,
          fmt::format("the downlink at 1544.5 MHz needs at least {:.0f} S/s with this centre", needed_hz));
  path.translation_hz = subcarrier_hz - calibration::band_center_hz;
  return path;
}

std::shared_ptr<const Signal> make_signal(const drivers::ChannelInfo& channel, const SceneOptions& options,
                                          const Path& path, BurstTrain bursts,
                                          std::shared_ptr<const SarpStream> stream, Random& random) {
  if (!modulates_phase(options)) {
    return std::make_shared<BandSignal>(std::move(bursts), random.bits());
  }
  const SarrDownlink::Settings settings{repeater_of(options, channel),
                                        channel.center_frequency_hz.value(),
                                        repeater_error_hz(options),
                                        options.downlink_cn0_dbhz,
                                        random.bits(),
                                        std::move(stream)};
  return std::make_shared<SarrDownlink>(settings, path, std::move(bursts));
}

/// As a radio's gain would be set: the noise well above one step, and room for bursts that overlap.
float noise_level(dsp::SampleFormat format, double largest_amplitude) {
  const double peak = 1.5 * largest_amplitude + 4.0;
  if (format == dsp::SampleFormat::float32) {
    return static_cast<float>(std::min(0.01, 1.0 / peak));
  }
  const bool wide = format == dsp::SampleFormat::int16;
  const double level = wide ? std::min(300.0, 32767.0 / peak) : std::min(8.0, 127.0 / peak);
  require(level >= 1.0,
          fmt::format("the signal is too strong for {}-bit samples; choose a wider format", wide ? 16 : 8));
  return static_cast<float>(level);
}

std::vector<drivers::SampleRun> runs_of(const Timeline& timeline, double sample_rate_hz) {
  std::vector<drivers::SampleRun> runs;
  runs.reserve(timeline.intervals.size());
  for (const Interval& interval : timeline.intervals) {
    runs.push_back(
        {std::llround(interval.from_s * sample_rate_hz),
         static_cast<std::size_t>(std::llround((interval.until_s - interval.from_s) * sample_rate_hz))});
  }
  return runs;
}

}  // namespace

Scene make_scene(const SceneOptions& options) {
  check_options(options);
  const Site station =
      options.station.value_or(options.beacon_sites.empty() ? brasilia : options.beacon_sites.front());
  if (options.link == Link::meo) {
    Scene scene = make_meo_scene(options, station);
    for (SceneChannel& each : scene.channels) {
      each.noise_rms = noise_level(options.format, each.signal->largest_amplitude());
    }
    return scene;
  }
  const Timeline timeline = plan_timeline(options, station);
  drivers::ChannelInfo channel = describe_channel(options, timeline);
  const Receiver receiver{std::make_shared<const calibration::Channel>(
                              calibration::Channel{channel.name, channel.link, channel.norad_id, station}),
                          path_to(channel, timeline, options, station), channel.sample_rate_hz,
                          options.cn0_dbhz};

  Random random(options.seed);
  Scene scene{.seed = options.seed};
  if (beacon_count(options) > 0) {
    scene.beacons = make_beacons(options, station, beacon_channels_hz(channel, options), random);
  }
  const std::vector<Transmission> transmissions = schedule(scene.beacons, timeline.intervals, random);
  RenderedBursts rendered = receiver.receive(transmissions, random);
  scene.bursts = std::move(rendered.truth);
  std::shared_ptr<const SarpStream> stream;
  if (options.link == Link::leo_sarr) {
    run_sarp_processor(scene, options, timeline, transmissions);
    stream = std::make_shared<SarpStream>(scene.stored_bursts, timeline.start, timeline.intervals);
  }

  const auto signal = make_signal(channel, options, receiver.path,
                                  {std::move(rendered.waveforms), channel.sample_rate_hz}, stream, random);
  scene.channels.push_back({signal, runs_of(timeline, channel.sample_rate_hz),
                            noise_level(options.format, signal->largest_amplitude())});
  channel.rows = 0;
  for (const drivers::SampleRun& run : scene.channels.back().runs) {
    *channel.rows += static_cast<std::int64_t>(run.rows);
  }
  scene.info = {.name = "scene",
                .container = "simulation",
                .channels = {channel},
                .station_id = options.station_id,
                .station = station,
                .orbits = timeline.element_sets};
  return scene;
}

Scene station_scene(const Scene& scene, std::size_t station) {
  const auto count = std::ssize(scene.channels) / std::ssize(scene.stations);
  const auto own = [&](const auto& all) {
    const auto first = all.begin() + count * static_cast<std::ptrdiff_t>(station);
    return std::vector(first, first + count);
  };
  Scene part{.seed = scene.seed, .info = scene.info, .stations = {scene.stations.at(station)}};
  part.channels = own(scene.channels);
  part.info.channels = own(scene.info.channels);
  part.info.station = part.stations.front().site;
  part.info.station_id = part.stations.front().id;
  return part;
}

}  // namespace sarlut::simulate
