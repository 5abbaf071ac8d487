#include "pipeline/output/maps/exports.hpp"

#include <fmt/core.h>

#include "calibration/base/escape.hpp"
#include "embedded/kml_head.hpp"
#include "pipeline/output/maps/marks.hpp"
#include "pipeline/output/records/json.hpp"
#include "pipeline/output/records/tables.hpp"

namespace sarlut::output {
namespace {

/// The columns of the CSV file, which are also the properties of a GeoJSON feature.
Json properties_of(const Mark& mark) {
  const BeaconEntry& beacon = *mark.beacon;
  Json row{{"hex_id", beacon.hex_id},
           {"kind", mark.kind},
           {"lat", rounded(mark.point.lat_deg, 6)},
           {"lon", rounded(mark.point.lon_deg, 6)},
           {"time", format_utc(mark.time)},
           {"method", "encoded"},
           {"probability", nullptr},
           {"confidence", nullptr},
           {"major_km", nullptr},
           {"minor_km", nullptr},
           {"azimuth_deg", nullptr},
           {"expected_error_km", nullptr},
           {"resolution_deg", nullptr},
           {"bursts", beacon.bursts},
           {"self_test", mark.self_test},
           {"beacon_type", beacon.beacon_type},
           {"country_code", beacon.country_code},
           {"country", beacon.country()},
           {"notes", beacon.notes()}};
  if (mark.solved != nullptr) {
    row["method"] = beacon.location->method();
    row["probability"] = rounded(mark.solved->probability, 6);
    row["confidence"] = mark.solved->confidence;
    row.update(ellipse_json(mark.solved->ellipse));
    row["expected_error_km"] = rounded(mark.solved->expected_error_km, 4);
    row["bursts"] = beacon.location->bursts;
  } else if (beacon.reported) {
    row["resolution_deg"] = rounded(beacon.reported->position.resolution_deg, 6);
  }
  return row;
}

/// Each ring ends with its first point, as GeoJSON and KML require.
std::vector<Ring> ellipse_polygons(const Mark& mark) {
  std::vector<Ring> polygons =
      planar_polygons(mark.solved != nullptr ? ellipse_outline(*mark.solved) : Ring{});
  for (Ring& ring : polygons) {
    ring.push_back(ring.front());
  }
  return polygons;
}

Json geojson_point(const MapPoint& point) { return {rounded(point.lon_deg, 6), rounded(point.lat_deg, 6)}; }

Json geojson_polygons(const std::vector<Ring>& polygons) {
  Json all = Json::array();
  for (const Ring& ring : polygons) {
    Json points = Json::array();
    std::transform(ring.begin(), ring.end(), std::back_inserter(points), geojson_point);
    all.push_back(Json::array({points}));
  }
  return all;
}

std::string geojson_feature(const Mark& mark, const char* shape, const char* geometry,
                            const Json& coordinates) {
  Json properties = properties_of(mark);
  properties["shape"] = shape;
  return json_text({{"type", "Feature"},
                    {"properties", properties},
                    {"geometry", {{"type", geometry}, {"coordinates", coordinates}}}});
}

std::string kml_coordinates(const Ring& points) {
  std::string text;
  for (const MapPoint& point : points) {
    append_fixed(text += text.empty() ? "" : " ", point.lon_deg, 6);
    append_fixed(text += ',', point.lat_deg, 6);
  }
  return "<coordinates>" + text + "</coordinates>";
}

std::string kml_placemark(const Mark& mark) {
  // Viewers read a description as HTML once its XML is unescaped.
  std::string text = fmt::format(
      "<Placemark><name>{}</name><description>{}</description><styleUrl>#{}</"
      "styleUrl>\n<MultiGeometry><Point>{}</Point>",
      escape_markup(mark.name()), escape_markup(escape_markup(mark.description())), mark.kind,
      kml_coordinates({mark.point}));
  for (const Ring& ring : ellipse_polygons(mark)) {
    text += fmt::format(
        "\n<Polygon><tessellate>1</tessellate><outerBoundaryIs><LinearRing>{}</LinearRing></"
        "outerBoundaryIs></Polygon>",
        kml_coordinates(ring));
  }
  return text + "</MultiGeometry></Placemark>\n";
}

}  // namespace

std::string positions_geojson(const BeaconTally& tally) {
  std::string text = R"({"generator":"sarlut","type":"FeatureCollection","features":[)";
  const auto add = [&text](const std::string& feature) {
    text += (text.back() == '[' ? "\n" : ",\n") + feature;
  };
  for (const BeaconEntry& beacon : tally.beacons()) {
    for (const Mark& mark : marks_of(beacon)) {
      add(geojson_feature(mark, "position", "Point", geojson_point(mark.point)));
      if (const std::vector<Ring> polygons = ellipse_polygons(mark); !polygons.empty()) {
        add(geojson_feature(mark, "ellipse", "MultiPolygon", geojson_polygons(polygons)));
      }
    }
  }
  return text + "\n]}\n";
}

std::string positions_kml(const BeaconTally& tally) {
  std::string text(embedded::kml_head());
  for (const BeaconEntry& beacon : tally.beacons()) {
    std::string placemarks;
    for (const Mark& mark : marks_of(beacon)) {
      placemarks += kml_placemark(mark);
    }
    if (!placemarks.empty()) {
      text += fmt::format("<Folder><name>{}</name>\n{}</Folder>\n", escape_markup(beacon.hex_id), placemarks);
    }
  }
  return text + "</Document>\n</kml>\n";
}

std::string positions_csv(const BeaconTally& tally) {
  const BeaconEntry nobody;
  std::string text = csv_table(properties_of({&nobody}), Json::array());
  for (const BeaconEntry& beacon : tally.beacons()) {
    for (const Mark& mark : marks_of(beacon)) {
      text += csv_row(properties_of(mark));
    }
  }
  return text;
}

}  // namespace sarlut::output
