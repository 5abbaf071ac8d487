#include "dsp/spread/excision.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <utility>

#include "dsp/core/aligned.hpp"
#include "dsp/core/fft.hpp"
#include "dsp/core/kernels.hpp"
#include "dsp/core/statistics.hpp"
#include "dsp/core/vectorized.hpp"
#include "dsp/spread/signal.hpp"

namespace sarlut::dsp::spread {
namespace {

constexpr std::size_t excision_frame = 1024;
constexpr std::size_t excision_group_bins = 8;  // 600 Hz.
constexpr float excision_threshold = 3.5F;

/// The real and imaginary parts of a frame, in turns.
using FrameParts = std::array<float, 2 * excision_frame>;
using GroupPowers = std::array<float, excision_frame / excision_group_bins>;

Sample* samples_of(FrameParts& parts) { return reinterpret_cast<Sample*>(parts.data()); }

/// Its square adds up to 1 when frames overlap by half.
const FrameParts& sine_window() {
  alignas(64) static const auto window = [] {
    FrameParts values{};
    for (std::size_t n = 0; n < excision_frame; ++n) {
      values[2 * n] = values[2 * n + 1] =
          static_cast<float>(std::sin(std::numbers::pi * (n + 0.5) / excision_frame));
    }
    return values;
  }();
  return window;
}

inline bool quarter_reaches(const GroupPowers& powers, float bar) {
  unsigned count = 0;
  for (const float power : powers) {
    count += power >= bar ? 1 : 0;
  }
  return count > powers.size() / 4;
}

/// To a part in a hundred. Counting is much quicker than sorting, and the bits of floats are in their order.
inline float upper_quartile(const GroupPowers& powers) {
  std::uint32_t bits = 0;
  for (std::uint32_t bit = 1U << 30; bit >= 1U << 16; bit /= 2) {
    bits |= quarter_reaches(powers, std::bit_cast<float>(bits | bit)) ? bit : 0;
  }
  return std::bit_cast<float>(bits);
}

/// Leaves in `spectrum` the part that must go, and tells whether there is any.
SARLUT_VECTORIZED bool keep_excess(FrameParts& spectrum) {
  alignas(64) GroupPowers powers;
  kernels::run_energies(samples_of(spectrum), excision_group_bins, powers);
  if (quarter_reaches(powers, greatest_power(powers) / excision_threshold)) {
    return false;
  }
  // The upper quartile is close to the top of a strong spread burst's own spectrum.
  const float level = upper_quartile(powers);
  for (std::size_t group = 0; group < powers.size(); ++group) {
    // A matched filter weights each frequency by the inverse of its noise power.
    const float excess = powers[group] > excision_threshold * level ? 1 - level / powers[group] : 0.0F;
    for (std::size_t part = 0; part < 2 * excision_group_bins; ++part) {
      spectrum[2 * excision_group_bins * group + part] *= excess / excision_frame;
    }
  }
  return true;
}

SARLUT_VECTORIZED void take_off(const FrameParts& excess, const FrameParts& window, Sample* samples) {
  auto* parts = reinterpret_cast<float*>(samples);
  for (std::size_t n = 0; n < excess.size(); ++n) {
    parts[n] -= excess[n] * window[n];
  }
}

}  // namespace

bool excise_narrowband(std::span<Sample> stream) {
  static const Fft forward(excision_frame, Fft::Direction::forward);
  static const Fft inverse(excision_frame, Fft::Direction::inverse);
  const FrameParts& window = sine_window();
  alignas(64) FrameParts excess;
  alignas(64) FrameParts spectrum;
  bool excised = false;
  // A frame's excess is taken off only when the next frame, which overlaps it, has been read.
  Sample* owing = nullptr;
  for (std::size_t start = 0; start + excision_frame <= stream.size(); start += excision_frame / 2) {
    alignas(64) FrameParts windowed;
    kernels::weigh(reinterpret_cast<const float*>(&stream[start]), window, 1.0F, windowed.data());
    if (owing != nullptr) {
      take_off(excess, window, std::exchange(owing, nullptr));
    }
    forward.run(samples_of(windowed), samples_of(spectrum));
    if (keep_excess(spectrum)) {
      inverse.run(samples_of(spectrum), samples_of(excess));
      owing = &stream[start];
      excised = true;
    }
  }
  if (owing != nullptr) {
    take_off(excess, window, owing);
  }
  return excised;
}

}  // namespace sarlut::dsp::spread
