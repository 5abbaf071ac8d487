// Which satellites are followed, what `passes` tells of them, and orbits from a URL.

#include <nlohmann/json.hpp>

#include "calibration/base/text.hpp"
#include "calibration/orbits/elements/three_line.hpp"
#include "calibration/orbits/motion/orbit.hpp"
#include "drivers/recording/open_recording.hpp"
#include "pipeline/station/tracking/schedule.hpp"
#include "rig.hpp"
#include "tests/support/orbit_server.hpp"

namespace sarlut::test {
namespace {

using calibration::Link;
using station::ScheduledPass;
using testing::HasSubstr;
using namespace std::chrono_literals;

constexpr Site tracking_site{-15.86, -47.90, 1060.0};
const UtcTime tracking_day = *parse_utc("2026-04-27T00:00Z");
constexpr int metop_b = 38771;

std::filesystem::path demo_orbit_file() { return fixture("../../data/demo-orbits.tle"); }

calibration::OrbitCatalogue catalogue_of(const std::string& text) {
  calibration::OrbitCatalogue orbits;
  orbits.add_text(text);
  return orbits;
}

std::vector<ScheduledPass> schedule_for(const calibration::OrbitCatalogue& orbits,
                                        const std::vector<station::Antenna>& antennas,
                                        std::chrono::hours span) {
  return station::schedule_passes(orbits, tracking_site, antennas, {}, tracking_day, tracking_day + span);
}

TEST(Schedule, GivesEveryPassOfAReadableSatelliteWholeAndTheRestToOthers) {
  const auto orbits = catalogue_of(read_file(demo_orbit_file()));
  const auto shared = schedule_for(orbits, {{"a", Link::leo_sarr}}, 168h);
  const auto own = schedule_for(orbits, {{"a", Link::leo_sarr, metop_b}}, 168h);
  ASSERT_GT(own.size(), 20U);
  for (const ScheduledPass& pass : own) {
    EXPECT_TRUE(std::ranges::any_of(shared, [&](const ScheduledPass& one) {
      return one.channel == "a" && one.start == pass.start && one.end == pass.end;
    })) << format_utc(pass.start);
  }
  EXPECT_GT(std::ranges::count(shared, "a", &ScheduledPass::channel), 2 * std::ssize(own));
}

/// The hours from `first` to `last` of the day, for the satellites of the table that have a code.
std::string sp3_for_hours(const calibration::OrbitCatalogue& orbits, int first, int last) {
  std::string text = "#dP2026  4 27  0  0  0.00000000      24 ORBIT IGS20 FIT TEST\n%c M  cc UTC ccc\n";
  for (int quarter = 4 * first; quarter < 4 * last; ++quarter) {
    text += fmt::format("*  2026  4 27 {:2} {:2}  0.00000000\n", quarter / 4, quarter % 4 * 15);
    for (const int norad_id : orbits.satellites()) {
      const UtcTime time = tracking_day + quarter * 15min;
      const calibration::Vector3 km = orbits.orbit(norad_id, time)->position_m(time) / 1e3;
      text += fmt::format("P{}{:14.6f}{:14.6f}{:14.6f}      0.000000\n",
                          calibration::find_satellite(norad_id)->names.back(), km.x(), km.y(), km.z());
    }
  }
  return text + "EOF\n";
}

calibration::OrbitCatalogue galileo_orbits() {
  const auto all = catalogue_of(read_file(fixture("../../data/demo-meo-orbits.tle")));
  calibration::OrbitCatalogue galileo;
  for (const int norad_id : all.satellites()) {
    const calibration::Satellite* known = calibration::find_satellite(norad_id);
    if (known != nullptr && known->downlink_hz == calibration::galileo_downlink_hz) {
      galileo.add(*all.nearest(norad_id, tracking_day));
    }
  }
  return galileo;
}

TEST(Schedule, FollowsPreciseOrbitsThatCoverPartsOfTheDay) {
  const auto galileo = galileo_orbits();
  const std::vector<station::Antenna> antennas{
      {"a", Link::meo}, {"b", Link::meo}, {"c", Link::meo}, {"d", Link::meo}};
  const auto tracked_at = [](const std::vector<ScheduledPass>& passes, std::chrono::hours hour) {
    std::set<int> tracked;
    for (const ScheduledPass& pass : passes) {
      if (pass.start <= tracking_day + hour && tracking_day + hour < pass.end) {
        tracked.insert(pass.norad_id);
      }
    }
    return tracked;
  };
  const auto whole = schedule_for(catalogue_of(sp3_for_hours(galileo, 0, 24)), antennas, 24h);
  auto pieces = catalogue_of(sp3_for_hours(galileo, 6, 11));
  pieces.add_text(sp3_for_hours(galileo, 11, 15));
  pieces.add_text(sp3_for_hours(galileo, 18, 22));
  const auto pieced = schedule_for(pieces, antennas, 24h);
  for (int hour = 0; hour < 24; ++hour) {
    const bool covered = (hour >= 6 && hour < 15) || (hour >= 18 && hour < 22);
    EXPECT_EQ(tracked_at(pieced, hour * 1h).size(), covered ? 4U : 0U) << hour;
    EXPECT_EQ(tracked_at(whole, hour * 1h).size(), 4U);
  }
  EXPECT_TRUE(std::ranges::any_of(pieced, [](const ScheduledPass& pass) {
    return pass.start < tracking_day + 11h && pass.end > tracking_day + 11h;
  })) << "a track goes on from one file into the next";
}

TEST(Satellites, HaveTheirNumbersAndRetiredOnesAreNotFollowed) {
  const std::map<std::string, int> numbers{{"GSAT0225", 429},    {"GSAT0226", 423},    {"GSAT0227", 406},
                                           {"GSAT0232", 416},    {"Cosmos 2501", 502}, {"Cosmos 2547", 503},
                                           {"Cosmos 2557", 504}, {"E29", 429},         {"E06", 406}};
  const auto named = [](const std::string& name) {
    return *calibration::find_satellite(calibration::parse_satellite(name).value());
  };
  for (const auto& [name, number] : numbers) {
    EXPECT_EQ(named(name).sarsat_id, number) << name;
  }
  EXPECT_TRUE(named("GOES 19").in_service);
  EXPECT_FALSE(named("GOES 16").in_service);
  calibration::OrbitCatalogue retired;
  retired.add(*galileo_orbits().nearest(named("GSAT0205").norad_id, tracking_day));
  EXPECT_THAT(schedule_for(retired, {{"a", Link::meo}}, 24h), testing::IsEmpty());
}

Outcome run_passes(std::vector<std::string> more, const std::string& orbits = demo_orbit_file()) {
  more.insert(more.begin(),
              {"passes", "--station=-15.86,-47.90,1060", "--orbits", orbits, "--start", "2026-04-27T11:00Z"});
  return run_sarlut(more);
}

TEST(Passes, GivesATrackThatRisesAndSetsWithItsDopplerShift) {
  const std::string lines =
      run_passes({"--satellite", "Metop-B", "--hours", "1", "--track", "10", "--json"}).out;
  std::vector<nlohmann::json> track;
  for (const std::string_view line : data_lines(lines)) {
    track.push_back(nlohmann::json::parse(line));
  }
  ASSERT_GT(track.size(), 40U);
  EXPECT_THAT(track.front()["time"].get<std::string>(),
              testing::MatchesRegex("2026-04-27T11:(19|20):.0.000000000Z"));
  EXPECT_NEAR(track.front()["elevation_deg"], 5.5, 0.5);
  EXPECT_NEAR(track.back()["elevation_deg"], 5.5, 0.5);
  const double closing_m_per_s =
      (track[0]["range_km"].get<double>() - track[2]["range_km"].get<double>()) * 1e3 / 20;
  EXPECT_NEAR(track[1]["doppler_hz"], closing_m_per_s / 299'792'458.0 * 1544.5e6, 50.0);
}

TEST(Passes, GivesABearingForAFixedDishAndSaysWhatItCannotFollow) {
  const ScratchFolder folder;
  // At Greenwich's longitude at that time, which from the site is at an azimuth of 76.1 and 32.8 high.
  write_file(folder / "geo.tle", calibration::three_line_text(
                                     {"MSG-3", 38552, tracking_day, 1.0027, 0.0, 0.0, 0.0, 0.0, 214.997}));
  const std::string told = run_passes({"--satellite", "MSG-3"}, folder / "geo.tle").out;
  EXPECT_THAT(told,
              testing::ContainsRegex(R"(Fix a dish for MSG-3 .* azimuth 76\.[0-3] .* elevation 32\.[6-9] )"));
  const auto now = nlohmann::json::parse(run_passes({"--now", "--json"}, folder / "geo.tle").out);
  EXPECT_NEAR(now["lon_deg"], 0.0, 0.1);
  EXPECT_THAT(run_passes({"--satellite", "MSG-4"}).err, HasSubstr("have none of MSG-4"));
  EXPECT_THAT(run_passes({"--satellite", "E03"}, fixture("../../data/demo-meo-orbits.tle")).out,
              HasSubstr("meo1"));
}

TEST(OrbitUrl, ServesPassesProcessAndLocateFromOneDownload) {
  const ScratchFolder folder;
  ::setenv("XDG_CACHE_HOME", (folder / "cache").c_str(), 1);
  OrbitServer server(read_file(demo_orbit_file()));
  EXPECT_EQ(run_passes({}, server.url()).out, run_passes({}).out);

  // A raw recording brings no orbits.
  ASSERT_EQ(run_sarlut({"simulate", folder / "pass.h5", "--beacon", "-16.5,-53", "--start",
                        "2026-04-27T11:00Z", "--duration", "300", "--rate", "80k"})
                .status,
            0);
  const UtcTime start = *drivers::open_recording(folder / "pass.h5", {})->info().channels.at(0).start_time;
  ASSERT_EQ(run_sarlut({"convert", folder / "pass.h5", folder / "pass.sigmf-meta"}).status, 0);
  std::filesystem::rename(folder / "pass.sigmf-data", folder / "raw.cs8");
  write_file(folder / "process.toml", fmt::format("orbits = ['{}']", server.url()));
  const Outcome processed =
      run_sarlut({"process", folder / "raw.cs8", "--rate", "80k", "--center", "406.05M", "--start",
                  format_utc(start), "--link", "onboard", "--satellite", "Metop-B", "--config",
                  folder / "process.toml", "--out", folder / "out"});
  EXPECT_THAT(processed.out, HasSubstr("1 located")) << processed.err;
  EXPECT_THAT(run_sarlut({"locate", folder / "out"}).out, HasSubstr("0 located"));
  EXPECT_THAT(run_sarlut({"locate", folder / "out", "--orbits", server.url()}).out, HasSubstr("1 located"));
  EXPECT_EQ(server.requests, 1);

  server.answer({.status = 404});
  const Outcome refused = run_sarlut({"locate", folder / "out", "--orbits", server.url() + "&other"});
  EXPECT_THAT(refused.err, testing::ContainsRegex("no orbits have come from .*status 404"));
  EXPECT_THAT(refused.out, HasSubstr("1 beacon"));
}

TEST(OrbitUrl, ThatHangsHoldsUpNoAlertOfTheStationAndIsTakenUpWhenItAnswers) {
  const ScratchFolder folder;
  OrbitServer server(read_file(demo_orbit_file()));
  server.hangs = true;
  const std::string config = fmt::format("[station]\nsite = [-15.86, -47.9]\norbits = '{}'\n", server.url()) +
                             simulated_radio("a", "beacons=1,duration_s=60,speed=max");
  const auto lacks_orbits = [](const station::Status& now) {
    return std::ranges::any_of(now.problems,
                               [](const auto& one) { return one.text.starts_with("no orbits have come"); });
  };
  {
    StationRig rig(folder, config);
    ASSERT_TRUE(rig.until([&](const auto& now) { return now.links[0].delivered > 0 && lacks_orbits(now); }))
        << rig.log();
    server.release();
    EXPECT_TRUE(rig.until([&](const auto& now) { return !now.sky.empty() && !lacks_orbits(now); }))
        << rig.log();
  }
  StationRig restarted(folder, config);
  EXPECT_TRUE(restarted.until([](const auto& now) { return !now.sky.empty(); }));
  EXPECT_EQ(server.requests, 1);
}

}  // namespace
}  // namespace sarlut::test
