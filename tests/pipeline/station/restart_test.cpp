// A station that is stopped or killed, and started again. SARLUT_RESTARTS=10 stops each scene ten times in
// each way, and adds a repeater's downlink to the scenes.

#include <csignal>
#include <nlohmann/json.hpp>
#include <random>

#include "drivers/store/sqlite.hpp"
#include "running_station.hpp"
#include "tools/simulate/scene/scene_recording.hpp"

namespace sarlut::test {
namespace {

using calibration::Link;

/// A scene as a capture, and a station that plays it.
class Playhouse {
 public:
  explicit Playhouse(const simulate::SceneOptions& options) : scene(simulate::make_scene(options)) {
    simulate::write_capture(scene, folder / "scene.h5");
    write_file(folder / "orbits", scene.info.orbits);
  }

  [[nodiscard]] std::string config(const std::string& out, const std::string& arguments = "") const {
    const drivers::RecordingInfo& info = scene.info;
    std::string text =
        fmt::format("out = '{}'\n[station]\nid = 7101\nsite = [{}, {}, {}]\norbits = 'orbits'\n", out,
                    info.station->lat_deg, info.station->lon_deg, info.station->height_m);
    for (const calibration::ReferenceBeacon& reference : info.reference_beacons) {
      text += fmt::format("[[reference_beacon]]\nhex_id = '{}'\nsite = [{}, {}, {}]\nfrequency = {}\n",
                          reference.hex_id, reference.site.lat_deg, reference.site.lon_deg,
                          reference.site.height_m, reference.frequency_hz);
    }
    text += simulated_radio("a", "capture=scene.h5,speed=max" + arguments,
                            fmt::format("rate = {}\nbeacons = 'first'\ntimeout_s = 600", rate_hz()));
    for (const drivers::ChannelInfo& channel : info.channels) {
      text +=
          fmt::format("[[radio.channel]]\nlink = '{}'\nsatellite = {}\ncenter = {}\n",
                      calibration::link_name(channel.link), *channel.norad_id, *channel.center_frequency_hz);
    }
    return text;
  }

  Outcome play_to_end(const std::string& out, const std::string& arguments = "") const {
    Outcome outcome = RunningStation(folder, config(out, arguments)).finish();
    EXPECT_EQ(outcome.status, 0) << outcome.out;
    return outcome;
  }

  /// The signal comes while the station is busy, at most `leeway_s` into the scene after the moment.
  void stop_at(const std::string& out, double moment_s, int signal, double leeway_s = 8.0) const {
    RunningStation station(folder, config(out, fmt::format(",stall_at={}", moment_s + leeway_s)));
    ASSERT_TRUE(eventually([&] {
      return station.metric("radio_samples_total{radio=\"a\"}") >= moment_s * rate_hz();
    })) << station.output_so_far();
    station.signal(signal);
    EXPECT_EQ(station.wait().status, signal == SIGKILL ? 128 + SIGKILL : 0);
  }

  /// Those that are not marked as repeats, without their numbers. A marked one must be a true repeat.
  [[nodiscard]] std::vector<std::string> alerts(const std::string& out) const {
    std::vector<std::string> all;
    std::vector<std::string> firsts;
    for (sit::Message message : numbered_messages(folder / out / "sit")) {
      const int original = sit::header_of(message).original_number;
      sit::header_of(message) = {.sent = *scene.info.channels[0].start_time,
                                 .sit = sit::header_of(message).sit};
      all.push_back(sit::write_message(message));
      if (original == 0) {
        firsts.push_back(all.back());
      } else {
        EXPECT_EQ(all.back(), all.at(original - 1));
      }
    }
    return firsts;
  }

  [[nodiscard]] std::string records(const std::string& out, const std::string& name) const {
    return drivers::is_present(folder / out / name) ? read_file(folder / out / name) : "";
  }

  [[nodiscard]] double rate_hz() const { return scene.info.channels[0].sample_rate_hz; }
  [[nodiscard]] double second_of(const beacon::Burst& burst) const {
    return seconds_between(*scene.info.channels[0].start_time, burst.time);
  }

  ScratchFolder folder;
  simulate::Scene scene;
};

class Restarts : public testing::TestWithParam<Link> {};

TEST_P(Restarts, EndWithTheAlertsAndPositionsOfAnUnbrokenRun) {
  const char* wanted = std::getenv("SARLUT_RESTARTS");
  const double duration_s = calibration::is_low_orbit(GetParam()) ? 230.0 : 115.0;
  const Playhouse house({.link = GetParam(),
                         .duration_s = duration_s,
                         .random_beacons = 3,
                         .cn0_dbhz = GetParam() == Link::geo ? 32.0 : 43.0,
                         .channels = 4,
                         .reference_beacons = 1});
  house.play_to_end("unbroken");
  ASSERT_GE(house.alerts("unbroken").size(), 3U);
  ASSERT_EQ(house.records("unbroken", "locations.jsonl").empty(), GetParam() == Link::geo);

  std::mt19937 random(static_cast<unsigned>(GetParam()));
  std::map<double, int> stops;
  for (int count = wanted != nullptr ? std::stoi(wanted) : 1; count > 0; --count) {
    for (const int signal : {SIGTERM, SIGKILL}) {
      stops[std::uniform_real_distribution(2.0, duration_s - 10.0)(random)] = signal;
    }
  }
  for (const auto& [moment_s, signal] : stops) {
    house.stop_at("broken", moment_s, signal);
  }
  house.play_to_end("broken");
  EXPECT_EQ(house.alerts("broken"), house.alerts("unbroken"));
  EXPECT_EQ(house.records("broken", "locations.jsonl"), house.records("unbroken", "locations.jsonl"));
  EXPECT_EQ(house.records("broken", "bursts.jsonl"), house.records("unbroken", "bursts.jsonl"));
}

INSTANTIATE_TEST_SUITE_P(EachLink, Restarts,
                         testing::Values(Link::onboard, Link::leo_sarr, Link::meo, Link::geo));

TEST(Restart, LocatesFromBurstsOnBothSidesOfACleanStop) {
  const Playhouse house({.duration_s = 210.0, .random_beacons = 1});
  ASSERT_GE(house.scene.bursts.size(), 4U);
  const double moment_s = house.second_of(house.scene.bursts[1]) + 10.0;
  house.stop_at("out", moment_s, SIGTERM);
  // The sky has gone on meanwhile, so no burst is heard twice.
  house.play_to_end("out", fmt::format(",drop_at=0,loss_s={}", moment_s + 10.0));
  const std::string locations = house.records("out", "locations.jsonl");
  ASSERT_FALSE(locations.empty());
  EXPECT_EQ(nlohmann::json::parse(data_lines(locations).back())["bursts"], house.scene.bursts.size());
}

TEST(Restart, AfterCtrlCMarksTheFinalAlertsAsRepeats) {
  const Playhouse house({.duration_s = 260.0, .random_beacons = 1});
  house.stop_at("out", house.second_of(house.scene.bursts.back()) + 6.0, SIGINT, 0.5);
  const std::vector<sit::Message> before = numbered_messages(house.folder / "out/sit");
  ASSERT_EQ(before.size(), 3U) << "the first burst, the first position and the final one";
  house.play_to_end("out", ",drop_at=0,loss_s=259");
  const std::vector<sit::Message> after = numbered_messages(house.folder / "out/sit");
  ASSERT_EQ(after.size(), 4U);
  EXPECT_EQ(sit::header_of(after.back()).original_number, 3);
}

/// A station with the database of a pass that was cut off before its final alert.
class CutOffPass : public testing::Test {
 protected:
  CutOffPass() {
    std::filesystem::create_directory(folder / "station");
    std::filesystem::copy(fixture("station-v3.db"), folder / "station/station.db");
    write_file(folder / "orbits", simulate::make_scene({.duration_s = 10.0}).info.orbits);
  }

  void change(const std::string& sql) const {
    drivers::sqlite::Database(folder / "station/station.db").execute(sql);
  }

  ScratchFolder folder;
  std::string station = "[station]\nid = 7101\norbits = 'orbits'\n";
  std::string silence = simulated_radio("a", "beacons=0,duration_s=1,speed=max");
};

TEST_F(CutOffPass, LosesOnlyTheBurstThatCannotBeRead) {
  change("INSERT INTO station_bursts (time_ns, record) VALUES (0, '{\"time\": 12'), (0, '{\"time\": 12}')");
  StationRig rig(folder, station + silence);
  rig.play_to_end();
  EXPECT_THAT(rig.log(), testing::HasSubstr("a burst of the last run cannot be read"));
  EXPECT_EQ(numbered_messages(folder / "station/sit").size(), 3U);
}

TEST_F(CutOffPass, IsGivenUpAfterThreeStartsThatDiedOfIt) {
  // Each of these dies before the engine has gone any further.
  for (int start = 0; start < 3; ++start) {
    RunningStation doomed(folder, station + simulated_radio("a", "plug=nowhere"));
    EXPECT_THAT(doomed.get("/health").second, testing::Not(testing::HasSubstr("given up")));
    doomed.signal(SIGKILL);
    doomed.wait();
  }
  StationRig rig(folder, station + silence);
  EXPECT_THAT(rig.play_to_end().problems,
              testing::Contains(testing::Field(&station::Problem::text, testing::HasSubstr("given up"))));
  EXPECT_EQ(numbered_messages(folder / "station/sit").size(), 2U);
}

TEST_F(CutOffPass, GetsItsFinalAlertThoughTheRadioIsDead) {
  StationRig rig(folder, station + simulated_radio("a", "clock=none,plug=nowhere"));
  EXPECT_TRUE(rig.until([](const station::Status& now) { return now.links[0].delivered == 3; }));
}

TEST_F(CutOffPass, GetsTheRecordsThatItDidNotLiveToWrite) {
  change("INSERT INTO station_records VALUES ('bursts.jsonl', 'b\n'), ('bursts.jsonl', 'c\n')");
  write_file(folder / "station/bursts.jsonl", "a\nb\n");
  StationRig(folder, station + silence).play_to_end();
  EXPECT_EQ(read_file(folder / "station/bursts.jsonl"), "a\nb\nc\n");
}

}  // namespace
}  // namespace sarlut::test
