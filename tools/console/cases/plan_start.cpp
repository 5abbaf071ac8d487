#include "tools/console/cases/plan_start.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "calibration/base/position.hpp"
#include "pipeline/plan/formulas.hpp"
#include "pipeline/plan/patterns.hpp"
#include "tools/console/cases/case_areas.hpp"

namespace sarlut::console {
namespace {

UtcTime time_at(const Json& json, const char* name = "time") {
  return parse_utc(json.value(name, "")).value_or(UtcTime());
}

Site fix_site(const Json& fix) { return {fix["lat"].get<double>(), fix["lon"].get<double>()}; }

/// The resolved position, or else the latest; of two Doppler positions, the likelier. Null if there is none.
Json standing_fix(const Json& alert) {
  Json best = alert["resolved"];
  const auto rank = [](const Json& fix) {
    return std::pair(time_at(fix), fix.value("probability_percent", 0));
  };
  for (const Json& fix : alert["positions"]) {
    if (alert["resolved"].is_null() && (best.is_null() || rank(fix) > rank(best))) {
      best = fix;
    }
  }
  return best;
}

/// The widest 50 % radius that the fix states: by its ellipse, its confidence factor, or the coarseness of an
/// encoded position. Empty where it states none, or only that it is worse than 50 NM.
Json stated_error(const Json& fix) {
  constexpr double km_per_nm = plan::metres_per_nm / 1000.0;
  const int confidence = fix.value("confidence", 0);
  double error_nm = fix["ellipse"].value("major_km", 0.0) / km_per_nm;
  if (fix["kind"] == "encoded") {
    error_nm = plan::fix_error_nm("gps", 0.0) + fix.value("slack_km", 0.0) / km_per_nm;
  }
  const std::string by_confidence = fmt::format("confidence_{}", confidence);
  if (confidence > 1 && plan::fix_error_nm(by_confidence, 0.0) >= error_nm) {
    return {{"fix", by_confidence}};
  }
  if (error_nm == 0.0 || (confidence == 1 && error_nm < plan::fix_error_nm("confidence_2", 0.0))) {
    return Json::object();
  }
  return {{"fix_error_nm", std::ceil(error_nm * 100.0 - 1e-6) / 100.0}};
}

/// Whether the case's own position is later than the alert's. One that was typed on opening the case is
/// mostly a copy of the alert's, so it yields to any change of the alert.
bool is_own_position_later(const Json& whole, const Json& alert, const Json& fix) {
  std::optional<UtcTime> corrected;
  for (const Json& entry : whole["log"]) {
    if (entry["event"] == "case_changed" && entry["fields"].contains("position")) {
      corrected = time_at(entry);
    }
  }
  return corrected ? *corrected >= time_at(fix) : time_at(whole, "opened") >= time_at(alert, "changed");
}

void add_start_position(const Json& whole, Json& start) {
  Json alert;
  Json fix;
  for (const Json& each : whole["alerts"]) {
    if (Json found = standing_fix(each);
        !found.is_null() && (fix.is_null() || time_at(found) >= time_at(fix))) {
      alert = each;
      fix = std::move(found);
    }
  }
  const std::string own = whole["fields"].value("position", "");
  start["values"]["position"] = own;
  if (fix.is_null()) {
    return;
  }
  if (!own.empty() && plan::leg_between(parse_position(own), fix_site(fix)).distance_nm > 0.1) {
    const bool own_is_later = is_own_position_later(whole, alert, fix);
    start["notes"].push_back(own_is_later ? "case_position_taken" : "alert_position_taken");
    if (own_is_later) {
      return;
    }
  }
  start["values"]["position"] = fmt::format("{:.5f}, {:.5f}", fix_site(fix).lat_deg, fix_site(fix).lon_deg);
  start["values"].update(stated_error(fix));
  start["position_time"] = fix["time"];
  if (alert["resolved"].is_null() && alert["positions"].size() > 1) {
    start["notes"].push_back("position_unresolved");
  }
}

void add_start_weather(const Json& items, Json& start) {
  Json latest = Json::object();
  for (const Json& item : items) {
    if (item["kind"] == "weather" && time_at(item["fields"]) >= time_at(latest)) {
      latest = item["fields"];
    }
  }
  for (const char* name : {"wind_kt", "wind_from_deg", "waves_m", "visibility_nm"}) {
    if (latest.contains(name)) {
      start["values"][name] = latest[name];
    }
  }
}

}  // namespace

Json plan_start(const Json& whole, UtcTime now) {
  const auto day_of = [](UtcTime time) { return std::chrono::floor<std::chrono::days>(time); };
  const int day =
      std::clamp(static_cast<int>((day_of(now) - day_of(time_at(whole, "opened"))).count()) + 1, 1, 26);
  Json start{{"values", {{"day", day}, {"first_area", next_area_number(whole["items"], day)}}},
             {"notes", Json::array()},
             {"position_time", nullptr}};
  add_start_position(whole, start);
  add_start_weather(whole["items"], start);
  return start;
}

}  // namespace sarlut::console
