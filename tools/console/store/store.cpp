#include "tools/console/store/store.hpp"

#include <fmt/core.h>

namespace sarlut::console {
namespace {

constexpr std::string_view console_tables_1 = R"(
CREATE TABLE console_accounts (
  name TEXT PRIMARY KEY COLLATE NOCASE, role TEXT NOT NULL, password_hash TEXT NOT NULL);
CREATE TABLE console_sessions (
  token_hash TEXT PRIMARY KEY, name TEXT NOT NULL REFERENCES console_accounts ON DELETE CASCADE,
  started INTEGER NOT NULL, seen INTEGER NOT NULL);
CREATE TABLE console_audit (
  id INTEGER PRIMARY KEY, time TEXT NOT NULL, who TEXT NOT NULL, client TEXT NOT NULL, action TEXT NOT NULL);
CREATE TABLE cases (
  id INTEGER PRIMARY KEY, number TEXT NOT NULL UNIQUE, name TEXT NOT NULL, fields TEXT NOT NULL,
  opened TEXT NOT NULL, opened_by TEXT NOT NULL, closed TEXT, closed_by TEXT);
CREATE TABLE case_alerts (
  case_id INTEGER NOT NULL REFERENCES cases, alert_id INTEGER NOT NULL, hex_id TEXT NOT NULL,
  PRIMARY KEY (alert_id, case_id));
CREATE TABLE case_items (
  id INTEGER PRIMARY KEY AUTOINCREMENT, case_id INTEGER NOT NULL REFERENCES cases, kind TEXT NOT NULL,
  fields TEXT NOT NULL, result TEXT);
CREATE INDEX case_items_by_case ON case_items (case_id);
CREATE TABLE case_log (
  id INTEGER PRIMARY KEY, case_id INTEGER REFERENCES cases, time TEXT NOT NULL, who TEXT NOT NULL,
  event TEXT NOT NULL, text TEXT NOT NULL, fields TEXT);
CREATE INDEX case_log_by_case ON case_log (case_id);
CREATE TABLE case_log_reviews (
  entry_id INTEGER PRIMARY KEY REFERENCES case_log, case_id INTEGER REFERENCES cases, time TEXT NOT NULL,
  who TEXT NOT NULL);
)";

/// For a change, the values that it replaced.
constexpr std::string_view console_tables_2 = "ALTER TABLE case_log ADD COLUMN old_fields TEXT;";

/// Ids differ between the consoles of a pair, so what they share is known by a `uid`. The rows that exist get
/// one that a copy of the database would give them too. pairing/pairing.hpp explains `console_shared`.
constexpr std::string_view console_tables_3 = R"(
ALTER TABLE cases ADD COLUMN uid TEXT;
UPDATE cases SET uid = opened || '#' || id;
CREATE UNIQUE INDEX cases_by_uid ON cases (uid);
ALTER TABLE case_items ADD COLUMN uid TEXT;
UPDATE case_items SET uid = (SELECT opened FROM cases WHERE cases.id = case_id) || '#' || id;
CREATE UNIQUE INDEX case_items_by_uid ON case_items (uid);
ALTER TABLE case_log ADD COLUMN uid TEXT;
DROP TRIGGER case_log_no_UPDATE;
DROP TRIGGER case_log_no_DELETE;
UPDATE case_log SET uid = time || '#' || id;
CREATE UNIQUE INDEX case_log_by_uid ON case_log (uid);
CREATE TABLE console_shared (
  sheet TEXT NOT NULL, cell TEXT NOT NULL, digest TEXT NOT NULL, stamp INTEGER NOT NULL,
  PRIMARY KEY (sheet, cell)) WITHOUT ROWID;
)";

std::string append_only(std::string_view table) {
  std::string triggers;
  for (const char* verb : {"UPDATE", "DELETE"}) {
    triggers += fmt::format(
        "CREATE TRIGGER {0}_no_{1} BEFORE {1} ON {0} BEGIN SELECT RAISE(ABORT, '{0} can only be added to'); "
        "END;",
        table, verb);
  }
  return triggers;
}

}  // namespace

UtcTime system_time() { return std::chrono::system_clock::now(); }

Json LockedDatabase::parse_rows(drivers::sqlite::Statement rows) {
  Json list = Json::array();
  while (rows.step()) {
    // SQLite keeps bytes that are not UTF-8, and the parser refuses them. Writing the row as a string and
    // reading it back replaces them, so that one such row cannot make a whole list unreadable.
    const Json valid_text = Json::parse(compact_json(rows.get<std::string>(0)));
    list.push_back(Json::parse(valid_text.get<std::string>()));
  }
  return list;
}

Store::Store(const std::filesystem::path& path, Clock clock) : database_(path), clock_(std::move(clock)) {
  database_.migrate("console",
                    {std::string(console_tables_1) + append_only("console_audit") + append_only("case_log") +
                         append_only("case_log_reviews"),
                     std::string(console_tables_2), std::string(console_tables_3) + append_only("case_log")});
}

void Store::audit(const std::string& who, const std::string& client, const std::string& action) {
  lock()->run("INSERT INTO console_audit (time, who, client, action) VALUES (?, ?, ?, ?)", format_utc(now()),
              who, client, action);
}

Json Store::audit_trail(std::int64_t offset, std::int64_t limit) {
  const std::int64_t total = revision();
  return {
      {"total", total},
      {"items", lock().json_rows("SELECT json_object('time', time, 'who', who, 'client', client, 'action', "
                                 "action) FROM console_audit ORDER BY id DESC LIMIT ? OFFSET ?",
                                 limit, offset)}};
}

std::int64_t Store::revision() {
  return lock()->value<std::int64_t>("SELECT max(id) FROM console_audit").value_or(0);
}

}  // namespace sarlut::console
