#include <gmock/gmock.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "calibration/base/text.hpp"
#include "tests/support/program.hpp"

namespace sarlut::test {
namespace {

using testing::HasSubstr;

class MeoCommands : public testing::Test {
 protected:
  void simulate_and_process(std::vector<std::string> scene, std::vector<std::string> options) {
    scene.insert(scene.begin(),
                 {"simulate", folder / "meo.h5", "--link", "meo", "--beacon", "-17,179.999", "--overwrite"});
    ASSERT_EQ(run_sarlut(scene).err.substr(0, 5), "Wrote");
    options.insert(options.begin(), {"process", folder / "meo.h5", "--out", folder / "out"});
    const Outcome outcome = run_sarlut(options);
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    const std::string lines = read_file(folder / "out/locations.jsonl");
    ASSERT_FALSE(lines.empty());
    last = nlohmann::json::parse(data_lines(lines).back());
    summary = nlohmann::json::parse(read_file(folder / "out/summary.json"));
  }

  [[nodiscard]] double error_km() const {
    const nlohmann::json& position = last["positions"][0];
    return std::hypot(110.7 * (position["lat"].get<double>() + 17.0),
                      106.5 * std::remainder(position["lon"].get<double>() - 179.999, 360.0));
  }

  ScratchFolder folder;
  nlohmann::json last;
  nlohmann::json summary;
};

TEST_F(MeoCommands, LocateADriftingBeaconThroughSeveralConstellations) {
  simulate_and_process({"--channels", "12", "--duration", "55", "--speed", "3"}, {"--beacons", "first"});
  EXPECT_EQ(last["method"], "toa-foa");
  EXPECT_EQ(last["channels"].size(), 12U);
  EXPECT_LT(error_km(), 1.5);
  EXPECT_NEAR(std::hypot(last["east_m_per_s"].get<double>(), last["north_m_per_s"].get<double>()), 3.0, 0.3);
  EXPECT_EQ(summary["meo"]["channels"][11]["state"], "calibrated");
  EXPECT_LT(summary["meo"]["median_error_km"], 1.5);
  EXPECT_THAT(read_file(folder / "out/report.html"),
              testing::AllOf(HasSubstr("MEO channels"), HasSubstr("moving at")));
}

TEST_F(MeoCommands, LocateASecondGenerationBeaconWithoutReferences) {
  write_file(folder / "station.toml",
             "tec = 0\nchannel_delay = ['meo-01,40,12', 'meo-02,40,12', 'meo-03,40,12', 'meo-04,40,12']\n"
             "channel_offset = ['meo-01,7,0.05', 'meo-02,7,0.05', 'meo-03,7,0.05', 'meo-04,7,0.05']\n");
  simulate_and_process({"--generation", "2", "--channels", "4", "--duration", "10", "--reference-beacons",
                        "0", "--repeater-error", "7"},
                       {"--config", folder / "station.toml"});
  EXPECT_LT(error_km(), last["expected_error_km"]);
  EXPECT_LT(error_km(), 8.0);
  EXPECT_EQ(summary["meo"]["channels"][0]["calibration"]["offset_hz"], 7.0);
  EXPECT_THAT(read_file(folder / "out/sit/00000001-sit345.txt"), HasSubstr("/345/7100/01\r\n"));
}

TEST_F(MeoCommands, RefuseBadCalibrationOptions) {
  write_file(folder / "more.csv", "norad_id,orbit\n5,high\n");
  for (const auto& [option, value, status, cause] :
       {std::tuple<std::string, std::string, int, std::string>{"--reference-beacon", "ABC,1,2,3", 2,
                                                               "15 or 23 hex digits"},
        {"--reference-beacon", "9C6000000000001,1,2,3,406.022", 2, "406 MHz band"},
        {"--channel-delay", "E07,40,-1", 2, "positive error"},
        {"--tec", "nan", 2, "from 0 to 300"},
        {"--satellites", folder / "more.csv", 1, "more.csv: line 2: the orbit 'high'"}}) {
    const Outcome outcome = run_sarlut({"process", "absent.h5", option, value});
    EXPECT_EQ(outcome.status, status);
    EXPECT_THAT(outcome.err, HasSubstr(cause));
  }
}

}  // namespace
}  // namespace sarlut::test
