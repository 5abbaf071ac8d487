#pragma once

#include <functional>
#include <mutex>
#include <stdexcept>

#include "calibration/base/json.hpp"
#include "drivers/store/sqlite.hpp"

namespace sarlut::console {

/// The thing asked for does not exist.
class NotFound : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The request is sound, but the present state forbids it.
class Conflict : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

using Clock = std::function<UtcTime()>;

[[nodiscard]] UtcTime system_time();

/// The console's database connection. No other thread can use it while this exists.
class LockedDatabase {
 public:
  LockedDatabase(std::mutex& mutex, drivers::sqlite::Database& database)
      : lock_(mutex), database_(database) {}

  drivers::sqlite::Database& operator*() const { return database_; }
  drivers::sqlite::Database* operator->() const { return &database_; }

  /// Runs a query whose only column holds JSON, and gives its rows as an array.
  template <typename... Values>
  [[nodiscard]] Json json_rows(std::string_view sql, const Values&... values) const {
    return parse_rows(database_.query(sql, values...));
  }

 private:
  static Json parse_rows(drivers::sqlite::Statement rows);

  std::scoped_lock<std::mutex> lock_;
  drivers::sqlite::Database& database_;
};

/// The console's own tables, in the MCC's database where there is one, so that one backup holds both. Times
/// that are only shown are kept as ISO 8601. Any thread may call it.
class Store {
 public:
  Store(const std::filesystem::path& path, Clock clock);

  [[nodiscard]] UtcTime now() const { return clock_(); }
  [[nodiscard]] LockedDatabase lock() { return {mutex_, database_}; }

  /// Records who did what, from where. The trail can only be added to.
  void audit(const std::string& who, const std::string& client, const std::string& action);
  [[nodiscard]] Json audit_trail(std::int64_t offset, std::int64_t limit);
  /// Grows with each entry of the audit trail, and so with each change.
  [[nodiscard]] std::int64_t revision();

 private:
  std::mutex mutex_;
  drivers::sqlite::Database database_;
  Clock clock_;
};

}  // namespace sarlut::console
