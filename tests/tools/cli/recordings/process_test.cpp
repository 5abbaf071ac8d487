#include <gmock/gmock.h>

#include <nlohmann/json.hpp>
#include <set>

#include "tests/support/program.hpp"

namespace sarlut::test {
namespace {

using testing::HasSubstr;

class Process : public testing::Test {
 protected:
  void simulate(const std::string& link, const std::string& seconds) const {
    const Outcome made = run_sarlut({"simulate", capture_, "--link", link, "--duration", seconds});
    ASSERT_EQ(made.status, 0) << made.err;
  }
  [[nodiscard]] Outcome with_config(const std::string& text) const {
    write_file(folder_ / "settings.toml", text);
    return run_sarlut({"process", capture_, "--config", folder_ / "settings.toml"});
  }

  ScratchFolder folder_;
  std::string capture_ = folder_ / "scene.h5";
};

TEST_F(Process, OneAndEightThreadsWriteTheSameResults) {
  simulate("onboard", "300");
  for (const char* threads : {"1", "8"}) {
    ASSERT_EQ(run_sarlut({"process", capture_, "--out", folder_ / threads, "--threads", threads}).status, 0);
  }
  EXPECT_THAT(read_file(folder_ / "1/locations.jsonl"), HasSubstr("doppler"));
  for (const char* file : {"bursts.jsonl", "locations.jsonl"}) {
    EXPECT_EQ(read_file(folder_ / "1" / file), read_file(folder_ / "8" / file));
  }
  for (const auto& message : std::filesystem::directory_iterator(folder_ / "1/sit")) {
    EXPECT_EQ(read_file(message), read_file(folder_ / "8/sit" / message.path().filename()));
  }
}

TEST_F(Process, OptionsWinOverAVersion1ConfigurationAndThatOverTheCapture) {
  simulate("direct", "5");
  const Outcome run = run_sarlut({"process", capture_, "--out", folder_ / "out", "--threads", "3", "--config",
                                  fixture("config-v1/process.toml")});
  ASSERT_EQ(run.status, 0) << run.err;
  const std::string summary = read_file(folder_ / "out/summary.json");
  EXPECT_EQ(nlohmann::json::parse(summary)["settings"]["threads"], 3);
  EXPECT_EQ(nlohmann::json::parse(summary)["settings"]["beacons"], "first");
  EXPECT_THAT(summary, HasSubstr("7102"));
}

TEST_F(Process, AWrongConfigurationIsRefusedByItsLine) {
  std::string deep = "a";
  for (int level = 0; level < 100'000; ++level) {
    deep += ".a";
  }
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {"\xEF\xBB\xBF# a note\r\nband-centre = 1\r\n",
            "line 2: band-centre: no such setting; did you mean 'band_center'?"},
           {"\nthreads = 0", "line 2: threads: "},
           {"rate = 2.4M", "line 1: "},
           {"[rate]", "must be a plain value"},
           {"version = 2", "reads version 1"},
           {deep + " = 1", "more than 200 dots"}}) {
    const Outcome run = with_config(text);
    EXPECT_EQ(run.status, 1);
    EXPECT_THAT(run.err, testing::AllOf(HasSubstr("settings.toml: "), HasSubstr(cause)));
  }
}

TEST_F(Process, ATraceHasEveryNodeAndReplacesOnlyATrace) {
  simulate("direct", "5");
  for (int run = 0; run < 2; ++run) {
    ASSERT_EQ(
        run_sarlut({"process", capture_, "--beacons", "first", "--trace", folder_ / "trace.json"}).status, 0);
  }
  std::set<std::string> names;
  for (const auto& event : nlohmann::json::parse(read_file(folder_ / "trace.json"))) {
    if (event["ph"] == "X" && event["dur"] >= 0.0) {
      names.insert(event["name"].get<std::string>());
    }
  }
  EXPECT_THAT(names, testing::UnorderedElementsAre("read", "downconvert", "assemble", "decode", "merge",
                                                   "deliver", "write"));
  EXPECT_THAT(run_sarlut({"process", capture_, "--trace", capture_}).err, HasSubstr("is not a trace file"));
}

TEST_F(Process, WisdomIsKeptAndAForeignFileIsLeftAlone) {
  // At this rate a frame has a size that is left to FFTW.
  const std::vector<std::string> command{"process", "-",     "--format",      "cs8",
                                         "--rate",  "11.2k", "--fftw-wisdom", folder_ / "wisdom"};
  for (int run = 0; run < 2; ++run) {
    EXPECT_EQ(run_sarlut(command, std::string(20'000, '\1')).status, 0);
    EXPECT_THAT(read_file(folder_ / "wisdom"), HasSubstr("fftwf_codelet"));
  }
  write_file(folder_ / "wisdom", "notes");
  EXPECT_THAT(run_sarlut(command).err, HasSubstr("is no wisdom file"));
  EXPECT_EQ(read_file(folder_ / "wisdom"), "notes");
}

TEST_F(Process, BenchSizesAStatedStationAndSaysWhereItsLoadIsTooShort) {
  for (const bool live : {false, true}) {
    std::vector<std::string> command{"bench",     "--channels", "3",      "--beacons", "4",
                                     "--seconds", "20",         "--runs", "1",         "--json"};
    command.insert(command.end(), live ? 1 : 0, "--live");
    const Outcome run = run_sarlut(command);
    ASSERT_EQ(run.status, 0) << run.err;
    const auto size = nlohmann::json::parse(run.out);
    EXPECT_EQ(size["live"], live);
    EXPECT_EQ(size["sample_rate_hz"], 100e3);
    EXPECT_EQ(size["bursts"], 3 * (4 + 3));
    EXPECT_THAT(size["caveat"].get<std::string>(), HasSubstr("under 50 s"));
  }
  EXPECT_THAT(run_sarlut({"bench", "leo", "--live"}).err, HasSubstr("either a station to size"));
  EXPECT_THAT(run_sarlut({"bench", "--rate", "20k"}).err, HasSubstr("at least 70 kS/s"));
}

TEST_F(Process, BenchReportsEachThreadCount) {
  const Outcome run =
      run_sarlut({"bench", "leo", "--seconds", "60", "--threads", "2", "--runs", "1", "--json"});
  ASSERT_EQ(run.status, 0) << run.err;
  const auto last = nlohmann::json::parse(run.out.substr(run.out.find('\n')));
  EXPECT_EQ(last["threads"], 2);
  EXPECT_GT(last["bursts"], 40);
  EXPECT_NEAR(last["samples_per_second"].get<double>() / last["real_time_channels"].get<double>(), 100e3,
              100.0);
}

}  // namespace
}  // namespace sarlut::test
