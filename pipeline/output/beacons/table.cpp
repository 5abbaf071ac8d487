#include "pipeline/output/beacons/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "calibration/base/escape.hpp"
#include "pipeline/output/records/tables.hpp"

namespace sarlut::output {
namespace {

using Cells = std::vector<std::vector<std::string>>;

/// The ITU's names run to 80 characters, with the formal part in brackets.
std::string short_country(const BeaconEntry& entry) {
  constexpr std::size_t widest = 18;
  std::string name = entry.country();
  name = name.substr(0, name.find(" ("));
  return fmt::format("{:03} {}", entry.country_code,
                     character_count(name) > widest ? fmt::format("{:.{}}.", name, widest - 1) : name);
}

std::string coordinates(double lat_deg, double lon_deg) {
  return fmt::format("{:+07.3f} {:+08.3f}", lat_deg, lon_deg);
}

std::string encoded_cell(const beacon::EncodedPosition& position) {
  return coordinates(position.lat_deg, position.lon_deg) + (position.coarse ? " coarse" : "");
}

std::string side_cell(const BeaconEntry& entry, std::size_t side) {
  if (!entry.location || side >= entry.location->positions.size()) {
    return {};
  }
  const locate::Position& position = entry.location->positions[side];
  const long percent = std::clamp(std::lround(100 * position.probability), 1L, 99L);
  return fmt::format("{} {:2}%", coordinates(position.lat_deg, position.lon_deg), percent);
}

std::vector<std::string> row_of(const BeaconEntry& entry) {
  const bool located = entry.location && !entry.location->positions.empty();
  return {entry.hex_id,
          short_country(entry),
          entry.beacon_type,
          fmt::format("{:6}", entry.bursts),
          entry.best_cn0_dbhz ? fmt::format("{:.1f}", *entry.best_cn0_dbhz) : "",
          side_cell(entry, 0),
          located ? fmt::format("{:2}", entry.location->positions[0].confidence) : "",
          side_cell(entry, 1),
          entry.reported ? encoded_cell(entry.reported->position) : "",
          entry.notes()};
}

}  // namespace

Cells beacon_cells(const std::vector<const BeaconEntry*>& beacons) {
  Cells cells{{"Identity", "Country", "Type", "Bursts", "C/N0", "Position A", "CF", "Position B",
               "Encoded position", "Notes"}};
  for (const BeaconEntry* entry : beacons) {
    cells.push_back(row_of(*entry));
  }
  for (auto column = std::ssize(cells.front()) - 1; column >= 0; --column) {
    if (std::all_of(cells.begin() + 1, cells.end(), [&](const auto& row) { return row[column].empty(); })) {
      for (auto& row : cells) {
        row.erase(row.begin() + column);
      }
    }
  }
  return cells;
}

std::string totals(const BeaconTally& tally) {
  const auto& beacons = tally.beacons();
  if (beacons.empty()) {
    return "No beacon was heard";
  }
  const auto located = std::count_if(beacons.begin(), beacons.end(),
                                     [](const auto& entry) { return entry.location.has_value(); });
  const auto references = std::ranges::count_if(beacons, &BeaconEntry::reference);
  return fmt::format("{}{}{}, {} located, {}", tally.unlisted_bursts() > 0 ? "More than " : "",
                     counted(std::ssize(beacons), "beacon"),
                     references > 0 ? fmt::format(" ({} for reference)", references) : "", located,
                     counted(tally.bursts(), "burst"));
}

std::string beacon_table(const BeaconTally& tally, std::size_t max_rows) {
  const std::vector<const BeaconEntry*> shown = tally.most_urgent(max_rows);
  std::string text = shown.empty() ? "" : aligned_table(beacon_cells(shown));
  text += totals(tally);
  if (shown.size() < tally.beacons().size()) {
    text += fmt::format("; {} not shown", counted(tally.beacons().size() - shown.size(), "beacon"));
  }
  return text + ".\n";
}

std::string burst_line(const beacon::Burst& burst) {
  const beacon::Identity identity = beacon::identify(burst.message);
  const BeaconEntry entry{burst.hex_id,           identity.country_code, identity.beacon_type,
                          identity.purpose,       identity.cancellation, 1,
                          burst.self_test ? 1 : 0};
  std::string line = fmt::format("{:.23}Z", format_utc(burst.time));
  for (const std::string& part : {burst.hex_id, short_country(entry), identity.beacon_type, burst.message,
                                  burst.frequency_hz ? fmt::format("{:.1f} Hz", *burst.frequency_hz) : "",
                                  burst.cn0_dbhz ? fmt::format("{:.1f} dB-Hz", *burst.cn0_dbhz) : "",
                                  identity.position ? encoded_cell(*identity.position) : "", entry.notes(),
                                  std::string(burst.complete ? "" : "incomplete")}) {
    line += part.empty() ? "" : "  " + part;
  }
  return line;
}

std::string location_line(const locate::Location& location) {
  const locate::Position& best = location.positions.front();
  return fmt::format("located {} at {:.4f}, {:.4f} ({:.0f} %) within {:.1f} km, from {}",
                     location.hex_id.empty() ? "an invalid message" : location.hex_id, best.lat_deg,
                     best.lon_deg, 100 * best.probability, location.expected_error_km,
                     counted(location.bursts, "burst"));
}

}  // namespace sarlut::output
