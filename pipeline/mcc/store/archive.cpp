// The Service's queries. Its other parts are in ingest.cpp, timers.cpp, actions.cpp, registry.cpp and
// reports.cpp.

#include "pipeline/mcc/service/service.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

#include "calibration/base/text.hpp"
#include "pipeline/beacon/message/typed_hex.hpp"
#include "pipeline/mcc/store/store.hpp"

namespace sarlut::mcc {
namespace {

using drivers::sqlite::Database;
using drivers::sqlite::Statement;

std::optional<StoredMessage> stored_message(Database& database, std::int64_t id) {
  auto row = database.query(
      "SELECT m.outgoing, m.peer, m.sit, m.number, m.repeat_of, m.time_ns, coalesce(m.delivered_ns, "
      "o.delivered_ns), "
      "coalesce(m.text, o.text) FROM mcc_messages m LEFT JOIN outbox o "
      "ON m.text IS NULL AND o.destination = m.peer AND o.sequence = m.sequence WHERE m.id = ?",
      id);
  if (!row.step()) {
    return std::nullopt;
  }
  return StoredMessage{id,
                       row.get<bool>(0),
                       row.get<std::string>(1),
                       row.get<int>(2),
                       row.get<int>(3),
                       row.get<int>(4),
                       row.get<UtcTime>(5),
                       row.get<std::optional<UtcTime>>(6),
                       row.get<std::string>(7)};
}

/// From whole rows of `mcc_events`.
std::vector<LogEntry> events_in(Database& database, Statement rows) {
  std::vector<LogEntry> events;
  while (rows.step()) {
    events.push_back({rows.get<std::int64_t>(2), rows.get<UtcTime>(3), rows.get<std::string>(4),
                      rows.get<std::string>(5), rows.get<std::string>(6),
                      stored_message(database, rows.get<std::int64_t>(7))});
  }
  return events;
}

std::vector<Alert> alerts_in(Database& database, Statement ids) {
  std::vector<Alert> alerts;
  while (ids.step()) {
    alerts.push_back(Core::track(database, ids.get<std::int64_t>(0)).alert);
  }
  return alerts;
}

}  // namespace

Service::Service(const std::filesystem::path& database, Settings settings, Clock clock)
    : core_(std::make_unique<Core>(database, std::move(settings), std::move(clock))) {}

Service::~Service() = default;

const Settings& Service::settings() const { return core_->settings; }

const std::filesystem::path& Service::database_path() const { return core_->database.path(); }

std::uint64_t Service::revision() const { return core_->wait_for_change(0, 0.0); }

std::uint64_t Service::wait_for_change(std::uint64_t known, double timeout_s) const {
  return core_->wait_for_change(known, timeout_s);
}

Page<Alert> Service::alerts(const AlertQuery& query) const {
  std::string start = to_upper(query.search);
  std::erase_if(start, [](char letter) { return letter == ' ' || letter == '-' || letter == ':'; });
  const std::string where = fmt::format(
      " FROM mcc_alerts WHERE {}hex_id BETWEEN ?1 AND ?1 || 'G' AND NOT (closed AND ?2) AND NOT "
      "(acknowledged AND ?3) AND changed_ns >= ?4",
      start.empty() ? "+" : "");  // The plus keeps the index out of a scan of all rows.
  const UtcTime since = query.changed_since.value_or(UtcTime::min());
  return core_->read([&](Database& database) {
    return Page<Alert>{
        alerts_in(
            database,
            database.query("SELECT id" + where + " ORDER BY last_ns DESC, id DESC LIMIT ?5 OFFSET ?6", start,
                           query.open_only, query.unacknowledged_only, since, query.limit, query.offset)),
        database
            .value<std::int64_t>("SELECT count(*)" + where, start, query.open_only, query.unacknowledged_only,
                                 since)
            .value()};
  });
}

std::optional<Alert> Service::alert(std::int64_t alert_id) const {
  const auto found = core_->read([&](Database& database) {
    return alerts_in(database, database.query("SELECT id FROM mcc_alerts WHERE id = ?", alert_id));
  });
  return found.empty() ? std::nullopt : std::optional(found.front());
}

Story Service::story(std::string_view hex_id) const {
  const std::string digits = beacon::typed_hex_digits(hex_id);
  // This also takes a whole message, or an identity with a position in it, to the beacon's key.
  const std::string key = beacon::decode_typed(digits).identity.hex_id;
  return core_->read([&](Database& database) {
    return Story{
        alerts_in(database,
                  database.query(
                      "SELECT id FROM mcc_alerts WHERE hex_id BETWEEN ?1 AND ?1 || 'G' ORDER BY id", key)),
        events_in(
            database,
            database.query(
                "SELECT * FROM mcc_events WHERE hex_id BETWEEN ?1 AND ?1 || 'G' OR hex_id = ?2 ORDER BY id",
                key, key.substr(0, 15))),
        find_registration(database, key)};
  });
}

Page<LogEntry> Service::events(std::int64_t offset, std::int64_t limit) const {
  return core_->read([&](Database& database) {
    return Page<LogEntry>{
        events_in(database, database.query("SELECT * FROM mcc_events ORDER BY id DESC LIMIT ? OFFSET ?",
                                           limit, offset)),
        database.value<std::int64_t>("SELECT max(id) FROM mcc_events").value_or(0)};
  });
}

Page<StoredMessage> Service::messages(std::int64_t offset, std::int64_t limit) const {
  return core_->read([&](Database& database) {
    Page<StoredMessage> page{
        .total = database.value<std::int64_t>("SELECT max(id) FROM mcc_messages").value_or(0)};
    for (auto row =
             database.query("SELECT id FROM mcc_messages ORDER BY id DESC LIMIT ? OFFSET ?", limit, offset);
         row.step();) {
      page.items.push_back(stored_message(database, row.get<std::int64_t>(0)).value());
    }
    return page;
  });
}

std::optional<StoredMessage> Service::message(std::int64_t message_id) const {
  return core_->read([&](Database& database) { return stored_message(database, message_id); });
}

Page<Alarm> Service::alarms(bool unacknowledged_only, std::int64_t offset, std::int64_t limit) const {
  const std::string where = " FROM mcc_alarms WHERE NOT ?1 OR acknowledged_by = ''";
  return core_->read([&](Database& database) {
    Page<Alarm> page{
        .total = database.value<std::int64_t>("SELECT count(*)" + where, unacknowledged_only).value()};
    for (auto row = database.query("SELECT *" + where + " ORDER BY id DESC LIMIT ?2 OFFSET ?3",
                                   unacknowledged_only, limit, offset);
         row.step();) {
      page.items.push_back({row.get<std::int64_t>(0), row.get<UtcTime>(1), row.get<std::string>(2),
                            row.get<std::string>(3), row.get<std::int64_t>(4), row.get<std::string>(5)});
    }
    return page;
  });
}

std::vector<LinkStatus> Service::links() const {
  return core_->read([&](Database& database) {
    drivers::outbox::Outbox outbox(database);
    std::vector<LinkStatus> all;
    for (const Destination& destination : settings().destinations) {
      const drivers::outbox::Backlog backlog = outbox.backlog(destination.name);
      all.push_back({destination.name, number_of(outbox.last_sequence(destination.name)), backlog.waiting,
                     backlog.oldest});
    }
    return all;
  });
}

bool Service::standing_by() const {
  return core_->read([](Database& database) { return Core::state(database, "standing_by") == "1"; });
}

std::string Service::describe_place(double lat_deg, double lon_deg) const {
  if (!(std::abs(lat_deg) <= 90.0 && std::abs(lon_deg) <= 180.0)) {
    throw std::invalid_argument("a latitude is within 90 degrees, and a longitude within 180");
  }
  const Core::Change lock(*core_);
  const Fix place{.lat_deg = lat_deg, .lon_deg = lon_deg};
  const Geography& geography = core_->geography;
  const std::vector<std::string> regions = geography.regions_at(place);
  const std::string words = geography.in_words(place);
  const std::string region = regions.empty() ? "outside the service area"
                                             : fmt::format("region {}{}", fmt::join(regions, " and "),
                                                           geography.at_sea(place) ? ", at sea" : "");
  return words.empty() ? region : fmt::format("{} ({})", words, region);
}

std::string_view to_string(Status status) {
  return std::array{"unlocated", "located", "conflict", "resolved"}.at(static_cast<std::size_t>(status));
}

std::string_view to_string(Notice notice) {
  return std::array{"first_alert", "position_conflict", "new_composite", "composite_updated"}.at(
      static_cast<std::size_t>(notice));
}

std::string_view to_string(FixKind kind) {
  return std::array{"doppler_a", "doppler_b", "doa", "encoded"}.at(static_cast<std::size_t>(kind));
}

std::string_view to_string(Role role) {
  return std::array{"arcc", "mrcc", "spoc", "mcc"}.at(static_cast<std::size_t>(role));
}

}  // namespace sarlut::mcc
