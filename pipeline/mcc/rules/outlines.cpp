#include "pipeline/mcc/rules/outlines.hpp"

#define GEOS_USE_ONLY_R_API
#include <fmt/core.h>
#include <geos_c.h>

#include <algorithm>
#include <cmath>
#include <mutex>
#include <stdexcept>

#include "pipeline/mcc/model/shallow_json.hpp"

namespace sarlut::mcc {
namespace {

/// Checks each position, takes it into `extent`, and drops its height, which GEOS does not read.
void flatten_coordinates(nlohmann::json& coordinates, Extent& extent) {
  if (!coordinates.is_array() || coordinates.empty()) {
    throw std::invalid_argument("an outline has no coordinates");
  }
  if (coordinates.at(0).is_array()) {
    std::ranges::for_each(coordinates, [&](nlohmann::json& part) { flatten_coordinates(part, extent); });
    return;
  }
  const auto lon_deg = coordinates.at(0).get<double>();
  const auto lat_deg = coordinates.at(1).get<double>();
  if (std::abs(lon_deg) > 360.0 || std::abs(lat_deg) > 90.0) {
    throw std::invalid_argument(coordinates.dump() + " is not a longitude and a latitude in degrees");
  }
  coordinates = {lon_deg, lat_deg};
  extent = {std::min(extent.south_deg, lat_deg), std::max(extent.north_deg, lat_deg),
            std::min(extent.west_deg, lon_deg), std::max(extent.east_deg, lon_deg)};
}

std::string feature_name(const nlohmann::json& feature, const std::string& property) {
  if (property.empty()) {
    return {};
  }
  if (!feature.contains("properties") || !feature.at("properties").contains(property)) {
    throw std::invalid_argument(fmt::format("each feature needs the property '{}'", property));
  }
  const nlohmann::json& name = feature.at("properties").at(property);
  return name.is_number() ? fmt::format("{}", name.get<double>()) : name.get<std::string>();
}

/// An outline may cross the 180th meridian by going on beyond it.
std::array<double, 2> longitudes_of(const Fix& place) {
  return {place.lon_deg, place.lon_deg + (place.lon_deg < 0.0 ? 360.0 : -360.0)};
}

}  // namespace

bool Extent::holds(const Fix& place) const {
  return place.lat_deg >= south_deg && place.lat_deg <= north_deg &&
         std::ranges::any_of(longitudes_of(place),
                             [&](double lon_deg) { return lon_deg >= west_deg && lon_deg <= east_deg; });
}

struct Outlines::State {
  struct Outline {
    std::string name;
    GEOSGeometry* geometry;
    const GEOSPreparedGeometry* prepared;
  };

  State() {
    GEOSContext_setErrorMessageHandler_r(
        context, [](const char* text, void* last) { *static_cast<std::string*>(last) = text; }, &error);
  }
  State(const State&) = delete;
  State& operator=(const State&) = delete;
  ~State() {
    for (const Outline& outline : outlines) {
      GEOSPreparedGeom_destroy_r(context, outline.prepared);
      GEOSGeom_destroy_r(context, outline.geometry);
    }
    GEOS_finish_r(context);
  }

  void add(const std::string& name, nlohmann::json shape) {
    if (!shape.at("type").get<std::string>().ends_with("Polygon")) {
      throw std::invalid_argument("each feature must be a Polygon or a MultiPolygon");
    }
    if (!extents.contains(name)) {
      names.push_back(name);
    }
    flatten_coordinates(shape.at("coordinates"), extents[name]);
    GEOSGeoJSONReader* reader = GEOSGeoJSONReader_create_r(context);
    GEOSGeometry* geometry = GEOSGeoJSONReader_readGeometry_r(context, reader, shape.dump().c_str());
    GEOSGeoJSONReader_destroy_r(context, reader);
    if (geometry == nullptr) {
      throw std::invalid_argument(fmt::format("the outline '{}' cannot be read: {}", name, error));
    }
    outlines.push_back({name, geometry, GEOSPrepare_r(context, geometry)});
  }

  [[nodiscard]] double area(const GEOSGeometry* geometry) const {
    double square_degrees = 0.0;
    return geometry != nullptr && GEOSArea_r(context, geometry, &square_degrees) == 1 ? square_degrees : 0.0;
  }

  std::mutex mutex;  // A GEOS context serves one thread at a time.
  GEOSContextHandle_t context = GEOS_init_r();
  std::string error;
  std::vector<Outline> outlines;
  std::vector<std::string> names;
  std::map<std::string, Extent> extents;
};

Outlines::Outlines(const std::string& geojson, const std::string& setting, const std::string& property)
    : state_(std::make_unique<State>()) {
  if (geojson.empty()) {
    return;
  }
  try {
    const auto file = parse_shallow(geojson);
    for (const auto& feature :
         file.contains("features") ? file.at("features") : nlohmann::json::array({file})) {
      state_->add(feature_name(feature, property), feature.at("geometry"));
    }
  } catch (const std::exception& error) {
    throw std::invalid_argument(setting + " is not GeoJSON that can be used: " + error.what());
  }
}

Outlines::~Outlines() = default;

std::vector<std::string> Outlines::names() const { return state_->names; }

Extent Outlines::extent(const std::string& name) const {
  return state_->extents.contains(name) ? state_->extents.at(name) : Extent();
}

std::vector<std::string> Outlines::holding(const Fix& place) const {
  const std::lock_guard lock(state_->mutex);
  std::vector<std::string> found;
  for (const double lon_deg : longitudes_of(place)) {
    GEOSGeometry* point = GEOSGeom_createPointFromXY_r(state_->context, lon_deg, place.lat_deg);
    for (const State::Outline& outline : state_->outlines) {
      if (GEOSPreparedIntersects_r(state_->context, outline.prepared, point) == 1 &&
          std::ranges::count(found, outline.name) == 0) {
        found.push_back(outline.name);
      }
    }
    GEOSGeom_destroy_r(state_->context, point);
  }
  return found;
}

std::vector<std::pair<std::string, std::string>> Outlines::flaws() const {
  const std::lock_guard lock(state_->mutex);
  std::vector<std::pair<std::string, std::string>> found;
  for (const State::Outline& outline : state_->outlines) {
    char* reason = nullptr;
    if (GEOSisValid_r(state_->context, outline.geometry) == 0 &&
        (reason = GEOSisValidReason_r(state_->context, outline.geometry)) != nullptr) {
      found.emplace_back(outline.name, reason);
      GEOSFree_r(state_->context, reason);
    }
  }
  return found;
}

std::vector<std::pair<std::string, std::string>> Outlines::overlaps() const {
  constexpr double sliver_share = 0.01;
  const std::lock_guard lock(state_->mutex);
  std::vector<std::pair<std::string, std::string>> found;
  for (auto one = state_->outlines.begin(); one != state_->outlines.end(); ++one) {
    for (auto other = std::next(one); other != state_->outlines.end(); ++other) {
      GEOSGeometry* shared = GEOSIntersection_r(state_->context, one->geometry, other->geometry);
      const double smaller = std::min(state_->area(one->geometry), state_->area(other->geometry));
      if (one->name != other->name && state_->area(shared) > sliver_share * smaller) {
        found.emplace_back(one->name, other->name);
      }
      GEOSGeom_destroy_r(state_->context, shared);
    }
  }
  return found;
}

}  // namespace sarlut::mcc
