#include "pipeline/process/measurements/locate.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <random>

#include "calibration/earth/frames.hpp"
#include "calibration/earth/light_time.hpp"
#include "pipeline/beacon/message/identity.hpp"
#include "pipeline/output/records/records.hpp"
#include "pipeline/process/measurements/burst_sorter.hpp"
#include "pipeline/process/measurements/messages.hpp"
#include "tests/support/files.hpp"
#include "tools/simulate/scene/scene.hpp"

namespace sarlut::process {
namespace {

using calibration::Link;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

constexpr std::string_view table_header =
    "time,frequency_hz,cn0_dbhz,message,self_test,link,norad_id,channel,station_lat_deg,station_lon_deg,"
    "station_height_m\n";

std::string table_row(const beacon::Burst& burst) {
  const calibration::Channel& channel = *burst.channel;
  return fmt::format("{},{:.3f},{:.1f},{},{},{},{},{},{},{},{}\n", format_utc(burst.time),
                     *burst.frequency_hz, *burst.cn0_dbhz, burst.message, burst.self_test,
                     link_name(channel.link), *channel.norad_id, channel.name, channel.station->lat_deg,
                     channel.station->lon_deg, channel.station->height_m);
}

std::string table_of(const std::vector<beacon::Burst>& bursts) {
  std::string table(table_header);
  for (const beacon::Burst& burst : bursts) {
    table += table_row(burst);
  }
  return table;
}

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
  return text;
}

/// Locates from tables of what a perfect receiver would measure.
class Locate : public testing::Test {
 protected:
  void use(const simulate::SceneOptions& options) {
    scene = simulate::make_scene(options);
    test::write_file(folder / "orbits.tle", scene.info.orbits);
    settings.input.orbit_files = {folder / "orbits.tle"};
    settings.station.reference_beacons = scene.info.reference_beacons;
  }
  void use_low_pass() { use({.beacon_sites = {{-17.0, -44.0}}, .random_beacons = 2}); }
  void use_meo() {
    use({.link = Link::meo, .duration_s = 120.0, .beacon_sites = {{-17.0, -44.0}}, .random_beacons = 0});
  }

  /// Returns the lines of the locations.
  std::string locate_files(const std::vector<std::filesystem::path>& inputs) {
    std::string lines;
    troubles.clear();
    alerts = 0;
    process::Run run(settings, sink_of(
                                   [&](const locate::Location& location) {
                                     lines += output::location_record(location);
                                     last[location.hex_id] = location;
                                   },
                                   [this](const sit::Message& /*alert*/) { ++alerts; },
                                   [this](const Warning& warning) { troubles += warning.text + '\n'; },
                                   [this](const Failure& failure) { troubles += failure.text + '\n'; }));
    locate_inputs(run, inputs);
    succeeded = run.finish();
    return lines;
  }
  std::string locate_table(const std::string& table) {
    test::write_file(folder / "table.csv", table);
    return locate_files({folder / "table.csv"});
  }

  [[nodiscard]] const locate::Location& best() const { return last.at(scene.beacons[0].hex_id); }
  [[nodiscard]] double error_km() const {
    const locate::Position& position = best().positions.front();
    return (calibration::to_earth_fixed({position.lat_deg, position.lon_deg}) -
            calibration::to_earth_fixed(scene.beacons[0].site))
               .norm() /
           1e3;
  }

  test::ScratchFolder folder;
  simulate::Scene scene;
  Settings settings;
  std::map<std::string, locate::Location> last;
  std::string troubles;
  int alerts = 0;
  bool succeeded = false;
};

TEST_F(Locate, OrderAndRepeatsChangeNothing) {
  for (const bool meo : {false, true}) {
    meo ? use_meo() : use_low_pass();
    const std::string expected = locate_table(table_of(scene.bursts));
    EXPECT_THAT(troubles, IsEmpty());
    EXPECT_LT(error_km(), 1.0);
    const int expected_alerts = alerts;

    // So many that they are sorted on the disk.
    std::vector<beacon::Burst> rows;
    while (rows.size() <= BurstSorter::most_in_memory) {
      rows.insert(rows.end(), scene.bursts.begin(), scene.bursts.end());
    }
    std::ranges::shuffle(rows, std::mt19937(1));
    EXPECT_EQ(locate_table(table_of(rows)), expected);
    EXPECT_EQ(alerts, expected_alerts);
  }
}

TEST_F(Locate, AWorseMeasurementOfTheSameBurstIsNoNewEvidence) {
  use_meo();
  const std::string expected = locate_table(table_of(scene.bursts));
  std::vector<beacon::Burst> again = scene.bursts;
  for (beacon::Burst& burst : again) {
    burst.time -= std::chrono::microseconds(40);
    *burst.cn0_dbhz -= 10.0;
  }
  test::write_file(folder / "again.csv", table_of(again));
  EXPECT_EQ(locate_files({folder / "again.csv", folder / "table.csv"}), expected);
}

TEST_F(Locate, ASpreadsheetsTableGivesTheSamePositions) {
  use_low_pass();
  const std::string table = table_of(scene.bursts);
  const std::string expected = locate_table(table);
  std::string saved = replaced(replaced(table, ",", ";"), ".", ",");
  saved = replaced(replaced(replaced(saved, "2026-04-27T", "27/04/2026 "), "Z;", ";"), "false", "FALSO");
  saved = replaced(replaced(saved, "frequency_hz", "Frequency (Hz)"), "\n", "\r\n");
  EXPECT_EQ(locate_table("\xEF\xBB\xBFPass of Monday;;\r\n;;\r\n" + saved + ";;;\r\n"), expected);
  EXPECT_THAT(troubles, IsEmpty());
}

TEST_F(Locate, AnAmbiguousDateNeedsAnotherRowOrTheOption) {
  use({.start = parse_utc("2026-05-04T00:00Z"), .beacon_sites = {{-17.0, -44.0}}, .random_beacons = 0});
  const std::string expected = locate_table(table_of(scene.bursts));
  ASSERT_THAT(expected, HasSubstr("2026-05-04T"));
  const std::string table = replaced(table_of(scene.bursts), "2026-05-04T", "5/4/2026 ");
  EXPECT_THAT(locate_table(table), IsEmpty());
  EXPECT_THAT(
      troubles,
      HasSubstr("table.csv: row 2: '5/4/2026' may have the day or the month first; give --date-order"));
  EXPECT_EQ(locate_table(table + replaced(table_row(scene.bursts[0]), "2026-05-04T", "5/13/2026 ")),
            expected);
  settings.input.date_order = DateOrder::month_first;
  EXPECT_EQ(locate_table(table), expected);
}

TEST_F(Locate, RoundedTimesWidenTheRadius) {
  use_low_pass();
  locate_table(table_of(scene.bursts));
  const double exact_km = best().expected_error_km;
  for (beacon::Burst& burst : scene.bursts) {
    burst.time = std::chrono::round<std::chrono::seconds>(burst.time);
  }
  locate_table(replaced(table_of(scene.bursts), ".000000000Z", ""));
  EXPECT_THAT(troubles, HasSubstr("times are rounded to 1 s"));
  EXPECT_GT(best().expected_error_km, 1.5 * exact_km);
  EXPECT_LT(error_km(), best().expected_error_km);
}

TEST_F(Locate, ABadRowCostsOnlyItself) {
  use_low_pass();
  const std::string expected = locate_table(table_of(scene.bursts));
  const std::string good = table_row(scene.bursts[0]);
  for (const auto& [row, cause] :
       {std::pair{replaced(good, ",4060", ",0.4060"), "frequency_hz: '0.4060"},
        {replaced(good, fmt::format("{:.3f}", *scene.bursts[0].frequency_hz), "406.037"),
         "frequency_hz: 406.037 is not from"},
        {replaced(good, scene.bursts[0].message, "7.02E+29"), "message: "},
        {replaced(good, "onboard", "moon"), "link: \"moon\" is not one of"},
        {replaced(good, ",leo,-", ",leo,-1"), "station_lat_deg: -117 is not from -90 to 90"},
        {replaced(good, "\n", ",more\n"), "it has 12 cells"}}) {
    EXPECT_EQ(locate_table(std::string(table_header) + row + table_of(scene.bursts)), expected);
    EXPECT_THAT(troubles, HasSubstr(std::string("table.csv: row 2: ") + cause));
    EXPECT_FALSE(succeeded);
  }
}

TEST_F(Locate, WhatIsNoTableOfMeasurementsIsRefusedEarly) {
  std::string bad_rows(table_header);
  for (int row = 0; row < 5000; ++row) {
    bad_rows += "soon,high\n";
  }
  for (const auto& [text, cause] :
       {std::pair<std::string, std::string>{bad_rows, "the rest from row 102 on is left out"},
        {"", "holds no measurements"},
        {"PK\x03\x04", "save the table as CSV"},
        {"time,message,link\n", "row 1: the header has no column frequency_hz"},
        {"time,frequency_hz,message,Time\n", "two columns hold time"},
        {"time,frequency_hz,message\n", "give --link"},
        {std::string(300'000, '{'), "line 1: it is longer than the limit"}}) {
    locate_table(text);
    EXPECT_THAT(troubles, HasSubstr(cause));
    EXPECT_LE(std::ranges::count(troubles, '\n'), 11);
    EXPECT_FALSE(succeeded);
  }
}

TEST_F(Locate, AMessageThatFailsItsCodeGivesNoIdentity) {
  use_meo();
  for (beacon::Burst& burst : scene.bursts) {
    burst.message.replace(8, 6, "A5A5A5");
  }
  EXPECT_THAT(locate_table(table_of(scene.bursts)), IsEmpty());
  EXPECT_THAT(troubles, HasSubstr("check bits show errors; the first is in row 2"));
  EXPECT_EQ(alerts, 0);
}

TEST_F(Locate, AnIdentityStandsForAMessageThatSaysNoMore) {
  for (const int generation : {1, 2}) {
    use({.link = Link::meo, .duration_s = 60.0, .random_beacons = 12, .generation = generation});
    for (const simulate::Beacon& sender : scene.beacons) {
      const GivenMessage given = read_given_message(sender.hex_id);
      EXPECT_EQ(beacon::identify(given.message).hex_id, sender.hex_id);
      EXPECT_FALSE(beacon::identify(given.message).position);
      EXPECT_FALSE(given.complete);
    }
    const std::string& message = scene.bursts[0].message;
    EXPECT_EQ(read_given_message(message).message, message);
    EXPECT_TRUE(read_given_message(message).complete);
  }
  EXPECT_EQ(read_given_message("000000006007A14ABC00160E908240").hex_id, "C00F429578002C1");
}

TEST_F(Locate, AReferenceBeaconThatSendsTheSelfTestPatternCalibrates) {
  use_meo();
  const std::string expected = locate_table(table_of(scene.bursts));
  for (beacon::Burst& burst : scene.bursts) {
    burst.self_test = burst.hex_id != scene.beacons[0].hex_id;
  }
  EXPECT_EQ(locate_table(table_of(scene.bursts)), expected);
  EXPECT_THAT(expected, Not(HasSubstr("not calibrated")));
  EXPECT_LT(error_km(), 1.0);
}

TEST_F(Locate, EachRowKeepsItsOwnStation) {
  use_meo();
  // Three of the six downlinks are moved to a second station, whose channels have the same names.
  std::vector<beacon::Burst> rows;
  const Site there{-23.5, -46.6, 760.0};
  calibration::OrbitCatalogue orbits;
  orbits.add_text(scene.info.orbits);
  for (beacon::Burst burst : scene.bursts) {
    calibration::Channel channel = *burst.channel;
    const int number = channel.name.back() - '1';
    if (number >= 3) {
      const auto orbit = orbits.orbit(*channel.norad_id, burst.time);
      const auto near =
          calibration::downlink(*orbit, calibration::to_earth_fixed(*channel.station), burst.time);
      const auto far = calibration::downlink(*orbit, calibration::to_earth_fixed(there), burst.time);
      burst.time = add_seconds(burst.time, far.delay_s - near.delay_s);
      *burst.frequency_hz *= (1.0 - far.rate) / (1.0 - near.rate);
      channel.station = there;
    }
    channel.name = fmt::format("dish-{}", number % 3);
    burst.channel = std::make_shared<const calibration::Channel>(channel);
    rows.push_back(burst);
  }
  settings.input.overrides.station = there;
  locate_table(table_of(rows));
  EXPECT_EQ(best().arrival.value().views.size(), 6U);
  EXPECT_LT(error_km(), 1.0);
  EXPECT_EQ(troubles, "--station is not used, as the rows have several values of their own\n");
}

TEST_F(Locate, AnOptionFillsInOrCorrects) {
  use_low_pass();
  const std::string table = table_of(scene.bursts);
  const std::string expected = locate_table(table);
  settings.input.overrides.norad_id = 38771;
  EXPECT_EQ(locate_table(replaced(table, ",38771,", ",,")), expected);
  EXPECT_THAT(troubles, IsEmpty());
  EXPECT_EQ(locate_table(replaced(table, ",38771,", ",33591,")), expected);
  EXPECT_THAT(troubles, HasSubstr("--satellite replaces"));
}

TEST_F(Locate, ReadsAFolderOfVersion1AndNeverWritesOverAnInput) {
  settings.out = folder / "out";
  locate_files({test::fixture("output-v1")});
  EXPECT_TRUE(succeeded) << troubles;
  const std::string bursts = test::read_file(folder / "out/bursts.jsonl");
  EXPECT_THAT(bursts,
              HasSubstr(R"("link":"onboard","norad_id":38771,"station_id":7101,"station_lat_deg":-15.86)"));
  EXPECT_THAT(bursts, HasSubstr(R"("input":"pass.h5")"));

  locate_files({folder / "out"});
  EXPECT_THAT(troubles, HasSubstr("would replace this input"));
  EXPECT_EQ(test::read_file(folder / "out/bursts.jsonl"), bursts);
}

}  // namespace
}  // namespace sarlut::process
