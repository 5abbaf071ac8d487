#include <gmock/gmock.h>

#include <chrono>
#include <nlohmann/json.hpp>
#include <thread>

#include "tests/support/program.hpp"

namespace sarlut::cli {
namespace {

using test::run_sarlut;
using testing::ContainsRegex;
using testing::HasSubstr;

const std::string located_message = "8E3E1234562BA030549C778E412A5F";

std::vector<std::string> encode_in_brazil(std::vector<std::string> options) {
  options.insert(options.begin(), {"encode", "--country", "710"});
  return options;
}

TEST(DecodeCommand, ExplainsFieldsCountryAndPosition) {
  const auto result = run_sarlut({"decode", located_message});
  EXPECT_EQ(result.status, 0);
  EXPECT_THAT(result.out, HasSubstr("1C7C2468ACFFBFF"));
  EXPECT_THAT(result.out, ContainsRegex("27-36 +country code +227 France"));
  EXPECT_THAT(result.out, HasSubstr("43.560000, -1.481111 in steps of 4\" (124 m)"));
  EXPECT_THAT(result.out, ContainsRegex("113-132 +position offset +\\+3'36\", -1'08\""));
}

TEST(DecodeCommand, ReportsOneCorrectedBitInEachField) {
  const auto result = run_sarlut({"decode", "FFFED0D7E6202820000C29FF51041765302D"});
  EXPECT_THAT(result.out, ContainsRegex("BCH-1 +1 bit corrected"));
  EXPECT_THAT(result.out, ContainsRegex("BCH-2 +1 bit corrected"));
  EXPECT_THAT(result.out, HasSubstr("SELF-TEST"));
}

TEST(DecodeCommand, JoinsUnquotedGroupsButNotWholeIdentities) {
  const std::string clean = run_sarlut({"decode", "--json", "ADCD00800440401"}).out;
  EXPECT_EQ(nlohmann::json::parse(clean)["serial_number"], 8193);
  EXPECT_EQ(run_sarlut({"decode", "--json", "adcd0", "08004", "40401"}).out, clean);
  EXPECT_EQ(run_sarlut({"decode", "--json", "ADCD00800440401", "ADCD00800440401"}).out, clean + clean);
  EXPECT_EQ(run_sarlut({"decode", "FFFE2F", located_message}).status, 0);
}

TEST(DecodeCommand, ABadInputDoesNotStopTheOthers) {
  const auto result =
      run_sarlut({"decode", "--json", "-"}, "# labels\nADCDO0800440401\n\n" + located_message);
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.err, HasSubstr("standard input, line 2: character 5, after ADCD, is the letter O"));
  EXPECT_EQ(nlohmann::json::parse(result.out)["message"], located_message);
}

TEST(DecodeCommand, AnUncorrectableMessageFails) {
  const auto result = run_sarlut({"decode", "8E3E12345F0000005F9C778E412A5F"});
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.out, HasSubstr("NOT VALID"));
}

TEST(DecodeCommand, ReadsStandardInputAsWindowsSavesIt) {
  const std::string clean = run_sarlut({"decode", located_message}).out;
  std::string utf16 = "\xFF\xFE";
  for (const char c : located_message + "\r\n") {
    utf16 += {c, '\0'};
  }
  EXPECT_EQ(run_sarlut({"decode", "-"}, utf16).out, clean);
  EXPECT_EQ(run_sarlut({"decode", "-"}, "\xEF\xBB\xBF" + located_message + "\r\n\r\n").out, clean);
  EXPECT_EQ(run_sarlut({"decode", "-"}, "").status, 1);
}

TEST(DecodeCommand, AnswersALineBeforeItsInputEnds) {
  test::RunningProgram program({"decode", "--json", "-"});
  program.feed(located_message + "\nADCD0");
  for (int wait = 0; wait < 3000 && program.output_so_far().empty(); ++wait) {
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  EXPECT_THAT(program.output_so_far(), HasSubstr(located_message));
  program.feed("0800440401");
  EXPECT_THAT(program.finish().out, HasSubstr("ADCD00800440401"));
}

TEST(EncodeCommand, MakesAMessageFromAnIdentity) {
  const std::string json = run_sarlut({"decode", "--json", "9934039823DC1234568AF00"}).out;
  EXPECT_THAT(run_sarlut({"encode", "-"}, json).err, HasSubstr("beacon_type must be one of"));
  EXPECT_EQ(run_sarlut({"encode", "-", "--type", "elt-dt", "--print", "hex-id"}, json).out,
            "9934039823DC1234568AF00\n");
  EXPECT_THAT(run_sarlut({"encode", "-", "--type", "elt", "--serial", "1"}, json).err,
              HasSubstr("not 9934039823DC1234568AF00"));
}

TEST(EncodeCommand, CodesAnEltInEachWay) {
  const std::vector<std::pair<std::vector<std::string>, nlohmann::json>> codings{
      {{"--protocol", "serial-user", "--type", "elt", "--tac", "108", "--serial", "573"},
       {{"tac", 108}, {"serial_number", 573}}},
      {{"--protocol", "standard-location", "--address", "e48d21"}, {{"aircraft_address", "E48D21"}}},
      {{"--protocol", "standard-location", "--operator", "glo", "--serial", "12"},
       {{"aircraft_operator", "GLO"}, {"serial_number", 12}}},
      {{"--protocol", "aviation-user", "--registration", "pt-abc", "--position", "-23.4,-46.6"},
       {{"aircraft_registration", "PT-ABC"}, {"format", "long"}}},
  };
  for (const auto& coding : codings) {
    const auto coded = run_sarlut(encode_in_brazil(coding.first));
    auto decoded = nlohmann::json::parse(run_sarlut({"decode", "--json", "-"}, coded.out).out);
    EXPECT_EQ(decoded["beacon_type"], "ELT");
    EXPECT_EQ(coded.err, "Hex ID " + decoded["hex_id"].get<std::string>() + "\n");
    for (const auto& field : coding.second.items()) {
      EXPECT_EQ(decoded[field.key()], field.value());
    }
  }
}

TEST(EncodeCommand, ReversesDecodeAndOptionsOverrideIt) {
  const std::string json = run_sarlut({"decode", "--json", "FFFED0" + located_message}).out;
  EXPECT_EQ(run_sarlut({"encode", "-"}, json + json).out, located_message + "\n" + located_message + "\n");
  EXPECT_EQ(run_sarlut({"encode", "-", "--print", "frame"}, json).out, "FFFED0" + located_message + "\n");
  EXPECT_EQ(run_sarlut({"encode", "-", "--test-data", "0", "--print", "hex-id"}, json).out,
            "1C7C000000FFBFF\n");

  const auto one_bad = run_sarlut({"encode", "-"}, "{\"protocol\": \"test_user\"}\n" + json);
  EXPECT_EQ(one_bad.status, 1);
  EXPECT_THAT(one_bad.err, HasSubstr("standard input, object 1: country_code is missing"));
  EXPECT_EQ(one_bad.out, located_message + "\n");
}

TEST(EncodeCommand, ChecksALabel) {
  const auto check = [](const std::string& label) {
    return run_sarlut(
        encode_in_brazil({"--protocol", "standard_location", "--address", "E48D21", "--check", label}));
  };
  EXPECT_EQ(check("58c7c 91a42 ffbff").status, 0);
  const auto other = check("58C7C91A44FFBFF");
  EXPECT_EQ(other.status, 1);
  EXPECT_THAT(other.out, HasSubstr("aircraft 24-bit address: E48D22 on the label, E48D21 in the coding"));
  EXPECT_EQ(check("58C7C91A42FFBFE").status, 1);
  EXPECT_THAT(check("58C7C91A42FFBFO").err, HasSubstr("letter O"));
}

TEST(EncodeCommand, AnIncompleteCodingIsBadUsage) {
  const auto result = run_sarlut(encode_in_brazil({"--protocol", "serial_user", "--serial", "5"}));
  EXPECT_EQ(result.status, 2);
  EXPECT_THAT(result.err, HasSubstr("beacon_type must be one of ELT, EPIRB, PLB"));
  EXPECT_EQ(result.out, "");
}

}  // namespace
}  // namespace sarlut::cli
