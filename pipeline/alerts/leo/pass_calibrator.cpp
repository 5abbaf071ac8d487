#include "pipeline/alerts/leo/pass_calibrator.hpp"

#include <algorithm>
#include <cmath>

#include "pipeline/beacon/burst_json.hpp"

namespace sarlut::alerts {
namespace {

/// A fit is worth repeating once its curves are longer by this factor.
constexpr double growth_worth_a_fit = 1.15;
/// So long before and after a pass's curves, the orbit's error is still the one that they showed.
constexpr double orbit_error_holds_s = 420.0;
/// A satellite's own clock is steady for longer. Its error is carried so far, at a rate that is so uncertain.
constexpr std::chrono::hours clock_error_holds{3};
constexpr double onboard_rate_sigma = 1e-6;

/// A stored burst was dated by a recording whose own curve may have corrected its clock and its satellite.
beacon::Burst as_dated(beacon::Burst burst, beacon::ChannelPool& channels) {
  if (burst.sarp && burst.sarp->clock) {
    Channel channel = *burst.channel;
    channel.norad_id = burst.sarp->clock->norad_id ? burst.sarp->clock->norad_id : channel.norad_id;
    burst.channel = channels.share(channel);
    burst.time = add_seconds(burst.time, burst.sarp->clock->correction_s);
  }
  return burst;
}

double seconds_outside(const PassCurves& curves, UtcTime time) {
  return std::max({seconds_between(time, curves.first_time), seconds_between(curves.last_time, time), 0.0});
}

/// What one channel's bursts get.
struct ChannelCorrection {
  const PassFinding* finding = nullptr;  ///< Null unless the bursts lie within its pass.
  std::optional<int> norad_id;
  double clock_s = 0.0;
  double sigma_s = 0.0;
  std::shared_ptr<const Channel> channel;

  [[nodiscard]] const calibration::PassError* error() const {
    return finding != nullptr && finding->error ? &*finding->error : nullptr;
  }
};

ChannelCorrection correction_by(const PassCurves& curves, const PassFinding& finding, const Channel& channel,
                                UtcTime time, ChannelCorrection stated) {
  const double outside_s = seconds_outside(curves, time);
  const bool within = outside_s < orbit_error_holds_s;
  stated.finding = within ? &finding : nullptr;
  if (!finding.error || !(within || channel.link == calibration::Link::onboard)) {
    return stated;
  }
  // What a radio's lost samples have added since the curve began is in no fit.
  const double later_s = std::sqrt(
      std::max(std::pow(channel.start_sigma_s, 2) - std::pow(curves.channel->start_sigma_s, 2), 0.0));
  const double measured_s = within
                                ? finding.error->along_track_sigma_s()
                                : std::hypot(finding.error->clock_sigma_s(), onboard_rate_sigma * outside_s);
  return {stated.finding, finding.report.norad_id, finding.error->clock_s(), std::hypot(measured_s, later_s)};
}

/// One orbit must serve all channels. Each takes the difference to its own into its clock.
void share_orbit(const ChannelCorrection& best, ChannelCorrection& other) {
  const calibration::PassError* shared = best.error();
  if (shared == nullptr || &best == &other) {
    return;
  }
  const double speed_m_per_s = shared->orbit->state(shared->middle).velocity_m_per_s.norm();
  if (const calibration::PassError* own = other.error()) {
    other.clock_s += (own->value[1] - shared->value[1]) / speed_m_per_s;
  } else {
    other.sigma_s = std::hypot(other.sigma_s, std::sqrt(shared->covariance(1, 1)) / speed_m_per_s);
  }
  other.norad_id = other.norad_id ? other.norad_id : best.norad_id;
}

}  // namespace

PassCalibrator::Key PassCalibrator::key_of(const Channel& channel) {
  return {channel.name, channel.input, channel.link, channel.norad_id, channel.start, channel.station};
}

PassCalibrator::Pass& PassCalibrator::pass_for(const beacon::Burst& burst, const auto& part) {
  const Key key = key_of(*burst.channel);
  const auto [first, end] = passes_.equal_range(key);
  auto pass = end;
  for (auto each = first; each != end; ++each) {
    pass = each->second.curves.takes(part) ? each : pass;
  }
  if (pass == end) {
    pass = passes_.emplace(key, Pass{{burst.channel, burst.time, burst.time}});
  }
  pass->second.curves.add(part);
  pass->second.arrival = std::max(now_, burst.time);
  return pass->second;
}

void PassCalibrator::add_look(const beacon::Burst& burst, const beacon::CarrierLook& look, bool stepped) {
  if (const auto fall = fall_finders_[key_of(*burst.channel)].add(look, stepped)) {
    Pass& pass = pass_for(burst, *fall);
    // A live station shows what it has found while the pass goes on.
    if (context_.station.alert_early) {
      examined(pass, growth_worth_a_fit);
    }
  }
}

void PassCalibrator::add(const beacon::Burst& burst) {
  if (burst.kind == beacon::BurstKind::downlink) {
    return add_look(burst, {burst.time, burst.downlink->carrier_offset_hz}, burst.downlink->stepped);
  }
  if (burst.downlink && burst.downlink->look) {
    add_look(burst, *burst.downlink->look, false);
  }
  if (burst.kind == beacon::BurstKind::message && burst.frequency_hz &&
      context_.station.find_reference(burst.hex_id) != nullptr) {
    beacon::ChannelPool channels;
    const beacon::Burst dated = as_dated(burst, channels);
    pass_for(dated, dated);
  }
}

PassCalibrator::Pass* PassCalibrator::nearest(const Channel& channel, UtcTime time) {
  Pass* best = nullptr;
  double best_s = std::chrono::duration<double>(clock_error_holds).count();
  for (auto [each, end] = passes_.equal_range(key_of(channel)); each != end; ++each) {
    if (const double outside_s = seconds_outside(each->second.curves, time); outside_s < best_s) {
      best = &each->second;
      best_s = outside_s;
    }
  }
  return best;
}

const PassFinding& PassCalibrator::examined(Pass& pass, double least_growth) {
  const auto& points = pass.curves.downlink.points;
  const double length_s = points.empty() ? 0.0 : seconds_between(points.front().time, points.back().time);
  std::size_t bursts = 0;
  for (const auto& [hex_id, event] : pass.curves.references) {
    bursts += event.bursts().size();
  }
  if (!pass.finding || length_s > least_growth * pass.examined_s || bursts != pass.examined_bursts) {
    pass.finding = examine_pass(pass.curves, context_);
    pass.examined_s = length_s;
    pass.examined_bursts = bursts;
  }
  return *pass.finding;
}

CorrectedPass PassCalibrator::correct(const BeaconEvent& event) {
  beacon::ChannelPool channels;
  std::vector<beacon::Burst> bursts;
  // In order of first appearance, so that no result depends on an address.
  std::vector<std::pair<const Channel*, ChannelCorrection>> corrections;
  const auto correction_of = [&](const beacon::Burst& burst) {
    return std::ranges::find(corrections, burst.channel.get(), [](const auto& entry) { return entry.first; });
  };
  const auto& all = event.bursts();
  for (const beacon::Burst& heard : all) {
    const beacon::Burst& burst = bursts.emplace_back(as_dated(heard, channels));
    if (correction_of(burst) != corrections.end()) {
      continue;
    }
    const Channel& channel = *burst.channel;
    const UtcTime middle =
        burst.time + (event.first_time() - heard.time) + (event.last_time() - event.first_time()) / 2;
    ChannelCorrection own{.norad_id = channel.norad_id,
                          .sigma_s = stated_clock_sigma_s(burst, context_.station)};
    if (Pass* pass = nearest(channel, middle)) {
      own = correction_by(pass->curves, examined(*pass, growth_worth_a_fit), channel, middle, own);
    }
    corrections.emplace_back(&channel, own);
  }
  const ChannelCorrection& best = std::ranges::min_element(corrections, {}, [](const auto& entry) {
                                    return std::tuple(entry.second.error() == nullptr,
                                                      entry.second.finding == nullptr, entry.second.sigma_s);
                                  })->second;
  for (auto& [stated, correction] : corrections) {
    share_orbit(best, correction);
    Channel channel = *stated;
    channel.norad_id = correction.norad_id;
    channel.start_sigma_s = correction.sigma_s;
    correction.channel = channels.share(channel);
  }
  CorrectedPass pass;
  for (beacon::Burst burst : bursts) {
    const ChannelCorrection& correction = correction_of(burst)->second;
    burst.time = add_seconds(burst.time, correction.clock_s);
    burst.channel = correction.channel;
    pass.clock_correction_s =
        burst.sarp && burst.sarp->clock ? burst.sarp->clock->correction_s : correction.clock_s;
    pass.event.add(std::move(burst));
  }
  if (best.finding != nullptr) {
    pass.state = best.finding->report.state;
    pass.by_downlink = best.finding->report.by_downlink;
  }
  const calibration::PassError* error = best.error();
  pass.clock_sigma_s = error != nullptr ? error->clock_sigma_s() : 0.0;
  pass.orbit = error != nullptr ? error->corrected_orbit()
                                : context_.orbits.orbit(best.norad_id.value_or(0), pass.event.first_time());
  return pass;
}

beacon::RecordingClock PassCalibrator::clock_of(const Channel& channel, UtcTime time) {
  constexpr double anywhere_in_orbit_s = 3000.0;
  beacon::RecordingClock clock{0.0, context_.station.clock_sigma_s(channel), channel.norad_id};
  Pass* pass = nearest(channel, time);
  if (pass == nullptr || seconds_outside(pass->curves, time) > orbit_error_holds_s) {
    return clock;
  }
  const PassFinding& finding = examined(*pass, growth_worth_a_fit);
  if (finding.error) {
    return {finding.error->clock_s(), finding.error->clock_sigma_s(), finding.report.norad_id};
  }
  clock.sigma_s = finding.report.state == PassState::contradicted ? anywhere_in_orbit_s : clock.sigma_s;
  return clock;
}

void PassCalibrator::advance(UtcTime now) {
  constexpr std::size_t kept_reports = 1000;
  const bool is_end = now == UtcTime::max();
  if (!is_end && std::chrono::abs((now_ = now) - tidied_) < std::chrono::minutes(1)) {
    return;
  }
  tidied_ = now_;
  const auto is_past = [&](UtcTime time, std::chrono::minutes span) {
    return is_end || std::chrono::abs(now - time) > span;
  };
  for (auto entry = passes_.begin(); entry != passes_.end();) {
    Pass& pass = entry->second;
    const bool on_board = pass.curves.channel->link == calibration::Link::onboard;
    if (!is_past(pass.arrival, on_board ? clock_error_holds : 2 * longest_pass)) {
      ++entry;
      continue;
    }
    concluded_.push_back(examined(pass, 1.0).report);
    if (concluded_.size() > kept_reports) {
      concluded_.pop_front();
    }
    entry = passes_.erase(entry);
  }
  std::erase_if(fall_finders_,
                [&](const auto& entry) { return is_past(entry.second.last_time(), longest_pass); });
}

std::vector<PassReport> PassCalibrator::reports() const {
  std::vector<PassReport> all(concluded_.begin(), concluded_.end());
  for (const auto& [key, pass] : passes_) {
    if (pass.finding) {
      all.push_back(pass.finding->report);
    }
  }
  // A few seconds of a falling carrier are a spur that wanders, and no pass.
  std::erase_if(all, [](const PassReport& report) {
    return report.state == PassState::unchecked &&
           report.last_time - report.first_time < std::chrono::seconds(15);
  });
  std::ranges::stable_sort(all, {}, &PassReport::first_time);
  return all;
}

}  // namespace sarlut::alerts
