#include "pipeline/output/report/projection.hpp"

#include <algorithm>
#include <cmath>
#include <complex>

#include "pipeline/output/report/coastlines.hpp"

namespace sarlut::output {
namespace {

using calibration::radians_per_degree;

calibration::Vector3 direction_of(MapPoint point) {
  const double lat = point.lat_deg * radians_per_degree;
  const double lon = point.lon_deg * radians_per_degree;
  return {std::cos(lat) * std::cos(lon), std::cos(lat) * std::sin(lon), std::sin(lat)};
}

MapPoint middle_of(const std::vector<MapPoint>& points) {
  calibration::Vector3 sum = calibration::Vector3::Zero();
  for (const MapPoint& point : points) {
    sum += direction_of(point);
  }
  return {std::atan2(sum.z(), std::hypot(sum.x(), sum.y())) / radians_per_degree,
          std::atan2(sum.y(), sum.x()) / radians_per_degree};
}

/// Stretches beyond the radius follow a circle further out, so that none cuts through the view. Empty for a
/// ring that is all beyond the radius.
std::vector<Offset> outline_near(const Ring& ring, const Projection& projection, double radius_km,
                                 double detail_km) {
  constexpr double longest_arc = 0.3;
  std::vector<std::complex<double>> points;
  bool near = false;
  for (std::size_t index = 0; index <= ring.size(); ++index) {
    const Offset offset = projection.offset(ring[index % ring.size()]);
    const std::complex<double> point(offset.east_km, offset.north_km);
    const bool far = std::norm(point) > 1.21 * radius_km * radius_km;
    near |= !far;
    if (far && !points.empty() && std::norm(points.back()) > 1.21 * radius_km * radius_km) {
      for (double turn = std::arg(point / points.back()); std::abs(turn) > longest_arc;
           turn -= std::copysign(longest_arc, turn)) {
        points.push_back(
            std::polar(1.2 * radius_km, std::arg(points.back()) + std::copysign(longest_arc, turn)));
      }
    } else if (points.empty() || std::norm(point - points.back()) >= detail_km * detail_km) {
      points.push_back(point);
    }
  }
  std::vector<Offset> outline;
  if (near) {
    std::transform(points.begin(), points.end(), std::back_inserter(outline), [](auto point) {
      return Offset{point.real(), point.imag()};
    });
  }
  return outline;
}

}  // namespace

Projection::Projection(const std::vector<MapPoint>& points)
    : centre_(middle_of(points)), frame_(Site{centre_.lat_deg, centre_.lon_deg}) {}

Offset Projection::offset(MapPoint point) const {
  const calibration::Vector3 direction = direction_of(point);
  const double east = direction.dot(frame_.east);
  const double north = direction.dot(frame_.north);
  const double sine = std::max(std::sqrt(east * east + north * north), 1e-15);
  const double scale_km =
      1e-3 * calibration::earth_mean_radius_m * std::atan2(sine, direction.dot(frame_.up)) / sine;
  return {scale_km * east, scale_km * north};
}

std::vector<std::vector<Offset>> land_near(const Projection& projection, double radius_km, double detail_km) {
  const MapPoint centre = projection.centre();
  const MapPoint antipode{-centre.lat_deg, std::remainder(centre.lon_deg + 180.0, 360.0)};
  std::vector<std::vector<Offset>> outlines;
  bool inside_out = false;
  for (const Ring& ring : coastlines()) {
    std::vector<Offset> outline = outline_near(ring, projection, radius_km, detail_km);
    if (!outline.empty()) {
      // The projection turns a ring around the antipode inside out.
      inside_out ^= surrounds(ring, antipode);
      if (outline.size() >= 3) {
        outlines.push_back(std::move(outline));
      }
    } else {
      inside_out ^= surrounds(ring, centre);
    }
  }
  if (inside_out) {
    outlines.push_back(
        {{-radius_km, -radius_km}, {radius_km, -radius_km}, {radius_km, radius_km}, {-radius_km, radius_km}});
  }
  return outlines;
}

}  // namespace sarlut::output
