#include "drivers/store/sqlite.hpp"

#include <fmt/core.h>
#include <sqlite3.h>

#include <system_error>
#include <utility>

#include "drivers/system/file_error.hpp"
#include "drivers/system/pending_file.hpp"

namespace sarlut::drivers::sqlite {
namespace {

constexpr int busy_timeout_ms = 10'000;

int open_flags(Access access) {
  if (access == Access::read_only) {
    return SQLITE_OPEN_READONLY;
  }
  return SQLITE_OPEN_READWRITE | (access == Access::create ? SQLITE_OPEN_CREATE : 0);
}

}  // namespace

Statement::Statement(const Database& database, sqlite3_stmt* handle, std::vector<sqlite3_stmt*>& idle)
    : database_(database), handle_(handle), idle_(idle) {}

Statement::Statement(Statement&& other) noexcept
    : database_(other.database_),
      handle_(std::exchange(other.handle_, nullptr)),
      idle_(other.idle_),
      bound_(other.bound_) {}

Statement::~Statement() {
  if (handle_ != nullptr) {
    sqlite3_reset(handle_);
    sqlite3_clear_bindings(handle_);
    idle_.push_back(handle_);
  }
}

bool Statement::step() {
  const int status = sqlite3_step(handle_);
  if (status != SQLITE_ROW && status != SQLITE_DONE) {
    database_.check(status);
  }
  return status == SQLITE_ROW;
}

void Statement::bind_null() { database_.check(sqlite3_bind_null(handle_, ++bound_)); }

void Statement::bind_integer(std::int64_t value) {
  database_.check(sqlite3_bind_int64(handle_, ++bound_, value));
}

void Statement::bind_real(double value) { database_.check(sqlite3_bind_double(handle_, ++bound_, value)); }

void Statement::bind_text(std::string_view value) {
  // A null pointer would bind NULL.
  const char* characters = value.empty() ? "" : value.data();
  database_.check(
      sqlite3_bind_text64(handle_, ++bound_, characters, value.size(), SQLITE_TRANSIENT, SQLITE_UTF8));
}

bool Statement::is_null(int column) const { return sqlite3_column_type(handle_, column) == SQLITE_NULL; }

std::int64_t Statement::integer(int column) const { return sqlite3_column_int64(handle_, column); }

double Statement::real(int column) const { return sqlite3_column_double(handle_, column); }

std::string Statement::text(int column) const {
  const auto* characters = reinterpret_cast<const char*>(sqlite3_column_text(handle_, column));
  return characters == nullptr ? std::string()
                               : std::string(characters, sqlite3_column_bytes(handle_, column));
}

Database::Database(std::filesystem::path path, Access access) : path_(std::move(path)) {
  try {
    check(sqlite3_open_v2(path_.c_str(), &handle_, open_flags(access), nullptr));
    check(sqlite3_busy_timeout(handle_, busy_timeout_ms));
    if (access != Access::read_only) {
      use_write_ahead_log();
    }
    execute("PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON");
  } catch (...) {
    close();
    throw;
  }
}

Database::~Database() { close(); }

void Database::close() {
  for (const auto& entry : idle_statements_) {
    for (sqlite3_stmt* statement : entry.second) {
      sqlite3_finalize(statement);
    }
  }
  sqlite3_close_v2(handle_);
}

void Database::use_write_ahead_log() {
  // A change of journal mode does not wait for other connections by itself.
  constexpr int pause_ms = 10;
  int status = SQLITE_BUSY;
  for (int waited_ms = 0; status == SQLITE_BUSY && waited_ms < busy_timeout_ms; waited_ms += pause_ms) {
    sqlite3_sleep(waited_ms == 0 ? 0 : pause_ms);
    status = sqlite3_exec(handle_, "PRAGMA journal_mode = WAL", nullptr, nullptr, nullptr);
  }
  check(status);
}

void Database::check(int status) const {
  if (status == SQLITE_OK) {
    return;
  }
  std::string cause = sqlite3_errmsg(handle_);
  if ((status == SQLITE_CANTOPEN || status == SQLITE_IOERR) && sqlite3_system_errno(handle_) != 0) {
    cause += fmt::format(" ({})", std::generic_category().message(sqlite3_system_errno(handle_)));
  }
  if (status == SQLITE_CORRUPT || status == SQLITE_NOTADB) {
    throw Damaged(path_, cause);
  }
  throw FileError(path_, cause);
}

void Database::check_content() {
  if (value<std::string>("PRAGMA quick_check(1)") != "ok") {
    throw Damaged(path_, "its content is damaged");
  }
}

void Database::execute(const std::string& script) {
  check(sqlite3_exec(handle_, script.c_str(), nullptr, nullptr, nullptr));
}

Statement Database::prepare(std::string_view sql) {
  auto entry = idle_statements_.find(sql);
  if (entry == idle_statements_.end()) {
    entry = idle_statements_.try_emplace(std::string(sql)).first;
  }
  std::vector<sqlite3_stmt*>& idle = entry->second;
  sqlite3_stmt* handle = nullptr;
  if (idle.empty()) {
    check(sqlite3_prepare_v3(handle_, entry->first.c_str(), -1, SQLITE_PREPARE_PERSISTENT, &handle, nullptr));
  } else {
    handle = idle.back();
    idle.pop_back();
  }
  return {*this, handle, idle};
}

std::int64_t Database::changes() const { return sqlite3_changes64(handle_); }

std::int64_t Database::last_row_id() const { return sqlite3_last_insert_rowid(handle_); }

std::size_t Database::version_of(std::string_view component) {
  if (!value<int>("SELECT 1 FROM sqlite_schema WHERE name = 'schema_versions'")) {
    return 0;
  }
  return value<std::size_t>("SELECT version FROM schema_versions WHERE component = ?", component).value_or(0);
}

void Database::migrate(std::string_view component, const std::vector<std::string>& steps) {
  if (version_of(component) == steps.size()) {
    return;
  }
  Transaction transaction(*this);
  // Another process may have come first.
  const std::size_t version = version_of(component);
  if (version > steps.size()) {
    throw FileError(path_, fmt::format("its {} tables have version {}, and this program knows only up to {}; "
                                       "use a newer sarlut",
                                       component, version, steps.size()));
  }
  execute(
      "CREATE TABLE IF NOT EXISTS schema_versions (component TEXT PRIMARY KEY, version INTEGER NOT NULL)");
  for (std::size_t step = version; step < steps.size(); ++step) {
    execute(steps[step]);
  }
  run("INSERT OR REPLACE INTO schema_versions VALUES (?, ?)", component, steps.size());
  transaction.commit();
}

void Database::copy_to(const std::filesystem::path& target) {
  std::error_code unknown;
  if (std::filesystem::exists(target, unknown)) {
    throw FileError(target, "exists already");
  }
  // A copy that is cut short must not pass for a whole one.
  PendingFile copy(target, target.string() + ".part");
  run("VACUUM INTO ?", copy.temporary_path().string());
  copy.commit();
}

Transaction::Transaction(Database& database)
    : database_(database), nested_(sqlite3_get_autocommit(database.handle_) == 0) {
  database_.run(nested_ ? "SAVEPOINT part" : "BEGIN IMMEDIATE");
}

Transaction::~Transaction() {
  if (!committed_) {
    // This fails only where an error has already rolled everything back.
    sqlite3_exec(database_.handle_, nested_ ? "ROLLBACK TO part; RELEASE part" : "ROLLBACK", nullptr, nullptr,
                 nullptr);
  }
}

void Transaction::commit() {
  database_.run(nested_ ? "RELEASE part" : "COMMIT");
  committed_ = true;
}

}  // namespace sarlut::drivers::sqlite
