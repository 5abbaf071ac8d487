#pragma once

#include <optional>
#include <vector>

#include "dsp/signal_check/baseband.hpp"

namespace sarlut::dsp::signal_check {

/// A moment within the plain carrier of what may be a first-generation burst.
struct CarrierOnset {
  double time_s = 0.0;
  double frequency_hz = 0.0;
};

/// The lines that come and go, strongest first. Sidebands and images of a stronger one are left out.
[[nodiscard]] std::vector<CarrierOnset> find_carrier_onsets(const Stretch& stretch);

/// The centre frequency of a rise in power that lasts a second, as a second-generation burst does.
[[nodiscard]] std::optional<double> find_long_burst(const Stretch& stretch);

/// Whether many values lie on the limits of an analogue-to-digital converter.
[[nodiscard]] bool is_clipped(std::span<const Sample> samples);

}  // namespace sarlut::dsp::signal_check
