#pragma once

#include <numbers>

#include "dsp/core/samples.hpp"

namespace sarlut::simulate {

/// exp(2 pi j turns), within 1e-6, for `turns` below 2^50. It has no branch and no call, so loops over it
/// vectorise.
[[nodiscard]] inline dsp::Sample unit_phasor(double turns) {
  constexpr double rounding = 0x1.8p52;  // Adding it leaves no bit for a fraction.
  const auto half_angle = static_cast<float>((turns - ((turns + rounding) - rounding)) * std::numbers::pi);
  const float x = half_angle * half_angle;
  const float sine =
      half_angle *
      (1 + x * (-1.F / 6 + x * (1.F / 120 + x * (-1.F / 5040 + x * (1.F / 362880 - x * (1.F / 39916800))))));
  const float cosine =
      1 + x * (-0.5F + x * (1.F / 24 + x * (-1.F / 720 + x * (1.F / 40320 - x * (1.F / 3678800)))));
  return {1 - 2 * sine * sine, 2 * sine * cosine};
}

/// A carrier whose frequency is a parabola in time.
struct Oscillator {
  double time_s = 0.0;  ///< Since sample 0. The other members hold at this instant.
  double turns = 0.0;
  double frequency_hz = 0.0;
  double rate_hz_per_s = 0.0;
  double curvature_hz_per_s2 = 0.0;

  [[nodiscard]] double turns_at(double now_s) const {
    const double t = now_s - time_s;
    return turns + t * (frequency_hz + t * (rate_hz_per_s * 0.5 + t * (curvature_hz_per_s2 * (1.0 / 6))));
  }
};

}  // namespace sarlut::simulate
