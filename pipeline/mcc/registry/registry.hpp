#pragma once

#include "pipeline/beacon/message/decoded.hpp"
#include "pipeline/mcc/model/forms.hpp"
#include "pipeline/mcc/model/settings.hpp"
#include "pipeline/mcc/store/store.hpp"

namespace sarlut::mcc {

inline constexpr std::size_t largest_registry_bytes = std::size_t{32} << 20U;

/// `line` counts the rows as a spreadsheet shows them.
struct RowError {
  std::size_t line = 0;
  std::string cause;
};

struct ImportResult {
  std::size_t added = 0;
  std::size_t changed = 0;
  std::size_t unchanged = 0;
  std::vector<RowError> errors;  ///< With any, nothing was imported.
  std::vector<std::string> ignored_columns;
};

/// Beacons and their owners (G1 to G5). Fields are checked against what the hex ID says.
class Registry {
 public:
  Registry(Store& store, const Settings& settings) : store_(store), settings_(settings) {}

  void enter(RegistryAction action, std::string_view hex_id, const FieldMap& fields, const std::string& who);
  void cancel(std::string_view hex_id, const std::string& reason, const std::string& who);
  /// All or nothing. `csv` is the file's bytes.
  ImportResult import_csv(std::string_view csv, const std::string& who);

  /// Empty also for a cancelled one.
  [[nodiscard]] std::optional<Registration> find(std::string_view hex_id) const;
  /// The latest first.
  [[nodiscard]] std::vector<Registration> history(std::string_view hex_id) const;
  /// Those in force with `text` in the hex ID or a field, by hex ID.
  [[nodiscard]] Page<Registration> search(const std::string& text, std::int64_t offset,
                                          std::int64_t limit) const;

 private:
  Store& store_;
  const Settings& settings_;
};

/// Stores the change that `record` describes, on either console.
void apply_registration(Transaction& to, const FieldMap& record);
/// Throws std::invalid_argument unless it is an identity whose position bits have their defaults.
[[nodiscard]] beacon::Decoded checked_identity(std::string_view typed);

}  // namespace sarlut::mcc
