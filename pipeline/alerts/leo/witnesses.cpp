#include "pipeline/alerts/leo/witnesses.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "calibration/base/statistics.hpp"
#include "pipeline/beacon/message/identity.hpp"

namespace sarlut::alerts {
namespace {

using calibration::Vector3;

constexpr std::size_t most_witnesses = 10;
constexpr std::size_t fewest_witness_bursts = 4;
/// Three encoded positions, or one reference beacon, are enough to doubt a pass.
constexpr int reference_votes = 3;
constexpr int votes_to_doubt = 3;
/// A wrong satellite or hour sends each beacon its own way, but all of them far.
constexpr double far_miss_m = 100e3;

std::string complaint(bool by_reference, bool pass_stands, double miss_m) {
  return fmt::format(
      "{} {:.0f} km from {}; {}",
      by_reference ? "a reference beacon comes out" : "beacons that send their position come out",
      miss_m / 1e3, by_reference ? "its listed place" : "it",
      pass_stands ? "check that place"
                  : "positions are no surer than that; check --start, --satellite, --station and the orbit");
}

std::optional<beacon::EncodedPosition> lasting_position(const std::string& message) {
  const beacon::Identity identity = beacon::identify(message);
  // An aircraft has flown on, and a test may carry any position.
  return identity.distress_tracking || identity.purpose != beacon::Purpose::distress ? std::nullopt
                                                                                     : identity.position;
}

}  // namespace

bool Witnesses::knows_place_of(const beacon::Burst& burst) const {
  return !burst.hex_id.empty() &&
         (context_.station.find_reference(burst.hex_id) != nullptr || lasting_position(burst.message));
}

std::optional<Vector3> Witnesses::miss_of(const SolvedPass& pass) const {
  // An encoded position may be some minutes old.
  constexpr double stale_km = 2.0;
  const calibration::ReferenceBeacon* reference = context_.station.find_reference(pass.location.hex_id);
  const auto encoded = reference != nullptr ? std::nullopt : lasting_position(pass.location.message);
  if (reference == nullptr && !encoded) {
    return std::nullopt;
  }
  const Site known = encoded ? Site{encoded->lat_deg, encoded->lon_deg}
                             : Site{reference->site.lat_deg, reference->site.lon_deg};
  const auto miss_m = [&](const locate::Position& side) -> Vector3 {
    return calibration::to_earth_fixed(known) - calibration::to_earth_fixed({side.lat_deg, side.lon_deg});
  };
  const locate::Position nearer =
      std::ranges::min(pass.location.positions, {}, [&](const auto& side) { return miss_m(side).norm(); });
  const double room_km =
      1.5 * nearer.expected_error_km + (encoded ? stale_km + 111.2 * encoded->resolution_deg : 0.0);
  return miss_m(nearer).norm() > 1e3 * room_km ? miss_m(nearer) : Vector3::Zero();
}

void Witnesses::examine(std::vector<const BeaconEvent*> events) {
  std::erase_if(events,
                [](const BeaconEvent* event) { return event->bursts().size() < fewest_witness_bursts; });
  const auto is_reference = [this](const BeaconEvent* event) {
    return context_.station.find_reference(event->bursts().front().hex_id) != nullptr;
  };
  std::ranges::stable_sort(events, std::greater{}, [&](const BeaconEvent* event) {
    return std::pair(is_reference(event), event->bursts().size());
  });
  events.resize(std::min(events.size(), most_witnesses));
  for (const BeaconEvent* event : events) {
    const CorrectedPass corrected = calibrator_.correct(*event);
    const beacon::Burst& first = corrected.event.bursts().front();
    Testimony now{first.time, first.channel->norad_id.value_or(0), event->bursts().size(),
                  corrected.clock_correction_s, is_reference(event)};
    std::erase_if(testimonies_, [&](const auto& entry) {
      return std::chrono::abs(entry.second.time - now.time) > std::chrono::hours(48);
    });
    Testimony& kept = testimonies_[{first.hex_id, event->bursts().front().channel->norad_id.value_or(0)}];
    if (kept.norad_id == now.norad_id && std::chrono::abs(kept.time - now.time) < longest_pass &&
        2 * now.bursts < 3 * kept.bursts &&
        std::abs(kept.clock_correction_s - now.clock_correction_s) < 0.1) {
      continue;
    }
    const auto pass = solve_pass(corrected, context_.station.allowances, context_);
    now.miss_m = pass ? miss_of(*pass) : std::nullopt;
    kept = now;
  }
}

void Witnesses::judge(SolvedPass& pass) const {
  std::vector<Vector3> misses_m;
  Vector3 way = Vector3::Zero();
  int against = 0;
  int agreeing = 0;
  bool by_reference = false;
  for (const auto& [key, testimony] : testimonies_) {
    if (!testimony.miss_m || testimony.norad_id != pass.norad_id ||
        std::chrono::abs(testimony.time - pass.measurements.values.front().time) > longest_pass) {
      continue;
    }
    const bool agrees = testimony.miss_m->isZero();
    (agrees ? agreeing : against) += testimony.is_reference ? reference_votes : 1;
    if (!agrees) {
      by_reference = by_reference || testimony.is_reference;
      misses_m.push_back(*testimony.miss_m);
      way += testimony.miss_m->normalized();
    }
  }
  if (against < votes_to_doubt) {
    return;
  }
  const double miss_m = median(misses_m, [](const Vector3& each) { return each.norm(); });
  // A downlink's curve would have shown so large an error, so then it is a witness too.
  agreeing += pass.by_downlink && miss_m > far_miss_m ? reference_votes : 0;
  const bool one_way = way.norm() > 0.7 * static_cast<double>(misses_m.size()) || miss_m > far_miss_m;
  const bool stands = against <= agreeing || !one_way;
  if (by_reference || !stands) {
    context_.complain(*pass.measurements.channel, stands ? "misplaced reference" : "witnesses",
                      complaint(by_reference, stands, miss_m));
  }
  if (!stands) {
    doubt_position(pass, 1.5 * miss_m / 1e3,
                   by_reference ? "a reference beacon disagrees" : "encoded positions disagree");
  }
}

}  // namespace sarlut::alerts
