// The whole station within this process, on simulated radios that go wrong.

#include <fmt/core.h>

#include "calibration/orbits/motion/orbit.hpp"
#include "calibration/orbits/motion/passes.hpp"
#include "drivers/recording/open_recording.hpp"
#include "rig.hpp"
#include "tools/simulate/scene/scene.hpp"

namespace sarlut::test {
namespace {

using station::Status;
using testing::HasSubstr;

simulate::Scene direct_scene(int beacons, double duration_s) {
  return simulate::make_scene(
      {.link = calibration::Link::direct, .duration_s = duration_s, .random_beacons = beacons});
}

std::vector<beacon::Burst> bursts_on(const station::StatusBoard& board, const std::string& hex_id = "") {
  std::vector<beacon::Burst> bursts;
  for (const auto& [serial, burst] : board.news_after(0).bursts) {
    if (hex_id.empty() || burst.hex_id == hex_id) {
      bursts.push_back(burst);
    }
  }
  return bursts;
}

TEST(Station, CountsAnOverflowAndDecodesTheNextBurst) {
  const ScratchFolder folder;
  const simulate::Scene scene = direct_scene(4, 60.0);
  const double second_burst_s = seconds_between(*scene.info.channels[0].start_time, scene.bursts.at(1).time);
  StationRig rig(folder, simulated_radio("a", fmt::format("beacons=4,duration_s=60,speed=max,overflow_at={}",
                                                          second_burst_s - 0.8)));
  const Status status = rig.play_to_end();
  EXPECT_EQ(counted(status.radios[0].losses, "overflows"), 1);
  EXPECT_EQ(counted(status.radios[0].losses, "lost_samples"), 50'000);
  const auto bursts = bursts_on(rig.board, scene.bursts[1].hex_id);
  ASSERT_FALSE(bursts.empty());
  EXPECT_NEAR(seconds_between(scene.bursts[1].time, bursts[0].time), 0.0, 1e-4);
}

TEST(Station, KeepsTimeThroughFiveDropsWithOrWithoutStamps) {
  const ScratchFolder folder;
  const std::string scene = "beacons=60,duration_s=13,drop_at=2;4;6;8;10,clock=";
  StationRig rig(folder, "[station]\nclock_error_s = 0\n" +
                             simulated_radio("stamped", scene + "utc,speed=max") +
                             simulated_radio("unstamped", scene + "none"));
  const Status status = rig.play_to_end();
  EXPECT_EQ(counted(status.radios[0].losses, "lost_samples"), 250'000);
  EXPECT_GT(status.radios[1].time_sigma_s, 0.04) << "each estimated gap adds to it";

  // The unstamped radio's times are today's, so only their differences can be compared.
  std::map<std::string, std::vector<double>> errors_s;
  for (const beacon::Burst& sent : direct_scene(60, 13.0).bursts) {
    for (const beacon::Burst& heard : bursts_on(rig.board, sent.hex_id)) {
      errors_s[heard.channel->name].push_back(seconds_between(sent.time, heard.time));
    }
  }
  ASSERT_GE(errors_s["unstamped"].size(), 4U);
  EXPECT_THAT(errors_s["stamped"], testing::AllOf(testing::Not(testing::IsEmpty()),
                                                  testing::Each(testing::DoubleNear(0.0, 1e-3))));
  EXPECT_THAT(errors_s["unstamped"], testing::Each(testing::DoubleNear(errors_s["unstamped"][0],
                                                                       3 * status.radios[1].time_sigma_s)));
}

TEST(Station, ReopensRadiosThatFailWhileTheOthersGoOn) {
  const ScratchFolder folder;
  write_file(folder / "plug", "");
  const std::string scene = "beacons=60,duration_s=900,";
  const std::string quick = "rate = '100k'\nbeacons = 'first'\ntimeout_s = 0.5";
  StationRig rig(folder, simulated_radio("steady", scene + "seed=1", quick) +
                             simulated_radio("stalling", scene + "seed=2,stall_at=1", quick) +
                             simulated_radio("unplugged", scene + "seed=3,plug=plug", quick));
  ASSERT_TRUE(
      rig.until([](const Status& now) { return now.radios[2].state == station::RadioPhase::receiving; }));
  std::filesystem::remove(folder / "plug");
  ASSERT_TRUE(
      rig.until([](const Status& now) { return now.radios[2].error.find("plugged") != std::string::npos; }));
  const Status down = rig.board.status();
  EXPECT_EQ(down.health(), station::Health::bad);
  EXPECT_TRUE(rig.until(
      [&](const Status& now) { return counted(now.results, "alerts") > counted(down.results, "alerts"); }));

  write_file(folder / "plug", "");
  ASSERT_TRUE(rig.until([](const Status& now) {
    return now.health() != station::Health::bad && counted(now.radios[1].losses, "failures") == 1;
  }));
  const Status back = rig.board.status();
  EXPECT_TRUE(rig.until([&](const Status& now) {
    return std::ranges::equal(now.radios, back.radios, [](auto& later, auto& earlier) {
      return later.channels[0].bursts > earlier.channels[0].bursts;
    });
  }));
  EXPECT_THAT(rig.log(), HasSubstr("no longer true: radio unplugged is down"));
}

TEST(Station, ShedsRecordingFirstWhenTheProcessorIsOverloaded) {
  const ScratchFolder folder;
  StationRig rig(folder, "[recording]\nreserve = '50MB'\nquota = '20MB'\n" +
                             simulated_radio("a", "beacons=60,duration_s=40000,speed=max,waits=false"));
  ASSERT_TRUE(rig.until([](const Status& now) {
    return counted(now.radios[0].losses, "dropped_samples") > 0 &&
           now.recording.state == station::RecorderState::shedding && counted(now.results, "alerts") > 0;
  }));
  EXPECT_GT(counted(rig.stop().losses, "recording_shed_samples"), 0);
  EXPECT_THAT(rig.log(), HasSubstr("recording is dropping samples: the processor is overloaded"));
  EXPECT_THAT(rig.log(), HasSubstr("has lost samples, as the computer is too busy to decode them"));
}

TEST(Station, StopsRecordingAtTheDisksReserveButNotAlerting) {
  const ScratchFolder folder;
  StationRig rig(folder, "[recording]\nreserve = '100000TB'\n" +
                             simulated_radio("a", "beacons=3,duration_s=55,speed=max"));
  const Status status = rig.play_to_end();
  EXPECT_EQ(status.recording.state, station::RecorderState::stopped);
  EXPECT_GT(counted(status.losses, "recording_unwritten_samples"), 0);
  EXPECT_THAT(drivers::folder_entries(folder / "station/captures"), testing::IsEmpty());
  EXPECT_EQ(numbered_messages(folder / "station/sit").size(), 3U);
}

TEST(Station, DeliversInOrderOnceTheFtpServerIsBack) {
  const ScratchFolder folder;
  const int port = free_port();
  std::filesystem::create_directory(folder / "ftp");
  const std::string server = fmt::format(
      "exec /usr/bin/python3 -m pyftpdlib -i 127.0.0.1 -p {0} -w -d '{1}/ftp' -u lut -P secret -D "
      "2>>'{1}/ftp.log'",
      port, folder.path().string());
  StationRig rig(folder, fmt::format("[[destination]]\nname = 'mcc'\naddress = 'ftp://127.0.0.1:{}/'\nuser = "
                                     "'lut'\npassword = 'secret'\n",
                                     port) +
                             simulated_radio("a", "beacons=12,duration_s=55,speed=max"));
  ASSERT_TRUE(rig.until([](const Status& now) {
    return now.links[0].waiting == 12 && now.links[0].failures > 0;
  })) << rig.log();
  EXPECT_NE(rig.board.status().health(), station::Health::good);

  const Script ftp(server);
  ASSERT_TRUE(rig.until([](const Status& now) {
    return now.links[0].delivered == 12 && now.health() == station::Health::good;
  })) << rig.log();
  EXPECT_EQ(numbered_messages(folder / "ftp").size(), 12U);
  const std::string log = read_file(folder / "ftp.log");
  for (int number = 1; number < 12; ++number) {
    EXPECT_LT(log.find(fmt::format("RNTO 0000_0000_{:05}.TXT", number)),
              log.find(fmt::format("STOR 0000_0000_{:05}.TMP", number + 1)));
  }
  EXPECT_THAT(rig.log(), testing::Not(HasSubstr("secret")));
}

TEST(Station, CalibratesOnAReferenceBeaconAndLosesNoBurstAtTheCut) {
  const ScratchFolder folder;
  const simulate::Scene scene = direct_scene(1, 260.0);
  const beacon::Burst& reference = scene.bursts.front();
  const std::string config =
      fmt::format("[[reference_beacon]]\nhex_id = '{}'\nsite = [0, 0]\nfrequency = {}\n", reference.hex_id,
                  *reference.frequency_hz) +
      simulated_radio("a", "beacons=1,duration_s=260,speed=max,error_ppm=12",
                      "rate = '100k'\nbeacons = 'first'");
  for (const double first_error_hz : {-12 * 406.05, 0.0}) {  // The second run remembers.
    StationRig rig(folder, config);
    const Status status = rig.play_to_end();
    EXPECT_NEAR(status.radios[0].frequency_error_ppm, 12.0, 0.02);
    EXPECT_EQ(counted(status.results, "alerts"), 0);
    const auto bursts = bursts_on(rig.board);
    ASSERT_EQ(bursts.size(), scene.bursts.size());
    EXPECT_NEAR(*bursts.front().frequency_hz, *reference.frequency_hz + first_error_hz, 5.0);
    EXPECT_NEAR(*bursts.back().frequency_hz, *scene.bursts.back().frequency_hz, 5.0);
  }
}

TEST(Station, RecordsOneFileForAPassAndDecodesEachBurstOnceAcrossItsEnds) {
  const ScratchFolder folder;
  const simulate::Scene scene = simulate::make_scene(
      {.link = calibration::Link::leo_sarr, .duration_s = 90.0, .random_beacons = 12, .cn0_dbhz = 50.0});
  write_file(folder / "orbits", scene.info.orbits);
  calibration::OrbitCatalogue orbits;
  orbits.add_text(scene.info.orbits);
  // The mask is set so that the pass begins in the middle of a burst.
  const UtcTime start = *scene.info.channels[0].start_time;
  const UtcTime rise = std::ranges::find_if(scene.bursts, [&](auto& one) {
                         return seconds_between(start, one.time) > 4.0;
                       })->time;
  const double mask_deg =
      calibration::LocalFrame(*scene.info.station).elevation_deg(orbits.orbit(38771, rise)->position_m(rise));
  StationRig rig(
      folder,
      fmt::format(
          "[station]\nsite = [-15.86, -47.90, 1060]\norbits = 'orbits'\n[tracking]\nmin_elevation_deg = {}\n"
          "[recording]\nperiod_s = 10\nreserve = '50MB'\n",
          mask_deg) +
          simulated_radio("a", "link=leo-sarr,beacons=12,cn0_dbhz=50,duration_s=90,speed=max,error_ppm=8",
                          "rate = '500k'\nlink = 'leo-sarr'"));
  const Status status = rig.play_to_end();

  std::vector<beacon::Burst> heard = bursts_on(rig.board);
  std::erase_if(heard, [](const beacon::Burst& one) { return one.sarp.has_value(); });
  EXPECT_GE(heard.size(), scene.bursts.size() - 2);
  for (const beacon::Burst& sent : scene.bursts) {
    const auto count = std::ranges::count_if(heard, [&](auto& one) {
      return one.hex_id == sent.hex_id && std::abs(seconds_between(one.time, sent.time)) < 1.0;
    });
    EXPECT_TRUE(count == 1 || (count == 0 && sent.time != rise));
  }
  const auto captures = drivers::folder_entries(folder / "station/captures");
  ASSERT_EQ(captures.size(), 1U);
  const drivers::RecordingInfo info = drivers::open_recording(captures[0])->info();
  EXPECT_EQ(info.channels[0].norad_id, 38771);
  EXPECT_NEAR(seconds_between(rise, *info.channels[0].start_time), 0.0, 0.2);
  EXPECT_NEAR(*info.channels[0].rows / 500e3, 90.0 - 2 * seconds_between(start, rise), 2.0);
  ASSERT_FALSE(status.calibrations.empty());
  EXPECT_NEAR(status.calibrations[0].error_ppm, 8.0,
              2.2);  // The satellite's own carrier is up to 2.1 ppm off.
}

class StoredStation : public testing::TestWithParam<const char*> {};

TEST_P(StoredStation, GoesOnFromItsDatabase) {
  const ScratchFolder folder;
  std::filesystem::create_directory(folder / "station");
  std::filesystem::copy(fixture(GetParam()), folder / "station/station.db");
  write_file(folder / "orbits", simulate::make_scene({.duration_s = 10.0}).info.orbits);
  StationRig rig(folder, "[station]\nid = 7101\norbits = 'orbits'\n" +
                             simulated_radio("a", "beacons=0,duration_s=1,speed=max"));
  rig.play_to_end();
  // It holds two undelivered alerts, and the bursts of a pass that was cut off before its final alert.
  const std::vector<sit::Message> messages = numbered_messages(folder / "station/sit");
  ASSERT_EQ(messages.size(), 3U);
  EXPECT_EQ(sit::header_of(messages.back()).sit, sit::doppler_incident);
}

INSTANTIATE_TEST_SUITE_P(EachVersion, StoredStation,
                         testing::Values("station-v1.db", "station-v2.db", "station-v3.db"));

}  // namespace
}  // namespace sarlut::test
