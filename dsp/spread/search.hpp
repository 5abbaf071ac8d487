#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "dsp/core/aligned.hpp"
#include "dsp/core/samples.hpp"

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
  class Block;

  void level(std::span<const Sample> stream, std::size_t first, const Block& block);
  void correlate(const Block& block);
  void collect_peaks(const Block& block, std::size_t count, std::vector<Candidate>& peaks) const;

  std::vector<double> beams_hz_;  ///< In pairs, either side of zero.
  std::vector<Sample> weights_;   ///< For the first beam of each pair.
  AlignedVector<Sample> levelled_;
  AlignedVector<Sample> planes_;   ///< A matrix for each delay, and then for each beam and code.
  AlignedVector<Sample> spectra_;  ///< One row of each delay's matrix, and four of results.
};

}  // namespace sarlut::dsp::spread
