// A live station that cannot hear, and says so.

#include <nlohmann/json.hpp>

#include "pipeline/station/health/meter.hpp"
#include "pipeline/station/health/metrics.hpp"
#include "pipeline/station/health/reference_watch.hpp"
#include "pipeline/station/receiving/channel_watch.hpp"
#include "running_station.hpp"
#include "tools/simulate/scene/scene_recording.hpp"

namespace sarlut::test {
namespace {

using calibration::Link;
using station::Health;
using testing::HasSubstr;

void play(const simulate::Scene& scene, station::ChannelWatch& watch, const drivers::ChannelInfo& stated,
          bool in_pass) {
  simulate::SceneRecording recording(scene);
  watch.listen_to({stated, {}}, in_pass);
  std::vector<std::byte> bytes(4800);
  for (auto run = recording.read(0, bytes); run.rows > 0; run = recording.read(0, bytes)) {
    watch.add(std::span(bytes).first(stated.bytes_per_row() * run.rows), run.first_index);
  }
}

TEST(Deafness, ZerosMakeHealthBadAndSilenceDoesNot) {
  const ScratchFolder folder;
  write_file(folder / "gqrx_20260427_120000_406050000_100000_fc.raw", std::string(12'000'000, '\0'));
  const station::Status zeros =
      StationRig(folder,
                 simulated_radio("a", "capture=gqrx_20260427_120000_406050000_100000_fc.raw,speed=max"))
          .play_to_end();
  EXPECT_EQ(zeros.health(), Health::bad);
  const auto health = nlohmann::json::parse(station::health_json(zeros));
  EXPECT_THAT(health["problems"].dump(), HasSubstr("channel a is deaf: every sample is the same"));
  EXPECT_EQ(health["channels"][0]["diagnosis"]["cause"], "no_signal");
  EXPECT_THAT(station::metrics_text(zeros),
              HasSubstr("sarlut_channel_diagnosis{channel=\"a\",cause=\"no_signal\"} 1"));

  const station::Status silence =
      StationRig(folder, simulated_radio("a", "beacons=0,duration_s=125,speed=max",
                                         "rate = '100k'\nbeacons = 'first'"))
          .play_to_end();
  EXPECT_EQ(silence.health(), Health::good);
  EXPECT_EQ(silence.radios[0].channels[0].diagnosis.cause, diagnosis::Cause::only_noise);
  EXPECT_THAT(station::metrics_text(silence), HasSubstr("sarlut_channel_level_dbfs{channel=\"a\"} -"));
}

TEST(Deafness, BurstsBesideTheBandMakeHealthBadUntilAMessageComes) {
  const simulate::Scene scene = simulate::make_scene({.link = Link::direct,
                                                      .duration_s = 14.0,
                                                      .sample_rate_hz = 512e3,
                                                      .center_frequency_hz = 406.2e6,
                                                      .random_beacons = 8,
                                                      .cn0_dbhz = 48.0});
  for (const auto& [stated_hz, words] : std::map<double, std::string>{
           {406.2e6, ""}, {405.9e6, "probably swapped"}, {406.05e6, "a burst lies -1"}}) {
    drivers::ChannelInfo info = scene.info.channels[0];
    info.center_frequency_hz = stated_hz;
    station::ChannelWatch watch;
    play(scene, watch, info, false);
    station::ChannelStatus channel{"whip"};
    station::Status status;
    watch.report(channel, status.problems);
    EXPECT_EQ(status.health(), words.empty() ? Health::good : Health::bad) << stated_hz;
    EXPECT_THAT(channel.diagnosis.advice, HasSubstr(words));
    watch.note_message();
    status.problems.clear();
    watch.report(channel, status.problems);
    EXPECT_EQ(status.health(), Health::good);
  }
}

/// One antenna on low satellites.
class PassesOfADish : public testing::Test {
 protected:
  std::vector<station::Problem> listen(double duration_s, double cn0_dbhz, bool in_pass) {
    const simulate::Scene scene = simulate::make_scene({.link = Link::leo_sarr,
                                                        .duration_s = duration_s,
                                                        .sample_rate_hz = 90e3,
                                                        .random_beacons = 0,
                                                        .downlink_cn0_dbhz = cn0_dbhz});
    play(scene, watch, scene.info.channels[0], in_pass);
    std::vector<station::Problem> problems;
    watch.report(channel, problems);
    return problems;
  }

  static auto one_problem(bool grave, const std::string& words) {
    return testing::ElementsAre(
        testing::AllOf(testing::Field(&station::Problem::grave, grave),
                       testing::Property(&station::Problem::sentence, HasSubstr(words))));
  }

  static constexpr double absent_dbhz = 10.0;
  station::ChannelWatch watch;
  station::ChannelStatus channel{"dish", Link::leo_sarr};
};

TEST_F(PassesOfADish, WithoutACarrierMakeHealthBadUntilOneIsHeard) {
  EXPECT_THAT(listen(10.0, absent_dbhz, false), testing::IsEmpty());
  EXPECT_THAT(listen(30.0, absent_dbhz, true), testing::IsEmpty()) << "it may still be behind the trees";
  EXPECT_THAT(listen(95.0, absent_dbhz, true), one_problem(true, "is deaf: there is no downlink carrier"));
  EXPECT_THAT(listen(10.0, absent_dbhz, false), one_problem(true, "was deaf in its last pass"));
  EXPECT_THAT(listen(10.0, 60.0, true), testing::IsEmpty());
}

TEST_F(PassesOfADish, ThatAreWeakAreToldAtTheirEndAndTheMeterFollowsTheCarrier) {
  station::Meter meter;
  const auto meter_line = [&] {
    return meter.line({.radios = {{.state = station::RadioPhase::receiving, .channels = {channel}}}});
  };
  EXPECT_THAT(listen(65.0, 46.0, true), testing::IsEmpty());
  EXPECT_THAT(listen(3.0, 62.0, false),
              one_problem(false, "heard badly in its last pass: the carrier reaches only"));
  const double strong_dbhz = channel.carrier_now_dbhz.value();
  EXPECT_THAT(meter_line(), testing::MatchesRegex(R"(dish [56].\.. dB-Hz \[#+\.+\] best .*)"));
  listen(2.0, 54.0, false);
  EXPECT_NEAR(strong_dbhz - channel.carrier_now_dbhz.value(), 8.0, 2.5);
  EXPECT_THAT(meter_line(), testing::EndsWith(fmt::format("best {:.1f}", strong_dbhz)));
  listen(2.0, absent_dbhz, false);
  EXPECT_EQ(meter_line(), "dish no carrier");
}

TEST(Deafness, TheMeterRunsInTheTerminal) {
  const ScratchFolder folder;
  write_file(
      folder / "station.toml",
      simulated_radio("dish", "link=leo-sarr,beacons=0",
                      "rate = '500k'\ncenter = '1544.5MHz'\nlink = 'leo-sarr'\nsatellite = 'Metop-B'"));
  const RunningProgram station(
      {"run", "--config", folder / "station.toml", "--meter", "--listen", "127.0.0.1:0"});
  EXPECT_TRUE(eventually([&] { return station.output_so_far().find("dB-Hz [###") != std::string::npos; }))
      << station.output_so_far();
}

TEST(Deafness, AReferenceBeaconIsOverdueOnlyAfterTimeInReach) {
  const simulate::Scene scene = simulate::make_scene({.link = Link::geo, .duration_s = 10.0});
  calibration::OrbitCatalogue orbits;
  orbits.add_text(scene.info.orbits);
  const Site here = *scene.info.station;
  station::ReferenceWatch watch(
      {{"D8CE00000400000", here}, {"D8CE00000800000", {-here.lat_deg, here.lon_deg + 180}}});
  station::Status status{
      .now = *scene.info.channels[0].start_time,
      .site = here,
      .radios = {{.channels = {{"dish", Link::geo, 0.0, scene.info.channels[0].norad_id}}}}};
  const auto after_minutes = [&](int minutes, station::RadioPhase phase, bool heard) {
    status.radios[0].state = phase;
    for (int minute = 0; minute < minutes; ++minute) {
      status.now += std::chrono::minutes(1);
      status.problems.clear();
      if (heard) {
        watch.add({status.now,
                   std::make_shared<const calibration::Channel>(calibration::Channel{"dish", Link::geo}),
                   beacon::BurstKind::message, 1, "", "D8CE00000400000"});
      }
      watch.report(status, orbits);
    }
    return status.health();
  };
  using enum station::RadioPhase;
  EXPECT_EQ(after_minutes(30, failed, false), Health::good);
  EXPECT_EQ(after_minutes(14, receiving, false), Health::good);
  EXPECT_EQ(after_minutes(2, receiving, false), Health::bad);
  ASSERT_EQ(status.problems.size(), 1U) << "the other is on the far side of the Earth";
  EXPECT_EQ(status.problems[0].text, "reference beacon D8CE00000400000 is overdue");
  EXPECT_EQ(after_minutes(3, receiving, true), Health::good);
  EXPECT_EQ(after_minutes(4, receiving, false), Health::good);
  EXPECT_EQ(after_minutes(3, receiving, false), Health::bad);
}

}  // namespace
}  // namespace sarlut::test
