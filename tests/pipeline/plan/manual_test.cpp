#include <gmock/gmock.h>

#include <cmath>

#include "calibration/base/json.hpp"
#include "pipeline/plan/patterns.hpp"
#include "tests/pipeline/plan/planned.hpp"

namespace sarlut::plan {
namespace {

bool has_note(const Plan& plan, std::string_view name) {
  return std::ranges::count(plan.notes, name, &Note::name) == 1;
}

Leg first_leg(const Plan& plan) {
  return leg_between(plan.areas[0].routes[0].points[0], plan.areas[0].routes[0].points[1]);
}

/// A raft, six hours adrift in a light wind and a heavy sea. `changes` replace or add values.
Plan raft_plan(const TypedValues& changes = {}) {
  TypedValues values{{"fix_error_nm", ""},     {"unit_error_nm", ""},
                     {"sweep_width_nm", ""},   {"search_factor", ""},
                     {"fix", "confidence_4"},  {"object", "raft_6"},
                     {"visibility_nm", "10"},  {"drift_hours", "6"},
                     {"current_kt", "0.8"},    {"current_toward_deg", "200"},
                     {"leeway_kt", "0.7"},     {"divergence_deg", "25"},
                     {"wind_from_deg", "120"}, {"wind_kt", "12"},
                     {"waves_m", "2.5"},       {"unit", "12/6"}};
  values.insert(values.end(), changes.begin(), changes.end());
  return planned(values);
}

TEST(PlanManual, AHeavySeaQuartersTheSweepWidthInALightWind) {
  const Plan plan = raft_plan();
  EXPECT_DOUBLE_EQ(plan.units[0].sweep_width_nm, 1.25);
  EXPECT_NEAR(plan.probability_of_detection, 0.59, 0.005);
  EXPECT_TRUE(has_note(planned({{"wind_kt", "12"}}), "half_the_weather"));
}

TEST(PlanManual, OverLandTheTerrainTakesThePlaceOfTheWeather) {
  EXPECT_DOUBLE_EQ(planned({{"terrain_factor", "0.3"}}).units[0].sweep_width_nm, 0.6);
  EXPECT_THROW(planned({{"terrain_factor", "0.3"}, {"wind_kt", "20"}}), UnusedInput);
}

TEST(PlanManual, TwoAircraftFlyAWholeSpacingApart) {
  const Plan plan = planned({{"position", "-13.5,-44.2"},
                             {"craft", "single_engine"},
                             {"sweep_width_nm", "1.4"},
                             {"unit", "120/3"},
                             {"unit", "120/3"},
                             {"fix_error_nm", ""},
                             {"unit_error_nm", ""},
                             {"search_factor", ""}});
  const std::vector<Route>& routes = plan.areas[0].routes;
  EXPECT_NEAR(plan.units[0].spacing_nm, 1.8, 1e-9);
  double nearest_nm = 100.0;
  for (const Site& point : routes[0].points) {
    nearest_nm = std::min(nearest_nm, leg_between(point, routes[1].points[0]).distance_nm);
  }
  EXPECT_NEAR(nearest_nm, 1.8, 0.001);
  EXPECT_EQ(routes[1].name, "A1-U2");
  EXPECT_NEAR(leg_between(routes[1].corners[1], routes[1].corners[2]).distance_nm, 9 * 1.8, 0.001);
  EXPECT_TRUE(has_note(plan, "separate_heights"));
}

TEST(PlanManual, ALineIsExtendedAtEachUncertainEnd) {
  const Site start{-8.5, -33.0};
  const double base_nm = leg_between(start, {-8.0, -33.0}).distance_nm;
  for (const auto& [ends, before, after] :
       {std::tuple("", 1, 1), {"start_only", 1, 0}, {"end_only", 0, 1}, {"neither_end", 0, 0}}) {
    const Plan plan = planned({{"line_end", "-8.0,-33.0"}, {"uncertain_ends", ends}, {"unit", "20/12"}});
    EXPECT_NEAR(plan.optimal_area_nm2, 2.0 * 5.0 * (base_nm + (before + after) * 5.0), 1e-6) << ends;
    const std::vector<Site>& corners = plan.areas[0].corners;
    const double behind_nm = -Plane{start}.offset_of(corners[0]).ahead_nm;
    const double beyond_nm = Plane{start}.offset_of(corners[1]).ahead_nm - base_nm;
    EXPECT_NEAR(behind_nm, before * plan.radius_nm, 0.01) << ends;
    EXPECT_NEAR(beyond_nm, after * plan.radius_nm, 0.01) << ends;
    EXPECT_NEAR(leg_between(corners[1], corners[2]).distance_nm, 2.0 * plan.radius_nm, 0.3) << ends;
  }
}

TEST(PlanManual, AnAircraftsSpacingIsNoLessThanItsTurn) {
  const Plan plan = planned({{"fix_error_nm", "2"}, {"unit_error_nm", ""}, {"unit", "150/3"}});
  EXPECT_NEAR(plan.units[0].spacing_nm, 1.6, 1e-9);
  EXPECT_TRUE(has_note(plan, "spacing_widened"));
  EXPECT_NEAR(planned({{"fix_error_nm", "1"}, {"unit_error_nm", ""}}).units[0].spacing_nm, 0.1, 1e-9);
}

TEST(PlanManual, WithTwoDatumsLegsFollowTheDriftOrTheHeading) {
  const Plan plan = raft_plan();
  const Site middle = plane_between(plan.datums[0], plan.datums[1]).centre;
  EXPECT_NEAR(first_leg(plan).course_deg, leg_between(plan.last_known, middle).course_deg, 0.1);
  const Plan turned = raft_plan({{"heading_deg", "330"}});
  EXPECT_NEAR(first_leg(turned).course_deg, 330.0, 0.1);
  EXPECT_TRUE(has_note(turned, "legs_across_drift"));
}

TEST(PlanManual, AnExpandingSquareAroundTwoDatumsFitsTheTime) {
  const double hours = raft_plan({{"pattern", "expanding_square"}}).areas[0].routes[0].hours;
  EXPECT_LE(hours, 5.1);
  EXPECT_GE(hours, 4.3);
}

TEST(PlanManual, FarDatumsShareOneAreaOnRequestOrWhereTwoWouldOverlap) {
  const auto far = [](const char* unit, const char* one_area) {
    return planned({{"fix_error_nm", "1"},
                    {"unit_error_nm", ""},
                    {"drift_hours", "10"},
                    {"drift_error_kt", "0.1"},
                    {"leeway_kt", "1"},
                    {"wind_from_deg", "270"},
                    {"divergence_deg", "30"},
                    {"unit", unit},
                    {"one_area", one_area}});
  };
  EXPECT_EQ(far("10/6", "false").areas.size(), 2U);
  const Plan one = far("10/6", "true");
  EXPECT_EQ(one.areas.size(), 1U);
  EXPECT_NEAR(one.shape.line_nm, one.divergence_nm + 2.0 * one.total_error_nm, 1e-9);
  EXPECT_TRUE(has_note(far("150/4", "false"), "areas_joined"));
}

TEST(PlanManual, AnInputThatIsNotUsedIsRefusedByName) {
  const std::vector<TypedValues> unused{
      {{"uncertain_ends", "start_only"}},
      {{"inertial_hours", "2"}},
      {{"station_distance_nm", "20"}},
      {{"craft", "boat"}},
      {{"current_toward_deg", "10"}},
      {{"divergence_deg", "10"}},
      {{"drift_error_kt", "1"}},
      {{"one_area", "true"}},
      {{"visibility_nm", "10"}},
      {{"speed_factor", "1.1"}},
      {{"search_number", "2"}},
      {{"top_ft", "900"}},
      {{"bottom_ft", "900"}},
      {{"sweep_width_nm", "2"}, {"unit", "10/6/1"}},
      {{"wind_from_deg", "10"}, {"pattern", "sector"}},
      {{"heading_deg", "10"}, {"line_end", "-8.4,-33.0"}},
      {{"drift_hours", "2"}, {"terrain_factor", "0.5"}},
      {{"tired", "true"}, {"sweep_width_nm", ""}, {"homing_height_ft", "100"}, {"terrain_factor", "1"}}};
  for (const TypedValues& changes : unused) {
    EXPECT_THAT([&] { planned(changes); },
                testing::Throws<UnusedInput>(testing::Property(&FieldError::field, changes[0].first)));
  }
}

TEST(PlanManual, APlanThatCannotBeFlownSaysSo) {
  for (const TypedValues& changes :
       std::vector<TypedValues>{{{"line_end", "-5.0,-33.0"}},
                                {{"line_end", "-8.0,-33.0"}, {"pattern", "track_line"}},
                                {{"unit", "150/0.02"}},
                                {{"unit", "150/0.1"}, {"pattern", "sector"}},
                                {{"fix_error_nm", "40"}, {"unit", "150/8"}, {"unit", "4/1"}}}) {
    EXPECT_THAT([&] { planned(changes); },
                testing::ThrowsMessage<FieldError>(testing::HasSubstr("cannot be flown")));
  }
}

TEST(PlanManual, TheWorkingShowsEveryInputAndFactor) {
  const Plan plan = raft_plan();
  const Json json = to_json(plan);
  std::map<std::string, Json> values;
  for (const Json& step : json["working"]) {
    values[step["name"].get<std::string>()] = step["values"][0];
  }
  // Worked out on the manual's forms.
  for (const auto& [name, expected] : std::map<std::string, double>{{"initial_position_error", 2.40},
                                                                    {"total_drift_error", 2.55},
                                                                    {"total_probable_error", 3.50},
                                                                    {"divergence_distance", 3.55},
                                                                    {"search_duration", 5.1},
                                                                    {"uncorrected_sweep_width", 5.0},
                                                                    {"weather_correction", 0.25},
                                                                    {"total_effort", 76.5},
                                                                    {"relative_effort", 6.24},
                                                                    {"optimal_radius", 3.85},
                                                                    {"optimal_area", 86.74},
                                                                    {"optimal_coverage", 0.88},
                                                                    {"optimal_spacing", 1.42},
                                                                    {"usable_spacing", 1.4},
                                                                    {"total_adjusted_area", 85.68},
                                                                    {"adjusted_radius", 3.83}}) {
    EXPECT_NEAR(values.at(name).get<double>(), expected, 0.011) << name;
  }
  EXPECT_EQ(values.at("search_conditions"), "normal_conditions");
  EXPECT_EQ(json["inputs"].size(), 13U);
  EXPECT_THAT(to_text(plan), testing::ContainsRegex("waves m +2.5\n.*L 9 +weather correction +fw +0.25\n"));
}

}  // namespace
}  // namespace sarlut::plan
