#include "pipeline/alerts/leo/doppler_alerts.hpp"

#include <algorithm>
#include <utility>

#include "pipeline/alerts/leo/sit_alerts.hpp"
#include "pipeline/beacon/burst_id.hpp"

namespace sarlut::alerts {

UtcTime DopplerAlerts::OpenPass::deadline() const {
  const UtcTime end = event.first_time() + longest_pass;
  return awaits_solution ? std::min(event.last_time() + beacon_silence, end) : end;
}

void DopplerAlerts::add(const beacon::Burst& burst) {
  const Channel& channel = *burst.channel;
  if (burst.kind == beacon::BurstKind::sarp_record) {
    return memory_of(channel).add(burst);
  }
  const bool valid = burst.kind == beacon::BurstKind::message;
  if (valid && !burst.self_test && channel.link == calibration::Link::leo_sarr &&
      context_.station.expects_sarp_records) {
    memory_of(channel).add_repeated(burst);
  }
  // An invalid message has no identity, so its bursts are gathered by their first field.
  OpenPass& open = passes_[{valid ? burst.hex_id : burst.message.substr(0, first_field_digits),
                            channel.norad_id.value_or(0)}];
  const auto heard = open.event.bursts();
  if (!open.is_witness && (heard.empty() || heard.back().message != burst.message)) {
    open.is_witness = witnesses_.knows_place_of(burst);
  }
  open.event.add(burst);
  open.awaits_solution = !burst.self_test;
  next_deadline_ = std::min(next_deadline_, open.deadline());
  if (context_.station.alert_early && open.awaits_solution &&
      (!open.located || (valid && open.event.best_message() != open.alerted_message))) {
    hear_witnesses();
    solve(open, burst.time);
  }
}

/// Deadline by deadline, so that stored and relayed passes are reported in their order of time.
void DopplerAlerts::advance(UtcTime now) {
  const auto deadline_of = [](const auto& entry) { return entry.second.deadline(); };
  while (!memories_.empty()) {
    SarpMemory& first = std::ranges::min_element(memories_, {}, deadline_of)->second;
    if (first.deadline() > now) {
      break;
    }
    advance_passes(std::max(first.deadline(), now_));
    first.settle(now_, false);
  }
  advance_passes(now);
}

void DopplerAlerts::advance_passes(UtcTime now) {
  const UtcTime before = std::exchange(now_, now);
  if (now >= before && now < next_deadline_) {
    return;
  }
  solve_those([now](const OpenPass& open) { return now >= open.deadline() || open.event.is_over(now); },
              std::max(before, now));
  std::erase_if(passes_, [now](const auto& entry) { return entry.second.event.is_over(now); });
  next_deadline_ = UtcTime::max();
  for (const auto& [key, open] : passes_) {
    next_deadline_ = std::min(next_deadline_, open.deadline());
  }
}

void DopplerAlerts::finish() {
  // Stored passes first: they are older, and their reference beacons serve the others.
  for (auto& [norad_id, memory] : memories_) {
    memory.settle(now_, true);
  }
  solve_those([](const OpenPass&) { return true; }, now_);
  passes_.clear();
}

SarpMemory& DopplerAlerts::memory_of(const Channel& channel) {
  const int norad_id = channel.norad_id.value_or(0);
  const auto report = [this, norad_id](std::span<const SarpMemory::Pass> passes, UtcTime sent) {
    solve_stored(passes, norad_id, sent);
  };
  return memories_.try_emplace(norad_id, norad_id, context_, calibrator_, report).first->second;
}

/// In order of their deadlines, which are also their times of sending unless the data ends first.
void DopplerAlerts::solve_those(const std::function<bool(const OpenPass&)>& is_due, UtcTime latest) {
  std::multimap<UtcTime, OpenPass*> due;
  for (auto& [key, open] : passes_) {
    if (open.awaits_solution && is_due(open)) {
      due.emplace(open.deadline(), &open);
    }
  }
  if (!due.empty()) {
    hear_witnesses();
  }
  for (const auto& [deadline, open] : due) {
    solve(*open, std::max(std::min(deadline, latest), open->event.last_time()));
  }
}

void DopplerAlerts::hear_witnesses() {
  std::vector<const BeaconEvent*> events;
  for (const auto& [key, open] : passes_) {
    if (open.is_witness) {
      events.push_back(&open.event);
    }
  }
  witnesses_.examine(std::move(events));
}

/// The passes may lie hours apart, so each has the witnesses of its own time.
void DopplerAlerts::solve_stored(std::span<const SarpMemory::Pass> passes, int norad_id, UtcTime sent) {
  std::vector<const BeaconEvent*> known;
  for (const SarpMemory::Pass& stored : passes) {
    for (const beacon::Burst& burst : stored.event.bursts()) {
      if (burst.sarp) {
        calibrator_.add(burst);
      }
    }
    if (witnesses_.knows_place_of(stored.event.bursts().back())) {
      known.push_back(&stored.event);
    }
  }
  for (const SarpMemory::Pass& stored : passes) {
    std::vector<const BeaconEvent*> near;
    std::ranges::copy_if(known, std::back_inserter(near), [&](const BeaconEvent* event) {
      return std::chrono::abs(event->first_time() - stored.event.first_time()) < longest_pass;
    });
    witnesses_.examine(std::move(near));
    solve_stored(stored, norad_id, sent);
  }
}

void DopplerAlerts::solve_stored(const SarpMemory::Pass& stored, int norad_id, UtcTime sent) {
  const auto open = passes_.find({stored.event.bursts().front().hex_id, norad_id});
  const bool is_open = open != passes_.end() && std::chrono::abs(open->second.event.last_time() -
                                                                 stored.event.last_time()) < longest_pass;
  if (is_open && open->second.awaits_solution) {
    return;  // It takes the records in when it is solved.
  }
  if (!stored.is_new) {
    find_position(stored.event, calibrator_.correct(stored.event));
  } else if (is_open) {
    solve(open->second, sent);
  } else {
    OpenPass alone{stored.event};
    report(alone, stored.event, sent);
  }
}

void DopplerAlerts::solve(OpenPass& open, UtcTime sent) {
  open.awaits_solution = false;
  const Channel& channel = *open.event.bursts().front().channel;
  report(open,
         channel.link == calibration::Link::leo_sarr ? memory_of(channel).merged(open.event) : open.event,
         sent);
}

void DopplerAlerts::report(OpenPass& open, const BeaconEvent& event, UtcTime sent) {
  const CorrectedPass corrected = calibrator_.correct(event);
  sent = add_seconds(sent, corrected.clock_correction_s);
  const auto pass = find_position(event, corrected);
  if (!pass) {
    return alert_unlocated(calibrator_.correct(open.event).event, open.alerted_message, context_, sent);
  }
  open.located = true;
  open.alerted_message = pass->location.message;
  if (context_.raises_alert(event.bursts().front())) {
    alert_located(*pass, context_, sent);
  }
}

std::optional<SolvedPass> DopplerAlerts::find_position(const BeaconEvent& heard,
                                                       const CorrectedPass& corrected) {
  auto pass =
      solve_pass(corrected, context_.station.allowances, context_, [&](const PassMeasurements& measured) {
        return geo_frequencies_.find(corrected.event.bursts().front().hex_id, measured, context_);
      });
  if (pass) {
    witnesses_.judge(*pass);
    std::ranges::transform(heard.bursts(), std::back_inserter(pass->location.burst_ids), beacon::burst_id);
    context_.sink(pass->location);
  }
  return pass;
}

}  // namespace sarlut::alerts
