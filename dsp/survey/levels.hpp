#pragma once

#include <complex>
#include <span>

#include "dsp/core/samples.hpp"

namespace sarlut::dsp {

/// What the numbers say before any filter. Powers are shares of that of a tone at full scale.
struct Levels {
  double power = 0.0;  ///< Without the mean. Zero where every sample is the same.
  double dc_power = 0.0;
  /// The mean square of the samples, without their mean. Unequal I and Q move it from zero, to twice `power`
  /// times the amplitude of a signal's image.
  std::complex<double> imbalance;
  double clipped_share = 0.0;
  double rms_steps = 0.0;  ///< Of one value, in steps of the converter.
};

/// The greatest value of a format. For floats it is only a custom.
[[nodiscard]] double full_scale(SampleFormat format);

/// `real` samples have no Q.
[[nodiscard]] Levels measure_levels(std::span<const Sample> samples, SampleFormat format, bool real);

}  // namespace sarlut::dsp
