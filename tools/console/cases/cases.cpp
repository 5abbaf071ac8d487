#include "tools/console/cases/cases.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "tools/console/cases/case_areas.hpp"
#include "tools/console/cases/case_change.hpp"
#include "tools/console/forms/form_json.hpp"

namespace sarlut::console {
namespace {

constexpr std::string_view case_head_json =
    "json_object('id', id, 'number', number, 'name', name, 'fields', json(fields), 'opened', opened, "
    "'opened_by', opened_by, 'closed', closed, 'closed_by', closed_by)";
constexpr std::string_view log_entry_json =
    "json_object('id', id, 'time', time, 'who', who, 'event', event, 'text', text, 'fields', json(fields), "
    "'old_fields', json(old_fields))";

/// A case is named after its subject and its first beacon, or its place if it is humanitarian. The name of a
/// training or an exercise starts by saying so (CIRSAR 64-1, 1.5).
std::string case_name(const FieldValues& values, const std::string& hex_id) {
  const auto incident = values.choice<Incident>("incident");
  std::string name =
      incident == Incident::training ? "TREINAMENTO" : (incident == Incident::exercise ? "EXERCÍCIO" : "");
  for (const std::string& part :
       {values.text("subject"), incident == Incident::humanitarian ? values.text("place") : hex_id}) {
    name.append(name.empty() || part.empty() ? "" : "-").append(part);
  }
  return name;
}

std::string stored_fields(const CaseChange& change) {
  return change.database->value<std::string>("SELECT fields FROM cases WHERE id = ?", change.id).value();
}

FieldValues case_values(const CaseChange& change) {
  return {Cases::fields(), flat_members(stored_fields(change))};
}

void attach_alert(const CaseChange& change, const AttachedAlert& alert) {
  if (change.database->run("INSERT OR IGNORE INTO case_alerts VALUES (?, ?, ?)", change.id, alert.alert_id,
                           alert.hex_id) > 0) {
    change.log("alert_attached", alert.hex_id);
  }
}

/// A case that has lost all that named it keeps its name. Returns false then.
bool rename_case(const CaseChange& change) {
  const auto hex_id = change.database->value<std::string>(
      "SELECT hex_id FROM case_alerts WHERE case_id = ? ORDER BY rowid LIMIT 1", change.id);
  const std::string name = case_name(case_values(change), hex_id.value_or(""));
  return !name.empty() && change.database->run("UPDATE cases SET name = ? WHERE id = ?", name, change.id) > 0;
}

std::vector<std::string> edit_case(const CaseChange& change, const TypedValues& changes) {
  const std::string before = stored_fields(change);
  const auto [values, merged] = edited(Cases::fields(), before, Edit(changes));
  const std::string after = flat_object(Cases::fields(), values);
  const Record replaced = replaced_values(stored_record(before), stored_record(after));
  if (!replaced.empty()) {
    Json changed = Json::object();
    for (const auto& [name, old_value] : replaced) {
      changed[name] = values.text(name);
    }
    change.database->run("UPDATE cases SET fields = ? WHERE id = ?", after, change.id);
    change.log("case_changed", "", compact_json(changed), replaced);
    rename_case(change);
  }
  return merged;
}

Json log_of(const LockedDatabase& database, std::int64_t id) {
  return database.json_rows(
      fmt::format("SELECT {} FROM case_log WHERE case_id = ?1 OR id IN (SELECT entry_id "
                  "FROM case_log_reviews WHERE case_id = ?1) ORDER BY id",
                  log_entry_json),
      id);
}

/// The entry that `log` lacks for the outcome, or null.
Json outcome_entry(const Json& log, const AlertOutcome& outcome) {
  Record logged;
  for (const Json& entry : log) {
    if (entry["event"] == "alert_outcome" && entry["fields"]["alert_id"] == outcome.alert.alert_id) {
      logged = stored_record(compact_json(entry["fields"]));
      logged.erase("alert_id");
    }
  }
  const Record replaced = replaced_values(logged, outcome.values);
  if (replaced.empty()) {
    return {};
  }
  Json fields = outcome.values;
  fields["alert_id"] = outcome.alert.alert_id;
  return {{"id", 0},
          {"time", format_utc(outcome.time)},
          {"who", outcome.who},
          {"event", "alert_outcome"},
          {"text", outcome.alert.hex_id},
          {"fields", fields},
          {"old_fields", logged.empty() ? Json() : Json(replaced)}};
}

/// A corrected outcome keeps its first time, so the entry of a correction gets `now`.
void log_outcome_in(const LockedDatabase& database, std::int64_t id, const AlertOutcome& outcome,
                    UtcTime now) {
  if (const Json entry = outcome_entry(log_of(database, id), outcome); !entry.is_null()) {
    database->run(
        "INSERT INTO case_log (case_id, time, who, event, text, fields, old_fields, uid) "
        "VALUES (?, ?, ?, 'alert_outcome', ?, ?, nullif(?, 'null'), hex(randomblob(12)))",
        id, format_utc(entry["old_fields"].is_null() ? outcome.time : now), outcome.who, outcome.alert.hex_id,
        compact_json(entry["fields"]), compact_json(entry["old_fields"]));
  }
}

}  // namespace

std::int64_t Cases::open(const FieldValues& given, const std::optional<AttachedAlert>& alert,
                         const std::string& who, SharedAlert shared) {
  CaseChange change(store_, std::nullopt, who);
  if (alert && shared == SharedAlert::refuse &&
      change.database->value<int>(
          "SELECT 1 FROM case_alerts JOIN cases ON id = case_id WHERE alert_id = ? AND closed IS NULL",
          alert->alert_id)) {
    throw Conflict("the alert already has an open case");
  }
  const std::string year = change.time.substr(0, 4);
  const int earlier =
      change.database
          ->value<int>("SELECT max(CAST(number AS INTEGER)) FROM cases WHERE opened LIKE ?", year + "%")
          .value_or(0);
  const std::string stored = flat_object(fields(), given);
  change.database->run(
      "INSERT INTO cases (number, name, fields, opened, opened_by, uid) "
      "VALUES (?, '', ?, ?, ?, hex(randomblob(12)))",
      fmt::format("{:03}/{}", earlier + 1, year), stored, change.time, who);
  change.id = change.database->last_row_id();
  change.log("case_opened", "", stored);
  if (alert) {
    attach_alert(change, *alert);
  }
  if (!rename_case(change)) {
    throw FieldError("subject", "required");
  }
  change.commit();
  return *change.id;
}

std::vector<std::string> Cases::update(std::int64_t id, const TypedValues& changes, const std::string& who) {
  CaseChange change(store_, id, who);
  std::vector<std::string> merged = edit_case(change, changes);
  change.commit();
  return merged;
}

void Cases::attach(std::int64_t id, const AttachedAlert& alert, const std::string& who) {
  CaseChange change(store_, id, who);
  attach_alert(change, alert);
  rename_case(change);
  change.commit();
}

void Cases::detach(std::int64_t id, std::int64_t alert_id, const std::string& who) {
  CaseChange change(store_, id, who);
  const auto hex_id = change.database->value<std::string>(
      "SELECT hex_id FROM case_alerts WHERE case_id = ? AND alert_id = ?", id, alert_id);
  if (!hex_id) {
    throw NotFound("the alert is not attached to this case");
  }
  change.database->run("DELETE FROM case_alerts WHERE case_id = ? AND alert_id = ?", id, alert_id);
  change.log("alert_detached", *hex_id);
  rename_case(change);
  change.commit();
}

void Cases::close(std::int64_t id, const std::string& who, const TypedValues& changes,
                  const std::vector<AlertOutcome>& outcomes) {
  CaseChange change(store_, id, who);
  for (const AlertOutcome& outcome : outcomes) {
    log_outcome_in(change.database, id, outcome, store_.now());
  }
  edit_case(change, changes);
  if (!case_values(change).has("final_class")) {
    throw Conflict("the case needs a final classification");
  }
  if (!change.database->value<int>("SELECT 1 FROM case_items WHERE case_id = ? AND kind = 'weather'", id)) {
    throw Conflict("the case needs a weather record");
  }
  if (change.database->value<int>("SELECT 1 FROM case_items WHERE case_id = ? AND kind = 'person' AND "
                                  "json_extract(fields, '$.final_status') IS NULL",
                                  id)) {
    throw Conflict("each person needs a final status");
  }
  change.database->run("UPDATE cases SET closed = ?, closed_by = ? WHERE id = ?", change.time, who, id);
  change.log("case_closed", "");
  change.commit();
}

void Cases::reopen(std::int64_t id, const std::string& reason, const std::string& who) {
  CaseChange change(store_, id, who, IfClosed::allow);
  if (change.database->run(
          "UPDATE cases SET closed = NULL, closed_by = NULL WHERE id = ? AND closed NOT NULL", id) == 0) {
    throw Conflict("the case is open");
  }
  change.log("case_reopened", reason);
  change.commit();
}

void Cases::log(std::optional<std::int64_t> id, const std::string& text, const std::string& who) {
  CaseChange change(store_, id, who, IfClosed::allow);
  change.log("note", text);
  change.commit();
}

void Cases::log_outcome(const AlertOutcome& outcome) {
  const LockedDatabase database = store_.lock();
  drivers::sqlite::Transaction transaction(*database);
  for (const Json& id :
       database.json_rows("SELECT case_id FROM case_alerts WHERE alert_id = ?", outcome.alert.alert_id)) {
    log_outcome_in(database, id.get<std::int64_t>(), outcome, store_.now());
  }
  transaction.commit();
}

void Cases::review(std::int64_t entry_id, std::optional<std::int64_t> id, const std::string& who) {
  CaseChange change(store_, id, who, IfClosed::allow);
  if (change.database->run("INSERT OR IGNORE INTO case_log_reviews SELECT id, ?, ?, ? FROM case_log "
                           "WHERE id = ? AND case_id IS NULL",
                           id, change.time, who, entry_id) == 0) {
    throw NotFound("no such entry awaits review");
  }
  change.commit();
}

Json Cases::loose_entries() {
  return store_.lock().json_rows(
      fmt::format("SELECT {} FROM case_log WHERE case_id IS NULL AND "
                  "id NOT IN (SELECT entry_id FROM case_log_reviews) ORDER BY id",
                  log_entry_json));
}

Json Cases::list(std::int64_t offset, std::int64_t limit) {
  const LockedDatabase database = store_.lock();
  const std::string sql =
      fmt::format("SELECT {} FROM cases ORDER BY closed NOT NULL, id DESC LIMIT ? OFFSET ?", case_head_json);
  return {{"total", database->value<std::int64_t>("SELECT count(*) FROM cases").value_or(0)},
          {"items", database.json_rows(sql, limit, offset)}};
}

Json Cases::whole(std::int64_t id, const std::vector<AlertOutcome>& outcomes) {
  const LockedDatabase database = store_.lock();
  const Json found = database.json_rows(fmt::format("SELECT {} FROM cases WHERE id = ?", case_head_json), id);
  if (found.empty()) {
    throw NotFound("no such case");
  }
  Json json = found.front();
  json["version"] = version_of(stored_record(compact_json(json["fields"])));
  json["items"] = items_of(database, id);
  json["log"] = log_of(database, id);
  for (const AlertOutcome& outcome : outcomes) {
    if (Json entry = outcome_entry(json["log"], outcome); !entry.is_null()) {
      json["log"].push_back(std::move(entry));
    }
  }
  json["shared_with"] = database.json_rows(
      "SELECT DISTINCT json_object('id', id, 'number', number) FROM cases JOIN case_alerts ON id = case_id "
      "WHERE id != ?1 AND closed IS NULL AND alert_id IN (SELECT alert_id FROM case_alerts WHERE case_id = "
      "?1)",
      id);
  return json;
}

std::vector<std::int64_t> Cases::alerts_of(std::int64_t id) {
  const LockedDatabase database = store_.lock();
  std::vector<std::int64_t> ids;
  for (auto row = database->query("SELECT alert_id FROM case_alerts WHERE case_id = ? ORDER BY rowid", id);
       row.step();) {
    ids.push_back(row.get<std::int64_t>(0));
  }
  return ids;
}

std::optional<std::pair<std::int64_t, std::string>> Cases::case_of(std::int64_t alert_id) {
  const LockedDatabase database = store_.lock();
  auto row = database->query(
      "SELECT id, number FROM case_alerts JOIN cases ON id = case_id WHERE alert_id = ? ORDER BY id DESC",
      alert_id);
  if (!row.step()) {
    return std::nullopt;
  }
  return std::pair(row.get<std::int64_t>(0), row.get<std::string>(1));
}

}  // namespace sarlut::console
