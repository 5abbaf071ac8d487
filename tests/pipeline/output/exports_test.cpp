#include "pipeline/output/maps/exports.hpp"

#include <gmock/gmock.h>

#include <pugixml.hpp>

#include "examples.hpp"
#include "pipeline/output/maps/marks.hpp"

namespace sarlut::output {
namespace {

BeaconTally tally_at(double lat_deg, double lon_deg, const std::vector<std::string>& doubts = {}) {
  BeaconTally tally;
  locate::Location location = examples::plb_location(lat_deg, lon_deg);
  location.doubts = doubts;
  tally.add(location);
  tally.add(examples::epirb_burst(-23.5, -41.25));
  return tally;
}

/// In square degrees, and positive for an anticlockwise ring.
double planar_area(const std::vector<Ring>& rings) {
  double area = 0.0;
  for (const Ring& ring : rings) {
    for (std::size_t index = 0; index < ring.size(); ++index) {
      const MapPoint& next = ring[(index + 1) % ring.size()];
      EXPECT_LE(std::abs(next.lon_deg), 180.0);
      area += (ring[index].lon_deg * next.lat_deg - next.lon_deg * ring[index].lat_deg) / 2;
    }
  }
  return area;
}

std::vector<Ring> polygons_at(double lat_deg, double lon_deg, locate::Ellipse ellipse) {
  return planar_polygons(ellipse_outline({.lat_deg = lat_deg, .lon_deg = lon_deg, .ellipse = ellipse}));
}

TEST(EllipseOutline, HasItsMajorAxisOnItsBearing) {
  const Ring outline = ellipse_outline({.ellipse = {111.3195, 11.0574, 90.0}});
  EXPECT_NEAR(outline.at(0).lon_deg, 1.0, 1e-5);
  EXPECT_NEAR(outline.at(outline.size() / 4).lat_deg, 0.1, 1e-5);
  EXPECT_TRUE(ellipse_outline({.ellipse = {NAN, 1.0, 0.0}}).empty());
}

TEST(EllipseOutline, IsCutAtThe180thMeridianWithoutLoss) {
  const std::vector<Ring> whole = polygons_at(-17, 0, {50, 20, 60});
  ASSERT_EQ(whole.size(), 1U);
  EXPECT_GT(planar_area(whole), 0.0);
  for (const double lon_deg : {179.9, 180.0, -180.0, -179.8}) {
    const std::vector<Ring> cut = polygons_at(-17, lon_deg, {50, 20, 60});
    EXPECT_EQ(cut.size(), 2U);
    EXPECT_NEAR(planar_area(cut), planar_area(whole), 1e-8) << lon_deg;
  }
}

TEST(EllipseOutline, ClosesOverAPole) {
  for (const double lat_deg : {89.99, -89.99}) {
    EXPECT_NEAR(planar_area(polygons_at(lat_deg, 30, {111.7, 111.7, 0})), 360.0, 0.5);
  }
}

TEST(Exports, GeoJsonHasLongitudeFirstAndClosedRings) {
  const auto features = nlohmann::json::parse(positions_geojson(tally_at(-17, 179.99))).at("features");
  ASSERT_EQ(features.size(), 5U);
  EXPECT_EQ(features[0]["geometry"],
            nlohmann::json::parse(R"({"type": "Point", "coordinates": [179.99, -17]})"));
  EXPECT_EQ(features[0]["properties"]["major_km"], 7.0);
  const auto& polygons = features[1]["geometry"]["coordinates"];
  ASSERT_EQ(polygons.size(), 2U);
  EXPECT_EQ(polygons[1][0].front(), polygons[1][0].back());
  EXPECT_EQ(features[4]["properties"]["kind"], "encoded");
  EXPECT_TRUE(nlohmann::json::parse(positions_geojson({})).at("features").empty());
}

TEST(Exports, KmlIsWellFormedAndItsBalloonsHoldNoMarkup) {
  pugi::xml_document document;
  ASSERT_TRUE(document.load_string(positions_kml(tally_at(-17, 179.99, {"<b>&"})).c_str()));
  EXPECT_EQ(document.select_nodes("//Placemark").size(), 3U);
  const pugi::xml_node first = document.select_node("//Placemark").node();
  EXPECT_STREQ(first.child_value("name"), "C00F429578002C1 A");
  EXPECT_THAT(first.child_value("description"), testing::EndsWith("; &#60;b&#62;&#38;"));
  EXPECT_STREQ(first.select_node(".//Point").node().child_value("coordinates"), "179.990000,-17.000000");
  EXPECT_EQ(first.select_nodes(".//Polygon").size(), 2U);
}

TEST(Exports, CsvKeepsNumbersAsNumbersAndTextAsText) {
  const std::string csv = positions_csv(tally_at(-21.234, -32.516, {"=1+1"}));
  EXPECT_THAT(
      csv, testing::StartsWith(
               "hex_id,kind,lat,lon,time,method,probability,confidence,major_km,minor_km,azimuth_deg,"
               "expected_error_km,resolution_deg,bursts,self_test,beacon_type,country_code,country,notes\r\n"
               "C00F429578002C1,A,-21.234,-32.516,2026-04-27T12:00:56.600000000Z,doppler,0.79,3,7.0,2.0,90.0,"
               "14.5,,3,false,PLB,512,New Zealand,'=1+1\r\n"));
  EXPECT_THAT(
      csv,
      testing::HasSubstr(
          ",encoded,-23.5,-41.25,2026-04-27T12:00:00.000000000Z,encoded,,,,,,,0.001111,1,false,EPIRB,710,"));
}

}  // namespace
}  // namespace sarlut::output
