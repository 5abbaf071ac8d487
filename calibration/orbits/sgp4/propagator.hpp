#pragma once

#include <array>
#include <optional>

#include "calibration/orbits/elements/element_set.hpp"
#include "calibration/orbits/sgp4/drag.hpp"
#include "calibration/orbits/sgp4/lunisolar.hpp"
#include "calibration/orbits/sgp4/resonance.hpp"

namespace sarlut::calibration::sgp4 {

/// Times are minutes from the element set's epoch. Threads may share one.
class Propagator {
 public:
  explicit Propagator(const ElementSet& set);

  /// In the TEME frame. Throws OrbitError where the satellite has decayed or the elements have lost their
  /// meaning.
  [[nodiscard]] std::array<double, 3> position_km(double minutes) const;

  /// How far drag has moved the satellite along its track.
  [[nodiscard]] double drag_shift_km(double minutes) const;

 private:
  [[nodiscard]] Elements secular_elements(double minutes) const;

  Elements epoch_;
  Elements rates_;
  Drag drag_;
  std::optional<Lunisolar> lunisolar_;
  std::optional<Resonance> resonance_;
};

}  // namespace sarlut::calibration::sgp4
