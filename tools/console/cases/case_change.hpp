#pragma once

#include "tools/console/edits/edit.hpp"

namespace sarlut::console {

enum class IfClosed { refuse, allow };

/// One user's change to a case, or to the log alone where there is no `id`. It holds the lock and a
/// transaction, which is undone unless it is committed.
struct CaseChange {
  CaseChange(Store& store, std::optional<std::int64_t> case_id, std::string user,
             IfClosed if_closed = IfClosed::refuse);

  /// `old_fields` are the values that a change replaced.
  void log(std::string_view event, const std::string& text,
           const std::optional<std::string>& fields_json = {}, const Record& old_fields = {}) const;
  void commit() { transaction.commit(); }

  LockedDatabase database;
  drivers::sqlite::Transaction transaction;
  std::optional<std::int64_t> id;
  std::string who;
  std::string time;
};

/// A case's own fields, or an item's, after an edit.
struct EditedFields {
  FieldValues values;
  std::vector<std::string> merged;  ///< What others had changed meanwhile.
};

/// Lays an edit over the stored values. Throws Clash and FieldError.
[[nodiscard]] EditedFields edited(const InputFields& fields, const std::string& stored_json,
                                  const Edit& edit);
[[nodiscard]] Record stored_record(const std::string& stored_json);

}  // namespace sarlut::console
