#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "pipeline/locate/arrival/solver.hpp"
#include "pipeline/quality/assessment.hpp"
#include "pipeline/station/health/quality_keeper.hpp"
#include "rig.hpp"
#include "tools/simulate/scene/scene_recording.hpp"

namespace sarlut::test {
namespace {

using testing::HasSubstr;

/// Three one-dish stations, which play their captures as fast as they can.
class StationNetwork : public testing::Test {
 protected:
  StationNetwork() {
    for (std::size_t index = 0; index < 3; ++index) {
      simulate::write_capture(simulate::station_scene(scene, index), folder / fmt::format("{}.h5", index));
    }
  }

  [[nodiscard]] std::string radio_of(std::size_t index, const std::string& more = "") const {
    return simulated_radio(
        fmt::format("dish{}", index), fmt::format("capture={}.h5,speed=max", index),
        fmt::format("rate = '70k'\nlink = 'meo'\ncenter = '1544.1MHz'\nbeacons = 'first'\nsatellite = {}\n{}",
                    *scene.info.channels[index].norad_id, more));
  }

  [[nodiscard]] std::string site_of(std::size_t index) const {
    const Site& site = scene.stations[index].site;
    return fmt::format("site = [{}, {}, {}]\n", site.lat_deg, site.lon_deg, site.height_m);
  }

  [[nodiscard]] std::string config_of(std::size_t index, const std::string& more) const {
    const calibration::ReferenceBeacon& reference = scene.info.reference_beacons.at(0);
    return fmt::format(
        "out = 'station{}'\n[station]\nid = {}\n{}[[reference_beacon]]\nhex_id = '{}'\n{}frequency = "
        "'406.022MHz'\n{}",
        index, scene.stations[index].id, site_of(index), reference.hex_id, site_of(0), more);
  }

  /// Returns the last SIT 145 of the first station.
  [[nodiscard]] sit::MeoSolution expect_position() const {
    const sit::MeoSolution last =
        std::get<sit::MeoAlert>(numbered_messages(folder / "station0/sit").back()).solutions.at(0);
    const Site& truth = scene.beacons.front().site;
    const double error_km = locate::distance_km({last.position.value().lat_deg, last.position->lon_deg},
                                                truth.lat_deg, truth.lon_deg);
    EXPECT_LT(error_km, 5.0);
    EXPECT_LT(error_km, last.position->expected_error_nm.value() * sit::km_per_nautical_mile);
    EXPECT_EQ(last.antenna_channels, 3);
    return last;
  }

  ScratchFolder folder;
  simulate::Scene scene =
      simulate::make_scene({.link = calibration::Link::meo,
                            .duration_s = 110.0,
                            .sample_rate_hz = 70e3,
                            .station = Site{-15.86, -47.9, 1060},
                            .beacon_sites = {{-18.0, -37.0, 0}},
                            .random_beacons = 0,
                            .channels = 1,
                            .other_stations = {{-23.55, -46.63, 760}, {-12.97, -38.5, 20}},
                            .clock_error_s = 0.5,
                            .reference_beacons = 1});
};

TEST_F(StationNetwork, BurstsWaitThroughADeadLinkAndARestartAndAnotherStationLocatesFromThem) {
  const std::string network = "[network]\naddress = 'net/bursts'\n";
  write_file(folder / "net", "in the way of the folder");
  const station::Status cut_off = StationRig(folder, config_of(1, network + radio_of(1))).play_to_end();
  EXPECT_GT(cut_off.links.back().waiting, 0);
  EXPECT_THAT(cut_off.problems, testing::Contains(testing::Field(&station::Problem::text,
                                                                 "bursts for the network are held up")));

  std::filesystem::remove(folder / "net");
  StationRig restarted(folder, config_of(1, network + simulated_radio("idle", "beacons=0")));
  EXPECT_TRUE(
      restarted.until([](const station::Status& status) { return status.links.back().waiting == 0; }));
  restarted.stop();
  StationRig(folder, config_of(2, network + radio_of(2))).play_to_end();

  StationRig follower(folder, config_of(0, network + "follow = true\n" + radio_of(0, "stop_at_end = false")));
  EXPECT_TRUE(follower.until([&](const station::Status& status) {
    return counted(status.results, "bursts") >= std::ssize(scene.bursts);
  })) << follower.log();
  EXPECT_EQ(counted(follower.stop().results, "bursts"), std::ssize(scene.bursts));
  EXPECT_EQ(expect_position().networked_channels, 2);
  EXPECT_THAT(read_file(folder / "station0/bursts.jsonl"), HasSubstr(R"("channel":"7102/dish1")"));
  for (const std::filesystem::path& path : drivers::folder_entries(folder / "net/bursts")) {
    EXPECT_THAT(read_file(path), testing::Not(HasSubstr("the network")))
        << "a station passed on another's bursts";
  }
}

TEST_F(StationNetwork, ARadioMayHaveASiteOfItsOwn) {
  StationRig(folder, config_of(0, radio_of(0) + radio_of(1, site_of(1)) + radio_of(2, site_of(2))))
      .play_to_end();
  const std::string records = read_file(folder / "station0/bursts.jsonl");
  for (const std::string_view line : data_lines(records)) {
    const nlohmann::json burst = nlohmann::json::parse(line);
    EXPECT_EQ(burst["station_lat_deg"],
              scene.stations.at(burst["channel"].get<std::string>().back() - '0').site.lat_deg);
  }
  EXPECT_EQ(data_lines(records).size(), scene.bursts.size());
}

TEST(StationQuality, IsKeptAcrossARestartWhichShowsAsAnOutage) {
  const ScratchFolder folder;
  for (const char* start : {"2026-04-27T12:00:00Z", "2026-04-27T12:02:00Z"}) {
    StationRig(folder,
               "[station]\nid = 7101\n" +
                   simulated_radio("whip", fmt::format("beacons=1,duration_s=6,speed=4,start={}", start),
                                   "rate = '16k'\ncenter = '406.05MHz'"))
        .play_to_end();
  }
  quality::Log log;
  ASSERT_TRUE(quality::read_log(folder / "station", {}, log));
  const quality::Assessment assessment = quality::assess(log);
  ASSERT_EQ(assessment.outages.size(), 1U);
  EXPECT_EQ(assessment.outages[0].kind, quality::OutageKind::down);
  EXPECT_NEAR(seconds_between(assessment.outages[0].period.from, assessment.outages[0].period.until), 114.0,
              2.0);
  EXPECT_FALSE(log.delays.empty());
}

TEST(StationQuality, CoversAllOfAReplayThatRunsMinutesBetweenTwoLooks) {
  const ScratchFolder folder;
  const station::Settings settings{.folder = folder / "station", .radios = {{.name = "whip"}}};
  const UtcTime start = parse_utc("2026-04-27T12:00:00Z").value();
  {
    station::QualityKeeper keeper(settings);
    // The last step of the clock has no samples behind it.
    for (const auto& [clock_s, samples] : {std::pair(100, 100'000), {300, 300'000}, {900, 301'000}}) {
      station::Status status{.now = add_seconds(start, clock_s), .uptime_s = 11.0};
      status.radios.push_back({.name = "whip",
                               .state = station::RadioPhase::receiving,
                               .sample_rate_hz = 1000.0,
                               .samples = samples,
                               .channels = {{.name = "whip"}}});
      keeper.note(status, nullptr);
    }
  }
  quality::Log log;
  ASSERT_TRUE(quality::read_log(folder / "station", {}, log));
  const quality::Assessment assessment = quality::assess(log);
  EXPECT_EQ(assessment.period.value().from, start);
  ASSERT_EQ(assessment.outages.size(), 1U);
  EXPECT_EQ(assessment.outages[0].period.from, add_seconds(start, 300));
  EXPECT_EQ(assessment.outages[0].period.until, add_seconds(start, 899));
}

TEST(StationNetworkConfig, NamesWhatIsMissing) {
  const ScratchFolder folder;
  const auto refusal = [&](const std::string& config) -> std::string {
    try {
      const StationRig rig(folder, config + simulated_radio("dish", "beacons=0"));
    } catch (const drivers::FileError& error) {
      return error.what();
    }
    return "";
  };
  EXPECT_THAT(refusal("[network]\naddress = 'net'\n"), HasSubstr("needs an `id` of its own"));
  EXPECT_THAT(refusal("[station]\nid = 7101\n[network]\naddress = 'net'\n"), HasSubstr("`site`"));
  EXPECT_THAT(refusal("[network]\naddress = 'ftp://127.0.0.1/in'\n"),
              HasSubstr("nats://HOST:PORT/NAME or a folder"));
}

}  // namespace
}  // namespace sarlut::test
