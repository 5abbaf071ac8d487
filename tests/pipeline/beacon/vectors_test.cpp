#include <gmock/gmock.h>

#include <map>
#include <nlohmann/json.hpp>
#include <set>
#include <sstream>

#include "pipeline/beacon/message/decoded.hpp"
#include "pipeline/beacon/message/encode.hpp"
#include "tests/support/files.hpp"

// The compliance kits of the Australian Maritime Safety Authority, and the examples of the standards.
// Every published field is either compared or named here as not comparable.
namespace sarlut::beacon {
namespace {

using Published = nlohmann::ordered_json;

std::vector<Published> published_lines(const std::filesystem::path& path) {
  std::vector<Published> lines;
  std::istringstream text(test::read_file(path));
  for (std::string line; std::getline(text, line);) {
    lines.push_back(Published::parse(line));
    lines.back().update(lines.back().value("disputed", Published::object()));
  }
  return lines;
}

/// Our word for one of the publisher's.
Published translated(const Published& value) {
  static const std::map<std::string, Published> words{
      {"121.5 MHz", "121.5_mhz"},
      {"Automatic and Manual", true},
      {"Manual Activation Only", false},
      {"ELT_NOT_DT", "ELT"},
      {"OBJECTIVE_REQUIREMENTS", "status"},
      {"MANUAL_ACTIVATION_BY_USER", "manual"},
      {"LOCATION_3D", "3D"},
      {"AIRCRAFT_OPERATOR_AND_SERIAL_NUMBER", "aircraft_operator"},
      {"AIRCRAFT_REGISTRATION_MARKING", "aircraft_registration"},
      {"AVIATION_24_BIT_ADDRESS", "aircraft_address"},
      {"RADIO_CALL_SIGN", "call_sign"},
      {"Maritime (Float Free)", "EPIRB"},
      {"Maritime (Non-Float Free)", "EPIRB"},
      {"Aircraft Address", "ELT"},
      {"Aircraft Operator", "ELT"},
      {"Aviation", "ELT"},
      {"Personal", "PLB"},
      {"Spare", "unknown"},
      {"Ship Security MMSI", "SSAS"},
      {"Maritime MMSI", "EPIRB"},
      {"PLB - Serial", "PLB"},
      {"EPIRB - Serial", "EPIRB"},
      {"ELT - Serial", "ELT"},
      {"Personal (PLB)", "PLB"},
      {"Reserved (orbitography)", "unknown"},
      {"MMSI", "mmsi"},
      {"INTERNAL", "internal"},
      {"EXTERNAL", "external"},
      {"None", "none"},
      {"Test", "test"}};
  if (!value.is_string()) {
    return value;
  }
  const auto found = words.find(value.get<std::string>());
  return found == words.end() ? Published(to_text(value.get<std::string>())) : found->second;
}

/// Our names for the publisher's, as JSON pointers.
const std::map<std::string, std::string> same_value{
    {"/hex_id", "/hex_id"},
    {"/hex_id_15", "/hex_id_15"},
    {"/country_code", "/country_code"},
    {"/beacon_type", "/beacon_type"},
    {"/protocol_type", "/beacon_type"},
    {"/serial_number", "/serial_number"},
    {"/tac", "/tac"},
    {"/type_approval_number", "/tac"},
    {"/rls_tac_number", "/tac"},
    {"/position_source", "/position_source"},
    {"/homing_121_5_mhz", "/homing"},
    {"/aircraft_address_hex", "/aircraft_address"},
    {"/aircraft_operator", "/aircraft_operator"},
    {"/aircraft_serial_number", "/serial_number"},
    {"/aircraft_registration_marking", "/aircraft_registration"},
    {"/specific_elt_number", "/beacon_number"},
    {"/additional_elt_number", "/beacon_number"},
    {"/auxiliary_radio_locating_device", "/homing_device"},
    {"/emergency_code_present", "/emergency_code"},
    {"/activation_type", "/automatic_activation"},
    {"/fire_flag", "/fire"},
    {"/medical_help_flag", "/medical_help"},
    {"/disabled", "/disabled"},
    {"/orbitography_id", "/orbitography_name"},
    {"/radio_callsign", "/call_sign"},
    {"/latitude", "/position/lat"},
    {"/longitude", "/position/lon"},
    {"/coarse_latitude", "/coarse_position/lat"},
    {"/coarse_longitude", "/coarse_position/lon"},
    {"/offset_latitude", "/position_offset/lat"},
    {"/offset_longitude", "/position_offset/lon"},
    {"/rlm_received_type_1", "/rls_received_type_1"},
    {"/rlm_received_type_2", "/rls_received_type_2"},
    {"/rls_provider", "/rls_provider"},
    {"/moffset_minutes", "/rls_listening_minute"},
    {"/has_at_least_one_enabled_homing_signal", "/homing"},
    {"/has_enabled_rls", "/rls"},
    {"/test_protocol_message", "/test"},
    {"/test_protocol_flag", "/test"},
    {"/encoded_gnss_position/latitude", "/position/lat"},
    {"/encoded_gnss_position/longitude", "/position/lon"},
    {"/rotating_field/rotating_field_type", "/rotating_field"},
    {"/rotating_field/elapsed_time_since_activation_hours", "/hours_since_activation"},
    {"/rotating_field/time_since_last_encoded_location_minutes", "/minutes_since_position"},
    {"/rotating_field/altitude_encoded_location_metres", "/altitude_m"},
    {"/rotating_field/activation_method", "/activation"},
    {"/rotating_field/gnss_status", "/gnss_fix"},
    {"/vessel_id/vessel_id_type", "/vessel_id_type"},
    {"/vessel_id/aircraft_operator_designator", "/aircraft_operator"},
    {"/vessel_id/serial_number", "/operator_serial_number"},
    {"/vessel_id/address_hex", "/aircraft_address"}};

/// One line of the vectors beside our decoding of it.
class Comparison {
 public:
  explicit Comparison(const Published& line)
      : line_(line), decoded_(decode_typed(line["hex"].get<std::string>())), ours_(to_json(decoded_)) {}

  void run() const {
    EXPECT_EQ(ours_["valid"], true);
    const Published flat = line_.flatten();
    for (const auto& item : flat.items()) {
      SCOPED_TRACE(item.key());
      if (!excused(item.key(), item.value()) && !compare_value(item.key(), item.value()) &&
          !compare_text(item.key(), item.value()) && !compare_bits(item.key(), item.value())) {
        ADD_FAILURE() << "a published field that nothing checks";
      }
    }
    if (!line_.contains("latitude") && !line_.contains("encoded_gnss_position")) {
      EXPECT_EQ(ours_["position"], nullptr);
    }
    if (!decoded_.identity_only) {
      EXPECT_EQ(encode_message(ours_), ours_["message"].get<std::string>());
    }
  }

 private:
  [[nodiscard]] Published ours(const std::string& pointer) const {
    return ours_.value(Published::json_pointer(pointer), Published());
  }
  [[nodiscard]] std::string our_text(const std::string& name) const {
    return to_text(value_of(decoded_.reading.fields, name));
  }

  [[nodiscard]] bool excused(const std::string& key, const Published& value) const {
    // Remarks, and fields whose bit ranges or labels are the publisher's own.
    static const std::set<std::string> always{"/hex",
                                              "/kind",
                                              "/source",
                                              "/licence",
                                              "/note",
                                              "/national_use",
                                              "/pdf2",
                                              "/additional_data_flag",
                                              "/tac_description",
                                              "/crc16"};
    static const std::set<std::string> second_field{"/position_source",
                                                    "/homing_121_5_mhz",
                                                    "/rlm_capability_type_1",
                                                    "/rlm_capability_type_2",
                                                    "/rlm_received_type_1",
                                                    "/rlm_received_type_2",
                                                    "/bch2"};
    const bool off_globe = line_.contains("position_out_of_range") && key.ends_with("itude");
    return always.contains(key) || key.starts_with("/us_") || key.starts_with("/disputed") ||
           value.is_null() || key.ends_with("/exclusive") || key.ends_with("/min/value") || off_globe ||
           value == "Return Link Service" || (line_.contains("tail_is_filler") && second_field.contains(key));
  }

  [[nodiscard]] bool compare_value(const std::string& key, const Published& value) const {
    const std::map<std::string, Published> derived{
        {"/bch1_ok", ours("/bch1") == "sound"},
        {"/bch_ok", ours("/bch1") == "sound"},
        {"/bch2_ok", ours("/bch2") == "sound" ||
                         (line_.value("bch2_ok", Published()) == true && ours("/bch2") == "lost")},
        {"/tail_is_filler", ours("/bch2") == "lost"},
        {"/position_out_of_range", ours("/position").is_null() && !ours("/problems").empty()},
        {"/cert_number_present", ours_.contains("tac")},
        {"/rlm_capability_type_1", ours("/rls_accepts") != "type_2"},
        {"/rlm_capability_type_2", ours("/rls_accepts") != "type_1"}};
    if (derived.contains(key)) {
      EXPECT_EQ(derived.at(key), value);
    } else if (!same_value.contains(key)) {
      return false;
    } else if (value.is_number_float()) {
      EXPECT_NEAR(ours(same_value.at(key)).get<double>(), value.get<double>(), 1e-9);
    } else {
      EXPECT_EQ(ours(same_value.at(key)), translated(value));
    }
    return true;
  }

  /// Values that end ours, or that ours is a part of.
  [[nodiscard]] bool compare_text(const std::string& key, const Published& value) const {
    const std::string text = value.is_string() ? value.get<std::string>() : value.dump();
    const auto either = [&](const char* a, const char* b) { return our_text(ours_.contains(a) ? a : b); };
    const std::map<std::string, std::string> endings{
        {"/ship_mmsi_last_6_digits", our_text("mmsi")},
        {"/vessel_id/mmsi", our_text("mmsi")},
        {"/rotating_field/dilution_precision_hdop/max/value", our_text("hdop")},
        {"/rotating_field/dilution_precision_vdop/max/value", our_text("vdop")},
        {"/rotating_field/remaining_battery_capacity_percent/max/value", our_text("battery_percent")}};
    if (endings.contains(key)) {
      EXPECT_THAT(endings.at(key), testing::EndsWith(text));
    } else if (key == "/specific_beacon_number") {
      EXPECT_EQ(either("beacon_number", "specific_beacon"), text);
    } else if (key == "/vessel_id/value") {
      EXPECT_EQ(either("call_sign", "aircraft_registration"), text);
    } else if (key == "/vessel_id/epirb_mmsi") {
      EXPECT_EQ(our_text("ais_last_digits"), text.substr(5));
    } else if (key == "/message_type" || key == "/user_protocol_type") {
      compare_protocol(text);
    } else if (key == "/nature_of_distress") {
      compare_emergency(text);
    } else {
      return false;
    }
    return true;
  }

  void compare_protocol(const std::string& text) const {
    const std::string name = text.substr(0, text.find(" ("));
    const std::map<std::string, std::string> protocols{{"Location", "spare_location"},
                                                       {"Return Link Service Location", "rls_location"}};
    if (name == "User" || name == "User Location") {
      EXPECT_EQ(ours("/protocol_family"), "user");
    } else {
      const std::string protocol = our_text("protocol");
      EXPECT_TRUE(protocols.contains(name)
                      ? protocol == protocols.at(name)
                      : same_word(protocol, name) || same_word(protocol, name + " user"));
    }
    if (text.ends_with("(Long)") || text.ends_with("(Short)")) {
      EXPECT_EQ(ours("/format"), text.ends_with("(Long)") ? "long" : "short");
    }
  }

  void compare_emergency(std::string text) const {
    std::transform(text.begin(), text.end(), text.begin(),
                   [](unsigned char c) { return c == ' ' ? '_' : std::tolower(c); });
    if (ours_.contains("emergency")) {
      EXPECT_THAT(text, testing::HasSubstr(our_text("emergency")));
    }
    EXPECT_THAT(text, testing::HasSubstr(binary({109, 112})));
  }

  [[nodiscard]] std::string binary(BitRange range) const {
    std::string digits;
    for (const std::uint8_t bit : slice(decoded_.frame.bits, range)) {
      digits += bit != 0 ? '1' : '0';
    }
    return digits;
  }

  [[nodiscard]] bool compare_bits(const std::string& key, const Published& value) const {
    const std::map<std::string, BitRange> ranges{{"/bch1", {86, 106}},
                                                 {"/bch2", {133, 144}},
                                                 {"/fixed_bits", {61, 64}},
                                                 {"/id_position", {41, 85}},
                                                 {"/supplementary_data", {107, 112}},
                                                 {"/orbitography_data", {40, 85}},
                                                 {"/orbitography_bits_82_85", {82, 85}}};
    if (ranges.contains(key)) {
      EXPECT_THAT(value.get<std::string>(), testing::StartsWith(binary(ranges.at(key))));
    } else if (key == "/bch" || key == "/bch_computed") {
      EXPECT_EQ(hex_from_bits(frame_bits(decoded_.frame.message())).substr(51), value.get<std::string>());
    } else {
      return false;
    }
    return true;
  }

  Published line_;
  Decoded decoded_;
  Published ours_;
};

class PublishedVectors : public testing::TestWithParam<const char*> {};

TEST_P(PublishedVectors, DecodeToTheirFields) {
  const auto path = test::shared_file(GetParam());
  if (!path) {
    GTEST_SKIP() << "the reference data is absent";
  }
  const auto lines = published_lines(*path);
  ASSERT_FALSE(lines.empty());
  for (const Published& line : lines) {
    SCOPED_TRACE(line["hex"].get<std::string>());
    Comparison(line).run();
  }
}

INSTANTIATE_TEST_SUITE_P(Generations, PublishedVectors,
                         testing::Values("data/vectors/first-generation.jsonl",
                                         "data/vectors/second-generation.jsonl"));

}  // namespace
}  // namespace sarlut::beacon
