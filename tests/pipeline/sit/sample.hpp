#pragma once

#include <string>
#include <string_view>

#include "calibration/base/utc.hpp"

namespace sarlut::sit::sample {

/// The SIT 125 in MCA 64-3 (2012), 6.23.1.4 a).
inline constexpr std::string_view published =
    "/12590 00000/5030/08 008 0401\n"
    "/125/7100/010/01\n"
    "/5121/-9/+02983.9 002.3 +00.00/08 008 0354 56.60/0\n"
    "/9/13.803/0000/09\n"
    "/6007A14ABC00160E90824000000000\n"
    "/+710/-21.234/-32.516/337 000.7 000.6/79/08 008 0409/3/002.5 000.6\n"
    "/+710/-28.334/-35.857/325 002.8 001.4/21/08 008 0547/1/008.1 004.6\n"
    "/LASSIT\n"
    "/ENDMSG\n";

inline std::string replaced(std::string_view text, std::string_view from, std::string_view to) {
  std::string result(text);
  for (std::size_t at = result.find(from); at != std::string::npos; at = result.find(from, at + to.size())) {
    result.replace(at, from.size(), to);
  }
  return result;
}

inline UtcTime utc(std::string_view text) { return parse_utc(text).value(); }

}  // namespace sarlut::sit::sample
