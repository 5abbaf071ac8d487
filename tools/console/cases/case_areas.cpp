#include "tools/console/cases/case_areas.hpp"

#include <algorithm>
#include <cmath>

#include "calibration/base/text.hpp"
#include "pipeline/plan/plan.hpp"
#include "tools/console/cases/case_change.hpp"

namespace sarlut::console {
namespace {

/// People write `A1`, `a1` and `A-1` for one area, and `SAR 6545` or `sar6545` for one aircraft.
bool same_name(std::string_view first, std::string_view second) {
  const auto plain = [](std::string_view name) {
    std::string letters = to_upper(name);
    std::erase_if(letters, [](char letter) { return letter == ' ' || letter == '-'; });
    return letters;
  };
  return plain(first) == plain(second);
}

Json assignment_json(const plan::Area& area, const plan::Route* route, plan::Pattern pattern) {
  const auto point = [](Site site) { return Json::array({site.lat_deg, site.lon_deg}); };
  return {{"area", area.name},
          {"name", route != nullptr ? route->name : area.name},
          {"pattern", name_of(pattern)},
          {"corners", json_list(route != nullptr ? route->corners : area.corners, point)},
          {"start", route != nullptr ? point(route->points.front()) : Json()}};
}

/// The call sign of the first task that was given this part of an area, or empty.
std::string holder_of(const Json& items, const plan::Route& route) {
  for (const Json& item : items) {
    if (item["assigned"].is_object() && item["assigned"]["name"] == route.name) {
      return item["fields"].value("call_sign", "");
    }
  }
  return {};
}

/// The part that was planned for this call sign or that it had before; else the first free one, if the units
/// are so alike that any could fly it.
const plan::Route& route_for(const Json& items, const plan::Area& area, const std::string& call_sign) {
  const auto is_own = [&](const plan::Route& route) {
    return same_name(route.call_sign, call_sign) || same_name(holder_of(items, route), call_sign);
  };
  const auto is_free = [&](const plan::Route& route) {
    return route.call_sign.empty() && holder_of(items, route).empty();
  };
  const auto is_like_first = [&](const plan::Route& route) {
    return std::abs(route.length_nm - area.routes[0].length_nm) < 0.1 &&
           std::abs(route.hours - area.routes[0].hours) < 0.01;
  };
  auto found = area.routes.size() == 1 ? area.routes.begin() : std::ranges::find_if(area.routes, is_own);
  if (found == area.routes.end() && std::ranges::all_of(area.routes, is_like_first)) {
    found = std::ranges::find_if(area.routes, is_free);
  }
  if (found == area.routes.end()) {
    throw FieldError("area",
                     "several units share this area: name this unit's part, such as A1-U2, or give corners");
  }
  return *found;
}

std::vector<std::string> taken_area_names(const Json& items) {
  std::vector<std::string> names;
  for (const Json& item : items) {
    if (item["result"].is_object()) {
      std::ranges::copy(area_names(item["result"]), std::back_inserter(names));
    } else if (item["assigned"].is_object()) {
      names.push_back(item["assigned"]["area"].get<std::string>());
    }
  }
  return names;
}

/// Gives a task that was entered before its plan that plan's area, and marks one whose plan has moved on.
void complete_task(const Json& items, Json& task) {
  if (task["assigned"].is_null()) {
    try {
      task["assigned"] = area_for_task(items, task["fields"]);
    } catch (const FieldError&) {  // The page says that it has no area, and editing it says why.
    }
  }
  if (task["assigned"].is_object()) {
    Json now;
    try {
      now = area_for_task(items, {{"area", task["assigned"]["name"]}});
    } catch (const FieldError&) {  // Its area has since been shared among units.
    }
    task["assigned"]["out_of_date"] = now.is_null() || now["corners"] != task["assigned"]["corners"] ||
                                      now["start"] != task["assigned"]["start"];
  }
}

}  // namespace

Json items_of(const LockedDatabase& database, std::int64_t case_id) {
  Json items = database.json_rows(
      "SELECT json_object('id', id, 'kind', kind, 'fields', json(fields), "
      "'result', json(iif(kind = 'plan', result, NULL)), 'assigned', json(iif(kind = 'task', result, NULL))) "
      "FROM case_items WHERE case_id = ? ORDER BY id",
      case_id);
  for (Json& item : items) {
    item["version"] = version_of(stored_record(compact_json(item["fields"])));
    if (item["kind"] == "task") {
      complete_task(items, item);
    }
  }
  return items;
}

Json area_for_task(const Json& items, const Json& task_fields) {
  const std::string name = task_fields.value("area", "");
  for (const Json& item : items) {
    if (task_fields.contains("corners") || !item["result"].is_object()) {
      continue;
    }
    const plan::Plan drawing = plan::drawing_from_json(item["result"]);
    for (const plan::Area& area : drawing.areas) {
      const auto named = std::ranges::find_if(
          area.routes, [&](const plan::Route& route) { return same_name(route.name, name); });
      if (named != area.routes.end()) {
        return assignment_json(area, &*named, drawing.pattern);
      }
      if (same_name(area.name, name)) {
        return assignment_json(
            area,
            area.routes.empty() ? nullptr : &route_for(items, area, task_fields.value("call_sign", "?")),
            drawing.pattern);
      }
    }
  }
  return {};
}

std::vector<std::string> area_names(const Json& plan) {
  std::vector<std::string> names;
  for (const Json& area : plan["areas"]) {
    names.push_back(area["name"].get<std::string>());
  }
  return names;
}

bool is_area_name_taken(const Json& items, const std::string& name) {
  return std::ranges::count(taken_area_names(items), name) > 0;
}

int next_area_number(const Json& items, int day) {
  std::int64_t highest = 0;
  for (const std::string& name : taken_area_names(items)) {
    if (name.front() == 'A' + day - 1) {
      highest = std::max(highest, parse_integer(name.substr(1)).value_or(0));
    }
  }
  return static_cast<int>(highest) + 1;
}

}  // namespace sarlut::console
