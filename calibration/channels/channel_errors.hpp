#pragma once

namespace sarlut::calibration {

/// A value and its standard deviation.
struct Estimate {
  double value = 0.0;
  double sigma = 0.0;
};

/// What a repeater and a receiver together add to the time and the frequency of arrival. The defaults suit
/// receivers on a common GNSS-disciplined clock that nobody has calibrated.
struct ChannelErrors {
  Estimate delay_s{0.0, 25e-6};
  Estimate frequency_hz{0.0, 50.0};
};

}  // namespace sarlut::calibration
