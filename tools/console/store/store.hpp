#pragma once

#include <functional>
#include <mutex>

#include "drivers/store/sqlite.hpp"
#include "tools/console/forms/form_json.hpp"

namespace sarlut::console {

using Clock = std::function<UtcTime()>;

[[nodiscard]] UtcTime system_time();

/// The console's own tables, in the MCC's database where there is one, so that one backup holds both. Times
/// that are only shown are kept as ISO 8601. Hold `mutex` while using `database`.
class Store {
 public:
  Store(const std::filesystem::path& path, Clock clock);

  [[nodiscard]] UtcTime now() const { return clock_(); }
  [[nodiscard]] std::string now_text() const { return format_utc(now()); }

  /// An array of the first column, which holds JSON. The caller holds `mutex`.
  template <typename... Values>
  [[nodiscard]] Json rows(std::string_view sql, const Values&... values) {
    Json list = Json::array();
    for (drivers::sqlite::Statement row = database.query(sql, values...); row.step();) {
      list.push(Json::raw(row.get<std::string>(0)));
    }
    return list;
  }

  /// Who did what, from where. It can only be added to.
  void audit(const std::string& who, const std::string& client, const std::string& action);
  [[nodiscard]] Json audit_trail(std::int64_t offset, std::int64_t limit);
  /// Grows with each entry of the audit trail, and so with each change.
  [[nodiscard]] std::int64_t revision();

  std::mutex mutex;
  drivers::sqlite::Database database;

 private:
  Clock clock_;
};

}  // namespace sarlut::console
