#pragma once

#include <vector>

#include "calibration/earth/frames.hpp"
#include "pipeline/output/maps/marks.hpp"

namespace sarlut::output {

/// East and north of a projection's centre.
struct Offset {
  double east_km = 0.0;
  double north_km = 0.0;
};

/// The azimuthal equidistant projection of a sphere. It has no seam at the 180th meridian or at a pole.
class Projection {
 public:
  /// Centred among the points, of which there is at least one.
  explicit Projection(const std::vector<MapPoint>& points);

  [[nodiscard]] MapPoint centre() const { return centre_; }
  [[nodiscard]] Offset offset(MapPoint point) const;

 private:
  MapPoint centre_;
  calibration::LocalFrame frame_;
};

/// The outlines of the land within `radius_km` of the centre, to be filled by the even-odd rule. Beyond that
/// radius they are simplified. Neighbouring points are at least `detail_km` apart.
[[nodiscard]] std::vector<std::vector<Offset>> land_near(const Projection& projection, double radius_km,
                                                         double detail_km);

}  // namespace sarlut::output
