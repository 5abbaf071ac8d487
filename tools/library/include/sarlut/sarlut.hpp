#pragma once

#include <complex>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

// The installed interface; docs/library.md describes it. Any thread may call any function. Bad input throws
// std::invalid_argument with the cause.
namespace sarlut {
inline namespace v1 {

/// I and Q of the 406 MHz band, at any scale.
struct Signal {
  double sample_rate_hz = 0.0;  ///< From 8 kS/s to 100 MS/s.
  double center_frequency_hz = 406.05e6;
  std::int64_t start_time_ns = 0;  ///< Unix time of the first sample.
  std::string link = "direct";     ///< Or onboard, leo-sarr, meo or geo.
  bool first_generation_only = false;
  int threads = 0;  ///< 0 for one on each core.
};

/// The fields of a line of `bursts.jsonl`.
struct Burst {
  std::int64_t time_ns = 0;
  int generation = 1;
  std::string message;
  std::string hex_id;
  bool self_test = false;
  bool complete = false;
  std::optional<double> frequency_hz;
  std::optional<double> cn0_dbhz;
  int corrected_bits = 0;
  int combined = 1;
};

/// Fills the start of `room` with the next samples and returns how many; 0 ends the signal.
using SampleSource = std::function<std::size_t(std::span<std::complex<float>> room)>;

/// Calls `on_burst` in order of time until the source ends. Each function is called by one thread at a time,
/// though the two may run at once. An exception from either ends the call and comes out of it.
void receive(const Signal& signal, const SampleSource& source,
             const std::function<void(const Burst&)>& on_burst);

/// The same, for samples in memory.
[[nodiscard]] std::vector<Burst> find_bursts(const Signal& signal,
                                             std::span<const std::complex<float>> samples);

/// A place on WGS 84.
struct Place {
  double lat_deg = 0.0;
  double lon_deg = 0.0;
  double height_m = 0.0;
};

/// A burst, with what a position needs besides.
struct Measurement : Burst {
  /// Standard deviations. Where they are left out, they follow from `cn0_dbhz` or the standard's limits.
  std::optional<double> time_sigma_s;
  std::optional<double> frequency_sigma_hz;
  std::string channel;
  std::string link;
  std::optional<int> norad_id;
  std::optional<Place> station;
  /// Its whole line of `bursts.jsonl`, or empty. Locating takes from it what the members above do not say.
  std::string record;
};

/// Like `receive`, with the deviations.
void measure(const Signal& signal, const SampleSource& source,
             const std::function<void(const Measurement&)>& on_measurement);

struct ReferenceBeacon {
  std::string hex_id;
  Place place;
  double frequency_hz = 0.0;  ///< 0 if it is unknown.
};

struct Observations {
  std::vector<Measurement> measurements;  ///< In any order.
  std::string orbits;                     ///< The text of an orbit file, or empty.
  std::vector<ReferenceBeacon> reference_beacons;
  std::vector<std::string> warnings;  ///< From reading, with any damage that ended it early.
};

/// Reads any recording that `sarlut process` does. `settings` is the TOML text of its `--config`.
[[nodiscard]] Observations read_recording(const std::string& path, std::string_view settings = {});

struct Position {
  double lat_deg = 0.0;
  double lon_deg = 0.0;
  double probability = 0.0;
  int confidence = 1;
  double expected_error_km = 0.0;  ///< Holds the beacon 95 % of the time, if this position is the true one.
};

/// A line of `locations.jsonl`.
struct Location {
  std::string hex_id;
  std::vector<Position> positions;  ///< Most probable first.
  std::vector<std::string> doubts;
  std::string record;  ///< The whole line.
};

struct Results {
  std::vector<Location> locations;  ///< In order of time, so a beacon's last is its best.
  std::vector<std::string> sit_messages;
  std::vector<std::string> warnings;  ///< Such as why a beacon has no position.
};

/// Does what `sarlut locate` does. `settings` is the TOML text of its `--config`.
[[nodiscard]] Results locate_beacons(const Observations& observations, std::string_view settings = {});

/// A message or an identity as people type it, to the JSON object of `sarlut decode --json`.
[[nodiscard]] std::string decode(std::string_view hex);

/// The reverse: such an object, to the hex digits of `Burst::message`.
[[nodiscard]] std::string encode(std::string_view json);

[[nodiscard]] std::string_view version();

}  // namespace v1
}  // namespace sarlut
