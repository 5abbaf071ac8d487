#include "tools/console/cases/cases.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "tools/console/forms/form_json.hpp"

namespace sarlut::console {
namespace {

constexpr std::string_view case_head_json =
    "json_object('id', id, 'number', number, 'name', name, 'fields', json(fields), 'opened', opened, "
    "'opened_by', opened_by, 'closed', closed, 'closed_by', closed_by)";
constexpr std::string_view log_entry_json =
    "json_object('id', id, 'time', time, 'who', who, 'event', event, 'text', text, 'fields', json(fields))";

/// The stored values, with `changes` in place of those of the same name. Every edit goes through here.
FieldValues overlaid(const InputFields& fields, const std::string& stored_json, const TypedValues& changes) {
  TypedValues values = flat_members(stored_json);
  std::erase_if(values, [&](const auto& value) {
    return std::ranges::count(changes, value.first, &TypedValues::value_type::first) > 0;
  });
  values.insert(values.end(), changes.begin(), changes.end());
  return {fields, values};
}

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
  if (name.empty()) {
    throw FieldError("subject", "required");
  }
  return name;
}

enum class IfClosed { refuse, allow };

/// One user's change to a case, or to the log alone where there is no `id`. It holds the lock and a
/// transaction, which is undone unless it is committed.
struct CaseChange {
  CaseChange(Store& store, std::optional<std::int64_t> case_id, std::string user,
             IfClosed if_closed = IfClosed::refuse)
      : database(store.lock()),
        transaction(*database),
        id(case_id),
        who(std::move(user)),
        time(format_utc(store.now())) {
    if (!id) {
      return;
    }
    const auto closed = database->value<bool>("SELECT closed IS NOT NULL FROM cases WHERE id = ?", id);
    if (!closed) {
      throw NotFound("no such case");
    }
    if (*closed && if_closed == IfClosed::refuse) {
      throw Conflict("the case is closed");
    }
  }

  void log(std::string_view event, const std::string& text,
           const std::optional<std::string>& fields_json = {}) const {
    database->run("INSERT INTO case_log (case_id, time, who, event, text, fields) VALUES (?, ?, ?, ?, ?, ?)",
                  id, time, who, event, text, fields_json);
  }

  [[nodiscard]] FieldValues values(const TypedValues& changes = {}) const {
    return overlaid(Cases::fields(),
                    database->value<std::string>("SELECT fields FROM cases WHERE id = ?", id).value(),
                    changes);
  }

  [[nodiscard]] std::string stored_item(const std::string& kind, std::int64_t item_id) const {
    if (auto json = database->value<std::string>(
            "SELECT fields FROM case_items WHERE case_id = ? AND kind = ? AND id = ?", id, kind, item_id)) {
      return *json;
    }
    throw NotFound("no such item");
  }

  void attach(const AttachedAlert& alert) const {
    if (database->run("INSERT OR IGNORE INTO case_alerts VALUES (?, ?, ?)", id, alert.alert_id,
                      alert.hex_id) > 0) {
      log("alert_attached", alert.hex_id);
    }
  }

  void rename() const {
    const auto hex_id = database->value<std::string>(
        "SELECT hex_id FROM case_alerts WHERE case_id = ? ORDER BY rowid LIMIT 1", id);
    database->run("UPDATE cases SET name = ? WHERE id = ?", case_name(values(), hex_id.value_or("")), id);
  }

  void commit() { transaction.commit(); }

  LockedDatabase database;
  drivers::sqlite::Transaction transaction;
  std::optional<std::int64_t> id;
  std::string who;
  std::string time;
};

}  // namespace

std::int64_t Cases::open(const FieldValues& given, const std::optional<AttachedAlert>& alert,
                         const std::string& who) {
  CaseChange change(store_, std::nullopt, who);
  const std::string year = change.time.substr(0, 4);
  const int earlier =
      change.database->value<int>("SELECT count(*) FROM cases WHERE opened LIKE ?", year + "%").value_or(0);
  const std::string stored = flat_object(fields(), given);
  change.database->run("INSERT INTO cases (number, name, fields, opened, opened_by) VALUES (?, '', ?, ?, ?)",
                       fmt::format("{:03}/{}", earlier + 1, year), stored, change.time, who);
  change.id = change.database->last_row_id();
  change.log("case_opened", "", stored);
  if (alert) {
    change.attach(*alert);
  }
  change.rename();
  change.commit();
  return *change.id;
}

void Cases::update(std::int64_t id, const TypedValues& changes, const std::string& who) {
  CaseChange change(store_, id, who);
  const FieldValues before = change.values();
  const FieldValues after = change.values(changes);
  Json changed = Json::object();
  for (const InputField& field : fields()) {
    if (before.text(field.name) != after.text(field.name)) {
      changed[field.name] = after.text(field.name);
    }
  }
  if (!changed.empty()) {
    change.database->run("UPDATE cases SET fields = ? WHERE id = ?", flat_object(fields(), after), id);
    change.log("case_changed", "", compact_json(changed));
    change.rename();
  }
  change.commit();
}

void Cases::attach(std::int64_t id, const AttachedAlert& alert, const std::string& who) {
  CaseChange change(store_, id, who);
  change.attach(alert);
  change.rename();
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
  change.rename();
  change.commit();
}

std::int64_t Cases::save_item(std::int64_t id, const std::string& kind, std::optional<std::int64_t> item_id,
                              const TypedValues& values, const std::string& who) {
  CaseChange change(store_, id, who);
  if (!item_kinds().contains(kind)) {
    throw NotFound("no such kind of item");
  }
  const ItemKind& item = item_kinds().at(kind);
  const FieldValues given =
      overlaid(item.fields, item_id ? change.stored_item(kind, *item_id) : "{}", values);
  const std::string stored = flat_object(item.fields, given);
  const auto result =
      item.work_out != nullptr ? std::optional(compact_json(item.work_out(given))) : std::nullopt;
  change.database->run("INSERT OR REPLACE INTO case_items VALUES (?, ?, ?, ?, ?)", item_id, id, kind, stored,
                       result);
  const std::int64_t saved_id = change.database->last_row_id();
  change.log(item_id ? "item_changed" : "item_added", kind, stored);
  change.commit();
  return saved_id;
}

void Cases::remove_item(std::int64_t id, const std::string& kind, std::int64_t item_id,
                        const std::string& who) {
  CaseChange change(store_, id, who);
  change.log("item_removed", kind, change.stored_item(kind, item_id));
  change.database->run("DELETE FROM case_items WHERE id = ?", item_id);
  change.commit();
}

void Cases::close(std::int64_t id, const std::string& who) {
  CaseChange change(store_, id, who);

  if (!change.values().has("final_class")) {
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

Json Cases::whole(std::int64_t id) {
  const LockedDatabase database = store_.lock();
  const Json found = database.json_rows(fmt::format("SELECT {} FROM cases WHERE id = ?", case_head_json), id);
  if (found.empty()) {
    throw NotFound("no such case");
  }
  Json json = found.front();
  json["items"] = database.json_rows(
      "SELECT json_object('id', id, 'kind', kind, 'fields', json(fields), 'result', json(result)) "
      "FROM case_items WHERE case_id = ? ORDER BY id",
      id);
  json["log"] =
      database.json_rows(fmt::format("SELECT {} FROM case_log WHERE case_id = ?1 OR id IN (SELECT entry_id "
                                     "FROM case_log_reviews WHERE case_id = ?1) ORDER BY id",
                                     log_entry_json),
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
