#include "pipeline/receive/merge/delivery.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "pipeline/beacon/burst_json.hpp"
#include "pipeline/receive/search/unidentified.hpp"
#include "pipeline/receive/setup/stopwatch.hpp"

namespace sarlut::receive {

Delivery::Delivery(const std::vector<ChannelPlan>& plans, const Probes& probes, UtcTime start,
                   const EventSink& sink)
    : probes_(probes), sink_(sink), latest_(start), told_until_(start) {
  for (const ChannelPlan& plan : plans) {
    report_.pictures.push_back(
        {plan.info.name,
         plan.time_of(0),
         {plan.zero_hz - plan.search_half_width_hz, plan.zero_hz + plan.search_half_width_hz}});
  }
}

void Delivery::deliver(beacon::Burst burst) {
  beacon::round_measurements(burst);
  const auto latest = latest_looks_.find(burst.channel.get());
  if (burst.kind == beacon::BurstKind::downlink) {
    latest_looks_[burst.channel.get()] = {burst.time, burst.downlink->carrier_offset_hz};
  } else if (burst.kind == beacon::BurstKind::message && burst.downlink && latest != latest_looks_.end() &&
             burst.time - latest->second.time < std::chrono::minutes(1)) {
    burst.downlink->look = latest->second;
  }
  sink_(std::move(burst));
}

void Delivery::watch_carrier(const ChannelPlan& plan, const std::vector<dsp::DownlinkLock>& locks) {
  for (const dsp::DownlinkLock& lock : locks) {
    for (const beacon::Burst& look : watches_[plan.index].add(plan, lock)) {
      records_.emplace(look.time, look);
    }
  }
  if (locks.empty() || !probes_.carrier_error) {
    return;
  }
  if (const dsp::DownlinkLock& lock = locks[locks.size() / 2]; lock.measured_at) {
    const UtcTime time = plan.time_of(std::llround(*lock.measured_at));
    if (const auto delay_rate = plan.downlink_delay_rate(time)) {
      probes_.carrier_error(time, lock.carrier_offset_hz / calibration::sarr_carrier_hz + *delay_rate);
    }
  }
}

void Delivery::draw(const ChannelPlan& plan, const std::vector<PictureLine>& lines) {
  dsp::Waterfall& waterfall = report_.pictures[plan.index].waterfall;
  for (const PictureLine& line : lines) {
    waterfall.add(static_cast<double>(line.band_index) / plan.band_rate_hz, line.levels_db);
    if (probes_.spectrum) {
      probes_.spectrum({plan.source, plan.time_of(line.band_index), waterfall.low_hz(), waterfall.high_hz(),
                        line.levels_db});
    }
  }
}

void Delivery::add(SarpFindings findings) {
  report_.counters += findings.counters;
  report_.seconds += findings.seconds;
  for (beacon::Burst& record : findings.records) {
    const UtcTime arrival = record.time;
    records_.emplace_hint(records_.end(), arrival, std::move(record));
  }
}

void Delivery::deliver_records_before(UtcTime time) {
  for (; !records_.empty() && records_.begin()->first < time; records_.erase(records_.begin())) {
    deliver(std::move(records_.begin()->second));
  }
}

void Delivery::add(const ChannelPlan& plan, Findings findings, std::optional<std::int64_t> known_until,
                   std::optional<double> share) {
  const Stopwatch stopwatch(report_.seconds.deliver);
  report_.counters += findings.counters;
  report_.seconds += findings.seconds;
  report_.signal_seconds += findings.signal_seconds;
  draw(plan, findings.picture);
  for (beacon::Burst& carrier : findings.carriers) {
    deliver(std::move(carrier));
  }
  if (plan.info.link == calibration::Link::leo_sarr) {
    watch_carrier(plan, findings.locks);
  }
  if (known_until) {
    latest_ = std::max(latest_, plan.time_of(*known_until));
  }
  share_ = share;
}

void Delivery::add(const Release& release) {
  const Stopwatch stopwatch(report_.seconds.deliver);
  report_.counters += release.counters;
  report_.seconds.deliver += release.seconds;
  for (const PendingBurst& pending : release.bursts) {
    deliver_records_before(pending.burst.time);
    if (!pending.decoded()) {
      if (const auto invalid = invalid_burst(pending)) {
        deliver(*invalid);
      }
      continue;
    }
    if (pending.mirrored && !std::exchange(told_of_mirror_, true)) {
      warn(
          "bursts arrive with the spectrum mirrored, as when I and Q are swapped; their frequencies are "
          "corrected for that");
    }
    deliver(pending.burst);
  }
  deliver_records_before(release.until);
  told_until_ = std::min(latest_, release.until);
  sink_(Progress{told_until_, share_, report_.signal_seconds});
  if (probes_.report) {
    probes_.report(report_);
  }
  if (probes_.checkpoint) {
    probes_.checkpoint({told_until_, release.memory, report_.counters, report_.signal_seconds});
  }
}

Report Delivery::finish() {
  if (report_.counters.unusable_values > 0) {
    warn(fmt::format("about {} values are not finite numbers, and were taken as zero",
                     report_.counters.unusable_values));
  }
  if (report_.counters.skipped_candidates > 0) {
    warn(
        "the band was at times so full of other signals that weak bursts may have been missed; try less "
        "gain, or a filter");
  }
  if (report_.counters.sarp_unread_records > 100 * (report_.counters.sarp_records + 1)) {
    warn(
        "the satellite's own 2.4 kbit/s data stream is there, but it is too weak, or of a kind that sarlut "
        "cannot read");
  }
  std::erase_if(report_.pictures,
                [](const ChannelPicture& picture) { return picture.waterfall.rows() == 0; });
  return std::move(report_);
}

}  // namespace sarlut::receive
