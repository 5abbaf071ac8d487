#pragma once

#include <complex>
#include <cstddef>
#include <cstdint>

namespace sarlut::dsp {

using Sample = std::complex<float>;

/// The quotient rounded towards minus infinity, for indices that may lie before a signal's start.
[[nodiscard]] constexpr std::int64_t divide_down(std::int64_t index, std::int64_t divisor) {
  return (index >= 0 ? index : index - divisor + 1) / divisor;
}

/// How one number (I, Q or an audio sample) is stored, in the machine's byte order. `uint8` has its zero
/// at 127.5. The scale is arbitrary.
enum class SampleFormat { uint8, int8, int16, float32 };

[[nodiscard]] constexpr std::size_t bytes_per_value(SampleFormat format) {
  switch (format) {
    case SampleFormat::int16:
      return 2;
    case SampleFormat::float32:
      return 4;
    default:
      return 1;
  }
}

}  // namespace sarlut::dsp
