// The MCC's ingest against bare synced commits. The two take turns, so that a noisy disk slows both alike.
// The files go to the temporary folder, which TMPDIR can move to the disk of interest.

#include <benchmark/benchmark.h>
#include <unistd.h>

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
    for (std::vector<mcc::Incoming> batch; count_ < beacons; batch.clear()) {
      while (batch.size() < 5000 && count_ < beacons) {
        batch.push_back(new_beacon_alert(count_++));
      }
      service_.intake.ingest(batch);
    }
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
    for ([[maybe_unused]] auto iteration : state) {
      const auto start = std::chrono::steady_clock::now();
      bare.run("INSERT INTO messages VALUES (?)", text);
      bare_s += std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
      empty_s += empty.seconds_for_one();
      full_s += full.seconds_for_one();
    }
    state.counters["commits_per_s"] = static_cast<double>(state.iterations()) / bare_s;
    state.counters["share_of_commit_rate"] = bare_s / empty_s;
    state.counters["share_when_full"] = empty_s / full_s;
  }
  std::filesystem::remove_all(folder);
}
BENCHMARK(mcc_ingest)->Arg(100'000)->Iterations(2000)->UseRealTime()->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace sarlut::bench
