#include <fmt/format.h>

#include "calibration/base/escape.hpp"
#include "calibration/base/text.hpp"
#include "pipeline/plan/plan.hpp"

namespace sarlut::plan {
namespace {

constexpr std::string_view xml_declaration = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

/// GPX allows a longitude of -180 but not of 180, so one that would round to 180 is written as -180.
std::string gpx_point(std::string_view tag, Site point, std::string_view name) {
  return fmt::format("<{0} lat=\"{1:.6f}\" lon=\"{2:.6f}\"><name>{3}</name></{0}>\n", tag, point.lat_deg,
                     point.lon_deg > 179.9999994 ? -180.0 : point.lon_deg, name);
}

std::string gpx_route(std::string_view name, const std::vector<Site>& points,
                      std::string_view call_sign = "") {
  std::string text = fmt::format("<rte><name>{}</name>{}\n", name,
                                 call_sign.empty() ? "" : "<desc>" + escape_markup(call_sign) + "</desc>");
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

std::vector<Site> outline(std::vector<Site> corners) {
  corners.push_back(corners.front());
  return corners;
}

}  // namespace

Plan only_route(Plan plan, const std::string& name) {
  for (const Area& area : plan.areas) {
    for (const Route& route : area.routes) {
      if (route.name == to_upper(name)) {
        plan.areas = {Area{route.name, route.corners, {route}}};
        return plan;
      }
    }
  }
  throw FieldError("area", "the plan has no unit's area of this name");
}

std::string to_gpx(const Plan& plan) {
  std::string text(xml_declaration);
  text += "<gpx version=\"1.1\" creator=\"sarlut\" xmlns=\"http://www.topografix.com/GPX/1/1\">\n";
  text += gpx_point("wpt", plan.last_known, "LKP");
  for (std::size_t index = 0; index < plan.datums.size(); ++index) {
    text += gpx_point("wpt", plan.datums[index], fmt::format("DATUM{}", index + 1));
  }
  // GPX wants all waypoints before the first route. CSP is the commence search point.
  std::string routes;
  for (const Area& area : plan.areas) {
    for (const Route& route : area.routes) {
      text += gpx_point("wpt", route.points.front(), route.name + "-CSP");
      routes += gpx_route(route.name, route.points, route.call_sign);
      routes += area.routes.size() > 1 ? gpx_route(route.name + "-AREA", outline(route.corners)) : "";
    }
    routes += gpx_route(area.name + "-AREA", outline(area.corners));
  }
  return text + routes + "</gpx>\n";
}

std::string to_kml(const Plan& plan) {
  std::string text(xml_declaration);
  text += "<kml xmlns=\"http://www.opengis.net/kml/2.2\"><Document><name>Search plan</name>\n";
  text += kml_mark("Last known position", {plan.last_known});
  for (const Site& datum : plan.datums) {
    text += kml_mark("Datum", {datum});
  }
  for (const Area& area : plan.areas) {
    text += kml_mark(area.name, outline(area.corners), "ff0000ff");
    for (const Route& route : area.routes) {
      text += kml_mark(route.name + "-CSP", {route.points.front()});
      text += kml_mark(route.name, route.points, "ff000000");
      text +=
          area.routes.size() > 1 ? kml_mark(route.name + "-AREA", outline(route.corners), "ff0000ff") : "";
    }
  }
  return text + "</Document></kml>\n";
}

}  // namespace sarlut::plan
