#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "drivers/recording/open_recording.hpp"
#include "tests/support/program.hpp"

namespace sarlut::cli {
namespace {

using testing::HasSubstr;

class SimulateCommand : public testing::Test {
 protected:
  test::Outcome simulate(std::vector<std::string> options) {
    options.insert(options.begin(), {"simulate", capture.string(), "--duration", "1"});
    return test::run_sarlut(options);
  }

  test::ScratchFolder folder;
  std::filesystem::path capture = folder / "pass.h5";
};

TEST_F(SimulateCommand, WritesTheCaptureThatWasAskedForAndItsTruth) {
  const test::Outcome outcome = simulate({"--beacon", "-17.5,179.9", "--beacon", "-18,-179,20", "--satellite",
                                          "meteor-m2 4", "--format", "cs16", "--rate", "125k", "--center",
                                          "406.04MHz", "--start", "2026-04-28 00:00"});
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  const drivers::RecordingInfo info = drivers::open_recording(capture)->info();
  const drivers::ChannelInfo& channel = info.channels.at(0);
  EXPECT_EQ(info.station->lon_deg, 179.9);
  EXPECT_EQ(channel.link, calibration::Link::onboard);
  EXPECT_EQ(channel.norad_id, 59051);
  EXPECT_EQ(channel.format, dsp::SampleFormat::int16);
  EXPECT_EQ(channel.rows, 125'000);
  EXPECT_EQ(channel.center_frequency_hz, 406.04e6);
  EXPECT_THAT(format_utc(*channel.start_time), testing::StartsWith("2026-04-28"));

  const auto truth = nlohmann::json::parse(test::read_file(folder / "pass.truth.json"));
  ASSERT_EQ(truth["beacons"].size(), 2U);
  EXPECT_EQ(truth["beacons"][1]["height_m"], 20.0);
  EXPECT_EQ(truth["bursts"].size(), 2U);
  EXPECT_THAT(outcome.out,
              HasSubstr(truth["beacons"][1]["hex_id"].get<std::string>() + "  -18.00000  -179.00000"));
}

TEST_F(SimulateCommand, ItsPlaybackIsLocatedWithTheCalibrationFromItsTruth) {
  ASSERT_EQ(test::run_sarlut({"simulate", capture.string(), "--link", "leo-sarr", "--rate", "96k",
                              "--duration", "10", "--beacons", "0", "--stored-beacons", "2"})
                .status,
            0);
  const auto truth = nlohmann::json::parse(test::read_file(folder / "pass.truth.json"));
  const auto process = [&](const std::string& calibration) {
    return test::run_sarlut({"process", capture.string(), "--sarp-calibration", calibration});
  };
  const std::string given = "Metop-B, " + truth["sarp_wrap_time"].get<std::string>();
  EXPECT_THAT(
      process(given + ", 10000001").out,
      HasSubstr("2 beacons, 2 located, " + std::to_string(truth["stored_bursts"].size()) + " bursts"));
  EXPECT_THAT(test::run_sarlut({"process", capture.string()}).out, HasSubstr("2 beacons, 0 located"));
  EXPECT_EQ(process("Metop-B").status, 2);
  EXPECT_EQ(process(given + ",5203205").status, 2);
}

TEST_F(SimulateCommand, TheSeedDecidesEveryByte) {
  const auto bytes_for = [this](const std::string& seed) {
    EXPECT_EQ(simulate({"--link", "direct", "--seed", seed, "--overwrite"}).status, 0);
    return test::read_file(capture);
  };
  const std::string first = bytes_for("5");
  EXPECT_TRUE(bytes_for("6") != first);
  EXPECT_TRUE(bytes_for("5") == first);
}

TEST_F(SimulateCommand, LeavesAnExistingFileAlone) {
  test::write_file(capture, "a real pass");
  const test::Outcome outcome = simulate({});
  EXPECT_EQ(outcome.status, 1);
  EXPECT_EQ(outcome.err,
            "sarlut: " + capture.string() + ": it exists; choose another name, or give --overwrite\n");
  EXPECT_EQ(test::read_file(capture), "a real pass");
}

TEST_F(SimulateCommand, ImpossibleOptionsAreBadUsageAndWriteNothing) {
  for (const auto& [name, value] : {std::pair{"--format", "cu8"},
                                    {"--cn0", "loud"},
                                    {"--repeater", "translating"},
                                    {"--repeater", "sarr-3"},
                                    {"--rate", "8k"}}) {
    const test::Outcome outcome = simulate({name, value});
    EXPECT_EQ(outcome.status, 2) << name;
    EXPECT_EQ(std::count(outcome.err.begin(), outcome.err.end(), '\n'), 1) << outcome.err;
  }
  EXPECT_TRUE(std::filesystem::is_empty(folder.path()));
}

}  // namespace
}  // namespace sarlut::cli
