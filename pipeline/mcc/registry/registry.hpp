#pragma once

#include "pipeline/mcc/registry/entry_checks.hpp"
#include "pipeline/mcc/registry/sheet.hpp"
#include "pipeline/mcc/store/store.hpp"

namespace sarlut::mcc {

/// An empty text is an absent field.
struct FieldChange {
  std::string name;
  std::string before;
  std::string after;
};

/// What one row of an import does to its beacon's entry.
struct RowChange {
  std::size_t line = 0;
  std::string hex_id;
  RegistryAction action = RegistryAction::add;
  std::vector<FieldChange> fields;
  std::vector<std::string> kept_contacts;  ///< The fields that stay, though the owner's name changes.
};

struct ImportResult {
  std::size_t added = 0;
  std::size_t changed = 0;
  std::size_t unchanged = 0;
  std::vector<RowError> errors;  ///< With any, nothing was imported.
  std::vector<std::string> ignored_columns;
  std::vector<RowChange> changes;
  std::string digest;  ///< Of the changes.
};

/// The registry has changed since an import's preview, so the import would do something else.
class StalePreview : public std::runtime_error {
 public:
  StalePreview() : std::runtime_error("the registry has changed since the preview; choose the file again") {}
};

/// Beacons and their owners (G1 to G5). Fields are checked against what the hex ID says. No change
/// touches a field that it does not name, except that a new owner ends the former one's contacts.
class Registry {
 public:
  Registry(Store& store, const Settings& settings);

  void enter(RegistryAction action, std::string_view hex_id, const FieldMap& fields, const std::string& who);
  void cancel(std::string_view hex_id, const std::string& reason, const std::string& who);
  /// All or nothing. `csv` is the file's bytes. With the `digest` of a preview it makes just those changes,
  /// or throws StalePreview.
  ImportResult import_csv(std::string_view csv, const std::string& who, const std::string& digest = {});
  /// What `import_csv` would do.
  [[nodiscard]] ImportResult preview_csv(std::string_view csv) const;
  /// The entries in force.
  [[nodiscard]] std::string export_csv() const;

  /// Empty also for a cancelled one.
  [[nodiscard]] std::optional<Registration> find(std::string_view hex_id) const;
  /// The latest first.
  [[nodiscard]] std::vector<Registration> history(std::string_view hex_id) const;
  /// The entries that hold each word of `text`, by hex ID, cancelled ones last. With no word, all in force.
  [[nodiscard]] Page<Registration> search(const std::string& text, std::int64_t offset,
                                          std::int64_t limit) const;

 private:
  Store& store_;
  const Settings& settings_;
};

/// Stores the change that `record` describes, on either console.
void apply_registration(Transaction& to, const FieldMap& record);
}  // namespace sarlut::mcc
