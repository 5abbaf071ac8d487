#include <gmock/gmock.h>

#include <cmath>
#include <complex>
#include <set>

#include <numbers>
#include "tests/pipeline/plan/random_plans.hpp"

namespace sarlut::plan {
namespace {

// All is measured anew from the latitudes and longitudes, on a chart around the middle of the area.
using Spot = std::complex<double>;
using Track = std::vector<Spot>;

Track on_chart(const Area& area, const std::vector<Site>& points) {
  const Site middle = plane_between(area.corners[0], area.corners[2]).centre;
  Track track;
  for (const Site& point : points) {
    const Offset offset = Plane{middle}.offset_of(point);
    track.emplace_back(offset.ahead_nm, offset.right_nm);
  }
  return track;
}

/// How far to the right of the line from `from` to `to`.
double right_of(Spot from, Spot to, Spot spot) {
  return ((spot - from) / (to - from)).imag() * std::abs(to - from);
}

/// Negative outside.
double depth_in(const Track& corners, Spot spot) {
  double depth_nm = 1e9;
  for (std::size_t side = 0; side < corners.size(); ++side) {
    depth_nm = std::min(depth_nm, right_of(corners[side], corners[(side + 1) % corners.size()], spot));
  }
  return depth_nm;
}

double distance_to(const Track& track, Spot spot) {
  double nearest_nm = 1e9;
  for (std::size_t next = 1; next < track.size(); ++next) {
    const Spot leg = track[next] - track[next - 1];
    const double share = std::clamp(((spot - track[next - 1]) / leg).real(), 0.0, 1.0);
    nearest_nm = std::min(nearest_nm, std::abs(track[next - 1] + share * leg - spot));
  }
  return nearest_nm;
}

double length_of(const std::vector<Site>& points) {
  double length_nm = 0.0;
  for (std::size_t next = 1; next < points.size(); ++next) {
    length_nm += leg_between(points[next - 1], points[next]).distance_nm;
  }
  return length_nm;
}

double size_of(const Track& corners) {
  return std::abs(corners[1] - corners[0]) * std::abs(corners[2] - corners[1]);
}

const std::vector<Plan>& many_plans() {
  static const std::vector<Plan> plans = [] {
    RandomPlans random(17);
    std::vector<Plan> made(1000);
    std::ranges::generate(made, [&] { return random.next(); });
    EXPECT_LT(random.refused, 400);
    return made;
  }();
  return plans;
}

template <typename Check>
void for_each_route(Check check) {
  for (const Plan& plan : many_plans()) {
    SCOPED_TRACE(testing::PrintToString(plan.inputs));
    for (const Area& area : plan.areas) {
      for (const Route& route : area.routes) {
        check(plan, area, route, plan.units.at(static_cast<std::size_t>(route.unit - 1)));
      }
    }
    ASSERT_FALSE(testing::Test::HasFailure());
  }
}

TEST(PlanProperties, ThePlansAreOfEveryKind) {
  std::set<Pattern> patterns;
  int apart = 0;
  int across_meridian = 0;
  for (const Plan& plan : many_plans()) {
    patterns.insert(plan.pattern);
    apart += plan.areas.size() > 1 && plan.units.size() > 1 ? 1 : 0;
    const auto [west, east] = std::ranges::minmax(plan.areas[0].corners, {}, &Site::lon_deg);
    across_meridian += east.lon_deg - west.lon_deg > 180.0 ? 1 : 0;
  }
  EXPECT_EQ(patterns.size(), 6U);
  EXPECT_GT(apart, 10);
  EXPECT_GT(across_meridian, 150);
}

TEST(PlanProperties, LegsStayInTheirUnitsAreaAndThatInTheWhole) {
  for_each_route([](const Plan& plan, const Area& area, const Route& route, const SearchUnit& unit) {
    const Track own = on_chart(area, route.corners);
    const double margin_nm = plan.pattern == Pattern::sector ? 0.0 : unit.spacing_nm / 2.0;
    for (const Spot spot : on_chart(area, route.points)) {
      ASSERT_GE(depth_in(own, spot), margin_nm - 0.005);
    }
    for (const Spot corner : own) {
      ASSERT_GE(depth_in(on_chart(area, area.corners), corner), -0.005);
    }
  });
}

TEST(PlanProperties, TwoUnitsAreNeverCloserThanTheMeanOfTheirSpacings) {
  for_each_route([](const Plan& plan, const Area& area, const Route& route, const SearchUnit& unit) {
    const Track own = on_chart(area, route.points);
    for (const Area& any_area : plan.areas) {
      for (const Route& other : any_area.routes) {
        if (other.unit == route.unit) {
          continue;
        }
        const double least_nm =
            (unit.spacing_nm + plan.units.at(static_cast<std::size_t>(other.unit - 1)).spacing_nm) / 2.0;
        for (const Spot spot : on_chart(area, other.points)) {
          ASSERT_GE(distance_to(own, spot), 0.995 * least_nm);
        }
      }
    }
  });
}

TEST(PlanProperties, TheWholeTrackFitsTheTimeAndTheTurns) {
  for_each_route([](const Plan& plan, const Area& /*area*/, const Route& route, const SearchUnit& unit) {
    std::vector<Site> whole;
    for (const Area& area : plan.areas) {
      std::ranges::copy(area.routes.at(static_cast<std::size_t>(route.unit - 1)).points,
                        std::back_inserter(whole));
    }
    ASSERT_LE(length_of(whole) / unit.speed_kt, unit.hours * 1.0001);
    ASSERT_NEAR(route.hours, length_of(route.points) / unit.speed_kt, 1e-6);
    // The circle of a standard turn takes two minutes.
    ASSERT_GE(unit.spacing_nm, unit.speed_kt > 50.0 ? unit.speed_kt / 30.0 / std::numbers::pi - 0.05 : 0.0);
  });
}

TEST(PlanProperties, TheStatedCoverageIsThatOfTheLegsDrawn) {
  for_each_route([](const Plan& plan, const Area& area, const Route& route, const SearchUnit& unit) {
    const Track corners = on_chart(area, route.corners);
    const Track track = on_chart(area, route.points);
    // A track sweeps half a spacing beyond each end. The rim of a sector does not count, nor the spacing that
    // a one-way track line goes over twice.
    double swept_nm =
        length_of(route.points) + (plan.pattern == Pattern::track_line_one_way ? 0.0 : unit.spacing_nm);
    if (plan.pattern == Pattern::sector) {
      swept_nm =
          std::abs(track[1] - track[0]) + std::abs(track[3] - track[2]) + std::abs(track[5] - track[4]);
    } else {
      for (int sample = 0; sample < 25; ++sample) {
        const Spot spot = corners[0] + std::fmod(sample * 0.618, 1.0) * (corners[1] - corners[0]) +
                          sample / 24.0 * (corners[3] - corners[0]);
        ASSERT_LE(distance_to(track, spot), 0.72 * unit.spacing_nm);
      }
    }
    ASSERT_NEAR(route.coverage, unit.sweep_width_nm * swept_nm / size_of(corners), 0.005 * route.coverage);
  });
  for (const Plan& plan : many_plans()) {
    double area_nm2 = 0.0;
    double effort_nm2 = 0.0;
    double detected_nm2 = 0.0;
    for (const Area& area : plan.areas) {
      area_nm2 += size_of(on_chart(area, area.corners));
      for (const Route& route : area.routes) {
        effort_nm2 += route.coverage * size_of(on_chart(area, route.corners));
        detected_nm2 += (1.0 - std::exp(-route.coverage)) * size_of(on_chart(area, route.corners));
      }
    }
    ASSERT_NEAR(plan.area_nm2, area_nm2, 0.005 * area_nm2);
    ASSERT_NEAR(plan.coverage, effort_nm2 / area_nm2, 0.005 * plan.coverage);
    ASSERT_NEAR(plan.probability_of_detection, detected_nm2 / area_nm2, 0.005);
  }
}

TEST(PlanProperties, EachDatumLiesInAnAreaOrThePlanSaysSo) {
  for (const Plan& plan : many_plans()) {
    const bool inside = std::ranges::all_of(plan.datums, [&](Site datum) {
      return std::ranges::any_of(plan.areas, [&](const Area& area) {
        return depth_in(on_chart(area, area.corners), on_chart(area, {datum})[0]) > -0.005;
      });
    });
    ASSERT_TRUE(inside || std::ranges::count(plan.notes, "datum_outside", &Note::name) == 1)
        << testing::PrintToString(plan.inputs);
  }
}

}  // namespace
}  // namespace sarlut::plan
