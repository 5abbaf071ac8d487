#include "pipeline/beacon_check/repetition.hpp"

#include "tests/pipeline/beacon_check/bench.hpp"

namespace sarlut::beacon_check::bench {
namespace {

TEST(Repetition, JustInsideEachPeriodPassesAndJustOutsideFails) {
  const auto verdict = [](std::string_view fields, double period_s) {
    CheckedBurst burst{
        .decoded = beacon::read_message(beacon::encode_message(nlohmann::ordered_json::parse(fields)))};
    Repetition repetition;
    EXPECT_EQ(repetition.check(burst, 1e-4).pass, std::nullopt);
    burst.time = add_seconds(burst.time, period_s);
    return repetition.check(burst, 1e-4).pass;
  };
  const std::string_view tracking =
      R"({"protocol": "elt_dt_location", "country_code": 710, "tac": 1, "serial_number": 9})";
  const std::string_view second =
      R"({"protocol": "second_generation", "beacon_type": "PLB", "country_code": 710, "tac": 10001, "serial_number": 9})";
  for (const auto& [fields, low_s, high_s] :
       {std::tuple{epirb, 47.5, 52.5}, {tracking, 4.8, 5.0}, {second, 4.8, 5.0}}) {
    EXPECT_EQ(verdict(fields, low_s - 0.02), false);
    EXPECT_EQ(verdict(fields, low_s + 0.02), true);
    EXPECT_EQ(verdict(fields, high_s - 0.02), true);
    EXPECT_EQ(verdict(fields, high_s + 0.02), false);
  }
  for (const auto& [fields, low_s, high_s] :
       {std::tuple{tracking, 27.0, 30.0}, {second, 25.0, 35.0}, {second, 115.0, 125.0}}) {
    EXPECT_EQ(verdict(fields, low_s - 0.02), false) << low_s;
    EXPECT_EQ(verdict(fields, low_s + 0.02), true);
    EXPECT_EQ(verdict(fields, high_s - 0.02), true);
    EXPECT_EQ(verdict(fields, high_s + 0.02), false) << high_s;
  }
  EXPECT_EQ(verdict(tracking, 9.82), true);
  EXPECT_EQ(verdict(tracking, 10.02), false);
  EXPECT_EQ(verdict(tracking, 9.78), std::nullopt);  // Two periods of 4.89 s.
  EXPECT_EQ(verdict(epirb, 101.0), std::nullopt);
  EXPECT_EQ(verdict(epirb, 120.0), false);
}

TEST(Repetition, IsTimedInARecording) {
  const Bench bench{.rate_hz = 12e3, .seconds = 48.5};
  std::vector<simulate::BurstWaveform> bursts(2, {.bits = bits_of(epirb, false), .time_s = 0.5});
  bursts[1].time_s += 47.45;
  const std::vector<CheckedBurst> results = bench.check_all(bench.samples(bursts));
  ASSERT_EQ(results.size(), 2U);
  EXPECT_NEAR(named(results[1], "repetition_s").measured.value().value, 47.45, 1e-3);
  EXPECT_EQ(named(results[1], "repetition_s").pass, false);
}

}  // namespace
}  // namespace sarlut::beacon_check::bench
