#include "calibration/orbits/elements/element_set.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "calibration/base/text.hpp"
#include "calibration/orbits/elements/element_text.hpp"

namespace sarlut::calibration {
namespace {

/// A catalogue of everything in orbit has about a million lines in its wordiest form.
constexpr std::ptrdiff_t max_orbit_text_lines = 2'000'000;

void require_within(std::string_view name, double value, double lowest, double highest) {
  if (!(value >= lowest && value <= highest)) {
    throw OrbitError(fmt::format("the {} is {}, outside {} to {}", name, value, lowest, highest));
  }
}

/// A name in a three-line set may start with a bracket too.
bool looks_like_json(std::string_view text) {
  return text.starts_with('{') || (text.starts_with('[') && trim(text.substr(1)).starts_with('{'));
}

bool looks_like_key_values(std::string_view text) {
  constexpr std::string_view keyword = "MEAN_MOTION";
  const auto found = text.find(keyword);
  return found != std::string_view::npos && trim(text.substr(found + keyword.size())).starts_with('=');
}

}  // namespace

void SetCollector::keep(ElementSet set) {
  require_within("mean motion", set.mean_motion_rev_per_day, 1e-6, 20);
  require_within("eccentricity", set.eccentricity, 0, 0.9999999);
  require_within("inclination", set.inclination_deg, 0, 180);
  require_within("ascending node", set.node_deg, -360, 360);
  require_within("argument of perigee", set.perigee_deg, -360, 360);
  require_within("mean anomaly", set.mean_anomaly_deg, -360, 360);
  require_within("drag term", set.bstar, -1e9, 1e9);
  set.name = excerpt(set.name);
  sets_.push_back(std::move(set));
}

void SetCollector::reject(std::string_view unit, std::size_t number, std::string_view cause) {
  constexpr std::size_t most_rejected_sets = 10'000;
  if (rejected_++ == 0) {
    first_rejection_ = fmt::format("{} {}: {}", unit, number, cause);
  }
  if (rejected_ > std::max(most_rejected_sets, sets_.size())) {
    throw OrbitError("most of it cannot be read; " + first_rejection_);
  }
}

ElementSets SetCollector::finish() {
  if (sets_.empty()) {
    throw OrbitError(rejected_ > 0 ? first_rejection_
                                   : "no element sets found; expected TLE, or OMM in JSON, CSV, XML or KVN");
  }
  ElementSets result{.sets = std::move(sets_)};
  if (rejected_ > 0) {
    result.warnings.push_back(fmt::format("left out {} damaged element set{}; {}", rejected_,
                                          rejected_ == 1 ? "" : "s", first_rejection_));
  }
  return result;
}

UtcTime epoch_from_day_of_year(int year, double day) {
  require_within("epoch's day of the year", day, 0, 367);
  // Both formats resolve a microsecond at best; rounding makes one epoch the same in each.
  return std::chrono::sys_days{std::chrono::year{year} / 1 / 1} +
         std::chrono::round<std::chrono::microseconds>(std::chrono::duration<double>((day - 1.0) * 86400.0));
}

ElementSets parse_element_sets(std::string_view bytes) {
  if (bytes.size() > max_orbit_text_bytes) {
    throw OrbitError(
        fmt::format("orbit data is larger than the limit of {} MiB", max_orbit_text_bytes >> 20U));
  }
  const std::string text = clean_text(bytes);
  if (std::ranges::count(text, '\n') > max_orbit_text_lines) {
    throw OrbitError(fmt::format("orbit data has more than the limit of {} lines", max_orbit_text_lines));
  }
  SetCollector collector;
  if (looks_like_json(trim(text))) {
    read_omm_json(text, collector);
  } else if (trim(text).starts_with('<')) {
    read_omm_xml(text, collector);
  } else if (looks_like_key_values(text)) {
    read_omm_key_values(text, collector);
  } else if (!read_omm_csv(text, collector)) {
    read_tle(text, collector);
  }
  return collector.finish();
}

}  // namespace sarlut::calibration
