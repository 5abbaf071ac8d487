#include "tools/simulate/signals/noise.hpp"

#include <array>
#include <cmath>
#include <numbers>

#include "tools/simulate/signals/oscillator.hpp"

namespace sarlut::simulate {
namespace {

/// Uniform in (0, 1), from the highest 52 bits.
double unit_interval(std::uint64_t bits) { return (static_cast<double>(bits >> 12) + 0.5) * 0x1p-52; }

double rayleigh(double uniform) { return std::sqrt(-2.0 * std::log(uniform)); }

/// The Box-Muller transform, from tables that fit the first-level cache. The largest radii are worked out
/// exactly, since a detector's false alarms come from there.
struct BoxMullerTables {
  static constexpr int radius_bits = 12;
  static constexpr std::size_t exact_radii = 16;

  std::array<float, 1U << radius_bits> radii{};
  std::array<dsp::Sample, 1024> directions{};

  BoxMullerTables() {
    for (std::size_t index = 0; index < radii.size(); ++index) {
      radii[index] = static_cast<float>(rayleigh((index + 0.5) / radii.size()));
    }
    for (std::size_t index = 0; index < directions.size(); ++index) {
      directions[index] = unit_phasor((index + 0.5) / directions.size());
    }
  }
};

}  // namespace

void fill_noise(std::span<dsp::Sample> samples, std::int64_t first_index, std::uint64_t seed, float rms) {
  static const BoxMullerTables tables;
  const std::uint64_t key = random_bits(seed, 1);
  auto index = static_cast<std::uint64_t>(first_index);
  for (dsp::Sample& sample : samples) {
    const std::uint64_t bits = random_bits(key, index++);
    const std::size_t bin = bits >> (64 - BoxMullerTables::radius_bits);
    const float radius = bin >= BoxMullerTables::exact_radii
                             ? tables.radii[bin]
                             : static_cast<float>(rayleigh(unit_interval(bits)));
    sample = tables.directions[bits % tables.directions.size()] * (radius * rms);
  }
}

double amplitude_for_cn0(double cn0_dbhz, double sample_rate_hz, double noise_rms) {
  return noise_rms * std::sqrt(2.0 * std::pow(10.0, cn0_dbhz / 10.0) / sample_rate_hz);
}

double Random::uniform(double low, double high) { return low + (high - low) * unit_interval(bits()); }

double Random::normal(double sigma) {
  const double radius = rayleigh(unit_interval(bits()));
  return sigma * radius * std::cos(uniform(0.0, 2.0 * std::numbers::pi));
}

}  // namespace sarlut::simulate
