#pragma once

#include <algorithm>
#include <barrier>
#include <future>
#include <mutex>
#include <vector>

#include "pipeline/graph/receiver.hpp"

namespace sarlut::test {

/// One channel of a recording as a live source. `before_read` may hold it up, or throw.
class OneRadio final : public drivers::Recording {
 public:
  OneRadio(
      drivers::Recording& source, std::size_t channel, std::function<void()> before_read = [] {})
      : source_(source), channel_(channel), before_read_(std::move(before_read)), info_(source.info()) {
    info_.name = "radio " + std::to_string(channel);
    info_.live = true;
    info_.channels = {source.info().channels[channel]};
    info_.channels.front().rows.reset();
  }

  [[nodiscard]] const drivers::RecordingInfo& info() const override { return info_; }

  drivers::SampleRun read(std::size_t /*channel*/, std::span<std::byte> buffer) override {
    before_read_();
    static std::mutex one_at_a_time;
    const std::scoped_lock lock(one_at_a_time);
    return source_.read(channel_, buffer);
  }

 private:
  drivers::Recording& source_;
  std::size_t channel_;
  std::function<void()> before_read_;
  drivers::RecordingInfo info_;
};

/// The bursts, in order of time, that one graph hears when each channel has a radio. They run in step, as
/// real ones do, so all channels must be equally long.
inline std::vector<beacon::Burst> hear_on_radios(drivers::Recording& source,
                                                 const receive::Settings& settings) {
  const std::size_t count = source.info().channels.size();
  graph::LiveGraph graph({.threads = 2}, true);
  std::barrier in_step(static_cast<std::ptrdiff_t>(count));
  std::vector<beacon::Burst> heard;
  std::vector<std::future<void>> radios;
  for (std::size_t channel = 0; channel < count; ++channel) {
    radios.push_back(std::async(std::launch::async, [&, channel] {
      OneRadio radio(source, channel, [&] { in_step.arrive_and_wait(); });
      (void)graph.receive(radio, settings,
                          sink_of([&](const beacon::Burst& burst) { heard.push_back(burst); }));
    }));
  }
  std::ranges::for_each(radios, &std::future<void>::get);
  std::ranges::sort(heard, {}, &beacon::Burst::time);
  return heard;
}

}  // namespace sarlut::test
