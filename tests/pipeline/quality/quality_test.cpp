#include <fmt/core.h>
#include <gmock/gmock.h>

#include "drivers/system/file_error.hpp"
#include "pipeline/locate/arrival/solver.hpp"
#include "pipeline/process/engine/run.hpp"
#include "pipeline/quality/daily_log.hpp"
#include "pipeline/quality/wording.hpp"
#include "tests/support/files.hpp"
#include "tools/simulate/scene/scene.hpp"
#include "tools/simulate/signals/noise.hpp"

namespace sarlut::quality {
namespace {

using calibration::Link;
using testing::HasSubstr;

/// Judges a run on what a perfect receiver would measure of a scene.
class Quality : public testing::Test {
 protected:
  /// `is_heard` may change a burst.
  void run(const simulate::SceneOptions& options,
           const std::function<bool(beacon::Burst&, double time_s)>& is_heard = {}) {
    scene = simulate::make_scene(options);
    process::Settings settings{.out = folder / "out"};
    for (const simulate::Beacon& sender : std::span(scene.beacons).first(options.beacon_sites.size())) {
      settings.test_beacons.push_back({sender.hex_id, sender.site});
    }
    process::Run run(settings,
                     sink_of([this](const locate::Location& location) { locations.push_back(location); }));
    run.start_results();
    run.adopt(scene.info);
    std::map<std::string, std::shared_ptr<const calibration::Channel>> channels;
    for (std::size_t index = 0; index < scene.channels.size(); ++index) {
      const drivers::ChannelInfo& info = scene.info.channels[index];
      const drivers::SampleRun last = scene.channels[index].runs.back();
      start = info.start_time.value();
      calibration::Channel channel{info.name, info.link, info.norad_id, scene.info.station, 7101};
      channel.start = start;
      channel.end =
          add_seconds(start, static_cast<double>(last.first_index + last.rows) / info.sample_rate_hz);
      channel.has_pauses = scene.channels[index].runs.size() > 1;
      run.add(ChannelOpened{channels[info.name] = std::make_shared<const calibration::Channel>(channel)});
    }
    simulate::Random random(1);
    for (beacon::Burst burst : scene.bursts) {
      burst.channel = channels.at(burst.channel->name);
      *burst.frequency_hz += random.normal(burst.frequency_sigma_hz = 0.05);
      burst.time = add_seconds(burst.time, random.normal(burst.time_sigma_s = 10e-6));
      if (!is_heard || is_heard(burst, seconds_between(start, burst.time))) {
        run.add(burst);
      }
    }
    ASSERT_TRUE(run.finish());
    Log log;
    ASSERT_TRUE(read_log(folder / "out", {}, log));
    assessment = assess(log);
  }

  [[nodiscard]] std::int64_t sent(const std::string& channel, const std::string& hex_id) const {
    return std::ranges::count_if(scene.bursts, [&](const beacon::Burst& burst) {
      return burst.channel->name == channel && burst.hex_id == hex_id;
    });
  }

  [[nodiscard]] Json requirement(const std::string& item) const {
    for (const Json& line : assessment_json(assessment).at("requirements").get<std::vector<Json>>()) {
      if (line.at("item") == item) {
        return line;
      }
    }
    return {};
  }

  test::ScratchFolder folder;
  simulate::Scene scene;
  UtcTime start;
  std::vector<locate::Location> locations;
  Assessment assessment;
};

TEST_F(Quality, CountsWhatWasSentAndShowsAChannelThatWasDeadForAMinute) {
  std::map<std::string, int> lost;
  run({.link = Link::meo, .duration_s = 330.0, .random_beacons = 15, .channels = 4},
      [&](beacon::Burst& burst, double time_s) {
        const bool is_dead = burst.channel->name == "meo-02" && time_s > 140.0 && time_s < 200.0;
        lost[burst.hex_id] += is_dead ? 1 : 0;
        burst.complete = burst.channel->name != "meo-03";
        return !is_dead;
      });
  for (const calibration::ReferenceBeacon& reference : scene.info.reference_beacons) {
    for (const std::string channel : {"meo-01", "meo-02", "meo-03"}) {
      const Evidence& row = assessment.rows.at({"2026-04-27", Link::meo, channel, reference.hex_id});
      EXPECT_EQ(row.expected, sent(channel, reference.hex_id));
      EXPECT_EQ(row.valid, row.expected - (channel == "meo-02" ? lost[reference.hex_id] : 0));
      EXPECT_EQ(row.complete, channel == "meo-03" ? 0 : row.valid);
    }
  }
  ASSERT_EQ(assessment.outages.size(), 1U);
  EXPECT_EQ(assessment.outages[0].channel.channel, "meo-02");
  EXPECT_NEAR(seconds_between(start, assessment.outages[0].period.from), 135.0, 6.0);
  EXPECT_NEAR(seconds_between(start, assessment.outages[0].period.until), 205.0, 6.0);

  // The first reference transmission has no calibration to check.
  const Evidence& all = assessment.rows.at({"2026-04-27", Link::meo});
  EXPECT_EQ(std::ssize(all.positions), all.chances - 1);
  EXPECT_EQ(all.delays_s.size(), 15U);
  EXPECT_NEAR(quantile(all.delays_s, 0.5).value(), 2.0, 0.1);
  EXPECT_EQ(requirement("First generation, one burst: within 5 km")["verdict"], "met");
  EXPECT_EQ(requirement("First generation, 10 minutes: within 5 km")["verdict"], "not measured");
  EXPECT_THAT(assessment_text(assessment, false),
              testing::ContainsRegex("meo-02 +silent +2026-04-27T00:02:"));
}

TEST_F(Quality, ASingleChannelIsExpectedToHearWhatNobodyHeard) {
  run({.link = Link::geo, .duration_s = 1500.0, .beacon_sites = {{-17.0, -44.0}}, .random_beacons = 0},
      [](beacon::Burst& /*burst*/, double time_s) { return time_s < 590.0 || time_s > 910.0; });
  const std::string day = format_utc(start).substr(0, 10);
  const Evidence& row = assessment.rows.at({day, Link::geo, "geo", scene.beacons[0].hex_id});
  EXPECT_EQ(row.expected, std::ssize(scene.bursts));
  EXPECT_NEAR(row.expected - row.valid, 6.5, 0.6);
  EXPECT_EQ(assessment.outages.size(), 1U);
  const Json line = requirement("A valid message within 5 minutes");
  EXPECT_EQ(line["measured_percent"], 80.0);
  EXPECT_EQ(line["verdict"], "missed");
  EXPECT_EQ(requirement("A valid message within 10 minutes")["verdict"], "too few cases");
}

TEST_F(Quality, GivesTheErrorsOfATestBeaconInLowPasses) {
  run({.beacon_sites = {{-17.0, -44.0}}, .random_beacons = 0, .passes = 2});
  ASSERT_EQ(assessment.positions.size(), 2U);
  for (std::size_t pass = 0; pass < 2; ++pass) {
    EXPECT_NEAR(assessment.positions[pass].error_km,
                locate::distance_km(locations.at(pass).positions[0], -17.0, -44.0), 1e-3);
  }
  EXPECT_EQ(requirement("Nominal solutions: within 5 km")["measured_percent"], 100.0);
  EXPECT_THAT(assessment.outages, testing::IsEmpty());
  EXPECT_EQ(assessment.rows.at({"2026-04-27", Link::onboard}).delays_s.size(), 2U);
}

TEST(QualityLog, OfTheFirstVersionIsStillReadAndItsNamesStayText) {
  Log log;
  ASSERT_TRUE(read_log(test::fixture("quality-v1"), {}, log));
  EXPECT_THAT(log.warnings, testing::ElementsAre(HasSubstr("1 line left out")));
  const Assessment assessment = assess(log);
  EXPECT_THAT(assessment_csv(assessment),
              testing::AllOf(HasSubstr("'=<b>"),
                             HasSubstr(",C00F429578002C1,2,2,1,36.5,36.5,2,1,50.0,0.8,0.8,100.0,")));
  EXPECT_THAT(assessment_page(assessment, "1"),
              testing::AllOf(HasSubstr("=&#60;b&#62;"), testing::Not(HasSubstr("<b>")), HasSubstr("<svg")));
  // The outage runs across midnight.
  EXPECT_EQ(assessment.rows.at({"2026-04-27", Link::meo}).outage_s, 20.0);
  EXPECT_EQ(assessment.rows.at({"2026-04-28", Link::meo}).outage_s, 60.0);

  Log one_day;
  read_log(test::fixture("quality-v1"), {parse_day("2026-04-28")}, one_day);
  EXPECT_EQ(assess(one_day).rows.begin()->first.day, "2026-04-28");
}

TEST(QualityLog, StaysWithinItsQuotaByLosingItsOldestDays) {
  const test::ScratchFolder folder;
  const std::string lines(300, '\n');
  const UtcTime first = parse_day("2026-04-27");
  for (int day = 0; day < 5; ++day) {
    append_to_daily_log(folder.path(), first + std::chrono::days(day), lines, 1000);
  }
  EXPECT_THAT(daily_logs(folder.path()),
              testing::ElementsAre(folder / "quality/2026-04-30.jsonl", folder / "quality/2026-05-01.jsonl"));
  EXPECT_THROW(append_to_daily_log(folder.path(), first + std::chrono::days(4), std::string(700, '\n'), 1000),
               drivers::FileError);
  EXPECT_EQ(daily_logs(folder.path()).size(), 2U);
}

}  // namespace
}  // namespace sarlut::quality
