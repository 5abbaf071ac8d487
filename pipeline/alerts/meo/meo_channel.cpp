#include "pipeline/alerts/meo/meo_channel.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "calibration/earth/light_time.hpp"
#include "calibration/orbits/satellites/satellites.hpp"

namespace sarlut::alerts {
namespace {

using calibration::light_speed_m_per_s;
using calibration::RangeAndFrequency;
using calibration::ToaFoa;

constexpr std::chrono::minutes channel_probation{10};
constexpr std::size_t kept_calibration_points = 200;

calibration::Estimate configured(const std::map<std::string, calibration::Estimate>& table,
                                 const Channel& channel, calibration::Estimate otherwise) {
  if (const auto own = table.find(channel.name); own != table.end()) {
    return own->second;
  }
  const auto found = std::ranges::find_if(table, [&](const auto& entry) {
    return calibration::parse_satellite(entry.first) == channel.norad_id;
  });
  return found != table.end() ? found->second : otherwise;
}

std::optional<double> listed_downlink_hz(const Channel& channel) {
  const calibration::Satellite* satellite = calibration::find_satellite(channel.norad_id.value_or(0));
  return satellite != nullptr ? satellite->downlink_hz : std::nullopt;
}

/// The frequency on which 406.05 MHz came down, which behind a frequency converter is not the recorded one.
std::optional<double> radiated_center_hz(const Channel& channel) {
  const double recorded_hz = channel.band_center_hz.value_or(0.0);
  const std::optional<double> listed_hz = listed_downlink_hz(channel);
  const bool converted = recorded_hz < 1e9 || (listed_hz && std::abs(recorded_hz - *listed_hz) > 20e6 &&
                                               std::abs(recorded_hz - 1544.5e6) > 0.5e6);
  return converted ? listed_hz : recorded_hz;
}

}  // namespace

/// What a recording states may be of this channel alone. What the user states is of the whole recording.
double MeoChannel::own_clock_sigma_s() const {
  return context_.shared.station.clock_error_s ? 0.0 : channel_->start_sigma_s;
}

calibration::SharedClock MeoChannel::shared_clock() const {
  const Site site = channel_->station.value_or(Site{});
  const std::string station = fmt::format("{},{},{}", site.lat_deg, site.lon_deg, site.height_m);
  if (const auto& stated_s = context_.shared.station.clock_error_s) {
    return {fmt::format("{} {}", station, channel_->input), *stated_s, *stated_s};
  }
  if (channel_->start_sigma_s > 0.0) {
    return {fmt::format("{} {}", station, channel_->start_sigma_s), 0.0, channel_->start_sigma_s};
  }
  return {station, priors::station_clock_s, priors::recorded_start_s};
}

void MeoChannel::continue_as(std::shared_ptr<const Channel> channel) {
  constexpr double sure_s = 1e-6;
  const bool in_doubt =
      context_.shared.station.clock_error_s.value_or(channel->start_sigma_s) > sure_s &&
      (channel->start != channel_->start || channel->start_sigma_s > channel_->start_sigma_s);
  channel_ = std::move(channel);
  if (calibration_id_ && in_doubt) {
    restart(configured_errors(), last_heard_);
  }
}

calibration::ChannelErrors MeoChannel::configured_errors() const {
  calibration::ChannelErrors errors;
  errors.delay_s = configured(context_.shared.station.channel_delays_s, *channel_, errors.delay_s);
  errors.frequency_hz =
      configured(context_.shared.station.channel_offsets_hz, *channel_, errors.frequency_hz);
  errors.delay_s.sigma = std::hypot(errors.delay_s.sigma, own_clock_sigma_s());
  errors.frequency_hz.sigma = std::hypot(
      errors.frequency_hz.sigma, channel_->center_known ? channel_->clock_rate_sigma * 1544.5e6 : 10e3);
  return errors;
}

std::string MeoChannel::satellite() const {
  return calibration::satellite_label(channel_->norad_id.value_or(0));
}

std::optional<std::string> MeoChannel::what_is_missing(const beacon::Burst& burst) const {
  if (!burst.frequency_hz ||
      !std::isfinite(*burst.frequency_hz + burst.time_sigma_s + burst.frequency_sigma_hz)) {
    return "it gives no frequencies";
  }
  if (!channel_->start_known) {
    const bool is_live = channel_->start && !channel_->end;
    return is_live ? "its clock cannot be believed" : "its start time is unknown; give --start";
  }
  if (!channel_->norad_id) {
    return "its satellite is unknown; give --satellite";
  }
  if (!channel_->station) {
    return "the station's place is unknown; give --station";
  }
  if (!radiated_center_hz(*channel_)) {
    return fmt::format("the downlink frequency of {} is unknown; give --center or --satellites", satellite());
  }
  return std::nullopt;
}

void MeoChannel::refresh_orbit(UtcTime time) {
  if (orbit_ && std::chrono::abs(time - orbit_time_) < std::chrono::minutes(1)) {
    return;
  }
  const auto former =
      std::exchange(orbit_, context_.shared.orbits.orbit(channel_->norad_id.value_or(0), time));
  if (!orbit_) {
    throw calibration::OrbitError("none is given; use --orbits");
  }
  const UtcTime former_time = std::exchange(orbit_time_, time);
  if (!calibration_id_ || !former) {
    return;
  }
  // The calibration has absorbed the old orbit's error, so it does not hold for a different orbit.
  constexpr double same_m = 30.0;
  const bool both_precise = std::max(former->uncertainty(former_time).along_track_m,
                                     orbit_->uncertainty(time).along_track_m) < same_m;
  if (!both_precise && (orbit_->position_m(time) - former->position_m(time)).norm() > same_m) {
    doubts_orbit_ = false;
    restart(context_.filter.estimate(*calibration_id_, time), time);
    fault_.reset();
  }
}

ToaFoa MeoChannel::arrival_of(const beacon::Burst& burst) const {
  const beacon::BurstMiddle best = burst.middle.value_or(
      beacon::BurstMiddle{burst.time, *burst.frequency_hz, burst.time_sigma_s, burst.frequency_sigma_hz});
  const double radiated_hz = *radiated_center_hz(*channel_);
  const double recorded_hz = channel_->band_center_hz.value_or(channel_->center_known ? radiated_hz : 0.0);
  ToaFoa arrival({best.time, best.frequency_hz - recorded_hz + radiated_hz,
                  RangeAndFrequency(best.time_sigma_s * light_speed_m_per_s, best.frequency_sigma_hz)},
                 {orbit_.get(), first_heard_, radiated_hz, *channel_->station,
                  context_.vertical_tecu(*channel_->station, burst.time)});
  arrival.generation = burst.generation;
  arrival.satellite_id = *channel_->norad_id;
  return arrival;
}

std::optional<ToaFoa> MeoChannel::reduce(const beacon::Burst& burst) {
  first_heard_ = calibration_id_ ? first_heard_ : burst.time;
  last_heard_ = calibration_id_ ? std::max(last_heard_, burst.time) : burst.time;
  ++totals_.bursts;
  missed_ = 0;
  if (fault_ && fault_->until == UtcTime::max()) {
    fault_.reset();
  }
  if (const auto missing = what_is_missing(burst)) {
    leave_out(MeoChannelState::unusable, *missing, {});
    return std::nullopt;
  }
  try {
    refresh_orbit(burst.time);
    ToaFoa arrival = arrival_of(burst);
    if (arrival.station_elevation_deg < -3.0) {
      throw calibration::OrbitError(fmt::format("it puts the satellite {:.0f} degrees below the horizon",
                                                -arrival.station_elevation_deg));
    }
    arrival.calibration_id = calibration_id_ ? *calibration_id_ : restart(configured_errors(), {});
    return arrival;
  } catch (const calibration::OrbitError& error) {
    close_calibrations();
    leave_out(MeoChannelState::bad_orbit,
              fmt::format("the orbit of {} cannot be used: {}", satellite(), error.what()), {});
    return std::nullopt;
  }
}

int MeoChannel::restart(const calibration::ChannelErrors& errors, UtcTime trusted_until) {
  if (former_calibration_id_) {
    context_.filter.close(*former_calibration_id_);
  }
  calibration::OrbitUncertainty orbit = orbit_->uncertainty(orbit_time_);
  if (doubts_orbit_) {
    orbit = {std::max(orbit.along_track_m, 300e3), 30e3, 30e3};
  }
  former_calibration_id_ =
      std::exchange(calibration_id_, context_.filter.open(errors, orbit, last_heard_, shared_clock()));
  former_until_ = is_faulty() ? std::min(trusted_until, last_agreed_) : trusted_until;
  awaits_second_jump_ = false;
  rejecting_.clear();
  return *calibration_id_;
}

void MeoChannel::close_calibrations() {
  for (std::optional<int>* calibration_id : {&calibration_id_, &former_calibration_id_}) {
    if (const auto number = std::exchange(*calibration_id, std::nullopt)) {
      context_.filter.close(*number);
    }
  }
  orbit_.reset();
  jumped_.reset();
  doubts_orbit_ = false;
}

bool MeoChannel::may_use(const ToaFoa& arrival) const {
  return is_current(arrival)
             ? !is_faulty()
             : former_calibration_id_ == arrival.calibration_id && arrival.time <= former_until_;
}

std::optional<double> MeoChannel::scatter_hz() const {
  return is_calibrated() ? std::optional(context_.filter.excess_sigma(*calibration_id_)[1]) : std::nullopt;
}

/// With no duration, the fault lasts until the channel's next burst.
void MeoChannel::leave_out(MeoChannelState state, std::string cause, std::chrono::seconds duration) {
  context_.shared.complain(*channel_, name_of(state), fmt::format("left out of positions, as {}", cause));
  fault_ = {state, std::move(cause), duration.count() > 0 ? last_heard_ + duration : UtcTime::max()};
}

bool MeoChannel::judge_reference(ToaFoa& arrival, const RangeAndFrequency& jump) {
  jumped_ <<= 1;
  jumped_[0] = !jump.isZero();
  const bool confirmed = std::exchange(awaits_second_jump_, jumped_[0]) && jumped_[0];
  if (confirmed) {
    arrival.calibration_id = restart(configured_errors(), last_agreed_);
    ++totals_.steps;
    fault_.reset();
  }
  if (jumped_.count() >= 4) {
    leave_out(MeoChannelState::bad_orbit,
              fmt::format("reference beacons keep contradicting the orbit of {}, or the station's place",
                          satellite()),
              channel_probation);
  } else if (confirmed && jumped_.count() == 2) {
    context_.shared.complain(
        *channel_, "step",
        fmt::format("reference beacons show a step of {:.1f} us and {:.1f} Hz; it is calibrated afresh",
                    jump[0] / light_speed_m_per_s * 1e6, jump[1]));
  }
  return confirmed || !jumped_[0];
}

void MeoChannel::note_calibration(const ToaFoa& arrival, double usual_scatter_hz) {
  const UtcTime time = arrival.time;
  last_agreed_ = time;
  if (totals_.history.size() == kept_calibration_points) {
    totals_.history.erase(totals_.history.begin());
  }
  totals_.history.push_back(point_at(time));
  const double own_hz = scatter_hz().value_or(0.0);
  const bool strays = own_hz > std::max(2.0 * arrival.sigma[1], 0.03) && own_hz > 3.0 * usual_scatter_hz;
  if (strays && !std::exchange(doubts_orbit_, true)) {
    restart(configured_errors(), {});
  } else if (doubts_orbit_ &&
             context_.filter.orbit_misfit(*calibration_id_, orbit_->uncertainty(orbit_time_)) > 30.0) {
    leave_out(
        MeoChannelState::bad_orbit,
        fmt::format("reference beacons show that {} is far from its orbit, or the station from its place",
                    satellite()),
        channel_probation);
  } else if (strays && own_hz > 0.5) {
    leave_out(MeoChannelState::bad_clock, fmt::format("its frequency wanders by {:.1f} Hz", own_hz),
              channel_probation);
  }
}

void MeoChannel::note_outlier(const RangeAndFrequency& size, const std::string& hex_id) {
  constexpr std::size_t remembered = 8;
  const bool rejected = !size.isZero();
  totals_.rejected_bursts += rejected ? 1 : 0;
  rejecting_.push_back(rejected ? hex_id : "");
  if (rejecting_.size() > remembered) {
    rejecting_.pop_front();
  }
  std::multiset<std::string> beacons(rejecting_.begin(), rejecting_.end());
  beacons.erase("");
  // One beacon alone may be at fault itself, or always collide with another.
  if (!rejected || beacons.size() < (beacons.count(hex_id) < beacons.size() ? 5 : remembered)) {
    return;
  }
  rejecting_.clear();
  if (size[1] == 0.0) {
    leave_out(MeoChannelState::bad_clock,
              fmt::format("its times are {:.0f} us from those of the other channels",
                          size[0] / light_speed_m_per_s * 1e6),
              channel_probation);
  } else {
    leave_out(MeoChannelState::bad_orbit,
              fmt::format("its frequencies are {:.1f} Hz from what the orbit of {}, the station's place and "
                          "the other channels give",
                          size[1], satellite()),
              channel_probation);
  }
}

void MeoChannel::note_timing(bool coincides) {
  untimely_ = coincides ? 0 : untimely_ + 1;
  if (untimely_ >= 8) {
    leave_out(MeoChannelState::bad_clock,
              "its clock is more than two seconds from those of the other stations", channel_probation);
  }
}

void MeoChannel::note_missed(const Site& place, UtcTime time) {
  constexpr double sure_view_deg = 10.0;
  constexpr std::chrono::seconds edge{2};
  const std::optional<Site>& station = channel_->station;
  if (!station || (channel_->start && time < *channel_->start + edge) ||
      (channel_->end && time > *channel_->end - edge)) {
    return;
  }
  try {
    refresh_orbit(time);
    const calibration::Vector3 satellite_m = orbit_->position_m(time);
    if (calibration::LocalFrame(place).elevation_deg(satellite_m) < sure_view_deg ||
        calibration::LocalFrame(*station).elevation_deg(satellite_m) < sure_view_deg) {
      return;
    }
  } catch (const calibration::OrbitError&) {
    close_calibrations();  // Nothing says that it should have heard the beacon.
    return;
  }
  first_missed_ = missed_++ == 0 ? time : first_missed_;
  if (missed_ >= 8 && time - first_missed_ >= std::chrono::minutes(1)) {
    leave_out(
        MeoChannelState::dead,
        fmt::format("it heard none of {} transmissions that {} must have relayed", missed_, satellite()), {});
  }
}

CalibrationPoint MeoChannel::point_at(UtcTime time) const {
  const calibration::ChannelErrors errors = context_.filter.estimate(*calibration_id_, time);
  return {time, errors.delay_s.value, errors.delay_s.sigma, errors.frequency_hz.value,
          errors.frequency_hz.sigma};
}

MeoChannelStatus MeoChannel::status(UtcTime now) const {
  MeoChannelStatus status = totals_;
  status.name = channel_->name;
  status.norad_id = channel_->norad_id;
  status.state = is_calibrated() ? MeoChannelState::calibrated : MeoChannelState::uncalibrated;
  if (is_faulty()) {
    status.state = fault_->state;
    status.cause = fault_->cause;
  }
  if (calibration_id_) {
    status.now = point_at(now);
  }
  return status;
}

}  // namespace sarlut::alerts
