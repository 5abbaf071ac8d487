// Each path's rate of false acceptance. SARLUT_BENCH_TRIALS sets the trials of each row; by default 20,000.

#include <benchmark/benchmark.h>

#include <cstdlib>

#include "tests/support/acceptance_trials.hpp"

namespace sarlut::bench {
namespace {

void false_acceptance(benchmark::State& state, const test::Trials& trials) {
  const char* given = std::getenv("SARLUT_BENCH_TRIALS");
  const int count = given != nullptr ? std::atoi(given) : 20'000;
  for ([[maybe_unused]] auto iteration : state) {
    const test::Outcomes outcomes = test::run_trials(trials, count);
    state.counters["accepted"] = outcomes.accepted;
    state.counters["complete"] = outcomes.complete;
    state.counters["wrong_first"] = outcomes.wrong_first;
    state.counters["wrong_second"] = outcomes.wrong_second;
  }
}

#define SARLUT_TRIALS(path, kind, air, cn0_dbhz)                                                       \
  BENCHMARK_CAPTURE(false_acceptance, path##_##kind##_##air##_##cn0_dbhz,                              \
                    test::Trials{test::Path::path, test::MessageKind::kind, test::Air::air, cn0_dbhz}) \
      ->Iterations(1)                                                                                  \
      ->Unit(benchmark::kSecond)

SARLUT_TRIALS(alone, location, noise, 30);
SARLUT_TRIALS(alone, location, random_bits, 30);
SARLUT_TRIALS(alone, location, random_bits, 50);
SARLUT_TRIALS(alone, location, message, 29);
SARLUT_TRIALS(alone, location, collision, 35);
SARLUT_TRIALS(alone, location, collision, 45);
SARLUT_TRIALS(alone, uncoded_orbitography, message, 36);
SARLUT_TRIALS(alone, uncoded_orbitography, collision, 38);
SARLUT_TRIALS(alone, uncoded_orbitography, collision, 45);
SARLUT_TRIALS(alone, short_user, message, 30);
SARLUT_TRIALS(alone, short_user, collision, 45);
SARLUT_TRIALS(sum_of_four, location, random_bits, 30);
SARLUT_TRIALS(sum_of_four, location, message, 24);
SARLUT_TRIALS(sum_of_four, location, other_beacon, 27);
SARLUT_TRIALS(sum_of_four, location, other_position, 27);
SARLUT_TRIALS(same_series, location, noise, 26);
SARLUT_TRIALS(same_series, location, random_bits, 26);
SARLUT_TRIALS(same_series, location, other_beacon, 26);
SARLUT_TRIALS(same_series, location, other_position, 26);
SARLUT_TRIALS(same_beacon, location, other_beacon, 26);
SARLUT_TRIALS(same_beacon, location, other_position, 26);
SARLUT_TRIALS(same_transmission, location, random_bits, 26);
SARLUT_TRIALS(same_transmission, location, other_beacon, 26);
SARLUT_TRIALS(same_transmission, location, collision, 35);

}  // namespace
}  // namespace sarlut::bench
