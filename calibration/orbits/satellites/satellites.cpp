#include "calibration/orbits/satellites/satellites.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "calibration/base/text.hpp"
#include "embedded/satellites.hpp"

namespace sarlut::calibration {
namespace {

std::vector<Satellite>& satellite_table() {
  static std::vector<Satellite> table = parse_satellite_table(embedded::satellites());
  return table;
}

/// The letters and digits of a name, then those before its bracket and those within it.
std::vector<std::string> name_keys(std::string_view name) {
  std::vector<std::string> keys{to_upper(name)};
  if (const auto bracket = name.find('('); bracket != std::string_view::npos) {
    keys.push_back(to_upper(name.substr(0, bracket)));
    keys.push_back(to_upper(name.substr(bracket)));
  }
  for (std::string& key : keys) {
    std::erase_if(key, [](char sign) { return (sign < 'A' || sign > 'Z') && (sign < '0' || sign > '9'); });
  }
  std::erase(keys, "");
  return keys;
}

}  // namespace

std::span<const Satellite> known_satellites() { return satellite_table(); }

void add_satellites(std::string_view bytes) {
  std::vector<Satellite> rows = parse_satellite_table(bytes, known_satellites());
  for (const Satellite& satellite : known_satellites()) {
    if (std::ranges::count(rows, satellite.norad_id, &Satellite::norad_id) == 0) {
      rows.push_back(satellite);
    }
  }
  satellite_table() = std::move(rows);
}

double translated_center_hz(std::optional<int> norad_id, double center_hz, double sample_rate_hz) {
  const Satellite* satellite = find_satellite(norad_id.value_or(0));
  const double downlink_hz = satellite != nullptr ? satellite->downlink_hz.value_or(center_hz) : center_hz;
  return std::abs(downlink_hz - center_hz) < sample_rate_hz / 2.0 ? downlink_hz : center_hz;
}

const Satellite* find_satellite(int norad_id) {
  const auto table = known_satellites();
  const auto found = std::ranges::find(table, norad_id, &Satellite::norad_id);
  return found == table.end() ? nullptr : &*found;
}

std::optional<int> parse_satellite(std::string_view text) {
  for (const Satellite& satellite : known_satellites()) {
    if (std::ranges::any_of(satellite.names,
                            [&](const auto& name) { return same_satellite_name(name, text); })) {
      return satellite.norad_id;
    }
  }
  return parse_catalogue_number(text);
}

std::optional<int> parse_catalogue_number(std::string_view text) {
  constexpr std::string_view alpha_5_letters = "ABCDEFGHJKLMNPQRSTUVWXYZ";
  std::string digits = to_upper(trim(text));
  if (const auto letter = alpha_5_letters.find(digits[0]);
      digits.size() == 5 && letter != std::string::npos) {
    digits = std::to_string(10 + letter) + digits.substr(1);
  }
  const auto number = parse_integer(digits);
  if (!number || *number < 1 || *number > 999'999'999) {
    return std::nullopt;
  }
  return static_cast<int>(*number);
}

bool same_satellite_name(std::string_view first, std::string_view second) {
  const auto keys = name_keys(first);
  return std::ranges::find_first_of(keys, name_keys(second)) != keys.end();
}

std::string satellite_label(int norad_id) {
  const Satellite* satellite = find_satellite(norad_id);
  return satellite != nullptr ? fmt::format("{} ({})", satellite->names.front(), norad_id)
                              : fmt::format("satellite {}", norad_id);
}

}  // namespace sarlut::calibration
