#include "pipeline/output/comparison/comparison.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "calibration/base/json.hpp"
#include "calibration/base/low_orbit.hpp"
#include "drivers/system/file_error.hpp"
#include "drivers/system/folder.hpp"
#include "pipeline/locate/arrival/solver.hpp"
#include "pipeline/output/beacons/best_position.hpp"
#include "pipeline/output/records/earlier_results.hpp"
#include "pipeline/output/records/record_reader.hpp"

namespace sarlut::output {
namespace {

struct Sighting {
  UtcTime time;
  const std::string* channel;
  const std::string* message;
  std::optional<int> station_id;
};

struct ComparedBeacon {
  std::vector<Sighting> bursts;
  std::vector<Fix> fixes;
};

struct ComparedRun {
  std::map<std::string, ComparedBeacon> beacons;
  std::set<std::string> texts;  ///< Each once, as an archive has millions of bursts.
};

locate::Location location_in(const nlohmann::json& record) {
  locate::Location location{.bursts = record.at("bursts")};
  if (record.at("method") == "doppler") {
    location.doppler = {.tca = time_in(record, "tca"), .norad_id = record.value("norad_id", 0)};
  } else {
    location.last_burst_time = time_in(record, "time");
  }
  for (const nlohmann::json& position : record.at("positions")) {
    location.positions.push_back({.lat_deg = position.at("lat"),
                                  .lon_deg = position.at("lon"),
                                  .expected_error_km = position.value(
                                      "expected_error_km", record.at("expected_error_km").get<double>())});
  }
  if (location.positions.empty()) {
    throw std::invalid_argument("it has no position");
  }
  return location;
}

ComparedRun read_run(const std::filesystem::path& folder, std::vector<std::string>& warnings) {
  if (!drivers::is_present(folder / bursts_file.name)) {
    throw drivers::FileError(folder, "it is not the output folder of a run, as it has no bursts.jsonl");
  }
  ComparedRun run;
  const auto kept = [&](const nlohmann::json& text) {
    return &*run.texts.insert(text.get<std::string>()).first;
  };
  read_records(
      folder / bursts_file.name,
      [&](const nlohmann::json& record) {
        const Sighting burst{time_in(record, "time"), kept(record.at("channel")), kept(record.at("message")),
                             record.value("station_id", nlohmann::json()).is_null()
                                 ? std::nullopt
                                 : std::optional(record.at("station_id").get<int>())};
        run.beacons[record.at("hex_id").get<std::string>()].bursts.push_back(burst);
      },
      warnings);
  // A live station writes this file with its first position.
  if (drivers::is_present(folder / locations_file.name)) {
    read_records(
        folder / locations_file.name,
        [&](const nlohmann::json& record) {
          const locate::Location location = location_in(record);
          add_fix(run.beacons[record.at("hex_id").get<std::string>()].fixes, location,
                  std::numeric_limits<std::size_t>::max());
        },
        warnings);
  }
  for (auto& [hex_id, beacon] : run.beacons) {
    std::ranges::stable_sort(beacon.bursts, {}, &Sighting::time);
  }
  return run;
}

/// Gives `note` each pair, and each item that has none with a null. Both lists are in order of time.
template <typename Item>
void pair_up(const std::vector<Item>& old_items, const std::vector<Item>& new_items,
             std::chrono::nanoseconds reach, const auto& rank_as_pair, const auto& note) {
  std::vector<bool> paired(new_items.size());
  for (const Item& old_item : old_items) {
    std::optional<std::pair<double, std::size_t>> best;
    for (auto other = std::ranges::lower_bound(new_items, old_item.time - reach, {}, &Item::time);
         other != new_items.end() && other->time <= old_item.time + reach; ++other) {
      const auto index = static_cast<std::size_t>(other - new_items.begin());
      const std::optional<double> rank = paired[index] ? std::nullopt : rank_as_pair(old_item, *other);
      best = rank && (!best || *rank < best->first) ? std::pair(*rank, index) : best;
    }
    if (best) {
      paired[best->second] = true;
    }
    note(&old_item, best ? &new_items[best->second] : nullptr);
  }
  for (std::size_t index = 0; index < new_items.size(); ++index) {
    if (!paired[index]) {
      note(nullptr, &new_items[index]);
    }
  }
}

ChangeKind kind_of_change(const void* old_item, const void* new_item, ChangeKind of_pair) {
  if (old_item == nullptr) {
    return ChangeKind::gained;
  }
  return new_item == nullptr ? ChangeKind::lost : of_pair;
}

void compare_bursts(const std::string& hex_id, const ComparedBeacon& before, const ComparedBeacon& after,
                    std::vector<Change>& changes) {
  const auto rank = [](const Sighting& one, const Sighting& other) {
    const bool one_station = !one.station_id || !other.station_id || one.station_id == other.station_id;
    return *one.channel == *other.channel && one_station
               ? std::optional(std::abs(seconds_between(one.time, other.time)))
               : std::nullopt;
  };
  pair_up(before.bursts, after.bursts, std::chrono::milliseconds(400), rank,
          [&](const Sighting* old_burst, const Sighting* new_burst) {
            const Sighting& either = *(new_burst != nullptr ? new_burst : old_burst);
            Change change{Subject::burst,
                          kind_of_change(old_burst, new_burst, ChangeKind::changed),
                          hex_id,
                          either.time,
                          *either.channel,
                          old_burst != nullptr ? *old_burst->message : "",
                          new_burst != nullptr ? *new_burst->message : ""};
            if (change.old_message != change.new_message) {
              changes.push_back(std::move(change));
            }
          });
}

void compare_fixes(const std::string& hex_id, const ComparedBeacon& before, const ComparedBeacon& after,
                   double least_move_km, std::vector<Change>& changes) {
  // One run may have found that the pass was another satellite's.
  const auto rank = [](const Fix& one, const Fix& other) {
    const double apart_s =
        std::abs(seconds_between(one.time, other.time)) + (one.norad_id == other.norad_id ? 0.0 : 1e4);
    return one.norad_id.has_value() == other.norad_id.has_value() ? std::optional(apart_s) : std::nullopt;
  };
  pair_up(before.fixes, after.fixes, longest_pass, rank, [&](const Fix* old_fix, const Fix* new_fix) {
    const Fix& either = *(new_fix != nullptr ? new_fix : old_fix);
    const auto first_of = [](const Fix* fix) {
      return fix != nullptr ? std::optional(fix->positions.front()) : std::nullopt;
    };
    Change change{Subject::position, kind_of_change(old_fix, new_fix, ChangeKind::moved), hex_id, either.time,
                  either.norad_id ? "doppler" : "toa-foa"};
    change.old_position = first_of(old_fix);
    change.new_position = first_of(new_fix);
    if (change.kind == ChangeKind::moved) {
      change.sides_swapped = locate::distance_km(old_fix->positions.back(), change.new_position->lat_deg,
                                                 change.new_position->lon_deg) < change.distance_km();
    }
    if (change.kind != ChangeKind::moved || change.distance_km() > least_move_km) {
      changes.push_back(std::move(change));
    }
  });
}

}  // namespace

double Change::distance_km() const {
  return old_position && new_position
             ? locate::distance_km(*old_position, new_position->lat_deg, new_position->lon_deg)
             : 0.0;
}

Comparison compare_runs(const std::filesystem::path& old_folder, const std::filesystem::path& new_folder,
                        double least_move_km) {
  Comparison result;
  ComparedRun before = read_run(old_folder, result.warnings);
  ComparedRun after = read_run(new_folder, result.warnings);
  for (const auto& [hex_id, beacon] : after.beacons) {
    before.beacons.try_emplace(hex_id);
  }
  for (const auto& [hex_id, old_beacon] : before.beacons) {
    const ComparedBeacon& new_beacon = after.beacons[hex_id];
    const auto count = [&](Subject subject, std::int64_t in_old, std::int64_t in_new) {
      result.totals.at(static_cast<std::size_t>(subject)).in_old += in_old;
      result.totals.at(static_cast<std::size_t>(subject)).in_new += in_new;
    };
    count(Subject::beacon, old_beacon.bursts.empty() ? 0 : 1, new_beacon.bursts.empty() ? 0 : 1);
    count(Subject::position, std::ssize(old_beacon.fixes), std::ssize(new_beacon.fixes));
    count(Subject::burst, std::ssize(old_beacon.bursts), std::ssize(new_beacon.bursts));
    if (old_beacon.bursts.empty() != new_beacon.bursts.empty()) {
      const bool is_new = old_beacon.bursts.empty();
      const Sighting& first = (is_new ? new_beacon : old_beacon).bursts.front();
      result.changes.push_back({Subject::beacon, is_new ? ChangeKind::gained : ChangeKind::lost, hex_id,
                                first.time, *first.channel});
    }
    compare_fixes(hex_id, old_beacon, new_beacon, least_move_km, result.changes);
    compare_bursts(hex_id, old_beacon, new_beacon, result.changes);
  }
  // What is lost matters most.
  std::ranges::stable_sort(result.changes, {}, [](const Change& change) {
    return std::tuple(change.subject, change.kind != ChangeKind::lost, change.kind, -change.distance_km(),
                      change.time);
  });
  return result;
}

}  // namespace sarlut::output
