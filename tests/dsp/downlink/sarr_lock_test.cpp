#include <gtest/gtest.h>

#include <array>

#include "dsp/core/oscillator.hpp"
#include "dsp/downlink/sarr_demodulator.hpp"
#include "tools/simulate/signals/noise.hpp"

namespace sarlut::dsp {
namespace {

constexpr double lock_rate_hz = 500e3;
constexpr std::array lock_subcarriers_hz{170e3, 88.46e3};

struct LockedTone {
  DownlinkLock lock;
  double share = 0.0;  ///< Of the band's power, in the tone.
};

/// 140 ms of a downlink whose band is all one beacon, 20 kHz above its middle, beside the data stream.
LockedTone lock_on(double subcarrier_hz, double step_hz, std::size_t step_index, double spur) {
  AlignedVector<Sample> input(70'000);
  simulate::fill_noise(input, 0, 1, 0.3F);
  for (std::size_t index = 0; index < input.size(); ++index) {
    const double seconds = index / lock_rate_hz;
    const auto half_bit = static_cast<std::uint64_t>(seconds * 4800.0);
    const double stream = ((simulate::random_bits(2, half_bit / 2) ^ half_bit) & 1U) != 0 ? 0.39 : -0.39;
    const double phase = stream + 0.8 * std::cos(two_pi * (subcarrier_hz + 20e3) * seconds);
    const double retuning = index < step_index ? 0.0 : 0.4 + step_hz * seconds;
    input[index] +=
        Sample(phasor(9e3 * seconds + retuning + phase / two_pi) + spur * phasor(-70e3 * seconds));
  }
  const SarrDemodulator demodulator(lock_rate_hz, lock_subcarriers_hz);
  const std::size_t margin = demodulator.reach() / demodulator.factor() + 1;
  AlignedVector<Sample> band(input.size() / demodulator.factor() - 2 * margin);
  const DownlinkLock lock = demodulator.run(input, 0, static_cast<std::int64_t>(margin), band).value();
  mix(band, {0.0, -20e3 * demodulator.factor() / lock_rate_hz, 0.0}, band.data());
  std::complex<double> sum;
  double energy = 0.0;
  for (const Sample sample : band) {
    sum += sample;
    energy += std::norm(sample);
  }
  return {lock, std::norm(sum) / (energy * band.size())};
}

TEST(SarrLock, NeitherAStrongBeaconNorASpurHidesTheSubcarrier) {
  for (const double subcarrier_hz : lock_subcarriers_hz) {
    for (const double spur : {0.0, 1.0}) {
      const DownlinkLock lock = lock_on(subcarrier_hz, 0.0, SIZE_MAX, spur).lock;
      EXPECT_EQ(lock.subcarrier_hz, subcarrier_hz);
      EXPECT_NEAR(lock.carrier_offset_hz, 9e3, 5.0);
      EXPECT_FALSE(lock.stepped);
    }
  }
}

TEST(SarrLock, AStepOfTheCarrierCostsOnlyAMoment) {
  const double steady_share = lock_on(170e3, 0.0, SIZE_MAX, 0.0).share;
  for (const double step_hz : {260.0, -1000.0}) {
    for (const std::size_t step_index : {17'300, 34'900}) {  // Between two searches, and within one.
      const LockedTone tone = lock_on(170e3, step_hz, step_index, 0.0);
      EXPECT_TRUE(tone.lock.stepped);
      EXPECT_GT(tone.share, 0.95 * steady_share) << step_hz << " at " << step_index;
    }
  }
}

}  // namespace
}  // namespace sarlut::dsp
