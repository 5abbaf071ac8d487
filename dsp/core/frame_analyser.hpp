#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "dsp/core/aligned.hpp"
#include "dsp/core/fft.hpp"
#include "dsp/core/kernels.hpp"

namespace sarlut::dsp {

/// One spectrum of a Spectrogram. It depends on its own samples alone, so windows that overlap can share it.
struct SpectrumFrame {
  static constexpr std::ptrdiff_t cell_bins = 64;

  double power = 0.0;  ///< Of its samples.
  int gain_log2 = 0;   ///< They were multiplied by two to this power, so that no bin's power overflows.
  AlignedVector<Sample> bins;
  std::vector<kernels::PowerSummary> cells;  ///< Of each `cell_bins` bins.
};

/// What brings samples of this power near to 1, as a power of two, by which scaling is exact.
[[nodiscard]] int unit_gain_log2(double power);

/// Makes Hann-windowed spectra of about 160 ms, a beacon's plain carrier. Frame k covers hops k and k + 1.
class FrameAnalyser {
 public:
  explicit FrameAnalyser(double sample_rate_hz);

  /// Samples between the starts of two frames.
  [[nodiscard]] static std::size_t hop_for(double sample_rate_hz);
  [[nodiscard]] std::size_t size() const { return transform_.size(); }

  /// Of `size()` samples whose mean power is about `power`. They are aligned, and are spoilt.
  void analyse(Sample* samples, double power, SpectrumFrame& frame) const;

 private:
  Fft transform_;
  AlignedVector<float> window_;
};

}  // namespace sarlut::dsp
