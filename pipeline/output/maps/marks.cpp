#include "pipeline/output/maps/marks.hpp"

#include <fmt/core.h>

#include <GeographicLib/Ellipsoid.hpp>
#include <GeographicLib/Geodesic.hpp>
#include <GeographicLib/Math.hpp>
#include <algorithm>
#include <cmath>
#include <complex>

namespace sarlut::output {
namespace {

/// The part of a ring east (`side` 1) or west (-1) of a meridian, by the method of Sutherland and Hodgman.
Ring clipped_at(const Ring& ring, double meridian_deg, double side) {
  Ring kept;
  for (std::size_t index = 0; index < ring.size(); ++index) {
    const MapPoint& from = ring[index];
    const MapPoint& to = ring[(index + 1) % ring.size()];
    const double from_deg = side * (from.lon_deg - meridian_deg);
    const double to_deg = side * (to.lon_deg - meridian_deg);
    if (from_deg >= 0.0) {
      kept.push_back(from);
    }
    if (from_deg * to_deg < 0.0) {
      kept.push_back({std::lerp(from.lat_deg, to.lat_deg, from_deg / (from_deg - to_deg)), meridian_deg});
    }
  }
  return kept;
}

}  // namespace

std::string Mark::name() const {
  return fmt::format("{} {}{}", beacon->hex_id, kind, self_test ? " (self-test)" : "");
}

std::string Mark::description() const {
  std::string text = fmt::format("{}, {}, {:.19}Z: {:.4f}, {:.4f}", beacon->beacon_type, beacon->country(),
                                 format_utc(time), point.lat_deg, point.lon_deg);
  if (solved != nullptr) {
    text += fmt::format("; probability {:.1f} %, confidence {}, 95 % within {:.1f} km",
                        std::clamp(100 * solved->probability, 0.1, 99.9), solved->confidence,
                        solved->expected_error_km);
  } else if (beacon->reported->position.coarse) {
    text += "; coarse";
  }
  const std::string notes = beacon->notes();
  return notes.empty() ? text : text + "; " + notes;
}

std::vector<Mark> marks_of(const BeaconEntry& beacon) {
  std::vector<Mark> marks;
  if (const auto& location = beacon.location) {
    const UtcTime latest = location->arrival ? location->arrival->time : beacon.last_time;
    const UtcTime time = location->doppler ? location->doppler->tca : latest;
    for (const locate::Position& position : location->positions) {
      const std::string side(1, static_cast<char>('A' + marks.size()));
      marks.push_back({&beacon, side, {position.lat_deg, position.lon_deg}, time, false, &position});
    }
  }
  if (const auto& reported = beacon.reported) {
    const MapPoint point{reported->position.lat_deg, reported->position.lon_deg};
    marks.push_back({&beacon, "encoded", point, reported->time, reported->self_test});
  }
  return marks;
}

Ring ellipse_outline(const locate::Position& position) {
  using GeographicLib::Math;
  constexpr int corners = 48;
  constexpr double longest_km = 5000.0;
  const locate::Ellipse& ellipse = position.ellipse;
  if (!(ellipse.major_km > 0.0 && ellipse.minor_km > 0.0) || !std::isfinite(ellipse.azimuth_deg)) {
    return {};
  }
  // A small ellipse is drawn on the tangent plane, which costs a tenth and is true to a thousandth of its
  // size.
  const bool is_small = ellipse.major_km < 5.0 * Math::cosd(position.lat_deg);
  const auto& earth = GeographicLib::Ellipsoid::WGS84();
  const double north_km_per_deg = earth.MeridionalCurvatureRadius(position.lat_deg) * Math::degree() / 1e3;
  const double east_km_per_deg = earth.CircleRadius(position.lat_deg) * Math::degree() / 1e3;
  const std::complex<double> major_axis = std::polar(1.0, ellipse.azimuth_deg * Math::degree());
  Ring outline(corners);
  for (int corner = 0; corner < corners; ++corner) {
    const std::complex<double> turn = std::polar(1.0, -360.0 * Math::degree() * corner / corners);
    const std::complex<double> north_east_km =
        major_axis * std::complex(std::min(ellipse.major_km, longest_km) * turn.real(),
                                  std::min(ellipse.minor_km, longest_km) * turn.imag());
    MapPoint& point = outline[corner];
    if (is_small) {
      point = {position.lat_deg + north_east_km.real() / north_km_per_deg,
               Math::AngNormalize(position.lon_deg + north_east_km.imag() / east_km_per_deg)};
    } else {
      GeographicLib::Geodesic::WGS84().Direct(position.lat_deg, position.lon_deg,
                                              std::arg(north_east_km) / Math::degree(),
                                              1e3 * std::abs(north_east_km), point.lat_deg, point.lon_deg);
    }
  }
  return outline;
}

std::vector<Ring> planar_polygons(Ring outline) {
  if (outline.empty()) {
    return {};
  }
  const MapPoint first = outline.front();
  outline.push_back(first);
  for (std::size_t index = 1; index < outline.size(); ++index) {
    const double before_deg = outline[index - 1].lon_deg;
    outline[index].lon_deg = before_deg + std::remainder(outline[index].lon_deg - before_deg, 360.0);
  }
  const double last_deg = outline.back().lon_deg;
  if (std::abs(last_deg - first.lon_deg) > 180.0) {
    const double pole_deg = last_deg > first.lon_deg ? 90.0 : -90.0;
    outline.insert(outline.end(), {{pole_deg, last_deg}, {pole_deg, first.lon_deg}});
  } else {
    outline.pop_back();
  }
  std::vector<Ring> polygons;
  for (const double middle_deg : {0.0, -360.0, 360.0}) {
    Ring piece = clipped_at(clipped_at(outline, middle_deg - 180.0, 1.0), middle_deg + 180.0, -1.0);
    for (MapPoint& point : piece) {
      point.lon_deg -= middle_deg;
    }
    if (std::any_of(piece.begin(), piece.end(),
                    [&](const MapPoint& point) { return point.lon_deg != piece[0].lon_deg; })) {
      polygons.push_back(std::move(piece));
    }
  }
  return polygons;
}

}  // namespace sarlut::output
