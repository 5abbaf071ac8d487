#include <cmath>

#include "calibration/base/json.hpp"
#include "pipeline/plan/steps.hpp"

namespace sarlut::plan {
namespace {

/// To three decimals.
double figure(double value) { return std::round(value * 1e3) / 1e3; }

Json point_json(Site point) {
  return Json::array({std::round(point.lat_deg * 1e6) / 1e6, std::round(point.lon_deg * 1e6) / 1e6});
}

Json route_json(const Route& route) {
  return {{"unit", route.unit},
          {"length_nm", figure(route.length_nm)},
          {"hours", figure(route.hours)},
          {"points", json_list(route.points, point_json)},
          {"name", route.name},
          {"call_sign", route.call_sign},
          {"corners", json_list(route.corners, point_json)},
          {"start", point_json(route.points.front())},
          {"area_nm2", figure(route.area_nm2)},
          {"coverage", figure(route.coverage)},
          {"probability_of_detection", figure(probability_of_detection(route.coverage))}};
}

Json area_json(const Area& area) {
  return {{"name", area.name},
          {"corners", json_list(area.corners, point_json)},
          {"routes", json_list(area.routes, route_json)}};
}

Json unit_json(const SearchUnit& unit) {
  return {{"speed_kt", unit.speed_kt},
          {"hours", figure(unit.hours)},
          {"sweep_width_nm", figure(unit.sweep_width_nm)},
          {"spacing_nm", figure(unit.spacing_nm)},
          {"call_sign", unit.call_sign},
          {"kind", name_of(unit.kind)}};
}

Json step_value_json(const StepValue& value) {
  if (const auto* number = std::get_if<double>(&value)) {
    return figure(*number);
  }
  return std::holds_alternative<Site>(value) ? point_json(std::get<Site>(value))
                                             : Json(std::get<std::string>(value));
}

Json step_json(const Step& step) {
  return {{"line", step.line},
          {"name", step.name},
          {"formula", step.formula},
          {"unit", step.unit},
          {"values", json_list(step.values, step_value_json)}};
}

Json inputs_json(const TypedValues& inputs) {
  Json json = Json::object();
  for (const auto& [name, text] : inputs) {
    if (std::ranges::find(fields(), name, &InputField::name)->repeated) {
      json[name].push_back(text);
    } else {
      json[name] = text;
    }
  }
  return json;
}

Site stored_point(const Json& json) { return {json.at(0).get<double>(), json.at(1).get<double>()}; }

std::vector<Site> stored_points(const Json& json) {
  std::vector<Site> points(json.size());
  std::transform(json.begin(), json.end(), points.begin(), stored_point);
  return points;
}

Area stored_area(const Json& json) {
  Area area{json.at("name").get<std::string>(), stored_points(json.at("corners"))};
  for (const Json& route : json.at("routes")) {
    const int unit = route.at("unit").get<int>();
    area.routes.push_back({.unit = unit,
                           .name = route_name(area.name, unit),
                           .call_sign = route.value("call_sign", ""),
                           // The first release kept no corners but those of the whole area.
                           .corners = stored_points(route.value("corners", json.at("corners"))),
                           .points = stored_points(route.at("points")),
                           .length_nm = route.at("length_nm").get<double>(),
                           .hours = route.at("hours").get<double>()});
  }
  return area;
}

}  // namespace

Json to_json(const Plan& plan) {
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
                             {"probability_of_detection", plan.probability_of_detection},
                             {"units", json_list(plan.units, unit_json)},
                             {"areas", json_list(plan.areas, area_json)},
                             {"inputs", inputs_json(plan.inputs)},
                             {"working", json_list(plan.working, step_json)}});
}

Plan drawing_from_json(const Json& json) {
  Plan plan{.last_known = stored_point(json.at("last_known")),
            .datums = stored_points(json.at("datums")),
            .pattern = parse_name<Pattern>(json.at("pattern").get<std::string>())};
  for (const Json& area : json.at("areas")) {
    plan.areas.push_back(stored_area(area));
  }
  return plan;
}

}  // namespace sarlut::plan
