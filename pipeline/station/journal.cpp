#include "pipeline/station/journal.hpp"

#include <tuple>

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

struct BurstRow {
  beacon::Burst burst;
  beacon::BurstMiddle middle;  ///< At time 0 where the burst has none.
  std::string link;
  alerts::Channel channel;
  Hearing::Kind kind = Hearing::Kind::valid;

  auto columns() {
    return std::tie(burst.time, burst.channel, burst.generation, burst.message, burst.hex_id, burst.complete,
                    burst.frequency_hz, burst.cn0_dbhz, burst.corrected_bits, burst.combined,
                    burst.time_sigma_s, burst.frequency_sigma_hz, burst.frequency_rate_hz_per_s,
                    burst.frequency_rate_sigma_hz_per_s, middle.time, middle.frequency_hz,
                    middle.time_sigma_s, middle.frequency_sigma_hz, link, channel.norad_id,
                    channel.start_sigma_s, channel.clock_rate_sigma, channel.band_center_hz, kind);
  }
};

template <typename... Fields>
void read_columns(const drivers::sqlite::Statement& row, std::tuple<Fields&...> fields) {
  int column = 0;
  std::apply([&](Fields&... field) { ((field = row.get<Fields>(column++)), ...); }, fields);
}

}  // namespace

Journal::Journal(drivers::sqlite::Database& database) : database_(database) {
  database_.migrate("station", {journal_version_1});
}

void Journal::add(const Hearing& hearing) {
  BurstRow row{hearing.burst, hearing.burst.middle.value_or(beacon::BurstMiddle{}),
               std::string(calibration::link_name(hearing.channel->link)), *hearing.channel, hearing.kind};
  std::apply(
      [this](const auto&... values) {
        database_.run("INSERT INTO station_bursts VALUES (?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?)",
                      values...);
      },
      row.columns());
}

std::vector<Hearing> Journal::hearings() {
  std::vector<Hearing> all;
  for (auto stored = database_.query("SELECT * FROM station_bursts ORDER BY rowid"); stored.step();) {
    BurstRow row;
    read_columns(stored, row.columns());
    row.burst.middle = row.middle.time == UtcTime{} ? std::nullopt : std::optional(row.middle);
    row.channel.name = row.burst.channel;
    row.channel.link = calibration::parse_link(row.link).value_or(calibration::Link::direct);
    all.push_back({row.burst, std::make_shared<const alerts::Channel>(row.channel), row.kind});
  }
  return all;
}

void Journal::forget_hearings_before(UtcTime time) {
  database_.run("DELETE FROM station_bursts WHERE time_ns < ?", time);
}

void Journal::set_settled(UtcTime time) { database_.run("REPLACE INTO station_settled VALUES (1, ?)", time); }

std::optional<UtcTime> Journal::settled() {
  return database_.value<UtcTime>("SELECT time_ns FROM station_settled");
}

void Journal::add(const FrequencyCalibration& calibration) {
  database_.run("INSERT INTO station_calibrations VALUES (?, ?, ?, ?, ?)", calibration.time,
                calibration.radio, calibration.source, calibration.error_ppm, calibration.sigma_ppm);
  database_.run("DELETE FROM station_calibrations WHERE rowid <= last_insert_rowid() - ?", kept_calibrations);
}

std::vector<FrequencyCalibration> Journal::calibrations() {
  std::vector<FrequencyCalibration> all;
  for (auto stored = database_.query("SELECT * FROM station_calibrations ORDER BY rowid"); stored.step();) {
    FrequencyCalibration& one = all.emplace_back();
    read_columns(stored, std::tie(one.time, one.radio, one.source, one.error_ppm, one.sigma_ppm));
  }
  return all;
}

}  // namespace sarlut::station
