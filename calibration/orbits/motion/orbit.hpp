#pragma once

#include "calibration/earth/frames.hpp"
#include "calibration/orbits/elements/element_set.hpp"

namespace sarlut::calibration {

/// Earth-fixed. The velocity is the derivative of the position.
struct State {
  Vector3 position_m;
  Vector3 velocity_m_per_s;

  /// The derivative of this state, to a part in a thousand: the velocity, and the acceleration by a round
  /// Earth's gravity as the turning frame shows it.
  [[nodiscard]] State rate() const;
};

/// Standard deviations of a predicted position.
struct OrbitUncertainty {
  double along_track_m = 0.0;
  double cross_track_m = 0.0;
  double radial_m = 0.0;
};

/// Where one satellite is. Threads may share one. Throws OrbitError for a time at which it has no answer.
class Orbit {
 public:
  virtual ~Orbit() = default;

  [[nodiscard]] virtual Vector3 position_m(UtcTime time) const = 0;
  [[nodiscard]] virtual OrbitUncertainty uncertainty(UtcTime time) const = 0;

  /// Differentiates the position, since a theory's own velocity need not agree with it.
  [[nodiscard]] State state(UtcTime time) const;
};

}  // namespace sarlut::calibration
