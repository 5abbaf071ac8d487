#include <gtest/gtest.h>

#include <cstring>

#include "calibration/earth/light_time.hpp"
#include "pipeline/beacon/message/encode.hpp"
#include "pipeline/graph/receiver.hpp"
#include "radios.hpp"
#include "tools/measure/mixture.hpp"
#include "tools/simulate/signals/noise.hpp"
#include "tools/simulate/signals/spread_waveform.hpp"

namespace sarlut::graph {
namespace {

/// C/S T.018, appendix B.
constexpr const char* spread_message = "0039823D32618658622811F0000000000003FFF004030680258";
constexpr double spread_rate_hz = 120e3;
constexpr double galileo_hz = 1544.1e6;
constexpr UtcTime spread_start{std::chrono::seconds(1'777'291'200)};

/// Channels of noise, held in memory.
class SpreadRecording final : public drivers::Recording {
 public:
  /// Returns the channel's samples.
  std::span<dsp::Sample> add_channel(double seconds, std::optional<int> norad_id = {}) {
    info_.channels.push_back({.name = std::to_string(samples_.size()),
                              .sample_rate_hz = spread_rate_hz,
                              .center_frequency_hz = norad_id ? galileo_hz : calibration::band_center_hz,
                              .start_time = spread_start,
                              .link = norad_id ? calibration::Link::meo : calibration::Link::direct,
                              .norad_id = norad_id});
    rows_read_.push_back(0);
    samples_.emplace_back(static_cast<std::size_t>(seconds * spread_rate_hz));
    simulate::fill_noise(samples_.back(), 0, samples_.size());
    return samples_.back();
  }

  void set_station(const Site& site) { info_.station = site; }

  std::vector<beacon::Burst> bursts(const receive::Settings& settings) {
    rows_read_.assign(samples_.size(), 0);
    std::vector<beacon::Burst> found;
    EXPECT_FALSE(
        receive(*this, settings, sink_of([&](const beacon::Burst& burst) { found.push_back(burst); })).error);
    return found;
  }

  [[nodiscard]] const drivers::RecordingInfo& info() const override { return info_; }

  drivers::SampleRun read(std::size_t channel, std::span<std::byte> buffer) override {
    const std::size_t first = rows_read_[channel];
    const std::size_t rows = std::min(buffer.size() / sizeof(dsp::Sample), samples_[channel].size() - first);
    std::memcpy(buffer.data(), samples_[channel].data() + first, rows * sizeof(dsp::Sample));
    rows_read_[channel] += rows;
    return {static_cast<std::int64_t>(first), rows};
  }

 private:
  drivers::RecordingInfo info_;
  std::vector<std::vector<dsp::Sample>> samples_;
  std::vector<std::size_t> rows_read_;
};

simulate::SpreadWaveform spread_burst(double time_s, double cn0_dbhz) {
  return {.bits = beacon::frame_bits(spread_message),
          .time_s = time_s,
          .frequency_hz = 900.0,
          .amplitude = simulate::amplitude_for_cn0(cn0_dbhz, spread_rate_hz)};
}

void expect_arrival(const beacon::Burst& found, const simulate::SpreadWaveform& sent, double center_hz) {
  EXPECT_EQ(found.generation, 2);
  EXPECT_EQ(found.message, spread_message);
  EXPECT_EQ(found.hex_id, "9934039823D000000000000");
  EXPECT_EQ(found.self_test, sent.self_test);
  EXPECT_NEAR(seconds_between(spread_start, found.time), sent.time_s, 4e-6);
  EXPECT_NEAR(found.frequency_hz.value_or(0.0), center_hz + sent.frequency_hz, 0.2);
}

TEST(SecondGeneration, StrongBurstsAndThoseOnABorderComeOnceAndAsNothingElse) {
  SpreadRecording recording;
  const auto samples = recording.add_channel(18.0);
  std::vector sent{spread_burst(0.01, 50.0), spread_burst(2.0, 70.0),   spread_burst(4.0, 90.0),
                   spread_burst(6.0, 90.0),  spread_burst(8.363, 31.0), spread_burst(12.3, 60.0),
                   spread_burst(16.99, 35.0)};
  sent[1].self_test = true;
  sent[3].shape = dsp::spread::ChipShape::rectangular;
  for (const simulate::SpreadWaveform& burst : sent) {
    simulate::add_burst(samples, 0, spread_rate_hz, burst);
  }
  const std::vector<beacon::Burst> found = recording.bursts({});
  ASSERT_EQ(found.size(), sent.size());
  for (std::size_t index = 0; index < sent.size(); ++index) {
    expect_arrival(found[index], sent[index], calibration::band_center_hz);
  }
  EXPECT_TRUE(recording.bursts({.beacons = receive::Beacons::first}).empty());
}

TEST(SecondGeneration, AStrongBurstHidesNoFirstGenerationOne) {
  measure::Mixture mixture{.seconds = 6.0,
                           .spread_bursts = {spread_burst(0.5, 65.0), spread_burst(3.6, 65.0)}};
  const auto beacons = measure::random_beacons(2, 1);
  mixture.send(beacons[0], 1.0, -13e3, 35.0);
  // This one belongs to another window than the burst above it.
  mixture.send(beacons[1], 4.3, 22e3, 35.0);
  const std::vector<beacon::Burst> heard = measure::hear(measure::scene_of({mixture}), {});
  ASSERT_EQ(heard.size(), 4U);
  EXPECT_EQ(mixture.source_of(heard[1]), &mixture.bursts.front());
  EXPECT_EQ(mixture.source_of(heard[3]), &mixture.bursts.back());
  EXPECT_TRUE(measure::hear(measure::scene_of({mixture})).empty()) << "without the subtraction";
}

/// Four satellites over a beacon at the station. Only one of them relays it strongly enough to be decoded,
/// and one does not relay it at all.
class WeakRelays : public testing::Test {
 protected:
  void SetUp() override {
    const std::array cn0s_dbhz{24.0, 24.0, -100.0, 33.0};
    const std::array anomalies_deg{0.0, -35.0, 20.0, 50.0};
    Site station;
    for (int index = 0; index < 4; ++index) {
      const int norad_id = 90'001 + index;
      orbits_->add({.norad_id = norad_id,
                    .epoch = spread_start,
                    .mean_motion_rev_per_day = 1.7047,
                    .eccentricity = 1e-4,
                    .inclination_deg = 56.0,
                    .mean_anomaly_deg = anomalies_deg.at(index)});
      const auto orbit = orbits_->orbit(norad_id, spread_start);
      if (index == 0) {
        station = calibration::to_site(orbit->position_m(spread_start));
        station.height_m = 0.0;
      }
      const auto samples = recording_.add_channel(10.0, norad_id);
      // The second transmission lies across the end of the first window.
      for (const double sent_s : {1.0, 4.01}) {
        const auto leg = [&](double time_s) {
          return calibration::downlink(*orbit, calibration::to_earth_fixed(station),
                                       add_seconds(spread_start, time_s));
        };
        const auto doppler_hz = [&](double time_s) {
          return -(calibration::band_center_hz + galileo_hz) * leg(time_s).rate;
        };
        simulate::SpreadWaveform burst = spread_burst(sent_s + 2 * leg(sent_s).delay_s, cn0s_dbhz.at(index));
        burst.frequency_hz += doppler_hz(sent_s);
        burst.frequency_rate_hz_per_s = doppler_hz(sent_s + 1.0) - doppler_hz(sent_s);
        simulate::add_burst(samples, 0, spread_rate_hz, burst);
        if (index != 2) {
          sent_.push_back(burst);
        }
      }
    }
    recording_.set_station(station);
    std::ranges::sort(sent_, {}, &simulate::SpreadWaveform::time_s);
  }

  std::shared_ptr<calibration::OrbitCatalogue> orbits_ = std::make_shared<calibration::OrbitCatalogue>();
  SpreadRecording recording_;
  std::vector<simulate::SpreadWaveform> sent_;
};

TEST_F(WeakRelays, AreFoundByTheMessageOfTheStrongOneOnAnyNumberOfThreads) {
  const std::vector<beacon::Burst> found = recording_.bursts({.threads = 1, .orbits = orbits_});
  const std::vector<beacon::Burst> again = recording_.bursts({.threads = 4, .orbits = orbits_});
  ASSERT_EQ(found.size(), sent_.size());
  ASSERT_EQ(again.size(), sent_.size());
  for (std::size_t index = 0; index < sent_.size(); ++index) {
    expect_arrival(found[index], sent_[index], galileo_hz);
    EXPECT_EQ(again[index].time, found[index].time);
  }
}

TEST_F(WeakRelays, AreFoundWhenEachHasARadioOfItsOwn) {
  std::vector<beacon::Burst> found = test::hear_on_radios(recording_, {.orbits = orbits_});
  ASSERT_EQ(found.size(), sent_.size());
  for (std::size_t index = 0; index < sent_.size(); ++index) {
    expect_arrival(found[index], sent_[index], galileo_hz);
  }
}

TEST_F(WeakRelays, WithoutOrbitsTheStrongOneIsDecodedDespiteItsDoppler) {
  std::vector<beacon::Burst> found = recording_.bursts({});
  std::erase_if(found, [](const beacon::Burst& burst) { return burst.channel->name != "3"; });
  ASSERT_EQ(found.size(), 2U);
  expect_arrival(found[0], sent_[2], galileo_hz);
  expect_arrival(found[1], sent_[5], galileo_hz);
}

}  // namespace
}  // namespace sarlut::graph
