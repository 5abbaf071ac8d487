#include "pipeline/alerts/interferers/interference_sources.hpp"

#include <algorithm>
#include <cmath>

#include "calibration/base/low_orbit.hpp"
#include "calibration/earth/frames.hpp"

namespace sarlut::alerts {
namespace {

/// An oscillator that was never meant for this band moves by some parts in a million from day to day.
constexpr double same_source_hz = 5e3;
/// A vaguer position would match anything.
constexpr double widest_gate_km = 150.0;
/// With more sources than this, the one that has been silent for longest is forgotten.
constexpr std::size_t most_sources = 5000;

/// The place that both give, if they agree.
std::optional<locate::SourcePlace> merged(const locate::SourcePlace& known, const locate::Position& heard) {
  constexpr double margin_km = 10.0;
  const double both_km = std::hypot(known.expected_error_km, heard.expected_error_km);
  const double gate_km = std::min(margin_km + 1.5 * both_km, widest_gate_km);
  if (std::abs(known.lat_deg - heard.lat_deg) * 110.0 > gate_km) {
    return std::nullopt;
  }
  const calibration::Vector3 known_m = calibration::to_earth_fixed({known.lat_deg, known.lon_deg, 0.0});
  const calibration::Vector3 step_m =
      calibration::to_earth_fixed({heard.lat_deg, heard.lon_deg, 0.0}) - known_m;
  if (step_m.norm() > 1e3 * gate_km) {
    return std::nullopt;
  }
  // What all passes share, such as the source's height, does not average out.
  constexpr double least_error_km = 1.0;
  const double share = std::pow(known.expected_error_km / both_km, 2);
  const Site site = calibration::to_site(known_m + share * step_m);
  const double disagreement = std::max(step_m.norm() / 1e3 / both_km, 1.0);
  return locate::SourcePlace{
      site.lat_deg, site.lon_deg,
      std::max(disagreement * std::sqrt(share) * heard.expected_error_km, least_error_km)};
}

/// Those of `known` that one of the sides bears out, the likelier side first.
std::vector<locate::SourcePlace> borne_out(const std::vector<locate::SourcePlace>& known,
                                           const locate::Interferer& interferer) {
  std::vector<locate::SourcePlace> places;
  for (const locate::SourcePlace& place : known) {
    for (const locate::Position& side : interferer.positions) {
      if (const auto both = merged(place, side)) {
        places.push_back(*both);
        break;
      }
    }
  }
  return places;
}

}  // namespace

void InterferenceSources::match(locate::Interferer& interferer) {
  const auto report = [&interferer](const Source& source) {
    interferer.source = source.number;
    interferer.passes = source.passes;
    interferer.place = source.places.size() == 1 ? std::optional(source.places[0]) : std::nullopt;
  };
  for (Source& source : sources_) {
    // A sideband, or a second receiver, brings no new geometry.
    const bool in_same_pass = source.last_norad_id == interferer.norad_id &&
                              std::chrono::abs(interferer.tca - source.last_tca) < longest_pass;
    const bool near_in_frequency = !source.frequency_hz || !interferer.frequency_hz ||
                                   std::abs(*source.frequency_hz - *interferer.frequency_hz) < same_source_hz;
    auto places =
        near_in_frequency ? borne_out(source.places, interferer) : std::vector<locate::SourcePlace>{};
    if (places.empty()) {
      continue;
    }
    if (!in_same_pass) {
      source = {source.number,           source.passes + 1, std::move(places),
                interferer.frequency_hz, interferer.tca,    interferer.norad_id};
    }
    report(source);
    return;
  }
  if (sources_.size() == most_sources) {
    sources_.erase(std::ranges::min_element(sources_, {}, &Source::last_tca));
  }
  Source& source = sources_.emplace_back(
      Source{++last_number_, 1, {}, interferer.frequency_hz, interferer.tca, interferer.norad_id});
  for (const locate::Position& side : interferer.positions) {
    source.places.push_back({side.lat_deg, side.lon_deg, side.expected_error_km});
  }
  report(source);
}

}  // namespace sarlut::alerts
