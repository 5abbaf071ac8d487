#pragma once

#include <cstddef>
#include <string>

#include "dsp/core/samples.hpp"

struct fftwf_plan_s;

namespace sarlut::dsp {

class VectorFft;

/// An unscaled complex transform, by a VectorFft where that is the faster, and by FFTW otherwise. Plans are
/// shared and live as long as the program, so an Fft is cheap to make again, and any thread may use it.
/// Unless asked, they are not timed, so results repeat to the last bit.
class Fft {
 public:
  enum class Direction { forward, inverse };

  Fft(std::size_t size, Direction direction);

  [[nodiscard]] std::size_t size() const { return size_; }
  /// The two arrays are distinct, and aligned as those of an AlignedVector.
  void run(const Sample* input, Sample* output) const;

 private:
  std::size_t size_;
  bool inverse_;
  const VectorFft* vector_fft_;
  fftwf_plan_s* plan_;
};

/// From now on FFTW's new plans are timed, unless `wisdom` has them. Results then repeat to the last bit only
/// with the same wisdom. Returns false for text that is neither empty nor this FFTW's wisdom.
bool measure_plans(const std::string& wisdom);
/// All that FFTW has learnt.
[[nodiscard]] std::string plan_wisdom();

/// The size of the form 4, 5, 6 or 7 times a power of two that is nearest to `wanted`; at least 64.
[[nodiscard]] std::size_t nearest_fast_size(double wanted);

/// The least such size that holds `count`.
[[nodiscard]] std::size_t next_fast_size(std::size_t count);

}  // namespace sarlut::dsp
