#include <gtest/gtest.h>

#include <latch>

#include "radios.hpp"
#include "tools/measure/mixture.hpp"
#include "tools/simulate/scene/scene_recording.hpp"

namespace sarlut::graph {
namespace {

using measure::Mixture;

/// Bursts that overlap in time and lie close in frequency, across many borders of short windows.
Mixture busy_channel(std::uint64_t seed) {
  Mixture mixture{.seconds = 14.0, .sample_rate_hz = 48e3, .seed = seed};
  for (const simulate::Beacon& beacon : measure::random_beacons(40, 2)) {
    const auto index = static_cast<int>(mixture.bursts.size());
    mixture.send(beacon, 0.5 + 0.31 * index, 450.0 * (index % 3), 37.0 + 9.0 * (index % 3));
  }
  return mixture;
}

TEST(LiveGraph, HearsAndMeasuresWhatAFileGives) {
  const Mixture mixture = busy_channel(1);
  const simulate::Scene scene = measure::scene_of({mixture});
  const std::vector<beacon::Burst> from_file = measure::hear(scene, {});
  ASSERT_EQ(from_file.size(), mixture.bursts.size());

  for (const receive::Beacons beacons : {receive::Beacons::first, receive::Beacons::both}) {
    simulate::SceneRecording source(scene);
    test::OneRadio radio(source, 0);
    std::vector<beacon::Burst> live;
    (void)receive(radio, {.threads = 4, .beacons = beacons},
                  sink_of([&](const beacon::Burst& burst) { live.push_back(burst); }));
    ASSERT_EQ(live.size(), from_file.size());
    for (std::size_t index = 0; index < live.size(); ++index) {
      EXPECT_EQ(mixture.source_of(live[index]), &mixture.bursts[index]);
      EXPECT_NEAR(seconds_between(live[index].time, from_file[index].time), 0.0, live[index].time_sigma_s);
    }
  }
}

TEST(LiveGraph, ABurstThatOneRadioDecodesIsFoundInAnother) {
  std::vector<Mixture> channels(2, {.seconds = 12.0, .sample_rate_hz = 24e3, .link = calibration::Link::meo});
  channels[1].seed = 2;
  for (const simulate::Beacon& beacon : measure::random_beacons(10, 3)) {
    const double time_s = 0.7 + 1.07 * channels[0].bursts.size();
    channels[0].send(beacon, time_s + 0.02, 100.0, 38.0);
    channels[1].send(beacon, time_s, -2e3, 27.0);
  }
  const simulate::Scene scene = measure::scene_of(channels);
  simulate::SceneRecording source(scene);
  const std::vector<beacon::Burst> heard = test::hear_on_radios(source, {});
  for (const beacon::Burst& burst : heard) {
    EXPECT_NE(channels.at(std::stoi(burst.channel->name)).source_of(burst), nullptr);
  }
  EXPECT_GE(heard.size(), 19U);
  EXPECT_LE(measure::hear(measure::scene_of({channels[1]})).size(), 2U) << "by itself";
}

TEST(LiveGraph, ARadioThatHangsOrFailsHoldsUpNoOther) {
  const simulate::Scene scene = measure::scene_of({busy_channel(1), busy_channel(2), busy_channel(3)});
  simulate::SceneRecording source(scene);
  LiveGraph graph({.threads = 2}, true);
  std::latch hanging(1);
  std::latch released(1);
  auto hung = std::async(std::launch::async, [&] {
    int reads = 0;
    test::OneRadio radio(source, 0, [&] {
      if (++reads == 30) {
        hanging.count_down();
        released.wait();
      }
    });
    return graph.receive(radio, {}, sink_of());
  });
  hanging.wait();

  test::OneRadio failing(source, 1);
  const auto refuse = [](const beacon::Burst& /*burst*/) { throw std::runtime_error("the sink's own"); };
  EXPECT_THROW((void)graph.receive(failing, {}, sink_of(refuse)), std::runtime_error);

  int bursts_before_end = 0;
  int reads = 0;
  std::atomic<int> bursts = 0;
  test::OneRadio sound(source, 2,
                       [&] { bursts_before_end = ++reads <= 140 ? bursts.load() : bursts_before_end; });
  (void)graph.receive(sound, {}, sink_of([&](const beacon::Burst& /*burst*/) { ++bursts; }));
  EXPECT_EQ(bursts, 40);
  EXPECT_GT(bursts_before_end, 20);
  released.count_down();
  EXPECT_FALSE(hung.get().error);
}

}  // namespace
}  // namespace sarlut::graph
