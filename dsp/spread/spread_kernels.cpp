#include "dsp/spread/spread_kernels.hpp"

#include <hwy/cache_control.h>
#include <algorithm>
#include <array>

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

HWY_INLINE Floats load_bytes(const std::int8_t* from) {
  const hn::Rebind<std::int32_t, Tag> words;
  return hn::ConvertTo(Tag(), hn::PromoteTo(words, hn::LoadU(hn::Rebind<std::int8_t, Tag>(), from)));
}

#if HWY_TARGET != HWY_SCALAR
/// Adds up the complex numbers in a vector.
template <typename Width>
HWY_INLINE void store_sum(Width width, hn::Vec<Width> parts, Sample* to) {
  if constexpr (hn::MaxLanes(Width()) == 2) {
    hn::StoreU(parts, width, reinterpret_cast<float*>(to));
  } else {
    const hn::Half<Width> half;
    store_sum(half, hn::Add(hn::LowerHalf(half, parts), hn::UpperHalf(half, parts)), to);
  }
}
#endif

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

void filter_polyphase(const Sample* input, const PolyphaseBank& bank, double first, double step,
                      std::span<Sample> output) {
  const std::size_t lanes = hn::Lanes(Tag());
  const auto phases = static_cast<double>(bank.phases);
  for (std::ptrdiff_t n = 0; n < std::ssize(output); ++n) {
    const double position = first + step * n;
    const auto whole = static_cast<std::ptrdiff_t>(position);
    const auto half_phases = static_cast<std::ptrdiff_t>((position - whole) * 2 * phases);
    const float* taps = bank.taps + (half_phases + 1) / 2 * 2 * bank.length;
    const auto* parts = reinterpret_cast<const float*>(input + whole);
    Floats first_sum = hn::Zero(Tag());
    Floats second_sum = first_sum;
    for (std::size_t part = 0; part < 2 * bank.length; part += 2 * lanes) {
      first_sum = hn::MulAdd(hn::LoadU(Tag(), parts + part), hn::LoadU(Tag(), taps + part), first_sum);
      second_sum = hn::MulAdd(hn::LoadU(Tag(), parts + part + lanes), hn::LoadU(Tag(), taps + part + lanes),
                              second_sum);
    }
#if HWY_TARGET == HWY_SCALAR
    output[n] = {hn::GetLane(first_sum), hn::GetLane(second_sum)};
#else
    store_sum(Tag(), hn::Add(first_sum, second_sum), &output[n]);
#endif
  }
}

HWY_INLINE void prefetch_next_strip(const Sample* row) {
  hwy::Prefetch(row + kernel_width);
  hwy::Prefetch(row + kernel_width + kernel_width / 2);
}

void multiply_strips(Strip<const Sample> left, Strip<const Sample> right, std::size_t rows,
                     Strip<Sample> output) {
  for (std::size_t row = 0; row < rows; ++row) {
    const Sample* from = left.first + row * left.stride;
    Sample* to = output.first + row * output.stride;
    prefetch_next_strip(left.stride > output.stride ? from : to);
    for (std::size_t column = 0; column < kernel_width; column += hn::Lanes(Tag())) {
      Floats real;
      Floats imag;
      Floats right_real;
      Floats right_imag;
      load_parts(from + column, real, imag);
      load_parts(right.first + row * right.stride + column, right_real, right_imag);
      multiply_by(right_real, hn::Neg(right_imag), real, imag);
      store_parts(real, imag, to + column);
    }
  }
}

/// The four real products of a complex one give the sums for a weight and for its conjugate at once.
HWY_INLINE void steer(const SteeredRows& job, std::size_t bin, std::size_t code) {
  const std::int8_t* bytes = job.templates +
                             (bin / kernel_width * job.weights.size() * 4 + 2 * code) * kernel_width +
                             bin % kernel_width;
  Floats real_real = hn::Zero(Tag());
  Floats real_imag = real_real;
  Floats imag_real = real_real;
  Floats imag_imag = real_real;
  for (std::size_t input = 0; input < job.weights.size(); ++input, bytes += 4 * kernel_width) {
    Floats input_real;
    Floats input_imag;
    load_parts(job.inputs + input * job.stride + bin, input_real, input_imag);
    Floats real = load_bytes(bytes);
    Floats imag = load_bytes(bytes + kernel_width);
    multiply_by(input_real, hn::Neg(input_imag), real, imag);
    const Floats weight_real = hn::Set(Tag(), job.weights[input].real());
    const Floats weight_imag = hn::Set(Tag(), job.weights[input].imag());
    real_real = hn::MulAdd(real, weight_real, real_real);
    real_imag = hn::MulAdd(real, weight_imag, real_imag);
    imag_real = hn::MulAdd(imag, weight_real, imag_real);
    imag_imag = hn::MulAdd(imag, weight_imag, imag_imag);
  }
  Sample* output = job.outputs + code * job.stride + bin;
  store_parts(hn::Sub(real_real, imag_imag), hn::Add(imag_real, real_imag), output);
  store_parts(hn::Add(real_real, imag_imag), hn::Sub(imag_real, real_imag), output + 2 * job.stride);
}

void correlate_and_steer(const SteeredRows& job) {
  for (std::size_t bin = 0; bin < job.length; bin += hn::Lanes(Tag())) {
    steer(job, bin, 0);
    steer(job, bin, 1);
  }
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
HWY_EXPORT(multiply_strips);
HWY_EXPORT(correlate_and_steer);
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

void multiply_strips(Strip<const Sample> left, Strip<const Sample> right, std::size_t rows,
                     Strip<Sample> output) {
  HWY_DYNAMIC_DISPATCH(multiply_strips)(left, right, rows, output);
}

void correlate_and_steer(const SteeredRows& job) { HWY_DYNAMIC_DISPATCH(correlate_and_steer)(job); }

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
