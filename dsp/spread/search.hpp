#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "dsp/aligned.hpp"
#include "dsp/fft.hpp"

namespace sarlut::dsp::spread {

/// Where a burst may be. Noise alone gives a few of these a second.
struct Candidate {
  std::size_t origin = 0;  ///< The sample of the stream nearest to the centre of the first chip.
  bool self_test = false;
  double frequency_hz = 0.0;  ///< Good to a few hundred hertz.
  float strength = 0.0F;      ///< Power over that of noise.
};

/// Searches time without searching frequency. A sample times the conjugate of one a few chips earlier has
/// neither carrier nor data left in it, only the product of two chips, so it can be correlated over the whole
/// burst whatever the frequency, its rate or the sign of Q. The frequency remains as a phase that grows with
/// the delay, and a few sums of the delays ("beams") cover the range. This is the multi-lag form of
/// delay-and-multiply acquisition (Tsui, "Fundamentals of GPS Receivers", chapter 7).
class CodeSearch {
 public:
  explicit CodeSearch(double half_width_hz);

  /// Adds the candidates whose origin is from `first` up to `last`.
  void run(std::span<const Sample> stream, std::size_t first, std::size_t last,
           std::vector<Candidate>& candidates);

 private:
  void level(std::span<const Sample> stream, std::size_t first);
  void correlate();
  void collect_peaks(std::size_t row, std::size_t count, std::vector<Candidate>& peaks);

  std::vector<double> beams_hz_;
  std::vector<Sample> weights_;
  Fft forward_;
  Fft inverse_;
  AlignedVector<Sample> levelled_;
  AlignedVector<Sample> scratch_;
  AlignedVector<Sample> rows_;
};

}  // namespace sarlut::dsp::spread
