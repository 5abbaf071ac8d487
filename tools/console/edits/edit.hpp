#pragma once

#include "calibration/base/input_field.hpp"
#include "tools/console/store/store.hpp"

/// How every edit in the console meets those of other users. A record is read with its version, and a change
/// names that version and the fields that it sets. Changes to different fields merge. One that would undo
/// what its author has not seen is refused, with both values.
///
/// A version is a fingerprint of each field, so no history is needed to tell which fields have changed since.
/// It therefore serves the MCC's records as well as the console's, and still holds on a backup that took
/// over.
namespace sarlut::console {

/// Values by name, each in its standard spelling. A repeated field has a line for each of its values.
using Record = std::map<std::string, std::string>;

[[nodiscard]] Record record_of(const TypedValues& values);
[[nodiscard]] std::string version_of(const Record& record);

/// A request's values, without the member `version`, and that member. With none, the change is made on
/// whatever is stored.
struct Edit {
  explicit Edit(TypedValues typed);

  /// The fields that it names, as spelled in `checked`. A blank one clears its field.
  [[nodiscard]] Record wanted(const FieldValues& checked) const;

  TypedValues values;
  std::string version;
};

class Clash : public Conflict {
 public:
  explicit Clash(Json details)
      : Conflict("someone else has changed this meanwhile"), details_(std::move(details)) {}

  /// The `clashes`, each with its `field`, `theirs` and `yours`; the fields that can be `merged`; and the
  /// `version` on which to make the change again.
  [[nodiscard]] Json to_json() const;

 private:
  Json details_;
};

/// Checks that `wanted` may be laid over `held`, and returns the other fields that have changed since
/// `version`, of which its author should be told. Throws Clash.
std::vector<std::string> merge(const Record& held, const Record& wanted, const std::string& version);
/// For a change that discards the whole record, and so clashes with any other.
void require_unchanged(const Record& held, const std::string& version);

/// The values in `before` of the fields in which `after` differs. One that was absent is blank.
[[nodiscard]] Record replaced_values(const Record& before, const Record& after);
/// `phone: "5550100" -> "5550199"`, for a log that holds only text.
[[nodiscard]] std::string changes_text(const Record& before, const Record& after);

}  // namespace sarlut::console
