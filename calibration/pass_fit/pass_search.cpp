#include "calibration/pass_fit/pass_search.hpp"

#include <algorithm>
#include <cmath>

#include "calibration/orbits/satellites/satellites.hpp"
#include "calibration/pass_fit/curve_scan.hpp"
#include "calibration/priors/priors.hpp"

namespace sarlut::calibration {
namespace {

constexpr double sure_pass_share = 0.95;

struct PassCandidate {
  int norad_id = 0;
  double share = 0.0;  // Of the satellite, before the curve is seen.
  std::shared_ptr<const Orbit> orbit;
  CurveAlignment alignment;
};

/// Those that carry a repeater. The others too, unless the user gave a whole catalogue.
std::vector<int> low_satellites(const OrbitCatalogue& orbits, UtcTime time) {
  constexpr std::size_t most_unknown = 40;
  constexpr double slowest_rev_per_day = 11.0;
  std::vector<int> known;
  std::vector<int> unknown;
  for (const int norad_id : orbits.satellites()) {
    const ElementSet* set = orbits.nearest(norad_id, time);
    if (set != nullptr && set->mean_motion_rev_per_day > slowest_rev_per_day) {
      (find_satellite(norad_id) != nullptr ? known : unknown).push_back(norad_id);
    }
  }
  if (unknown.size() <= most_unknown) {
    known.insert(known.end(), unknown.begin(), unknown.end());
  }
  return known;
}

void add_candidates(const DopplerCurve& curve, const OrbitCatalogue& orbits, int norad_id, double share,
                    double reach_s, std::vector<PassCandidate>& candidates) {
  try {
    if (const auto orbit = orbits.orbit(norad_id, curve.middle())) {
      for (const CurveAlignment& alignment : align_curve(curve, *orbit, reach_s)) {
        candidates.push_back({norad_id, share, orbit, alignment});
      }
    }
  } catch (const OrbitError&) {
    // A satellite that has come down, or whose elements are absurd, did not make the curve.
  }
}

/// Only the best few are worth a fit.
void shorten(std::vector<PassCandidate>& candidates) {
  constexpr std::size_t most_fitted = 6;
  const auto misfit = [](const PassCandidate& candidate) { return candidate.alignment.misfit_hz_per_s; };
  std::ranges::stable_sort(candidates, {}, misfit);
  candidates.resize(std::min(candidates.size(), most_fitted));
  const double worst_hz_per_s =
      candidates.empty() ? 0.0 : std::min(3.0 * misfit(candidates.front()) + 1.0, 30.0);
  std::erase_if(candidates,
                [&](const PassCandidate& candidate) { return misfit(candidate) > worst_hz_per_s; });
}

PassSearch weigh_candidates(DopplerCurve curve, std::vector<PassCandidate> candidates,
                            const PassClaim& claim) {
  shorten(candidates);
  PassSearch search{.contradicts_claim = true};
  if (candidates.empty()) {
    return search;
  }
  // Evidence can be compared only for the same steps.
  const int slopes = curve.slopes();
  mark_steps(curve, *candidates.front().orbit, candidates.front().alignment.clock_s);
  if (2 * curve.slopes() <= slopes) {
    return search;
  }
  std::vector<std::pair<int, CurveFit>> fits;
  double stranger = -1e300;
  for (const PassCandidate& candidate : candidates) {
    PassError known(candidate.orbit, add_seconds(curve.middle(), candidate.alignment.clock_s),
                    claim.clock_sigma_s);
    known.value[0] = candidate.alignment.clock_s;
    if (auto fit = fit_curve(curve, known, claim.clock_sigma_s)) {
      fit->log_evidence += std::log(candidate.share);
      stranger = std::max(stranger, fit->stranger_log_evidence + std::log(priors::unlisted_satellite_share));
      fits.emplace_back(candidate.norad_id, *fit);
    }
  }
  for (const auto& [norad_id, fit] : fits) {
    double rivals = std::exp(stranger - fit.log_evidence);
    for (const auto& other : fits) {
      rivals += std::exp(other.second.log_evidence - fit.log_evidence);
    }
    const bool as_claimed = claim.norad_id.value_or(norad_id) == norad_id && fit.clock_as_stated;
    search.contradicts_claim =
        search.contradicts_claim && !(as_claimed && 1.0 / rivals > 1.0 - sure_pass_share);
    // Two mistakes at once could explain almost any curve.
    if (1.0 / rivals > sure_pass_share && (as_claimed || !fit.misplaced)) {
      search.norad_id = norad_id;
      search.fit = fit;
    }
  }
  return search;
}

}  // namespace

PassSearch search_pass(const DopplerCurve& curve, const OrbitCatalogue& orbits, const PassClaim& claim) {
  constexpr double farthest_zone_s = 15 * 3600.0;
  constexpr double stated_share = 1.0 - priors::other_satellite_share - priors::unlisted_satellite_share;
  std::vector<PassCandidate> candidates;
  if (claim.norad_id) {
    add_candidates(curve, orbits, *claim.norad_id, stated_share, 10.0 + 5.0 * claim.clock_sigma_s,
                   candidates);
    if (PassSearch search = weigh_candidates(curve, candidates, claim);
        search.fit && !search.fit->misplaced) {
      return search;
    }
    candidates.clear();
    add_candidates(curve, orbits, *claim.norad_id, stated_share, farthest_zone_s, candidates);
  }
  std::vector<int> others = low_satellites(orbits, curve.middle());
  std::erase(others, claim.norad_id);
  const double share =
      claim.norad_id ? priors::other_satellite_share : 1.0 - priors::unlisted_satellite_share;
  for (const int norad_id : others) {
    add_candidates(curve, orbits, norad_id, share / static_cast<double>(others.size()), farthest_zone_s,
                   candidates);
  }
  return weigh_candidates(curve, std::move(candidates), claim);
}

}  // namespace sarlut::calibration
