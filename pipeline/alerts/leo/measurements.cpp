#include "pipeline/alerts/leo/measurements.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "calibration/earth/light_time.hpp"

namespace sarlut::alerts {
namespace {

using calibration::Link;

/// The slant range of a low satellite lies between 830 and 3300 km.
constexpr double nominal_downlink_s = 6.5e-3;
constexpr double nominal_downlink_sigma_s = 2.5e-3;

struct OnBoard {
  locate::Foa value;
  const Channel* channel;
  double rate_hz_per_s;
};
using Transmission = std::vector<OnBoard>;
/// Empty where the station is unknown, or cannot have been where it is said to be.
using StationPlaces = std::map<const Channel*, std::optional<calibration::Vector3>>;

bool has_frequency(const beacon::Burst& heard) {
  return heard.frequency_hz && std::isfinite(*heard.frequency_hz);
}

/// Whether frequencies were corrected by a downlink's carrier that did not move as Doppler shift alone would.
bool rests_on_retuned_carrier(const BeaconEvent& event, const StationPlaces& stations_m) {
  constexpr double slowest_fall_hz_per_s = 1.0;  // At the horizon.
  std::map<const Channel*, const beacon::Burst*> previous;
  for (const beacon::Burst& burst : event.bursts()) {
    if (!burst.downlink || burst.downlink->by_orbit || stations_m.at(burst.channel.get())) {
      continue;
    }
    const beacon::Burst* before = std::exchange(previous[burst.channel.get()], &burst);
    if (burst.downlink->stepped ||
        (before != nullptr && before->downlink->carrier_offset_hz - burst.downlink->carrier_offset_hz <
                                  slowest_fall_hz_per_s * seconds_between(before->time, burst.time))) {
      return true;
    }
  }
  return false;
}

/// The downlink moves a subcarrier by up to 4 Hz, and smoothly, so that the fit takes most of it for
/// position.
void disregard_carrier(const beacon::DownlinkCarrier& downlink, locate::Foa& value) {
  constexpr double subcarrier_doppler_sigma_hz = 5.0;
  value.frequency_hz -= downlink.correction_hz;
  value.sigma_hz = std::hypot(value.sigma_hz, subcarrier_doppler_sigma_hz);
}

/// The receiver undid the downlink's Doppler shift by what it knew then, and the pass may have shown more.
double rescaled_hz(const beacon::Burst& burst, double delay_rate) {
  if (!burst.downlink || burst.downlink->subcarrier_hz == 0.0) {
    return *burst.frequency_hz;
  }
  const double received_hz = *burst.frequency_hz - burst.downlink->correction_hz;
  const double baseband_hz = received_hz - calibration::band_center_hz + burst.downlink->subcarrier_hz;
  return received_hz + baseband_hz * delay_rate / (1.0 - delay_rate);
}

OnBoard as_heard_on_board(const beacon::Burst& burst, double rate_hz_per_s, const calibration::Orbit* orbit,
                          const std::optional<calibration::Vector3>& station_m) {
  double delay_s = 0.0;
  double time_sigma_s = burst.time_sigma_s;
  double frequency_hz = *burst.frequency_hz;
  if (burst.channel->link == Link::leo_sarr && station_m) {
    const calibration::LightTime way = calibration::downlink(*orbit, *station_m, burst.time);
    delay_s = way.delay_s;
    frequency_hz = rescaled_hz(burst, way.rate);
  } else if (burst.channel->link == Link::leo_sarr) {
    delay_s = nominal_downlink_s;
    time_sigma_s = std::hypot(time_sigma_s, nominal_downlink_sigma_s);
  }
  return {{add_seconds(burst.time, -delay_s), frequency_hz,
           std::hypot(burst.frequency_sigma_hz, time_sigma_s * rate_hz_per_s)},
          burst.channel.get(),
          rate_hz_per_s};
}

/// How fast the frequency fell. Where that was not measured, the channel's bursts before and after tell it.
double rate_hz_per_s(const BeaconEvent& event, const beacon::Burst& burst) {
  if (burst.frequency_rate_hz_per_s != 0.0) {
    return burst.frequency_rate_hz_per_s;
  }
  const beacon::Burst* before = &burst;
  const beacon::Burst* after = &burst;
  for (const beacon::Burst& other : event.bursts()) {
    if (other.channel == burst.channel && has_frequency(other)) {
      before = other.time < burst.time ? &other : before;
      after = other.time > burst.time && after == &burst ? &other : after;
    }
  }
  return (*after->frequency_hz - *before->frequency_hz) /
         std::max(seconds_between(before->time, after->time), 1.0);
}

/// Empty where the station is unknown, or had the satellite below its horizon throughout.
std::optional<calibration::Vector3> station_in_view_m(const Channel& channel, const BeaconEvent& event,
                                                      const calibration::Orbit* orbit) {
  constexpr double horizon_deg = -3.0;
  if (!channel.station || orbit == nullptr) {
    return std::nullopt;
  }
  const calibration::LocalFrame frame(*channel.station);
  const bool in_view = std::ranges::any_of(event.bursts(), [&](const beacon::Burst& burst) {
    return frame.elevation_deg(orbit->position_m(burst.time)) > horizon_deg;
  });
  return in_view ? std::optional(frame.origin_m) : std::nullopt;
}

std::shared_ptr<const Channel> busiest_channel(const BeaconEvent& event) {
  std::map<const Channel*, int> counts;
  std::shared_ptr<const Channel> busiest = event.bursts().front().channel;
  for (const beacon::Burst& heard : event.bursts()) {
    // A repeated burst is measured several times as well as one of the satellite's processor.
    if (has_frequency(heard) && (counts[heard.channel.get()] += heard.sarp ? 1 : 3) > counts[busiest.get()]) {
      busiest = heard.channel;
    }
  }
  return busiest;
}

/// How a second receiver's clock and oscillator differ from the main one's, from the transmissions that both
/// heard.
struct ChannelOffset {
  double time_sum_s = 0.0;
  double frequency_sum_hz = 0.0;
  int count = 0;
};

std::map<const Channel*, ChannelOffset> channel_offsets(const std::vector<Transmission>& transmissions,
                                                        const Channel* main) {
  std::map<const Channel*, ChannelOffset> offsets;
  for (const Transmission& copies : transmissions) {
    const auto reference = std::ranges::find(copies, main, &OnBoard::channel);
    for (const OnBoard& copy : copies) {
      if (reference != copies.end() && copy.channel != main) {
        ChannelOffset& offset = offsets[copy.channel];
        offset.time_sum_s += seconds_between(reference->value.time, copy.value.time);
        offset.frequency_sum_hz += copy.value.frequency_hz - reference->value.frequency_hz;
        ++offset.count;
      }
    }
  }
  return offsets;
}

/// Two files are timed apart. A radio keeps the error that it had, and may add to it.
double clock_jump_s(const Channel& one, const Channel& other) {
  const double sign = one.start == other.start ? -1.0 : 1.0;
  return std::sqrt(std::abs(std::pow(one.start_sigma_s, 2) + sign * std::pow(other.start_sigma_s, 2)));
}

/// A channel that shares no transmission with the main one is taken for the same receiver's next file, if it
/// can be that.
std::optional<OnBoard> on_main_scale(const Transmission& copies, const Channel* main,
                                     const std::map<const Channel*, ChannelOffset>& offsets) {
  if (const auto own = std::ranges::find(copies, main, &OnBoard::channel); own != copies.end()) {
    return *own;
  }
  for (OnBoard copy : copies) {
    if (const auto found = offsets.find(copy.channel); found != offsets.end()) {
      const ChannelOffset& offset = found->second;
      copy.value.time = add_seconds(copy.value.time, -offset.time_sum_s / offset.count);
      copy.value.frequency_hz -= offset.frequency_sum_hz / offset.count;
      copy.value.sigma_hz *= std::sqrt(1.0 + 2.0 / offset.count);
      return copy;
    }
    if (copy.channel->link == main->link && copy.channel->center_known == main->center_known &&
        (main->link == Link::onboard || copy.channel->station == main->station)) {
      copy.value.sigma_hz =
          std::hypot(copy.value.sigma_hz, clock_jump_s(*copy.channel, *main) * copy.rate_hz_per_s);
      return copy;
    }
  }
  return std::nullopt;
}

void assume_band_center(PassMeasurements& pass) {
  constexpr double near_band_hz = 1e6;
  if (pass.values.empty() || pass.channel->center_known) {
    return;
  }
  const double shift_hz = calibration::band_center_hz - pass.values[pass.values.size() / 2].frequency_hz;
  if (std::abs(shift_hz) > near_band_hz) {
    pass.assumed_center_hz = shift_hz;
    for (locate::Foa& value : pass.values) {
      value.frequency_hz += shift_hz;
    }
  }
}

}  // namespace

PassMeasurements measure_pass(const BeaconEvent& event, const calibration::Orbit* orbit) {
  PassMeasurements pass{.channel = busiest_channel(event)};
  StationPlaces stations_m;
  for (const beacon::Burst& burst : event.bursts()) {
    if (!stations_m.contains(burst.channel.get())) {
      stations_m[burst.channel.get()] = station_in_view_m(*burst.channel, event, orbit);
    }
  }
  pass.station_saw_satellite = stations_m.at(pass.channel.get()).has_value();
  pass.retuned = rests_on_retuned_carrier(event, stations_m);
  std::vector<Transmission> transmissions;
  for (const std::span<const beacon::Burst> group : event.transmissions()) {
    Transmission& copies = transmissions.emplace_back();
    for (const beacon::Burst& heard : group) {
      if (has_frequency(heard)) {
        copies.push_back(
            as_heard_on_board(heard, rate_hz_per_s(event, heard), orbit, stations_m.at(heard.channel.get())));
        if (pass.retuned && heard.downlink && !heard.downlink->by_orbit &&
            !stations_m.at(heard.channel.get())) {
          disregard_carrier(*heard.downlink, copies.back().value);
        }
      }
    }
  }
  const auto offsets = channel_offsets(transmissions, pass.channel.get());
  for (const Transmission& copies : transmissions) {
    if (const auto chosen = on_main_scale(copies, pass.channel.get(), offsets)) {
      pass.values.push_back(chosen->value);
      pass.start_sigma_s = std::max(pass.start_sigma_s, chosen->channel->start_sigma_s);
      pass.clock_rate_sigma = std::max(pass.clock_rate_sigma, chosen->channel->clock_rate_sigma);
      (chosen->channel->link == Link::onboard ? pass.heard_on_board : pass.heard_through_repeater) = true;
    }
  }
  assume_band_center(pass);
  return pass;
}

}  // namespace sarlut::alerts
