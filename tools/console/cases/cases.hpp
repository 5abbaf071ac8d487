#pragma once

#include <map>

#include "calibration/base/input_field.hpp"
#include "tools/console/store/store.hpp"

namespace sarlut::console {

struct AttachedAlert {
  std::int64_t alert_id = 0;
  std::string hex_id;
};

/// A rescue centre's cases. Each change is one transaction with its entry in the case's log, and a closed
/// case takes nothing but log entries until it is reopened. Any thread may call it. It throws NotFound,
/// Conflict and FieldError.
class Cases {
 public:
  explicit Cases(Store& store) : store_(store) {}

  [[nodiscard]] static const Fields& fields();
  /// By kind: `person`, `weather`, `unit`, `route`, `task` and `plan`.
  [[nodiscard]] static const std::map<std::string, Fields>& item_fields();

  std::int64_t open(const Form& form, const std::optional<AttachedAlert>& alert, const std::string& who);
  /// Changes only the fields given, so that two operators can work on one case.
  void update(std::int64_t id, const Form::Values& changes, const std::string& who);
  void attach(std::int64_t id, const AttachedAlert& alert, const std::string& who);
  void detach(std::int64_t id, std::int64_t alert_id, const std::string& who);
  /// Adds an item, or changes the given fields of `item_id`. A plan is worked out and kept with its inputs.
  std::int64_t save_item(std::int64_t id, const std::string& kind, std::optional<std::int64_t> item_id,
                         const Form::Values& values, const std::string& who);
  void remove_item(std::int64_t id, const std::string& kind, std::int64_t item_id, const std::string& who);
  /// Needs a final classification, a weather record, and a final status for each person.
  void close(std::int64_t id, const std::string& who);
  void reopen(std::int64_t id, const std::string& reason, const std::string& who);

  /// An entry with no case waits for `review`, which attaches it to one or, with none, sets it aside.
  void log(std::optional<std::int64_t> id, const std::string& text, const std::string& who);
  void review(std::int64_t entry_id, std::optional<std::int64_t> id, const std::string& who);
  [[nodiscard]] Json loose_entries();

  /// Open ones first, then the latest.
  [[nodiscard]] Json list(std::int64_t offset, std::int64_t limit);
  [[nodiscard]] Json whole(std::int64_t id);
  [[nodiscard]] std::vector<std::int64_t> alerts_of(std::int64_t id);
  /// The id and the number of an alert's latest case.
  [[nodiscard]] std::optional<std::pair<std::int64_t, std::string>> case_of(std::int64_t alert_id);

 private:
  class Change;
  [[nodiscard]] std::string stored_item(std::int64_t id, const std::string& kind, std::int64_t item_id);
  [[nodiscard]] Form stored_form(std::int64_t id);
  void add_entry(std::optional<std::int64_t> id, const std::string& who, std::string_view event,
                 const std::string& text, const std::optional<std::string>& fields_json = {});
  void add_alert(std::int64_t id, const AttachedAlert& alert, const std::string& who);
  void rename(std::int64_t id);

  Store& store_;
};

}  // namespace sarlut::console
