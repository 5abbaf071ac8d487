#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "tools/simulate/signals/waveform.hpp"

namespace sarlut::simulate {

/// What one channel receives, in noise whose I and Q each have a deviation of 1. Threads may share one.
class Signal {
 public:
  virtual ~Signal() = default;

  /// Overwrites `samples`. The result does not depend on how the channel is cut into blocks.
  virtual void render(std::int64_t first_index, std::span<dsp::Sample> samples) const = 0;
  /// Of the strongest thing in it, without the noise.
  [[nodiscard]] virtual double largest_amplitude() const = 0;
};

/// Many bursts, of which a block needs few.
class BurstTrain {
 public:
  BurstTrain(std::vector<BurstWaveform> bursts, double sample_rate_hz);

  void add_to(std::int64_t first_index, std::span<dsp::Sample> samples) const;
  [[nodiscard]] double largest_amplitude() const { return largest_amplitude_; }
  [[nodiscard]] double sample_rate_hz() const { return sample_rate_hz_; }

 private:
  std::vector<BurstWaveform> bursts_;  // By their starts.
  double sample_rate_hz_;
  double longest_s_ = 0.0;
  double largest_amplitude_ = 0.0;
};

/// Bursts in white noise: the band itself, or the band as a repeater translates it.
class BandSignal final : public Signal {
 public:
  BandSignal(BurstTrain bursts, std::uint64_t seed) : bursts_(std::move(bursts)), seed_(seed) {}

  void render(std::int64_t first_index, std::span<dsp::Sample> samples) const override;
  [[nodiscard]] double largest_amplitude() const override { return bursts_.largest_amplitude(); }

 private:
  BurstTrain bursts_;
  std::uint64_t seed_;
};

}  // namespace sarlut::simulate
