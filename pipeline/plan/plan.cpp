#include <algorithm>

#include "pipeline/plan/steps.hpp"

namespace sarlut::plan {

void Plan::note(Note added) {
  if (std::ranges::count(notes, added.name, &Note::name) == 0) {
    notes.push_back(added);
  }
}

void refuse_both(const FieldValues& given, const std::string& first, const std::string& second) {
  if (given.has(first) && given.has(second)) {
    throw FieldError(second, "give either this or " + first);
  }
}

Plan make_plan(const FieldValues& given) {
  Plan plan{.pattern = given.choice<Pattern>("pattern")};
  find_datum(given, plan);
  share_effort(given, plan);
  draw_areas(given, plan);
  return plan;
}

}  // namespace sarlut::plan
