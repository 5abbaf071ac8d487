#include "pipeline/mcc/store/store.hpp"

#include <fmt/core.h>

#include <utility>

#include "drivers/system/file_error.hpp"
#include "drivers/system/host_clock.hpp"
#include "drivers/system/log.hpp"
#include "pipeline/mcc/store/alarms.hpp"

namespace sarlut::mcc {
namespace {

// The text of a message that was numbered here lies in the outbox alone. An alert's row holds what lists and
// timers ask for, and its track the rest.
constexpr const char* mcc_version_1 = R"(
CREATE TABLE mcc_state (name TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;
CREATE TABLE mcc_alerts (id INTEGER PRIMARY KEY, hex_id TEXT NOT NULL, first_ns INTEGER NOT NULL,
  last_ns INTEGER NOT NULL, changed_ns INTEGER NOT NULL, ended INTEGER NOT NULL, acknowledged INTEGER NOT NULL,
  closed INTEGER NOT NULL);
CREATE INDEX mcc_alerts_by_beacon ON mcc_alerts (hex_id);
CREATE TABLE mcc_tracks (alert_id INTEGER PRIMARY KEY, state TEXT NOT NULL);
CREATE TABLE mcc_messages (id INTEGER PRIMARY KEY, outgoing INTEGER NOT NULL, peer TEXT NOT NULL,
  sit INTEGER NOT NULL, number INTEGER NOT NULL, repeat_of INTEGER NOT NULL, time_ns INTEGER NOT NULL,
  key TEXT NOT NULL, sequence INTEGER, hex_id TEXT, delivered_ns INTEGER, text TEXT);
CREATE INDEX mcc_messages_in ON mcc_messages (key) WHERE outgoing = 0;
CREATE INDEX mcc_messages_out ON mcc_messages (peer, sequence) WHERE outgoing = 1;
CREATE TABLE mcc_events (id INTEGER PRIMARY KEY, hex_id TEXT NOT NULL, alert_id INTEGER NOT NULL,
  time_ns INTEGER NOT NULL, rule TEXT NOT NULL, text TEXT NOT NULL, who TEXT NOT NULL, message_id INTEGER NOT NULL);
CREATE INDEX mcc_events_by_beacon ON mcc_events (hex_id);
CREATE TABLE mcc_alarms (id INTEGER PRIMARY KEY, time_ns INTEGER NOT NULL, kind TEXT NOT NULL, text TEXT NOT NULL,
  message_id INTEGER NOT NULL, acknowledged_by TEXT NOT NULL DEFAULT '');
CREATE TABLE mcc_registry (id INTEGER PRIMARY KEY, hex_id TEXT NOT NULL, fields TEXT NOT NULL, action TEXT NOT NULL,
  reason TEXT NOT NULL, time_ns INTEGER NOT NULL, who TEXT NOT NULL, in_force INTEGER NOT NULL, search TEXT NOT NULL);
CREATE INDEX mcc_registry_by_beacon ON mcc_registry (hex_id, in_force);
CREATE TABLE mcc_tests (id INTEGER PRIMARY KEY, start_ns INTEGER NOT NULL, end_ns INTEGER NOT NULL,
  hex_ids TEXT NOT NULL, fields TEXT NOT NULL);
CREATE INDEX mcc_tests_by_end ON mcc_tests (end_ns);
CREATE TABLE mcc_outcomes (alert_id INTEGER PRIMARY KEY, centre TEXT NOT NULL, result TEXT NOT NULL,
  cause TEXT NOT NULL, case_number TEXT NOT NULL, time_ns INTEGER NOT NULL, who TEXT NOT NULL,
  registered INTEGER NOT NULL);
CREATE TABLE mcc_event_forms (alert_id INTEGER PRIMARY KEY, fields TEXT NOT NULL);
CREATE TABLE mcc_interference (time_ns INTEGER NOT NULL, frequency_hz REAL NOT NULL, lat_deg REAL NOT NULL,
  lon_deg REAL NOT NULL);
CREATE INDEX mcc_interference_by_time ON mcc_interference (time_ns);
CREATE TABLE mcc_passes (id INTEGER PRIMARY KEY, norad_id INTEGER NOT NULL, lat_deg REAL NOT NULL,
  lon_deg REAL NOT NULL, from_ns INTEGER NOT NULL, until_ns INTEGER NOT NULL, noted_ns INTEGER NOT NULL);
CREATE TABLE mcc_held (id INTEGER PRIMARY KEY, key TEXT NOT NULL, stamp TEXT NOT NULL, destination TEXT NOT NULL,
  sequence INTEGER NOT NULL, hex_id TEXT NOT NULL, rule TEXT NOT NULL, reason TEXT NOT NULL, text TEXT NOT NULL);
CREATE INDEX mcc_held_by_key ON mcc_held (key);
CREATE TABLE mcc_journal (id INTEGER PRIMARY KEY AUTOINCREMENT, record TEXT NOT NULL);
CREATE TABLE mcc_followed (digest TEXT PRIMARY KEY) WITHOUT ROWID;
)";

// Whatever a page, an ingest or a timer asks is answered from an index or a count, however much is on file.
constexpr const char* mcc_version_2 = R"(
ALTER TABLE mcc_alerts ADD COLUMN owes_news INTEGER NOT NULL DEFAULT 0;
ALTER TABLE mcc_alerts ADD COLUMN owes_registry INTEGER NOT NULL DEFAULT 0;
ALTER TABLE mcc_alerts ADD COLUMN suppressed INTEGER NOT NULL DEFAULT 0;
UPDATE mcc_alerts SET suppressed = 1, owes_news = 1 WHERE NOT closed
  AND (SELECT state ->> '$.alert.suppressed' FROM mcc_tracks WHERE alert_id = id);
UPDATE mcc_tracks SET state = json_set(state, '$.withheld', json_array(state ->> '$.latest'))
  WHERE alert_id IN (SELECT id FROM mcc_alerts WHERE owes_news);
CREATE INDEX mcc_alerts_by_time ON mcc_alerts (last_ns);
CREATE INDEX mcc_alerts_open ON mcc_alerts (last_ns) WHERE NOT closed;
CREATE INDEX mcc_alerts_waiting ON mcc_alerts (last_ns) WHERE NOT closed AND NOT acknowledged;
CREATE INDEX mcc_alerts_live ON mcc_alerts (changed_ns) WHERE NOT ended;
CREATE INDEX mcc_alerts_owing ON mcc_alerts (suppressed) WHERE owes_news OR owes_registry;
CREATE TABLE mcc_alert_counts (closed INTEGER NOT NULL, acknowledged INTEGER NOT NULL, alerts INTEGER NOT NULL);
INSERT INTO mcc_alert_counts SELECT column1, column2,
  (SELECT count(*) FROM mcc_alerts WHERE closed = column1 AND acknowledged = column2)
  FROM (VALUES (0, 0), (0, 1), (1, 0), (1, 1));
CREATE TRIGGER mcc_alert_added AFTER INSERT ON mcc_alerts BEGIN
  UPDATE mcc_alert_counts SET alerts = alerts + 1 WHERE closed = new.closed AND acknowledged = new.acknowledged;
END;
CREATE TRIGGER mcc_alert_moved AFTER UPDATE ON mcc_alerts
  WHEN old.closed != new.closed OR old.acknowledged != new.acknowledged BEGIN
  UPDATE mcc_alert_counts SET alerts = alerts - 1 WHERE closed = old.closed AND acknowledged = old.acknowledged;
  UPDATE mcc_alert_counts SET alerts = alerts + 1 WHERE closed = new.closed AND acknowledged = new.acknowledged;
END;
ALTER TABLE mcc_alarms ADD COLUMN over_ns INTEGER;
ALTER TABLE mcc_alarms ADD COLUMN cause TEXT;
CREATE INDEX mcc_alarms_waiting ON mcc_alarms (id) WHERE acknowledged_by = '';
CREATE INDEX mcc_alarms_lasting ON mcc_alarms (cause) WHERE cause IS NOT NULL AND over_ns IS NULL;
ALTER TABLE mcc_tests ADD COLUMN called_off INTEGER NOT NULL DEFAULT 0;
CREATE INDEX mcc_held_by_beacon ON mcc_held (hex_id);
ALTER TABLE mcc_followed ADD COLUMN time_ns INTEGER NOT NULL DEFAULT 0;
UPDATE mcc_followed SET time_ns = unixepoch() * 1000000000;
CREATE INDEX mcc_followed_by_time ON mcc_followed (time_ns);
CREATE TABLE mcc_parcels (id INTEGER PRIMARY KEY, parcel TEXT NOT NULL, text TEXT NOT NULL, is_last INTEGER NOT NULL);
)";

}  // namespace

Store::Store(const std::filesystem::path& path, int mcc_code, Clock clock)
    : clock_(clock ? std::move(clock) : drivers::system_time),
      writing_(path, drivers::sqlite::Access::create) {
  writing_.database.migrate("mcc", {mcc_version_1, mcc_version_2});
  const std::string code = fmt::format("{:04}", mcc_code);
  if (const std::string owner = store::variable(Reader(*this), "code"); owner.empty()) {
    Transaction transaction(*this);
    store::set_variable(transaction, "code", code);
    transaction.commit();
  } else if (owner != code) {
    throw drivers::FileError(
        path, fmt::format("it belongs to MCC {}, and the configuration is that of {}", owner, code));
  }
}

Store::Lease Store::free_reader() const {
  const std::lock_guard lock(readers_mutex_);
  for (Connection& connection : readers_) {
    if (!connection.busy.exchange(true)) {
      return Lease(&connection);
    }
  }
  Connection& added = readers_.emplace_back(path(), drivers::sqlite::Access::existing);
  added.busy = true;
  return Lease(&added);
}

std::uint64_t Store::wait_for_change(std::uint64_t known, double timeout_s) const {
  std::unique_lock lock(revision_mutex_);
  revised_.wait_for(lock, std::chrono::duration<double>(timeout_s), [&] { return revision_ != known; });
  return revision_;
}

void Store::raise_revision() {
  const std::lock_guard lock(revision_mutex_);
  ++revision_;
  revised_.notify_all();
}

void Store::look_for_other_writers() {
  const std::lock_guard lock(writing_mutex_);
  const auto version = writing_.database.value<std::int64_t>("PRAGMA data_version").value_or(0);
  if (std::exchange(data_version_, version) != version) {
    raise_revision();
  }
}

void Store::on_posted(std::function<void(const std::string&)> listener) {
  const std::lock_guard lock(writing_mutex_);
  listener_ = std::move(listener);
}

void Store::raise(AlarmKind kind, const std::string& text, const std::string& cause) noexcept {
  try {
    Transaction transaction(*this);
    store::raise_alarm(transaction, kind, text, cause);
    transaction.commit();
  } catch (const std::exception& error) {
    drivers::log_error(fmt::format("an alarm cannot be stored: {}", error.what()));
  }
}

void Store::end_alarms(const std::string& cause) noexcept {
  try {
    if (store::alarm_lasts(Reader(*this), cause)) {
      Transaction transaction(*this);
      store::end_alarms(transaction, cause);
      transaction.commit();
    }
  } catch (const std::exception& error) {
    drivers::log_error(fmt::format("the end of an alarm cannot be stored: {}", error.what()));
  }
}

void Transaction::commit() {
  transaction_.commit();
  if (store_.listener_) {
    std::ranges::for_each(posted_to_, store_.listener_);
  }
  store_.raise_revision();
}

std::optional<std::string> Transaction::attempt(const std::function<void()>& work) {
  try {
    drivers::sqlite::Transaction part(connection().database);
    work();
    part.commit();
    return std::nullopt;
  } catch (const drivers::FileError&) {
    throw;
  } catch (const std::exception& error) {
    return error.what();
  }
}

}  // namespace sarlut::mcc
