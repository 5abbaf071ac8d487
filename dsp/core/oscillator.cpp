#include "dsp/core/oscillator.hpp"

#include <algorithm>

#include "dsp/core/kernels.hpp"

namespace sarlut::dsp {

void mix(std::span<const Sample> input, const Sweep& sweep, Sample* output) {
  // The recurrences run in single precision, so they restart often.
  constexpr std::size_t lanes = kernels::vector_floats;
  constexpr std::size_t restart = 64 * lanes;
  const std::complex<double> lane_bend = phasor(sweep.curvature);
  const std::complex<double> lane_stride_bend = phasor(sweep.curvature * lanes);
  kernels::Rotators rotators{.bend = Sample(phasor(sweep.curvature * lanes * lanes))};

  for (std::size_t first = 0; first < input.size(); first += restart) {
    const auto elapsed = static_cast<double>(first);
    const double step = sweep.step + sweep.curvature * elapsed;
    std::complex<double> turn = phasor(sweep.start + (sweep.step + step) / 2.0 * elapsed);
    std::complex<double> lane_step = phasor(step + sweep.curvature / 2.0);
    std::complex<double> stride = phasor((step + sweep.curvature * lanes / 2.0) * lanes);
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      rotators.turns[lane] = Sample(turn);
      rotators.strides[lane] = Sample(stride);
      turn *= lane_step;
      lane_step *= lane_bend;
      stride *= lane_stride_bend;
    }

    const std::size_t count = std::min(restart, input.size() - first);
    const std::size_t whole = count / lanes * lanes;
    kernels::rotate(input.subspan(first, whole), rotators, output + first);
    for (std::size_t lane = 0; whole + lane < count; ++lane) {
      output[first + whole + lane] = input[first + whole + lane] * rotators.turns[lane];
    }
  }
}

}  // namespace sarlut::dsp
