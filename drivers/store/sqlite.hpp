#pragma once

#include <concepts>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "calibration/base/utc.hpp"
#include "drivers/system/file_error.hpp"

struct sqlite3;
struct sqlite3_stmt;

/// SQLite with the settings that alerts need. Every failure is a drivers::FileError.
namespace sarlut::drivers::sqlite {

/// The file is no database, or its content is broken.
class Damaged : public FileError {
 public:
  using FileError::FileError;
};

class Database;

/// A statement under way. Values are integers, `bool`, enumerations, `double`, text, UtcTime (stored as
/// nanoseconds), or an `optional` of one of them for NULL. It must not outlive its database.
class Statement {
 public:
  Statement(Statement&& other) noexcept;
  Statement& operator=(Statement&&) = delete;
  ~Statement();

  /// Moves to the next row; false when there is none.
  bool step();

  /// Columns count from 0.
  template <typename T>
  [[nodiscard]] T get(int column) const {
    if constexpr (requires(T value) { value.has_value(); }) {
      return is_null(column) ? T() : T(get<typename T::value_type>(column));
    } else if constexpr (std::same_as<T, std::string>) {
      return text(column);
    } else if constexpr (std::same_as<T, UtcTime>) {
      return T(std::chrono::nanoseconds(integer(column)));
    } else if constexpr (std::floating_point<T>) {
      return real(column);
    } else {
      return static_cast<T>(integer(column));
    }
  }

 private:
  friend class Database;
  Statement(const Database& database, sqlite3_stmt* handle, std::vector<sqlite3_stmt*>& idle);

  template <typename T>
  void bind(const T& value) {
    if constexpr (std::same_as<T, std::nullopt_t>) {
      bind_null();
    } else if constexpr (requires { value.has_value(); }) {
      value ? bind(*value) : bind_null();
    } else if constexpr (std::convertible_to<T, std::string_view>) {
      bind_text(value);
    } else if constexpr (std::same_as<T, UtcTime>) {
      bind_integer(value.time_since_epoch().count());
    } else if constexpr (std::floating_point<T>) {
      bind_real(value);
    } else {
      bind_integer(static_cast<std::int64_t>(value));
    }
  }
  void bind_null();
  void bind_integer(std::int64_t value);
  void bind_real(double value);
  void bind_text(std::string_view value);

  [[nodiscard]] bool is_null(int column) const;
  [[nodiscard]] std::int64_t integer(int column) const;
  [[nodiscard]] double real(int column) const;
  [[nodiscard]] std::string text(int column) const;

  const Database& database_;
  sqlite3_stmt* handle_;
  std::vector<sqlite3_stmt*>& idle_;
  int bound_ = 0;
};

enum class Access { create, existing, read_only };

/// One connection, for one thread at a time: write-ahead log, full sync, foreign keys, and a wait of up to
/// 10 s for another writer. `:memory:` names a database without a file.
class Database {
 public:
  explicit Database(std::filesystem::path path, Access access = Access::create);
  Database(const Database&) = delete;
  Database& operator=(const Database&) = delete;
  ~Database();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

  /// Runs any number of statements that take no values.
  void execute(const std::string& script);

  /// One statement, with a value for each `?`. Its compiled form is kept, so `sql` should be a constant.
  template <typename... Values>
  [[nodiscard]] Statement query(std::string_view sql, const Values&... values) {
    Statement statement = prepare(sql);
    (statement.bind(values), ...);
    return statement;
  }

  /// Runs a statement to its end. Returns the number of rows that an INSERT, UPDATE or DELETE changed.
  template <typename... Values>
  std::int64_t run(std::string_view sql, const Values&... values) {
    Statement statement = query(sql, values...);
    while (statement.step()) {
    }
    return changes();
  }

  /// The first column of the first row. Empty for no row, and for NULL.
  template <typename T, typename... Values>
  [[nodiscard]] std::optional<T> value(std::string_view sql, const Values&... values) {
    Statement statement = query(sql, values...);
    return statement.step() ? statement.get<std::optional<T>>(0) : std::nullopt;
  }

  [[nodiscard]] std::int64_t last_row_id() const;

  /// Brings one component's tables up to date, all or nothing: `steps[n]` is the script that leads from
  /// version n to n + 1. Refuses a file in which the component has a later version.
  void migrate(std::string_view component, const std::vector<std::string>& steps);

  /// Reads every page. Throws Damaged.
  void check_content();

  /// Writes a consistent copy while others go on writing. `target` must not exist.
  void copy_to(const std::filesystem::path& target);

 private:
  friend class Statement;
  friend class Transaction;
  [[nodiscard]] Statement prepare(std::string_view sql);
  [[nodiscard]] std::int64_t changes() const;
  [[nodiscard]] std::size_t version_of(std::string_view component);
  void use_write_ahead_log();
  void check(int status) const;
  void close();

  std::filesystem::path path_;
  sqlite3* handle_ = nullptr;
  std::map<std::string, std::vector<sqlite3_stmt*>, std::less<>> idle_statements_;
};

/// Takes the write lock at once, and rolls back unless committed. Within another transaction it is a
/// savepoint, which lasts only if the outer one does.
class Transaction {
 public:
  explicit Transaction(Database& database);
  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;
  ~Transaction();

  void commit();

 private:
  Database& database_;
  bool nested_;
  bool committed_ = false;
};

}  // namespace sarlut::drivers::sqlite
