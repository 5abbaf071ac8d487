#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cmath>

#include "calibration/base/text.hpp"
#include "calibration/orbits/orbit_catalogue.hpp"
#include "calibration/orbits/satellites/satellites.hpp"
#include "calibration/orbits/sgp4/sgp4_orbit.hpp"
#include "tests/support/files.hpp"

namespace sarlut::calibration {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr int galileo_e01 = 41550;
constexpr UtcTime gnss_day = std::chrono::sys_days{std::chrono::year{2026} / 4 / 27};

ElementSet galileo_like(int norad_id) {
  return {"", norad_id, gnss_day, 1.70475, 2e-4, 56.0, 40.0, 0.0, 10.0};
}

/// Six hours in GPS time, which is 18 s ahead of UTC.
std::string sp3_of(const Orbit& orbit, int missing_epoch = -1) {
  std::string text = "#dP2026  4 27  0  0  0.00000000      24 ORBIT IGS20 FIT TEST\n%c M  cc GPS ccc\n";
  for (int epoch = 0; epoch < 24; ++epoch) {
    const Vector3 km =
        (epoch == missing_epoch ? 0.0 : 1e-3) * orbit.position_m(add_seconds(gnss_day, 900.0 * epoch - 18.0));
    text += fmt::format("*  2026  4 27 {:2} {:2}  0.00000000\nPE01{:14.6f}{:14.6f}{:14.6f}      0.000000\n",
                        epoch / 4, epoch % 4 * 15, km.x(), km.y(), km.z());
  }
  return text + "EOF\n";
}

double apart_m(const Orbit& first, const Orbit& second, UtcTime time) {
  return (first.position_m(time) - second.position_m(time)).norm();
}

TEST(Sp3, InterpolatesInUtcHoweverTheFileWasSaved) {
  const Sgp4Orbit truth(galileo_like(galileo_e01));
  std::string saved = "\xEF\xBB\xBF";
  for (const char sign : sp3_of(truth)) {
    saved += sign == '\n' ? std::string("\r\n") : std::string(1, sign);
  }
  OrbitCatalogue catalogue;
  EXPECT_TRUE(catalogue.add_text(saved).empty());
  EXPECT_THAT(catalogue.satellites(), testing::ElementsAre(galileo_e01));
  for (const double time_s : {0.0, 4444.0, 10'782.0, 20'000.0}) {
    const UtcTime time = add_seconds(gnss_day, time_s);
    const auto orbit = catalogue.orbit(galileo_e01, time);
    EXPECT_LT(apart_m(*orbit, truth, time), 0.05);
    EXPECT_LT((orbit->state(time).velocity_m_per_s - truth.state(time).velocity_m_per_s).norm(), 1e-3);
  }
  EXPECT_EQ(catalogue.orbit(galileo_e01, add_seconds(gnss_day, 23'000.0)), nullptr);
}

TEST(Sp3, FindsTheSatelliteByItsElementSetAndFallsBackOnItInAGap) {
  constexpr int unlisted = 99'001;
  ElementSet rough = galileo_like(unlisted);
  const Sgp4Orbit truth(rough);
  rough.mean_anomaly_deg += 0.01;
  OrbitCatalogue catalogue;
  catalogue.add(rough);
  catalogue.add_text(sp3_of(truth, 12));
  for (const auto& [time_s, expected_m] : {std::pair{3000.0, 0.0}, {11'200.0, 5166.0}, {15'000.0, 0.0}}) {
    const UtcTime time = add_seconds(gnss_day, time_s);
    EXPECT_NEAR(apart_m(*catalogue.orbit(unlisted, time), truth, time), expected_m, 0.05 + 0.01 * expected_m);
  }
}

/// A circular orbit over the equator, which at its epoch, on a Monday, stands over longitude 0.
std::string rinex_record(std::string_view heading, std::size_t indent) {
  const std::array values{
      1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 5440.0, 86'400.0, 0.0, 7.2921151467e-5 * 86'400.0,
      0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 2416.0, 0.0};
  std::string text(heading);
  for (std::size_t index = 0; index < values.size(); ++index) {
    text +=
        fmt::format("{}{:19.12E}", index % 4 == 0 ? '\n' + std::string(indent, ' ') : "", values.at(index));
  }
  std::replace(text.begin() + 3, text.end(), 'E', 'D');
  return text + '\n';
}

std::string rinex_header(std::string_view start) {
  return fmt::format("{:60}RINEX VERSION / TYPE\n{:60}END OF HEADER\n", start, "");
}

TEST(Rinex, ReadsEachVersionAndCountsDamagedRecords) {
  const std::string record = rinex_record("G02 2026 04 27 00 00 00", 4);
  for (const std::string& text :
       {rinex_header("     2.11           N") + rinex_record(" 2 26  4 27  0  0  0.0", 3),
        rinex_header("     3.05           N") + record,
        rinex_header("     4.00           N") +
            "> STO G02 LNAV\n    2026\n> EPH G02 CNAV\nG02\n> EPH G02 LNAV\n" + record}) {
    OrbitCatalogue catalogue;
    EXPECT_TRUE(catalogue.add_text(text).empty());
    const UtcTime time = add_seconds(gnss_day, -18.0);
    EXPECT_LT((catalogue.orbit(28474, time)->position_m(time) - Vector3(5440.0 * 5440.0, 0, 0)).norm(), 0.01);
  }
  const std::string header = rinex_header("     3.05           N");
  EXPECT_THAT(OrbitCatalogue().add_text(header + record + record.substr(0, 300)),
              testing::ElementsAre("damaged records left out: 1"));
  EXPECT_THAT([&] { OrbitCatalogue().add_text(header); },
              ThrowsMessage<OrbitError>(HasSubstr("no sound record")));
  EXPECT_THAT([] { OrbitCatalogue().add_text(rinex_header("     3.05           O")); },
              ThrowsMessage<OrbitError>(HasSubstr("not a navigation file")));
}

TEST(OrbitFiles, MayBeginWithBlankLines) {
  for (const std::string& text :
       {sp3_of(Sgp4Orbit(galileo_like(galileo_e01))),
        rinex_header("     3.05           N") + rinex_record("G02 2026 04 27 00 00 00", 4)}) {
    OrbitCatalogue catalogue;
    EXPECT_TRUE(catalogue.add_text("\r\n  \n" + text).empty());
    EXPECT_EQ(catalogue.satellites().size(), 1);
  }
}

TEST(Rinex, TakesGpsIonosphereFromTheRecordsOfVersion4) {
  const auto ionosphere = [](std::string_view source, double first_term) {
    return fmt::format(
        "> ION {}\n    2026 04 27 00 00 00{:19.12E}{:19.12E}{:19.12E}\n"
        "    {:19.12E}{:19.12E}{:19.12E}{:19.12E}\n    {:19.12E}\n",
        source, first_term, 2e-8, -6e-8, -1e-7, 9e4, 1e5, -6e4, -5e5);
  };
  OrbitCatalogue catalogue;
  EXPECT_THAT(catalogue.add_text(rinex_header("     4.00           N") + ionosphere("G02 LNAV", 3e-8) +
                                 ionosphere("C21 D1D2", 4e-8) + ionosphere("G03 LNAV", 1.0) +
                                 "> EPH G02 LNAV\n" + rinex_record("G02 2026 04 27 00 00 00", 4)),
              testing::ElementsAre("damaged records left out: 1"));
  EXPECT_THAT(catalogue.ionosphere().amplitude_s, testing::ElementsAre(3e-8, 2e-8, -6e-8, -1e-7));
  EXPECT_THAT(catalogue.ionosphere().period_s, testing::ElementsAre(9e4, 1e5, -6e4, -5e5));
}

TEST(OrbitFiles, ATableOfBadRowsIsGivenUpEarly) {
  std::string table = "NORAD_CAT_ID,ECCENTRICITY\n";
  for (int row = 0; row < 20'000; ++row) {
    table += "x,y\n";
  }
  EXPECT_THAT([&] { OrbitCatalogue().add_text(table); },
              ThrowsMessage<OrbitError>(HasSubstr("most of it cannot be read; line 2")));
}

TEST(Rinex, AgreesWithThePreciseOrbitsOfTheSameDay) {
  const auto sp3 = test::shared_file("data/orbits/GRG0MGXFIN_20201770000_01D_15M_ORB.SP3");
  const auto rinex = test::shared_file("data/orbits/ESBC00DNK_R_20201771000_04H_MN.rnx");
  if (!sp3 || !rinex) {
    GTEST_SKIP();
  }
  const gnss::OrbitFile precise = gnss::read_sp3(test::read_file(*sp3));
  const gnss::OrbitFile broadcast = gnss::read_rinex(test::read_file(*rinex));
  EXPECT_EQ(precise.damaged_records + broadcast.damaged_records, 0U);
  EXPECT_EQ(broadcast.ionosphere.value().period_s[0], 81'920.0);
  std::map<char, double> worst_m;
  std::map<char, int> compared;
  for (const gnss::Arc& arc : broadcast.arcs) {
    const auto other = std::ranges::find(precise.arcs, arc.code, &gnss::Arc::code);
    for (UtcTime time = arc.from; other != precise.arcs.end() && time <= arc.until;
         time += std::chrono::minutes(10)) {
      worst_m[arc.code[0]] = std::max(worst_m[arc.code[0]], apart_m(*arc.orbit, *other->orbit, time));
      ++compared[arc.code[0]];
    }
  }
  for (const auto& [system, limit_m] : {std::pair{'E', 5.0}, {'G', 5.0}, {'R', 12.0}}) {
    fmt::print("{}: at most {:.2f} m in {} positions\n", system, worst_m[system], compared[system]);
    EXPECT_LT(worst_m[system], limit_m);
    EXPECT_GT(compared[system], 300);
  }
}

TEST(EarthOrientationData, EachPublishedFormTurnsElementSetsAlike) {
  const UtcTime noon = gnss_day + std::chrono::hours(12);
  const Sgp4Orbit expected(galileo_like(galileo_e01), {0.3, 0.15, 0.4});
  for (const char* text :
       {"26 427 61157.00 I  0.100000 0.000020  0.400000 0.000020  I 0.3100000 0.0000100\n"
        "26 428 61158.00 P  0.200000 0.000020  0.400000 0.000020  P-0.7100000 0.0000100\n26 429 61159.00\n",
        "# C04\n2026   4  27   0  61157.00  0.1  0.4  0.31  0.0\n2026   4  28   0  61158.00  0.2  0.4  0.29  "
        "0.0\n",
        "DATE,MJD,X,Y,UT1-UTC,LOD\r\n2026-04-27,61157,0.1,0.4,0.31,0\r\n2026-04-28,61158,0.2,0.4,0.29,"
        "0\r\n"}) {
    OrbitCatalogue catalogue;
    catalogue.add(galileo_like(galileo_e01));
    EXPECT_GT(apart_m(*catalogue.orbit(galileo_e01, noon), expected, noon), 300.0);
    catalogue.add_text(text);
    EXPECT_LT(apart_m(*catalogue.orbit(galileo_e01, noon), expected, noon), 0.01) << text;
    EXPECT_FALSE(catalogue.earth_orientation().at(noon + std::chrono::days(2)));
  }
}

TEST(SatelliteTable, UsersRowsAddAndAmendAsASpreadsheetSavesThem) {
  const std::string first_version = test::read_file(test::fixture("satellites-v1.csv"));
  for (const std::string& text :
       {first_version,
        std::string("\xEF\xBB\xBF\"NORAD_ID\";Sarsat_ID;downlink_hz;names;;\r\n"
                    "99001;523;1,5449E+09;\"GLONASS-K2 1\";R23;\r\n41550;;1544200000;;;\r\n;;;;\r\n")}) {
    const std::vector<Satellite> rows = parse_satellite_table(text, known_satellites());
    ASSERT_EQ(rows.size(), 2U);
    EXPECT_EQ(rows[0].downlink_hz, 1544.9e6);
    EXPECT_THAT(rows[0].names, testing::ElementsAre("GLONASS-K2 1", "R23"));
    EXPECT_EQ(rows[1].downlink_hz, 1544.2e6);
    EXPECT_EQ(rows[1].sarsat_id, 401);
  }
  for (const auto& row :
       {std::pair{"norad_id,downlink_hz\n\n5,1544.1", "line 3: the downlink_hz '1544.1' is not"},
        {"norad_id,downlink\n", "line 1: the heading 'downlink'"},
        {"version,2\n", "version '2'"},
        {"norad_id\n5\n5", "listed twice"}}) {
    EXPECT_THAT([&] { std::ignore = parse_satellite_table(row.first); },
                ThrowsMessage<std::invalid_argument>(HasSubstr(row.second)));
  }
}

TEST(SatelliteTable, PlacesTheBandInAWideRecording) {
  EXPECT_EQ(translated_center_hz(galileo_e01, 1544.5e6, 2e6), 1544.1e6);
  EXPECT_EQ(translated_center_hz(43622, 1544.5e6, 2e6), 1544.21e6);
  EXPECT_EQ(translated_center_hz(60133, 1544.5e6, 250e3), 1544.55e6);
  EXPECT_EQ(translated_center_hz(galileo_e01, 70e6, 2e6), 70e6);
}

}  // namespace
}  // namespace sarlut::calibration
