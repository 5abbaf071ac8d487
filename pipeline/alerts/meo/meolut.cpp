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

/// Paths differ by 50 ms at most. The rest is for clocks that were read to the second.
constexpr std::chrono::seconds gathering_time{2};
constexpr std::size_t kept_reference_checks = 200;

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
};

}  // namespace

class Meolut::Impl {
 public:
  explicit Impl(Context& context) : context_(context), channels_(context) {}

  void add_channel(const std::shared_ptr<const Channel>& channel) { channels_.add_channel(channel); }

  void add(beacon::Burst burst) {
    const calibration::ReferenceBeacon* reference = context_.station.find_reference(burst.hex_id);
    Incoming incoming{std::move(burst), reference != nullptr ? std::optional(*reference) : std::nullopt,
                      !context_.station.reference_beacons.empty()};
    if (incoming.burst.channel->awaits_other_files) {
      deferred_.push_back(std::move(incoming));
    } else {
      gather(std::move(incoming));
    }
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
      gather(std::move(incoming));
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
  void gather(Incoming incoming) {
    const UtcTime time = incoming.burst.time;
    auto own = std::ranges::find(
        gathering_, incoming.burst.hex_id,
        [](const auto& pending) -> auto& { return pending.transmission.first().hex_id; });
    if (own == gathering_.end()) {
      channels_.expire(time);
      own = gathering_.insert(
          own, {{}, incoming.reference, incoming.station_has_references, time + gathering_time});
    }
    // Recordings that overlap bring the same burst twice, which must not count twice.
    std::vector<Packet>& packets = own->transmission.packets;
    const Channel& channel = *incoming.burst.channel;
    if (std::ranges::none_of(packets, [&](const Packet& packet) {
          return meo_channel_key(*packet.burst.channel) == meo_channel_key(channel);
        })) {
      packets.push_back(channels_.packet_of(std::move(incoming.burst)));
    }
  }

  void close_gathered(UtcTime until) {
    while (!gathering_.empty() && gathering_.front().deadline <= until) {
      PendingTransmission pending = std::move(gathering_.front());
      gathering_.pop_front();
      if (pending.reference) {
        use_reference(pending.transmission, *pending.reference);
      } else {
        waiting_.push_back(std::move(pending));
      }
    }
  }

  /// Checks first, so that the check is of a calibration to which this transmission has not contributed.
  void use_reference(MeoTransmission& transmission, const calibration::ReferenceBeacon& reference) {
    if (std::ranges::count_if(transmission.packets,
                              [this](const auto& each) { return channels_.is_calibrated(each); }) >= 3) {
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
    channels_.calibrate(transmission, reference);
    channels_.note_place(transmission, reference.site);
  }

  /// In a channel's first minute a position waits for the reference beacon that will make it ten times
  /// better. The alert itself does not.
  void locate_waiting(UtcTime until) {
    std::map<std::string, UtcTime> held;
    for (auto pending = waiting_.begin(); pending != waiting_.end();) {
      const std::string hex_id = pending->transmission.first().hex_id;
      const UtcTime time = pending->transmission.first().time;
      BeaconHistory& history = beacons_[hex_id];
      const auto due = pending->may_wait ? channels_.calibration_due(pending->transmission) : std::nullopt;
      if (due > until || held.contains(hex_id)) {
        pending->deadline = held.try_emplace(hex_id, due.value_or(until)).first->second;
        history.preview(pending->transmission);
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
  std::deque<ReferenceCheck> checks_;
  UtcTime now_;
};

Meolut::Meolut(Context& context) : impl_(std::make_unique<Impl>(context)) {}
Meolut::~Meolut() = default;

void Meolut::add_channel(const std::shared_ptr<const Channel>& channel) { impl_->add_channel(channel); }
void Meolut::add(beacon::Burst burst) { impl_->add(std::move(burst)); }
UtcTime Meolut::next_deadline() const { return impl_->next_deadline(); }
void Meolut::advance(UtcTime now) { impl_->advance(now); }
void Meolut::finish() { impl_->finish(); }
MeoStatus Meolut::status() const { return impl_->status(); }

}  // namespace sarlut::alerts
