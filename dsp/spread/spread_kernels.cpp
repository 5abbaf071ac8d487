#include "dsp/spread/spread_kernels.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "dsp/spread/signal.hpp"

#define HWY_DISABLED_TARGETS HWY_SSSE3
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/spread/spread_kernels.cpp"
#include <hwy/foreach_target.h>  // Before highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sarlut::dsp::spread::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<float, kernel_width>;
using Floats = hn::Vec<Tag>;

HWY_INLINE void load_parts(const Sample* from, Floats& real, Floats& imag) {
  hn::LoadInterleaved2(Tag(), reinterpret_cast<const float*>(from), real, imag);
}

HWY_INLINE void store_parts(Floats real, Floats imag, Sample* to) {
  hn::StoreInterleaved2(real, imag, Tag(), reinterpret_cast<float*>(to));
}

HWY_INLINE void multiply_by(Floats by_real, Floats by_imag, Floats& real, Floats& imag) {
  const Floats product_real = hn::NegMulAdd(imag, by_imag, hn::Mul(real, by_real));
  imag = hn::MulAdd(real, by_imag, hn::Mul(imag, by_real));
  real = product_real;
}

void rotate(std::span<const Sample> input, Sample* output, Sample first, double step_rad, float limit) {
  const std::size_t lanes = hn::Lanes(Tag());
  const std::complex<double> step = std::polar(1.0, step_rad);
  std::complex<double> advance = 1.0;
  std::array<Sample, kernel_width> phasors{};
  for (std::size_t lane = 0; lane < lanes; ++lane, advance *= step) {
    phasors[lane] = first * Sample(advance);
  }
  Floats phasor_real;
  Floats phasor_imag;
  load_parts(phasors.data(), phasor_real, phasor_imag);
  const Floats high = hn::Set(Tag(), limit);
  const Floats advance_real = hn::Set(Tag(), static_cast<float>(advance.real()));
  const Floats advance_imag = hn::Set(Tag(), static_cast<float>(advance.imag()));
  std::array<Sample, kernel_width> tail{};
  for (std::size_t n = 0; n < input.size(); n += lanes) {
    const std::size_t left = input.size() - n;
    const bool whole = left >= lanes;
    if (!whole) {
      std::copy_n(&input[n], left, tail.data());
    }
    Floats real;
    Floats imag;
    load_parts(whole ? &input[n] : tail.data(), real, imag);
    real = hn::Min(hn::Max(real, hn::Neg(high)), high);
    imag = hn::Min(hn::Max(imag, hn::Neg(high)), high);
    multiply_by(phasor_real, phasor_imag, real, imag);
    store_parts(real, imag, whole ? output + n : tail.data());
    if (!whole) {
      std::copy_n(tail.data(), left, output + n);
    }
    multiply_by(advance_real, advance_imag, phasor_real, phasor_imag);
  }
}

/// The place of an output among the inputs, in parts of 2^32, so that it advances by one addition.
struct PolyphaseWalk {
  const Sample* input;
  PolyphaseBank bank;
  std::uint64_t position;
  std::uint64_t step;

  /// The products of the next output, whose real parts are in the even lanes. One lane takes one `part`.
  HWY_INLINE Floats products(std::size_t part = 0) const {
    constexpr std::size_t stride = std::max<std::size_t>(hn::MaxLanes(Tag()), 2);
    const std::size_t phase = ((position & 0xFFFF'FFFF) * bank.phases + (1U << 31)) >> 32;
    const float* taps = bank.taps + 2 * phase * bank.length;
    const auto* parts = reinterpret_cast<const float*>(input + (position >> 32));
    Floats sum = hn::Zero(Tag());
    const float* end = taps + 2 * bank.length;
    do {
#pragma GCC unroll 16
      for (std::size_t n = part; n < 2 * kernel_width; n += stride) {
        sum = hn::MulAdd(hn::LoadU(Tag(), parts + n), hn::LoadU(Tag(), taps + n), sum);
      }
      parts += 2 * kernel_width;
      taps += 2 * kernel_width;
    } while (taps < end);
    return sum;
  }

  /// The next `Count` outputs share a vector, and each round of adding up its parts.
  template <std::size_t Count>
  HWY_INLINE Floats next() {
    if constexpr (Count == 1) {
      const Floats sum = products();
      position += step;
      return sum;
    } else {
      const hn::Repartition<std::conditional_t<Count != 0, double, void>, Tag> pairs;
      const auto earlier = hn::BitCast(pairs, next<Count / 2>());
      const auto later = hn::BitCast(pairs, next<Count / 2>());
      return hn::Add(hn::BitCast(Tag(), ConcatEven(pairs, later, earlier)),
                     hn::BitCast(Tag(), ConcatOdd(pairs, later, earlier)));
    }
  }
};

void filter_polyphase(const Sample* input, const PolyphaseBank& bank, double first, double step,
                      std::span<Sample> output) {
  PolyphaseWalk walk{input, bank, static_cast<std::uint64_t>(std::llround(std::ldexp(first, 32))),
                     static_cast<std::uint64_t>(std::llround(std::ldexp(step, 32)))};
#if HWY_TARGET == HWY_SCALAR
  for (Sample& sum : output) {
    sum = {hn::GetLane(walk.products(0)), hn::GetLane(walk.products(1))};
    walk.position += walk.step;
  }
#else
  constexpr std::size_t group = hn::MaxLanes(Tag()) / 2;
  std::size_t n = 0;
  for (; n + group <= output.size(); n += group) {
    hn::StoreU(walk.next<group>(), Tag(), reinterpret_cast<float*>(&output[n]));
  }
  for (; n < output.size(); ++n) {
    const Floats sum = walk.next<1>();
    output[n] = {hn::GetLane(hn::SumOfLanes(Tag(), hn::OddEven(hn::Zero(Tag()), sum))),
                 hn::GetLane(hn::SumOfLanes(Tag(), hn::OddEven(sum, hn::Zero(Tag()))))};
  }
#endif
}

std::size_t first_power_above(std::span<const Sample> samples, float threshold) {
  const std::size_t lanes = hn::Lanes(Tag());
  std::size_t n = 0;
  for (; n + lanes <= samples.size(); n += lanes) {
    Floats real;
    Floats imag;
    load_parts(&samples[n], real, imag);
    if (!hn::AllFalse(Tag(),
                      hn::Gt(hn::MulAdd(real, real, hn::Mul(imag, imag)), hn::Set(Tag(), threshold)))) {
      break;
    }
  }
  while (n < samples.size() && std::norm(samples[n]) <= threshold) {
    ++n;
  }
  return n;
}

void correlate_symbol(const Sample* samples, const float* chips, Sample* lags) {
  const std::size_t lanes = hn::Lanes(Tag());
  for (std::size_t column = 0; column < 2 * lag_count; column += 4 * lanes) {
    Floats first = hn::Zero(Tag());
    Floats second = first;
    Floats third = first;
    Floats fourth = first;
    for (std::size_t n = 0; n < pair_samples; n += 2) {
      const float* parts = reinterpret_cast<const float*>(samples + n) + column;
      const Floats chip = hn::Set(Tag(), chips[n]);
      first = hn::MulAdd(chip, hn::LoadU(Tag(), parts), first);
      second = hn::MulAdd(chip, hn::LoadU(Tag(), parts + lanes), second);
      third = hn::MulAdd(chip, hn::LoadU(Tag(), parts + 2 * lanes), third);
      fourth = hn::MulAdd(chip, hn::LoadU(Tag(), parts + 3 * lanes), fourth);
    }
    float* sums = reinterpret_cast<float*>(lags) + column;
    hn::StoreU(first, Tag(), sums);
    hn::StoreU(second, Tag(), sums + lanes);
    hn::StoreU(third, Tag(), sums + 2 * lanes);
    hn::StoreU(fourth, Tag(), sums + 3 * lanes);
  }
}

void spread_symbol(const Sample* lags, const float* chips, Sample* samples) {
  const auto* pulse = reinterpret_cast<const float*>(lags);
  // Chips whose pulses do not overlap follow each other, so that no load waits for a store just made.
  for (std::size_t start = 0; start < lag_count; start += 2) {
    for (std::size_t n = start; n < pair_samples; n += lag_count) {
      auto* parts = reinterpret_cast<float*>(samples + n);
      const Floats chip = hn::Set(Tag(), chips[n]);
      for (std::size_t column = 0; column < 2 * lag_count; column += hn::Lanes(Tag())) {
        hn::StoreU(hn::MulAdd(chip, hn::LoadU(Tag(), pulse + column), hn::LoadU(Tag(), parts + column)),
                   Tag(), parts + column);
      }
    }
  }
}

void correlate_runs(const Sample* even, const Sample* odd, const float* chips, std::span<Sample> sums) {
  for (std::size_t run = 0; run < sums.size() / kernel_width; ++run) {
    for (std::size_t column = 0; column < 2 * kernel_width; column += hn::Lanes(Tag())) {
      Floats sum = hn::Zero(Tag());
      for (std::size_t step = 0; step < run_samples; ++step) {
        const std::size_t n = run * run_samples + step;
        const auto* parts = reinterpret_cast<const float*>((step % 2 == 0 ? even : odd) + n);
        sum = hn::MulAdd(hn::Set(Tag(), chips[n]), hn::LoadU(Tag(), parts + column), sum);
      }
      hn::StoreU(sum, Tag(), reinterpret_cast<float*>(&sums[run * kernel_width]) + column);
    }
  }
}

}  // namespace sarlut::dsp::spread::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sarlut::dsp::spread {

HWY_EXPORT(rotate);
HWY_EXPORT(filter_polyphase);
HWY_EXPORT(first_power_above);
HWY_EXPORT(correlate_symbol);
HWY_EXPORT(spread_symbol);
HWY_EXPORT(correlate_runs);

void rotate(std::span<const Sample> input, Sample* output, Sample first, double step_rad, float limit) {
  HWY_DYNAMIC_DISPATCH(rotate)(input, output, first, step_rad, limit);
}

void filter_polyphase(const Sample* input, const PolyphaseBank& bank, double first, double step,
                      std::span<Sample> output) {
  HWY_DYNAMIC_DISPATCH(filter_polyphase)(input, bank, first, step, output);
}

std::size_t first_power_above(std::span<const Sample> samples, float threshold) {
  return HWY_DYNAMIC_DISPATCH(first_power_above)(samples, threshold);
}

void correlate_symbol(const Sample* samples, const float* chips, Sample* lags) {
  HWY_DYNAMIC_DISPATCH(correlate_symbol)(samples, chips, lags);
}

void spread_symbol(const Sample* lags, const float* chips, Sample* samples) {
  HWY_DYNAMIC_DISPATCH(spread_symbol)(lags, chips, samples);
}

void correlate_runs(const Sample* even, const Sample* odd, const float* chips, std::span<Sample> sums) {
  HWY_DYNAMIC_DISPATCH(correlate_runs)(even, odd, chips, sums);
}

}  // namespace sarlut::dsp::spread
#endif
