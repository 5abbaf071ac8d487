#include "calibration/base/position.hpp"

#include <GeographicLib/DMS.hpp>
#include <algorithm>
#include <cmath>

#include "calibration/base/text.hpp"
#include "calibration/base/typed_text.hpp"

namespace sarlut {
namespace {

/// Degrees with a sign, or with one of the two letters of `hemispheres`, the positive one first.
std::optional<double> parse_degrees(std::string text, std::string_view hemispheres) {
  const bool negative = drop_suffix(text, hemispheres.substr(1));
  const bool lettered = negative || drop_suffix(text, hemispheres.substr(0, 1));
  drop_suffix(text, "°");
  const auto degrees = parse_number(text);
  if (!degrees || (lettered && (text.starts_with('-') || text.starts_with('+')))) {
    return std::nullopt;
  }
  return negative ? -*degrees : *degrees;
}

std::optional<Site> in_decimal_degrees(std::string_view lat, std::string_view lon) {
  const auto lat_deg = parse_degrees(std::string(lat), "NS");
  const auto lon_deg = parse_degrees(std::string(lon), "EW");
  return lat_deg && lon_deg ? std::optional(Site{*lat_deg, *lon_deg}) : std::nullopt;
}

/// `-10.3 S` may be a doubled south or, as GeographicLib would have it, north. Anything between the start or
/// the letter and the first digit is taken for a sign, since there are many dashes.
void refuse_sign_with_letter(std::string_view angle) {
  const bool lettered = angle.find_first_of("NSEW") != std::string_view::npos;
  const std::size_t first_digit = angle.find_first_of("0123456789");
  if (lettered && first_digit != std::string_view::npos &&
      angle.substr(0, first_digit).find_first_not_of("NSEW .,") != std::string_view::npos) {
    throw std::invalid_argument("give a sign or a letter such as S or W, not both");
  }
}

/// `08 30.0 S` or `08-30.0S` as GeographicLib reads it: `08:30.0S`.
std::string joined_angle(std::string_view text) {
  std::string angle;
  for (const std::string_view part : split(text, ' ')) {
    const bool between_numbers = !angle.empty() && !part.empty() && std::isdigit(angle.back() & 0x7F) != 0 &&
                                 std::isdigit(part.front() & 0x7F) != 0;
    angle.append(between_numbers ? ":" : "").append(part);
  }
  std::ranges::replace(angle, ',', '.');
  // GeographicLib would take a sign within the angle for arithmetic, and read `08-30S` as 8 less 30 south.
  for (std::size_t index = 1; index < angle.size(); ++index) {
    if (angle[index] == '-' && std::isdigit(angle[index - 1] & 0x7F) != 0) {
      angle[index] = ':';
    } else if (angle[index] == '-' || angle[index] == '+') {
      return {};
    }
  }
  return angle;
}

/// Cuts the text at a semicolon or a slash, or else after the N or S, at the only comma, or at the spaces.
std::vector<std::string_view> two_angles(std::string_view text) {
  for (const char separator : {';', '/'}) {
    if (text.find(separator) != std::string_view::npos) {
      return split(text, separator);
    }
  }
  const std::size_t letter = text.find_first_of("NS");
  if (letter != std::string_view::npos && letter > 0) {
    const std::size_t rest = std::min(text.find_first_not_of(", ", letter + 1), text.size());
    return {text.substr(0, letter + 1), text.substr(rest)};
  }
  const bool one_comma = std::ranges::count(text, ',') == 1;
  return split(text, one_comma ? ',' : ' ');
}

/// Also with minutes and seconds, with decimal commas, and with the letters in front.
std::optional<Site> in_any_notation(std::string_view lat, std::string_view lon) {
  refuse_sign_with_letter(lat);
  refuse_sign_with_letter(lon);
  if (const auto site = in_decimal_degrees(lat, lon)) {
    return site;
  }
  lat.remove_suffix(lat.ends_with(',') ? 1 : 0);
  try {
    Site site;
    GeographicLib::DMS::DecodeLatLon(joined_angle(lat), joined_angle(lon), site.lat_deg, site.lon_deg);
    return site;
  } catch (const GeographicLib::GeographicErr&) {
    return std::nullopt;  // The library's message would describe its own syntax, which users do not type.
  }
}

}  // namespace

Site parse_site(std::string_view text) {
  const std::string typed = as_typed(text);
  const std::vector<std::string_view> parts = split(typed, ',');
  std::string height(parts.size() == 3 ? parts[2] : "0");
  drop_suffix(height, "M");
  const auto height_m = parse_number(height);
  const auto site =
      parts.size() == 2 || parts.size() == 3 ? in_decimal_degrees(parts[0], parts[1]) : std::nullopt;
  if (!site || !height_m) {
    refuse_value(text, "is not LAT,LON,HEIGHT_M; write it like 43.56,1.48,210, with south and west negative");
  }
  if (std::abs(site->lat_deg) > 90) {
    refuse_value(text, "has a latitude beyond 90 degrees; the latitude comes first");
  }
  if (site->lon_deg < -180 || site->lon_deg > 360) {
    refuse_value(text, "has a longitude outside -180 to 360 degrees");
  }
  if (*height_m < -1000 || *height_m > 20000) {
    refuse_value(text, "has a height outside -1000 to 20000 m");
  }
  return {site->lat_deg, site->lon_deg > 180 ? site->lon_deg - 360 : site->lon_deg, *height_m};
}

Site parse_position(std::string_view text) {
  const std::string typed = as_typed(text);
  std::vector<std::string_view> angles = two_angles(typed);
  std::erase(angles, "");
  // `-8,5` could be 8 S 5 E, or a latitude of 8.5 S whose longitude was forgotten.
  if (angles.size() == 2 && typed.find_first_not_of("+-,0123456789") == std::string::npos) {
    throw std::invalid_argument("the comma could mark decimals: put a space after it");
  }
  const auto site = angles.size() == 2 ? in_any_notation(angles[0], angles[1]) : std::nullopt;
  if (site && std::abs(site->lat_deg) <= 90.0 && std::abs(site->lon_deg) <= 180.0) {
    return *site;
  }
  throw std::invalid_argument("must be a latitude and a longitude, such as -8.5, -34.25 or 08 30 S 034 15 W");
}

}  // namespace sarlut
