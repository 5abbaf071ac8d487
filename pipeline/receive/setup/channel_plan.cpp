#include "pipeline/receive/setup/channel_plan.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "calibration/earth/light_time.hpp"
#include "calibration/orbits/satellites/satellites.hpp"
#include "drivers/system/file_error.hpp"
#include "dsp/clean/impulse_blanker.hpp"
#include "dsp/core/frame_analyser.hpp"
#include "dsp/spread/receiver.hpp"

namespace sarlut::receive {
namespace {

using calibration::Link;

/// SARR-1 and SARR-2 (C/S T.014 Annex B).
constexpr std::array usual_subcarriers_hz{170e3, 88.46e3};

/// A window's margins. The lead holds any earlier burst that overlaps an owned one, and the trail the owned
/// burst's end; both add the frames that the detector compares.
constexpr double window_lead_s = 0.8;
constexpr double first_generation_trail_s = 0.62;
/// Later bursts that overlap an owned one end by then. Only a live window does not wait for them.
constexpr double neighbours_trail_s = 0.95;
/// Long windows seldom decode their neighbours' bursts again, but their frames outgrow the caches. Short ones
/// answer sooner.
constexpr double file_window_s = 4.2;
constexpr double live_window_s = 0.48;

/// A block of this many bytes stays in the second-level cache from reading to decimation.
constexpr double block_bytes = 1 << 19;

/// The subcarrier that the user names, or else the satellite's, unless it is a usual one.
std::optional<double> unusual_subcarrier_hz(const drivers::ChannelInfo& info, const Settings& settings) {
  const calibration::Satellite* satellite = calibration::find_satellite(info.norad_id.value_or(0));
  if (settings.subcarrier_hz || satellite == nullptr ||
      (info.link == Link::leo_sarr &&
       std::ranges::count(usual_subcarriers_hz, satellite->sarr_subcarrier_hz) > 0)) {
    return settings.subcarrier_hz;
  }
  return satellite->sarr_subcarrier_hz;
}

/// The band's offset from the recording's centre; zero if the band lies outside the recording.
double find_band(const drivers::ChannelInfo& info, const Settings& settings,
                 std::vector<std::string>& warnings) {
  const double wanted_hz = expected_center_hz(info, settings);
  const bool wide = FrontEnd::is_wide(info.sample_rate_hz);
  if (!info.center_frequency_hz) {
    if (wide || settings.band_center_hz) {
      warnings.emplace_back(
          "the centre frequency is unknown, so the band is taken to lie in the middle; give --center if it "
          "does not");
    }
    return 0.0;
  }
  const double offset_hz = wanted_hz - *info.center_frequency_hz;
  if (std::abs(offset_hz) < info.sample_rate_hz / 2.0 + FrontEnd::band_half_width_hz / 2.0) {
    return offset_hz;
  }
  const std::string outside =
      fmt::format("{:.9g} MHz is outside the recording, which is centred on {:.9g} MHz", wanted_hz / 1e6,
                  *info.center_frequency_hz / 1e6);
  if (settings.band_center_hz) {
    throw std::invalid_argument(outside);
  }
  if (wide) {
    warnings.push_back(
        outside + "; searching 60 kHz either side of its centre instead, unless --band-center says where");
  }
  return 0.0;
}

/// A geostationary downlink may be of either kind, even within one series of satellites.
std::optional<double> find_geo_subcarrier_hz(PreviewedRecording& recording, std::size_t source,
                                             double offset_hz) {
  constexpr double usual_hz = 50e3;  // GOES and Electro (C/S T.014 J.5)
  constexpr double least_rate_hz = 220e3;
  constexpr double least_symmetry = 20.0;
  const double rate_hz = recording.info().channels[source].sample_rate_hz;
  if (rate_hz < least_rate_hz) {
    return std::nullopt;
  }
  const FrontEnd trial = FrontEnd::phase_modulated(rate_hz, offset_hz, std::array{usual_hz});
  const dsp::StoredSamples start = recording.preview(source, static_cast<std::size_t>(0.2 * rate_hz));
  std::vector<dsp::Sample> band(start.end_index() / trial.factor());
  const auto lock = band.empty() ? std::nullopt : trial.run(start, 0, band).lock;
  return lock && lock->symmetry > least_symmetry ? std::optional(usual_hz) : std::nullopt;
}

ChannelPlan plan_band(PreviewedRecording& recording, std::size_t source, const Settings& settings,
                      std::vector<std::string>& warnings) {
  const drivers::ChannelInfo& info = recording.info().channels[source];
  const double rate_hz = info.sample_rate_hz;
  if (info.audio) {
    return {.front_end = FrontEnd::audio(rate_hz), .search_half_width_hz = rate_hz};
  }
  const double offset_hz = find_band(info, settings, warnings);
  const bool repeater = info.link == Link::leo_sarr || info.link == Link::geo;
  std::optional<double> subcarrier_hz = unusual_subcarrier_hz(info, settings);
  if (!subcarrier_hz && info.link == Link::geo) {
    subcarrier_hz = find_geo_subcarrier_hz(recording, source, offset_hz);
  }
  if (repeater && (subcarrier_hz || info.link == Link::leo_sarr)) {
    const auto subcarriers_hz = subcarrier_hz ? std::span<const double>(&*subcarrier_hz, 1)
                                              : std::span<const double>(usual_subcarriers_hz);
    return {.front_end = FrontEnd::phase_modulated(rate_hz, offset_hz, subcarriers_hz),
            .zero_hz = calibration::band_center_hz,
            .search_half_width_hz = 45e3};
  }
  const double center_hz = info.center_frequency_hz.value_or(0.0);
  if (FrontEnd::is_wide(rate_hz)) {
    return {.front_end = FrontEnd::band(rate_hz, offset_hz),
            .zero_hz = center_hz + offset_hz,
            .search_half_width_hz = FrontEnd::band_half_width_hz};
  }
  return {.front_end = FrontEnd::band(rate_hz, 0.0),
          .zero_hz = center_hz,
          .search_half_width_hz = rate_hz,
          .nominal_hz = offset_hz};
}

void check_holds_band(const ChannelPlan& plan, const drivers::ChannelInfo& info,
                      std::vector<std::string>& warnings) {
  if (plan.front_end.holds_band()) {
    return;
  }
  const std::string cause =
      "the sample rate is too low for the bursts that the satellite relays (500 kS/s is enough)";
  if (info.link != Link::leo_sarr) {
    throw std::invalid_argument(cause);
  }
  warnings.push_back(fmt::format("channel {}: {}, so only the satellite's own 2.4 kbit/s data stream is read",
                                 info.name, cause));
}

void choose_generations(ChannelPlan& plan, const Settings& settings) {
  const Beacons usual = calibration::is_low_orbit(plan.info.link) ? Beacons::first : Beacons::both;
  const Beacons beacons = settings.beacons.value_or(usual);
  const bool holds_second =
      !plan.info.audio && dsp::spread::Receiver::can_hold(plan.band_rate_hz, plan.nominal_hz);
  plan.first_generation = beacons != Beacons::second;
  plan.second_generation = beacons != Beacons::first && holds_second;
  if (!plan.first_generation && !plan.second_generation) {
    throw std::invalid_argument(
        "second-generation bursts need an I/Q recording that reaches about 25 kHz either side of 406.05 MHz");
  }
}

WindowShape window_shape(const ChannelPlan& plan, bool live) {
  using Spread = dsp::spread::Receiver;
  const auto hop = static_cast<std::int64_t>(dsp::FrameAnalyser::hop_for(plan.band_rate_hz));
  const double hop_s = static_cast<double>(hop) / plan.band_rate_hz;
  const auto hops_in = [hop_s](double seconds) { return std::llround(std::ceil(seconds / hop_s)); };
  WindowShape shape{
      .hop = hop,
      .lead_hops = hops_in(window_lead_s),
      .trail_hops = hops_in(live && !plan.second_generation ? first_generation_trail_s : neighbours_trail_s)};
  const auto guard = static_cast<std::int64_t>(dsp::blanking_reach);
  shape.lead = shape.lead_hops * hop + guard;
  shape.trail = shape.trail_hops * hop + guard;
  const double owned_s = live ? live_window_s : file_window_s;
  shape.owned = hops_in(owned_s) * hop;
  if (plan.second_generation) {
    static_assert(Spread::tiles_lead_s + second_generation_border_s <= window_lead_s);
    const double searched_s = std::ceil(owned_s / Spread::search_step_s) * Spread::search_step_s;
    shape.owned = static_cast<std::int64_t>((searched_s - 2 * second_generation_border_s) / hop_s) * hop;
    shape.trail = std::llround((Spread::tiles_trail_s + second_generation_border_s) * plan.band_rate_hz);
  }
  return shape;
}

void choose_sizes(ChannelPlan& plan, bool live) {
  plan.window = window_shape(plan, live);
  plan.hands_on_bursts = live;

  const double longest_s = live ? 0.1 : 0.5;
  const double rows = std::min(block_bytes / static_cast<double>(plan.info.bytes_per_row()),
                               longest_s * plan.info.sample_rate_hz);
  plan.block_rows =
      std::max(static_cast<std::int64_t>(rows), 12 * plan.front_end.reach() + plan.front_end.factor());
}

}  // namespace

double expected_center_hz(const drivers::ChannelInfo& info, const Settings& settings) {
  if (settings.band_center_hz) {
    return *settings.band_center_hz;
  }
  if (info.link == Link::direct || info.link == Link::onboard) {
    return calibration::band_center_hz;
  }
  if (info.link == Link::leo_sarr) {
    return calibration::sarr_carrier_hz;
  }
  return calibration::translated_center_hz(info.norad_id, info.center_frequency_hz.value_or(0.0),
                                           info.sample_rate_hz);
}

UtcTime ChannelPlan::time_of_row(std::int64_t row) const {
  const std::chrono::nanoseconds elapsed(std::llround(1e9L * row / info.sample_rate_hz));
  return info.start_time.value_or(UtcTime{}) + elapsed;
}

std::optional<double> ChannelPlan::downlink_delay_rate(UtcTime time) const {
  if (!orbits || !channel->station || !info.norad_id || !info.start_time) {
    return std::nullopt;
  }
  try {
    if (const auto orbit = orbits->orbit(*info.norad_id, time)) {
      return calibration::downlink(*orbit, calibration::to_earth_fixed(*channel->station), time).rate;
    }
  } catch (const calibration::OrbitError&) {
    // A bad orbit costs the position, which is where it is reported, and not the messages.
  }
  return std::nullopt;
}

calibration::Channel describe_channel(const drivers::RecordingInfo& recording, std::size_t index,
                                      const Settings& settings) {
  const drivers::ChannelInfo& info = recording.channels.at(index);

  const bool is_meo = info.link == calibration::Link::meo;
  calibration::Channel channel{
      .name = info.name,
      .link = info.link,
      .norad_id = info.norad_id,
      .station = recording.station,
      .station_id = recording.station_id,
      .input = recording.name,
      .start_known = info.start_time.has_value(),
      .center_known = info.center_frequency_hz.has_value() || info.link == calibration::Link::leo_sarr,
      .start_sigma_s = info.start_sigma_s,
      .start = info.start_time,
      .awaits_other_files = is_meo && recording.channels.size() == 1 && !recording.live};
  if (is_meo && info.center_frequency_hz) {
    channel.band_center_hz = settings.band_center_hz.value_or(
        calibration::translated_center_hz(info.norad_id, *info.center_frequency_hz, info.sample_rate_hz));
  }
  if (info.start_time && info.rows) {
    channel.end =
        add_seconds(*info.start_time, std::min((*info.rows + info.lost_rows) / info.sample_rate_hz, 1e8));
    channel.has_pauses = info.lost_rows / info.sample_rate_hz >= 600.0;
  }
  return channel;
}

std::vector<ChannelPlan> plan_channels(PreviewedRecording& previewed, const Settings& settings,
                                       std::vector<std::string>& warnings) {
  const drivers::RecordingInfo& recording = previewed.info();
  std::vector<ChannelPlan> plans;
  std::string refusal = "it has no channels";
  for (std::size_t source = 0; source < recording.channels.size(); ++source) {
    const drivers::ChannelInfo& info = recording.channels[source];
    try {
      ChannelPlan plan = plan_band(previewed, source, settings, warnings);
      check_holds_band(plan, info, warnings);
      plan.index = plans.size();
      plan.source = source;
      plan.info = info;
      plan.channel =
          std::make_shared<const calibration::Channel>(describe_channel(recording, source, settings));
      plan.orbits = settings.orbits;
      plan.band_rate_hz = info.sample_rate_hz / static_cast<double>(plan.front_end.factor());
      plan.search_half_width_hz = std::min(plan.search_half_width_hz, plan.band_rate_hz / 2.0);
      choose_generations(plan, settings);
      choose_sizes(plan, recording.live);
      plan.look_back =
          recording.live && settings.look_back == LookBack::in_order ? LookBack::never : settings.look_back;
      plans.push_back(std::move(plan));
    } catch (const std::invalid_argument& error) {
      refusal = error.what();
      warnings.push_back(fmt::format("channel {} is left out: {}", info.name, refusal));
    }
  }
  if (plans.empty()) {
    throw drivers::FileError(recording.name, refusal);
  }
  return plans;
}

}  // namespace sarlut::receive
