#include "tools/console/cases/case_change.hpp"

#include "tools/console/forms/form_json.hpp"

namespace sarlut::console {

CaseChange::CaseChange(Store& store, std::optional<std::int64_t> case_id, std::string user,
                       IfClosed if_closed)
    : database(store.lock()),
      transaction(*database),
      id(case_id),
      who(std::move(user)),
      time(format_utc(store.now())) {
  if (!id) {
    return;
  }
  const auto closed = database->value<bool>("SELECT closed IS NOT NULL FROM cases WHERE id = ?", id);
  if (!closed) {
    throw NotFound("no such case");
  }
  if (*closed && if_closed == IfClosed::refuse) {
    throw Conflict("the case is closed");
  }
}

void CaseChange::log(std::string_view event, const std::string& text,
                     const std::optional<std::string>& fields_json, const Record& old_fields) const {
  database->run(
      "INSERT INTO case_log (case_id, time, who, event, text, fields, old_fields, uid) "
      "VALUES (?, ?, ?, ?, ?, ?, ?, hex(randomblob(12)))",
      id, time, who, event, text, fields_json,
      old_fields.empty() ? std::nullopt : std::optional(compact_json(Json(old_fields))));
}

EditedFields edited(const InputFields& fields, const std::string& stored_json, const Edit& edit) {
  TypedValues values = flat_members(stored_json);
  std::erase_if(values, [&](const auto& value) {
    return std::ranges::count(edit.values, value.first, &TypedValues::value_type::first) > 0;
  });
  values.insert(values.end(), edit.values.begin(), edit.values.end());
  const FieldValues after(fields, values);
  return {after, merge(stored_record(stored_json), edit.wanted(after), edit.version)};
}

Record stored_record(const std::string& stored_json) { return record_of(flat_members(stored_json)); }

}  // namespace sarlut::console
