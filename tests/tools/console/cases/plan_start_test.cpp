#include <gmock/gmock.h>

#include "tools/console/cases/plan_start.hpp"

namespace sarlut::console {
namespace {

class ConsolePlanStart : public testing::Test {
 protected:
  Json start() { return plan_start(whole, parse_utc("2026-04-28T01:00Z").value()); }
  Json& fix() { return whole["alerts"][0]["resolved"]; }

  Json whole = Json::parse(R"({
    "opened": "2026-04-27T12:05Z", "fields": {"position": "-9.00000, -33.00000"}, "items": [], "log": [],
    "alerts": [{"changed": "2026-04-27T12:03Z", "positions": [], "resolved":
      {"kind": "doppler_a", "lat": -9, "lon": -33, "time": "2026-04-27T12:00Z", "confidence": 4, "ellipse": {"major_km": 3}}}]})");
};

TEST_F(ConsolePlanStart, TheErrorIsTheWidestThatTheFixStates) {
  EXPECT_EQ(start()["values"].dump(),
            R"({"day":2,"first_area":1,"position":"-9.00000, -33.00000","fix":"confidence_4"})");
  fix()["ellipse"]["major_km"] = 18.52;
  EXPECT_EQ(start()["values"]["fix_error_nm"], 10.0);
  fix()["confidence"] = 1;
  EXPECT_FALSE(start()["values"].contains("fix_error_nm"));
  fix().update({{"kind", "encoded"}, {"confidence", 0}, {"slack_km", 3.704}});
  EXPECT_EQ(start()["values"]["fix_error_nm"], 2.1);
}

TEST_F(ConsolePlanStart, ThePositionIsTheLaterOfTheAlertsAndTheCases) {
  fix()["lat"] = -9.2;
  whole["alerts"][0]["changed"] = "2026-04-27T12:10Z";
  EXPECT_EQ(start()["values"]["position"], "-9.20000, -33.00000");
  whole["fields"]["position"] = "-9.50000, -33.00000";
  whole["log"].push_back(
      {{"event", "case_changed"}, {"time", "2026-04-27T13:00Z"}, {"fields", whole["fields"]}});
  EXPECT_EQ(start()["values"]["position"], "-9.50000, -33.00000");
  EXPECT_FALSE(start()["values"].contains("fix"));
  fix()["time"] = "2026-04-27T14:00Z";
  EXPECT_EQ(start()["values"]["position"], "-9.20000, -33.00000");
  EXPECT_EQ(start()["notes"][0], "alert_position_taken");
}

TEST_F(ConsolePlanStart, TheWeatherIsTheLatestAndNotTheLastEntered) {
  for (const auto& [time, waves_m] : {std::pair("2026-04-27T15:00Z", 2.5), {"2026-04-27T09:00Z", 0.5}}) {
    whole["items"].push_back({{"kind", "weather"},
                              {"fields", {{"time", time}, {"waves_m", waves_m}}},
                              {"result", nullptr},
                              {"assigned", nullptr}});
  }
  EXPECT_EQ(start()["values"]["waves_m"], 2.5);
}

}  // namespace
}  // namespace sarlut::console
