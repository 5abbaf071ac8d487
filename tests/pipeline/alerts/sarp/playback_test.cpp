#include <gmock/gmock.h>

#include <map>
#include <set>

#include "calibration/earth/frames.hpp"
#include "pipeline/alerts/alerter.hpp"
#include "tools/simulate/scene/scene.hpp"

namespace sarlut {
namespace {

using calibration::Link;
using testing::HasSubstr;

double playback_error_km(const locate::Position& position, const Site& site) {
  return (calibration::to_earth_fixed({position.lat_deg, position.lon_deg}) -
          calibration::to_earth_fixed(site))
             .norm() /
         1e3;
}

/// A station that is given what a perfect receiver would make of a scene.
struct PlaybackStation {
  explicit PlaybackStation(const simulate::Scene& heard)
      : scene(heard),
        start(*scene.info.channels[0].start_time),
        alerter(
            {.id = 7101}, {},
            sink_of(
                [this](const locate::Location& location) { locations[location.hex_id].push_back(location); },
                [this](const sit::Message& message) { messages.push_back(message); },
                [this](const Warning& warning) { warnings += warning.text; },
                [this](const beacon::Burst& burst) { bursts.push_back(burst); })) {
    (void)alerter.orbits().add_text(scene.info.orbits);
  }

  static beacon::Burst record_of(beacon::Burst burst, UtcTime arrival, bool playback) {
    burst.time = arrival;
    burst.kind = beacon::BurstKind::sarp_record;
    burst.sarp->playback = playback;
    return burst;
  }

  void queue(const beacon::Burst& record) { queued.emplace(record.time, record); }

  void queue_playback(double from_s, int rounds) {
    for (int round = 0; round < rounds; ++round) {
      const UtcTime newest = add_seconds(start, from_s - 1.0);
      for (std::size_t left = scene.stored_bursts.size(); left > 0; --left) {
        const beacon::Burst& burst = scene.stored_bursts[left - 1];
        if (burst.time < newest) {
          queue(record_of(burst, add_seconds(start, from_s += 1.0 / 12), true));
        }
      }
    }
  }

  void queue_real_time(double delay_s) {
    for (const beacon::Burst& burst : scene.stored_bursts) {
      if (burst.time > start) {
        queue(record_of(burst, add_seconds(burst.time, delay_s), false));
      }
    }
  }

  void queue_bursts(std::span<const beacon::Burst> heard, std::size_t step = 1) {
    for (std::size_t index = 0; index < heard.size(); index += step) {
      queue(heard[index]);
    }
  }

  void run() {
    for (const auto& [time, record] : std::exchange(queued, {})) {
      alerter.add(record);
    }
    alerter.finish();
  }

  void take_as_reference(const simulate::Beacon& sender) {
    alerter.station().reference_beacons.push_back({sender.hex_id, sender.site, sender.frequency_hz});
  }

  /// The median error of the stored beacons' positions, each of which is told once and keeps its promise.
  double stored_error_km(std::size_t first) {
    std::vector<double> errors_km;
    for (const simulate::Beacon& sender : std::span(scene.beacons).subspan(first)) {
      EXPECT_EQ(locations[sender.hex_id].size(), 1U);
      const locate::Location& location = locations[sender.hex_id].at(0);
      errors_km.push_back(playback_error_km(location.positions[0], sender.site));
      EXPECT_LT(errors_km.back(), 1.5 * location.expected_error_km);
    }
    std::ranges::sort(errors_km);
    return errors_km.at(errors_km.size() / 2);
  }

  template <typename Alert>
  std::vector<Alert> alerts_of() const {
    std::vector<Alert> found;
    for (const sit::Message& message : messages) {
      if (const auto* alert = std::get_if<Alert>(&message)) {
        found.push_back(*alert);
      }
    }
    return found;
  }

  const simulate::Scene& scene;
  UtcTime start;
  std::multimap<UtcTime, beacon::Burst> queued;
  std::map<std::string, std::vector<locate::Location>> locations;
  std::vector<sit::Message> messages;
  std::vector<beacon::Burst> bursts;
  std::string warnings;
  alerts::Alerter alerter;
};

/// The time code wraps in the middle of what is stored.
simulate::Scene playback_scene(int near_beacons) {
  return simulate::make_scene({.link = Link::leo_sarr,
                               .random_beacons = near_beacons,
                               .stored_beacons = 7,
                               .sarp_wrap_before_s = 2500.0});
}

TEST(Playback, LocatesBeaconsAnywhereOnceAndMergesWithTheRepeater) {
  const simulate::Scene scene = playback_scene(1);
  PlaybackStation station(scene);
  station.queue_playback(0.0, 40);
  station.queue_real_time(6.0);
  station.queue_bursts(scene.bursts, 2);
  station.run();
  EXPECT_LT(station.stored_error_km(1), 0.5);
  EXPECT_EQ(station.bursts.size() + (scene.bursts.size() + 1) / 2, scene.stored_bursts.size());
  for (const beacon::Burst& burst : station.bursts) {
    const auto truth = std::ranges::find(scene.stored_bursts, burst.sarp->time_code,
                                         [](const auto& each) { return each.sarp->time_code; });
    EXPECT_NEAR(seconds_between(truth->time, burst.time), 0.0, 0.03);
  }
  const locate::Location& near = station.locations.at(scene.beacons[0].hex_id).back();
  EXPECT_EQ(near.bursts, scene.bursts.size());
  EXPECT_LT(playback_error_km(near.positions[0], scene.beacons[0].site), 1.0);
  std::multiset<std::pair<bool, int>> modes;
  for (const sit::DopplerAlert& alert : station.alerts_of<sit::DopplerAlert>()) {
    modes.emplace(alert.solutions[0].local_mode, alert.solutions[0].channel);
  }
  EXPECT_EQ(station.messages.size(), 8U);
  EXPECT_EQ(modes.count({false, sit::channel_processor}), 7U);
  EXPECT_EQ(modes.count({true, sit::channel_both}), 1U);
  EXPECT_EQ(station.warnings, "");

  station.queue_playback(6000.0, 2);
  station.run();
  EXPECT_EQ(station.messages.size(), 8U) << "the next pass plays the same memory";
  EXPECT_EQ(station.bursts.size() + (scene.bursts.size() + 1) / 2, scene.stored_bursts.size());
}

TEST(Playback, ArrivalsDateItRoughlyAndAReferenceBeaconFinely) {
  const simulate::Scene scene = playback_scene(1);
  for (const bool with_reference : {false, true}) {
    PlaybackStation station(scene);
    if (with_reference) {
      station.take_as_reference(scene.beacons[1]);
    }
    station.queue_playback(0.0, 3);
    station.queue_real_time(1.5);
    station.run();
    EXPECT_NEAR(station.stored_error_km(2), with_reference ? 0.0 : 6.6, 0.8);
    const simulate::Beacon& sender = scene.beacons[2];
    EXPECT_NEAR(*station.locations[sender.hex_id][0].doppler->frequency_hz,
                sender.frequency_hz - (with_reference ? 0 : 40.6), 25.0);
  }
}

TEST(Playback, WithoutAClockGivesMessagesAndNoPositionUntilItHasOne) {
  const simulate::Scene scene = playback_scene(0);
  PlaybackStation station(scene);
  station.queue_playback(0.0, 3);
  station.run();
  EXPECT_THAT(station.warnings, HasSubstr("--sarp-calibration"));
  EXPECT_TRUE(station.locations.empty());
  EXPECT_EQ(station.alerts_of<sit::UnlocatedAlert>().size(), 7U);
  ASSERT_EQ(station.bursts.size(), scene.stored_bursts.size());
  EXPECT_FALSE(station.bursts[0].sarp->dated);

  beacon::Burst fresh = playback_scene(1).stored_bursts.back();
  fresh.hex_id = "OF ANOTHER ONE";
  fresh.sarp->time_code = (2500 + 6000) * 50;
  station.queue(PlaybackStation::record_of(fresh, add_seconds(station.start, 6000.5), false));
  station.run();
  EXPECT_LT(station.stored_error_km(0), 1.0);
  EXPECT_EQ(station.bursts.size(), scene.stored_bursts.size() + 1);
}

TEST(Playback, ACalibrationMessageDatesItUnlessRealTimeRecordsContradictThat) {
  for (const int near_beacons : {0, 2}) {
    const simulate::Scene scene = playback_scene(near_beacons);
    PlaybackStation station(scene);
    const double earlier_wrap_s = -0.02 * (1 << 23) / (1 + 1e-7);
    station.alerter.station().sarp_calibrations = {
        {38771, add_seconds(*scene.sarp_wrap_time, earlier_wrap_s + 1800.0 * near_beacons), 10'000'001.0}};
    station.queue_playback(near_beacons * 100.0, 2);
    station.queue_real_time(0.5);
    station.queue_bursts(scene.bursts);
    station.run();
    EXPECT_LT(station.stored_error_km(near_beacons), 0.5);
    EXPECT_EQ(station.warnings.find("does not fit") != std::string::npos, near_beacons > 0)
        << station.warnings;
  }
}

TEST(Playback, AClockFromAnEarlierPassIsNotUsedOnAMemoryThatIsAllNew) {
  const simulate::Scene scene = playback_scene(1);
  PlaybackStation station(scene);
  station.queue_real_time(0.5);
  station.run();
  for (beacon::Burst burst : scene.stored_bursts) {
    if (burst.time < station.start) {
      burst.sarp->time_code = (burst.sarp->time_code + 400'000) % (1 << 23);
      station.queue(PlaybackStation::record_of(burst, add_seconds(station.start, 12'000.0), true));
    }
  }
  station.run();
  EXPECT_EQ(station.locations.size(), 1U);
  EXPECT_EQ(station.alerts_of<sit::UnlocatedAlert>().size(), 7U);
}

TEST(Playback, AMuchCorrectedMessageNeedsAnotherTransmission) {
  const simulate::Scene scene = playback_scene(1);
  PlaybackStation station(scene);
  const auto send = [&](std::size_t index, int errors) {
    const beacon::Burst& burst = scene.stored_bursts.at(scene.stored_bursts.size() - 4 + index);
    beacon::Burst record = PlaybackStation::record_of(burst, add_seconds(burst.time, 0.5), false);
    record.sarp->first_field_errors = errors;
    station.queue(record);
    station.queue(record);
    station.run();
    return station.bursts.size();
  };
  EXPECT_EQ(send(0, 3), 0U);
  EXPECT_EQ(send(1, 3), 0U);
  EXPECT_TRUE(station.messages.empty());
  EXPECT_EQ(send(2, 2), 2U);
  EXPECT_EQ(send(3, 0), 4U);
}

struct TwoBurstTally {
  int located = 0;
  int held = 0;
  std::vector<double> errors_km;
};

void locate_from_two(std::uint64_t seed, bool with_reference, TwoBurstTally& tally) {
  const simulate::Scene low = simulate::make_scene(
      {.link = Link::leo_sarr, .seed = seed, .beacon_sites = {{-16.0, -45.0}}, .random_beacons = 30});
  PlaybackStation station(low);
  simulate::SceneOptions options{.link = Link::geo,
                                 .seed = seed,
                                 .start = station.start,
                                 .beacon_sites = {{-16.0, -45.0}},
                                 .random_beacons = 30};
  const simulate::Scene geo = simulate::make_scene(options);
  if (with_reference) {
    station.take_as_reference(low.beacons[0]);
  }
  station.queue_bursts(geo.bursts);
  std::map<std::string, std::uint64_t> counts;
  for (beacon::Burst burst : low.bursts) {
    const std::uint64_t count = counts[burst.hex_id]++;
    if (burst.hex_id == low.beacons[0].hex_id || count == seed + 1 || count == 2 * seed + 1) {
      *burst.frequency_hz += 700.0;  // The repeater's own error.
      station.queue(burst);
    }
  }
  station.run();
  EXPECT_EQ(station.warnings.find("only two bursts in a low pass") == std::string::npos, with_reference);
  for (const simulate::Beacon& sender : std::span(low.beacons).subspan(1)) {
    for (const locate::Location& location : station.locations[sender.hex_id]) {
      const locate::Position position = std::ranges::min(
          location.positions, {}, [&](const auto& each) { return playback_error_km(each, sender.site); });
      EXPECT_EQ(location.bursts, 2);
      EXPECT_GT(position.probability, 0.1);
      tally.errors_km.push_back(playback_error_km(position, sender.site));
      tally.held += static_cast<int>(tally.errors_km.back() < position.expected_error_km);
      ++tally.located;
    }
  }
  for (const sit::DopplerAlert& alert : station.alerts_of<sit::DopplerAlert>()) {
    EXPECT_EQ(alert.solutions[0].channel == sit::channel_repeater_and_geo, with_reference);
  }
}

TEST(TwoBursts, LocateWithAGeostationaryFrequencyAndAReferenceBeacon) {
  TwoBurstTally tally;
  for (const std::uint64_t seed : {1, 2, 3}) {
    locate_from_two(seed, true, tally);
  }
  ASSERT_GE(tally.located, 80);
  std::ranges::sort(tally.errors_km);
  EXPECT_LT(tally.errors_km[tally.errors_km.size() / 2], 1.0);
  EXPECT_GE(tally.held, 0.92 * tally.located);
  RecordProperty("held", tally.held);
  RecordProperty("median_m", static_cast<int>(1e3 * tally.errors_km[tally.errors_km.size() / 2]));
}

TEST(TwoBursts, GiveNoPositionWithoutAReferenceBeacon) {
  TwoBurstTally tally;
  locate_from_two(1, false, tally);
  EXPECT_EQ(tally.located, 0);
}

}  // namespace
}  // namespace sarlut
