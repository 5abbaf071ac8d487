#include "pipeline/alerts/meo/meolut.hpp"

#include <algorithm>
#include <list>
#include <utility>

#include "calibration/base/statistics.hpp"
#include "pipeline/alerts/meo/beacon_history.hpp"
#include "pipeline/alerts/meo/selection.hpp"
#include "pipeline/beacon/message/identity.hpp"

namespace sarlut::alerts {
namespace {

/// Paths differ by 50 ms at most. The rest is for clocks that are worse than they claim.
constexpr double least_live_wait_s = 0.25;
constexpr std::size_t kept_reference_checks = 200;
constexpr std::size_t kept_reference_transmissions = 200;

/// A burst, with the reference beacons that were known when it came.
struct Incoming {
  beacon::Burst burst;
  std::optional<calibration::ReferenceBeacon> reference;
  bool station_has_references = false;
};

struct PendingTransmission {
  MeoTransmission transmission;
  std::optional<calibration::ReferenceBeacon> reference;
  bool may_wait = false;
  UtcTime deadline;
  UtcTime reached;  // When it came to the engine: later than its own time, if it was shared.
};

}  // namespace

class Meolut::Impl {
 public:
  explicit Impl(Context& context) : context_(context), channels_(context) {}

  void add_channel(const std::shared_ptr<const Channel>& channel) { channels_.add_channel(channel); }

  void add(beacon::Burst burst) {
    const UtcTime time = burst.time;
    if (burst.channel->awaits_other_files) {
      deferred_.push_back(incoming_of(std::move(burst)));
    } else {
      gather(incoming_of(std::move(burst)), time);
    }
  }

  void add_shared(beacon::Burst burst) {
    live_wait_s_ = burst.late ? live_wait_s_ : INFINITY;
    gather(incoming_of(std::move(burst)), now_);
  }

  [[nodiscard]] UtcTime next_deadline() const {
    UtcTime next = reviews_.empty() ? UtcTime::max() : reviews_.begin()->first;
    for (const PendingTransmission& pending : waiting_) {
      next = std::min(next, pending.deadline);
    }
    return gathering_.empty() ? next : std::min(next, gathering_.front().deadline);
  }

  void advance(UtcTime now) {
    if (now < now_ - std::chrono::seconds(10)) {
      drain();  // A file that goes back in time.
      channels_.go_back_to(now);
      references_.clear();
    }
    for (UtcTime due = next_deadline(); due <= now && due != UtcTime::max(); due = next_deadline()) {
      now_ = due;
      close_gathered(due);
      locate_waiting(due);
      review(due);
    }
    now_ = now;
  }

  void finish() {
    drain();
    std::ranges::stable_sort(deferred_, {}, [](const Incoming& each) { return each.burst.time; });
    for (Incoming& incoming : std::exchange(deferred_, {})) {
      advance(incoming.burst.time);
      gather(std::move(incoming), now_);
    }
    drain();
  }

  [[nodiscard]] MeoStatus status() const {
    MeoStatus status{channels_.status(now_), {checks_.begin(), checks_.end()}};
    std::vector<double> errors_km;
    std::ranges::transform(checks_, std::back_inserter(errors_km), &ReferenceCheck::error_km);
    std::ranges::sort(errors_km);
    if (!errors_km.empty()) {
      status.median_error_km = median(errors_km);
      status.error_95_km = errors_km[errors_km.size() * 95 / 100];
    }
    return status;
  }

 private:
  [[nodiscard]] Incoming incoming_of(beacon::Burst burst) const {
    const calibration::ReferenceBeacon* reference = context_.station.find_reference(burst.hex_id);
    return {std::move(burst), reference != nullptr ? std::optional(*reference) : std::nullopt,
            !context_.station.reference_beacons.empty()};
  }

  /// A live station's own copies come as close together as its clocks agree. One that is late all the same,
  /// as another station's may be, is merged afterwards.
  [[nodiscard]] UtcTime deadline_for(const beacon::Burst& burst, UtcTime now) const {
    const UtcTime latest = now + gathering_time;
    return burst.channel->end || live_wait_s_ >= seconds_between(now, latest)
               ? latest
               : add_seconds(now, live_wait_s_);
  }

  void gather(Incoming incoming, UtcTime now) {
    const beacon::Burst& burst = incoming.burst;
    live_wait_s_ = std::max(live_wait_s_, least_live_wait_s + 6.0 * burst.channel->start_sigma_s);
    auto own = std::ranges::find_if(gathering_, [&](const PendingTransmission& pending) {
      const beacon::Burst& first = pending.transmission.first();
      return first.hex_id == burst.hex_id && std::chrono::abs(first.time - burst.time) <= gathering_time;
    });
    if (own == gathering_.end()) {
      channels_.expire(burst.time);
      own = gathering_.insert(
          own, {{}, incoming.reference, incoming.station_has_references, deadline_for(burst, now), now});
    }
    // Recordings that overlap bring the same burst twice, which must not count twice.
    if (!own->transmission.has_packet_of(*burst.channel)) {
      own->transmission.packets.push_back(channels_.packet_of(std::move(incoming.burst)));
    }
  }

  void close_gathered(UtcTime until) {
    while (!gathering_.empty() && gathering_.front().deadline <= until) {
      PendingTransmission pending = std::move(gathering_.front());
      gathering_.pop_front();
      if (pending.reference) {
        use_reference(std::move(pending.transmission), *pending.reference);
      } else {
        waiting_.push_back(std::move(pending));
      }
    }
  }

  void check(MeoTransmission transmission, const calibration::ReferenceBeacon& reference) {
    const auto is_calibrated = [this](const Packet& packet) { return channels_.is_calibrated(packet); };
    if (std::ranges::count_if(transmission.packets, is_calibrated) < 3 ||
        std::ranges::any_of(transmission.packets, &Packet::weighed)) {
      return;
    }
    keep_best_packets(transmission, channels_);
    MeoTransmission* const alone = &transmission;
    if (const PacketSelection single({&alone, 1}, channels_, std::nullopt); single.solution()) {
      const locate::Position& position = single.solution()->positions.front();
      checks_.push_back({transmission.first().time, transmission.first().hex_id,
                         locate::distance_km(position, reference.site.lat_deg, reference.site.lon_deg),
                         position.expected_error_km});
      if (checks_.size() > kept_reference_checks) {
        checks_.pop_front();
      }
    }
  }

  /// Checks first, so that the check is of a calibration to which this transmission has not contributed.
  void use_reference(MeoTransmission transmission, const calibration::ReferenceBeacon& reference) {
    auto own =
        std::ranges::find_if(references_, [&](const auto& each) { return each.is_same_as(transmission); });
    if (own != references_.end()) {
      own->merge(std::move(transmission));
    } else {
      own = references_.insert(own, std::move(transmission));
    }
    check(*own, reference);
    channels_.calibrate(*own, reference);
    channels_.note_place(*own, reference.site);
    keep_best_packets(*own, channels_);
    if (references_.size() > kept_reference_transmissions) {
      references_.pop_front();
    }
  }

  /// In a channel's first minute a position waits for the reference beacon that will make it ten times
  /// better. The alert itself does not.
  void locate_waiting(UtcTime until) {
    std::map<std::string, UtcTime> held;
    for (auto pending = waiting_.begin(); pending != waiting_.end();) {
      const std::string hex_id = pending->transmission.first().hex_id;
      const UtcTime time = std::max(pending->transmission.first().time, pending->reached);
      BeaconHistory& history = beacons_[hex_id];
      const auto due = pending->may_wait ? channels_.calibration_due(pending->transmission) : std::nullopt;
      if (due > until || held.contains(hex_id)) {
        pending->deadline = held.try_emplace(hex_id, due.value_or(until)).first->second;
        history.preview(pending->transmission, context_.station.id);
        ++pending;
      } else {
        for (const locate::Location& location : history.add(std::move(pending->transmission), channels_)) {
          context_.sink(location);
        }
        pending = waiting_.erase(pending);
        reviews_.emplace(time + beacon_silence, hex_id);
        reviews_.emplace(time + BeaconHistory::memory, hex_id);
      }
      if (history.has_urgent_news()) {
        alert(history);
      }
    }
  }

  void review(UtcTime until) {
    for (; !reviews_.empty() && reviews_.begin()->first <= until; reviews_.erase(reviews_.begin())) {
      const auto beacon = beacons_.find(reviews_.begin()->second);
      if (beacon == beacons_.end() || until < beacon->second.last_time() + beacon_silence - gathering_time) {
        continue;
      }
      if (beacon->second.has_news()) {
        alert(beacon->second);
      }
      if (until >= beacon->second.last_time() + BeaconHistory::memory - gathering_time) {
        beacons_.erase(beacon);
      }
    }
  }

  void drain() {
    close_gathered(UtcTime::max());
    locate_waiting(UtcTime::max());
    review(UtcTime::max());
  }

  void alert(BeaconHistory& history) {
    sit::MeoAlert message = history.take_alert();
    if (beacon::identify(message.solutions.front().beacon_message).purpose != beacon::Purpose::system) {
      message.solutions.front().source = context_.source_id();
      context_.send(std::move(message), std::max(now_, history.last_time()));
    }
  }

  Context& context_;
  ChannelBank channels_;
  std::vector<Incoming> deferred_;
  std::list<PendingTransmission> gathering_;  // Oldest first.
  std::list<PendingTransmission> waiting_;
  std::map<std::string, BeaconHistory> beacons_;
  std::multimap<UtcTime, std::string> reviews_;
  std::deque<MeoTransmission> references_;  // The latest, for copies that come late.
  std::deque<ReferenceCheck> checks_;
  UtcTime now_;
  double live_wait_s_ = least_live_wait_s;
};

Meolut::Meolut(Context& context) : impl_(std::make_unique<Impl>(context)) {}
Meolut::~Meolut() = default;

void Meolut::add_channel(const std::shared_ptr<const Channel>& channel) { impl_->add_channel(channel); }
void Meolut::add(beacon::Burst burst) { impl_->add(std::move(burst)); }
void Meolut::add_shared(beacon::Burst burst) { impl_->add_shared(std::move(burst)); }

UtcTime Meolut::next_deadline() const { return impl_->next_deadline(); }
void Meolut::advance(UtcTime now) { impl_->advance(now); }
void Meolut::finish() { impl_->finish(); }
MeoStatus Meolut::status() const { return impl_->status(); }

}  // namespace sarlut::alerts
