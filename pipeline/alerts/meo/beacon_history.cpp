#include "pipeline/alerts/meo/beacon_history.hpp"

#include <algorithm>
#include <cmath>

#include "pipeline/alerts/meo/selection.hpp"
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

/// Tells the channels what a transmission's own position thinks of them, and marks its outliers for later.
void learn_from(const PacketSelection& single, ChannelBank& channels) {
  const locate::ArrivalSolution& solution = *single.solution();
  for (std::size_t index = 0; index < single.packets().size(); ++index) {
    Packet& packet = *single.packets()[index];
    const calibration::RangeAndFrequency& size = solution.outliers[index];
    packet.arrival->sigma = packet.arrival->sigma.cwiseMax(10.0 * size.cwiseAbs());
    packet.rejected = !size.isZero();
    if (single.packets().size() >= 4) {
      channels.note_outlier(packet, size);
    }
  }
}

}  // namespace

void BeaconHistory::preview(const MeoTransmission& transmission) {
  if (!best_bursts_.empty() && transmission.first().time <= last_time()) {
    return;
  }
  const auto grade = [](const Packet& packet) {
    return std::pair(packet.burst.complete, -packet.burst.corrected_bits);
  };
  best_bursts_.push_back(std::ranges::max(transmission.packets, {}, grade).burst);
  while (last_time() - best_bursts_.front().time > memory) {
    best_bursts_.pop_front();
  }
  std::vector<const Packet*> packets;
  for (const Packet& packet : transmission.packets) {
    packets.push_back(&packet);
  }
  latest_ = summarise_packets(packets);
  has_news_ = true;
}

std::vector<locate::Location> BeaconHistory::add(MeoTransmission transmission, ChannelBank& channels) {
  preview(transmission);
  MeoTransmission* const latest = &transmissions_.emplace_back(std::move(transmission));
  while (latest->first().time - transmissions_.front().first().time > memory) {
    transmissions_.pop_front();
  }
  std::vector<locate::Location> found;
  const auto report = [&](const PacketSelection& selection) {
    fix_ = {selection.location(), selection.summary()};
    fix_->location.message = message();
    found.push_back(fix_->location);
    has_news_ = true;
  };

  const PacketSelection single({&latest, 1}, channels, std::nullopt);
  std::optional<locate::BeaconState> near;
  if (const auto& solution = single.solution()) {
    report(single);
    learn_from(single, channels);
    if (solution->positions.size() == 1 && solution->positions.front().expected_error_km < 100.0) {
      near = solution->state;
      channels.note_place(*latest, near->site);
    }
  }
  if (transmissions_.size() < 2) {
    return found;
  }
  std::vector<MeoTransmission*> all;
  for (MeoTransmission& each : transmissions_) {
    all.push_back(&each);
  }
  const PacketSelection whole(all, channels, near);
  if (near && single.solution()->misfit == 1.0 && whole.solution() && whole.contradicts_earlier_ones()) {
    // The beacon was carried off, or two beacons have one identity.
    transmissions_.erase(transmissions_.begin(), transmissions_.end() - 1);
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
