#pragma once

#include "tools/console/store/store.hpp"

/// Which plan owns an area's name, and which area a task was given (CIRSAR 64-1, 1.20 and 1.21).
namespace sarlut::console {

/// A case's items, as the API gives them. Each task has the area that it was `assigned`, or null.
[[nodiscard]] Json items_of(const LockedDatabase& database, std::int64_t case_id);

/// The area for a task with these fields: a unit's own part of a plan. Null where the task has corners of its
/// own, or no plan has its area. Throws FieldError where units share the area and its part cannot be told.
[[nodiscard]] Json area_for_task(const Json& items, const Json& task_fields);

[[nodiscard]] std::vector<std::string> area_names(const Json& plan);
/// By a plan, or by a task whose plan is gone.
[[nodiscard]] bool is_area_name_taken(const Json& items, const std::string& name);
/// Above all that are taken on that day of the operation, which counts from 1.
[[nodiscard]] int next_area_number(const Json& items, int day);

}  // namespace sarlut::console
