#pragma once

#include "calibration/priors/priors.hpp"

namespace sarlut::calibration {

/// A value and its standard deviation.
struct Estimate {
  double value = 0.0;
  double sigma = 0.0;
};

/// What a repeater and a receiver together add to the time and the frequency of arrival. The defaults suit
/// receivers on a common GNSS-disciplined clock that nobody has calibrated.
struct ChannelErrors {
  Estimate delay_s{0.0, priors::channel_delay_s};
  Estimate frequency_hz{0.0, priors::channel_offset_hz};
};

}  // namespace sarlut::calibration
