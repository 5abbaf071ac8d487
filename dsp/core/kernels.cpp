#include "dsp/core/kernels.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <numbers>

// Processors that stop at SSSE3 are too rare to compile for.
#define HWY_DISABLED_TARGETS HWY_SSSE3
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/core/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sarlut::dsp::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, vector_floats>;
using Ints = hn::RebindToSigned<Floats>;
using Vector = hn::Vec<Floats>;
constexpr Floats floats;
constexpr Ints ints;

const float* as_floats(const Sample* samples) { return reinterpret_cast<const float*>(samples); }

float sum_of(Vector vector) { return hn::GetLane(hn::SumOfLanes(floats, vector)); }

template <typename Stored>
void convert_integers(const std::byte* bytes, float zero, std::span<float> values) {
  const auto* stored = reinterpret_cast<const Stored*>(bytes);
  const hn::Rebind<Stored, Floats> narrow;
  std::size_t index = 0;
  for (; index + hn::Lanes(floats) <= values.size(); index += hn::Lanes(floats)) {
    const Vector value = hn::ConvertTo(floats, hn::PromoteTo(ints, hn::LoadU(narrow, stored + index)));
    hn::StoreU(hn::Sub(value, hn::Set(floats, zero)), floats, values.data() + index);
  }
  for (; index < values.size(); ++index) {
    values[index] = static_cast<float>(stored[index]) - zero;
  }
}

std::size_t convert_floats(const std::byte* bytes, std::span<float> values) {
  constexpr float largest = 1e15F;
  const auto* stored = reinterpret_cast<const float*>(bytes);
  std::size_t usable = 0;
  std::size_t index = 0;
  for (; index + hn::Lanes(floats) <= values.size(); index += hn::Lanes(floats)) {
    const Vector value = hn::LoadU(floats, stored + index);
    const auto in_range = hn::Lt(hn::Abs(value), hn::Set(floats, largest));
    usable += hn::CountTrue(floats, in_range);
    hn::StoreU(hn::IfThenElseZero(in_range, value), floats, values.data() + index);
  }
  for (; index < values.size(); ++index) {
    const bool in_range = std::abs(stored[index]) < largest;
    usable += in_range ? 1 : 0;
    values[index] = in_range ? stored[index] : 0.0F;
  }
  return values.size() - usable;
}

std::size_t convert(SampleFormat format, const std::byte* stored, std::span<float> values) {
  switch (format) {
    case SampleFormat::uint8:
      convert_integers<std::uint8_t>(stored, 127.5F, values);
      return 0;
    case SampleFormat::int8:
      convert_integers<std::int8_t>(stored, 0.0F, values);
      return 0;
    case SampleFormat::int16:
      convert_integers<std::int16_t>(stored, 0.0F, values);
      return 0;
    default:
      return convert_floats(stored, values);
  }
}

template <typename Stored>
void widen_bytes(const std::byte* bytes, std::int16_t factor, std::int16_t zero,
                 std::span<std::int16_t> values) {
  const auto* stored = reinterpret_cast<const Stored*>(bytes);
  const hn::CappedTag<std::int16_t, 2 * vector_floats> wide;
  const hn::Rebind<Stored, decltype(wide)> narrow;
  std::size_t index = 0;
  for (; index + hn::Lanes(wide) <= values.size(); index += hn::Lanes(wide)) {
    const auto value = hn::Mul(hn::PromoteTo(wide, hn::LoadU(narrow, stored + index)), hn::Set(wide, factor));
    hn::StoreU(hn::Sub(value, hn::Set(wide, zero)), wide, values.data() + index);
  }
  for (; index < values.size(); ++index) {
    values[index] = static_cast<std::int16_t>(stored[index] * factor - zero);
  }
}

void widen(SampleFormat format, const std::byte* stored, std::span<std::int16_t> values) {
  if (format == SampleFormat::uint8) {
    widen_bytes<std::uint8_t>(stored, 2, 255, values);
  } else if (format == SampleFormat::int8) {
    widen_bytes<std::int8_t>(stored, 1, 0, values);
  } else {
    std::memcpy(values.data(), stored, values.size_bytes());
  }
}

#if HWY_TARGET == HWY_SCALAR
void filter_integers(const std::int16_t* input, std::size_t step, const IntegerTaps& taps,
                     std::span<Sample> output) {
  for (Sample& sum : output) {
    std::int64_t real = 0;
    std::int64_t imaginary = 0;
    for (std::size_t tap = 0; tap < taps.for_real.size(); ++tap) {
      real += input[tap] * taps.for_real[tap];
      imaginary += input[tap] * taps.for_imaginary[tap];
    }
    sum = Sample(real, imaginary) * taps.scale;
    input += 2 * step;
  }
}

void filter_and_decimate(const Sample* input, std::size_t step, std::span<const float> real_taps,
                         std::span<const float> imaginary_taps, std::span<Sample> output) {
  for (Sample& sum : output) {
    sum = {};
    for (std::size_t tap = 0; tap < real_taps.size(); tap += 2) {
      sum += input[tap / 2] * Sample(real_taps[tap], imaginary_taps[tap]);
    }
    input += step;
  }
}
#else
/// Adds up `by_real + j * by_imaginary`, whose lanes alternate between I and Q.
HWY_INLINE Sample complex_sum(Vector by_real, Vector by_imaginary) {
  const Vector swapped = hn::Reverse2(floats, by_imaginary);
  const Vector zero = hn::Zero(floats);
  return {sum_of(hn::OddEven(zero, hn::Sub(by_real, swapped))),
          sum_of(hn::OddEven(hn::Add(by_real, swapped), zero))};
}

/// Several outputs at once share each load of the taps.
template <std::size_t Count>
HWY_INLINE void filter_group(const float* input, std::size_t step_floats, std::span<const float> real_taps,
                             const float* imaginary_taps, Sample* output) {
  Vector by_real[Count];
  Vector by_imaginary[Count];
  for (std::size_t member = 0; member < Count; ++member) {
    by_real[member] = by_imaginary[member] = hn::Zero(floats);
  }
  for (std::size_t tap = 0; tap < real_taps.size(); tap += hn::Lanes(floats)) {
    const Vector real = hn::LoadU(floats, real_taps.data() + tap);
    const Vector imaginary = hn::LoadU(floats, imaginary_taps + tap);
#pragma GCC unroll 4
    for (std::size_t member = 0; member < Count; ++member) {
      const Vector values = hn::LoadU(floats, input + member * step_floats + tap);
      by_real[member] = hn::MulAdd(values, real, by_real[member]);
      by_imaginary[member] = hn::MulAdd(values, imaginary, by_imaginary[member]);
    }
  }
  for (std::size_t member = 0; member < Count; ++member) {
    output[member] = complex_sum(by_real[member], by_imaginary[member]);
  }
}

void filter_and_decimate(const Sample* input, std::size_t step, std::span<const float> real_taps,
                         std::span<const float> imaginary_taps, std::span<Sample> output) {
  constexpr std::size_t group = 4;
  std::size_t done = 0;
  for (; done + group <= output.size(); done += group) {
    filter_group<group>(as_floats(input + done * step), 2 * step, real_taps, imaginary_taps.data(),
                        &output[done]);
  }
  for (; done < output.size(); ++done) {
    filter_group<1>(as_floats(input + done * step), 0, real_taps, imaginary_taps.data(), &output[done]);
  }
}

using Shorts = hn::Repartition<std::int16_t, Ints>;

/// Sums of products, one for each pair of I and Q. Some processors keep the two halves apart until the end.
struct PairSums {
  hn::Vec<Ints> first;
  hn::Vec<Ints> second;

  HWY_INLINE void add(hn::Vec<Shorts> values, hn::Vec<Shorts> taps) {
    first = hn::ReorderWidenMulAccumulate(ints, values, taps, first, second);
  }
  [[nodiscard]] HWY_INLINE Vector total() const {
    return hn::ConvertTo(floats, hn::RearrangeToOddPlusEven(first, second));
  }
};

/// Partial sums of one output, with real parts in the even lanes and imaginary parts in the odd ones.
HWY_INLINE Vector fold(const PairSums& real_sums, const PairSums& imaginary_sums) {
  const Vector real = real_sums.total();
  const Vector imaginary = imaginary_sums.total();
  return hn::Add(hn::OddEven(imaginary, real), hn::Reverse2(floats, hn::OddEven(real, imaginary)));
}

/// Adds up the blocks of four lanes.
template <typename Tag>
HWY_INLINE void store_block_sum(Tag tag, hn::Vec<Tag> blocks, float* output) {
  if constexpr (hn::MaxLanes(Tag{}) > 4) {
    const hn::Half<Tag> half;
    store_block_sum(half, hn::Add(hn::LowerHalf(half, blocks), hn::UpperHalf(half, blocks)), output);
  } else {
    hn::StoreU(blocks, tag, output);
  }
}

HWY_INLINE void store_two_outputs(Vector first, Vector second, float scale, Sample* output) {
  const hn::Repartition<std::uint64_t, Floats> pairs;
  const auto left = hn::BitCast(pairs, first);
  const auto right = hn::BitCast(pairs, second);
  const Vector both = hn::Add(hn::BitCast(floats, hn::InterleaveLower(pairs, left, right)),
                              hn::BitCast(floats, hn::InterleaveUpper(pairs, left, right)));
  store_block_sum(floats, hn::Mul(both, hn::Set(floats, scale)), reinterpret_cast<float*>(output));
}

void filter_integers(const std::int16_t* input, std::size_t step, const IntegerTaps& taps,
                     std::span<Sample> output) {
  constexpr Shorts shorts;
  constexpr std::size_t group = integer_output_group;
  constexpr std::size_t row = 2 * vector_floats;
  for (std::size_t done = 0; done < output.size(); done += group, input += 2 * step * group) {
    Vector folded[group] = {hn::Zero(floats), hn::Zero(floats), hn::Zero(floats), hn::Zero(floats)};
    // Narrow vectors take the columns in turns, so that a lane adds up one column on every processor.
    for (std::size_t column = 0; column < row; column += hn::Lanes(shorts)) {
      const PairSums none{hn::Zero(ints), hn::Zero(ints)};
      PairSums real[group] = {none, none, none, none};
      PairSums imaginary[group] = {none, none, none, none};
      for (std::size_t tap = column; tap < taps.for_real.size(); tap += row) {
        const auto for_real = hn::LoadU(shorts, &taps.for_real[tap]);
        const auto for_imaginary = hn::LoadU(shorts, &taps.for_imaginary[tap]);
#pragma GCC unroll 4
        for (std::size_t member = 0; member < group; ++member) {
          const auto values = hn::LoadU(shorts, input + 2 * step * member + tap);
          real[member].add(values, for_real);
          imaginary[member].add(values, for_imaginary);
        }
      }
#pragma GCC unroll 4
      for (std::size_t member = 0; member < group; ++member) {
        folded[member] = hn::Add(folded[member], fold(real[member], imaginary[member]));
      }
    }
    store_two_outputs(folded[0], folded[1], taps.scale, &output[done]);
    store_two_outputs(folded[2], folded[3], taps.scale, &output[done + 2]);
  }
}
#endif

void weigh(const float* values, std::span<const float> weights, float scale, float* output) {
  for (std::size_t index = 0; index < weights.size(); index += hn::Lanes(floats)) {
    const Vector weight = hn::Mul(hn::LoadU(floats, weights.data() + index), hn::Set(floats, scale));
    hn::StoreU(hn::Mul(hn::LoadU(floats, values + index), weight), floats, output + index);
  }
}

/// `Count` vectors of partial sums become one, whose k-th stretch of lanes holds the k-th vector's sum.
template <std::size_t Count, typename Runs>
HWY_INLINE Vector fold_runs(const Runs& runs, std::size_t first) {
  if constexpr (Count == 1) {
    return runs.partial_sums(first);
  } else {
    const typename Runs::Tag tag;
    const auto earlier = fold_runs<Count / 2>(runs, first);
    const auto later = fold_runs<Count / 2>(runs, first + Count / 2);
    return hn::Add(ConcatEven(tag, later, earlier), ConcatOdd(tag, later, earlier));
  }
}

/// Sums of runs of values, or of their products with as many factors.
template <bool Products>
struct FloatRuns {
  using Tag = Floats;
  const float* values;
  const float* factors;
  std::size_t length;

  [[nodiscard]] HWY_INLINE Vector plus_term(Vector sum, std::size_t index) const {
    const Vector value = hn::LoadU(floats, values + index);
    return Products ? hn::MulAdd(value, hn::LoadU(floats, factors + index), sum) : hn::Add(value, sum);
  }
  [[nodiscard]] HWY_INLINE Vector partial_sums(std::size_t run) const {
    constexpr std::size_t lanes = hn::MaxLanes(floats);
    const std::size_t end = (run + 1) * length;
    Vector sum = hn::Zero(floats);
    Vector other = sum;  // So that no addition waits for the one before.
    std::size_t index = run * length;
    for (; index + lanes < end; index += 2 * lanes) {
      sum = plus_term(sum, index);
      other = plus_term(other, index + lanes);
    }
    return hn::Add(other, index < end ? plus_term(sum, index) : sum);
  }
  void add_up(std::span<float> sums) const {
    constexpr std::size_t lanes = hn::MaxLanes(floats);
    std::size_t run = 0;
    for (; run + lanes <= sums.size(); run += lanes) {
      hn::StoreU(fold_runs<lanes>(*this, run), floats, &sums[run]);
    }
    for (; run < sums.size(); ++run) {
      sums[run] = sum_of(partial_sums(run));
    }
  }
};

void run_sums(const float* values, std::size_t run_length, std::span<float> sums) {
  FloatRuns<false>{values, values, run_length}.add_up(sums);
}

void run_dots(const float* left, const float* right, std::size_t run_length, std::span<float> sums) {
  FloatRuns<true>{left, right, run_length}.add_up(sums);
}

/// Vectors that are already at hand.
struct HeldRuns {
  using Tag = Floats;
  const Vector* vectors;

  [[nodiscard]] HWY_INLINE Vector partial_sums(std::size_t run) const { return vectors[run]; }
};

void filter_reals(const float* input, std::size_t step, std::span<const float> real_taps,
                  std::span<const float> imaginary_taps, std::span<Sample> output) {
  constexpr std::size_t lanes = hn::MaxLanes(floats);
  std::size_t done = 0;
  // A vector of results at a time, which share each load of the taps.
  for (; lanes > 1 && done + lanes / 2 <= output.size(); done += lanes / 2) {
    Vector sums[lanes];
#pragma GCC unroll 16
    for (Vector& sum : sums) {
      sum = hn::Zero(floats);
    }
    for (std::size_t tap = 0; tap < real_taps.size(); tap += lanes) {
      const Vector parts[] = {hn::LoadU(floats, &real_taps[tap]), hn::LoadU(floats, &imaginary_taps[tap])};
#pragma GCC unroll 16
      for (std::size_t run = 0; run < lanes; ++run) {
        sums[run] =
            hn::MulAdd(hn::LoadU(floats, input + (done + run / 2) * step + tap), parts[run % 2], sums[run]);
      }
    }
    hn::StoreU(fold_runs<lanes>(HeldRuns{sums}, 0), floats, reinterpret_cast<float*>(&output[done]));
  }
  for (; done < output.size(); ++done) {
    const auto part = [&](std::span<const float> taps) HWY_ATTR {
      return sum_of(FloatRuns<true>{input + done * step, taps.data(), taps.size()}.partial_sums(0));
    };
    output[done] = {part(real_taps), part(imaginary_taps)};
  }
}

/// `Count` vectors of sums stay in registers while all the rows are added to them.
template <std::size_t Count>
HWY_INLINE void add_row_parts(std::span<const WeightedRow> rows, std::size_t first, Vector* sums) {
  for (const WeightedRow& row : rows) {
#pragma GCC unroll 8
    for (std::size_t part = 0; part < Count; ++part) {
      sums[part] = hn::MulAdd(hn::LoadU(floats, row.values + first + part * hn::Lanes(floats)),
                              hn::Set(floats, row.weight), sums[part]);
    }
  }
}

/// Takes `Count` vectors from `first` on, or the last ones if fewer are left. Returns how far it came.
template <std::size_t Count>
HWY_INLINE std::size_t add_rows_from(std::span<const WeightedRow> rows, std::size_t first,
                                     std::span<float> sums) {
  constexpr std::size_t width = Count * hn::MaxLanes(floats);
  const std::size_t start = std::min(first, sums.size() - width);
  Vector parts[Count];
#pragma GCC unroll 8
  for (Vector& part : parts) {
    part = hn::Zero(floats);
  }
  add_row_parts<Count>(rows, start, parts);
  std::array<float, width> added;
#pragma GCC unroll 8
  for (std::size_t part = 0; part < Count; ++part) {
    hn::StoreU(parts[part], floats, &added[part * hn::Lanes(floats)]);
  }
  for (std::size_t index = first - start; index < width; ++index) {
    sums[start + index] += added[index];
  }
  return start + width;
}

void add_rows(std::span<const WeightedRow> rows, std::span<float> sums) {
  constexpr std::size_t lanes = hn::MaxLanes(floats);
  std::size_t done = 0;
  while (done < sums.size() && sums.size() >= lanes) {
    done = sums.size() >= 4 * lanes ? add_rows_from<4>(rows, done, sums) : add_rows_from<1>(rows, done, sums);
  }
  for (const WeightedRow& row : done < sums.size() ? rows : rows.first(0)) {
    for (std::size_t index = done; index < sums.size(); ++index) {
      sums[index] += row.weight * row.values[index];
    }
  }
}

struct ComplexVector {
  Vector real;
  Vector imaginary;
};

HWY_INLINE ComplexVector load_complex(const Sample* samples) {
  ComplexVector loaded{hn::Zero(floats), hn::Zero(floats)};
  hn::LoadInterleaved2(floats, as_floats(samples), loaded.real, loaded.imaginary);
  return loaded;
}

HWY_INLINE ComplexVector multiply(ComplexVector left, ComplexVector right) {
  return {hn::NegMulAdd(left.imaginary, right.imaginary, hn::Mul(left.real, right.real)),
          hn::MulAdd(left.imaginary, right.real, hn::Mul(left.real, right.imaginary))};
}

HWY_INLINE Vector power_of(ComplexVector value) {
  return hn::MulAdd(value.real, value.real, hn::Mul(value.imaginary, value.imaginary));
}

void summarize_power(const Sample* samples, std::size_t run_length, std::span<PowerSummary> summaries) {
  // The bits of a float, read as an integer, are a piecewise linear logarithm (Mitchell, IRE Trans. EC-11).
  const float log2_per_count = 1.0F / (static_cast<float>(1 << 23) * static_cast<float>(run_length));
  constexpr float log2_offset = 127.0F - 0.0573F;
  for (PowerSummary& summary : summaries) {
    Vector peak = hn::Zero(floats);
    Vector logarithms = hn::Zero(floats);
    for (const Sample* end = samples + run_length; samples < end; samples += hn::Lanes(floats)) {
      const Vector power = power_of(load_complex(samples));
      peak = hn::Max(peak, power);
      logarithms = hn::Add(logarithms, hn::ConvertTo(floats, hn::BitCast(ints, power)));
    }
    summary = {hn::GetLane(hn::MaxOfLanes(floats, peak)), sum_of(logarithms) * log2_per_count - log2_offset};
  }
}

Sample dot(const Sample* samples, std::span<const Sample> factors) {
  ComplexVector sum{hn::Zero(floats), hn::Zero(floats)};
  for (std::size_t index = 0; index < factors.size(); index += hn::Lanes(floats)) {
    const ComplexVector product = multiply(load_complex(samples + index), load_complex(&factors[index]));
    sum = {hn::Add(sum.real, product.real), hn::Add(sum.imaginary, product.imaginary)};
  }
  return {sum_of(sum.real), sum_of(sum.imaginary)};
}

HWY_INLINE void store_complex(ComplexVector value, Sample* samples) {
  hn::StoreInterleaved2(value.real, value.imaginary, floats, reinterpret_cast<float*>(samples));
}

void rotate(std::span<const Sample> input, Rotators& rotators, Sample* output) {
  const ComplexVector bend{hn::Set(floats, rotators.bend.real()), hn::Set(floats, rotators.bend.imag())};
  for (std::size_t lane = 0; lane < vector_floats; lane += hn::Lanes(floats)) {
    ComplexVector turns = load_complex(&rotators.turns[lane]);
    ComplexVector strides = load_complex(&rotators.strides[lane]);
    for (std::size_t index = lane; index < input.size(); index += vector_floats) {
      store_complex(multiply(load_complex(&input[index]), turns), output + index);
      turns = multiply(turns, strides);
      strides = multiply(strides, bend);
    }
    store_complex(turns, &rotators.turns[lane]);
  }
}

/// Abramowitz and Stegun, Handbook of Mathematical Functions, 4.4.47, folded into all eight octants.
HWY_INLINE Vector argument(ComplexVector value) {
  const Vector along = hn::Abs(value.real);
  const Vector across = hn::Abs(value.imaginary);
  const Vector larger = hn::Max(hn::Max(along, across), hn::Set(floats, 1e-30F));
  const Vector ratio = hn::Div(hn::Min(along, across), larger);
  const Vector square = hn::Mul(ratio, ratio);
  Vector angle = hn::Set(floats, 0.0208351F);
  for (const float coefficient : {-0.0851330F, 0.1801410F, -0.3302995F, 0.9998660F}) {
    angle = hn::MulAdd(angle, square, hn::Set(floats, coefficient));
  }
  angle = hn::Mul(angle, ratio);
  constexpr float half_turn = std::numbers::pi_v<float>;
  angle = hn::IfThenElse(hn::Gt(across, along), hn::Sub(hn::Set(floats, half_turn / 2), angle), angle);
  angle =
      hn::IfThenElse(hn::Lt(value.real, hn::Zero(floats)), hn::Sub(hn::Set(floats, half_turn), angle), angle);
  return hn::CopySign(angle, value.imaginary);
}

void detect_phase(const Sample* samples, std::span<const Sample> factors, Sample turn, Sample turn_step,
                  bool linear, float* phases) {
  for (std::size_t index = 0; index < factors.size(); index += hn::Lanes(floats)) {
    const Vector steps = hn::Add(hn::Iota(floats, 0.0F), hn::Set(floats, static_cast<float>(index)));
    const ComplexVector turns{
        hn::MulAdd(steps, hn::Set(floats, turn_step.real()), hn::Set(floats, turn.real())),
        hn::MulAdd(steps, hn::Set(floats, turn_step.imag()), hn::Set(floats, turn.imag()))};
    const ComplexVector value =
        multiply(multiply(load_complex(samples + index), load_complex(&factors[index])), turns);
    hn::StoreU(linear ? value.imaginary : argument(value), floats, phases + index);
  }
}

MirrorSums sum_mirrored(std::span<const Sample> upper, const Sample* lower) {
  constexpr std::size_t lanes = hn::MaxLanes(floats);
  ComplexVector products{hn::Zero(floats), hn::Zero(floats)};
  ComplexVector balanced = products;
  Vector powers = hn::Zero(floats);
  for (std::size_t index = 0; index < upper.size(); index += lanes) {
    const Sample* rising = &upper[index];
    const Sample* falling = lower - index - (lanes - 1);
    std::array<Sample, 2 * lanes> padded;
    if (const std::size_t left = upper.size() - index; left < lanes) {
      padded = {};
      std::copy_n(rising, left, padded.begin());
      std::copy_n(lower - index - (left - 1), left, padded.end() - left);
      rising = padded.data();
      falling = rising + lanes;
    }
    const ComplexVector one = load_complex(rising);
    const ComplexVector backwards = load_complex(falling);
    const ComplexVector other{hn::Reverse(floats, backwards.real), hn::Reverse(floats, backwards.imaginary)};
    const ComplexVector product = multiply(one, other);
    const Vector share = hn::Div(hn::Min(power_of(one), power_of(other)),
                                 hn::Add(hn::Max(power_of(one), power_of(other)), hn::Set(floats, 1e-30F)));
    products = {hn::Add(products.real, product.real), hn::Add(products.imaginary, product.imaginary)};
    balanced = {hn::MulAdd(product.real, share, balanced.real),
                hn::MulAdd(product.imaginary, share, balanced.imaginary)};
    powers = hn::Add(powers, power_of(product));
  }
  return {{sum_of(products.real), sum_of(products.imaginary)},
          {sum_of(balanced.real), sum_of(balanced.imaginary)},
          sum_of(powers)};
}

const char* instruction_set() { return hwy::TargetName(HWY_TARGET); }

}  // namespace sarlut::dsp::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sarlut::dsp::kernels {

HWY_EXPORT(convert);
HWY_EXPORT(filter_and_decimate);
HWY_EXPORT(widen);
HWY_EXPORT(filter_integers);
HWY_EXPORT(weigh);
HWY_EXPORT(run_sums);
HWY_EXPORT(run_dots);
HWY_EXPORT(filter_reals);
HWY_EXPORT(add_rows);
HWY_EXPORT(sum_mirrored);
HWY_EXPORT(summarize_power);
HWY_EXPORT(dot);
HWY_EXPORT(rotate);
HWY_EXPORT(detect_phase);
HWY_EXPORT(instruction_set);

std::size_t convert(SampleFormat format, const std::byte* stored, std::span<float> values) {
  return HWY_DYNAMIC_DISPATCH(convert)(format, stored, values);
}

void filter_and_decimate(const Sample* input, std::size_t step, std::span<const float> real_taps,
                         std::span<const float> imaginary_taps, std::span<Sample> output) {
  HWY_DYNAMIC_DISPATCH(filter_and_decimate)(input, step, real_taps, imaginary_taps, output);
}

void widen(SampleFormat format, const std::byte* stored, std::span<std::int16_t> values) {
  HWY_DYNAMIC_DISPATCH(widen)(format, stored, values);
}

void filter_integers(const std::int16_t* input, std::size_t step, const IntegerTaps& taps,
                     std::span<Sample> output) {
  HWY_DYNAMIC_DISPATCH(filter_integers)(input, step, taps, output);
}

void weigh(const float* values, std::span<const float> weights, float scale, float* output) {
  HWY_DYNAMIC_DISPATCH(weigh)(values, weights, scale, output);
}

void run_sums(const float* values, std::size_t run_length, std::span<float> sums) {
  HWY_DYNAMIC_DISPATCH(run_sums)(values, run_length, sums);
}

void run_energies(const Sample* samples, std::size_t run_length, std::span<float> energies) {
  const auto* parts = reinterpret_cast<const float*>(samples);
  run_dots(parts, parts, 2 * run_length, energies);
}

void run_dots(const float* left, const float* right, std::size_t run_length, std::span<float> sums) {
  HWY_DYNAMIC_DISPATCH(run_dots)(left, right, run_length, sums);
}

void filter_reals(const float* input, std::size_t step, std::span<const float> real_taps,
                  std::span<const float> imaginary_taps, std::span<Sample> output) {
  HWY_DYNAMIC_DISPATCH(filter_reals)(input, step, real_taps, imaginary_taps, output);
}

void add_rows(std::span<const WeightedRow> rows, std::span<float> sums) {
  HWY_DYNAMIC_DISPATCH(add_rows)(rows, sums);
}

MirrorSums sum_mirrored(std::span<const Sample> upper, const Sample* lower) {
  return HWY_DYNAMIC_DISPATCH(sum_mirrored)(upper, lower);
}

void summarize_power(const Sample* samples, std::size_t run_length, std::span<PowerSummary> summaries) {
  HWY_DYNAMIC_DISPATCH(summarize_power)(samples, run_length, summaries);
}

Sample dot(const Sample* samples, std::span<const Sample> factors) {
  return HWY_DYNAMIC_DISPATCH(dot)(samples, factors);
}

void rotate(std::span<const Sample> input, Rotators& rotators, Sample* output) {
  HWY_DYNAMIC_DISPATCH(rotate)(input, rotators, output);
}

void detect_phase(const Sample* samples, std::span<const Sample> factors, Sample turn, Sample turn_step,
                  bool linear, float* phases) {
  HWY_DYNAMIC_DISPATCH(detect_phase)(samples, factors, turn, turn_step, linear, phases);
}

const char* instruction_set() { return HWY_DYNAMIC_DISPATCH(instruction_set)(); }

}  // namespace sarlut::dsp::kernels
#endif
