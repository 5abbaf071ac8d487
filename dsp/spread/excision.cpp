#include "dsp/spread/excision.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "dsp/core/aligned.hpp"
#include "dsp/core/fft.hpp"
#include "dsp/core/statistics.hpp"
#include "dsp/spread/power.hpp"
#include "dsp/spread/signal.hpp"

namespace sarlut::dsp::spread {
namespace {

constexpr std::size_t excision_frame = 1024;
constexpr std::size_t excision_group_bins = 8;  // 600 Hz.
constexpr float excision_threshold = 3.5F;

/// Its square adds up to 1 when frames overlap by half.
const std::array<float, excision_frame>& sine_window() {
  static const auto window = [] {
    std::array<float, excision_frame> values{};
    for (std::size_t n = 0; n < excision_frame; ++n) {
      values[n] = static_cast<float>(std::sin(std::numbers::pi * (n + 0.5) / excision_frame));
    }
    return values;
  }();
  return window;
}

/// Leaves in `spectrum` the part that must go, and tells whether there is any.
bool keep_excess(std::span<Sample> spectrum) {
  std::array<float, excision_frame / excision_group_bins> powers{};
  for (std::size_t group = 0; group < powers.size(); ++group) {
    powers[group] = mean_power(spectrum.subspan(group * excision_group_bins, excision_group_bins));
  }
  // Most frames hold only noise, and counting is much quicker than sorting.
  const float bar = std::ranges::max(powers) / excision_threshold;
  if (std::ranges::count_if(powers, [bar](float power) { return power >= bar; }) > std::ssize(powers) / 4) {
    return false;
  }
  // The upper quartile is close to the top of a strong spread burst's own spectrum.
  auto sorted = powers;
  const float level = quantile(sorted, 0.75);
  for (std::size_t group = 0; group < powers.size(); ++group) {
    // A matched filter weights each frequency by the inverse of its noise power.
    const float excess = powers[group] > excision_threshold * level ? 1 - level / powers[group] : 0.0F;
    for (Sample& bin : spectrum.subspan(group * excision_group_bins, excision_group_bins)) {
      bin *= excess / excision_frame;
    }
  }
  return true;
}

}  // namespace

void excise_narrowband(std::span<Sample> stream) {
  const Fft forward(excision_frame, Fft::Direction::forward);
  const Fft inverse(excision_frame, Fft::Direction::inverse);
  const auto& window = sine_window();
  AlignedVector<Sample> frame(excision_frame);
  AlignedVector<Sample> spectrum(excision_frame);
  AlignedVector<Sample> excess(excision_frame);
  // A frame's excess is taken off only when the next frame, which overlaps it, has been read.
  Sample* owing = nullptr;
  const auto take_off_excess = [&] {
    for (std::size_t n = 0; owing != nullptr && n < excision_frame; ++n) {
      owing[n] -= excess[n] * window[n];
    }
    owing = nullptr;
  };
  for (std::size_t start = 0; start + excision_frame <= stream.size(); start += excision_frame / 2) {
    for (std::size_t n = 0; n < excision_frame; ++n) {
      frame[n] = stream[start + n] * window[n];
    }
    take_off_excess();
    forward.run(frame.data(), spectrum.data());
    if (keep_excess(spectrum)) {
      inverse.run(spectrum.data(), excess.data());
      owing = &stream[start];
    }
  }
  take_off_excess();
}

}  // namespace sarlut::dsp::spread
