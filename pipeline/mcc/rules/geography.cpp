#include "pipeline/mcc/rules/geography.hpp"

#include <fmt/format.h>

#include <GeographicLib/Geodesic.hpp>
#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <set>
#include <stdexcept>

#include "calibration/base/text.hpp"
#include "pipeline/sit/service_areas.hpp"

namespace sarlut::mcc {
namespace {

/// Takes a number from the front of `rest`, and the separator after it. NaN if there is none.
double take_degrees(std::string_view& rest, std::string_view separators) {
  std::string word(rest.substr(0, rest.find_first_of(separators)));
  rest = trim(rest.substr(word.size()));
  rest = trim(rest.substr(rest.starts_with(',') || rest.starts_with(';') ? 1 : 0));
  word.resize(word.size() - (word.ends_with(',') ? 1 : 0));
  std::erase(word, '"');
  std::ranges::replace(word, ',', '.');
  return parse_number(word).value_or(NAN);
}

/// A latitude, a longitude and a name, between spaces, semicolons or commas. Commas come last, since they may
/// also be decimal marks.
std::optional<Town> town_in(std::string_view line) {
  for (const std::string_view separators : {" \t;", " \t;,"}) {
    std::string_view rest = line;
    const Fix place{.lat_deg = take_degrees(rest, separators), .lon_deg = take_degrees(rest, separators)};
    if (rest.size() > 2 && rest.starts_with('"') && rest.ends_with('"')) {
      rest = rest.substr(1, rest.size() - 2);
    }
    // In `38,72,-9,14,Lisboa` the commas have two meanings.
    const bool numbers_go_on = separators.ends_with(',') && parse_number(rest.substr(0, rest.find(',')));
    if (is_on_earth(place) && !rest.empty() && !numbers_go_on) {
      return Town{place, std::string(rest)};
    }
  }
  return std::nullopt;
}

std::vector<Town> read_towns(const std::string& places) {
  std::vector<Town> towns;
  std::string province;
  for (const std::string_view line : data_lines(places)) {
    const bool is_heading = towns.empty() && to_upper(line).find("LAT") <= 1;
    if (line.starts_with('[') && line.ends_with(']')) {
      province = ", " + std::string(line.substr(1, line.size() - 2));
    } else if (const auto town = town_in(line)) {
      towns.push_back({town->place, town->name + province});
    } else if (!is_heading) {
      throw std::invalid_argument(
          fmt::format("places: '{}' is not a latitude, a longitude and a name", excerpt(line)));
    }
  }
  return towns;
}

}  // namespace

double distance_km(const Fix& from, const Fix& to) {
  double metres = 0.0;
  GeographicLib::Geodesic::WGS84().Inverse(from.lat_deg, from.lon_deg, to.lat_deg, to.lon_deg, metres);
  return metres / 1000.0;
}

bool is_on_earth(const Fix& place) {
  return std::abs(place.lat_deg) <= 90.0 && std::abs(place.lon_deg) <= 180.0;
}

Geography::Geography(const Settings& settings)
    : own_countries_(settings.countries),
      is_on_the_worlds_land_(settings.is_on_the_worlds_land),
      regions_(settings.regions_geojson, "regions", "region"),
      land_(settings.land_geojson, "land", ""),
      service_areas_(settings.service_areas_geojson, "service_areas", "country_code"),
      towns_(read_towns(settings.places)) {
  std::set<std::string> undrawn;
  for (const Destination& destination : settings.destinations) {
    undrawn.insert(destination.regions.begin(), destination.regions.end());
  }
  for (const std::string& region : regions_.names()) {
    if (undrawn.erase(region) == 0) {
      throw std::invalid_argument(fmt::format("no destination answers for the region '{}'", excerpt(region)));
    }
  }
  if (!undrawn.empty()) {
    throw std::invalid_argument(fmt::format("the region '{}' has no outline", *undrawn.begin()));
  }
  for (const std::string& name : service_areas_.names()) {
    if (const auto code = parse_integer(name); !code || *code < 1 || *code > 999) {
      throw std::invalid_argument(fmt::format("service_areas: '{}' is not a country code", excerpt(name)));
    }
  }
}

std::vector<std::string> Geography::regions_at(const Fix& place) const { return regions_.holding(place); }

bool Geography::at_sea(const Fix& place) const {
  if (land_.extent("").holds(place) || is_on_the_worlds_land_ == nullptr) {
    return !land_.names().empty() && land_.holding(place).empty();
  }
  return !is_on_the_worlds_land_(place.lat_deg, place.lon_deg);
}

int Geography::service_area_at(const Fix& place) const {
  if (const std::vector<std::string> drawn = service_areas_.holding(place); !drawn.empty()) {
    return static_cast<int>(parse_integer(drawn.front()).value());
  }
  const bool stated = place.service_area != 0 && std::ranges::count(own_countries_, place.service_area) == 0;
  return stated ? place.service_area : sit::service_area(place.lat_deg, place.lon_deg);
}

std::string Geography::in_words(const Fix& place, Language language) const {
  const double shrink = std::cos(place.lat_deg * std::numbers::pi / 180.0);
  const auto nearest = std::ranges::min_element(towns_, {}, [&](const Town& town) {
    const double north = town.place.lat_deg - place.lat_deg;
    const double apart = std::abs(town.place.lon_deg - place.lon_deg);
    const double east = std::min(apart, 360.0 - apart) * shrink;
    return north * north + east * east;
  });
  if (nearest == towns_.end()) {
    return {};
  }
  double metres = 0.0;
  double azimuth_deg = 0.0;
  double back_deg = 0.0;
  GeographicLib::Geodesic::WGS84().Inverse(nearest->place.lat_deg, nearest->place.lon_deg, place.lat_deg,
                                           place.lon_deg, metres, azimuth_deg, back_deg);
  constexpr std::array<std::array<std::string_view, 8>, 2> points{
      {{"north of", "northeast of", "east of", "southeast of", "south of", "southwest of", "west of",
        "northwest of"},
       {"ao norte de", "a nordeste de", "a leste de", "a sudeste de", "ao sul de", "a sudoeste de",
        "a oeste de", "a noroeste de"}}};
  const long miles = std::lround(metres / 1852.0);
  if (miles == 0) {
    return nearest->name;
  }
  return fmt::format(
      "{}NM {} {}", miles,
      points.at(static_cast<std::size_t>(language)).at((std::lround(azimuth_deg / 45.0) + 8) % 8),
      nearest->name);
}

std::string Geography::describe(double lat_deg, double lon_deg) const {
  const Fix place{.lat_deg = lat_deg, .lon_deg = lon_deg};
  if (!is_on_earth(place)) {
    throw std::invalid_argument("a latitude is within 90 degrees, and a longitude within 180");
  }
  const std::vector<std::string> regions = regions_at(place);
  const std::string words = in_words(place);
  const std::string region = regions.empty() ? "outside the service area"
                                             : fmt::format("region {}{}", fmt::join(regions, " and "),
                                                           at_sea(place) ? ", at sea" : "");
  return words.empty() ? region : fmt::format("{} ({})", words, region);
}

}  // namespace sarlut::mcc
