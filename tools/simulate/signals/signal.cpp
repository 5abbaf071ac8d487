#include "tools/simulate/signals/signal.hpp"

#include <algorithm>

namespace sarlut::simulate {

BurstTrain::BurstTrain(std::vector<BurstWaveform> bursts, double sample_rate_hz)
    : bursts_(std::move(bursts)), sample_rate_hz_(sample_rate_hz) {
  std::stable_sort(bursts_.begin(), bursts_.end(),
                   [](const auto& left, const auto& right) { return left.start_s() < right.start_s(); });
  for (const BurstWaveform& burst : bursts_) {
    longest_s_ = std::max(longest_s_, burst.end_s() - burst.start_s());
    largest_amplitude_ = std::max(largest_amplitude_, burst.amplitude);
  }
}

void BurstTrain::add_to(std::int64_t first_index, std::span<dsp::Sample> samples) const {
  const double earliest_s = first_index / sample_rate_hz_ - longest_s_;
  const double end_s = (first_index + std::ssize(samples)) / sample_rate_hz_;
  auto burst = std::partition_point(bursts_.begin(), bursts_.end(),
                                    [&](const auto& one) { return one.start_s() < earliest_s; });
  for (; burst != bursts_.end() && burst->start_s() < end_s; ++burst) {
    add_burst(samples, first_index, sample_rate_hz_, *burst);
  }
}

void BandSignal::render(std::int64_t first_index, std::span<dsp::Sample> samples) const {
  fill_noise(samples, first_index, seed_);
  bursts_.add_to(first_index, samples);
}

}  // namespace sarlut::simulate
