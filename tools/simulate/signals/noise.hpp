#pragma once

#include <cstdint>
#include <span>

#include "dsp/core/samples.hpp"

namespace sarlut::simulate {

/// 64 random bits, which depend on nothing but the arguments (SplitMix64; Steele, Lea and Flood, 2014).
[[nodiscard]] constexpr std::uint64_t random_bits(std::uint64_t key, std::uint64_t index) {
  std::uint64_t bits = key + (index + 1) * 0x9E3779B97F4A7C15;
  bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
  bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
  return bits ^ (bits >> 31);
}

/// Overwrites `samples` with white Gaussian noise whose I and Q each have the deviation `rms`. A sample
/// depends only on the seed and its index, so blocks may be of any size and come in any order.
void fill_noise(std::span<dsp::Sample> samples, std::int64_t first_index, std::uint64_t seed,
                float rms = 1.0F);

/// The amplitude that gives a signal this C/N0 in such noise.
[[nodiscard]] double amplitude_for_cn0(double cn0_dbhz, double sample_rate_hz, double noise_rms = 1.0);

/// Seeded numbers that, unlike those of <random>'s distributions, are the same with every standard library.
class Random {
 public:
  explicit Random(std::uint64_t seed) : key_(random_bits(seed, 0)) {}

  std::uint64_t bits() { return random_bits(key_, drawn_++); }
  /// From 0 to `count - 1`.
  std::size_t below(std::size_t count) { return bits() % count; }
  double uniform(double low, double high);
  double normal(double sigma);

 private:
  std::uint64_t key_;
  std::uint64_t drawn_ = 0;
};

}  // namespace sarlut::simulate
