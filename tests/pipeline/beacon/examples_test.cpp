#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "pipeline/beacon/message/decoded.hpp"
#include "pipeline/beacon/message/encode.hpp"

namespace sarlut::beacon {
namespace {

using ExampleJson = nlohmann::ordered_json;
using testing::HasSubstr;

struct Example {
  const char* hex;  ///< A message, in any form.
  const char* hex_id;
  const char* fields;
};

// The first of each generation is from its standard. The others were worked out from the tables there.
const std::vector<Example> examples{
    {"56E6804002202009655250", "ADCD00800440401",
     R"({"protocol": "serial_user", "country_code": 366, "beacon_type": "EPIRB", "float_free": true,
         "serial_number": 8193, "national_use": "040", "national_use_2": "100", "homing_device": "121.5_mhz"})"},
    {"8E3E1234562BA030549C778E412A5F", "1C7C2468ACFFBFF",
     R"({"protocol": "standard_location", "country_code": 227, "test": true, "test_data": "123456",
         "position_source": "internal", "homing": true, "position": {"lat": 43.5605, "lon": -1.480833}})"},
    {"8E3F0C0E4AE30175BA2A770D3407F4", "1C7E181CBF81FE0",
     R"({"protocol": "national_location", "country_code": 227, "test": true, "serial_number": 12345,
         "position_source": "internal", "homing": true, "position": {"lat": 43.5605, "lon": -1.480833}})"},
    {"8E3DFB50004AF01B6D5D3867212604", "1C7BF6A000BFDFF",
     R"({"protocol": "rls_location", "country_code": 227, "test": true, "tac": 949, "serial_number": 1,
         "position_source": "internal", "homing": true, "position": {"lat": 43.5605, "lon": -1.480833}})"},
    {"8E393FFFFFCAF01A5A916DE7212269", "1C727FFFFFBFDFF",
     R"({"protocol": "elt_dt_location", "country_code": 227, "test": true, "test_data": "0FFFFFF",
         "activation": "external", "altitude_band_m": "8800-10000", "position_age": "up_to_2_s",
         "position": {"lat": 43.5605, "lon": -1.480833}})"},
    {"8E393FFFFFCAF01A5A916D04578B62", "1C727FFFFFBFDFF",
     R"({"protocol": "elt_dt_location", "country_code": 227, "test": true, "test_data": "0FFFFFF",
         "activation": "external", "altitude_band_m": "8800-10000", "rotating_operator": "ZGA",
         "position": {"lat": 43.5605, "lon": -1.480833}})"},
    {"8E393FFFFFFF5FD253D14F1E0F01EE", "1C727FFFFFBFDFF",
     R"({"protocol": "elt_dt_location", "country_code": 227, "test": true, "test_data": "0FFFFFF",
         "cancellation": true})"},
    {"CE3E000000000001C3B3A571017AB2", "9C7C00000000000",
     R"({"protocol": "test_user", "country_code": 227, "position_source": "internal",
         "position": {"lat": 43.5605, "lon": -1.480833}})"},
    {"0039823D32618658622811F0000000000003FFF004030680258492A4FC57A49", "9934039823D000000000000",
     R"({"protocol": "second_generation", "country_code": 201, "beacon_type": "ELT", "tac": 230,
         "serial_number": 573, "homing": true, "position": {"lat": 48.793153539, "lon": 69.008758664},
         "hours_since_activation": 1, "minutes_since_position": 6, "altitude_m": 432, "hdop": "<=1",
         "vdop": "1-2", "battery_percent": "75-100", "gnss_fix": "3D"})"},
    {"0039823D32698658622811F82468AD15E00FFFF1587851514004983F4E54F7E", "9934039823DC1234568AF00",
     R"json({"protocol": "second_generation", "country_code": 201, "beacon_type": "ELT(DT)", "tac": 230,
         "serial_number": 573, "homing": true, "position": {"lat": 48.793153539, "lon": 69.008758664},
         "test": true, "aircraft_address": "123456", "aircraft_operator": "ZGA", "altitude_m": 10000,
         "position_second_of_day": 45296, "trigger": "avionics", "gnss_fix": "3D",
         "battery_percent": "66-100"})json"},
    {"0039823D32798658622811F000000000000BFFF22020000000039693F07F4F9", "9934039823D800000000000",
     R"({"protocol": "second_generation", "country_code": 201, "beacon_type": "PLB", "tac": 230,
         "serial_number": 573, "homing": true, "position": {"lat": 48.793153539, "lon": 69.008758664},
         "test": true, "rls": true, "rotating_field": "rls"})"},
    {"0039823D32698658622811F0000000000000000FFFFFFFFFFFE60539EB503F4", "9934039823D800000000000",
     R"({"protocol": "second_generation", "country_code": 201, "beacon_type": "ELT", "tac": 230,
         "serial_number": 573, "homing": true, "position": {"lat": 48.793153539, "lon": 69.008758664},
         "test": true, "cancellation": true})"},
};

TEST(Examples, EncodeToTheirBitsAndDecodeToTheirFields) {
  for (const Example& example : examples) {
    SCOPED_TRACE(example.hex);
    ExampleJson fields = ExampleJson::parse(example.fields);
    EXPECT_THAT(hex_from_bits(frame_bits(encode_message(fields))), testing::EndsWith(example.hex));

    ExampleJson decoded = to_json(decode_typed(example.hex));
    EXPECT_EQ(decoded["hex_id"], example.hex_id);
    EXPECT_EQ(decoded["complete"], true);
    EXPECT_EQ(decoded["problems"], ExampleJson::array());
    EXPECT_EQ(decoded["position"].is_null(), !fields.contains("position"));
    fields.erase("position");
    for (const auto& field : fields.items()) {
      EXPECT_EQ(decoded[field.key()], field.value()) << field.key();
    }
  }
}

std::string coded(const char* fields) { return encode_message(ExampleJson::parse(fields)); }

std::string with_bits(const std::string& message, BitRange bits, std::uint64_t code) {
  Frame frame = Frame::of_message(message);
  write_bits(frame.bits, bits, code);
  frame.set_parity();
  return frame.message();
}

const std::string standard_test = "8E3E1234562BA030549C778E412A5F";

TEST(Identity, GivesThePositionWithItsResolution) {
  EXPECT_EQ(identify(standard_test).position, (EncodedPosition{43.56, -5332.0 / 3600, 4.0 / 3600, false}));
  for (const char* tail : {"FFFFFFFF", "00000000", "8E412A5E"}) {
    const std::string message = standard_test.substr(0, 22) + tail;
    EXPECT_EQ(identify(message).position, (EncodedPosition{43.5, -1.5, 0.25, true}));
    EXPECT_EQ(describe(message)["complete"], false);
    EXPECT_THAT(identify(message).problems, testing::IsEmpty());
  }
}

TEST(Identity, TellsPurposesAndSpecialBeacons) {
  EXPECT_EQ(identify(standard_test).purpose, Purpose::test);
  EXPECT_EQ(identify(coded(R"({"protocol": "orbitography", "country_code": 227})")).purpose, Purpose::system);
  const Identity ship = identify(coded(
      R"({"protocol": "standard_location", "beacon_type": "SSAS", "country_code": 710, "mmsi": 710000123})"));
  EXPECT_TRUE(ship.ship_security && !ship.distress_tracking && ship.purpose == Purpose::distress);
  const Identity aircraft = identify(
      coded(R"({"protocol": "elt_dt_location", "country_code": 710, "aircraft_address": "E48D21"})"));
  EXPECT_TRUE(aircraft.distress_tracking && !aircraft.ship_security && aircraft.purpose == Purpose::distress);
}

TEST(Identity, HalfACancellationIsNone) {
  EXPECT_TRUE(identify("8E393FFFFFFF5FD253D14F1E0F01EE").cancellation);
  EXPECT_FALSE(identify(with_bits("8E393FFFFFFF5FD253D14F1E0F01EE", {107, 114}, 0xFF)).cancellation);
  const std::string second = "0039823D32698658622811F0000000000000000FFFFFFFFFFFE";
  EXPECT_TRUE(identify(second).cancellation);
  EXPECT_FALSE(identify(with_bits(second, {141, 154}, 0x3FFF)).cancellation);
}

TEST(Identity, ReportsEachKindOfProblemAtItsBit) {
  const std::string aviation =
      coded(R"({"protocol": "aviation_user", "country_code": 710, "aircraft_registration": "PT-ABC"})");
  const std::string call_sign =
      coded(R"({"protocol": "radio_call_sign_user", "country_code": 710, "call_sign": "PPAB12"})");
  const std::string mmsi =
      coded(R"({"protocol": "standard_location", "country_code": 710, "mmsi": "000123"})");
  const std::vector<std::tuple<std::string, ProblemKind, int>> cases{
      {with_bits(standard_test, {27, 36}, 100), ProblemKind::country, 27},
      {with_bits(standard_test, {37, 40}, 1), ProblemKind::protocol, 37},
      {with_bits(standard_test, {107, 110}, 0), ProblemKind::fixed_bits, 107},
      {with_bits(standard_test, {66, 74}, 361), ProblemKind::position, 65},
      {with_bits(standard_test, {66, 74}, 360), ProblemKind::position, 113},
      {with_bits(standard_test, {114, 118}, 31), ProblemKind::position, 113},
      {with_bits(aviation, {40, 45}, 0), ProblemKind::characters, 40},
      {with_bits(call_sign, {72, 75}, 11), ProblemKind::characters, 40},
      {with_bits(mmsi, {41, 60}, 1'000'000), ProblemKind::range, 41},
  };
  for (const auto& [message, kind, bit] : cases) {
    const auto problems = identify(message).problems;
    ASSERT_EQ(problems.size(), 1U) << message;
    EXPECT_EQ(problems[0].kind, kind) << message;
    EXPECT_EQ(problems[0].first_bit, bit) << message;
  }
}

TEST(Identity, AnOffsetOfSixtySecondsIsUsedAndListed) {
  const std::string message = "AC661900099725AF2A20B49CE7F860";
  const Identity identity = identify(message);
  EXPECT_NEAR(identity.position.value().lat_deg, -23.120, 0.001);
  EXPECT_NEAR(identity.position.value().lon_deg, -45.383, 0.001);
  ASSERT_EQ(identity.problems.size(), 1U);
  EXPECT_EQ(identity.problems[0].first_bit, 113);
  // In both axes it is more likely a faulty "no offset".
  const Identity both = identify(with_bits(message, {119, 122}, 15));
  EXPECT_TRUE(both.position.value().coarse);
  EXPECT_EQ(both.problems.size(), 1U);
}

TEST(Identity, NamesCountries) {
  EXPECT_EQ(country_name(710), "Brazil (Federative Republic of)");
  EXPECT_EQ(country_name(619), "Côte d'Ivoire (Republic of)");
  EXPECT_EQ(country_name(228), "France");
  EXPECT_EQ(country_name(217), std::nullopt);
}

TEST(Identity, GivesTheReturnLinkMinuteOfTheStandards) {
  EXPECT_EQ(read_identity("193BFCE031BFDFF").rls_listening_minute(), 52);
  EXPECT_EQ(read_identity("9934039823D8000").rls_listening_minute(), 7);
}

TEST(Encode, FramesHaveTheirSyncAndLength) {
  EXPECT_EQ(hex_from_bits(frame_bits(standard_test, true)), "FFFED0" + standard_test);
  EXPECT_EQ(hex_from_bits(frame_bits("56E680400220200965525000000000")), "FFFE2F56E6804002202009655250");
}

TEST(Encode, AnEditLeavesTheOtherBitsAsTheyWere) {
  const std::string irregular = with_bits(standard_test, {107, 110}, 0);
  ExampleJson fields = describe(irregular);
  fields["test_data"] = "ABCDEF";
  EXPECT_EQ(encode_message(fields), with_bits(irregular, {41, 64}, 0xABCDEF));
}

TEST(Encode, NamesWhatIsMissingAmbiguousOrImpossible) {
  const std::vector<std::pair<std::string, const char*>> cases{
      {R"("protocol": "none")", "protocol must be one of"},
      {R"("protocol": "standard_location", "tac": 1, "serial_number": 1)",
       "beacon_type must be one of ELT, EPIRB, PLB"},
      {R"("protocol": "standard_location", "beacon_type": "PLB", "tac": 1)", "serial_number is missing"},
      {R"("protocol": "standard_location", "beacon_type": "PLB", "tac": 1024, "serial_number": 1)",
       "0 to 1023"},
      {R"("protocol": "national_location", "beacon_type": "PLB", "serial_number": 1.5)",
       "serial_number must be"},
      {R"("protocol": "standard_location", "aircraft_address": 123456)", "six hex digits"},
      {R"("protocol": "standard_location", "mmsi": "227000123")", "start with the country code"},
      {R"("protocol": "aviation_user", "aircraft_registration": "PT-ABCDE")", "1 to 7"},
      {R"("protocol": "aviation_user", "aircraft_registration": " ")", "1 to 7"},
      {R"("protocol": "standard_location")", "beacon_type must be one of ELT, EPIRB, PLB"},
      {R"("protocol": "aviation_user", "aircraft_registration": "A", "beacon_type": "PLB")", "must be ELT"},
      {R"("protocol": "aviation_user", "aircraft_registration": "A", "tac": 5)", "tac has no place"},
      {R"("protocol": "aviation_user", "registation": "A")", "no message has a field \"registation\""},
      {R"("protocol": "test_user", "position": {"lat": 91, "lon": 0})", "within 90 degrees"},
      {R"("protocol": "test_user", "position": {"lat": 0, "lon": 0})", "lost second field"},
      {R"("protocol": "elt_dt_location", "aircraft_address": "FFFFFF")", "keeps for another coding"},
      {R"("protocol": "test_user", "valid": false)", "not valid"},
  };
  for (const auto& entry : cases) {
    const std::string json = R"({"country_code": 710, )" + entry.first + "}";
    EXPECT_THAT([&] { return coded(json.c_str()); },
                testing::ThrowsMessage<std::invalid_argument>(HasSubstr(entry.second)))
        << json;
  }
}

TEST(Encode, RefusesJsonBeyondItsLimits) {
  std::string wide = "{";
  for (int member = 0; member < 2000; ++member) {
    wide += "\"" + std::to_string(member) + "\": 0,";
  }
  const std::vector<std::pair<std::string, const char*>> cases{
      {std::string(100'000, '['), "nested deeper"},
      {std::string(max_json_bytes + 1, ' '), "limit"},
      {wide, "more than 1000 members"},
      {"{}\n{}\n{oops}", "line 3 is not JSON"},
      {"{\"a\": 1e999}", "too large"},
      {"7", "expected a JSON object"}};
  for (const auto& entry : cases) {
    EXPECT_THAT([&] { return parse_fields(entry.first); },
                testing::ThrowsMessage<std::invalid_argument>(HasSubstr(entry.second)));
  }
  EXPECT_EQ(parse_fields("{\"a\": \"[[[[[[[[[[\\\"}\"}\n[{},\n {}]").size(), 3U);
}

}  // namespace
}  // namespace sarlut::beacon
