#include "dsp/core/frame_analyser.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/core/windows.hpp"

namespace sarlut::dsp {

int unit_gain_log2(double power) {
  return power > 0.0 ? static_cast<int>(std::lround(-std::log2(power) / 2)) : 0;
}

FrameAnalyser::FrameAnalyser(double sample_rate_hz)
    : transform_(2 * hop_for(sample_rate_hz), Fft::Direction::forward), window_(hann_pairs(size())) {}

std::size_t FrameAnalyser::hop_for(double sample_rate_hz) {
  constexpr double frame_s = 0.16;
  const double wanted = frame_s * sample_rate_hz;
  std::size_t size = nearest_fast_size(wanted);
  // A VectorFft takes no multiple of 7, and is several times faster on a long frame.
  if (size % 7 == 0 && size > 4096) {
    size = size / 7 * (wanted < static_cast<double>(size) ? 6 : 8);
  }
  return std::max<std::size_t>(size / 2, 2 * SpectrumFrame::cell_bins);
}

void FrameAnalyser::analyse(Sample* samples, double power, SpectrumFrame& frame) const {
  frame.power = power;
  frame.gain_log2 = unit_gain_log2(power);
  frame.bins.resize(size());
  frame.cells.resize(size() / SpectrumFrame::cell_bins);
  auto* parts = reinterpret_cast<float*>(samples);
  kernels::weigh(parts, window_, std::ldexp(1.0F, frame.gain_log2), parts);
  transform_.run(samples, frame.bins.data());
  kernels::summarize_power(frame.bins.data(), SpectrumFrame::cell_bins, frame.cells);
}

}  // namespace sarlut::dsp
