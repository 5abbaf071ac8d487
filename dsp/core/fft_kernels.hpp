#pragma once

#include <cstddef>
#include <vector>

#include "dsp/core/samples.hpp"
#include "dsp/core/split_plan.hpp"

namespace sarlut::dsp {

/// A complex transform on the processor's widest vectors, which the distributions' builds of FFTW leave
/// unused.
class VectorFft {
 public:
  /// Whether the size is 1, 3 or 5 times a power of two, neither tiny nor far beyond the caches.
  [[nodiscard]] static bool takes(std::size_t size);
  /// Whether this processor's vectors are wide enough to beat FFTW.
  [[nodiscard]] static bool is_fast_here();

  explicit VectorFft(std::size_t size);

  /// Unscaled.
  void run(const Sample* input, Sample* output, bool inverse) const;

 private:
  SplitPlan<float> plan_;
  std::vector<std::size_t> row_offsets_;  ///< In order of frequency.
};

}  // namespace sarlut::dsp
