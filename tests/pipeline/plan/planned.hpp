#pragma once

#include "pipeline/plan/plan.hpp"

namespace sarlut::plan {

/// A ship that has 51 NM of track to give, around a fix good to 3 NM. `changes` replace or add values.
inline Plan planned(const TypedValues& changes = {}) {
  TypedValues values{{"position", "-8.5,-33.0"}, {"fix_error_nm", "3"}, {"unit_error_nm", "4"},
                     {"sweep_width_nm", "2"},    {"unit", "10/6"},      {"search_factor", "1"}};
  for (const auto& change : changes) {
    std::erase_if(values, [&](const auto& value) { return value.first == change.first; });
  }
  values.insert(values.end(), changes.begin(), changes.end());
  return make_plan(FieldValues(fields(), values));
}

}  // namespace sarlut::plan
