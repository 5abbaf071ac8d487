#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "calibration/base/text.hpp"
#include "tests/support/program.hpp"

namespace sarlut::test {
namespace {

using testing::HasSubstr;

class LocateCommand : public testing::Test {
 protected:
  void succeed(const std::vector<std::string>& arguments, std::string_view input = {}) {
    outcome = run_sarlut(arguments, input);
    ASSERT_EQ(outcome.status, 0) << outcome.err;
  }
  void simulate(const std::string& name, std::vector<std::string> scene) {
    scene.insert(scene.begin(), {"simulate", folder / name, "--overwrite", "--beacon", "-17,-44"});
    succeed(scene);
  }
  [[nodiscard]] nlohmann::json last_line(const std::string& name) const {
    const std::string lines = read_file(folder / name);
    return nlohmann::json::parse(data_lines(lines).back());
  }

  ScratchFolder folder;
  Outcome outcome;
};

TEST_F(LocateCommand, GivesTheRecordsOfProcessFromItsFolder) {
  for (const std::vector<std::string>& scene :
       {std::vector<std::string>{"--link", "leo-sarr", "--duration", "170"},
        {"--link", "meo", "--duration", "55"},
        {"--link", "meo", "--generation", "2", "--channels", "4", "--duration", "10"}}) {
    simulate("scene.h5", scene);
    succeed({"process", folder / "scene.h5", "--out", folder / "first", "--beacons",
             scene.size() > 4 ? "second" : "first"});
    const std::string table = outcome.out;
    ASSERT_THAT(read_file(folder / "first/locations.jsonl"), HasSubstr("positions"));
    succeed({"locate", folder / "first", "--out", folder / "second"});
    succeed({"locate", folder / "second", folder / "first", "--out", folder / "third"});
    EXPECT_EQ(outcome.out, table);
    for (const std::string name : {"/bursts.jsonl", "/locations.jsonl", "/positions.kml"}) {
      EXPECT_EQ(read_file(folder / ("third" + name)), read_file(folder / ("first" + name))) << name;
    }
    EXPECT_THAT(read_file(folder / "third/report.html"), HasSubstr("solutions"));
  }
}

TEST_F(LocateCommand, TakesAPipeToTheMcc) {
  succeed({"locate", "-", "--link", "direct", "--out", folder / "out", "--mcc"},
          "hex_id\ttime\tfrequency_hz\nD8CE00000400000\t2026-04-27 12:00:00.00000\t406037000.5\n");
  EXPECT_THAT(read_file(folder / "out/sit/00000001-sit122.txt"), HasSubstr("/6C6700000200000"));
  EXPECT_THAT(outcome.err, testing::Not(HasSubstr("written 0 messages")));
  EXPECT_THAT(outcome.err, HasSubstr("the MCC is the built-in example"));
  EXPECT_EQ(last_line("out/bursts.jsonl")["input"], "standard input");
  EXPECT_EQ(last_line("out/bursts.jsonl")["input_row"], 2);
}

TEST_F(LocateCommand, ResultsShowTheLatestPassAndEachBurstsOriginAndEverySetting) {
  simulate("early.h5", {"--duration", "200", "--start", "2026-04-27T00:00Z"});
  simulate("late.h5", {"--duration", "200", "--start", "2026-04-28T00:00Z"});
  write_file(folder / "settings.toml", "tec = 12.5\nchannel_delay = ['a,1', 'b,2']\n");
  succeed({"process", folder / "late.h5", folder / "early.h5", "--out", folder / "out", "--ellipse", "whole",
           "--config", folder / "settings.toml"});
  EXPECT_THAT(read_file(folder / "out/locations.jsonl"), HasSubstr(R"("tca":"2026-04-27)"));
  EXPECT_THAT(last_line("out/locations.jsonl")["tca"].get<std::string>(), HasSubstr("2026-04-28"));
  const std::string positions = read_file(folder / "out/positions.csv");
  EXPECT_THAT(positions, HasSubstr(",A,"));
  EXPECT_THAT(positions, testing::Not(HasSubstr("2026-04-27")));

  const nlohmann::json burst = last_line("out/bursts.jsonl");
  EXPECT_EQ(burst["input"], (folder / "early.h5").string());
  EXPECT_THAT(burst["input_offset_s"].get<double>(), testing::AllOf(testing::Gt(145.0), testing::Lt(200.0)));

  const nlohmann::json settings = nlohmann::json::parse(read_file(folder / "out/summary.json"))["settings"];
  EXPECT_EQ(settings["ellipse"], "whole");
  EXPECT_EQ(settings["tec"], 12.5);
  EXPECT_EQ(settings["channel_delay"], nlohmann::json({"a,1", "b,2"}));
}

}  // namespace
}  // namespace sarlut::test
