#include <fmt/format.h>
#include <gmock/gmock.h>

#include <csignal>
#include <nlohmann/json.hpp>

#include "calibration/base/csv.hpp"
#include "drivers/recording/open_recording.hpp"
#include "pipeline/locate/arrival/solver.hpp"
#include "pipeline/process/network/stream.hpp"
#include "tests/support/servers.hpp"
#include "tools/simulate/scene/scene_recording.hpp"

namespace sarlut::test {
namespace {

using testing::HasSubstr;

std::vector<nlohmann::json> records_in(const std::string& text) {
  std::vector<nlohmann::json> records;
  for (const std::string_view line : data_lines(text)) {
    records.push_back(nlohmann::json::parse(line));
  }
  return records;
}

/// Two low passes over two beacons, and the run `first` on them.
class Archive : public testing::Test {
 protected:
  Archive() {
    simulate::write_capture(scene, capture);
    EXPECT_EQ(run_sarlut({"process", capture, "--out", folder / "first"}).status, 0);
  }

  [[nodiscard]] std::vector<nlohmann::json> records(const std::string& name) const {
    return records_in(read_file(folder / name));
  }

  ScratchFolder folder;
  std::filesystem::path capture = folder / "passes.h5";
  simulate::Scene scene = simulate::make_scene({.duration_s = 260.0,
                                                .sample_rate_hz = 28e3,
                                                .center_frequency_hz = 406.037e6,
                                                .beacon_sites = {{-17.0, -44.0}, {-14.0, -49.0}},
                                                .random_beacons = 0,
                                                .passes = 2});
};

TEST_F(Archive, HasEachBeaconsHistoryAndTablesThatLinkSolutionsToTheirBursts) {
  const std::vector<nlohmann::json> beacons = records("first/beacons.jsonl");
  ASSERT_EQ(beacons.size(), 2U);
  for (const nlohmann::json& beacon : beacons) {
    const Site truth =
        std::ranges::find(scene.beacons, beacon["hex_id"].get<std::string>(), &simulate::Beacon::hex_id)
            ->site;
    const nlohmann::json& best = beacon["best"];
    EXPECT_EQ(beacon["history"].size(), 2U);
    EXPECT_EQ(beacon["links"], nlohmann::json({"onboard"}));
    EXPECT_EQ(best["side_settled"], true);
    EXPECT_EQ(best["moved"], false);
    EXPECT_LT(locate::distance_km({best["positions"][0]["lat"], best["positions"][0]["lon"]}, truth.lat_deg,
                                  truth.lon_deg),
              best["expected_error_km"]);
  }

  std::map<std::string, std::string> beacon_of_burst;
  const std::string bursts = read_file(folder / "first/bursts.csv");
  for (const std::string_view row : data_lines(bursts)) {
    const std::vector<std::string> cells = csv_cells(row, ',');
    EXPECT_EQ(cells.size(), 21U);
    beacon_of_burst[cells.at(0)] = cells.at(2);
  }
  EXPECT_EQ(beacon_of_burst.size(), 1 + records("first/bursts.jsonl").size());
  const std::string solutions = read_file(folder / "first/solutions.csv");
  const std::vector<std::string_view> rows = data_lines(solutions);
  ASSERT_EQ(rows.size(), 5U);
  for (const std::string_view row : std::span(rows).subspan(1)) {
    const std::vector<std::string> cells = csv_cells(row, ',');
    EXPECT_GE(std::ssize(split(cells.at(18), ' ')), std::stoi(cells.at(5)));
    for (const std::string_view id : split(cells.at(18), ' ')) {
      EXPECT_EQ(beacon_of_burst.extract(std::string(id)).mapped(), cells.at(2));
    }
  }
  EXPECT_EQ(beacon_of_burst.size(), 1U) << "only the heading is of no solution";
}

TEST_F(Archive, OneBeaconIsCutOutAndCompareTellsWhatThatLost) {
  const std::string kept = scene.beacons[0].hex_id;
  const Outcome cut = run_sarlut({"convert", capture, folder / "one.h5", "--beacon", kept});
  ASSERT_EQ(cut.status, 0) << cut.err;
  EXPECT_LT(std::filesystem::file_size(folder / "one.h5"), std::filesystem::file_size(capture) / 10);
  run_sarlut({"process", folder / "one.h5", "--out", folder / "second"});
  const std::vector<nlohmann::json> changes = records_in(
      run_sarlut({"compare", folder / "first", folder / "second", "--json", "--moved", "0.3"}).out);
  ASSERT_FALSE(changes.empty());
  for (const nlohmann::json& change : changes) {
    EXPECT_EQ(change["change"], "lost") << change;
    EXPECT_NE(change["hex_id"], kept) << change;
  }
  EXPECT_THAT(run_sarlut({"compare", folder / "second", folder / "first", "--moved", "0.3"}).out,
              testing::ContainsRegex("positions +2 +4 +2 +0 +0"));
  EXPECT_THAT(run_sarlut({"compare", folder / "first", folder / "first"}).out, HasSubstr("do not differ"));

  // One position is put on its mirror.
  std::vector<nlohmann::json> locations = records("first/locations.jsonl");
  std::swap(locations[0]["positions"][0], locations[0]["positions"][1]);
  std::string lines;
  for (const nlohmann::json& location : locations) {
    lines += location.dump() + '\n';
  }
  write_file(folder / "second/locations.jsonl", lines);
  EXPECT_THAT(run_sarlut({"compare", folder / "first", folder / "second"}).out,
              HasSubstr("as A and B changed places"));
  EXPECT_THAT(run_sarlut({"compare", folder / "first", folder.path()}).err,
              HasSubstr("it has no bursts.jsonl"));
  EXPECT_THAT(
      run_sarlut({"convert", capture, folder / "none.h5", "--until", "20", "--beacon", "C00F429578002C1"})
          .err,
      HasSubstr("no burst of C00F429578002C1"));
}

TEST_F(Archive, BatchReceivesNothingAgainForOtherSettingsOfLocationAndTakesAnMcc) {
  std::vector<std::string> command{"batch", capture, "--out", folder / "batch"};
  EXPECT_THAT(run_sarlut(command).err, HasSubstr("1 part received"));
  command.insert(command.end(), {"--terrain", "none", "--clock-error", "3", "--station-id", "7105",
                                 "--station", "-15,-47,900", "--mcc"});
  const Outcome again = run_sarlut(command);
  EXPECT_EQ(again.status, 0) << again.err;
  EXPECT_THAT(again.err, HasSubstr("0 parts received"));
  EXPECT_GT(records("batch/locations.jsonl").at(0)["expected_error_km"],
            records("first/locations.jsonl").at(0)["expected_error_km"]);
  EXPECT_TRUE(std::filesystem::exists(folder / "batch/mcc"));
  command.insert(command.end(), {"--beacons", "both"});
  EXPECT_THAT(run_sarlut(command).err, HasSubstr("1 part received"));
}

TEST_F(Archive, QualityJudgesARunThatKnewNoBeaconsPlace) {
  EXPECT_THAT(run_sarlut({"quality", folder / "first"}).err, HasSubstr("no beacon of known place"));
  const Outcome outcome = run_sarlut({"quality", folder / "first", "--test-beacon",
                                      scene.beacons[0].hex_id + ",-17,-44,0", "--out", folder / "proof"});
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(outcome.out, testing::ContainsRegex("within 20 km +95 % +100.0 % +2 +too few cases"));
  EXPECT_THAT(read_file(folder / "proof/quality.html"), HasSubstr("Distribution of the errors"));
  EXPECT_THAT(read_file(folder / "proof/quality.csv"),
              testing::StartsWith("day,link,channel,hex_id,expected,"));
  EXPECT_EQ(run_sarlut({"quality", folder / "first", "--from", "2030-01-01"}).status, 1);
  EXPECT_EQ(run_sarlut({"quality", folder / "first", "--from", "soon"}).status, 2);
}

TEST(Convert, CutsTheVerySamplesOfASpanFromAFileOrAPipe) {
  const ScratchFolder folder;
  std::string samples;
  for (int index = 0; index < 160'000; ++index) {
    samples += static_cast<char>(index * 7 % 251);
  }
  write_file(folder / "raw.cs8", samples);
  const auto convert = [&](const std::string& input, std::vector<std::string> cut) {
    cut.insert(cut.begin(),
               {"convert", input, folder / "cut.sigmf-meta", "--force", "--no-bursts", "--format", "cs8",
                "--rate", "8k", "--center", "406.05MHz", "--start", "2026-04-27T12:00:00Z"});
    return run_sarlut(cut, input == "-" ? samples : "");
  };
  for (const std::string& input : {(folder / "raw.cs8").string(), std::string("-")}) {
    EXPECT_EQ(convert(input, {"--from", "2026-04-27T12:00:02.5Z", "--until", "10"}).status, 0);
    EXPECT_TRUE(read_file(folder / "cut.sigmf-data") == samples.substr(40'000, 120'000));
    EXPECT_EQ(drivers::open_recording(folder / "cut.sigmf-meta")->info().channels.at(0).start_time,
              parse_utc("2026-04-27T12:00:02.5Z"));
  }
  EXPECT_THAT(convert(folder / "raw.cs8", {"--from", "11"}).err,
              HasSubstr("has no samples at that time; it holds 10 s"));
  EXPECT_EQ(convert(folder / "raw.cs8", {"--until", "3", "--duration", "1"}).status, 2);
}

TEST(Stations, AreSimulatedTogetherAndLocatedFromRawFilesOrAStream) {
  const ScratchFolder folder;
  const std::vector<std::string> sites{"-15.86,-47.9,1060", "-23.55,-46.63,760", "-12.97,-38.5,20"};
  ASSERT_EQ(run_sarlut({"simulate",
                        folder / "net.h5",
                        "--link",
                        "meo",
                        "--station",
                        sites[0],
                        "--station",
                        sites[1],
                        "--station",
                        sites[2],
                        "--clock-error",
                        "0.5",
                        "--beacon",
                        "-18,-37",
                        "--reference-beacons",
                        "1",
                        "--duration",
                        "55",
                        "--rate",
                        "70k"})
                .status,
            0);
  const nlohmann::json truth = nlohmann::json::parse(read_file(folder / "net.truth.json"));
  std::vector<std::string> options{"--reference-beacon",
                                   truth["beacons"][1]["hex_id"].get<std::string>() + ',' + sites[0],
                                   "--orbits", folder / "orbits.tle"};
  std::vector<std::string> command{"process", "--out",    folder / "out", "--link",    "meo",  "--rate",
                                   "70k",     "--center", "1544.1MHz",    "--beacons", "first"};
  for (std::size_t index = 0; index < 3; ++index) {
    const auto recording = drivers::open_recording(folder / fmt::format("net-{}.h5", 7101 + index));
    const drivers::ChannelInfo& channel = recording->info().channels.at(0);
    std::string samples(2 * channel.rows.value(), '\0');
    for (std::size_t done = 0; done < samples.size();) {
      done += 2 * recording->read(0, std::as_writable_bytes(std::span(samples).subspan(done))).rows;
    }
    const std::filesystem::path raw = folder / fmt::format("me@home{}.cs8", index);
    write_file(raw, samples);
    write_file(folder / "orbits.tle", recording->info().orbits);
    command.push_back(fmt::format("{}@satellite={}@station={}@station_id={}@start={}", raw.string(),
                                  *channel.norad_id, sites[index], 7101 + index,
                                  format_utc(*channel.start_time)));
  }
  command.insert(command.end(), options.begin(), options.end());
  const Outcome outcome = run_sarlut(command);
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  const auto expect_position = [&](const std::string& name) {
    const nlohmann::json last = records_in(read_file(folder / name / "locations.jsonl")).back();
    const double error_km =
        locate::distance_km({last["positions"][0]["lat"], last["positions"][0]["lon"]}, -18.0, -37.0);
    EXPECT_LT(error_km, std::min(10.0, last["expected_error_km"].get<double>()));
    EXPECT_EQ(last["channels"].size(), 3U);
  };
  expect_position("out");
  EXPECT_THAT(run_sarlut({"process", "a.cs8@sattelite=E07"}).err, HasSubstr("an input's own options are"));

  const NatsServer server;
  const std::string url = fmt::format("nats://127.0.0.1:{}/coast", server.port);
  write_file(folder / "password", "secret\n");
  options.insert(options.end(), {url, "--user", "lut", "--password-file", folder / "password"});
  for (const nlohmann::json& burst : records_in(read_file(folder / "out/bursts.jsonl"))) {
    const nlohmann::json letter{
        {"format", "sarlut-bursts"}, {"version", 1}, {"bursts", nlohmann::json::array({burst})}};
    network::make_sender({url, "lut", "secret"}, burst["station_id"])
        ->deliver({.text = letter.dump()}, std::atomic<bool>(false));
  }
  const auto locate = [&](std::vector<std::string> arguments) {
    arguments.insert(arguments.end(), options.begin(), options.end());
    return arguments;
  };
  EXPECT_EQ(run_sarlut(locate({"locate", "--out", folder / "held"})).status, 0);
  expect_position("held");
  RunningProgram follower(locate({"locate", "--follow", "--out", folder / "live"}));
  EXPECT_TRUE(eventually([&] { return follower.output_so_far().find("located") != std::string::npos; }));
  follower.signal(SIGINT);
  EXPECT_EQ(follower.wait().status, 0);
  expect_position("live");
  EXPECT_THAT(read_file(folder / "live/summary.json"), testing::Not(HasSubstr("secret")));
}

}  // namespace
}  // namespace sarlut::test
