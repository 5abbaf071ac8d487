// An MCC somewhere else than the example: its configuration, its geography and the check of both.
#include <nlohmann/json.hpp>

#include "drivers/system/pending_file.hpp"
#include "pipeline/mcc/rules/settings_check.hpp"
#include "tests/pipeline/mcc/support/fixture.hpp"

namespace sarlut::mcc::sample {
namespace {

constexpr const char* portugal_box = "[-13,36],[-6,36],[-6,42],[-13,42],[-13,36]";
constexpr const char* portugal_destinations = R"(
[[destination]]
name = "RCC-LISBOA"
role = "arcc"
code = 2631
regions = ["LP"]
[[destination]]
name = "MRCC-LISBOA"
role = "mrcc"
code = 2632
[[destination]]
name = "SPMCC"
role = "mcc"
code = 2240
nodal = true
[[destination]]
name = "FMCC"
role = "mcc"
code = 2270
countries = [227]
)";

std::string polygon(const std::string& properties, const std::string& ring) {
  return R"({"type":"Feature","properties":{)" + properties +
         R"(},"geometry":{"type":"Polygon","coordinates":[[)" + ring + "]]}}";
}

class OwnCountry : public Mcc {
 protected:
  OwnCountry() {
    config::write_mcc_example(folder / "mcc");
    write("regions.geojson", polygon(R"("region":"LP")", portugal_box));
  }

  void write(const std::string& name, const std::string& text) {
    drivers::write_whole_file(folder / "mcc" / name, text);
  }

  void configure(const std::string& keys, const std::string& tables = "") {
    write("mcc.toml", "name = 'PTMCC'\ncode = 2630\nregions = 'regions.geojson'\n" + keys +
                          portugal_destinations + tables);
    settings = config::load_mcc_config({.config = folder / "mcc" / "mcc.toml"}).settings;
  }

  std::vector<std::string> doubts() { return doubts_about(settings, Geography(settings)); }

  const Fix evora = at(38.57, -7.91);
};

TEST_F(OwnCountry, RegionsMayHaveHeights) {
  write("regions.geojson",
        polygon(R"("region":"LP")", "[-13,36,0],[-6,36,0],[-6,42,9],[-13,42,0],[-13,36,0]"));
  configure("");
  EXPECT_THAT(Geography(settings).regions_at(evora), ElementsAre("LP"));
  EXPECT_THAT(doubts(), IsEmpty());
}

TEST_F(OwnCountry, TheWorldsLandServesWithoutASettingAndBeyondOne) {
  for (const char* keys : {"", "land = 'land.geojson'"}) {
    configure(keys);
    EXPECT_FALSE(Geography(settings).at_sea(evora)) << keys;
    EXPECT_TRUE(Geography(settings).at_sea(at(38.0, -11.0))) << keys;
  }
}

TEST_F(OwnCountry, PlacesAreReadAsPeopleSaveThem) {
  for (const char* places :
       {"38.57 -7.91 Évora, PT", "lat,lon,name\r\n38.57,-7.91,\"Évora, PT\"\r\n", "38.57, -7.91, Évora, PT",
        "38,57;-7,91;Évora, PT", "38,57\t-7,91\tÉvora, PT", "38.57,-7.91,Évora, PT"}) {
    write("places.txt", places);
    configure("places = 'places.txt'");
    EXPECT_EQ(Geography(settings).in_words(evora), "Évora, PT") << places;
  }
  write("places.txt", "38,57,-7,91,Évora");
  EXPECT_ANY_THROW(configure("places = 'places.txt'"));
}

TEST_F(OwnCountry, TheCheckFindsWhatWouldMisleadAnAlert) {
  settings = brazil();
  EXPECT_THAT(doubts(), IsEmpty());
  configure("places = 'places.txt'");
  EXPECT_THAT(doubts(), ElementsAre(HasSubstr("places: none lies in a region")));

  write("places.txt", "38.57 -7.91 Évora");
  write("regions.geojson", polygon(R"("region":"LP")", "[36,-13],[36,-6],[42,-6],[42,-13],[36,-13]"));
  configure("places = 'places.txt'");
  EXPECT_THAT(doubts(), testing::Contains(HasSubstr("'LP' lies away from this MCC's places")));

  write("regions.geojson", polygon(R"("region":"LP")", "[-13,36],[-6,42],[-6,36],[-13,42],[-13,36]"));
  configure("");
  EXPECT_THAT(doubts(), ElementsAre(HasSubstr("'LP' is not sound: Self-intersection")));
}

TEST_F(OwnCountry, TheCheckFindsSwappedRegionsWithNoPlacesToGoBy) {
  write("regions.geojson", polygon(R"("region":"LP")", "[-20,-55],[-20,-40],[-10,-40],[-10,-55],[-20,-55]"));
  configure("countries = [263, 710]");
  EXPECT_THAT(doubts(), testing::Contains(HasSubstr("swapped")));
}

TEST_F(OwnCountry, R5_TheServiceAreasAreASetting) {
  write("areas.geojson", polygon(R"("country_code":227)", "[-5,38],[0,38],[0,42],[-5,42],[-5,38]"));
  configure("service_areas = 'areas.geojson'");
  service().intake.ingest(pass(coded("ELT", 263), at(40.0, -3.0), at(41.0, -1.0)));
  EXPECT_THAT(sent("FMCC"), testing::SizeIs(1));
  EXPECT_THAT(sent("SPMCC"), IsEmpty());
}

TEST_F(OwnCountry, G3_NationalCodingRulesAreASetting) {
  configure("",
            "[[coding]]\nbeacon_type = 'ELT'\nelt_kind = ['AF', 'AP', 'AD']\ncoded_by = 'aircraft_address'");
  const auto adding = [&](const std::string& message, FieldMap fields) {
    fields.insert(owner.begin(), owner.end());
    return [this, message, fields] {
      service().registry.enter(RegistryAction::add, id_of(message), fields, "a");
    };
  };
  EXPECT_THAT(adding(coded("ELT", 263), {{"elt_kind", "AF"}}), refused("coded by aircraft_address"));
  EXPECT_THAT(adding(coded("ELT", 263), {}), refused("elt_kind is missing"));
  adding(coded("ELT", 263), {{"elt_kind", "S"}})();
  adding(coded("ELT", 263, 2), {{"elt_kind", "AF"}, {"coding_waiver", "to be recoded in May"}})();
  adding(coded("ELT", 710), {{"elt_kind", "AF"}, {"country_code", "710"}})();
  adding(beacon::encode_message(nlohmann::ordered_json{{"protocol", "standard_location"},
                                                       {"beacon_type", "ELT"},
                                                       {"country_code", 263},
                                                       {"aircraft_address", "495123"}}),
         {{"elt_kind", "AF"}})();
  EXPECT_EQ(service().registry.search("", 0, 0).total, 4);
}

}  // namespace
}  // namespace sarlut::mcc::sample
