#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "dsp/core/samples.hpp"

// The second-generation receiver's hot loops, compiled for several instruction sets and chosen at run time.
namespace sarlut::dsp::spread {

/// The kernels work on this many samples at a time at most, and some lengths are multiples of it.
constexpr std::size_t kernel_width = 16;
/// How many neighbouring delays of the code are correlated at once.
constexpr std::size_t lag_count = 32;

/// output[n] = input[n] * first * exp(j n step), with the input's parts first clamped to +-limit. Rounding
/// errors add up, so this is for a few thousand samples at a time at most. The output may be the input.
void rotate(std::span<const Sample> input, Sample* output, Sample first, double step_rad, float limit);

struct PolyphaseBank {
  const float* taps;   ///< `phases + 1` rows, for delays from 0 to 1 sample, with each tap twice.
  std::size_t length;  ///< Of a row, in taps: a multiple of `kernel_width`.
  std::size_t phases;
};

/// output[n] is the row nearest to the fraction of `first + n * step`, laid on `input` from its whole part.
void filter_polyphase(const Sample* input, const PolyphaseBank& bank, double first, double step,
                      std::span<Sample> output);

/// The index of the first sample whose power is above `threshold`, or the size if there is none.
[[nodiscard]] std::size_t first_power_above(std::span<const Sample> samples, float threshold);

/// lags[k] = the sum over one symbol's chips n of chips[2n] * samples[2n + k], for `lag_count` lags.
void correlate_symbol(const Sample* samples, const float* chips, Sample* lags);

/// The transpose: samples[2n + k] += chips[2n] * lags[k].
void spread_symbol(const Sample* lags, const float* chips, Sample* samples);

constexpr std::size_t run_samples = 8;

/// Row r, column k of `sums`, which is `kernel_width` wide, is the sum of chips[n] * samples[n + k] over the
/// r-th run of n. The samples are `even` or `odd`, as n is.
void correlate_runs(const Sample* even, const Sample* odd, const float* chips, std::span<Sample> sums);

}  // namespace sarlut::dsp::spread
