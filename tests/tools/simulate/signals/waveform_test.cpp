#include "tools/simulate/signals/waveform.hpp"

#include <gtest/gtest.h>

#include <numbers>

namespace sarlut::simulate {
namespace {

constexpr double full_turn = 2 * std::numbers::pi;

BurstWaveform plain_burst() {
  return {.bits = beacon::bits_from_hex("FFFE2F6007A14ABC00160E908240"), .time_s = 0.25};
}

std::vector<dsp::Sample> rendered(const BurstWaveform& burst, double rate_hz) {
  std::vector<dsp::Sample> samples(static_cast<std::size_t>(0.5 * rate_hz));
  add_burst(samples, 0, rate_hz, burst);
  return samples;
}

/// The first 15 bits are a square wave of 400 Hz, whose phase tells how late they are.
double lateness_s(const std::vector<dsp::Sample>& samples, double rate_hz, double first_bit_s) {
  std::complex<double> sum;
  for (auto index = std::llround(first_bit_s * rate_hz); index < (first_bit_s + 15 / 400.0) * rate_hz;
       ++index) {
    const double time_s = index / rate_hz - first_bit_s;
    const double window = std::exp(-0.5 * std::pow((time_s - 7.5 / 400) / 0.003, 2));
    sum += window * samples[index].imag() * std::polar(1.0, -full_turn * 400 * time_s);
  }
  return -(std::arg(sum) + full_turn / 4) / (full_turn * 400);
}

TEST(Waveform, KeepsItsTimeBetweenSamples) {
  for (const double rate_hz : {8000.0, 11025.0, 100e3}) {
    for (const double delay_s : {0.0, 3.3e-6, 77e-6}) {
      BurstWaveform burst = plain_burst();
      burst.time_s += delay_s;
      EXPECT_NEAR(lateness_s(rendered(burst, rate_hz), rate_hz, 0.19), delay_s, 1e-8) << rate_hz;
    }
  }
}

TEST(Waveform, HasTheCarrierAndBitsThatWereAskedFor) {
  BurstWaveform burst = plain_burst();
  burst.frequency_hz = -12'345.6;
  burst.frequency_rate_hz_per_s = -90.0;
  burst.phase_rad = 0.7;
  burst.amplitude = 3.0;
  burst.bit_rate_hz = 403.0;
  burst.deviation_rad = 1.2;
  const std::vector<dsp::Sample> samples = rendered(burst, 100e3);
  const auto error_at = [&](double time_s, double amplitude, double phase_rad) {
    const auto index = std::llround(time_s * 100e3);
    const double t = index / 100e3 - 0.25;
    return std::abs(std::complex<double>(samples.at(index)) -
                    std::polar(amplitude, phase_rad + 0.7 + full_turn * (-12'345.6 * t - 45 * t * t)));
  };
  const double first_bit_s = 0.25 - 24 / 403.0;
  EXPECT_EQ(error_at(first_bit_s - 0.1612, 0.0, 0.0), 0.0);
  EXPECT_LT(error_at(first_bit_s - 0.1599, 3.0, 0.0), 1e-4);
  for (std::size_t bit = 0; bit < burst.bits.size(); ++bit) {
    const double first_half_rad = burst.bits[bit] == 1 ? 1.2 : -1.2;
    ASSERT_LT(error_at(first_bit_s + (bit + 0.25) / 403, 3.0, first_half_rad), 1e-3) << bit;
    ASSERT_LT(error_at(first_bit_s + (bit + 0.75) / 403, 3.0, -first_half_rad), 1e-3) << bit;
  }
  EXPECT_EQ(error_at(first_bit_s + 112 / 403.0 + 0.0012, 0.0, 0.0), 0.0);
}

TEST(Waveform, EdgesTakeTheirRiseTime) {
  BurstWaveform burst = plain_burst();
  burst.rise_time_s = 200e-6;
  const std::vector<dsp::Sample> samples = rendered(burst, 100e3);
  // Bit 2 starts at 0.1925 s, with an edge from -1.1 to +1.1 rad.
  EXPECT_NEAR(std::arg(samples[19'250 - 10]), -0.88, 0.02);
  EXPECT_NEAR(std::arg(samples[19'250 + 10]), 0.88, 0.02);
}

TEST(Waveform, IsTheSameInAnyBlocks) {
  BurstWaveform burst = plain_burst();
  burst.frequency_hz = 1234.5;
  const std::vector<dsp::Sample> whole = rendered(burst, 16e3);
  std::vector<dsp::Sample> pieces(whole.size());
  for (std::size_t first = 0; first < pieces.size(); first += 331) {
    add_burst(std::span(pieces).subspan(first, std::min<std::size_t>(331, pieces.size() - first)), first,
              16e3, burst);
  }
  EXPECT_EQ(pieces, whole);
}

TEST(Waveform, AudioIsTheDerivativeOfThePhase) {
  const std::array bursts{plain_burst()};
  const std::vector<float> audio = discriminator_audio(bursts, {.duration_s = 0.5});
  ASSERT_EQ(audio.size(), 24'000U);
  const std::size_t edge = 9240;  // 0.1925 s
  double turned_rad = 0.0;
  for (std::size_t index = edge - 30; index <= edge + 30; ++index) {
    turned_rad += std::numbers::pi * audio[index];
  }
  EXPECT_NEAR(turned_rad, 2.2, 1e-3);
  EXPECT_NEAR(audio[edge - 4], audio[edge + 4], 1e-4);
  EXPECT_EQ(audio[100], 0.0F);

  const std::vector<float> soft = discriminator_audio(bursts, {.duration_s = 0.5, .deemphasis_s = 750e-6});
  EXPECT_NEAR(soft[edge + 38] / soft[edge + 20], std::exp(-0.5), 0.01);

  const std::vector<float> noisy = discriminator_audio(bursts, {.duration_s = 0.5, .cn0_dbhz = 70.0});
  const auto loudest = [&](std::size_t first) {
    return *std::max_element(&noisy[first], &noisy[first + 1000]);
  };
  EXPECT_GT(loudest(0), 0.9F);
  EXPECT_LT(loudest(4000), 0.1F);  // The carrier quiets the receiver.
}

}  // namespace
}  // namespace sarlut::simulate
