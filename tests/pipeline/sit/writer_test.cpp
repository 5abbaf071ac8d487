#include "pipeline/sit/writer.hpp"

#include <gmock/gmock.h>

#include <cmath>
#include <random>

#include "pipeline/sit/reader.hpp"
#include "sample.hpp"

namespace sarlut::sit {
namespace {

using testing::HasSubstr;

class SitWriter : public testing::Test {
 protected:
  [[nodiscard]] std::string text() const { return write_message(alert, LineEnding::lf); }

  DopplerAlert alert = std::get<DopplerAlert>(read_message(sample::published));
  DopplerSolution& solution = alert.solutions[0];
  DopplerPosition& side_a = solution.positions[0];
};

TEST_F(SitWriter, WritesThePublishedSampleWithThreeDigitLongitudes) {
  const std::string expected = sample::replaced(sample::published, "/-3", "/-03");
  EXPECT_EQ(text(), expected);
  EXPECT_EQ(write_message(alert), sample::replaced(expected, "\n", "\r\n"));
  EXPECT_EQ(write_message(alert, LineEnding::cr_cr_lf), sample::replaced(expected, "\n", "\r\r\n"));
}

TEST_F(SitWriter, WritesAndReadsUnlocatedAlerts) {
  alert.header.sit = unlocated_incident;
  const Detection heard{
      7101, {-120.5, {}, {}}, sample::utc("2026-12-31T23:59:01.25"), 2, solution.beacon_message};
  const UnlocatedAlert unlocated{alert.header, 13, {heard, heard}};
  const std::string entry =
      "/7101/-00120.5 999.9 +99.99/26 365 2359 01.25/02\n/6007A14ABC00160E90824000000000\n";
  const std::string written = write_message(unlocated, LineEnding::lf);
  EXPECT_EQ(written,
            "/12590 00000/5030/08 008 0401\n/122/7100/013/02\n" + entry + entry + "/LASSIT\n/ENDMSG\n");
  EXPECT_EQ(read_message(written), Message(unlocated));
}

TEST_F(SitWriter, RoundingCarriesIntoTheNextUnit) {
  solution.tca = sample::utc("2024-12-31T23:59:59.996");
  alert.header.sent = sample::utc("2024-12-31T23:59:59.999");
  side_a.lat_deg = -0.0004;
  side_a.lon_deg = 180.0006;
  side_a.ellipse = {359.6, 999.96, 0.01};
  EXPECT_THAT(text(), HasSubstr("/25 001 0000 00.00/"));
  EXPECT_THAT(text(), HasSubstr("/24 366 2359\n"));
  EXPECT_THAT(text(), HasSubstr("/+00.000/-179.999/000 999.9 000.1/"));
}

TEST_F(SitWriter, ClampsMeasurementsShortOfTheValuesThatMeanNotAvailable) {
  solution.frequency = {99'999.9, 999.9, 99.99};
  solution.points = 140;
  side_a = {
      .probability_percent = 100, .confidence = 9, .residual_sigma_hz = 255.0, .residual_trend_hz = NAN};
  EXPECT_THAT(text(), HasSubstr("/+75000.0 900.0 +99.00/"));
  EXPECT_THAT(text(), HasSubstr("/0000/99\n"));
  EXPECT_THAT(text(), HasSubstr("/000 000.0 000.0/99/00 000 0000/4/250.0 255.0\n"));
}

TEST_F(SitWriter, RefusesWhatClampingWouldFalsify) {
  const auto expect_refusal = [this](auto& field, const auto& value) {
    const auto before = std::exchange(field, value);
    EXPECT_THROW(std::ignore = text(), std::invalid_argument) << testing::PrintToString(value);
    field = before;
  };
  expect_refusal(alert.header.destination, 10'000);
  expect_refusal(alert.header.number, 0);
  expect_refusal(alert.header.sit, unlocated_incident);
  expect_refusal(side_a.lat_deg, NAN);
  expect_refusal(side_a.lon_deg, INFINITY);
  expect_refusal(solution.beacon_message, "NNNN" + std::string(26, '0'));
  expect_refusal(alert.solutions, std::vector<DopplerSolution>{});
}

TEST_F(SitWriter, TheLargestMessageKeepsToTheLimitOfCharacters) {
  alert.solutions.assign(most_solutions, DopplerSolution(solution));
  EXPECT_LE(write_message(alert, LineEnding::cr_cr_lf).size(), 25'000U);
  EXPECT_EQ(read_message(text()), Message(alert));
}

TEST_F(SitWriter, NoValueWidensAFieldOrFailsToReadBack) {
  const std::size_t length = text().size();
  std::mt19937 random(125);
  for (int trial = 0; trial < 300; ++trial) {
    for (double* value : {&side_a.lat_deg, &side_a.lon_deg, &side_a.ellipse.azimuth_deg,
                          &side_a.ellipse.major_km, &*side_a.residual_sigma_hz, &*solution.frequency.bias_hz,
                          &*solution.frequency.drift_hz_per_min, &solution.cross_track_angle_deg}) {
      *value = std::sinh(std::uniform_real_distribution(-14.0, 14.0)(random));
    }
    ASSERT_EQ(text().size(), length) << text();
    ASSERT_EQ(write_message(read_message(text()), LineEnding::lf), text());
  }
}

TEST(SitNumbers, WrapToOne) {
  EXPECT_EQ(next_message_number(1), 2);
  EXPECT_EQ(next_message_number(99'999), 1);
}

}  // namespace
}  // namespace sarlut::sit
