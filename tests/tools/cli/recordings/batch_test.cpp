#include <gmock/gmock.h>

#include <csignal>
#include <map>
#include <nlohmann/json.hpp>
#include <set>
#include <sstream>
#include <thread>

#include "drivers/recording/capture_writer.hpp"
#include "pipeline/process/batch/part.hpp"
#include "tests/support/program.hpp"
#include "tools/measure/mpirun.hpp"
#include "tools/simulate/scene/scene_recording.hpp"

namespace sarlut::test {
namespace {

using testing::HasSubstr;

class Batch : public testing::Test {
 protected:
  Batch() { std::filesystem::create_directory(archive); }

  /// Two passes with a gap between them.
  void add_passes(const std::string& name) {
    simulate::write_capture(simulate::make_scene({.duration_s = 200.0,
                                                  .sample_rate_hz = 28e3,
                                                  .center_frequency_hz = 406.037e6,
                                                  .random_beacons = 3,
                                                  .passes = 2}),
                            archive / name);
  }
  static simulate::Scene direct_scene(double duration_s, double cn0_dbhz) {
    return simulate::make_scene({.link = calibration::Link::direct,
                                 .duration_s = duration_s,
                                 .sample_rate_hz = 8e3,
                                 .center_frequency_hz = 406.037e6,
                                 .random_beacons = 4,
                                 .cn0_dbhz = cn0_dbhz});
  }

  [[nodiscard]] std::vector<std::string> batch_arguments() const {
    return {"batch", archive, "--out", folder / "batch", "--part", "100"};
  }
  Outcome run_batch() { return run_sarlut(batch_arguments()); }

  /// Every result, without what depends on the clock or the machine.
  std::map<std::string, std::string> results(const std::string& name) {
    std::map<std::string, std::string> files;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(folder / name)) {
      if (const std::string path = entry.path().lexically_relative(folder / name);
          entry.is_regular_file() && !path.starts_with("parts")) {
        files[path] = read_file(entry);
      }
    }
    const auto summary = nlohmann::json::parse(files.at("summary.json"));
    files["summary.json"] = summary.at("counters").dump() + summary.at("inputs").dump();
    // The log's kinds of line may be interleaved in any way.
    std::multiset<std::string> lines;
    std::istringstream log(std::exchange(files.at("quality.jsonl"), {}));
    for (std::string line; std::getline(log, line);) {
      lines.insert(line);
    }
    for (const std::string& line : lines) {
      files.at("quality.jsonl") += line;
    }
    std::string& report = files.at("report.html");
    report = report.substr(report.find("<figure>"), report.rfind("</figure>") - report.find("<figure>"));
    return files;
  }
  void expect_results_of_one_process() {
    if (!std::filesystem::exists(folder / "single")) {
      run_sarlut({"process", archive, "--out", folder / "single"});
    }
    auto merged = results("batch");
    const auto single = results("single");
    EXPECT_NE(single.at("bursts.jsonl"), "");
    EXPECT_EQ(merged.size(), single.size());
    for (const auto& [name, content] : single) {
      EXPECT_TRUE(merged[name] == content) << name << "\n"
                                           << merged[name].substr(0, 600) << "\n"
                                           << content.substr(0, 600);
    }
  }
  [[nodiscard]] std::vector<std::filesystem::path> parts() const {
    std::vector<std::filesystem::path> found;
    std::error_code absent;
    for (const auto& entry : std::filesystem::directory_iterator(folder / "batch/parts", absent)) {
      if (!entry.path().filename().string().starts_with('.')) {
        found.push_back(entry);
      }
    }
    return found;
  }

  ScratchFolder folder;
  std::filesystem::path archive = folder / "archive";
};

TEST_F(Batch, ThreeRanksGiveTheResultsOfOneProcessDespiteBadFiles) {
  add_passes("a.h5");
  write_file(archive / "b.wav", "<html>");
  simulate::write_capture(direct_scene(400.0, 45.0), archive / "c.h5");
  std::filesystem::resize_file(archive / "c.h5", std::filesystem::file_size(archive / "c.h5") * 7 / 8);
  const Outcome outcome = RunningProgram(batch_arguments(), measure::local_mpirun(3)).finish();
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err,
              testing::AllOf(HasSubstr("b.wav: is not a wav file"), HasSubstr("c.h5: is truncated")));
  EXPECT_GE(parts().size(), 5);
  EXPECT_NE(read_file(folder / "batch/locations.jsonl"), "");
  expect_results_of_one_process();
}

TEST_F(Batch, FaintBurstsInSeveralChannelsAreAddedUpAcrossTheCuts) {
  // The second channel starts later and has a gap.
  const simulate::Scene scene = direct_scene(600.0, 25.0);
  drivers::RecordingInfo info = scene.info;
  info.channels.push_back(info.channels.front());
  info.channels.back().name = "second";
  std::vector<std::byte> second(2 * 8000);
  simulate::SceneRecording recording(scene);
  drivers::CaptureWriter writer(archive / "faint.h5", info);
  for (int time_s = 0; recording.read(0, second).rows > 0; ++time_s) {
    writer.append(0, second);
    if (time_s % 300 < 230) {
      writer.skip(1, 8000);
    } else {
      writer.append(1, second);
    }
  }
  writer.close();

  const Outcome outcome = run_batch();
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(outcome.err, testing::ContainsRegex(" [1-9] of them again"));
  EXPECT_THAT(read_file(folder / "batch/bursts.jsonl"), testing::ContainsRegex(R"("combined":[2-9])"));
  expect_results_of_one_process();
  EXPECT_THAT(run_batch().err, testing::StartsWith("0 parts received"));
}

TEST_F(Batch, ARerunDoesOnlyWhatIsLeft) {
  const simulate::Scene scene = direct_scene(60.0, 45.0);
  simulate::write_capture(scene, archive / "0.h5");
  for (int copy = 1; copy < 8; ++copy) {
    std::filesystem::copy(archive / "0.h5", archive / (std::to_string(copy) + ".h5"));
  }
  RunningProgram crashing(batch_arguments());
  for (const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(2); parts().empty();) {
    ASSERT_LT(std::chrono::steady_clock::now(), deadline);
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  crashing.signal(SIGKILL);
  crashing.wait();
  const std::size_t kept = parts().size();
  EXPECT_THAT(run_batch().err, testing::AllOf(testing::StartsWith(std::to_string(8 - kept) + " part"),
                                              HasSubstr(std::to_string(kept) + " kept")));
  expect_results_of_one_process();

  write_file(parts().front(), read_file(parts().front()).replace(200, 5, "wrong"));
  EXPECT_THAT(run_batch().err, testing::StartsWith("1 part received"));
  expect_results_of_one_process();

  simulate::write_capture(direct_scene(30.0, 45.0), archive / "3.h5");
  EXPECT_THAT(run_batch().err, testing::StartsWith("1 part received"));
  std::vector<std::string> arguments = batch_arguments();
  arguments.insert(arguments.end(), {"--threads", "3"});
  EXPECT_THAT(run_sarlut(arguments).err, testing::StartsWith("0 parts received"));
  arguments.insert(arguments.end(), {"--beacons", "first"});
  EXPECT_THAT(run_sarlut(arguments).err, testing::StartsWith("8 parts received"));
}

TEST_F(Batch, NeedsAFolderAndRefusesPipes) {
  EXPECT_EQ(run_sarlut({"batch", archive}).status, 2);
  EXPECT_THAT(run_sarlut({"batch", "-", "--out", folder / "batch"}).err, HasSubstr("use process"));
}

}  // namespace
}  // namespace sarlut::test
