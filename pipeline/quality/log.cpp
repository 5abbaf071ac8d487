#include "pipeline/quality/log.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "calibration/base/text.hpp"
#include "drivers/system/file_error.hpp"
#include "drivers/system/folder.hpp"
#include "pipeline/output/records/earlier_results.hpp"
#include "pipeline/output/records/json.hpp"
#include "pipeline/output/records/record_reader.hpp"

namespace sarlut::quality {
namespace {

using output::rounded;
using output::time_in;

Json start_of_record(const char* kind, UtcTime time, const Track& track) {
  return {{"kind", kind},
          {"time", format_utc(time)},
          {"station_id", track.station_id},
          {"channel", track.channel},
          {"link", calibration::link_name(track.link)},
          {"norad_id", track.norad_id}};
}

Json record_of(const Watch& watch) {
  Json record = start_of_record("watch", watch.time, watch.track);
  record.update({{"until", format_utc(watch.until)},
                 {"live", watch.live},
                 {"down", watch.down},
                 {"in_view", watch.in_view}});
  return record;
}

Json record_of(const Activity& activity) {
  Json record = start_of_record("activity", activity.time, activity.track);
  record["seconds"] = fmt::format("{:x}", activity.seconds);
  return record;
}

Json record_of(const Hearing& hearing) {
  Json record = start_of_record("burst", hearing.time, hearing.track);
  record.update({{"hex_id", hearing.hex_id},
                 {"complete", hearing.complete},
                 {"cn0_dbhz", rounded(hearing.cn0_dbhz, 1)}});
  return record;
}

Json record_of(const Placing& placing) {
  Json record{{"kind", "position"},
              {"time", format_utc(placing.time)},
              {"hex_id", placing.hex_id},
              {"error_km", rounded(placing.error_km, 4)},
              {"radius_km", rounded(placing.radius_km, 4)}};
  if (placing.norad_id != 0) {
    record.update({{"norad_id", placing.norad_id}, {"nominal", placing.nominal}, {"side_a", placing.side_a}});
  } else {
    record["span_s"] = rounded(placing.span_s, 0);
  }
  return record;
}

Json record_of(const AlertDelay& delay) {
  Json record = start_of_record("alert", delay.time, delay.track);
  record["delay_s"] = rounded(delay.delay_s, 2);
  return record;
}

Track track_in(const nlohmann::json& record) {
  const auto link = calibration::parse_link(record.at("link").get<std::string>());
  if (!link) {
    throw std::invalid_argument("its link is unknown");
  }
  return {record.at("station_id"), record.at("channel"), *link, record.at("norad_id")};
}

/// Empty for a kind that a later version has added.
std::optional<Entry> entry_in(const nlohmann::json& record, UtcTime time) {
  const nlohmann::json& kind = record.at("kind");
  if (kind == "watch") {
    constexpr std::chrono::days longest_watch{2};
    const UtcTime until = time_in(record, "until");
    if (until < time || until - time > longest_watch) {
      throw std::invalid_argument("a watch lasts from no time to two days");
    }
    return Watch{time, track_in(record), until, record.at("live"), record.at("down"), record.at("in_view")};
  }
  if (kind == "activity") {
    return Activity{time, track_in(record),
                    std::strtoull(record.at("seconds").get<std::string>().c_str(), nullptr, 16)};
  }
  if (kind == "burst") {
    const nlohmann::json& level = record.at("cn0_dbhz");
    return Hearing{time, track_in(record), record.at("hex_id"), record.at("complete"),
                   level.is_null() ? std::nullopt : std::optional(level.get<double>())};
  }
  if (kind == "position") {
    return Placing{time,
                   record.at("hex_id"),
                   record.at("error_km"),
                   record.at("radius_km"),
                   record.value("span_s", 0.0),
                   record.value("norad_id", 0),
                   record.value("nominal", false),
                   record.value("side_a", true)};
  }
  return kind == "alert" ? std::optional<Entry>(AlertDelay{time, track_in(record), record.at("delay_s")})
                         : std::nullopt;
}

void read_log_file(const std::filesystem::path& path, const Period& period, Log& log) {
  const auto take = [&](const nlohmann::json& record) {
    if (record.contains("format")) {
      if (record.at("version") != 1) {
        throw drivers::FileError(path, "it is of a later version, and needs a newer sarlut");
      }
      return;
    }
    const UtcTime time = time_in(record, "time");
    std::optional<Entry> entry = entry_in(record, time);
    if (auto* watch = entry ? std::get_if<Watch>(&*entry) : nullptr) {
      watch->time = std::max(watch->time, period.from);
      watch->until = std::min(watch->until, period.until);
      if (watch->time < watch->until) {
        log.add(std::move(*entry));
      }
    } else if (entry && time >= period.from && time < period.until) {
      log.add(std::move(*entry));
    }
  };
  output::read_records(path, take, log.warnings);
}

std::optional<UtcTime> day_of_file(const std::filesystem::path& path) {
  return path.extension() == ".jsonl" ? parse_utc(path.stem().string() + "T00:00Z") : std::nullopt;
}

}  // namespace

std::string log_line(const Entry& entry) {
  return output::json_text(std::visit([](const auto& each) { return record_of(each); }, entry)) + '\n';
}

UtcTime parse_day(std::string_view text) {
  if (const auto day = parse_utc(std::string(trim(text)) + "T00:00Z")) {
    return *day;
  }
  throw std::invalid_argument(fmt::format("'{}' is no day such as 2026-04-27", excerpt(text)));
}

void Log::add(Entry entry) {
  auto lists = std::tie(watches, activity, hearings, placings, delays);
  std::visit(
      [&]<typename Kind>(Kind& each) { std::get<std::vector<Kind>&>(lists).push_back(std::move(each)); },
      entry);
}

std::vector<std::filesystem::path> daily_logs(const std::filesystem::path& station_folder) {
  const std::filesystem::path folder = station_folder / daily_logs_folder;
  auto paths =
      drivers::is_folder(folder) ? drivers::folder_entries(folder) : std::vector<std::filesystem::path>();
  std::erase_if(paths, [](const std::filesystem::path& path) { return !day_of_file(path); });
  return paths;
}

bool read_log(const std::filesystem::path& folder, const Period& period, Log& log) {
  if (const std::filesystem::path path = folder / output::quality_file.name; drivers::is_present(path)) {
    read_log_file(path, period, log);
    return true;
  }
  const std::vector<std::filesystem::path> paths = daily_logs(folder);
  for (const std::filesystem::path& path : paths) {
    // A day's last minutes may be in the next day's file.
    const UtcTime day = day_of_file(path).value();
    if (day + std::chrono::days(1) > period.from && day - std::chrono::days(1) < period.until) {
      read_log_file(path, period, log);
    }
  }
  return !paths.empty();
}

}  // namespace sarlut::quality
