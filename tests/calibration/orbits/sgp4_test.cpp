#include <gtest/gtest.h>

#include <cmath>
#include <sstream>

#include "calibration/base/text.hpp"
#include "calibration/orbits/sgp4/propagator.hpp"
#include "tests/support/files.hpp"

namespace sarlut::calibration {
namespace {

double distance_m(const std::array<double, 3>& first_km, const std::array<double, 3>& second_km) {
  return 1e3 * std::hypot(first_km[0] - second_km[0], first_km[1] - second_km[1], first_km[2] - second_km[2]);
}

/// The sets without their check digits, which the edited ones fail, and without the columns that follow.
std::vector<ElementSet> verification_sets(const std::filesystem::path& path) {
  const std::string text = test::read_file(path);
  std::string sets;
  for (const std::string_view line : data_lines(text)) {
    sets += std::string(line.substr(0, 68)) + '\n';
  }
  return parse_element_sets(sets).sets;
}

TEST(Sgp4, AgreesWithThePublishedVerificationToAMetre) {
  const auto elements = test::shared_file("data/orbits/SGP4-VER.TLE");
  const auto expected = test::shared_file("data/orbits/tcppver.out");
  if (!elements || !expected) {
    GTEST_SKIP() << "needs SARLUT_SHARED";
  }
  const auto sets = verification_sets(*elements);
  ASSERT_EQ(sets.size(), 33U);
  std::istringstream lines(test::read_file(*expected));
  std::size_t cases = 0;
  int points = 0;
  double worst_m = 0.0;
  for (std::string line; std::getline(lines, line);) {
    if (line.find("xx") != std::string::npos) {
      ASSERT_EQ(std::stoi(line), sets.at(cases++).norad_id);
      continue;
    }
    const ElementSet& set = sets.at(cases - 1);
    double minutes = 0.0;
    std::array<double, 3> km{};
    std::istringstream(line) >> minutes >> km[0] >> km[1] >> km[2];
    if (set.norad_id == 33334) {  // This case fails at once; its one row repeats the previous case's last.
      EXPECT_THROW(std::ignore = sgp4::Propagator(set).position_km(minutes), OrbitError);
      continue;
    }
    const double error_m = distance_m(sgp4::Propagator(set).position_km(minutes), km);
    EXPECT_LT(error_m, 1.0) << set.norad_id << " at " << minutes;
    worst_m = std::max(worst_m, error_m);
    ++points;
  }
  EXPECT_GT(points, 600);
  RecordProperty("worst_m", std::to_string(worst_m));
}

}  // namespace
}  // namespace sarlut::calibration
