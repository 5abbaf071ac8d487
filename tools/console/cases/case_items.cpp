#include <fmt/format.h>

#include <algorithm>

#include "pipeline/plan/plan.hpp"
#include "tools/console/cases/case_areas.hpp"
#include "tools/console/cases/case_change.hpp"
#include "tools/console/cases/cases.hpp"
#include "tools/console/forms/form_json.hpp"

namespace sarlut::console {
namespace {

/// An item as `items_of` gives it, with nothing in it.
Json new_item() { return {{"fields", Json::object()}, {"result", nullptr}, {"assigned", nullptr}}; }

Json held_item(const Json& items, const std::string& kind, std::int64_t item_id) {
  for (const Json& item : items) {
    if (item["id"] == item_id && item["kind"] == kind) {
      return item;
    }
  }
  throw NotFound("no such item");
}

/// What the log keeps of an item: its fields, and where they put a plan's datum or a task's area.
Json logged_fields(const Json& item) {
  const auto places = [](const Json& points) {
    return json_list(points, [](const Json& point) {
      return fmt::format("{:.5f}, {:.5f}", point[0].get<double>(), point[1].get<double>());
    });
  };
  Json fields = item["fields"];
  if (item["result"].is_object()) {
    fields["areas"] = area_names(item["result"]);
    fields["datum"] = places(item["result"]["datums"]);
  }
  if (item["assigned"].is_object()) {
    fields["areas"] = Json::array({item["assigned"]["name"]});
  }
  return fields;
}

/// Stores each task's area, before its plan can change.
void fix_task_areas(const CaseChange& change, const Json& items) {
  for (const Json& item : items) {
    if (item["assigned"].is_object()) {
      change.database->run("UPDATE case_items SET result = ? WHERE id = ? AND result IS NULL",
                           compact_json(item["assigned"]), item["id"].get<std::int64_t>());
    }
  }
}

/// Works the plan out, under names that no other area of the case has.
void work_out_plan(const Json& items, Json& item) {
  const std::vector<std::string> own =
      item["result"].is_null() ? std::vector<std::string>() : area_names(item["result"]);
  const auto work_out = [&] {
    item["result"] = to_json(plan::make_plan({plan::fields(), flat_members(compact_json(item["fields"]))}));
  };
  const auto is_taken = [&](const std::string& name) {
    return std::ranges::count(own, name) == 0 && is_area_name_taken(items, name);
  };
  work_out();
  if (std::ranges::none_of(area_names(item["result"]), is_taken)) {
    return;
  }
  // Crews may have been given the names of a plan that exists, so it is not renamed unasked.
  if (!own.empty()) {
    throw FieldError("first_area", "another area of this case has that name");
  }
  item["fields"]["first_area"] = next_area_number(items, item["fields"].value("day", 1));
  work_out();
}

void assign_task(const Json& items, const Json& before, Json& item) {
  const auto differs = [&](const char* name) {
    return before["fields"].value(name, Json()) != item["fields"].value(name, Json());
  };
  if (item["assigned"].is_null() || differs("area") || differs("corners")) {
    item["assigned"] = area_for_task(items, item["fields"]);
  }
}

}  // namespace

SavedItem Cases::save_item(std::int64_t id, const std::string& kind, std::optional<std::int64_t> item_id,
                           const TypedValues& values, const std::string& who) {
  CaseChange change(store_, id, who);
  if (!item_kinds().contains(kind)) {
    throw NotFound("no such kind of item");
  }
  const InputFields& fields = item_kinds().at(kind);
  const Json items = items_of(change.database, id);
  const Json before = item_id ? held_item(items, kind, *item_id) : new_item();
  const auto [given, merged] = edited(fields, compact_json(before["fields"]), Edit(values));
  Json after = before;
  after["fields"] = Json::parse(flat_object(fields, given));
  SavedItem saved{item_id.value_or(0), merged};
  if (kind == "plan") {
    fix_task_areas(change, items);
    work_out_plan(items, after);
    saved.areas = area_names(after["result"]);
  } else if (kind == "task") {
    assign_task(items, before, after);
  }
  if (after != before) {
    const Json& result = after["result"].is_null() ? after["assigned"] : after["result"];
    change.database->run(
        "INSERT INTO case_items VALUES (?1, ?2, ?3, ?4, nullif(?5, 'null'), hex(randomblob(12))) "
        "ON CONFLICT DO UPDATE SET fields = ?4, result = excluded.result",
        item_id, id, kind, compact_json(after["fields"]), compact_json(result));
    saved.id = item_id.value_or(change.database->last_row_id());
    const std::string logged = compact_json(logged_fields(after));
    change.log(
        item_id ? "item_changed" : "item_added", kind, logged,
        item_id ? replaced_values(stored_record(compact_json(logged_fields(before))), stored_record(logged))
                : Record());
  }
  change.commit();
  return saved;
}

void Cases::remove_item(std::int64_t id, const std::string& kind, std::int64_t item_id,
                        const std::string& who, const std::string& version) {
  CaseChange change(store_, id, who);
  const Json items = items_of(change.database, id);
  const Json item = held_item(items, kind, item_id);
  require_unchanged(stored_record(compact_json(item["fields"])), version);
  fix_task_areas(change, items);
  change.log("item_removed", kind, compact_json(logged_fields(item)));
  change.database->run("DELETE FROM case_items WHERE id = ?", item_id);
  change.commit();
}

}  // namespace sarlut::console
