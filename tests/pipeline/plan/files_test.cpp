#include <gmock/gmock.h>

#include <cstdlib>

#include "calibration/base/json.hpp"
#include "calibration/base/text.hpp"
#include "tests/pipeline/plan/planned.hpp"
#include "tests/pipeline/plan/random_plans.hpp"
#include "tests/support/files.hpp"

namespace sarlut::plan {
namespace {

/// Every point that GPSBabel finds in the file: the waypoints, then those of the routes or lines.
std::vector<Site> read_with_gpsbabel(const std::string& format, const std::string& text) {
  const test::ScratchFolder folder;
  test::write_file(folder / "plan", text);
  const std::string command = fmt::format("gpsbabel -i {} -f '{}' -x transform,wpt={},del -o unicsv -F '{}'",
                                          format, (folder / "plan").string(), format == "gpx" ? "rte" : "trk",
                                          (folder / "points.csv").string());
  EXPECT_EQ(std::system(command.c_str()), 0) << command;  // NOLINT(concurrency-mt-unsafe,cert-env33-c)
  const std::string table = test::read_file(folder / "points.csv");
  std::vector<Site> points;
  for (const std::string_view line : data_lines(table)) {
    if (const std::vector<std::string_view> cells = split(line, ','); parse_number(cells.at(0))) {
      points.push_back({parse_number(cells.at(1)).value(), parse_number(cells.at(2)).value()});
    }
  }
  return points;
}

void expect_read_back(const Plan& plan) {
  std::vector<Site> marks{plan.last_known};
  std::ranges::copy(plan.datums, std::back_inserter(marks));
  std::vector<Site> gpx_lines;
  std::vector<Site> kml_lines;
  const auto add_ring = [](std::vector<Site>& to, const std::vector<Site>& corners) {
    to.insert(to.end(), corners.begin(), corners.end());
    to.push_back(corners.front());
  };
  for (const Area& area : plan.areas) {
    add_ring(kml_lines, area.corners);
    for (const Route& route : area.routes) {
      marks.push_back(route.points.front());
      for (std::vector<Site>* lines : {&gpx_lines, &kml_lines}) {
        lines->insert(lines->end(), route.points.begin(), route.points.end());
        if (area.routes.size() > 1) {
          add_ring(*lines, route.corners);
        }
      }
    }
    add_ring(gpx_lines, area.corners);
  }
  for (const auto& [format, text, lines] :
       {std::tuple("gpx", to_gpx(plan), gpx_lines), {"kml", to_kml(plan), kml_lines}}) {
    std::vector<Site> expected = marks;
    expected.insert(expected.end(), lines.begin(), lines.end());
    const std::vector<Site> found = read_with_gpsbabel(format, text);
    ASSERT_EQ(found.size(), expected.size()) << format;
    for (std::size_t index = 0; index < found.size(); ++index) {
      ASSERT_LT(leg_between(found[index], expected[index]).distance_nm * metres_per_nm, 0.2)
          << format << index;
    }
  }
}

TEST(PlanFiles, GpsBabelReadsEveryFileBackWithTheSamePoints) {
  std::vector<Plan> plans{
      planned({{"position", "60.0, 180.0"}, {"unit", "<Zé & \"Co\">: 10/6"}, {"unit", "12/5"}}),
      planned({{"pattern", "contour"}, {"top_ft", "3000"}, {"bottom_ft", "2000"}})};
  RandomPlans random(3);
  std::generate_n(std::back_inserter(plans), 16, [&] { return random.next(); });
  for (const Plan& plan : plans) {
    SCOPED_TRACE(testing::PrintToString(plan.inputs));
    expect_read_back(plan);
    for (const Area& area : plan.areas) {
      for (const Route& route : area.routes) {
        expect_read_back(only_route(plan, route.name));
      }
    }
  }
}

TEST(PlanFiles, AUnitsFileHoldsOnlyItsOwnPartAlsoFromAStoredPlan) {
  const Plan plan = planned({{"unit", "10/6"}, {"unit", "SAR 2: 12/5"}});
  const std::string own = to_gpx(only_route(plan, "a1-u2"));
  EXPECT_THAT(own, testing::HasSubstr("<name>A1-U2</name><desc>SAR 2</desc>"));
  EXPECT_THAT(own, testing::HasSubstr("A1-U2-AREA"));
  EXPECT_THAT(own, testing::Not(testing::HasSubstr("A1-U1")));
  EXPECT_EQ(to_gpx(only_route(drawing_from_json(to_json(plan)), "A1-U2")), own);
  EXPECT_THROW((void)only_route(plan, "A1-U3"), FieldError);
}

}  // namespace
}  // namespace sarlut::plan
