#include "pipeline/alerts/alerter.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <tuple>
#include <utility>

#include "calibration/base/text.hpp"
#include "calibration/orbits/next_pass.hpp"
#include "pipeline/alerts/geo/geo_frequencies.hpp"
#include "pipeline/alerts/interferers/interference_sources.hpp"
#include "pipeline/alerts/interferers/interferer_solver.hpp"
#include "pipeline/alerts/leo/sit_alerts.hpp"
#include "pipeline/alerts/meo/meolut.hpp"
#include "pipeline/alerts/sarp/sarp_memory.hpp"
#include "pipeline/beacon/message/identity.hpp"

namespace sarlut::alerts {
namespace {

/// Three missed bursts. A beacon that returns within its event is solved again, with all its bursts.
constexpr std::chrono::seconds silence_before_report{180};
/// Longer than any pass of a low satellite, and much shorter than its orbit.
constexpr std::chrono::minutes longest_event{20};

struct EventKey {
  std::string hex_id;
  bool low_orbit = false;
  int norad_id = 0;  // Of a low satellite. All other links share one event.

  bool operator<(const EventKey& other) const {
    return std::tie(hex_id, low_orbit, norad_id) < std::tie(other.hex_id, other.low_orbit, other.norad_id);
  }
};

struct OpenEvent {
  BeaconEvent event;
  bool awaits_solution = false;
  std::string alerted_message;  // That of the latest alert.
  bool located = false;         // A position has been reported.

  [[nodiscard]] UtcTime end() const { return event.first_time() + longest_event; }

  [[nodiscard]] UtcTime deadline() const {
    return awaits_solution ? std::min(event.last_time() + silence_before_report, end()) : end();
  }

  /// The second case is a file that goes back in time.
  [[nodiscard]] bool is_over(UtcTime now) const {
    return now >= end() || now <= event.last_time() - longest_event;
  }
};

}  // namespace

class Alerter::Impl {
 public:
  Impl(Station station, calibration::OrbitCatalogue orbits, EventSink sink)
      : station_(std::move(station)), orbits_(std::move(orbits)), sink_(std::move(sink)) {}

  void add_channel(const std::shared_ptr<const Channel>& channel) { meolut_.add_channel(channel); }

  [[nodiscard]] MeoStatus meo_status() const { return meolut_.status(); }

  Station& station() { return station_; }

  calibration::OrbitCatalogue& orbits() {
    next_passes_.clear();
    return orbits_;
  }

  void add(const beacon::Burst& burst) {
    if (burst.kind == beacon::BurstKind::carrier) {
      carriers_.add(burst);
      return;
    }
    advance(burst.time);
    if (burst.kind == beacon::BurstKind::sarp_record) {
      memory_of(*burst.channel).add(burst);
    } else if (burst.kind == beacon::BurstKind::invalid) {
      add_invalid(burst);
    } else if (!burst.self_test || station_.find_reference(burst.hex_id) != nullptr) {
      // Many reference beacons send the self-test pattern, so that no other station alerts on them.
      add_message(burst);
    }
  }

  void add_message(const beacon::Burst& burst) {
    const Channel* channel = burst.channel.get();
    if (channel->link == calibration::Link::meo || burst.generation != 1) {
      meolut_.add(burst);
      return;
    }
    geo_frequencies_.add(burst, station_);
    if (burst.self_test) {
      return;  // It has served as a reference, and gets no position.
    }
    if (channel->link == calibration::Link::leo_sarr && station_.expects_sarp_records) {
      memory_of(*channel).add_repeated(burst);
    }
    const bool low_orbit = calibration::is_low_orbit(channel->link);
    OpenEvent& open =
        file_under({burst.hex_id, low_orbit, low_orbit ? channel->norad_id.value_or(0) : 0}, burst);
    open.awaits_solution = low_orbit;
    next_deadline_ = std::min(next_deadline_, open.deadline());
    if (!low_orbit) {
      // No Doppler position is to come on these links, so the alert waits only for a GEO message's
      // confirmation.
      if (channel->link != calibration::Link::geo || open.event.is_confirmed()) {
        alert_unlocated(open, burst.time);
      }
    } else if (station_.alert_early && (!open.located || open.event.best_message() != open.alerted_message)) {
      solve(open, burst.time);
    }
  }

  void add_invalid(const beacon::Burst& burst) {
    // No identity is this long.
    const std::string first_field = burst.message.substr(0, first_field_digits);
    OpenEvent& open = file_under({first_field, true, burst.channel->norad_id.value_or(0)}, burst);
    open.awaits_solution = true;
    next_deadline_ = std::min(next_deadline_, open.deadline());
    if (station_.alert_early && !open.located) {
      solve(open, burst.time);
    }
  }

  /// Deadline by deadline, so that the two kinds of alert are numbered in their order of sending.
  void advance(UtcTime now) {
    for (UtcTime due = meolut_.next_deadline(); due < now; due = meolut_.next_deadline()) {
      advance_passes(std::max(due, now_));
      meolut_.advance(due);
    }
    advance_passes(now);
    meolut_.advance(now);
  }

  void advance_passes(UtcTime now) {
    const auto deadline_of = [](const auto& entry) { return entry.second.deadline(); };
    while (!memories_.empty()) {
      SarpMemory& first = std::ranges::min_element(memories_, {}, deadline_of)->second;
      const UtcTime deadline = first.deadline();
      if (deadline > now) {
        break;
      }
      advance_events(std::max(deadline, now_));
      first.settle(now_, false);
    }
    advance_events(now);
  }

  void advance_events(UtcTime now) {
    report_interferers(now);
    const UtcTime before = std::exchange(now_, now);
    if (now >= before && now < next_deadline_) {
      return;
    }
    solve_those([now](const OpenEvent& open) { return now >= open.deadline() || open.is_over(now); },
                std::max(before, now));
    std::erase_if(events_, [now](const auto& entry) { return entry.second.is_over(now); });
    next_deadline_ = UtcTime::max();
    for (const auto& entry : events_) {
      next_deadline_ = std::min(next_deadline_, entry.second.deadline());
    }
  }

  void finish() {
    meolut_.finish();
    // Stored passes first: they are older, and their reference beacons serve the others.
    for (auto& [norad_id, memory] : memories_) {
      memory.settle(now_, true);
    }
    solve_those([](const OpenEvent&) { return true; }, now_);
    events_.clear();
    report_interferers(UtcTime::max());
  }

 private:
  SarpMemory& memory_of(const Channel& channel) {
    const int norad_id = channel.norad_id.value_or(0);
    if (const auto known = memories_.find(norad_id); known != memories_.end()) {
      return known->second;
    }
    SarpMemory::Context context{
        station_, orbits_, sink_,
        [this, norad_id](const SarpMemory::Pass& pass, UtcTime sent) { solve_stored(pass, norad_id, sent); },
        complaints(true)};
    return memories_.try_emplace(norad_id, norad_id, std::move(context)).first->second;
  }

  void solve_stored(const SarpMemory::Pass& pass, int norad_id, UtcTime sent) {
    const auto open = events_.find({pass.event.bursts().front().hex_id, true, norad_id});
    const bool is_open = open != events_.end() && std::chrono::abs(open->second.event.last_time() -
                                                                   pass.event.last_time()) < longest_event;
    if (is_open && open->second.awaits_solution) {
      return;  // It takes the records in when it is solved.
    }
    if (!pass.is_new) {
      find_position(pass.event);
    } else if (is_open) {
      solve(open->second, sent);
    } else {
      OpenEvent stored{pass.event};
      report(stored, pass.event, sent);
    }
  }

  OpenEvent& file_under(const EventKey& key, beacon::Burst heard) {
    const auto found = events_.find(key);
    if (found == events_.end()) {
      return events_.emplace(key, OpenEvent{BeaconEvent(std::move(heard))}).first->second;
    }
    found->second.event.add(std::move(heard));
    return found->second;
  }

  /// In order of their deadlines, which are also their times of sending unless the data ends first.
  void solve_those(const std::function<bool(const OpenEvent&)>& is_due, UtcTime latest) {
    std::multimap<UtcTime, OpenEvent*> due;
    for (auto& entry : events_) {
      if (entry.second.awaits_solution && is_due(entry.second)) {
        due.emplace(entry.second.deadline(), &entry.second);
      }
    }
    for (const auto& [deadline, open] : due) {
      solve(*open, std::max(std::min(deadline, latest), open->event.last_time()));
    }
  }

  void solve(OpenEvent& open, UtcTime sent) {
    open.awaits_solution = false;
    const Channel& channel = *open.event.bursts().front().channel;
    report(open,
           channel.link == calibration::Link::leo_sarr ? memory_of(channel).merged(open.event) : open.event,
           sent);
  }

  std::optional<SolvedPass> find_position(const BeaconEvent& event) {
    const Complain complain = complaints(event.has_identity());
    auto pass = solve_pass(event, station_, orbits_, complain, [&](const PassMeasurements& measured) {
      return geo_frequencies_.find(event.bursts().front().hex_id, measured, station_, orbits_, complain);
    });
    if (pass) {
      sink_(pass->location);
    }
    return pass;
  }

  void report(OpenEvent& open, const BeaconEvent& event, UtcTime sent) {
    const auto pass = find_position(event);
    if (!pass) {
      alert_unlocated(open, sent);
      return;
    }
    open.located = true;
    open.alerted_message = pass->location.message;
    if (raises_alert(event)) {
      send(doppler_alert(*pass, source_id(*pass->measurements.channel),
                         {next_pass(*pass, 0, sent), next_pass(*pass, 1, sent)}),
           sent);
    }
  }

  /// Unless the same message has gone out already.
  void alert_unlocated(OpenEvent& open, UtcTime sent) {
    const std::string& message = open.event.best_message();
    if (std::exchange(open.alerted_message, message) != message && open.event.has_identity() &&
        raises_alert(open.event)) {
      send(unlocated_alert(open.event, source_id(*open.event.bursts().back().channel)), sent);
    }
  }

  [[nodiscard]] bool raises_alert(const BeaconEvent& event) const {
    const beacon::Burst& burst = event.bursts().front();
    return !event.has_identity() || (station_.find_reference(burst.hex_id) == nullptr &&
                                     beacon::identify(burst.message).purpose != beacon::Purpose::system);
  }

  void report_interferers(UtcTime now) {
    for (const CarrierSeries& track : carriers_.take_ended(now)) {
      auto interferer = locate_interferer(track, station_, orbits_, complaints(false));
      if (interferer) {
        sources_.match(*interferer);
        sink_(*interferer);
      }
    }
  }

  /// Only an identified beacon is expected to fit a Doppler curve.
  Complain complaints(bool identified) {
    return [this, identified](const Channel& channel, std::string_view cause, const std::string& text) {
      if (identified || cause != no_fit_cause) {
        complain(channel, cause, text);
      }
    };
  }

  std::optional<UtcTime> next_pass(const SolvedPass& pass, std::size_t side, UtcTime after) {
    const std::optional<Site>& station = pass.measurements.channel->station;
    if (!station) {
      return std::nullopt;
    }
    const locate::Position& position = pass.location.positions.at(side);
    return next_passes_.try_emplace(*station, orbits_, *station)
        .first->second.find({position.lat_deg, position.lon_deg, 0.0}, after, pass.norad_id);
  }

  /// A number that no SIT message can carry must not cost the alert.
  int facility(std::string_view role, int number) {
    if (number >= 0 && number <= 9999) {
      return number;
    }
    warn_once(std::string(role),
              fmt::format("the {} {} is not a number of four digits; SIT messages carry 0000", role, number));
    return 0;
  }

  int station_id() { return facility("station ID", station_.id); }
  int source_id(const Channel& channel) {
    return facility("station ID", channel.station_id.value_or(station_.id));
  }

  void send(sit::Message message, UtcTime sent) {
    last_number_ =
        sit::next_message_number(last_number_.value_or(std::max(station_.first_message_number, 1) - 1));
    sit::Header& header = sit::header_of(message);
    header.number = *last_number_;
    header.sender = station_id();
    header.destination = facility("destination", station_.destination.value_or(header.sender / 10 * 10));
    header.sent = sent;
    sink_(std::move(message));
  }

  void complain(const Channel& channel, std::string_view cause, const std::string& text) {
    warn_once(fmt::format("{}/{}/{}", cause, channel.norad_id.value_or(0), channel.name),
              fmt::format("channel {}: {}", excerpt(channel.name), text));
  }

  void warn_once(std::string key, const std::string& text) {
    if (warned_.insert(std::move(key)).second) {
      sink_(Warning{text});
    }
  }

  Station station_;
  calibration::OrbitCatalogue orbits_;
  EventSink sink_;
  std::map<EventKey, OpenEvent> events_;
  CarrierSeriesFinder carriers_;
  InterferenceSources sources_;
  std::map<int, SarpMemory> memories_;  // By satellite.
  GeoFrequencies geo_frequencies_;
  std::map<Site, calibration::NextPassFinder> next_passes_;  // By station.
  std::set<std::string> warned_;
  std::optional<int> last_number_;
  UtcTime now_ = UtcTime::min();
  UtcTime next_deadline_ = UtcTime::max();
  Meolut meolut_{station_,
                 orbits_,
                 {.location = sink_,
                  .alert =
                      [this](sit::MeoAlert alert, UtcTime sent) {
                        alert.solutions.front().source = station_id();
                        send(std::move(alert), sent);
                      },
                  .complain = [this](const Channel& channel, std::string_view cause,
                                     const std::string& text) { complain(channel, cause, text); }}};
};

Alerter::Alerter(Station station, calibration::OrbitCatalogue orbits, EventSink sink)
    : impl_(std::make_unique<Impl>(std::move(station), std::move(orbits), std::move(sink))) {}

Alerter::~Alerter() = default;

void Alerter::add_channel(const std::shared_ptr<const Channel>& channel) { impl_->add_channel(channel); }
Station& Alerter::station() { return impl_->station(); }
calibration::OrbitCatalogue& Alerter::orbits() { return impl_->orbits(); }
void Alerter::add(const beacon::Burst& burst) { impl_->add(burst); }
void Alerter::advance(UtcTime now) { impl_->advance(now); }
MeoStatus Alerter::meo_status() const { return impl_->meo_status(); }
void Alerter::finish() { impl_->finish(); }

}  // namespace sarlut::alerts
