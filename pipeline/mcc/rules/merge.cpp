#include "pipeline/mcc/rules/merge.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <span>

#include "calibration/base/low_orbit.hpp"
#include "pipeline/mcc/rules/geography.hpp"

namespace sarlut::mcc {
namespace {

constexpr std::ptrdiff_t sightings_kept = 10;  // Of each kind: with a position, and without.
constexpr double rounding_km = 1e-6;

struct Pairing {
  double km = std::numeric_limits<double>::infinity();
  Fix fresh;
  Fix held;

  [[nodiscard]] bool exists() const { return km < std::numeric_limits<double>::infinity(); }
};

Pairing closest(std::span<const Fix> fresh, std::span<const Fix> held) {
  Pairing best;
  for (const Fix& one : fresh) {
    for (const Fix& other : held) {
      if (const double km = distance_km(one, other); km < best.km) {
        best = {km, one, other};
      }
    }
  }
  return best;
}

std::span<const Fix> as_span(const std::optional<Fix>& fix) {
  return fix ? std::span(&*fix, 1) : std::span<const Fix>();
}

/// About the radius that holds the beacon half of the time.
double spread_km(const Fix& fix) {
  if (fix.kind == FixKind::encoded) {
    return fix.slack_km;
  }
  return fix.ellipse.major_km > 0.0 ? fix.ellipse.major_km : 1000.0;
}

class Merger {
 public:
  Merger(AlertState& state, const Detection& detection, const Settings& settings)
      : state_(state), alert_(state.alert), detection_(detection), settings_(settings) {}

  Verdict run() {
    const Status before = alert_.status;
    const bool first = alert_.detections == 0;
    const std::optional<Fix> earlier_encoded = state_.encoded;
    take_sighting();
    take_encoded();
    Verdict verdict = before == Status::resolved ? after_resolution() : before_resolution(earlier_encoded);
    if (first && !verdict.news) {
      verdict = {detection_.valid ? "Q4" : "Q6", "the beacon is heard, without a position", true};
    }
    keep_positions();
    if (alert_.status == Status::conflict) {
      alert_.notice = Notice::position_conflict;
    } else if (!first && (verdict.news || new_event_)) {
      alert_.notice = alert_.notice == Notice::first_alert || before == Status::conflict
                          ? Notice::new_composite
                          : Notice::composite_updated;
    }
    // A ship security alert goes on until it is stopped.
    if (!verdict.news && new_event_ && alert_.ship_security) {
      verdict = {"S3", "the ship security beacon is heard again", true, before == Status::resolved};
    }
    return verdict;
  }

 private:
  [[nodiscard]] bool matches(const Pairing& pair) const {
    return pair.km <= settings_.match_km + rounding_km;
  }

  [[nodiscard]] bool is_own(const Sighting& sighting) const {
    return sighting.satellite == detection_.satellite &&
           std::chrono::abs(sighting.time - detection_.time) <= longest_pass;
  }

  [[nodiscard]] bool all_match(std::span<const Fix> held) const {
    return std::ranges::all_of(detection_.fixes, [&](const Fix& fix) {
      return matches(closest({&fix, 1}, held));
    });
  }

  void take_sighting() {
    auto& sightings = state_.sightings;
    const auto own = std::ranges::find_if(sightings, [this](const Sighting& held) { return is_own(held); });
    if (own != sightings.end()) {
      take_second_solution(*own);
      return;
    }
    const auto same_kind = [this](const Sighting& held) {
      return held.fixes.empty() == detection_.fixes.empty();
    };
    if (std::ranges::count_if(sightings, same_kind) >= sightings_kept) {
      const auto oldest = std::ranges::find_if(sightings, same_kind);
      if (detection_.time < oldest->time) {
        return;  // A replay of what we no longer remember in detail.
      }
      sightings.erase(oldest);
    }
    sightings.insert(std::ranges::upper_bound(sightings, detection_.time, {}, &Sighting::time),
                     {detection_.satellite, detection_.time, detection_.points, detection_.fixes});
    ++alert_.detections;
    new_event_ = true;
    fresh_ = detection_.fixes;
  }

  void take_second_solution(Sighting& own) {
    if (detection_.fixes.empty()) {
      return;
    }
    const auto quality = [](const Fix& fix, int points) {
      return std::tuple(fix.confidence, -spread_km(fix), points);
    };
    const bool better = own.fixes.empty() ||
                        quality(detection_.fixes[0], detection_.points) > quality(own.fixes[0], own.points);
    const bool same = all_match(own.fixes);
    if (!better) {
      worse_solution_ = !same;
      return;
    }
    if (!same) {
      fresh_ = detection_.fixes;
      for (const Fix& fix : detection_.fixes) {
        const Pairing pair = closest({&fix, 1}, own.fixes);
        moved_km_ = std::max(moved_km_, pair.exists() ? pair.km : 0.0);
      }
    }
    own.fixes = detection_.fixes;
    own.points = detection_.points;
    improved_ = true;
  }

  void take_encoded() {
    if (!detection_.encoded) {
      return;  // A beacon that has lost its navigation input is still where it was (P14).
    }
    const Fix& fix = *detection_.encoded;
    if (state_.encoded) {
      const Fix& held = *state_.encoded;
      encoded_km_ = distance_km(fix, held);
      encoded_moved_ = encoded_km_ > settings_.encoded_match_km + fix.slack_km + held.slack_km + rounding_km;
      const bool late = fix.time < held.time && !new_event_;
      if (late || (!encoded_moved_ && fix.slack_km >= held.slack_km)) {
        encoded_moved_ = false;
        return;
      }
    }
    fresh_encoded_ = fix;
    if (!state_.encoded || fix.time >= state_.encoded->time || !encoded_moved_) {
      state_.encoded = fix;
    }
  }

  /// Two passes on one ground track agree on both sides, and so cannot tell which is true (P12).
  [[nodiscard]] bool both_sides_match(const Sighting& held) const {
    return fresh_.size() == 2 && held.fixes.size() == 2 &&
           distance_km(fresh_[0], fresh_[1]) > settings_.match_km && all_match(held.fixes);
  }

  /// Finds the closest pairs of a new position and an independent one.
  void compare() {
    for (const Sighting& held : state_.sightings) {
      const Pairing with_encoded = closest(as_span(fresh_encoded_), held.fixes);
      encoded_pair_ = with_encoded.km < encoded_pair_.km ? with_encoded : encoded_pair_;
      if (is_own(held)) {
        continue;
      }
      if (both_sides_match(held)) {
        ambiguous_ = true;
      } else if (const Pairing pair = closest(fresh_, held.fixes); pair.km < independent_pair_.km) {
        independent_pair_ = pair;
      }
    }
    if (const Pairing pair = closest(fresh_, as_span(state_.encoded)); pair.km < encoded_pair_.km) {
      encoded_pair_ = pair;
    }
  }

  Verdict resolve(const char* rule, const Pairing& pair, std::string_view what) {
    const bool update = alert_.status == Status::resolved;
    alert_.status = Status::resolved;
    alert_.resolved = !update && spread_km(pair.held) < spread_km(pair.fresh) ? pair.held : pair.fresh;
    return {rule, fmt::format("{} agree within {:.1f} km, which resolves the position", what, pair.km), true,
            update};
  }

  std::optional<Verdict> confirmation() {
    compare();
    if (matches(encoded_pair_)) {
      return resolve("P3", encoded_pair_, "the encoded position and an independent one");
    }
    if (matches(independent_pair_)) {
      const bool doa =
          independent_pair_.fresh.kind == FixKind::doa || independent_pair_.held.kind == FixKind::doa;
      return resolve(doa ? "P12" : "P2", independent_pair_, "two detections");
    }
    return std::nullopt;
  }

  Verdict conflict(const char* rule, double km, std::string_view what) {
    alert_.status = Status::conflict;
    return {rule, fmt::format("conflict: {} are {:.1f} km apart", what, km), true, false, Remark::distance,
            km};
  }

  Verdict before_resolution(const std::optional<Fix>& earlier_encoded) {
    if (auto confirmed = confirmation()) {
      return *confirmed;
    }
    if (detection_.resolved_by_sender) {
      alert_.status = Status::resolved;
      alert_.resolved = detection_.resolved_by_sender;
      return {"P2", "the sending MCC has resolved the position", true};
    }
    if (fresh_.empty() && !fresh_encoded_) {
      return nothing_new();
    }
    if (moved_km_ > 0.0) {
      Verdict verdict = conflict("P7", moved_km_, "this solution and a worse one of the same event");
      verdict.replaces_solution = true;
      return verdict;
    }
    if (encoded_moved_) {
      return conflict("P5", encoded_km_, "two encoded positions");
    }
    if (encoded_pair_.exists() && encoded_pair_.km > settings_.match_km + state_.encoded->slack_km) {
      return conflict("P4", encoded_pair_.km, "the encoded position and the nearest independent one");
    }
    if (independent_pair_.exists() && !ambiguous_) {
      return conflict("P4", independent_pair_.km, "the nearest positions of two detections");
    }
    alert_.status = Status::located;
    if (ambiguous_) {
      return {"P12", "both sides match those of an earlier pass, so the ambiguity stays", true, false,
              Remark::unresolved};
    }
    if (fresh_.empty()) {
      return earlier_encoded
                 ? Verdict{"P5", "the coarse encoded position is refined", true, false, Remark::refined}
                 : Verdict{"Q4", "the beacon sends an encoded position", true};
    }
    return {detection_.valid ? "P1" : "Q6",
            fresh_.size() == 2               ? "one pass gives two positions, A and B"
            : fresh_[0].kind == FixKind::doa ? "medium-orbit satellites give a position"
                                             : "one pass gives two positions, of which one could not be read",
            true};
  }

  Verdict after_resolution() {
    Fix& resolved = *alert_.resolved;
    if (fresh_.empty() && !fresh_encoded_) {
      return nothing_new();
    }
    const Pairing by_fix = closest(fresh_, {&resolved, 1});
    const Pairing by_encoded = closest(as_span(fresh_encoded_), {&resolved, 1});
    const bool use_encoded =
        matches(by_encoded) && (!matches(by_fix) || spread_km(by_encoded.fresh) < spread_km(by_fix.fresh));
    if (const Pairing& pair = use_encoded ? by_encoded : by_fix; matches(pair)) {
      const bool backed = detection_.encoded && resolved.kind == FixKind::encoded && !fresh_encoded_ &&
                          spread_km(resolved) < spread_km(pair.fresh);
      if (detection_.time + longest_pass >= resolved.time && !backed) {
        resolved = pair.fresh;
      }
      return {"P9", fmt::format("a further position, {:.1f} km from the resolved one", pair.km), true, true};
    }
    const double km = std::min(by_fix.km, by_encoded.km);
    // A beacon that moves is followed as soon as two sources agree on its new place.
    Verdict verdict{"P6", fmt::format("a position {:.1f} km from the resolved one, which stands", km), true,
                    true};
    verdict.contradicts_resolved = true;
    if (detection_.time + longest_pass >= resolved.time) {
      verdict = confirmation().value_or(verdict);
    }
    verdict.remark = Remark::distance;
    verdict.distance_km = km;
    return verdict;
  }

  [[nodiscard]] Verdict nothing_new() const {
    if (worse_solution_) {
      return {"P7", "another solution of a known event, far from the first but no better"};
    }
    if (!new_event_) {
      return {"P10", "this event is known already"};
    }
    if (state_.encoded && !detection_.encoded) {
      return {"P14", "heard without its encoded position; the last one is kept"};
    }
    return {detection_.encoded ? "P5" : "P10", "heard again, with no new position"};
  }

  void keep_positions() {
    alert_.positions.clear();
    for (const Sighting& held : state_.sightings) {
      if (!held.fixes.empty()) {
        alert_.positions = held.fixes;
      }
    }
    if (state_.encoded) {
      alert_.positions.push_back(*state_.encoded);
    }
    if (!fresh_.empty() || improved_) {
      alert_.doubtful = detection_.poor_geometry;
    }
  }

  AlertState& state_;
  Alert& alert_;
  const Detection& detection_;
  const Settings& settings_;

  bool new_event_ = false;
  std::vector<Fix> fresh_;  // The detection's positions, if they are news.
  bool improved_ = false;
  bool worse_solution_ = false;
  double moved_km_ = 0.0;  // From the solution of the same event that this one replaces.
  std::optional<Fix> fresh_encoded_;
  bool encoded_moved_ = false;
  double encoded_km_ = 0.0;
  Pairing encoded_pair_;
  Pairing independent_pair_;
  bool ambiguous_ = false;
};

}  // namespace

Verdict merge(AlertState& state, const Detection& detection, const Settings& settings) {
  return Merger(state, detection, settings).run();
}

}  // namespace sarlut::mcc
