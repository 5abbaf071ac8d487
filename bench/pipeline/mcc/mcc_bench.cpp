// The MCC's ingest against bare synced commits, and ingest and pages with a million messages on file against
// none. They take turns, so that a noisy disk slows all alike. The files go to the temporary folder, which
// TMPDIR can move to the disk of interest.

#include <benchmark/benchmark.h>
#include <unistd.h>

#include <thread>

#include "drivers/store/sqlite.hpp"
#include "pipeline/beacon/message/encode.hpp"
#include "pipeline/config/mcc_config.hpp"

namespace sarlut::bench {
namespace {

/// A SIT 125 for a beacon of its own, whose two positions lie in different regions.
mcc::Incoming new_beacon_alert(int index) {
  // Scattered, as real identities are, so that the indexes do not just grow at their ends.
  const double serial = static_cast<double>(index * 7919LL % 1'048'573);
  const UtcTime time = parse_utc("2026-04-27T12:00Z").value();
  const beacon::Fields fields{{"protocol", std::string("serial_user")},
                              {"beacon_type", std::string("ELT")},
                              {"country_code", 710.0},
                              {"serial_number", serial}};
  const sit::DopplerSolution solution{
      .source = 7101,
      .tca = time,
      .cross_track_angle_deg = 9.0,
      .points = 9,
      .beacon_message = beacon::encode_frame(fields).message(),
      .positions = {{{.lat_deg = -15.8, .lon_deg = -47.9}, {.lat_deg = -3.1, .lon_deg = -60.0}}}};
  const sit::Header header{
      .number = index % sit::last_message_number + 1, .sender = 7101, .sent = time, .destination = 7100};
  return {sit::write_message(sit::DopplerAlert{header, 13, {solution}}), "bench"};
}

class MccUnderLoad {
 public:
  MccUnderLoad(const std::filesystem::path& database, std::int64_t beacons)
      : service_(database, config::load_mcc_config({}).settings) {
    // A page shows 50, so even the empty file starts with so many.
    std::vector<mcc::Incoming> batch;
    while (count_ < 50) {
      batch.push_back(new_beacon_alert(count_++));
    }
    service_.intake.ingest(batch);
    deliver_all();
    copy_rows(beacons);
  }

  /// What the console reads for its bar, the lists of alerts and messages, and one beacon, and a tick of the
  /// timers.
  double seconds_for_pages() {
    const auto start = std::chrono::steady_clock::now();
    const mcc::Archive& archive = service_.archive;
    benchmark::DoNotOptimize(archive.outstanding());
    benchmark::DoNotOptimize(archive.alerts({.open_only = true, .unacknowledged_only = true, .limit = 50}));
    benchmark::DoNotOptimize(archive.alerts({.open_only = true, .limit = 50}));
    const std::string hex_id = archive.alerts({.limit = 50}).items.at(0).hex_id;
    benchmark::DoNotOptimize(archive.story(hex_id));
    benchmark::DoNotOptimize(archive.messages(0, 50));
    benchmark::DoNotOptimize(archive.search_messages(hex_id, true, 0, 50));
    benchmark::DoNotOptimize(archive.alarms(true, 0, 50));
    benchmark::DoNotOptimize(archive.links());
    service_.timers.tick();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }

  /// The slowest thing that a page can ask.
  void search_in_vain() const {
    benchmark::DoNotOptimize(service_.archive.search_messages("nowhere to be found", true, 0, 50));
  }

  /// As couriers would.
  void deliver_all() {
    mcc::Transaction to(service_.store);
    to.run("UPDATE outbox INDEXED BY outbox_waiting SET delivered_ns = posted_ns WHERE delivered_ns IS NULL");
    to.commit();
  }

  /// One message in one synced transaction.
  double seconds_for_one() {
    const mcc::Incoming alert = new_beacon_alert(count_++);
    const auto start = std::chrono::steady_clock::now();
    if (service_.intake.ingest(alert).messages_out != 2) {
      throw std::logic_error("the alert did not reach both centres");
    }
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }

 private:
  /// Fills the file with copies of the first alert and its messages, under scattered identities, keys and
  /// earlier times. Ingesting as many would take a quarter of an hour.
  void copy_rows(std::int64_t beacons) {
    const std::string each =
        "WITH RECURSIVE n(i) AS (SELECT 100 UNION ALL SELECT i + 1 FROM n WHERE i < 99 + ?1), "
        "copy AS (SELECT i, printf('%015X', i * 2654435761 % 4294967291 * 268435399) AS hex FROM n) INSERT "
        "INTO ";
    mcc::Transaction to(service_.store);
    to.run("PRAGMA cache_size = -400000");
    for (const char* rows :
         {"mcc_alerts SELECT i, hex, first_ns - i, last_ns - i, changed_ns, 1, 1, i % 2, 0, 0, 0 FROM copy, "
          "mcc_alerts WHERE id = 1",
          "mcc_tracks SELECT i, state FROM copy, mcc_tracks WHERE alert_id = 1",
          "mcc_messages SELECT 3 * i + id, outgoing, peer, sit, number, 0, time_ns, lower(hex), "
          "iif(outgoing, i, NULL), hex, NULL, text "
          "FROM copy CROSS JOIN mcc_messages WHERE id <= 3",
          "mcc_events SELECT NULL, hex, i, time_ns, rule, text, who, 3 * i + message_id FROM copy CROSS JOIN "
          "mcc_events WHERE id <= 3",
          "outbox SELECT destination, i, name, text, posted_ns, 1, posted_ns FROM copy CROSS JOIN "
          "(SELECT * FROM outbox WHERE sequence = 1 LIMIT 2)"}) {
      if (beacons > 0) {
        to.run(each + rows, beacons);
      }
    }
    to.run("UPDATE outbox_counters SET last_sequence = 99 + ?", beacons);
    to.commit();
    to.run("PRAGMA cache_size = -2000");
    to.run("PRAGMA wal_checkpoint(TRUNCATE)");
  }

  mcc::Service service_;
  int count_ = 0;
};

void mcc_ingest(benchmark::State& state) {
  const auto folder =
      std::filesystem::temp_directory_path() / ("sarlut-mcc-bench-" + std::to_string(getpid()));
  std::filesystem::create_directories(folder);
  {
    MccUnderLoad empty(folder / "empty.db", 0);
    MccUnderLoad full(folder / "full.db", state.range(0));
    drivers::sqlite::Database bare(folder / "bare.db");
    bare.execute("CREATE TABLE messages (text TEXT)");
    const std::string text = new_beacon_alert(0).text;
    double bare_s = 0.0;
    double empty_s = 0.0;
    double full_s = 0.0;
    double empty_pages_s = 0.0;
    double full_pages_s = 0.0;
    for ([[maybe_unused]] auto iteration : state) {
      const auto start = std::chrono::steady_clock::now();
      bare.run("INSERT INTO messages VALUES (?)", text);
      bare_s += std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
      empty_s += empty.seconds_for_one();
      full_s += full.seconds_for_one();
      empty.deliver_all();
      full.deliver_all();
      empty_pages_s += empty.seconds_for_pages();
      full_pages_s += full.seconds_for_pages();
    }
    // The other thread takes a core, so the empty file, which nobody searches, is the baseline under the same
    // load.
    double beside_s = 0.0;
    double searched_s = 0.0;
    const std::jthread searching([&](const std::stop_token& stop) {
      while (!stop.stop_requested()) {
        full.search_in_vain();
      }
    });
    for (int round = 0; round < 200; ++round) {
      beside_s += empty.seconds_for_one();
      searched_s += full.seconds_for_one();
    }
    state.counters["pages_share_when_full"] = empty_pages_s / full_pages_s;
    state.counters["share_during_a_search"] = beside_s / searched_s;
    state.counters["commits_per_s"] = static_cast<double>(state.iterations()) / bare_s;
    state.counters["share_of_commit_rate"] = bare_s / empty_s;
    state.counters["share_when_full"] = empty_s / full_s;
  }
  std::filesystem::remove_all(folder);
}
// Each beacon has three messages.
BENCHMARK(mcc_ingest)->Arg(333'334)->Iterations(500)->UseRealTime()->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace sarlut::bench
