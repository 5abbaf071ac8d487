#include "dsp/oscillator.hpp"

#include <algorithm>
#include <array>

namespace sarlut::dsp {

void mix(std::span<const Sample> input, const Sweep& sweep, Sample* output) {
  // Independent recurrences fill the vector lanes. They run in single precision, so they restart often.
  constexpr std::size_t lanes = 8;
  constexpr std::size_t restart = 512;
  const Sample bend(phasor(sweep.curvature * lanes * lanes));
  const std::complex<double> lane_bend = phasor(sweep.curvature);
  const std::complex<double> lane_stride_bend = phasor(sweep.curvature * lanes);

  for (std::size_t first = 0; first < input.size(); first += restart) {
    const auto elapsed = static_cast<double>(first);
    const double step = sweep.step + sweep.curvature * elapsed;
    std::complex<double> turn = phasor(sweep.start + (sweep.step + step) / 2.0 * elapsed);
    std::complex<double> lane_step = phasor(step + sweep.curvature / 2.0);
    std::complex<double> stride = phasor((step + sweep.curvature * lanes / 2.0) * lanes);
    std::array<Sample, lanes> turns;
    std::array<Sample, lanes> strides;
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      turns[lane] = Sample(turn);
      strides[lane] = Sample(stride);
      turn *= lane_step;
      lane_step *= lane_bend;
      stride *= lane_stride_bend;
    }

    const std::size_t end = std::min(first + restart, input.size());
    std::size_t index = first;
    for (; index + lanes <= end; index += lanes) {
      std::array<Sample, lanes> turned;
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        turned[lane] = input[index + lane] * turns[lane];
        turns[lane] *= strides[lane];
        strides[lane] *= bend;
      }
      std::ranges::copy(turned, output + index);
    }
    for (std::size_t lane = 0; index + lane < end; ++lane) {
      output[index + lane] = input[index + lane] * turns[lane];
    }
  }
}

}  // namespace sarlut::dsp
