#include "pipeline/mcc/rules/geography.hpp"

#define GEOS_USE_ONLY_R_API
#include <fmt/format.h>
#include <geos_c.h>

#include <GeographicLib/Geodesic.hpp>
#include <algorithm>
#include <array>
#include <cmath>
#include <mutex>
#include <numbers>
#include <set>
#include <stdexcept>

#include "calibration/base/text.hpp"
#include "pipeline/mcc/model/shallow_json.hpp"

namespace sarlut::mcc {
namespace {

struct Feature {
  std::string region;    ///< Its property of that name.
  std::string geometry;  ///< As GeoJSON.
};

void require_degrees(const nlohmann::json& coordinates) {
  if (!coordinates.is_array() || coordinates.empty()) {
    throw std::invalid_argument("an outline has no coordinates");
  }
  if (coordinates.at(0).is_array()) {
    std::for_each(coordinates.begin(), coordinates.end(), require_degrees);
  } else if (std::abs(coordinates.at(0).get<double>()) > 360.0 ||
             std::abs(coordinates.at(1).get<double>()) > 90.0) {
    throw std::invalid_argument(coordinates.dump() + " is not a longitude and a latitude in degrees");
  }
}

/// The polygons of a GeoJSON feature or collection. An error starts with `name`.
std::vector<Feature> read_features(const std::string& geojson, const std::string& name) {
  std::vector<Feature> features;
  if (geojson.empty()) {
    return features;
  }
  try {
    const auto file = parse_shallow(geojson);
    for (const auto& feature :
         file.contains("features") ? file.at("features") : nlohmann::json::array({file})) {
      const auto& geometry = feature.at("geometry");
      if (!geometry.at("type").get<std::string>().ends_with("Polygon")) {
        throw std::invalid_argument("each feature must be a Polygon or a MultiPolygon");
      }
      require_degrees(geometry.at("coordinates"));
      const bool named = feature.contains("properties") && feature.at("properties").contains("region");
      features.push_back(
          {named ? feature.at("properties").at("region").get<std::string>() : "", geometry.dump()});
    }
  } catch (const std::exception& error) {
    throw std::invalid_argument(name + " is not GeoJSON that can be used: " + error.what());
  }
  return features;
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

class Geography::Outlines {
 public:
  Outlines() : context_(GEOS_init_r()) {
    GEOSContext_setErrorMessageHandler_r(
        context_, [](const char* text, void* error) { *static_cast<std::string*>(error) = text; }, &error_);
  }
  Outlines(const Outlines&) = delete;
  Outlines& operator=(const Outlines&) = delete;
  ~Outlines() {
    for (const Outline& outline : outlines_) {
      GEOSPreparedGeom_destroy_r(context_, outline.prepared);
      GEOSGeom_destroy_r(context_, outline.geometry);
    }
    GEOS_finish_r(context_);
  }

  void add(const Feature& feature) {
    GEOSGeoJSONReader* reader = GEOSGeoJSONReader_create_r(context_);
    GEOSGeometry* geometry = GEOSGeoJSONReader_readGeometry_r(context_, reader, feature.geometry.c_str());
    GEOSGeoJSONReader_destroy_r(context_, reader);
    if (geometry == nullptr) {
      throw std::invalid_argument(fmt::format("the outline '{}' cannot be read: {}", feature.region, error_));
    }
    outlines_.push_back({feature.region, geometry, GEOSPrepare_r(context_, geometry)});
  }

  [[nodiscard]] std::vector<std::string> holding(const Fix& place) const {
    const std::lock_guard lock(mutex_);
    std::vector<std::string> names;
    // An outline may cross the 180th meridian by going on beyond it.
    for (const double turn_deg : {0.0, place.lon_deg < 0.0 ? 360.0 : -360.0}) {
      GEOSGeometry* point = GEOSGeom_createPointFromXY_r(context_, place.lon_deg + turn_deg, place.lat_deg);
      for (const Outline& outline : outlines_) {
        if (GEOSPreparedIntersects_r(context_, outline.prepared, point) == 1 &&
            std::ranges::count(names, outline.name) == 0) {
          names.push_back(outline.name);
        }
      }
      GEOSGeom_destroy_r(context_, point);
    }
    return names;
  }

  [[nodiscard]] bool empty() const { return outlines_.empty(); }

 private:
  struct Outline {
    std::string name;
    GEOSGeometry* geometry;
    const GEOSPreparedGeometry* prepared;
  };

  mutable std::mutex mutex_;  // A GEOS context serves one thread at a time.
  GEOSContextHandle_t context_;
  std::string error_;
  std::vector<Outline> outlines_;
};

Geography::Geography(const Settings& settings)
    : regions_(std::make_unique<Outlines>()), land_(std::make_unique<Outlines>()) {
  std::set<std::string> served;
  for (const Destination& destination : settings.destinations) {
    served.insert(destination.regions.begin(), destination.regions.end());
  }
  std::set<std::string> undrawn = served;
  for (const Feature& feature : read_features(settings.regions_geojson, "regions")) {
    if (!served.contains(feature.region)) {
      throw std::invalid_argument(
          feature.region.empty()
              ? "regions: each feature needs the property 'region'"
              : fmt::format("no destination answers for the region '{}'", excerpt(feature.region)));
    }
    undrawn.erase(feature.region);
    regions_->add(feature);
  }
  if (!undrawn.empty()) {
    throw std::invalid_argument(fmt::format("the region '{}' has no outline", *undrawn.begin()));
  }
  for (const Feature& feature : read_features(settings.land_geojson, "land")) {
    land_->add(feature);
  }

  std::string province;
  for (const std::string_view line : data_lines(settings.places)) {
    if (line.starts_with('[') && line.ends_with(']')) {
      province = ", " + std::string(line.substr(1, line.size() - 2));
      continue;
    }
    std::string_view rest = line;
    const auto take_number = [&rest] {
      const std::string_view word = rest.substr(0, rest.find_first_of(" \t"));
      rest = trim(rest.substr(word.size()));
      return parse_number(word).value_or(NAN);
    };
    const Fix place{.lat_deg = take_number(), .lon_deg = take_number()};
    if (!is_on_earth(place) || rest.empty()) {
      throw std::invalid_argument(
          fmt::format("places: '{}' is not a latitude, a longitude and a name", excerpt(line)));
    }
    towns_.push_back({place, std::string(rest) + province});
  }
}

Geography::~Geography() = default;

std::vector<std::string> Geography::regions_at(const Fix& place) const { return regions_->holding(place); }

bool Geography::at_sea(const Fix& place) const { return !land_->empty() && land_->holding(place).empty(); }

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
