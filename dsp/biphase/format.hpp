#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

// The first-generation burst (C/S T.001 2.2 and 2.3): plain carrier, then biphase-L on its phase.
namespace sarlut::dsp::biphase {

inline constexpr double carrier_s = 0.160;
inline constexpr double nominal_bit_s = 1.0 / 400.0;
inline constexpr double nominal_deviation_rad = 1.1;

inline constexpr std::size_t sync_bits = 24;
inline constexpr std::size_t short_bits = 112;
inline constexpr std::size_t long_bits = 144;

using SyncPattern = std::array<std::uint8_t, sync_bits>;
inline constexpr SyncPattern normal_sync{1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
                                         1, 1, 1, 0, 0, 0, 1, 0, 1, 1, 1, 1};
inline constexpr SyncPattern self_test_sync{1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
                                            1, 1, 1, 0, 1, 1, 0, 1, 0, 0, 0, 0};

/// When the bits were, in samples.
struct BitClock {
  double start = 0.0;  ///< Of bit 1.
  double period = 0.0;

  [[nodiscard]] double at(double bits) const { return start + bits * period; }
};

/// What the samples say about each bit, before any use of the code.
struct SoftFrame {
  std::array<float, long_bits> llrs{};  ///< ln P(1)/P(0).
  float tail_llr = 0.0F;                ///< That the transmitter was still on during bits 113 to 144.
};

}  // namespace sarlut::dsp::biphase
