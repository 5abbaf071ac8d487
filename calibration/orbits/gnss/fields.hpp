#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "calibration/base/utc.hpp"

/// The fixed columns and the time scales that SP3 and RINEX share.
namespace sarlut::calibration::gnss {

/// What the line has of these columns, counted from 0.
[[nodiscard]] std::string_view columns(std::string_view line, std::size_t first, std::size_t width);

/// From the first line that is not blank, with that line's indent.
[[nodiscard]] std::string_view without_blank_start(std::string_view text);

/// A Fortran number, whose exponent may start with a D. Empty if the line ends before its last column.
[[nodiscard]] std::optional<double> number_at(std::string_view line, std::size_t first, std::size_t width);

/// Year, month, day, hour, minute and second between spaces, on whichever time scale.
[[nodiscard]] std::optional<UtcTime> parse_epoch(std::string_view text);

/// From `GPS`, `GAL`, `QZS`, `BDT`, `TAI`, `GLO` or `UTC`. Throws OrbitError for another scale.
[[nodiscard]] UtcTime to_utc(UtcTime reading, std::string_view scale);

/// `E01` for `E01` or `E 1`. Old files have no letter, and mean `system`.
[[nodiscard]] std::string satellite_code(std::string_view text, char system);

}  // namespace sarlut::calibration::gnss
