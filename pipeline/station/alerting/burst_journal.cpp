#include "pipeline/station/alerting/burst_journal.hpp"

#include <fmt/core.h>

#include <tuple>

#include "pipeline/beacon/burst_json.hpp"
#include "pipeline/output/records/json.hpp"

namespace sarlut::station {
namespace {

constexpr const char* journal_version_1 = R"(
CREATE TABLE station_bursts (
  time_ns INTEGER NOT NULL, channel TEXT NOT NULL, generation INTEGER, message TEXT, hex_id TEXT,
  complete INTEGER, frequency_hz REAL, cn0_dbhz REAL, corrected_bits INTEGER, combined INTEGER,
  time_sigma_s REAL, frequency_sigma_hz REAL, rate_hz_per_s REAL, rate_sigma_hz_per_s REAL,
  middle_ns INTEGER, middle_hz REAL, middle_sigma_s REAL, middle_sigma_hz REAL,
  link TEXT, norad_id INTEGER, start_sigma_s REAL, clock_rate_sigma REAL, band_center_hz REAL, kind INTEGER
);
CREATE TABLE station_settled (only INTEGER PRIMARY KEY, time_ns INTEGER NOT NULL);
CREATE TABLE station_calibrations (time_ns INTEGER, radio TEXT, source TEXT, error_ppm REAL, sigma_ppm REAL);
)";

/// Each burst becomes the record that `beacon::burst_json` writes.
constexpr const char* journal_version_2 = R"(
ALTER TABLE station_bursts RENAME TO station_bursts_1;
CREATE TABLE station_bursts (time_ns INTEGER NOT NULL, record TEXT NOT NULL);
INSERT INTO station_bursts SELECT time_ns, json_object(
  'time', strftime('%Y-%m-%dT%H:%M:%S', time_ns / 1000000000, 'unixepoch') || printf('.%09dZ', time_ns % 1000000000),
  'channel', channel, 'kind', iif(kind = 1, 'invalid', 'message'), 'generation', generation, 'message', message,
  'hex_id', hex_id, 'complete', json(iif(complete, 'true', 'false')), 'frequency_hz', frequency_hz,
  'cn0_dbhz', cn0_dbhz, 'corrected_bits', corrected_bits, 'combined', combined, 'time_sigma_s', time_sigma_s,
  'frequency_sigma_hz', frequency_sigma_hz, 'frequency_rate_hz_per_s', rate_hz_per_s,
  'frequency_rate_sigma_hz_per_s', rate_sigma_hz_per_s,
  'middle', json(iif(middle_ns = 0, 'null', json_object(
    'time', strftime('%Y-%m-%dT%H:%M:%S', middle_ns / 1000000000, 'unixepoch') || printf('.%09dZ', middle_ns % 1000000000),
    'frequency_hz', middle_hz, 'time_sigma_s', middle_sigma_s, 'frequency_sigma_hz', middle_sigma_hz))),
  'link', link, 'norad_id', norad_id, 'start_sigma_s', start_sigma_s, 'clock_rate_sigma', clock_rate_sigma,
  'band_center_hz', band_center_hz)
FROM station_bursts_1 ORDER BY rowid;
DROP TABLE station_bursts_1;
)";

constexpr const char* journal_version_3 = R"(
ALTER TABLE station_bursts ADD COLUMN opens_channel INTEGER NOT NULL DEFAULT 0;
ALTER TABLE station_bursts ADD COLUMN reached_ns INTEGER;
CREATE TABLE station_failed_starts (only INTEGER PRIMARY KEY, count INTEGER NOT NULL);
CREATE TABLE station_records (file TEXT NOT NULL, text TEXT NOT NULL);
CREATE TABLE station_alerts (
  destination TEXT NOT NULL, content TEXT NOT NULL, number INTEGER NOT NULL, posted_ns INTEGER NOT NULL,
  PRIMARY KEY (destination, content)
) WITHOUT ROWID;
)";

template <typename... Fields>
void read_columns(const drivers::sqlite::Statement& row, std::tuple<Fields&...> fields) {
  int column = 0;
  std::apply([&](Fields&... field) { ((field = row.get<Fields>(column++)), ...); }, fields);
}

}  // namespace

BurstJournal::BurstJournal(drivers::sqlite::Database& database) : database_(database) {
  database_.migrate("station", {journal_version_1, journal_version_2, journal_version_3});
}

void BurstJournal::add(const JournalEntry& entry) {
  database_.run("INSERT INTO station_bursts VALUES (?, ?, ?, ?)", entry.burst.time,
                output::json_text(beacon::burst_json(entry.burst)), entry.opens_channel, entry.reached);
}

std::vector<JournalEntry> BurstJournal::entries(const std::optional<Site>& site) {
  beacon::ChannelPool channels;
  std::vector<JournalEntry> all;
  for (auto stored =
           database_.query("SELECT record, opens_channel, reached_ns FROM station_bursts ORDER BY rowid");
       stored.step();) {
    try {
      beacon::Burst burst =
          beacon::burst_from_json(nlohmann::json::parse(stored.get<std::string>(0)), channels);
      calibration::Channel channel = *burst.channel;
      channel.station = channel.station ? channel.station : site;
      burst.channel = channels.share(channel);
      all.push_back({std::move(burst), stored.get<bool>(1), stored.get<std::optional<UtcTime>>(2)});
    } catch (const std::exception& error) {
      drivers::log_error(fmt::format("{}: a burst of the last run cannot be read, and is left out: {}",
                                     database_.path().string(), error.what()));
    }
  }
  return all;
}

void BurstJournal::forget_entries_outside(UtcTime from, UtcTime until) {
  database_.run("DELETE FROM station_bursts WHERE time_ns NOT BETWEEN ? AND ?", from, until);
}

void BurstJournal::forget_entries() { database_.run("DELETE FROM station_bursts"); }

void BurstJournal::set_failed_starts(int count) {
  database_.run("REPLACE INTO station_failed_starts VALUES (1, ?)", count);
}

int BurstJournal::failed_starts() {
  return database_.value<int>("SELECT count FROM station_failed_starts").value_or(0);
}

void BurstJournal::set_latest_records(const std::vector<RecordLine>& lines) {
  database_.run("DELETE FROM station_records");
  for (const RecordLine& line : lines) {
    database_.run("INSERT INTO station_records VALUES (?, ?)", line.file, line.text);
  }
}

std::vector<RecordLine> BurstJournal::latest_records() {
  std::vector<RecordLine> lines;
  for (auto stored = database_.query("SELECT file, text FROM station_records ORDER BY rowid");
       stored.step();) {
    lines.push_back({stored.get<std::string>(0), stored.get<std::string>(1)});
  }
  return lines;
}

std::optional<int> BurstJournal::note_alert(const std::string& destination, const std::string& content,
                                            int number, UtcTime now) {
  const auto first = database_.value<int>(
      "SELECT number FROM station_alerts WHERE destination = ? AND content = ?", destination, content);
  if (!first) {
    database_.run("INSERT INTO station_alerts VALUES (?, ?, ?, ?)", destination, content, number, now);
  }
  return first;
}

void BurstJournal::forget_alerts_before(UtcTime time) {
  database_.run("DELETE FROM station_alerts WHERE posted_ns < ?", time);
}

void BurstJournal::set_settled(UtcTime time) {
  database_.run("REPLACE INTO station_settled VALUES (1, ?)", time);
}

std::optional<UtcTime> BurstJournal::settled() {
  return database_.value<UtcTime>("SELECT time_ns FROM station_settled");
}

void BurstJournal::add(const FrequencyCalibration& calibration) {
  database_.run("INSERT INTO station_calibrations VALUES (?, ?, ?, ?, ?)", calibration.time,
                calibration.radio, calibration.source, calibration.error_ppm, calibration.sigma_ppm);
  database_.run("DELETE FROM station_calibrations WHERE rowid <= last_insert_rowid() - ?", kept_calibrations);
}

std::vector<FrequencyCalibration> BurstJournal::calibrations() {
  std::vector<FrequencyCalibration> all;
  for (auto stored = database_.query("SELECT * FROM station_calibrations ORDER BY rowid"); stored.step();) {
    FrequencyCalibration& one = all.emplace_back();
    read_columns(stored, std::tie(one.time, one.radio, one.source, one.error_ppm, one.sigma_ppm));
  }
  return all;
}

}  // namespace sarlut::station
