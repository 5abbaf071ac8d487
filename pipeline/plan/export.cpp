#include <fmt/format.h>

#include <cmath>

#include "calibration/base/json.hpp"
#include "pipeline/plan/patterns.hpp"
#include "pipeline/plan/plan.hpp"

namespace sarlut::plan {
namespace {

constexpr std::string_view xml_declaration = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

/// To three decimals.
double figure(double value) { return std::round(value * 1e3) / 1e3; }

Json point_json(Site point) {
  return Json::array({std::round(point.lat_deg * 1e6) / 1e6, std::round(point.lon_deg * 1e6) / 1e6});
}

Json area_json(const Area& area) {
  const auto route_json = [](const Route& route) {
    return Json{{"unit", route.unit},
                {"length_nm", figure(route.length_nm)},
                {"hours", figure(route.hours)},
                {"points", json_list(route.points, point_json)}};
  };
  return {{"name", area.name},
          {"corners", json_list(area.corners, point_json)},
          {"routes", json_list(area.routes, route_json)}};
}

/// Degrees and decimal minutes, as crews enter them.
std::string chart_text(Site point) {
  const auto angle = [](double degrees, int digits, std::string_view letters) {
    const auto hundredths = std::lround(std::abs(degrees) * 6000.0);
    return fmt::format("{:0{}} {:05.2f} {}", hundredths / 6000, digits, hundredths % 6000 / 100.0,
                       letters[degrees < 0.0 ? 1 : 0]);
  };
  return angle(point.lat_deg, 2, "NS") + "  " + angle(point.lon_deg, 3, "EW");
}

std::string route_text(const Route& route) {
  std::string text =
      fmt::format("  Unit {}: {:.1f} NM, {:.1f} h\n", route.unit, route.length_nm, route.hours);
  for (std::size_t index = 0; index < route.points.size(); ++index) {
    text += fmt::format("  {:4}  {}", index + 1, chart_text(route.points[index]));
    if (index + 1 < route.points.size()) {
      const Leg leg = leg_between(route.points[index], route.points[index + 1]);
      text +=
          fmt::format("  then {:03} true for {:.1f} NM", std::lround(leg.course_deg) % 360, leg.distance_nm);
    }
    text += '\n';
  }
  return text;
}

/// GPX allows a longitude of -180 but not of 180, so one that would round to 180 is written as -180.
std::string gpx_point(std::string_view tag, Site point, std::string_view name) {
  return fmt::format("<{0} lat=\"{1:.6f}\" lon=\"{2:.6f}\"><name>{3}</name></{0}>\n", tag, point.lat_deg,
                     point.lon_deg > 179.9999994 ? -180.0 : point.lon_deg, name);
}

std::string gpx_route(std::string_view name, const std::vector<Site>& points) {
  std::string text = fmt::format("<rte><name>{}</name>\n", name);
  for (std::size_t index = 0; index < points.size(); ++index) {
    text += gpx_point("rtept", points[index], fmt::format("{}-{:02}", name, index + 1));
  }
  return text + "</rte>\n";
}

std::string kml_mark(std::string_view name, const std::vector<Site>& points, std::string_view colour = "") {
  std::string coordinates;
  for (const Site& point : points) {
    coordinates +=
        fmt::format("{}{:.6f},{:.6f}", coordinates.empty() ? "" : " ", point.lon_deg, point.lat_deg);
  }
  if (points.size() == 1) {
    return fmt::format("<Placemark><name>{}</name><Point><coordinates>{}</coordinates></Point></Placemark>\n",
                       name, coordinates);
  }
  return fmt::format(
      "<Placemark><name>{}</name><Style><LineStyle><color>{}</color><width>2</width></LineStyle></Style>"
      "<LineString><tessellate>1</tessellate><coordinates>{}</coordinates></LineString></Placemark>\n",
      name, colour, coordinates);
}

std::vector<Site> outline(const Area& area) {
  std::vector<Site> ring = area.corners;
  ring.push_back(area.corners.front());
  return ring;
}

std::string route_name(const Area& area, const Route& route) {
  return fmt::format("{}-U{}", area.name, route.unit);
}

}  // namespace

std::string to_text(const Plan& plan) {
  std::string text;
  for (const Site& datum : plan.datums) {
    text += fmt::format("Datum            {}\n", chart_text(datum));
  }
  if (plan.datums.size() > 1) {
    text += fmt::format("Between them     {:.1f} NM\n", plan.divergence_nm + plan.line_nm);
  }
  text += fmt::format("Probable error   {:.2f} NM (position {:.2f}, drift {:.2f}, search unit {:.2f})\n",
                      plan.total_error_nm, plan.initial_error_nm, plan.drift_error_nm, plan.unit_error_nm);
  int number = 0;
  for (const SearchUnit& unit : plan.units) {
    text += fmt::format("Unit {:<11} {:g} kt for {:.2f} h, sweep width {:.2f} NM, track spacing {:.2f} NM\n",
                        ++number, unit.speed_kt, unit.hours, unit.sweep_width_nm, unit.spacing_nm);
  }
  text += fmt::format(
      "Effort           {:.1f} NM2, cumulative relative effort {:.2f}\n"
      "Optimal area     {:.1f} NM2, radius {:.2f} NM (search factor {:g})\n"
      "Area as flown    {:.1f} NM2, radius {:.2f} NM\n"
      "Coverage         {:.2f}, probability of detection about {:.0f} %\n",
      plan.effort_nm2, plan.relative_effort, plan.optimal_area_nm2, plan.optimal_radius_nm,
      plan.search_factor, plan.area_nm2, plan.radius_nm, plan.coverage,
      100.0 * plan.probability_of_detection);
  if (!plan.contour_heights_ft.empty()) {
    text += fmt::format("Contours         {} ft\n", fmt::join(plan.contour_heights_ft, ", "));
  }
  for (const Note& note : plan.notes) {
    text += fmt::format("Note: {}\n", note.text);
  }
  for (const Area& area : plan.areas) {
    text += fmt::format("\nArea {}, {}\n", area.name, name_of(plan.pattern));
    for (const Site& corner : area.corners) {
      text += fmt::format("  Corner  {}\n", chart_text(corner));
    }
    for (const Route& route : area.routes) {
      text += route_text(route);
    }
  }
  return text;
}

Json to_json(const Plan& plan) {
  const auto unit_json = [](const SearchUnit& unit) {
    return Json{{"speed_kt", unit.speed_kt},
                {"hours", figure(unit.hours)},
                {"sweep_width_nm", figure(unit.sweep_width_nm)},
                {"spacing_nm", figure(unit.spacing_nm)}};
  };
  return with_twelve_digits({{"last_known", point_json(plan.last_known)},
                             {"datums", json_list(plan.datums, point_json)},
                             {"pattern", name_of(plan.pattern)},
                             {"notes", json_list(plan.notes, std::mem_fn(&Note::name))},
                             {"contour_heights_ft", plan.contour_heights_ft},
                             {"divergence_nm", figure(plan.divergence_nm)},
                             {"line_nm", figure(plan.line_nm)},
                             {"initial_error_nm", figure(plan.initial_error_nm)},
                             {"drift_error_nm", figure(plan.drift_error_nm)},
                             {"unit_error_nm", figure(plan.unit_error_nm)},
                             {"total_error_nm", figure(plan.total_error_nm)},
                             {"effort_nm2", figure(plan.effort_nm2)},
                             {"relative_effort", figure(plan.relative_effort)},
                             {"search_factor", figure(plan.search_factor)},
                             {"optimal_radius_nm", figure(plan.optimal_radius_nm)},
                             {"optimal_area_nm2", figure(plan.optimal_area_nm2)},
                             {"radius_nm", figure(plan.radius_nm)},
                             {"area_nm2", figure(plan.area_nm2)},
                             {"coverage", figure(plan.coverage)},
                             {"probability_of_detection", figure(plan.probability_of_detection)},
                             {"units", json_list(plan.units, unit_json)},
                             {"areas", json_list(plan.areas, area_json)}});
}

std::string to_gpx(const Plan& plan) {
  std::string text(xml_declaration);
  text += "<gpx version=\"1.1\" creator=\"sarlut\" xmlns=\"http://www.topografix.com/GPX/1/1\">\n";
  text += gpx_point("wpt", plan.last_known, "LKP");
  for (std::size_t index = 0; index < plan.datums.size(); ++index) {
    text += gpx_point("wpt", plan.datums[index], fmt::format("DATUM{}", index + 1));
  }
  for (const Area& area : plan.areas) {
    for (const Route& route : area.routes) {
      text += gpx_route(route_name(area, route), route.points);
    }
    text += gpx_route(area.name + "-AREA", outline(area));
  }
  return text + "</gpx>\n";
}

std::string to_kml(const Plan& plan) {
  std::string text(xml_declaration);
  text += "<kml xmlns=\"http://www.opengis.net/kml/2.2\"><Document><name>Search plan</name>\n";
  text += kml_mark("Last known position", {plan.last_known});
  for (const Site& datum : plan.datums) {
    text += kml_mark("Datum", {datum});
  }
  for (const Area& area : plan.areas) {
    text += kml_mark(area.name, outline(area), "ff0000ff");
    for (const Route& route : area.routes) {
      text += kml_mark(route_name(area, route), route.points, "ff000000");
    }
  }
  return text + "</Document></kml>\n";
}

}  // namespace sarlut::plan
