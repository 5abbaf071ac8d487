#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "dsp/core/aligned.hpp"
#include "dsp/core/sample_reader.hpp"

namespace sarlut::dsp::spread {

/// Changes the sample rate by any ratio, and keeps the band of a spread burst. Both rates count from one
/// instant.
class Resampler {
 public:
  struct Quality {
    double span_s;  ///< Of the filter.
    float stop_band_db;
    double time_step_s;  ///< To which the outputs' times are rounded.
  };
  /// Next to nothing is left at 38.4 kHz, so that a pulse can be moved by a fraction of a sample.
  static constexpr Quality exact{400e-6, 60.0F, 32e-9};
  /// Good enough to find a burst, at a fifth of the cost.
  static constexpr Quality rough{160e-6, 40.0F, 300e-9};

  Resampler(double input_rate_hz, double output_rate_hz, const Quality& quality);

  /// Writes the outputs from index `first` on.
  void run(const SampleReader& read, std::int64_t first, std::span<Sample> output);

  /// The gain at this frequency: 1 in the pass band.
  [[nodiscard]] double response(double frequency_hz) const;

 private:
  double input_rate_hz_;
  double step_;
  std::size_t length_;
  std::size_t phases_;
  AlignedVector<float> taps_;
  AlignedVector<Sample> input_;
};

}  // namespace sarlut::dsp::spread
