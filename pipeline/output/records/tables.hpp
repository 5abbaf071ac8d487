#pragma once

#include <string>
#include <string_view>

#include "calibration/base/json.hpp"
#include "pipeline/beacon/burst.hpp"
#include "pipeline/locate/results/location.hpp"

/// Tables as text, among them `bursts.csv` and `solutions.csv` of docs/archive.md. Each ends with a line end.
namespace sarlut::output {

inline constexpr std::string_view burst_table_heading =
    "burst_id,time,hex_id,message,generation,self_test,complete,frequency_hz,cn0_dbhz,time_sigma_s,frequency_"
    "sigma_hz,"
    "corrected_bits,combined,channel,link,norad_id,station_id,station_lat_deg,station_lon_deg,station_height_"
    "m,input\r\n";

inline constexpr std::string_view solution_table_heading =
    "solution,time,hex_id,method,norad_id,bursts,lat,lon,probability,expected_error_km,confidence,major_km,"
    "minor_km,"
    "azimuth_deg,b_lat,b_lon,b_expected_error_km,doubts,burst_ids\r\n";

[[nodiscard]] std::string burst_row(const beacon::Burst& burst);

/// `number` is that of its line in `locations.jsonl`.
[[nodiscard]] std::string solution_row(std::int64_t number, const locate::Location& location);

/// The values of an array or an object.
[[nodiscard]] std::string csv_row(const Json& cells);

/// The headings are the names of `example`, which each record has in the same order.
[[nodiscard]] std::string csv_table(const Json& example, const Json& records);

/// Rows of cells in columns, for a terminal.
[[nodiscard]] std::string aligned_table(const std::vector<std::vector<std::string>>& cells);

[[nodiscard]] std::size_t character_count(std::string_view utf8);

}  // namespace sarlut::output
