#include "pipeline/output/beacons/history.hpp"

#include "pipeline/locate/arrival/solver.hpp"
#include "pipeline/output/records/json.hpp"

namespace sarlut::output {
namespace {

constexpr int beacon_record_version = 1;

Json encoded_json(const ReportedPosition& reported) {
  return {{"time", format_utc(reported.time)},
          {"lat", rounded(reported.position.lat_deg, 6)},
          {"lon", rounded(reported.position.lon_deg, 6)},
          {"resolution_deg", rounded(reported.position.resolution_deg, 6)}};
}

void add_solutions(Json& record, const BeaconEntry& entry) {
  const std::vector<Fix>& fixes = entry.fixes;
  // What it said long before or after its last fix says nothing of that.
  const auto& reported = entry.reported;
  const bool has_word = reported && !reported->self_test &&
                        std::chrono::abs(reported->time - fixes.back().time) < std::chrono::hours(1);
  const BestPosition best = best_position(
      fixes,
      has_word ? std::optional(Site{reported->position.lat_deg, reported->position.lon_deg}) : std::nullopt);
  const locate::Position& now = best.positions.front();
  const locate::Position& at_first = fixes.front().positions[best.sides.front()];
  const bool has_moved = best.moved_probability >= 0.95;
  record["best"] = {
      {"time", format_utc(fixes.back().time)},
      {"solutions", fixes.size() - best.first_fix},
      {"positions", positions_json(best.positions)},
      {"expected_error_km", rounded(now.expected_error_km, 4)},
      {"side_settled", now.probability >= 0.99},
      {"moved", has_moved},
      {"moved_km",
       has_moved ? Json(rounded(locate::distance_km(now, at_first.lat_deg, at_first.lon_deg), 3)) : Json()}};
  for (std::size_t index = 0; index < fixes.size(); ++index) {
    const Fix& fix = fixes[index];
    record["history"].push_back({{"time", format_utc(fix.time)},
                                 {"method", fix.norad_id ? "doppler" : "toa-foa"},
                                 {"norad_id", json_or_null(fix.norad_id)},
                                 {"bursts", fix.bursts},
                                 {"side", best.sides[index] == 0 ? "A" : "B"},
                                 {"in_best", index >= best.first_fix},
                                 {"positions", positions_json(fix.positions)}});
  }
}

}  // namespace

std::string beacon_records(const BeaconTally& tally) {
  std::string text;
  for (const BeaconEntry& entry : tally.beacons()) {
    Json record{{"hex_id", entry.hex_id},
                {"version", beacon_record_version},
                {"beacon_type", entry.beacon_type},
                {"country_code", entry.country_code},
                {"notes", entry.notes()},
                {"bursts", entry.bursts},
                {"first_time", format_utc(entry.first_time)},
                {"last_time", format_utc(entry.last_time)},
                {"links", Json::array()},
                {"encoded", json_or_null(entry.reported, encoded_json)},
                {"best", nullptr},
                {"history", Json::array()}};
    for (std::size_t link = 0; link < entry.links.size(); ++link) {
      if (entry.links[link]) {
        record["links"].push_back(calibration::link_names.at(link));
      }
    }
    if (!entry.fixes.empty()) {
      add_solutions(record, entry);
    }
    text += json_text(record) + '\n';
  }
  return text;
}

}  // namespace sarlut::output
