#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "dsp/core/aligned.hpp"
#include "dsp/core/samples.hpp"

namespace sarlut::dsp::spread {

/// Moves the nominal frequency to zero, and resamples from any rate to exactly two samples a chip.
class FrontEnd {
 public:
  explicit FrontEnd(double sample_rate_hz);

  /// Fills `stream`, whose first sample lies `first_index` of its own samples after the first of `input`.
  /// It is zero where there is no input, and scaled so that its powers neither overflow nor vanish.
  void run(std::span<const Sample> input, double nominal_hz, std::ptrdiff_t first_index,
           std::span<Sample> stream);

  /// The gain at this distance from the nominal frequency: 1 in the pass band.
  [[nodiscard]] double response(double frequency_hz) const;

 private:
  double sample_rate_hz_;
  std::size_t length_;
  std::size_t phases_;
  AlignedVector<float> taps_;
  std::vector<Sample> mixed_;
};

}  // namespace sarlut::dsp::spread
