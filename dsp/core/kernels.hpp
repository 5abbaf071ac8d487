#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "dsp/core/samples.hpp"

// The loops that touch every sample, compiled for each instruction set and chosen at run time.
namespace sarlut::dsp::kernels {

/// Lengths that a kernel wants "in whole vectors" are multiples of this many floats.
inline constexpr std::size_t vector_floats = 16;

/// Converts `values.size()` stored numbers. One that is not finite, or so large that its square would
/// overflow, becomes zero. Returns how many did.
std::size_t convert(SampleFormat format, const std::byte* stored, std::span<float> values);

/// `output[k]` = sum over n of `input[k * step + n] * tap[n]`. The real and imaginary parts of the taps are
/// given apart, each value twice in a row, in whole vectors.
void filter_and_decimate(const Sample* input, std::size_t step, std::span<const float> real_taps,
                         std::span<const float> imaginary_taps, std::span<Sample> output);

/// The same for real input. The taps' parts are given once each, in whole vectors.
void filter_reals(const float* input, std::size_t step, std::span<const float> real_taps,
                  std::span<const float> imaginary_taps, std::span<Sample> output);

/// Converts stored integers to 16 bits. Unsigned bytes become 2x - 255, which is twice their value.
void widen(SampleFormat format, const std::byte* stored, std::span<std::int16_t> values);

/// Taps for 16-bit samples, in rows of `vector_floats` pairs. A pair multiplies I and Q, and the two are
/// added. Down each column of pairs the magnitudes must add up to less than 2^16, so that no sum overflows.
struct IntegerTaps {
  std::span<const std::int16_t> for_real;
  std::span<const std::int16_t> for_imaginary;
  float scale;
};
inline constexpr std::size_t integer_output_group = 4;

/// Like `filter_and_decimate`, for a multiple of `integer_output_group` outputs.
void filter_integers(const std::int16_t* input, std::size_t step, const IntegerTaps& taps,
                     std::span<Sample> output);

/// `output[n] = values[n] * weights[n] * scale`, in whole vectors.
void weigh(const float* values, std::span<const float> weights, float scale, float* output);

/// The sum of each run of `run_length` values, in whole vectors.
void run_sums(const float* values, std::size_t run_length, std::span<float> sums);

/// The sum of `left[n] * right[n]` over each such run.
void run_dots(const float* left, const float* right, std::size_t run_length, std::span<float> sums);

struct WeightedRow {
  const float* values;
  float weight;
};

/// `sums[n]` += the sum over the rows of `weight * values[n]`.
void add_rows(std::span<const WeightedRow> rows, std::span<float> sums);

/// The energy of each run of `run_length` samples, in whole vectors.
void run_energies(const Sample* samples, std::size_t run_length, std::span<float> energies);

struct PowerSummary {
  float peak;
  float mean_log2;  ///< Approximate: within 0.06 for one value, and unbiased over many.
};

/// Summarises the power in each run of `run_length` samples, a multiple of `vector_floats`.
void summarize_power(const Sample* samples, std::size_t run_length, std::span<PowerSummary> summaries);

/// The sum of `samples[n] * factors[n]`, over a multiple of `vector_floats` samples.
[[nodiscard]] Sample dot(const Sample* samples, std::span<const Sample> factors);

/// Oscillators for `vector_floats` samples in a row. After each row, `turns *= strides` and `strides *=
/// bend`.
struct Rotators {
  std::array<Sample, vector_floats> turns;
  std::array<Sample, vector_floats> strides;
  Sample bend;
};

/// Turns whole rows of samples, and leaves the turns of the next row. `output` may be the input itself.
void rotate(std::span<const Sample> input, Rotators& rotators, Sample* output);

/// With z = `samples[n] * factors[n] * (turn + n * turn_step)`, writes the argument of z (to 1e-4 rad), or
/// its imaginary part if `linear`, as `phases[n]`. Over a multiple of `vector_floats`.
void detect_phase(const Sample* samples, std::span<const Sample> factors, Sample turn, Sample turn_step,
                  bool linear, float* phases);

/// Sums over pairs of bins that mirror each other about a carrier.
struct MirrorSums {
  Sample products;
  Sample balanced;      ///< Each product times its weaker bin's power over its stronger one's.
  float powers = 0.0F;  ///< Of the products.
};

/// Pairs `upper[n]` with `lower[-n]`.
[[nodiscard]] MirrorSums sum_mirrored(std::span<const Sample> upper, const Sample* lower);

/// The instruction set in use.
[[nodiscard]] const char* instruction_set();

}  // namespace sarlut::dsp::kernels
