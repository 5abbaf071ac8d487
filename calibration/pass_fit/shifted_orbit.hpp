#pragma once

#include <array>
#include <memory>

#include "calibration/orbits/motion/orbit.hpp"

namespace sarlut::calibration {

/// A low orbit, moved as a whole: ahead, to the left and up. Over one pass that is all that its error does.
class ShiftedOrbit final : public Orbit {
 public:
  /// `middle` is any time in the pass. `left_over` is what remains of the error.
  ShiftedOrbit(std::shared_ptr<const Orbit> given, UtcTime middle, const Vector3& ahead_left_up_m,
               const OrbitUncertainty& left_over = {});

  [[nodiscard]] Vector3 position_m(UtcTime time) const override;
  [[nodiscard]] OrbitUncertainty uncertainty(UtcTime /*time*/) const override { return left_over_; }
  /// What one more metre of each of the three shifts adds to the state at that time.
  [[nodiscard]] std::array<State, 3> slopes(const State& state, UtcTime time) const;

 private:
  /// Of the orbit's plane, which stands still while the Earth turns.
  [[nodiscard]] Vector3 normal_at(UtcTime time) const;

  std::shared_ptr<const Orbit> given_;
  UtcTime middle_;
  Vector3 shift_m_;
  OrbitUncertainty left_over_;
  Vector3 normal_;
  double radius_m_;
};

}  // namespace sarlut::calibration
