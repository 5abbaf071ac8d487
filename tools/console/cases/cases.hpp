#pragma once

#include <map>

#include "calibration/base/input_field.hpp"
#include "tools/console/store/store.hpp"

namespace sarlut::console {

enum class Incident { aeronautical, maritime, humanitarian, training, exercise, other };
constexpr auto names_of(Incident /*kind*/) {
  return std::array{"aeronautical", "maritime", "humanitarian", "training", "exercise", "other"};
}

/// Something of which a case holds any number, such as a person or a search plan.
struct ItemKind {
  InputFields fields;
  Json (*work_out)(const FieldValues&) = nullptr;  ///< For a kind whose result is stored beside its inputs.
};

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

  [[nodiscard]] static const InputFields& fields();
  /// By name: `person`, `weather`, `unit`, `route`, `task` and `plan`.
  [[nodiscard]] static const std::map<std::string, ItemKind>& item_kinds();

  std::int64_t open(const FieldValues& given, const std::optional<AttachedAlert>& alert,
                    const std::string& who);
  /// Changes only the fields given, so that two operators can work on one case.
  void update(std::int64_t id, const TypedValues& changes, const std::string& who);
  void attach(std::int64_t id, const AttachedAlert& alert, const std::string& who);
  void detach(std::int64_t id, std::int64_t alert_id, const std::string& who);
  /// Adds an item, or changes the given fields of `item_id`.
  std::int64_t save_item(std::int64_t id, const std::string& kind, std::optional<std::int64_t> item_id,
                         const TypedValues& values, const std::string& who);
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
  Store& store_;
};

}  // namespace sarlut::console
