#include "drivers/store/outbox.hpp"

#include <algorithm>
#include <cctype>
#include <stdexcept>

namespace sarlut::drivers::outbox {
namespace {

constexpr const char* outbox_version_1 = R"(
CREATE TABLE outbox_counters (
  destination TEXT PRIMARY KEY,
  last_sequence INTEGER NOT NULL
) WITHOUT ROWID;
CREATE TABLE outbox (
  destination TEXT NOT NULL,
  sequence INTEGER NOT NULL,
  name TEXT NOT NULL,
  text TEXT NOT NULL,
  posted_ns INTEGER NOT NULL,
  attempted INTEGER NOT NULL DEFAULT 0,
  delivered_ns INTEGER,
  PRIMARY KEY (destination, sequence)
);
CREATE INDEX outbox_waiting ON outbox (destination, sequence) WHERE delivered_ns IS NULL;
)";

/// A name becomes part of a path, a URL and an FTP command.
bool is_plain_name(const std::string& name) {
  return !name.empty() && name.front() != '.' &&
         std::all_of(name.begin(), name.end(), [](unsigned char letter) {
           return std::isalnum(letter) != 0 || letter == '.' || letter == '_' || letter == '-';
         });
}

}  // namespace

Outbox::Outbox(sqlite::Database& database) : database_(database) {
  database_.migrate("outbox", {outbox_version_1});
}

std::int64_t Outbox::post(const std::string& destination, UtcTime now,
                          const std::function<Draft(std::int64_t)>& compose) {
  sqlite::Transaction transaction(database_);
  const std::int64_t sequence = last_sequence(destination) + 1;
  const Draft draft = compose(sequence);
  if (!is_plain_name(draft.name)) {
    throw std::invalid_argument("a message's file name may hold only letters, digits, '.', '_' and '-'");
  }
  database_.run("INSERT INTO outbox (destination, sequence, name, text, posted_ns) VALUES (?, ?, ?, ?, ?)",
                destination, sequence, draft.name, draft.text, now);
  continue_after(destination, sequence);
  transaction.commit();
  return sequence;
}

std::int64_t Outbox::deliver(const std::string& destination, Transport& transport,
                             const std::atomic<bool>& cancel) {
  std::int64_t delivered = 0;
  for (auto letter = first_waiting(destination); letter && !cancel; letter = first_waiting(destination)) {
    if (!letter->maybe_repeat) {
      database_.run("UPDATE outbox SET attempted = 1 WHERE destination = ? AND sequence = ?", destination,
                    letter->sequence);
    }
    transport.deliver(*letter, cancel);
    mark_delivered(destination, letter->sequence);
    ++delivered;
  }
  return delivered;
}

std::int64_t Outbox::last_sequence(const std::string& destination) {
  return database_
      .value<std::int64_t>("SELECT last_sequence FROM outbox_counters WHERE destination = ?", destination)
      .value_or(0);
}

void Outbox::continue_after(const std::string& destination, std::int64_t sequence) {
  database_.run(
      "INSERT INTO outbox_counters VALUES (?1, ?2) "
      "ON CONFLICT DO UPDATE SET last_sequence = max(last_sequence, ?2)",
      destination, sequence);
}

std::optional<Letter> Outbox::find(const std::string& destination, std::int64_t sequence) {
  auto row = database_.query(
      "SELECT name, text, posted_ns, attempted FROM outbox WHERE destination = ? AND sequence = ?",
      destination, sequence);
  if (!row.step()) {
    return std::nullopt;
  }
  return Letter{.destination = destination,
                .sequence = sequence,
                .name = row.get<std::string>(0),
                .text = row.get<std::string>(1),
                .posted = row.get<UtcTime>(2),
                .maybe_repeat = row.get<bool>(3)};
}

std::optional<Letter> Outbox::first_waiting(const std::string& destination) {
  const auto sequence = database_.value<std::int64_t>(
      "SELECT min(sequence) FROM outbox INDEXED BY outbox_waiting "
      "WHERE destination = ? AND delivered_ns IS NULL",
      destination);
  return sequence ? find(destination, *sequence) : std::nullopt;
}

void Outbox::mark_delivered(const std::string& destination, std::int64_t sequence) {
  database_.run("UPDATE outbox SET delivered_ns = ? WHERE destination = ? AND sequence = ?",
                UtcTime(std::chrono::system_clock::now()), destination, sequence);
}

Backlog Outbox::backlog(const std::string& destination) {
  auto row = database_.query(
      "SELECT count(*), min(posted_ns) FROM outbox INDEXED BY outbox_waiting "
      "WHERE destination = ? AND delivered_ns IS NULL",
      destination);
  row.step();
  return {.waiting = row.get<std::int64_t>(0), .oldest = row.get<std::optional<UtcTime>>(1)};
}

std::vector<std::string> Outbox::destinations() {
  std::vector<std::string> names;
  for (auto row = database_.query("SELECT destination FROM outbox_counters ORDER BY 1"); row.step();) {
    names.push_back(row.get<std::string>(0));
  }
  return names;
}

void Outbox::forget_before(UtcTime time) {
  database_.run("DELETE FROM outbox WHERE delivered_ns IS NOT NULL AND posted_ns < ?", time);
}

std::int64_t Outbox::discard(const std::string& destination, std::int64_t most_waiting) {
  const std::int64_t last = last_sequence(destination);
  const std::optional<Letter> waiting = first_waiting(destination);
  const std::int64_t first = waiting ? waiting->sequence : last + 1;
  const std::int64_t first_kept = std::max(first, last + 1 - most_waiting);
  database_.run("DELETE FROM outbox WHERE destination = ? AND sequence < ?", destination, first_kept);
  return first_kept - first;
}

}  // namespace sarlut::drivers::outbox
