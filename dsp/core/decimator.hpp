#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "dsp/core/aligned.hpp"
#include "dsp/core/samples.hpp"

namespace sarlut::dsp {

/// Stored rows, of which the first has the sample index `first_index`. All outside them counts as zero.
struct StoredSamples {
  SampleFormat format = SampleFormat::float32;
  bool real = false;  ///< One value a row instead of I and Q.
  std::span<const std::byte> bytes;
  std::int64_t first_index = 0;

  [[nodiscard]] std::size_t bytes_per_row() const { return bytes_per_value(format) * (real ? 1 : 2); }
  [[nodiscard]] std::int64_t end_index() const {
    return first_index + static_cast<std::int64_t>(bytes.size() / bytes_per_row());
  }
  /// Fills `samples` from index `first` on. Returns how many values were unusable and became zero.
  std::size_t load(std::int64_t first, std::span<Sample> samples) const;
};

/// Cuts a band out of a wider signal, moves it to 0 Hz and keeps every `factor`-th sample.
///
/// Integer I/Q is filtered as integers, with taps whose rounding lies 85 dB or more below the band's gain.
///
/// The filter itself is moved to the band, so that the oscillator runs at the low rate only. It keeps no
/// state: output k is centred on input `k * factor`, so blocks may be done in any order, on any thread.
class Decimator {
 public:
  /// Frequencies are in cycles per input sample. Nothing aliases to within `half_width` of `center`.
  Decimator(std::size_t factor, double center, double half_width);

  [[nodiscard]] std::size_t factor() const { return factor_; }
  /// How many inputs an output needs on either side.
  [[nodiscard]] std::size_t reach() const { return reach_; }

  /// Returns how many stored values were unusable.
  std::size_t run(const StoredSamples& input, std::int64_t first_output, std::span<Sample> output) const;

 private:
  void round_taps();
  std::size_t filter_floats(const StoredSamples& input, std::int64_t first, std::span<Sample> output) const;
  std::size_t filter_reals(const StoredSamples& input, std::int64_t first, std::span<Sample> output) const;
  void filter_integers(const StoredSamples& input, std::int64_t first, std::span<Sample> output) const;

  std::size_t factor_;
  double center_;
  std::size_t reach_ = 0;
  AlignedVector<float> real_taps_;
  AlignedVector<float> imaginary_taps_;
  std::array<AlignedVector<float>, 2> single_taps_;  ///< The same two with each value once.
  // The same as kernels::IntegerTaps.
  AlignedVector<std::int16_t> taps_for_real_;
  AlignedVector<std::int16_t> taps_for_imaginary_;
  float tap_unit_ = 0.0F;
};

}  // namespace sarlut::dsp
