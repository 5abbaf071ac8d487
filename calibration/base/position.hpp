#pragma once

#include <string_view>

#include "calibration/base/site.hpp"

/// Places as people type them. A comma marks decimals in one notation and the height in the other, so that
/// `-8,5, 34` is two different places, and the caller says which it expects. Both throw
/// std::invalid_argument.
namespace sarlut {

/// `LAT,LON,HEIGHT_M` in decimal degrees north and east; the height may be left out.
[[nodiscard]] Site parse_site(std::string_view text);
/// With no height: `-8.5,-34.25`, `-8,5; -34,25`, `8.5S 34.25W` or `08 30.0 S 034 15.0 W`.
[[nodiscard]] Site parse_position(std::string_view text);

}  // namespace sarlut
