#include "pipeline/output/folder.hpp"

#include <gmock/gmock.h>
#include <sys/resource.h>

#include <csignal>
#include <set>

#include "drivers/system/file_error.hpp"
#include "examples.hpp"
#include "pipeline/sit/reader.hpp"
#include "tests/support/files.hpp"

namespace sarlut::output {
namespace {

using nlohmann::json;
using testing::ElementsAre;
using testing::HasSubstr;

sit::Message numbered_alert(int number) {
  return sit::UnlocatedAlert{
      .header = {.number = number, .sent = examples::noon_plus(0), .sit = sit::unlocated_incident},
      .detections = {{.time = examples::noon_plus(0), .beacon_message = examples::plb_burst().message}}};
}

auto fails_with(const std::string& text) {
  return testing::ThrowsMessage<drivers::FileError>(HasSubstr(text));
}

/// Makes writes beyond a size fail part of the way, as on a full disk.
class FileSizeLimit {
 public:
  explicit FileSizeLimit(rlim_t bytes) : handler_(std::signal(SIGXFSZ, SIG_IGN)) {
    getrlimit(RLIMIT_FSIZE, &before_);
    const rlimit limit{bytes, before_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &limit);
  }
  ~FileSizeLimit() {
    setrlimit(RLIMIT_FSIZE, &before_);
    std::signal(SIGXFSZ, handler_);
  }

 private:
  rlimit before_{};
  void (*handler_)(int);
};

class OutputFolderTest : public testing::Test {
 protected:
  [[nodiscard]] std::string text(const std::string& name) const { return test::read_file(path / name); }

  [[nodiscard]] std::set<std::string> files() const {
    std::set<std::string> names;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(path)) {
      if (!entry.is_directory()) {
        names.insert(entry.path().lexically_relative(path));
      }
    }
    return names;
  }

  void run_once() const {
    OutputFolder folder(path);
    folder.add(examples::plb_burst());
    folder.add(examples::plb_location());
    folder.add(numbered_alert(1));
    folder.finish({});
  }

  test::ScratchFolder scratch;
  std::filesystem::path path = scratch / "new" / "out";
};

TEST_F(OutputFolderTest, ABurstIsInItsFileAtOnceWithItsDecodedFields) {
  OutputFolder folder(path);
  EXPECT_EQ(text("bursts.jsonl"), "");
  folder.add(examples::plb_burst(1.000'000'025));
  EXPECT_THAT(
      text("bursts.jsonl"),
      testing::StartsWith(
          R"({"time":"2026-04-27T12:00:01.000000025Z","channel":"leo","generation":1,)"
          R"("message":"6007A14ABC00160E90824000000000","hex_id":"C00F429578002C1","self_test":false,)"
          R"("complete":true,"frequency_hz":406028123.4568,"cn0_dbhz":41.24,"corrected_bits":2,"combined":1,)"));
  const json record = json::parse(text("bursts.jsonl"));
  EXPECT_EQ(record.at("country_code"), 512);
  EXPECT_EQ(record.at("serial_number"), 42334);
}

TEST_F(OutputFolderTest, AudioHasNullMeasurements) {
  beacon::Burst burst = examples::plb_burst();
  burst.frequency_hz = burst.cn0_dbhz = std::nullopt;
  OutputFolder(path).add(burst);
  for (const char* field : {"frequency_hz", "cn0_dbhz", "time_sigma_s"}) {
    EXPECT_TRUE(json::parse(text("bursts.jsonl")).at(field).is_null()) << field;
  }
}

TEST_F(OutputFolderTest, ALocationHasBothSides) {
  OutputFolder(path).add(examples::plb_location());
  const json record = json::parse(text("locations.jsonl"));
  EXPECT_EQ(record.at("method"), "doppler");
  EXPECT_EQ(record.at("bursts"), 3);
  EXPECT_EQ(record.at("tca"), "2026-04-27T12:00:56.600000000Z");
  EXPECT_EQ(record.at("expected_error_km"), 14.5);
  EXPECT_EQ(record.at("positions").at(1),
            json::parse(R"({"lat": -28.334, "lon": -35.857, "probability": 0.21, "confidence": 1,
      "ellipse": {"major_km": 2.8, "minor_km": 1.4, "azimuth_deg": 145}, "expected_error_km": 120})"));
}

TEST_F(OutputFolderTest, SitFilesSortInOrderOfSendingThoughNumbersWrap) {
  OutputFolder folder(path);
  folder.add(numbered_alert(99'999));
  folder.add(numbered_alert(1));
  EXPECT_THAT(files(), ElementsAre("bursts.csv", "bursts.jsonl", "locations.jsonl", "sit/00000001-sit122.txt",
                                   "sit/00000002-sit122.txt", "solutions.csv"));
  EXPECT_EQ(sit::read_message(text("sit/00000002-sit122.txt")), numbered_alert(1));
}

TEST_F(OutputFolderTest, TheSummaryHoldsTheRunEvenWithANameThatIsNotUtf8) {
  OutputFolder folder(path);
  folder.add(examples::plb_burst());
  folder.finish({.version = "1.2.3",
                 .interrupted = true,
                 .inputs = {{{.name = "caf\xE9.h5",
                              .channels = {{.name = "leo", .sample_rate_hz = 1e5}},
                              .warnings = {"odd"}},
                             "cut short"}},
                 .settings = {{"threads", std::int64_t{2}}},
                 .counters = {{"samples", 7}},
                 .stage_seconds = {{"detect", 0.25}}});
  const json summary = json::parse(text("summary.json"));
  EXPECT_EQ(summary.at("version"), "1.2.3");
  EXPECT_EQ(summary.at("interrupted"), true);
  EXPECT_EQ(summary.at("inputs")[0].at("name"), "caf\uFFFD.h5");
  EXPECT_EQ(summary.at("inputs")[0].at("error"), "cut short");
  EXPECT_EQ(summary.at("inputs")[0].at("warnings")[0], "odd");
  EXPECT_EQ(summary.at("settings").at("threads"), 2);
  EXPECT_EQ(summary.at("counters"),
            json::parse(R"({"samples": 7, "bursts": 1, "beacons": 1, "locations": 0, "sit_messages": 0})"));
  EXPECT_EQ(summary.at("stage_seconds").at("detect"), 0.25);
}

TEST_F(OutputFolderTest, ARerunRemovesEveryEarlierResultAndNothingElse) {
  run_once();
  EXPECT_EQ(files().size(), 11U);
  for (const char* name : {"notes.txt", "sit/from-the-mcc.txt", ".sarlut-partial"}) {
    test::write_file(path / name, "/something");
  }
  const OutputFolder again(path);
  EXPECT_THAT(files(), ElementsAre("bursts.csv", "bursts.jsonl", "locations.jsonl", "notes.txt",
                                   "sit/from-the-mcc.txt", "solutions.csv"));
  EXPECT_EQ(text("bursts.jsonl") + text("locations.jsonl"), "");
}

TEST_F(OutputFolderTest, RecognisesAFolderOfVersionOne) {
  std::filesystem::create_directories(path);
  std::filesystem::copy(test::fixture("output-v1"), path, std::filesystem::copy_options::recursive);
  const json old_summary = json::parse(text("summary.json")).flatten();
  const json old_location = json::parse(text("locations.jsonl")).flatten();
  run_once();
  const json location = json::parse(text("locations.jsonl")).flatten();
  for (const auto& field : old_location.items()) {
    const std::string key = field.key().starts_with("/doubts/") ? "/doubts" : field.key();
    EXPECT_TRUE(location.contains(key) || location.contains(key + "/0")) << key;
  }
  EXPECT_EQ(json::parse(text("summary.json")).at("format_version"), old_summary.at("/format_version"));
}

TEST_F(OutputFolderTest, AForeignFileWithAResultsNameStopsTheRunAndNothingChanges) {
  run_once();
  test::write_file(path / "report.html", "<!DOCTYPE html>\n<h1>My own report</h1>");
  const std::set<std::string> before = files();
  EXPECT_THAT([&] { OutputFolder{path}; }, fails_with("report.html: sarlut did not write this"));
  EXPECT_EQ(files(), before);
  EXPECT_NE(text("bursts.jsonl"), "");
}

TEST_F(OutputFolderTest, RefusesAFolderInUseOrAFileInItsPlace) {
  const OutputFolder first(path);
  EXPECT_THAT([&] { OutputFolder{path}; }, fails_with("another run"));
  EXPECT_THAT([&] { OutputFolder{path / "bursts.jsonl"}; },
              fails_with("bursts.jsonl: cannot make the folder"));
}

TEST_F(OutputFolderTest, AFullDiskLeavesOnlyWholeRecordsAndASummary) {
  OutputFolder folder(path);
  folder.add(examples::plb_burst());
  const std::string one_line = text("bursts.jsonl");
  {
    const FileSizeLimit limit(40);
    EXPECT_THAT([&] { folder.add(numbered_alert(1)); }, fails_with("00000001-sit122.txt: cannot write: "));
  }
  {
    const FileSizeLimit limit(one_line.size() + 200);
    EXPECT_THAT([&] { folder.add(examples::plb_burst(50)); }, fails_with("bursts.jsonl: cannot write: "));
  }
  {
    const FileSizeLimit limit(2000);
    EXPECT_THAT([&] { folder.finish({}); }, fails_with("report.html: cannot write: "));
  }
  EXPECT_EQ(text("bursts.jsonl"), one_line);
  EXPECT_THAT(files(),
              ElementsAre("beacons.jsonl", "bursts.csv", "bursts.jsonl", "locations.jsonl", "positions.csv",
                          "positions.geojson", "positions.kml", "solutions.csv", "summary.json"));
  EXPECT_THAT(json::parse(text("summary.json")).at("error").get<std::string>(), HasSubstr("report.html"));
}

}  // namespace
}  // namespace sarlut::output
