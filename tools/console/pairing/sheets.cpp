#include "tools/console/pairing/sheets.hpp"

#include <fmt/core.h>

#include "pipeline/mcc/store/alarms.hpp"
#include "pipeline/mcc/store/alerts.hpp"

namespace sarlut::console {
namespace {

using mcc::Id;
using mcc::Text;

/// The sheet of a case is named by its `uid`.
std::optional<Id> case_of_sheet(const mcc::Reader& from, const std::string& sheet) {
  return from.value<Id>("SELECT id FROM cases WHERE uid = ?", sheet);
}

void add_cells(std::vector<Cell>& cells, const mcc::Reader& from, std::string_view sql,
               const auto&... values) {
  std::ranges::move(from.rows<Cell, Text, Text>(sql, values...), std::back_inserter(cells));
}

/// How the MCC's own records name an alert. Null if there is none.
Json alert_reference(const mcc::Reader& from, Id alert_id) {
  if (mcc::store::alerts_where(from, "id = ?", alert_id).empty()) {
    return {};
  }
  const mcc::AlertState state = mcc::store::load_alert(from, alert_id);
  return {{"hex_id", state.alert.hex_id},
          {"origin", state.origin},
          {"heard", format_utc(state.alert.first_heard)}};
}

std::optional<Id> referenced_alert(const mcc::Reader& from, const Json& reference) {
  if (reference.is_null()) {
    return std::nullopt;
  }
  return mcc::store::find_alert(from, reference.at("hex_id").get<Text>(), reference.at("origin").get<Text>(),
                                parse_utc(reference.at("heard").get<Text>()).value());
}

/// An entry about an outcome holds its alert's id, so a reference to that alert goes with it.
void add_entry_cells(std::vector<Cell>& cells, const mcc::Reader& from, std::optional<Id> case_id) {
  for (const auto& [uid, columns, alert_id] :
       from.tuples<Text, Text, Id>("SELECT uid, json_array(time, who, event, text, fields, old_fields), "
                                   "iif(event = 'alert_outcome', fields ->> 'alert_id', 0) FROM case_log "
                                   "WHERE case_id IS ? ORDER BY id",
                                   case_id)) {
    cells.push_back({"entry " + uid,
                     fmt::format("[{},{}]", columns,
                                 compact_json(alert_id == 0 ? Json() : alert_reference(from, alert_id)))});
  }
}

void write_entry(mcc::Transaction& to, std::optional<Id> case_id, const std::string& uid,
                 const std::string& value) {
  const Json entry = Json::parse(value);
  to.run(
      "INSERT OR IGNORE INTO case_log (case_id, uid, time, who, event, text, fields, old_fields) "
      "VALUES (?1, ?2, ?3 ->> 0, ?3 ->> 1, ?3 ->> 2, ?3 ->> 3, "
      "iif(?3 ->> 2 = 'alert_outcome', json_set(?3 ->> 4, '$.alert_id', ?4), ?3 ->> 4), ?3 ->> 5)",
      case_id, uid, compact_json(entry.at(0)), referenced_alert(to, entry.at(1)).value_or(0));
}

std::vector<Cell> case_cells(const mcc::Reader& from, Id id) {
  std::vector<Cell> cells;
  add_cells(cells, from, "SELECT 'name', json_quote(name) FROM cases WHERE id = ?", id);
  add_cells(cells, from, "SELECT 'closed', json_array(closed, closed_by) FROM cases WHERE id = ?", id);
  add_cells(cells, from,
            "SELECT 'field ' || key, fields -> fullkey FROM cases, json_each(fields) WHERE cases.id = ?", id);
  add_cells(
      cells, from,
      "SELECT 'item ' || uid, json_array(kind, fields, result) FROM case_items WHERE case_id = ? ORDER BY id",
      id);
  Json alerts = Json::array();
  for (const Id alert_id :
       from.rows<Id, Id>("SELECT alert_id FROM case_alerts WHERE case_id = ? ORDER BY rowid", id)) {
    if (Json reference = alert_reference(from, alert_id); !reference.is_null()) {
      alerts.push_back(std::move(reference));
    }
  }
  cells.push_back({"alerts", compact_json(alerts)});
  add_entry_cells(cells, from, id);
  return cells;
}

Id begin_case(mcc::Transaction& to, const std::string& sheet, const Json& heading) {
  const auto is_taken = [&](const Text& number) {
    return to.value<int>("SELECT 1 FROM cases WHERE number = ?", number).has_value();
  };
  const auto wanted = heading.at("number").get<Text>();
  Text number = wanted;
  while (is_taken(number)) {
    number.insert(number.find('/'), "B");
  }
  if (number != wanted) {
    mcc::store::add_alarm(
        to, mcc::AlarmKind::failover,
        fmt::format("both consoles opened a case {}, so the backup's is now {}", wanted, number));
    if (mcc::store::flag(to, mcc::store::Flag::backup) == true) {
      to.run("UPDATE cases SET number = ? WHERE number = ?", number, wanted);
      number = wanted;
    }
  }
  return to.insert(
      "INSERT INTO cases (number, name, fields, opened, opened_by, uid) VALUES (?, '', '{}', ?, ?, ?)",
      number, heading.at("opened").get<Text>(), heading.at("opened_by").get<Text>(), sheet);
}

void write_attached_alerts(mcc::Transaction& to, Id id, const std::string& value) {
  to.run("DELETE FROM case_alerts WHERE case_id = ?", id);
  for (const Json& reference : Json::parse(value)) {
    const auto hex_id = reference.at("hex_id").get<Text>();
    if (const auto alert_id = referenced_alert(to, reference)) {
      to.run("INSERT OR IGNORE INTO case_alerts VALUES (?, ?, ?)", id, alert_id, hex_id);
    } else {
      mcc::store::add_alarm(
          to, mcc::AlarmKind::failover,
          fmt::format("case {} has an alert of {} that this console lacks",
                      to.value<Text>("SELECT number FROM cases WHERE id = ?", id).value(), hex_id));
    }
  }
}

/// A cell's name is its kind, and after a space which one of that kind.
std::pair<std::string, std::string> kind_and_key(const Cell& cell) {
  const std::size_t space = cell.name.find(' ');
  return {cell.name.substr(0, space), space == std::string::npos ? "" : cell.name.substr(space + 1)};
}

void write_case_cell(mcc::Transaction& to, Id id, const Cell& cell) {
  const auto [kind, key] = kind_and_key(cell);
  if (kind == "name") {
    to.run("UPDATE cases SET name = ? ->> '$' WHERE id = ?", cell.value, id);
  } else if (kind == "closed") {
    to.run("UPDATE cases SET closed = ?1 ->> 0, closed_by = ?1 ->> 1 WHERE id = ?2", cell.value, id);
  } else if (kind == "field") {
    // In a patch, null removes the member.
    to.run("UPDATE cases SET fields = json_patch(fields, json_object(?, json(nullif(?, '')))) WHERE id = ?",
           key, cell.value, id);
  } else if (kind == "item" && cell.value.empty()) {
    to.run("DELETE FROM case_items WHERE uid = ?", key);
  } else if (kind == "item") {
    to.run(
        "INSERT INTO case_items VALUES (NULL, ?1, ?2 ->> 0, ?2 ->> 1, ?2 ->> 2, ?3) "
        "ON CONFLICT DO UPDATE SET fields = excluded.fields, result = excluded.result",
        id, cell.value, key);
  } else if (kind == "alerts") {
    write_attached_alerts(to, id, cell.value);
  } else if (kind == "entry") {
    write_entry(to, id, key, cell.value);
  } else {
    throw std::invalid_argument("it is from a later version of sarlut");
  }
}

void write_loose_cell(mcc::Transaction& to, const Cell& cell) {
  const auto [kind, key] = kind_and_key(cell);
  if (kind == "entry") {
    write_entry(to, std::nullopt, key, cell.value);
    return;
  }
  // An entry whose case has not come goes on awaiting review, rather than be set aside.
  to.run(
      "INSERT OR IGNORE INTO case_log_reviews SELECT case_log.id, cases.id, ?2 ->> 1, ?2 ->> 2 FROM case_log "
      "LEFT JOIN cases ON cases.uid = ?2 ->> 0 WHERE case_log.uid = ?1 AND (cases.id NOT NULL OR ?2 ->> 0 IS "
      "NULL)",
      key, cell.value);
}

void write_accounts(mcc::Transaction& to, const std::vector<Cell>& cells) {
  for (const auto& [name, value] : cells) {
    if (value.empty()) {
      to.run("DELETE FROM console_accounts WHERE name = ?", name);
    } else {
      to.run(
          "DELETE FROM console_sessions WHERE name = ?1 COLLATE NOCASE AND "
          "?2 ->> 2 != (SELECT password_hash FROM console_accounts WHERE name = ?1)",
          name, value);
      to.run(
          "INSERT INTO console_accounts VALUES (?1 ->> 0, ?1 ->> 1, ?1 ->> 2) "
          "ON CONFLICT DO UPDATE SET role = excluded.role, password_hash = excluded.password_hash",
          value);
    }
    to.run("INSERT INTO console_audit (time, who, client, action) VALUES (?, '?', 'other console', ?)",
           format_utc(to.now()),
           fmt::format("accounts {} {}", name,
                       value.empty() ? "removed" : Json::parse(value).at(1).get<Text>()));
  }
  if (!cells.empty() && !to.value<int>("SELECT 1 FROM console_accounts WHERE role = 'administrator'")) {
    throw std::invalid_argument("there must be an administrator");
  }
}

}  // namespace

std::vector<std::string> case_sheets_after(const mcc::Reader& from, Id entry_id) {
  return from.rows<Text, Text>(
      "SELECT uid FROM cases WHERE id IN (SELECT case_id FROM case_log NOT INDEXED WHERE id > ?) ORDER BY id",
      entry_id);
}

std::vector<Cell> read_sheet(const mcc::Reader& from, const std::string& sheet) {
  std::vector<Cell> cells;
  if (sheet == accounts_sheet) {
    add_cells(cells, from, "SELECT lower(name), json_array(name, role, password_hash) FROM console_accounts");
  } else if (sheet == loose_log_sheet) {
    add_entry_cells(cells, from, std::nullopt);
    add_cells(cells, from,
              "SELECT 'review ' || case_log.uid, json_array(cases.uid, review.time, review.who) FROM "
              "case_log_reviews review "
              "JOIN case_log ON case_log.id = entry_id LEFT JOIN cases ON cases.id = review.case_id");
  } else if (const auto id = case_of_sheet(from, sheet)) {
    cells = case_cells(from, *id);
  }
  return cells;
}

Json sheet_heading(const mcc::Reader& from, const std::string& sheet) {
  return Json::parse(from.value<Text>("SELECT json_object('number', number, 'opened', opened, 'opened_by', "
                                      "opened_by) FROM cases WHERE uid = ?",
                                      sheet)
                         .value_or("null"));
}

std::string sheet_title(const mcc::Reader& from, const std::string& sheet) {
  return from.value<Text>("SELECT 'case ' || number FROM cases WHERE uid = ?", sheet)
      .value_or("the " + sheet);
}

void write_sheet(mcc::Transaction& to, const std::string& sheet, const Json& heading,
                 const std::vector<Cell>& cells) {
  if (sheet == accounts_sheet) {
    write_accounts(to, cells);
  } else if (sheet == loose_log_sheet) {
    for (const Cell& cell : cells) {
      write_loose_cell(to, cell);
    }
  } else {
    const auto known = case_of_sheet(to, sheet);
    const Id id = known ? *known : begin_case(to, sheet, heading);
    for (const Cell& cell : cells) {
      write_case_cell(to, id, cell);
    }
  }
}

}  // namespace sarlut::console
