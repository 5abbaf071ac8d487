#include <fmt/core.h>
#include <gmock/gmock.h>

#include <algorithm>

#include "calibration/orbits/motion/passes.hpp"
#include "calibration/orbits/orbit_catalogue.hpp"
#include "calibration/orbits/sgp4/sgp4_orbit.hpp"
#include "tests/support/files.hpp"

namespace sarlut::calibration {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr std::string_view metop_line_1 =
    "1 38771U 12049A   26117.43731546  .00000111  00000+0  70665-4 0  9992";
constexpr std::string_view metop_line_2 =
    "2 38771  98.6547 169.9385 0003427 122.1276 238.0234 14.21433439706059";

UtcTime at(std::string_view text) { return parse_utc(text).value(); }

ElementSet metop_set() {
  return {"METOP-B",   38771,     at("2026-04-27T10:29:44.055744"),
          14.21433439, 0.0003427, 98.6547,
          169.9385,    122.1276,  238.0234,
          7.0665e-5};
}

/// With `text` from that column on, counting from 1, and a new check digit.
std::string edited(std::string_view original, std::size_t column, std::string_view text) {
  std::string line = std::string(original).replace(column - 1, text.size(), text);
  int sum = 0;
  for (const char sign : line.substr(0, 68)) {
    sum += sign >= '0' && sign <= '9' ? sign - '0' : static_cast<int>(sign == '-');
  }
  line[68] = static_cast<char>('0' + sum % 10);
  return line;
}

std::string three_lines(std::string_view first = metop_line_1, std::string_view second = metop_line_2) {
  return fmt::format("METOP-B\n{}\n{}\n", first, second);
}

ElementSet only_set(std::string_view text) {
  const ElementSets parsed = parse_element_sets(text);
  EXPECT_EQ(parsed.sets.size(), 1U) << text;
  EXPECT_THAT(parsed.warnings, testing::IsEmpty()) << text;
  return parsed.sets.at(0);
}

TEST(ElementSets, ReadsTwoLineSetsAsPeopleSaveThem) {
  std::string utf16 = "\xFF\xFE";
  for (const char sign : three_lines()) {
    utf16 += {sign, '\0'};
  }
  const std::vector<std::string> texts{
      three_lines(),
      utf16,
      fmt::format("\xEF\xBB\xBFMETOP-B   \r\n{}  \r\n{}\r\n\r\n", metop_line_1, metop_line_2),
      fmt::format("0 METOP-B\r{}\r{}", metop_line_1, metop_line_2),
      fmt::format("# saved today\n\nMETOP-B\n\n  {}\n\n  {}", metop_line_1, metop_line_2),
      three_lines(metop_line_1.substr(0, 68), metop_line_2.substr(0, 68)),
      three_lines(edited(metop_line_1, 10, "        ")),
      three_lines(edited(metop_line_1, 34, "+.00000111 +00000+0 +70665-4"),
                  edited(metop_line_2, 9, "098.6547"))};
  for (const std::string& text : texts) {
    EXPECT_EQ(only_set(text), metop_set()) << text;
  }
  EXPECT_EQ(only_set(three_lines().substr(8)).name, "");
}

TEST(ElementSets, ReadsEveryFormOfCatalogueNumber) {
  for (const auto& [text, number] :
       {std::pair{"A5544", 105544}, {"J0001", 180001}, {"Z9999", 339999}, {"  965", 965}, {"00965", 965}}) {
    EXPECT_EQ(only_set(three_lines(edited(metop_line_1, 3, text), edited(metop_line_2, 3, text))).norad_id,
              number);
  }
}

TEST(ElementSets, ReadsOmmInEveryForm) {
  const std::vector<std::pair<std::string, std::string>> fields{
      {"OBJECT_NAME", "METOP-B"},        {"EPOCH", "2026-04-27T10:29:44.055744"},
      {"MEAN_MOTION", "14.21433439"},    {"ECCENTRICITY", ".0003427"},
      {"INCLINATION", "98.6547"},        {"RA_OF_ASC_NODE", "169.9385"},
      {"ARG_OF_PERICENTER", "122.1276"}, {"MEAN_ANOMALY", "238.0234"},
      {"NORAD_CAT_ID", "38771"},         {"BSTAR", ".70665E-4"}};
  const auto joined = [&](std::string_view format) {
    std::string text;
    for (const auto& [keyword, value] : fields) {
      text += fmt::format(fmt::runtime(format), keyword, value);
    }
    return text;
  };
  std::string decimal_commas = joined("{0};") + "\r\n" + joined("{1};");
  std::ranges::replace(decimal_commas, '.', ',');
  const std::vector<std::string> texts{
      "[{" + joined(R"("{0}": "{1}", )") + R"("EPHEMERIS_TYPE": 0}])",
      "<?xml version=\"1.0\"?><ndm><omm><body>" + joined("<{0}>{1}</{0}>\n") + "</body></omm></ndm>",
      "CCSDS_OMM_VERS = 2.0\n" + joined("{0} = {1}\n"), joined("{0},") + "\n" + joined("\"{1}\","),
      decimal_commas};
  for (const std::string& text : texts) {
    EXPECT_EQ(only_set(text), metop_set()) << text;
  }
}

TEST(ElementSets, PublishedOmmAndTleGiveTheSameOrbits) {
  const auto omm = test::shared_file("data/orbits/leo.omm.json");
  const auto tle = test::shared_file("data/orbits/leo.tle");
  if (!omm || !tle) {
    GTEST_SKIP() << "needs SARLUT_SHARED";
  }
  OrbitCatalogue lines;
  lines.add_text(test::read_file(*tle));
  for (const ElementSet& set : parse_element_sets(test::read_file(*omm)).sets) {
    const auto orbit = lines.orbit(set.norad_id, set.epoch);
    ASSERT_TRUE(orbit) << set.name;
    EXPECT_LT((orbit->position_m(set.epoch) - Sgp4Orbit(set).position_m(set.epoch)).norm(), 2.0) << set.name;
  }
}

TEST(ElementSets, NamesWhatIsWrong) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "no element sets"},
      {"No GP data found", "no element sets"},
      {"<html><body>Too many requests</body></html>", "no element sets"},
      {three_lines(std::string(metop_line_1).replace(25, 1, "9")), "check digit"},
      {three_lines(metop_line_1, metop_line_2.substr(0, 50)), "cut"},
      {three_lines(metop_line_1, edited(metop_line_2, 3, "38772")), "different satellites"},
      {three_lines(metop_line_1, edited(metop_line_2, 53, "00.00000000")), "mean motion"},
      {three_lines(edited(metop_line_1, 63, "4")), "SGP4-XP"},
      {std::string(metop_line_1), "no line 2"},
      {R"([{"EPOCH": "2026-04-27T10:29:44", "MEAN_MOT)", "cut short"},
      {R"({"NORAD_CAT_ID": 1, "EPOCH": "27/04/2026 10:29"})", "EPOCH"},
      {"{\"a\":" + std::string(100'000, '['), "nested"}};
  for (const auto& each : cases) {
    EXPECT_THAT([&] { std::ignore = parse_element_sets(each.first); },
                ThrowsMessage<OrbitError>(HasSubstr(each.second)));
  }
}

TEST(ElementSets, ADamagedSetCostsOnlyItself) {
  const ElementSets parsed =
      parse_element_sets(three_lines(metop_line_1, metop_line_2.substr(0, 40)) + three_lines());
  EXPECT_THAT(parsed.sets, testing::ElementsAre(metop_set()));
  EXPECT_THAT(parsed.warnings, testing::ElementsAre(HasSubstr("line 2")));
}

TEST(OrbitCatalogue, JudgesAgeByTheTimeAskedFor) {
  OrbitCatalogue catalogue;
  for (const char* day : {"98117", "26117", "26127"}) {
    catalogue.add_text(three_lines(edited(metop_line_1, 19, day)));
  }
  const auto epoch_for = [&](std::string_view time) {
    return format_utc(catalogue.nearest(38771, at(time))->epoch).substr(0, 10);
  };
  EXPECT_EQ(epoch_for("1990-01-01T00:00"), "1998-04-27");
  EXPECT_EQ(epoch_for("2026-05-02T00:00"), "2026-04-27");
  EXPECT_EQ(epoch_for("2026-05-03T00:00"), "2026-05-07");
  EXPECT_EQ(catalogue.nearest(1, {}), nullptr);

  const auto error_m = [&](std::string_view time) {
    return catalogue.orbit(38771, at(time))->uncertainty(at(time)).along_track_m;
  };
  EXPECT_LT(error_m("1998-04-28T00:00"), 1e3);
  EXPECT_GT(error_m("1998-03-28T00:00"), 10e3);
  EXPECT_GT(error_m("2026-06-07T00:00"), 10e3);
}

TEST(OrbitCatalogue, DistrustsAnAbsurdDragTermEvenAtItsEpoch) {
  const ElementSet set = only_set(three_lines(edited(metop_line_1, 54, "-27963+1")));
  EXPECT_DOUBLE_EQ(set.bstar, -2.7963);
  EXPECT_GT(Sgp4Orbit(set).uncertainty(set.epoch).along_track_m, 50e3);
}

// The expected figures of the next three tests are from python-sgp4 2.15 and Skyfield 1.45, with UT1 as UTC.

TEST(Orbit, PositionsAreEarthFixed) {
  const State state = Sgp4Orbit(metop_set()).state(at("2026-04-28T00:00"));
  EXPECT_LT((state.position_m - Vector3(5076309.847, -5102614.287, -283320.280)).norm(), 1.0);
  const Vector3 site_m = to_earth_fixed({-15.86, -47.9, 1060.0});
  EXPECT_LT((site_m - Vector3(4115004.978, -4554166.247, -1732120.509)).norm(), 0.01);
  EXPECT_NEAR(to_site(site_m).height_m, 1060.0, 1e-3);
}

TEST(Orbit, DeepSpaceTermsHoldForTenDays) {
  const auto sets = parse_element_sets(
                        "1 37846U 11060A   26116.22899249 -.00000091  00000+0  00000+0 0  9996\n"
                        "2 37846  57.0096 343.1709 0003765  27.2500 332.8105  1.70475694 90230\n"
                        "1 28912U 05049B   26116.93089426  .00000118  00000+0  00000+0 0  9995\n"
                        "2 28912   9.2489  54.6630 0000512 343.3476 197.6940  1.00275091  6487\n")
                        .sets;
  using testing::DoubleNear;
  using testing::Pointwise;
  EXPECT_THAT(sgp4::Propagator(sets.at(0)).position_km(14400.0),
              Pointwise(DoubleNear(1e-3), {28415.050553, -3738.406416, 7350.665320}));
  EXPECT_THAT(sgp4::Propagator(sets.at(1)).position_km(14400.0),
              Pointwise(DoubleNear(1e-3), {-17402.843784, -38382.240899, -1329.560180}));
}

TEST(Orbit, PredictsPasses) {
  const auto passes = predict_passes(Sgp4Orbit(metop_set()), {-15.86, -47.9, 1060.0}, at("2026-04-27T18:00"),
                                     at("2026-04-28T06:00"));
  ASSERT_EQ(passes.size(), 2U);
  EXPECT_NEAR(seconds_between(at("2026-04-27T23:50:09.6"), passes[0].rise), 0.0, 0.3);
  EXPECT_NEAR(seconds_between(at("2026-04-28T01:40:08.2"), passes[1].set), 0.0, 0.3);
  EXPECT_NEAR(passes[0].max_elevation_deg, 49.022, 0.002);
  EXPECT_NEAR(passes[1].max_elevation_deg, 11.971, 0.002);
}

}  // namespace
}  // namespace sarlut::calibration
