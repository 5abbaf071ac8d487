#include <gmock/gmock.h>

#include <nlohmann/json.hpp>
#include <regex>
#include <sstream>

#include "calibration/base/text.hpp"
#include "tests/support/program.hpp"

namespace sarlut::test {
namespace {

using testing::HasSubstr;

class CheckBeacon : public testing::Test {
 protected:
  ScratchFolder folder;
};

TEST_F(CheckBeacon, PassesASoundBeaconFromAFileAndFromARadio) {
  const std::string capture = folder / "beacon.h5";
  ASSERT_EQ(run_sarlut({"simulate", capture, "--link", "direct", "--beacons", "0", "--self-tests", "1",
                        "--cn0", "70", "--duration", "5"})
                .status,
            0);
  const Outcome text =
      run_sarlut({"check-beacon", capture, "--clock-ppm", "1", "--report", folder / "beacon.html"});
  EXPECT_EQ(text.status, 0) << text.err;
  EXPECT_THAT(text.out, testing::AllOf(HasSubstr("  PASS: "), HasSubstr("1 burst checked")));
  const std::string page = read_file(folder / "beacon.html");
  for (const char* part :
       {"no type approval", "aria-label=\"Phase\"", "aria-label=\"Spectrum\"", "Rise time"}) {
    EXPECT_THAT(page, HasSubstr(part));
  }

  const auto from_file =
      nlohmann::json::parse(run_sarlut({"check-beacon", capture, "--clock-ppm", "1", "--json"}).out);
  const Outcome live = run_sarlut(
      {"check-beacon", "--device", "driver=sarlut,speed=max,capture=" + capture, "--json", "--rate", "100k"});
  ASSERT_EQ(live.status, 0) << live.err;
  const auto from_radio = nlohmann::json::parse(live.out);
  EXPECT_EQ(from_radio["hex_id"], from_file["hex_id"]);
  EXPECT_EQ(from_radio["pass"], true);
  for (const char* name :
       {"frequency_hz", "bit_rate_hz", "carrier_s", "deviation_rad", "rise_s", "asymmetry"}) {
    const nlohmann::json& check = from_file["checks"].at(name);
    EXPECT_EQ(check.at("pass"), true) << name;
    EXPECT_TRUE(check.contains("low") && check.at("high").is_number()) << name;
    EXPECT_NEAR(from_radio["checks"][name]["value"], check.at("value"), check.at("uncertainty")) << name;
  }
  EXPECT_EQ(from_radio["checks"]["frequency_hz"]["pass"], nullptr);
  EXPECT_THAT(live.err, testing::Not(HasSubstr("distress call")));
}

TEST_F(CheckBeacon, WarnsOfABeaconThatWasSwitchedOnAndOfAnUncheckedFrequency) {
  const Outcome live = run_sarlut({"check-beacon", "--rate", "100k", "--device",
                                   "driver=sarlut,speed=max,beacons=8,cn0_dbhz=65,duration_s=10"});
  EXPECT_THAT(live.err, HasSubstr("distress call"));
  EXPECT_THAT(live.out, HasSubstr("without a verdict, among them the frequency"));
}

TEST_F(CheckBeacon, RefusesWhatItCannotCheckInOneLine) {
  const std::string capture = fixture("recordings/capture-version-1.h5");
  for (const auto& [arguments, status, cause] :
       std::vector<std::tuple<std::vector<std::string>, int, std::string>>{
           {{"check-beacon"}, 2, "give one recording"},
           {{"check-beacon", capture, "--report", capture}, 2, "must end in .html"},
           {{"check-beacon", capture, "--report", folder / "none/a.html"}, 1, "a.html"},
           {{"check-beacon", capture}, 1, "a satellite changes what is measured"},
           {{"check-beacon", "--device", "driver=nothing"}, 1, "driver=nothing"}}) {
    const Outcome outcome = run_sarlut(arguments);
    EXPECT_EQ(outcome.status, status) << cause;
    EXPECT_THAT(outcome.err, HasSubstr(cause));
  }
}

TEST_F(CheckBeacon, OutsideRecordingsGiveTheirNotedBitRatesAndNoVerdictThatAudioCannotSupport) {
  const auto manifest = shared_file("data/recordings/MANIFEST.tsv");
  if (!manifest) {
    GTEST_SKIP() << "needs SARLUT_SHARED";
  }
  int noted = 0;
  const std::string rows = read_file(*manifest);
  for (const std::string_view row : split(rows, '\n')) {
    const std::vector<std::string_view> cells = split(row, '\t');
    if (cells.size() < 9 || cells[1] != "audio") {
      continue;
    }
    SCOPED_TRACE(cells[0]);
    const std::string note(cells[8]);
    std::smatch rate;
    std::regex_search(note, rate, std::regex("([0-9.]+) bit/s"));
    std::istringstream lines(run_sarlut({"check-beacon", manifest->parent_path() / cells[0], "--json"}).out);
    int bursts = 0;
    for (std::string line; std::getline(lines, line); ++bursts) {
      const auto burst = nlohmann::json::parse(line);
      EXPECT_NE(burst["pass"], true);
      for (const auto& [name, check] : burst["checks"].items()) {
        EXPECT_TRUE(check["pass"].is_null() || name == "bit_rate_hz" || name == "sync" || name == "coding" ||
                    name == "repetition_s")
            << name;
      }
      if (!rate.empty()) {
        EXPECT_NEAR(burst["checks"]["bit_rate_hz"]["value"], std::stod(rate[1]), 0.5);
        ++noted;
      }
    }
    EXPECT_GE(bursts, std::ssize(split(cells[5], ' ')));
  }
  EXPECT_GE(noted, 5);
}

}  // namespace
}  // namespace sarlut::test
