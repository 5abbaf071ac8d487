#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "calibration/base/names.hpp"

namespace sarlut::calibration {

enum class OrbitClass { low, medium, geostationary };
constexpr auto names_of(OrbitClass /*kind*/) { return std::array{"leo", "meo", "geo"}; }

/// A row of data/satellites.csv.
struct Satellite {
  int norad_id = 0;
  std::optional<int> sarsat_id;  ///< The number that SIT messages carry.
  OrbitClass orbit_class = OrbitClass::low;
  bool in_service = false;
  std::optional<double> sarr_subcarrier_hz;  ///< Where 406.05 MHz lies in the downlink's baseband.
  std::optional<double> downlink_hz;  ///< The carrier, or where a translating repeater puts 406.05 MHz.
  std::vector<std::string> names;     ///< The usual one first.
};

[[nodiscard]] std::span<const Satellite> known_satellites();

/// Reads a table like data/satellites.csv, whose header may leave out columns. A row for a satellite in
/// `known` keeps what it does not state. Throws std::invalid_argument with the line and the cause.
[[nodiscard]] std::vector<Satellite> parse_satellite_table(std::string_view bytes,
                                                           std::span<const Satellite> known = {});

/// Puts a user's rows before the built-in ones for the rest of the program. Call it before any other thread
/// starts: it invalidates what this header's functions have returned.
void add_satellites(std::string_view bytes);

/// Where a translating repeater puts 406.05 MHz, for a recording of this centre and rate: on the satellite's
/// downlink if the recording reaches it, and else in the middle, as behind a frequency converter.
[[nodiscard]] double translated_center_hz(std::optional<int> norad_id, double center_hz,
                                          double sample_rate_hz);

/// Null for a satellite that is not in the table.
[[nodiscard]] const Satellite* find_satellite(int norad_id);

/// A catalogue number (`38771`, or `A5544` for 105544), or a name in the table however it is spaced or
/// capitalised (`metop-b`, `NOAA19`, `Sarsat 13`, `S13`, `SARSAT 13 (METOP-B)`). Empty for anything else.
[[nodiscard]] std::optional<int> parse_satellite(std::string_view text);

/// Digits, or the Alpha-5 form in which a letter stands for the ten-thousands from 10 up.
[[nodiscard]] std::optional<int> parse_catalogue_number(std::string_view text);

/// Whether two names agree in their letters and digits, wholly or in a part that one has in brackets.
[[nodiscard]] bool same_satellite_name(std::string_view first, std::string_view second);

/// `Metop-B (38771)`, or `satellite 12345`.
[[nodiscard]] std::string satellite_label(int norad_id);

}  // namespace sarlut::calibration
