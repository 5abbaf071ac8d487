#pragma once

#include <map>

#include "tools/console/edits/edit.hpp"

namespace sarlut::console {

enum class Incident { aeronautical, maritime, humanitarian, training, exercise, other };
constexpr auto names_of(Incident /*kind*/) {
  return std::array{"aeronautical", "maritime", "humanitarian", "training", "exercise", "other"};
}

struct AttachedAlert {
  std::int64_t alert_id = 0;
  std::string hex_id;
};

/// The outcome of an attached alert's inquiry, which the MCC holds.
struct AlertOutcome {
  AttachedAlert alert;
  Record values;
  UtcTime time;
  std::string who;
};

/// Whether a new case may take an alert that another open case has.
enum class SharedAlert { allow, refuse };
constexpr auto names_of(SharedAlert /*kind*/) { return std::array{"allow", "refuse"}; }

struct SavedItem {
  std::int64_t id = 0;
  std::vector<std::string> merged;  ///< The fields that others had changed meanwhile.
  std::vector<std::string> areas;   ///< The names that a plan's areas got.
};

/// A rescue centre's cases. Each change is one transaction with its entry in the case's log, and a closed
/// case takes nothing but log entries until it is reopened. Any thread may call it. It throws NotFound,
/// Conflict and FieldError. The values of an edit may name its `version`, as `Edit` describes.
class Cases {
 public:
  explicit Cases(Store& store) : store_(store) {}

  [[nodiscard]] static const InputFields& fields();
  /// What a case holds any number of, by name: `person`, `weather`, `unit`, `route`, `task` and `plan`.
  [[nodiscard]] static const std::map<std::string, InputFields>& item_kinds();

  std::int64_t open(const FieldValues& given, const std::optional<AttachedAlert>& alert,
                    const std::string& who, SharedAlert shared = SharedAlert::allow);
  /// Changes only the fields given. Returns those that others had changed meanwhile.
  std::vector<std::string> update(std::int64_t id, const TypedValues& changes, const std::string& who);
  void attach(std::int64_t id, const AttachedAlert& alert, const std::string& who);
  void detach(std::int64_t id, std::int64_t alert_id, const std::string& who);
  /// Adds an item, or changes the given fields of `item_id`. A new plan whose areas' names are taken gets the
  /// next free ones, and a task keeps its area as it was when it was assigned.
  SavedItem save_item(std::int64_t id, const std::string& kind, std::optional<std::int64_t> item_id,
                      const TypedValues& values, const std::string& who);
  void remove_item(std::int64_t id, const std::string& kind, std::int64_t item_id, const std::string& who,
                   const std::string& version = {});
  /// Makes the `changes` and closes, or does neither. It needs a final classification, a weather record, and
  /// a final status for each person.
  void close(std::int64_t id, const std::string& who, const TypedValues& changes = {},
             const std::vector<AlertOutcome>& outcomes = {});
  void reopen(std::int64_t id, const std::string& reason, const std::string& who);

  /// An entry with no case waits for `review`, which attaches it to one or, with none, sets it aside.
  void log(std::optional<std::int64_t> id, const std::string& text, const std::string& who);
  void review(std::int64_t entry_id, std::optional<std::int64_t> id, const std::string& who);
  /// Enters it in the log of each of the alert's cases, open or closed, that does not have it yet.
  void log_outcome(const AlertOutcome& outcome);
  [[nodiscard]] Json loose_entries();

  /// Open ones first, then the latest.
  [[nodiscard]] Json list(std::int64_t offset, std::int64_t limit);
  /// An outcome that was recorded outside the console is shown at the end of the log, with an `id` of 0.
  [[nodiscard]] Json whole(std::int64_t id, const std::vector<AlertOutcome>& outcomes = {});
  [[nodiscard]] std::vector<std::int64_t> alerts_of(std::int64_t id);
  /// The id and the number of an alert's latest case.
  [[nodiscard]] std::optional<std::pair<std::int64_t, std::string>> case_of(std::int64_t alert_id);

 private:
  Store& store_;
};

}  // namespace sarlut::console
