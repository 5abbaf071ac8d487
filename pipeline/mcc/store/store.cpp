#include "pipeline/mcc/store/store.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <random>
#include <utility>

#include "calibration/base/escape.hpp"
#include "calibration/base/text.hpp"
#include "calibration/orbits/next_pass.hpp"
#include "calibration/orbits/satellites/satellites.hpp"
#include "drivers/system/file_error.hpp"
#include "pipeline/mcc/rules/wording.hpp"
#include "pipeline/sit/text.hpp"

namespace sarlut::mcc {
namespace {

// The text of a message that was numbered here lies in the outbox alone. An alert's row is narrow, so that
// lists are quick without the indexes that would slow each ingest.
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

std::string unique_stamp() {
  thread_local std::random_device device;
  return fmt::format("{:08x}{:08x}", device(), device());
}

void mark_repeat(sit::Narrative& message, const Outgoing& outgoing, Language language) {
  const bool english = language == Language::english;
  if (outgoing.repeats != 0) {
    message.text.insert(0, fmt::format("{} {:05}\n", english ? "REPEAT OF MESSAGE" : "REPETICAO DA MENSAGEM",
                                       number_of(outgoing.repeats)));
  } else if (outgoing.may_repeat) {
    message.text.insert(0, english ? "POSSIBLE REPEAT AFTER A CHANGE OF CONSOLE\n"
                                   : "POSSIVEL REPETICAO APOS TROCA DE CONSOLE\n");
  }
}

}  // namespace

std::string digest_of(std::string_view text) {
  std::uint64_t hash = 0xCBF29CE484222325;  // FNV-1a
  for (const unsigned char byte : text) {
    hash = (hash ^ byte) * 0x100000001B3;
  }
  return fmt::format("{:016x}", hash);
}

std::string time_field(UtcTime time) { return std::to_string(time.time_since_epoch().count()); }

UtcTime time_in(const Form& form, const std::string& name) {
  return UtcTime(std::chrono::nanoseconds(parse_integer(field(form, name)).value_or(0)));
}

std::string checked_text(std::string_view text, std::string_view name, std::size_t longest) {
  if (text.size() > longest) {
    throw std::invalid_argument(fmt::format("{} is longer than {} bytes", name, longest));
  }
  std::string line;
  for (const char letter : text) {
    if (static_cast<unsigned char>(letter) > ' ') {
      line += letter;
    } else if (!line.ends_with(' ')) {
      line += ' ';
    }
  }
  return plain_text(trim(line));
}

void Core::Change::commit() {
  transaction_.commit();
  for (const std::string& destination : std::exchange(core_.posted_to_, {})) {
    if (core_.listener_) {
      core_.listener_(destination);
    }
  }
  core_.touch();
}

Core::Core(const std::filesystem::path& path, Settings mcc_settings, Service::Clock clock)
    : settings(std::move(mcc_settings)),
      now(clock ? std::move(clock) : [] { return UtcTime(std::chrono::system_clock::now()); }),
      started(now()),
      database(path),
      outbox(database),
      geography(settings) {
  database.migrate("mcc", {mcc_version_1});
  const std::string code = fmt::format("{:04}", settings.code);
  if (const std::string owner = state(database, "code"); owner.empty()) {
    set_state("code", code);
  } else if (owner != code) {
    throw drivers::FileError(
        path, fmt::format("it belongs to MCC {}, and the configuration is that of {}", owner, code));
  }
  reader_ = std::make_unique<drivers::sqlite::Database>(path, drivers::sqlite::Access::existing);
  calibration::OrbitCatalogue catalogue;
  if (!settings.orbits.empty()) {
    catalogue.add_text(settings.orbits);
  }
  set_orbits(std::move(catalogue));
}

Core::~Core() = default;

void Core::set_orbits(calibration::OrbitCatalogue catalogue) {
  finders_.clear();
  orbits = std::move(catalogue);
  for (const Lut& lut : settings.luts) {
    if (lut.site && !orbits.satellites().empty()) {
      finders_.emplace_back(&lut, std::make_unique<calibration::NextPassFinder>(orbits, *lut.site));
    }
  }
}

std::optional<NextPass> Core::next_pass(const Fix& place, UtcTime after) {
  int passed = 0;
  for (const calibration::Satellite& satellite : calibration::known_satellites()) {
    if (satellite.sarsat_id == place.satellite && satellite.orbit_class == calibration::OrbitClass::low) {
      passed = satellite.norad_id;
    }
  }
  std::optional<NextPass> earliest;
  for (const auto& [lut, finder] : finders_) {
    const auto time = finder->find({place.lat_deg, place.lon_deg}, after, passed);
    if (time && (!earliest || *time < earliest->time)) {
      earliest = {*time, lut->name};
    }
  }
  return earliest;
}

Facts Core::facts(const std::string& hex_id, UtcTime time) {
  // Stored data may come hours late, when the passes after the detection are over. A replay comes later
  // still.
  const UtcTime present = now();
  const UtcTime after = present > time && present - time < std::chrono::hours(24) ? present : time;
  return {.settings = settings,
          .geography = geography,
          .now = present,
          .registration = find_registration(database, hex_id),
          .test = find_test(database, hex_id, time),
          .next_pass = [this, after](const Fix& place) { return next_pass(place, after); }};
}

Track Core::track(drivers::sqlite::Database& from, std::int64_t alert_id) {
  const auto state = from.value<std::string>("SELECT state FROM mcc_tracks WHERE alert_id = ?", alert_id);
  if (!state) {
    throw std::invalid_argument(fmt::format("there is no alert {}", alert_id));
  }
  Track found = decode_track(*state);
  found.alert.id = alert_id;
  return found;
}

void Core::save(Track& track) {
  Alert& alert = track.alert;
  alert.changed = now();
  database.run(
      "INSERT INTO mcc_alerts VALUES (nullif(?1, 0), ?2, ?3, ?4, ?5, ?6, ?7, ?8) ON CONFLICT DO UPDATE SET "
      "first_ns = ?3, last_ns = ?4, changed_ns = ?5, ended = ?6, acknowledged = ?7, closed = ?8",
      alert.id, alert.hex_id, alert.first_heard, alert.last_heard, alert.changed, alert.ended,
      !alert.acknowledged_by.empty(), alert.closed);
  alert.id = alert.id == 0 ? database.last_row_id() : alert.id;
  database.run("INSERT OR REPLACE INTO mcc_tracks VALUES (?, ?)", alert.id, encode_track(track));
}

void Core::note(const LogEntry& event, const std::string& hex_id, std::int64_t message_id) {
  database.run("INSERT INTO mcc_events VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)", hex_id, event.alert_id,
               event.time == UtcTime() ? now() : event.time, event.rule, event.text, event.who, message_id);
}

void Core::alarm(const std::string& kind, const std::string& text, std::int64_t message_id) {
  database.run("INSERT INTO mcc_alarms (time_ns, kind, text, message_id) VALUES (?, ?, ?, ?)", now(), kind,
               plain_text(text), message_id);
}

void Core::raise(const std::string& kind, const std::string& text) noexcept {
  try {
    Change change(*this);
    alarm(kind, text);
    change.commit();
  } catch (const std::exception& error) {
    std::fprintf(stderr, "sarlut: an alarm cannot be stored: %s\n", error.what());
  }
}

std::string Core::state(drivers::sqlite::Database& from, const std::string& name) {
  return from.value<std::string>("SELECT value FROM mcc_state WHERE name = ?", name).value_or("");
}

void Core::set_state(const std::string& name, const std::string& value) {
  database.run("INSERT OR REPLACE INTO mcc_state VALUES (?, ?)", name, value);
}

void Core::keep_sent(const Outgoing& outgoing, const std::string& key, std::int64_t sequence,
                     const std::optional<std::string>& text, const std::string& who) {
  const Order& order = outgoing.order;
  database.run("INSERT INTO mcc_messages VALUES (NULL, 1, ?, ?, ?, ?, ?, ?, ?, ?, NULL, ?)",
               order.destination, sit::header_of(order.message).sit, number_of(sequence),
               number_of(outgoing.repeats), now(), key, sequence, outgoing.hex_id, text);
  note({.alert_id = outgoing.alert_id, .rule = order.rule, .text = order.reason, .who = who}, outgoing.hex_id,
       database.last_row_id());
}

Form Core::post(const Outgoing& outgoing, const std::string& key, const std::string& who) {
  const Destination& destination = named_destination(settings, outgoing.order.destination);
  std::string text;
  const std::int64_t sequence = outbox.post(destination.name, now(), [&](std::int64_t next) {
    sit::Message message = outgoing.order.message;
    sit::Header& header = sit::header_of(message);
    header = {number_of(next), number_of(outgoing.repeats), settings.code, now(), header.sit,
              destination.code};
    auto* narrative = std::get_if<sit::Narrative>(&message);
    if (narrative != nullptr) {
      set_number_in_text(*narrative);
      mark_repeat(*narrative, outgoing, destination.language);
    }
    const bool aftn = !destination.aftn.empty();
    text = sit::write_message(message, aftn ? sit::LineEnding::cr_cr_lf : destination.line_ending);
    if (aftn) {
      const bool distress = narrative == nullptr || !outgoing.hex_id.empty();
      text = sit::in_aftn_envelope(text,
                                   {settings.aftn, destination.aftn, distress, header.number, header.sent});
    }
    return drivers::outbox::Draft{
        fmt::format("{}_{}_{:05}.TXT", settings.name, destination.name, header.number), text};
  });
  keep_sent(outgoing, key, sequence, std::nullopt, who);
  if (std::ranges::count(posted_to_, destination.name) == 0) {
    posted_to_.push_back(destination.name);
  }
  return {{"destination", destination.name}, {"sequence", std::to_string(sequence)},
          {"hex_id", outgoing.hex_id},       {"rule", outgoing.order.rule},
          {"reason", outgoing.order.reason}, {"text", text}};
}

void Core::hold(const std::string& key, const std::string& stamp, const Outgoing& outgoing) {
  const Order& order = outgoing.order;
  database.run("INSERT INTO mcc_held VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)", key, stamp, order.destination,
               outgoing.repeats, outgoing.hex_id, order.rule, order.reason,
               sit::write_message(order.message));
}

void Core::settle(Form record, const std::vector<Outgoing>& outgoing) {
  if (!outgoing.empty() && standing_by()) {
    throw std::invalid_argument("this console is standing by; send it from the one on duty");
  }
  settle(unique_stamp(), std::move(record), outgoing);
}

void Core::settle(const std::string& key, Form record, const std::vector<Outgoing>& outgoing) {
  const bool on_duty = !standing_by();
  std::vector<Form> letters;
  for (const Outgoing& one : outgoing) {
    if (on_duty) {
      letters.push_back(post(one, key, field(record, "who")));
    } else {
      hold(key, "", one);
    }
  }
  if (record.empty() || state(database, "paired") != "1") {
    return;
  }
  // The server limits the size of a record, so many letters go ahead in records of their own.
  constexpr std::size_t part_bytes = 150'000;
  const Form head{{"version", "1"},
                  {"key", key},
                  {"stamp", unique_stamp()},
                  {"on_duty", on_duty ? "1" : ""},
                  {"of", record.at("action")},
                  {"who", field(record, "who")}};
  Form part = head;
  std::size_t bytes = 0;
  for (std::size_t index = 0; index < letters.size(); ++index) {
    bytes += (part[fmt::format("letter {:05}", index)] = encode_form(letters[index])).size();
    if (bytes > part_bytes) {
      database.run("INSERT INTO mcc_journal (record) VALUES (?)", encode_form(std::exchange(part, head)));
      bytes = 0;
    }
  }
  record.merge(part);
  database.run("INSERT INTO mcc_journal (record) VALUES (?)", encode_form(record));
}

void Core::touch() {
  const std::lock_guard lock(revision_mutex_);
  ++revision_;
  revised_.notify_all();
}

void Core::look_for_other_writers() {
  const std::lock_guard lock(write_mutex_);
  const auto version = database.value<std::int64_t>("PRAGMA data_version").value_or(0);
  if (std::exchange(data_version_, version) != version) {
    touch();
  }
}

std::uint64_t Core::wait_for_change(std::uint64_t known, double timeout_s) {
  std::unique_lock lock(revision_mutex_);
  revised_.wait_for(lock, std::chrono::duration<double>(timeout_s), [&] { return revision_ != known; });
  return revision_;
}

void Core::on_posted(std::function<void(const std::string&)> listener) {
  const std::lock_guard lock(write_mutex_);
  listener_ = std::move(listener);
}

const Destination& named_destination(const Settings& settings, std::string_view name) {
  if (const Destination* destination = settings.destination(name)) {
    return *destination;
  }
  std::string names;
  for (const Destination& destination : settings.destinations) {
    names += (names.empty() ? "" : ", ") + destination.name;
  }
  throw std::invalid_argument(fmt::format("'{}' is none of the destinations: {}", excerpt(name), names));
}

}  // namespace sarlut::mcc
