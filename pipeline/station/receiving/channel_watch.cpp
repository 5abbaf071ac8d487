#include "pipeline/station/receiving/channel_watch.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "pipeline/receive/setup/front_end.hpp"

namespace sarlut::station {
namespace {

using diagnosis::Cause;

constexpr double meter_interval_s = 0.5;
constexpr double direct_look_interval_s = 1.0;
/// Those on which the levels are judged, so that a change of gain shows soon.
constexpr std::size_t recent_looks = 12;
constexpr std::size_t looks_between_passes = 120;
constexpr std::size_t looks_of_a_pass = 2400;
constexpr std::size_t most_shown_points = 120;
/// A satellite may rise behind trees, and a beacon sends only every 50 s.
constexpr double fair_hearing_s = 120.0;
constexpr double shortest_judged_pass_s = 60.0;
constexpr double message_remembered_s = 600.0;

bool is_of_levels(Cause cause) {
  return cause == Cause::no_signal || cause == Cause::clipping || cause == Cause::too_little_gain;
}

bool is_grave(const diagnosis::Diagnosis& found) {
  // The receiver follows a carrier wherever it is, and either way round, but not a bare band.
  const bool misses_band =
      (found.cause == Cause::mistuned || found.cause == Cause::swapped_iq) && !found.carrier_cn0_dbhz;
  return misses_band || found.cause == Cause::no_signal || found.cause == Cause::clipping ||
         found.cause == Cause::wrong_rate || found.cause == Cause::no_carrier;
}

std::optional<double> mean_of(const std::vector<double>& values) {
  return values.empty()
             ? std::nullopt
             : std::optional(std::reduce(values.begin(), values.end()) / static_cast<double>(values.size()));
}

}  // namespace

bool ChannelWatch::expects_downlink() const {
  const drivers::ChannelInfo& info = surveyor_->subject().info;
  return info.link == calibration::Link::leo_sarr ? in_pass_
                                                  : info.link != calibration::Link::meo || info.norad_id;
}

bool ChannelWatch::has_heard() const {
  return heard_at_s_ && (in_pass_ || listened_s_ - *heard_at_s_ < message_remembered_s);
}

void ChannelWatch::listen_to(diagnosis::Subject subject, bool in_pass) {
  in_pass = in_pass && subject.info.link == calibration::Link::leo_sarr;
  if (surveyor_ && (in_pass != in_pass_ || subject.info.norad_id != surveyor_->subject().info.norad_id)) {
    if (in_pass_ && listened_s_ >= shortest_judged_pass_s) {
      const diagnosis::Diagnosis pass = diagnose();
      of_last_pass_ = {is_grave(pass),
                       is_grave(pass) ? fmt::format("channel {} was deaf in its last pass", pass.channel)
                                      : fmt::format("channel {} heard badly in its last pass", pass.channel),
                       pass.advice};
      // A fault of the levels is told for as long as it lasts, and no longer.
      if (pass.cause == Cause::none || is_of_levels(pass.cause)) {
        of_last_pass_.reset();
      }
    }
    looks_.clear();
    listened_s_ = 0.0;
    heard_at_s_.reset();
    stray_burst_.reset();
  }
  in_pass_ = in_pass;
  const bool direct =
      subject.info.link == calibration::Link::direct || subject.info.link == calibration::Link::onboard;
  hunt_.reset();
  if (subject.info.link != calibration::Link::leo_sarr &&
      receive::FrontEnd::is_wide(subject.info.sample_rate_hz)) {
    hunt_.emplace(subject.info);
  }
  surveyor_.emplace(std::move(subject), direct ? direct_look_interval_s : meter_interval_s);
  latest_.reset();
}

void ChannelWatch::add(std::span<const std::byte> rows, std::int64_t first_index) {
  const drivers::ChannelInfo& info = surveyor_->subject().info;
  listened_s_ +=
      static_cast<double>(rows.size()) / static_cast<double>(info.bytes_per_row()) / info.sample_rate_hz;
  // Other services share a wide channel, and the rate is checked as the samples arrive. So only a burst with
  // a beacon's bit rate counts.
  const auto burst = hunt_ && !has_heard() ? hunt_->add(rows, first_index) : std::nullopt;
  if (burst && diagnosis::lies_astray(surveyor_->subject(), *burst)) {
    stray_burst_ = burst;
    stray_burst_at_s_ = listened_s_;
  } else if (listened_s_ - stray_burst_at_s_ > message_remembered_s) {
    stray_burst_.reset();
  }
  if (auto look = surveyor_->add(rows, first_index)) {
    look->time_s = listened_s_;
    looks_.push_back(std::move(*look));
    if (looks_.size() > (in_pass_ ? looks_of_a_pass : looks_between_passes)) {
      looks_.erase(looks_.begin());
    }
    latest_.reset();
  }
}

diagnosis::Diagnosis ChannelWatch::diagnose() const {
  const diagnosis::Subject& subject = surveyor_->subject();
  diagnosis::Circumstances circumstances{.expects_downlink = expects_downlink(), .burst = stray_burst_};
  if (has_heard()) {
    circumstances.heard = true;
  } else if (listened_s_ >= fair_hearing_s) {
    circumstances.heard = false;
  }
  const diagnosis::Diagnosis whole = diagnosis::diagnose(subject, looks_, circumstances);
  diagnosis::Diagnosis now = diagnosis::diagnose(
      subject, std::span(looks_).last(std::min(looks_.size(), recent_looks)), {.expects_downlink = false});
  if (!is_of_levels(now.cause)) {
    now.cause = is_of_levels(whole.cause) ? Cause::none : whole.cause;
    now.advice = is_of_levels(whole.cause) ? "" : whole.advice;
  }
  now.carrier = whole.carrier;
  now.carrier_cn0_dbhz = whole.carrier_cn0_dbhz;
  now.repeater_noise_db = whole.repeater_noise_db;
  now.downlink_offset_hz = whole.downlink_offset_hz;
  return now;
}

void ChannelWatch::read_meter(ChannelStatus& channel) const {
  std::vector<double> levels;
  for (const diagnosis::CarrierPoint& point : latest_->carrier) {
    if (point.time_s > listened_s_ - 2.5 * meter_interval_s) {
      levels.push_back(point.cn0_dbhz);
    }
  }
  channel.carrier_now_dbhz = mean_of(levels);
  levels.clear();
  // Noise takes longer to measure than a carrier does.
  for (const diagnosis::Look& look : std::span(looks_).last(std::min<std::size_t>(looks_.size(), 4))) {
    if (look.hump && !channel.carrier_now_dbhz) {
      levels.push_back(look.hump->height_db);
    }
  }
  channel.repeater_noise_now_db = mean_of(levels);
}

void ChannelWatch::report(ChannelStatus& channel, std::vector<Problem>& problems) {
  if (!surveyor_) {
    return;
  }
  if (!latest_) {
    latest_ = diagnose();
  }
  read_meter(channel);
  channel.diagnosis = *latest_;
  channel.diagnosis.carrier.clear();
  const std::size_t stride = latest_->carrier.size() / most_shown_points + 1;
  for (std::size_t point = 0; point < latest_->carrier.size(); point += stride) {
    channel.diagnosis.carrier.push_back(latest_->carrier[point]);
  }

  const Cause cause = latest_->cause;
  const bool grave = is_grave(*latest_);
  if (of_last_pass_ && of_last_pass_->grave && channel.carrier_now_dbhz && !grave) {
    of_last_pass_.reset();
  }
  // Silence is usual, and a downlink is weak while its satellite is low: that is judged when the pass is
  // over.
  const bool is_fault = cause != Cause::none && cause != Cause::only_noise && cause != Cause::weak_downlink;
  if (is_fault && looks_.size() >= recent_looks &&
      (cause != Cause::no_carrier || listened_s_ >= fair_hearing_s)) {
    problems.push_back({grave,
                        grave ? fmt::format("channel {} is deaf", channel.name)
                              : fmt::format("channel {} hears badly", channel.name),
                        latest_->advice});
  } else if (of_last_pass_) {
    problems.push_back(*of_last_pass_);
  }
}

}  // namespace sarlut::station
