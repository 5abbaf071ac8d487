// The decimator and the resampler against liquid-dsp's own. Those use other filters, so the signals keep to
// the pass band and the stop band, where any two good filters agree.

#include <gtest/gtest.h>

#include <cmath>
#include <complex>
#include <vector>

// After <complex>, which decides its complex type.
#include <liquid/liquid.h>

#include "dsp/core/decimator.hpp"
#include "dsp/spread/resampler.hpp"
#include "dsp/spread/signal.hpp"

namespace sarlut::dsp {
namespace {

/// Tones of amplitude 1, at these frequencies from `center`, in cycles a sample.
std::vector<Sample> tones_around(double center, std::initializer_list<double> offsets, std::size_t count) {
  std::vector<Sample> samples(count);
  for (const double offset : offsets) {
    for (std::size_t index = 0; index < count; ++index) {
      samples[index] += Sample(phasor((center + offset) * index));
    }
  }
  return samples;
}

/// Of the difference over the reference, away from both ends. With `any_gain`, after matching their powers.
double difference_db(std::span<const Sample> found, std::span<const Sample> reference, bool any_gain) {
  constexpr std::size_t edge = 60;
  double found_power = 0.0;
  double reference_power = 0.0;
  double product = 0.0;
  for (std::size_t index = edge; index + edge < found.size(); ++index) {
    const std::complex<double> one = found[index];
    const std::complex<double> other = reference[index];
    found_power += std::norm(one);
    reference_power += std::norm(other);
    product += (one * std::conj(other)).real();
  }
  const double gain = any_gain ? std::sqrt(reference_power / found_power) : 1.0;
  return 10.0 * std::log10(1.0 + gain * (gain * found_power - 2.0 * product) / reference_power);
}

// The decimator is designed for 72 dB, in ripple and in aliases alike.
TEST(LiquidReference, TheDecimatorAgreesTo65Decibels) {
  constexpr unsigned delay = 12;
  constexpr std::size_t outputs = 300;
  constexpr double center = 0.13;
  for (const unsigned factor : {2, 10, 41}) {
    const auto signal = [&](double at) {
      return tones_around(at, {-0.24 / factor, 0.03 / factor, 0.2 / factor, 0.85 / factor}, outputs * factor);
    };
    std::vector<Sample> centred = signal(0.0);
    std::vector<Sample> reference(outputs);
    firdecim_crcf liquid = firdecim_crcf_create_kaiser(factor, delay, 90.0F);
    firdecim_crcf_set_scale(liquid, 1.0F / factor);
    firdecim_crcf_execute_block(liquid, centred.data(), outputs, reference.data());
    firdecim_crcf_destroy(liquid);

    const std::vector<Sample> input = signal(center);
    std::vector<Sample> found(outputs);
    Decimator(factor, center, 0.25 / factor)
        .run({.bytes = std::as_bytes(std::span(input))}, -std::int64_t{delay}, found);
    EXPECT_LT(difference_db(found, reference, false), -65.0) << factor;
  }
}

// The resampler is designed for 60 dB, but it takes time in steps of 32 ns, whose error at 20 kHz is -59 dB.
// liquid-dsp's steps add about as much.
TEST(LiquidReference, TheResamplerAgreesTo50Decibels) {
  constexpr unsigned delay = 25;  // A whole number of outputs at each rate.
  for (const double rate_hz : {64e3, 240e3}) {
    // The last tone is a blocker, where the rate has room for one.
    const double last_hz = rate_hz > 110e3 ? 48e3 : 0.0;
    const double ratio = spread::stream_rate_hz / rate_hz;
    std::vector<Sample> centred =
        tones_around(0.0, {-20e3 / rate_hz, 3e3 / rate_hz, 14e3 / rate_hz, last_hz / rate_hz}, 2000);
    std::vector<Sample> reference(2 * centred.size());
    unsigned count = 0;
    resamp_crcf liquid = resamp_crcf_create(static_cast<float>(ratio), delay,
                                            static_cast<float>(std::min(34e3 / rate_hz, 0.44)), 80.0F, 1024);
    resamp_crcf_execute_block(liquid, centred.data(), centred.size(), reference.data(), &count);
    resamp_crcf_destroy(liquid);

    std::vector<Sample> found(count);
    spread::Resampler(rate_hz, spread::stream_rate_hz, spread::Resampler::exact)
        .run(reader_of(centred), -std::lround(delay * ratio), found);
    const std::size_t settled = std::lround(2 * delay * ratio);
    EXPECT_LT(difference_db(std::span(found).subspan(settled), std::span(reference).subspan(settled), true),
              -50.0)
        << rate_hz;
  }
}

}  // namespace
}  // namespace sarlut::dsp
