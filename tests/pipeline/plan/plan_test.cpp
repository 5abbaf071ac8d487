#include "pipeline/plan/plan.hpp"

#include <gmock/gmock.h>

#include <cmath>
#include <pugixml.hpp>

#include "pipeline/plan/formulas.hpp"
#include "pipeline/plan/patterns.hpp"
#include "tests/pipeline/plan/planned.hpp"

namespace sarlut::plan {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

std::vector<long> rounded_legs(const Route& route, double Leg::*part) {
  std::vector<long> values;
  for (std::size_t next = 1; next < route.points.size(); ++next) {
    values.push_back(std::lround(leg_between(route.points[next - 1], route.points[next]).*part) % 360);
  }
  return values;
}

TEST(PlanFormulas, GiveTheManualsWorkedFigures) {
  EXPECT_DOUBLE_EQ(coverage(1000.0, 2000.0), 0.5);
  EXPECT_DOUBLE_EQ(track_spacing_nm(3.0, 0.6), 5.0);
  EXPECT_NEAR(probability_of_detection(1.0), 0.632, 0.001);
  EXPECT_NEAR(horizon_nm(10'000.0), 117.0, 1e-9);
  EXPECT_NEAR(fix_error_nm("confidence_4", 0.0), 2.404, 0.001);
  EXPECT_DOUBLE_EQ(fix_error_nm("inertial", 6.0), 3.0);
  EXPECT_DOUBLE_EQ(position_error_nm(assumed_navigation("twin_engine"), 120.0, 5.0), 27.0);
  EXPECT_DOUBLE_EQ(position_error_nm(assumed_navigation("ship"), 100.0, 0.0), 10.0);
  EXPECT_DOUBLE_EQ(position_error_nm(assumed_navigation("boat"), 100.0, 0.0), 30.0);
  EXPECT_DOUBLE_EQ(total_probable_error_nm(3.0, 12.0, 4.0), 13.0);
  EXPECT_DOUBLE_EQ(search_hours(6.0, 4.0), 3.4);
  EXPECT_DOUBLE_EQ(relative_effort(100.0, 5.0, {}), 4.0);
  EXPECT_DOUBLE_EQ(relative_effort(100.0, 5.0, {.line_nm = 40.0}), 0.5);
  EXPECT_FALSE(needs_separate_areas(20.0, 5.0));
  EXPECT_TRUE(needs_separate_areas(20.1, 5.0));
}

TEST(PlanFormulas, AreaAndRadiusAreInversesForEachDatum) {
  for (const auto& [shape, expected_nm2] :
       {std::pair(DatumShape{}, 100.0), {{.divergence_nm = 6.0}, 160.0}, {{.line_nm = 40.0}, 400.0}}) {
    EXPECT_DOUBLE_EQ(area_nm2(5.0, shape), expected_nm2);
    EXPECT_DOUBLE_EQ(radius_nm(expected_nm2, shape), 5.0);
  }
}

TEST(PlanFormulas, ReadTheTablesWithoutGoingBeyondThem) {
  EXPECT_EQ(ship_sweep_width_nm("person", 3.0), 0.4);
  EXPECT_EQ(ship_sweep_width_nm("raft_6", 10.0), 5.0);
  EXPECT_EQ(ship_sweep_width_nm("boat_12m", 40.0), 11.6);
  EXPECT_NEAR(ship_sweep_width_nm("raft_4", 7.5).value(), 3.7, 1e-9);
  EXPECT_EQ(ship_sweep_width_nm("raft_4", 2.9), std::nullopt);
  EXPECT_EQ(weather_factor(true, {.wind_kt = 15.0}), 1.0);
  EXPECT_EQ(weather_factor(true, {.wind_kt = 25.0}), 0.5);
  EXPECT_EQ(weather_factor(true, {.wind_kt = 26.0}), 0.25);
  EXPECT_EQ(weather_factor(false, {.wind_kt = 26.0}), 0.9);
  EXPECT_EQ(weather_factor(true, {.waves_m = 1.0}), 1.0);
  EXPECT_EQ(weather_factor(true, {.waves_m = 1.5}), 0.5);
  EXPECT_EQ(weather_factor(true, {.wind_kt = 20.0, .waves_m = 1.6}), 0.25);
  EXPECT_EQ(weather_factor(false, {.waves_m = 1.2}), 0.9);
  EXPECT_EQ(ship_sweep_width_nm("boat_24m", 15.0), 14.7);
  EXPECT_EQ(speed_factor("person", true, 40.0), 1.5);
  EXPECT_NEAR(speed_factor("person", true, 105.0).value(), 0.9, 1e-9);
  EXPECT_EQ(speed_factor("raft_6", false, 210.0), 0.9);
  EXPECT_EQ(speed_factor("raft_6", false, 211.0), std::nullopt);
  EXPECT_EQ(fix_error_nm("vor", 5.0), 0.5);
  EXPECT_NEAR(fix_error_nm("tacan", 100.0), 6.03, 0.01);
  for (int tens = 11; tens <= 18; ++tens) {
    EXPECT_NEAR(turn_diameter_nm(10.0 * tens), 0.1 * (tens + 1), 1e-9);
  }
}

TEST(Plan, WorksThroughTheWorksheets) {
  const Plan plan = planned();
  EXPECT_DOUBLE_EQ(plan.total_error_nm, 5.0);
  EXPECT_DOUBLE_EQ(plan.effort_nm2, 102.0);
  EXPECT_DOUBLE_EQ(plan.optimal_area_nm2, 100.0);
  EXPECT_DOUBLE_EQ(plan.units[0].spacing_nm, 2.0);  // 1.96, rounded.
  EXPECT_DOUBLE_EQ(plan.area_nm2, 102.0);
  EXPECT_DOUBLE_EQ(plan.coverage, 1.0);
  const Plan corrected = planned({{"sweep_width_nm", ""},
                                  {"object", "raft-6"},
                                  {"visibility_nm", "10"},
                                  {"wind_kt", "20"},
                                  {"tired", "true"}});
  EXPECT_DOUBLE_EQ(corrected.units[0].sweep_width_nm, 5.0 * 0.5 * 0.9);
  const Plan mixed = planned({{"object", "person"},
                              {"unit", "12/6"},
                              {"unit", "SAR 8901: 60/1/0,5/Helicopter"},
                              {"unit", "120/1/0.5/fixed-wing"}});
  EXPECT_DOUBLE_EQ(mixed.units[0].sweep_width_nm, 2.0);
  EXPECT_DOUBLE_EQ(mixed.units[1].sweep_width_nm, 0.5 * 1.5);
  EXPECT_DOUBLE_EQ(mixed.units[2].sweep_width_nm, 0.5 * 1.2);
  EXPECT_EQ(mixed.areas[0].routes[1].call_sign, "SAR 8901");
  const Plan given = planned({{"speed_factor", "1,2"}, {"unit", "12/6"}, {"unit", "120/1"}});
  EXPECT_DOUBLE_EQ(given.units[0].sweep_width_nm, 2.0);
  EXPECT_DOUBLE_EQ(given.units[1].sweep_width_nm, 2.4);
}

TEST(Plan, DriftMovesTheDatumAndLeewaySplitsIt) {
  TypedValues drift{{"drift_hours", "10"}, {"current_kt", "1"},      {"current_toward_deg", "90"},
                    {"leeway_kt", "1"},    {"wind_from_deg", "270"}, {"divergence_deg", "30"}};
  const Plan near = planned(drift);
  EXPECT_NEAR(near.divergence_nm, 10.0, 0.01);
  EXPECT_NEAR(near.drift_error_nm, 4.243, 0.001);
  EXPECT_NEAR(leg_between(near.last_known, near.datums[0]).course_deg, 75.0, 0.01);
  EXPECT_NEAR(leg_between(near.last_known, near.datums[1]).distance_nm, 19.32, 0.01);
  ASSERT_EQ(near.areas.size(), 1U);
  const auto& corners = near.areas[0].corners;
  EXPECT_NEAR(
      leg_between(corners[0], corners[1]).distance_nm * leg_between(corners[1], corners[2]).distance_nm,
      near.area_nm2, 0.1);

  drift.insert(drift.end(), {{"fix_error_nm", "1"},
                             {"unit_error_nm", "0"},
                             {"drift_error_kt", "0.1"},
                             {"day", "2"},
                             {"first_area", "4"}});
  const Plan apart = planned(drift);
  ASSERT_EQ(apart.areas.size(), 2U);
  EXPECT_EQ(apart.areas[0].name + apart.areas[1].name, "B4B5");
  EXPECT_NEAR(apart.optimal_area_nm2, 2 * 4 * 2.0, 1e-9);
}

TEST(PlanPatterns, HaveTheManualsShapes) {
  const auto route = [](const TypedValues& changes) { return planned(changes).areas.at(0).routes.at(0); };
  const Route square = route({{"pattern", "expanding_square"}, {"wind_from_deg", "90"}});
  EXPECT_THAT(rounded_legs(square, &Leg::distance_nm), ElementsAre(2, 2, 4, 4, 6, 6, 8, 8, 8));
  EXPECT_NEAR(square.hours, 4.8, 0.001);
  EXPECT_THAT(rounded_legs(square, &Leg::course_deg), ElementsAre(90, 180, 270, 0, 90, 180, 270, 0, 90));
  const Route again =
      route({{"pattern", "expanding_square"}, {"wind_from_deg", "90"}, {"search_number", "2"}});
  EXPECT_EQ(rounded_legs(again, &Leg::course_deg)[0], 135);

  const Route spokes = route({{"pattern", "sector"}, {"fix_error_nm", "0.4808"}});
  EXPECT_THAT(rounded_legs(spokes, &Leg::course_deg), ElementsAre(0, 120, 240, 0, 120, 240));
  EXPECT_THAT(rounded_legs(spokes, &Leg::distance_nm), ElementsAre(2, 1, 2, 1, 2, 1));

  const auto along_line = [&](const char* pattern) {
    return rounded_legs(route({{"line_end", "-8.0,-33.0"},
                               {"uncertain_ends", "neither_end"},
                               {"unit", "10/12"},
                               {"pattern", pattern}}),
                        &Leg::course_deg);
  };
  EXPECT_THAT(along_line("parallel_sweep"), ElementsAre(0, 90, 180, 90, 0));
  const std::vector<long> creeping = along_line("creeping_line");
  EXPECT_THAT(std::vector(creeping.begin(), creeping.begin() + 5), ElementsAre(270, 0, 90, 0, 270));
  EXPECT_THAT(along_line("track_line"), ElementsAre(0, 270, 180));
  EXPECT_THAT(along_line("track_line_one_way"), ElementsAre(0, 90, 180, 270, 0));
  EXPECT_THAT(planned({{"pattern", "contour"}, {"top_ft", "3200"}, {"bottom_ft", "2000"}}).contour_heights_ft,
              ElementsAre(3200, 2700, 2200));
}

TEST(PlanPatterns, GiveEachUnitASpacingForItsOwnSweepWidth) {
  const Plan shared = planned({{"unit", "10/6"}, {"unit", "20/3/4"}});
  ASSERT_EQ(shared.areas[0].routes.size(), 2U);
  EXPECT_NEAR(shared.units[1].spacing_nm / shared.units[0].spacing_nm, 2.0, 0.2);
}

TEST(Plan, AsksForWhatTheTablesLack) {
  const auto refused = [](const TypedValues& changes, const char* cause) {
    EXPECT_THAT([&] { planned(changes); }, ThrowsMessage<std::invalid_argument>(HasSubstr(cause)));
  };
  refused({{"sweep_width_nm", ""}, {"object", "person"}, {"visibility_nm", "10"}, {"unit", "150/4"}},
          "aircraft");
  refused({{"sweep_width_nm", ""}, {"object", "person"}, {"visibility_nm", "1"}}, "under 3 NM");
  refused({{"leeway_kt", "1"}, {"drift_hours", "2"}, {"wind_from_deg", "0"}}, "divergence_deg");
  refused({{"current_kt", "1"}, {"current_toward_deg", "0"}}, "drift_hours");
  refused({{"fix", "gps"}}, "either");
  refused({{"unit", "fast"}}, "not a number");
  refused({{"fix_error_nm", "1,250"}}, "thousands");
  refused({{"position", "-8,5"}}, "decimals");
  refused({{"position", "95.0,10.0"}}, "latitude");
  refused({{"unit", "600/72/surface"}, {"spacing_step_nm", "0.01"}}, "1000 legs");
  EXPECT_THAT(planned({{"search_factor", ""}}).notes,
              Contains(testing::Field(&Note::name, "customary_factor")));
}

TEST(PlanExports, HoldEveryWaypointAcrossTheAntimeridian) {
  const Plan plan = planned({{"position", "60.0,179.99"}});
  const Route& route = plan.areas[0].routes[0];
  pugi::xml_document gpx;
  ASSERT_TRUE(gpx.load_string(to_gpx(plan).c_str()));
  const auto points = gpx.select_nodes("/gpx/rte[name='A1-U1']/rtept");
  ASSERT_EQ(points.size(), route.points.size());
  EXPECT_NEAR(points[0].node().attribute("lat").as_double(), route.points[0].lat_deg, 1e-6);
  EXPECT_LT(points[points.size() - 1].node().attribute("lon").as_double(), -179.0);
  pugi::xml_document kml;
  ASSERT_TRUE(kml.load_string(to_kml(plan).c_str()));
  EXPECT_STREQ(kml.select_node("//Placemark[name='Datum']/Point/coordinates").node().text().get(),
               "179.990000,60.000000");
}

}  // namespace
}  // namespace sarlut::plan
