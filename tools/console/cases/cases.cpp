#include "tools/console/cases/cases.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "pipeline/plan/plan.hpp"

namespace sarlut::console {
namespace {

constexpr std::string_view case_head_json =
    "json_object('id', id, 'number', number, 'name', name, 'fields', json(fields), 'opened', opened, "
    "'opened_by', opened_by, 'closed', closed, 'closed_by', closed_by)";
constexpr std::string_view log_entry_json =
    "json_object('id', id, 'time', time, 'who', who, 'event', event, 'text', text, 'fields', json(fields))";

Form overlaid(const Fields& fields, const std::string& stored_json, const Form::Values& changes) {
  Form::Values values = flat_members(stored_json);
  std::erase_if(values, [&](const auto& value) {
    return std::ranges::count(changes, value.first, &Form::Values::value_type::first) > 0;
  });
  values.insert(values.end(), changes.begin(), changes.end());
  return {fields, values};
}

const Fields& fields_of_item(const std::string& kind) {
  if (!Cases::item_fields().contains(kind)) {
    throw NotFound("no such kind of item");
  }
  return Cases::item_fields().at(kind);
}

/// CIRSAR 64-1, 1.5.
std::string case_name(const Form& form, const std::string& hex_id) {
  const std::string incident = form.text("incident");
  std::string name = incident == "training" ? "TREINAMENTO" : (incident == "exercise" ? "EXERCÍCIO" : "");
  for (const std::string& part :
       {form.text("subject"), incident == "humanitarian" ? form.text("place") : hex_id}) {
    name.append(name.empty() || part.empty() ? "" : "-").append(part);
  }
  if (name.empty()) {
    throw FieldError("subject", "required");
  }
  return name;
}

}  // namespace

/// Holds the lock and a transaction on a case that exists.
class Cases::Change {
 public:
  Change(Store& store, std::optional<std::int64_t> id, bool must_be_open = true)
      : lock_(store.mutex), transaction_(store.database) {
    if (!id) {
      return;
    }
    const auto closed = store.database.value<bool>("SELECT closed IS NOT NULL FROM cases WHERE id = ?", *id);
    if (!closed) {
      throw NotFound("no such case");
    }
    if (*closed && must_be_open) {
      throw Conflict("the case is closed");
    }
  }
  void commit() { transaction_.commit(); }

 private:
  std::scoped_lock<std::mutex> lock_;
  drivers::sqlite::Transaction transaction_;
};

void Cases::add_entry(std::optional<std::int64_t> id, const std::string& who, std::string_view event,
                      const std::string& text, const std::optional<std::string>& fields_json) {
  store_.database.run(
      "INSERT INTO case_log (case_id, time, who, event, text, fields) VALUES (?, ?, ?, ?, ?, ?)", id,
      store_.now_text(), who, event, text, fields_json);
}

Form Cases::stored_form(std::int64_t id) {
  return overlaid(
      fields(),
      store_.database.value<std::string>("SELECT fields FROM cases WHERE id = ?", id).value_or("{}"), {});
}

void Cases::rename(std::int64_t id) {
  const auto hex_id = store_.database.value<std::string>(
      "SELECT hex_id FROM case_alerts WHERE case_id = ? ORDER BY rowid LIMIT 1", id);
  store_.database.run("UPDATE cases SET name = ? WHERE id = ?",
                      case_name(stored_form(id), hex_id.value_or("")), id);
}

void Cases::add_alert(std::int64_t id, const AttachedAlert& alert, const std::string& who) {
  if (store_.database.run("INSERT OR IGNORE INTO case_alerts VALUES (?, ?, ?)", id, alert.alert_id,
                          alert.hex_id) > 0) {
    add_entry(id, who, "alert_attached", alert.hex_id);
  }
}

std::int64_t Cases::open(const Form& form, const std::optional<AttachedAlert>& alert,
                         const std::string& who) {
  Change change(store_, std::nullopt);
  const std::string now = store_.now_text();
  const std::string year = now.substr(0, 4);
  const int earlier =
      store_.database.value<int>("SELECT count(*) FROM cases WHERE opened LIKE ?", year + "%").value_or(0);
  store_.database.run("INSERT INTO cases (number, name, fields, opened, opened_by) VALUES (?, '', ?, ?, ?)",
                      fmt::format("{:03}/{}", earlier + 1, year), form.json().text(), now, who);
  const std::int64_t id = store_.database.last_row_id();
  add_entry(id, who, "case_opened", "", form.json().text());
  if (alert) {
    add_alert(id, *alert, who);
  }
  rename(id);
  change.commit();
  return id;
}

void Cases::update(std::int64_t id, const Form::Values& changes, const std::string& who) {
  Change change(store_, id);
  const Form before = stored_form(id);
  const Form after = overlaid(fields(), before.json().text(), changes);
  Json changed = Json::object();
  for (const Field& field : fields()) {
    if (before.text(field.name) != after.text(field.name)) {
      changed.add(field.name, after.text(field.name));
    }
  }
  if (changed.text() != "{}") {
    store_.database.run("UPDATE cases SET fields = ? WHERE id = ?", after.json().text(), id);
    add_entry(id, who, "case_changed", "", changed.text());
    rename(id);
  }
  change.commit();
}

void Cases::attach(std::int64_t id, const AttachedAlert& alert, const std::string& who) {
  Change change(store_, id);
  add_alert(id, alert, who);
  rename(id);
  change.commit();
}

void Cases::detach(std::int64_t id, std::int64_t alert_id, const std::string& who) {
  Change change(store_, id);
  const auto hex_id = store_.database.value<std::string>(
      "SELECT hex_id FROM case_alerts WHERE case_id = ? AND alert_id = ?", id, alert_id);
  if (!hex_id) {
    throw NotFound("the alert is not attached to this case");
  }
  store_.database.run("DELETE FROM case_alerts WHERE case_id = ? AND alert_id = ?", id, alert_id);
  add_entry(id, who, "alert_detached", *hex_id);
  rename(id);
  change.commit();
}

std::string Cases::stored_item(std::int64_t id, const std::string& kind, std::int64_t item_id) {
  if (auto json = store_.database.value<std::string>(
          "SELECT fields FROM case_items WHERE case_id = ? AND kind = ? AND id = ?", id, kind, item_id)) {
    return *json;
  }
  throw NotFound("no such item");
}

std::int64_t Cases::save_item(std::int64_t id, const std::string& kind, std::optional<std::int64_t> item_id,
                              const Form::Values& values, const std::string& who) {
  Change change(store_, id);
  const Form form = overlaid(fields_of_item(kind), item_id ? stored_item(id, kind, *item_id) : "{}", values);
  const auto result = kind == "plan" ? std::optional(to_json(plan::make_plan(form)).text()) : std::nullopt;
  store_.database.run("INSERT OR REPLACE INTO case_items VALUES (?, ?, ?, ?, ?)", item_id, id, kind,
                      form.json().text(), result);
  const std::int64_t saved_id = store_.database.last_row_id();
  add_entry(id, who, item_id ? "item_changed" : "item_added", kind, form.json().text());
  change.commit();
  return saved_id;
}

void Cases::remove_item(std::int64_t id, const std::string& kind, std::int64_t item_id,
                        const std::string& who) {
  Change change(store_, id);
  add_entry(id, who, "item_removed", kind, stored_item(id, kind, item_id));
  store_.database.run("DELETE FROM case_items WHERE id = ?", item_id);
  change.commit();
}

void Cases::close(std::int64_t id, const std::string& who) {
  Change change(store_, id);
  auto& database = store_.database;
  if (!stored_form(id).has("final_class")) {
    throw Conflict("the case needs a final classification");
  }
  if (!database.value<int>("SELECT 1 FROM case_items WHERE case_id = ? AND kind = 'weather'", id)) {
    throw Conflict("the case needs a weather record");
  }
  if (database.value<int>("SELECT 1 FROM case_items WHERE case_id = ? AND kind = 'person' AND "
                          "json_extract(fields, '$.final_status') IS NULL",
                          id)) {
    throw Conflict("each person needs a final status");
  }
  database.run("UPDATE cases SET closed = ?, closed_by = ? WHERE id = ?", store_.now_text(), who, id);
  add_entry(id, who, "case_closed", "");
  change.commit();
}

void Cases::reopen(std::int64_t id, const std::string& reason, const std::string& who) {
  Change change(store_, id, false);
  if (store_.database.run("UPDATE cases SET closed = NULL, closed_by = NULL WHERE id = ? AND closed NOT NULL",
                          id) == 0) {
    throw Conflict("the case is open");
  }
  add_entry(id, who, "case_reopened", reason);
  change.commit();
}

void Cases::log(std::optional<std::int64_t> id, const std::string& text, const std::string& who) {
  Change change(store_, id, false);
  add_entry(id, who, "note", text);
  change.commit();
}

void Cases::review(std::int64_t entry_id, std::optional<std::int64_t> id, const std::string& who) {
  Change change(store_, id, false);
  if (store_.database.run("INSERT OR IGNORE INTO case_log_reviews SELECT id, ?, ?, ? FROM case_log "
                          "WHERE id = ? AND case_id IS NULL",
                          id, store_.now_text(), who, entry_id) == 0) {
    throw NotFound("no such entry awaits review");
  }
  change.commit();
}

Json Cases::loose_entries() {
  const std::scoped_lock lock(store_.mutex);
  return store_.rows(
      fmt::format("SELECT {} FROM case_log WHERE case_id IS NULL AND "
                  "id NOT IN (SELECT entry_id FROM case_log_reviews) ORDER BY id",
                  log_entry_json));
}

Json Cases::list(std::int64_t offset, std::int64_t limit) {
  const std::scoped_lock lock(store_.mutex);
  const std::string sql =
      fmt::format("SELECT {} FROM cases ORDER BY closed NOT NULL, id DESC LIMIT ? OFFSET ?", case_head_json);
  return Json::object({{"total", store_.database.value<std::int64_t>("SELECT count(*) FROM cases")},
                       {"items", store_.rows(sql, limit, offset)}});
}

Json Cases::whole(std::int64_t id) {
  const std::scoped_lock lock(store_.mutex);
  const auto head = store_.database.value<std::string>(
      fmt::format("SELECT {} FROM cases WHERE id = ?", case_head_json), id);
  if (!head) {
    throw NotFound("no such case");
  }
  return Json::raw(*head)
      .add("items",
           store_.rows("SELECT json_object('id', id, 'kind', kind, 'fields', json(fields), 'result', "
                       "json(result)) FROM case_items WHERE case_id = ? ORDER BY id",
                       id))
      .add("log",
           store_.rows(fmt::format("SELECT {} FROM case_log WHERE case_id = ?1 OR id IN (SELECT entry_id "
                                   "FROM case_log_reviews WHERE case_id = ?1) ORDER BY id",
                                   log_entry_json),
                       id));
}

std::vector<std::int64_t> Cases::alerts_of(std::int64_t id) {
  const std::scoped_lock lock(store_.mutex);
  std::vector<std::int64_t> ids;
  for (auto row =
           store_.database.query("SELECT alert_id FROM case_alerts WHERE case_id = ? ORDER BY rowid", id);
       row.step();) {
    ids.push_back(row.get<std::int64_t>(0));
  }
  return ids;
}

std::optional<std::pair<std::int64_t, std::string>> Cases::case_of(std::int64_t alert_id) {
  const std::scoped_lock lock(store_.mutex);
  auto row = store_.database.query(
      "SELECT id, number FROM case_alerts JOIN cases ON id = case_id WHERE alert_id = ? ORDER BY id DESC",
      alert_id);
  if (!row.step()) {
    return std::nullopt;
  }
  return std::pair(row.get<std::int64_t>(0), row.get<std::string>(1));
}

}  // namespace sarlut::console
