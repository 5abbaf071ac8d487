#include "pipeline/alerts/meo/beacon_history.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "pipeline/alerts/meo/selection.hpp"
#include "pipeline/beacon/burst_id.hpp"
#include "pipeline/beacon/message/identity.hpp"
#include "pipeline/sit/service_areas.hpp"

namespace sarlut::alerts {
namespace {

/// A second-generation message ends in a field that changes with every burst.
std::string lasting_part(const std::string& message) {
  constexpr std::size_t main_field_digits = 39;
  return message.size() <= main_field_digits
             ? message
             : message.substr(0, main_field_digits) + (beacon::identify(message).cancellation ? "!" : "");
}

std::set<std::optional<Site>> stations_of(const MeoTransmission& transmission) {
  std::set<std::optional<Site>> stations;
  for (const Packet& packet : transmission.packets) {
    stations.insert(packet.burst.channel->station);
  }
  return stations;
}

/// Tells the channels what a transmission's own position thinks of them, and marks its outliers for later.
void learn_from(const PacketSelection& single, ChannelBank& channels) {
  const locate::ArrivalSolution& solution = *single.solution();
  for (std::size_t index = 0; index < single.packets().size(); ++index) {
    Packet& packet = *single.packets()[index];
    const calibration::RangeAndFrequency& size = solution.outliers[index];
    packet.arrival->sigma = packet.arrival->sigma.cwiseMax(10.0 * size.cwiseAbs());
    packet.rejected = packet.rejected || !size.isZero();
    if (single.packets().size() >= 4 && !std::exchange(packet.weighed, true)) {
      channels.note_outlier(packet, size);
    }
  }
}

}  // namespace

void BeaconHistory::preview(const MeoTransmission& transmission, int own_station_id) {
  const auto grade = [](const beacon::Burst& burst) {
    return std::pair(burst.complete, -burst.corrected_bits);
  };
  const beacon::Burst& best = std::ranges::max_element(transmission.packets, {}, [&](const Packet& packet) {
                                return grade(packet.burst);
                              })->burst;
  const auto place =
      std::ranges::lower_bound(best_bursts_, best.time - gathering_time, {}, &beacon::Burst::time);
  if (place != best_bursts_.end() && place->time <= best.time + gathering_time) {
    if (grade(best) > grade(*place)) {
      *place = best;
      has_news_ = true;
    }
    return;
  }
  if (place == best_bursts_.end()) {
    std::vector<const Packet*> packets;
    for (const Packet& packet : transmission.packets) {
      packets.push_back(&packet);
    }
    latest_ = summarise_packets(packets, own_station_id);
  }
  best_bursts_.insert(place, best);
  while (last_time() - best_bursts_.front().time > memory) {
    best_bursts_.pop_front();
  }
  has_news_ = true;
}

/// A station whose clock is seconds off hears the beacons that the others hear, but never with them.
void BeaconHistory::check_timing(const MeoTransmission& transmission, ChannelBank& channels) const {
  const auto is_shared_by_others = [&](const MeoTransmission& other) {
    if (std::chrono::abs(other.first().time - transmission.first().time) > std::chrono::minutes(1)) {
      return false;
    }
    const auto stations = stations_of(other);
    return stations.size() >= 2 && !stations.contains(transmission.first().channel->station);
  };
  const bool coincides = stations_of(transmission).size() >= 2;
  if (coincides || std::ranges::any_of(transmissions_, is_shared_by_others)) {
    for (const Packet& packet : transmission.packets) {
      channels.note_timing(packet, coincides);
    }
  }
}

MeoTransmission* BeaconHistory::take_in(MeoTransmission transmission, ChannelBank& channels) {
  const UtcTime time = transmission.first().time;
  if (last_time() - time > memory + gathering_time) {
    return nullptr;
  }
  transmissions_.remove_if([time](const MeoTransmission& each) { return time - each.first().time > memory; });
  const auto ids_of = [&](const MeoTransmission& each) {
    std::set<std::uint64_t> ids;
    for (const Packet& packet : each.packets) {
      if (channels.may_use(packet)) {
        ids.insert(beacon::burst_id(packet.burst));
      }
    }
    return ids;
  };
  std::set<std::uint64_t> known;
  auto own =
      std::ranges::find_if(transmissions_, [&](const auto& each) { return each.is_same_as(transmission); });
  if (own != transmissions_.end()) {
    known = ids_of(*own);
    own->merge(std::move(transmission));
  } else {
    own = transmissions_.insert(
        std::ranges::find_if(transmissions_, [time](const auto& each) { return each.first().time > time; }),
        std::move(transmission));
  }
  check_timing(*own, channels);
  keep_best_packets(*own, channels);
  const std::set<std::uint64_t> usable = ids_of(*own);
  return usable.size() >= 2 && usable != known ? &*own : nullptr;
}

std::vector<MeoTransmission*> BeaconHistory::all() {
  std::vector<MeoTransmission*> list;
  for (MeoTransmission& each : transmissions_) {
    list.push_back(&each);
  }
  return list;
}

/// To twice what one position can use, so that many channels cost no more memory than a few.
void BeaconHistory::thin_out() {
  constexpr std::size_t most_kept_packets = 240;
  std::size_t packets = 0;
  for (const MeoTransmission& each : transmissions_) {
    packets += each.packets.size();
  }
  while (packets > most_kept_packets) {
    const auto dropped = std::next(transmissions_.begin(), static_cast<std::ptrdiff_t>(least_needed(all())));
    packets -= dropped->packets.size();
    transmissions_.erase(dropped);
  }
}

std::vector<locate::Location> BeaconHistory::add(MeoTransmission transmission, ChannelBank& channels) {
  preview(transmission, channels.context().shared.station.id);
  thin_out();
  MeoTransmission* const added = take_in(std::move(transmission), channels);
  std::vector<locate::Location> found;
  if (added == nullptr) {
    return found;
  }
  const auto report = [&](const PacketSelection& selection) {
    fix_ = {selection.location(), selection.summary()};
    fix_->location.message = message();
    found.push_back(fix_->location);
    has_news_ = true;
  };

  // A beacon's last position must be its best, so a late transmission gets none of its own.
  const bool is_latest = !fix_ || fix_->location.arrival->time <= added->first().time + gathering_time;
  const PacketSelection single({&added, 1}, channels, std::nullopt);
  std::optional<locate::BeaconState> near;
  if (const auto& solution = single.solution()) {
    if (is_latest) {
      report(single);
    }
    learn_from(single, channels);
    if (solution->positions.size() == 1 && solution->positions.front().expected_error_km < 100.0) {
      near = solution->state;
      channels.note_place(*added, near->site);
    }
  }
  if (transmissions_.size() < 2) {
    return found;
  }

  const PacketSelection whole(all(), channels, is_latest ? near : std::nullopt);
  if (is_latest && near && single.solution()->misfit == 1.0 && whole.solution() &&
      whole.contradicts_earlier_ones()) {
    // The beacon was carried off, or two beacons have one identity.
    while (&transmissions_.front() != added) {
      transmissions_.pop_front();
    }
  } else if (whole.solution()) {
    report(whole);
  }
  return found;
}

std::string BeaconHistory::message() const {
  if (best_bursts_.back().generation != 1) {
    return best_bursts_.back().message;
  }
  BeaconEvent event;
  std::ranges::for_each(best_bursts_, [&event](const beacon::Burst& heard) { event.add(heard); });
  return event.best_message();
}

/// An alert has room for one position, so its error must reach a mirror that is at all likely.
std::optional<locate::Position> BeaconHistory::alert_position() const {
  // A position must not pass for that of a message which came much later.
  if (!fix_ || last_time() - fix_->location.arrival->time > std::chrono::minutes(5)) {
    return std::nullopt;
  }
  const std::vector<locate::Position>& positions = fix_->location.positions;
  locate::Position position = positions.front();
  if (position.probability < 0.95 && positions.size() > 1) {
    position.expected_error_km =
        std::max(position.expected_error_km,
                 locate::distance_km(position, positions[1].lat_deg, positions[1].lon_deg) +
                     positions[1].expected_error_km);
    position.ellipse = {};
  }
  return position.expected_error_km < 1000.0 ? std::optional(position) : std::nullopt;
}

bool BeaconHistory::has_urgent_news() const {
  if (!has_news_ || !last_alert_) {
    return has_news_;
  }
  if (last_time() - last_alert_->time >= std::chrono::minutes(5) ||
      lasting_part(message()) != lasting_part(last_alert_->message)) {
    return true;
  }
  const std::optional<locate::Position> now = alert_position();
  if (!now || !last_alert_->position) {
    return now.has_value();
  }
  // Nobody searches differently for less than a kilometre.
  const double told_km = last_alert_->position->expected_error_km;
  const double moved_km = locate::distance_km(*last_alert_->position, now->lat_deg, now->lon_deg);
  return moved_km > std::max(told_km, 1.0) || now->expected_error_km < std::min(told_km / 2.0, told_km - 1.0);
}

sit::MeoAlert BeaconHistory::take_alert() {
  const std::optional<locate::Position> position = alert_position();
  sit::MeoSolution solution = position ? fix_->summary : latest_;
  solution.beacon_message = message();
  if (position) {
    const locate::Ellipse& ellipse = position->ellipse;
    solution.position = {
        .service_area = sit::service_area(position->lat_deg, position->lon_deg),
        .lat_deg = position->lat_deg,
        .lon_deg = position->lon_deg,
        .quality_factor = static_cast<int>(std::ceil(999.0 / (1.0 + position->expected_error_km / 5.0))),
        .expected_error_nm = position->expected_error_km / sit::km_per_nautical_mile,
        .altitude_km = fix_->location.arrival->height_m / 1e3,
        .ellipse = {ellipse.azimuth_deg, ellipse.major_km, ellipse.minor_km}};
  } else {
    solution.first_burst = std::min(solution.first_burst, best_bursts_.front().time);
    solution.bursts = static_cast<int>(best_bursts_.size());
    solution.packets = std::max(solution.packets, solution.bursts);
  }
  last_alert_ = {last_time(), solution.beacon_message, position};
  has_news_ = false;
  const int series = best_bursts_.back().generation == 1 ? 0 : sit::second_generation_offset;
  return {{.sit = series + (position ? sit::meo_incident : sit::meo_unlocated_incident)},
          {std::move(solution)}};
}

}  // namespace sarlut::alerts
