#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "calibration/base/utc.hpp"
#include "calibration/channels/link.hpp"

/// The proof of a station's performance. A Recorder writes down what happened, `assess` makes figures of
/// that, and wording.hpp sets those out. docs/quality.md defines them.
namespace sarlut::quality {

/// A channel on one satellite.
struct Track {
  int station_id = 0;
  std::string channel;
  calibration::Link link = calibration::Link::direct;
  int norad_id = 0;

  bool operator==(const Track&) const = default;
  auto operator<=>(const Track&) const = default;
};

/// A time in which a channel was meant to receive.
struct Watch {
  UtcTime time;
  Track track;
  UtcTime until;
  bool live = false;  ///< Of a live station, so that the time between two watches is an outage.
  bool down = false;  ///< Its radio gave no samples.
  std::vector<std::string> in_view;  ///< The beacons of known place that it should have heard.
};

/// The seconds of one minute in which a channel decoded any beacon.
struct Activity {
  UtcTime time;
  Track track;
  std::uint64_t seconds = 0;  ///< A bit for each, from the lowest.
};

/// A burst of a beacon of known place.
struct Hearing {
  UtcTime time;
  Track track;
  std::string hex_id;
  bool complete = false;
  std::optional<double> cn0_dbhz;
};

/// A position of such a beacon.
struct Placing {
  UtcTime time;
  std::string hex_id;
  double error_km = 0.0;  ///< For a low pass, of the nearer side.
  double radius_km = 0.0;
  double span_s = 0.0;  ///< From the first MEO transmission used to the last.
  int norad_id = 0;     ///< Only for a low pass, like the next two.
  bool nominal = false;
  bool side_a = true;
};

/// The first alert for any beacon, and the channel that heard it first.
struct AlertDelay {
  UtcTime time;
  Track track;
  double delay_s = 0.0;
};

using Entry = std::variant<Watch, Activity, Hearing, Placing, AlertDelay>;

/// The first line of every file of the log.
inline constexpr std::string_view log_heading = "{\"format\":\"sarlut-quality\",\"version\":1}\n";

/// One line, with its end.
[[nodiscard]] std::string log_line(const Entry& entry);

/// What has been read of some logs.
struct Log {
  std::vector<Watch> watches;
  std::vector<Activity> activity;
  std::vector<Hearing> hearings;
  std::vector<Placing> placings;
  std::vector<AlertDelay> delays;
  std::vector<std::string> warnings;

  void add(Entry entry);
};

/// `until` is not part of it.
struct Period {
  UtcTime from = UtcTime::min();
  UtcTime until = UtcTime::max();
};

/// The start of a day such as `2026-04-27`. Throws std::invalid_argument.
[[nodiscard]] UtcTime parse_day(std::string_view text);

/// Adds what an output folder's log, or a live station's, holds of the period. Returns false if the folder
/// has no log. Throws drivers::FileError.
bool read_log(const std::filesystem::path& folder, const Period& period, Log& log);

/// In a live station's folder. It holds a file a day, such as `2026-04-27.jsonl`.
inline constexpr std::string_view daily_logs_folder = "quality";

/// Those files, oldest first.
[[nodiscard]] std::vector<std::filesystem::path> daily_logs(const std::filesystem::path& station_folder);

}  // namespace sarlut::quality
