#include "pipeline/quality/requirements.hpp"

#include <algorithm>
#include <functional>

namespace sarlut::quality {
namespace {

using calibration::Link;
using Test = std::function<bool(const Placing&)>;

// The standards for LUTs were not at hand. The figures of C/S T.019 are as others cite them, those of C/S
// T.012 are from the original, and the rest are general knowledge.
constexpr const char* meolut_standard = "C/S T.019, 5.6";
constexpr const char* unconfirmed = "unconfirmed";

Share share_of(const std::vector<Placing>& positions, const Test& counts, const Test& is_good) {
  Share share;
  for (const Placing& position : positions) {
    if (counts(position)) {
      share.add(is_good(position));
    }
  }
  return share;
}

Test within_km(double km) {
  return [km](const Placing& position) { return position.error_km <= km; };
}

bool is_held(const Placing& position) { return position.error_km <= position.radius_km; }

/// Of a generation's MEO positions, those from transmissions over about so long a time.
Test meo_over(int generation, double least_s, double most_s) {
  return [=](const Placing& position) {
    return position.norad_id == 0 && (position.hex_id.size() > 15 ? 2 : 1) == generation &&
           position.span_s >= least_s && position.span_s <= most_s;
  };
}

Share share_located(const Assessment& assessment, bool of_low_orbit) {
  Share share;
  for (const auto& [key, row] : assessment.rows) {
    if (key.channel.empty() && key.hex_id.empty() && calibration::is_low_orbit(key.link) == of_low_orbit) {
      share = {share.good + std::ssize(row.positions), share.cases + row.chances};
    }
  }
  return share;
}

/// Of the whole stretches of this length in which a beacon was in view, those that brought its message.
Share share_heard(const std::map<std::string, BeaconTimeline>& timelines, Link link,
                  std::chrono::minutes length, bool complete) {
  Share share;
  for (const auto& [hex_id, timeline] : timelines) {
    std::vector<Period> periods;
    for (const auto& [track, stretches] : timeline.in_view) {
      if (track.link == link) {
        periods.insert(periods.end(), stretches.all().begin(), stretches.all().end());
      }
    }
    const auto brought_it = [&](const Transmission& transmission) {
      return std::ranges::any_of(transmission.expected, [&](const auto& entry) {
        return entry.first.link == link && entry.second != nullptr && (!complete || entry.second->complete);
      });
    };
    const Stretches watched(periods);
    for (const Period& stretch : watched.all()) {
      for (UtcTime from = stretch.from; from + length <= stretch.until; from += length) {
        share.add(std::any_of(
            std::ranges::lower_bound(timeline.transmissions, from, {}, &Transmission::time),
            std::ranges::lower_bound(timeline.transmissions, from + length, {}, &Transmission::time),
            brought_it));
      }
    }
  }
  return share;
}

}  // namespace

std::vector<Requirement> judge_requirements(const Assessment& assessment, const Log& log,
                                            const std::map<std::string, BeaconTimeline>& timelines) {
  using std::chrono::minutes;
  const auto has = [&](Link link) {
    return std::ranges::any_of(assessment.rows,
                               [link](const auto& entry) { return entry.first.link == link; });
  };
  const std::vector<Placing>& each_once = assessment.positions;
  std::vector<Requirement> list;
  const auto add = [&](const std::vector<Requirement>& more) {
    list.insert(list.end(), more.begin(), more.end());
  };
  if (has(Link::meo)) {
    const char* const kind = "MEOLUT";
    const Test is_meo = [](const Placing& position) { return position.norad_id == 0; };
    add({{kind, "A valid message within 10 minutes", 99, unconfirmed,
          share_heard(timelines, Link::meo, minutes(10), false)},
         {kind, "A position from one burst", 90, unconfirmed, share_located(assessment, false)},
         {kind, "The stated radius holds the beacon", 95, unconfirmed, share_of(each_once, is_meo, is_held)},
         {kind, "First generation, one burst: within 5 km", 90, meolut_standard,
          share_of(each_once, meo_over(1, 0, 0), within_km(5))},
         {kind, "First generation, 10 minutes: within 5 km", 95, meolut_standard,
          share_of(log.placings, meo_over(1, 540, 600), within_km(5))},
         {kind, "First generation, 10 minutes: within 10 km", 98, meolut_standard,
          share_of(log.placings, meo_over(1, 540, 600), within_km(10))},
         {kind, "Second generation, one burst: within 5 km", 95, meolut_standard,
          share_of(each_once, meo_over(2, 0, 0), within_km(5))},
         {kind, "Second generation, 30 seconds: within 5 km", 97, meolut_standard,
          share_of(log.placings, meo_over(2, 20, 35), within_km(5))},
         {kind, "Second generation, 5 minutes: within 1 km", 97, meolut_standard,
          share_of(log.placings, meo_over(2, 265, 300), within_km(1))}});
  }
  if (has(Link::leo_sarr) || has(Link::onboard)) {
    const char* const kind = "LEOLUT";
    const Test is_doppler = [](const Placing& position) { return position.norad_id != 0; };
    const Test is_nominal = &Placing::nominal;
    const Test is_marginal = [](const Placing& position) {
      return position.norad_id != 0 && !position.nominal;
    };
    const Share successes{share_of(each_once, is_doppler, within_km(20)).good,
                          share_located(assessment, true).cases};
    add({{kind, "A pass gives a position within 20 km", 95, "C/S T.012, 2.1.1", successes},
         {kind, "The stated radius holds the beacon", 95, unconfirmed,
          share_of(each_once, is_doppler, is_held)},
         {kind, "Nominal solutions: within 5 km", 95, unconfirmed,
          share_of(each_once, is_nominal, within_km(5))},
         {kind, "Nominal solutions: within 10 km", 98, unconfirmed,
          share_of(each_once, is_nominal, within_km(10))},
         {kind, "Nominal solutions: A is the true side", 90, unconfirmed,
          share_of(each_once, is_nominal, &Placing::side_a)},
         {kind, "Marginal solutions: within 5 km", 60, unconfirmed,
          share_of(each_once, is_marginal, within_km(5))},
         {kind, "Marginal solutions: within 20 km", 80, unconfirmed,
          share_of(each_once, is_marginal, within_km(20))},
         {kind, "Marginal solutions: A is the true side", 60, unconfirmed,
          share_of(each_once, is_marginal, &Placing::side_a)}});
  }
  if (has(Link::geo)) {
    const char* const kind = "GEOLUT";
    add({{kind, "A valid message within 5 minutes", 95, "C/S T.012, 2.1.2",
          share_heard(timelines, Link::geo, minutes(5), false)},
         {kind, "A valid message within 10 minutes", 99, "C/S T.012, 2.1.2",
          share_heard(timelines, Link::geo, minutes(10), false)},
         {kind, "A complete message within 10 minutes", 99.9, "C/S T.012, 2.3",
          share_heard(timelines, Link::geo, minutes(10), true)}});
  }
  return list;
}

}  // namespace sarlut::quality
