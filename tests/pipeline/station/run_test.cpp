// `sarlut run`, `passes` and `devices` as an operator meets them.

#include <fmt/core.h>
#include <sys/un.h>

#include <csignal>
#include <nlohmann/json.hpp>
#include <regex>

#include "calibration/base/text.hpp"
#include "calibration/earth/frames.hpp"
#include "drivers/recording/open_recording.hpp"
#include "running_station.hpp"
#include "tools/simulate/scene/scene_recording.hpp"

namespace sarlut::test {
namespace {

using nlohmann::json;
using testing::HasSubstr;

/// Each beacon's last position A.
std::map<std::string, Site> final_positions(const std::filesystem::path& out) {
  std::map<std::string, Site> positions;
  const std::string text = read_file(out / "locations.jsonl");
  for (const std::string_view line : data_lines(text)) {
    const json location = json::parse(line);
    positions[location["hex_id"]] = {location["positions"][0]["lat"], location["positions"][0]["lon"]};
  }
  return positions;
}

/// A pass and what `process` makes of it. SARLUT_STATION_PASS may name an `onboard` capture to use instead.
class PlayedPass : public testing::Test {
 protected:
  PlayedPass() {
    if (const char* given = std::getenv("SARLUT_STATION_PASS")) {
      std::filesystem::create_symlink(std::filesystem::absolute(given), folder / "pass.h5");
    } else {
      simulate::write_capture(simulate::make_scene({.duration_s = 260.0, .random_beacons = 4}),
                              folder / "pass.h5");
    }
    const drivers::RecordingInfo info = drivers::open_recording(folder / "pass.h5")->info();
    write_file(folder / "orbits", info.orbits);
    station = fmt::format("[station]\nid = 7101\nsite = [{}, {}]\norbits = 'orbits'\n", info.station->lat_deg,
                          info.station->lon_deg);
    link =
        fmt::format("rate = '100k'\nlink = 'onboard'\nsatellite = {}\n", info.channels[0].norad_id.value());
    EXPECT_EQ(run_sarlut({"process", folder / "pass.h5", "--out", folder / "file"}).status, 0);
  }

  void expect_as_from_the_file(const std::string& out) const {
    const auto expected = final_positions(folder / "file");
    const auto found = final_positions(folder / out);
    ASSERT_GE(expected.size(), 4U);
    ASSERT_EQ(found.size(), expected.size());
    double largest_m = 0.0;
    for (const auto& [hex_id, site] : expected) {
      const double distance_m =
          (calibration::to_earth_fixed(site) - calibration::to_earth_fixed(found.at(hex_id))).norm();
      EXPECT_LT(distance_m, 10.0) << hex_id << " in " << out;
      largest_m = std::max(largest_m, distance_m);
    }
    fmt::print("{}: {} beacons within {:.2f} m\n", out, found.size(), largest_m);
  }

  ScratchFolder folder;
  std::string station;
  std::string link;
};

TEST_F(PlayedPass, GivesTheFilesPositionsAndSoDoesItsRecording) {
  const Outcome run = RunningStation(folder, station + "[recording]\nperiod_s = 900\nreserve = '50MB'\n" +
                                                 simulated_radio("a", "capture=pass.h5,speed=max", link))
                          .finish();
  ASSERT_EQ(run.status, 0) << run.out;
  expect_as_from_the_file("station");
  EXPECT_EQ(run_sarlut({"process", folder / "station/captures", "--out", folder / "replay"}).status, 0);
  expect_as_from_the_file("replay");

  std::map<std::string, std::vector<int>> kinds;
  for (const sit::Message& message : numbered_messages(folder / "station/sit")) {
    const auto* unlocated = std::get_if<sit::UnlocatedAlert>(&message);
    const std::string& sent = unlocated ? unlocated->detections[0].beacon_message
                                        : std::get<sit::DopplerAlert>(message).solutions[0].beacon_message;
    kinds[sent].push_back(sit::header_of(message).sit);
  }
  EXPECT_THAT(kinds, testing::Contains(testing::Pair(testing::_, testing::ElementsAre(122, 125, 125))));
}

TEST_F(PlayedPass, GivesThemThroughSoapySdrServer) {
  if (Script("command -v SoapySDRServer && command -v dbus-daemon && unshare -rn ip link set lo up")
          .finish()
          .status != 0) {
    GTEST_SKIP() << "it needs soapyremote-server, dbus-daemon, iproute2 and a network namespace";
  }
  write_file(folder / "station.toml",
             station +
                 "[[radio]]\ndevice = "
                 "'driver=remote,remote=127.0.0.1,remote:driver=sarlut,capture=pass.h5,speed=max'\n"
                 "stream_settings = 'remote:prot=tcp,remote:mtu=8000'\ntimeout_s = 120\n" +
                 link);
  // The server needs a system bus, on which it announces itself. It gets one of its own.
  write_file(folder / "remote.sh", R"(
    ip link set lo up
    export DBUS_SYSTEM_BUS_ADDRESS="unix:path=$PWD/bus"
    bus=$(dbus-daemon --session --address="$DBUS_SYSTEM_BUS_ADDRESS" --fork --print-pid)
    SOAPY_SDR_PLUGIN_PATH=")" SARLUT_MODULE_FOLDER R"(" SoapySDRServer --bind=127.0.0.1 &
    timeout 300 "$1" run --config station.toml
    status=$?
    kill -9 $! "$bus"
    exit $status)");
  const Outcome run =
      Script(fmt::format("cd '{}'; exec unshare -rn sh remote.sh \"$0\"", folder.path().string())).finish();
  ASSERT_EQ(run.status, 0) << run.err;
  expect_as_from_the_file("station");
}

TEST_F(PlayedPass, LosesNoAlertAndLittleOfTheCaptureToAKill) {
  // The destination is blocked, so that the alerts are still in the outbox.
  write_file(folder / "mcc", "");
  const std::string rest =
      station + "[recording]\nreserve = '50MB'\n[[destination]]\nname = 'mcc'\naddress = 'mcc'\n";
  RunningStation first(folder, rest + simulated_radio("a", "capture=pass.h5,speed=max,hang_at=255", link));
  const auto recorded_s = [&] {
    const std::filesystem::path captures = folder / "station/captures";
    return drivers::open_recording(drivers::folder_entries(captures).at(0))->info().channels[0].rows.value() /
           100e3;
  };
  ASSERT_TRUE(eventually([&] {
    return first.metric("radio_samples_total{radio=\"a\"}") >= 25.5e6 && first.metric("locations_total") >= 4;
  }));
  EXPECT_TRUE(eventually([&] { return recorded_s() > 253.0; })) << "it can be read while it is written";
  first.signal(SIGKILL);
  EXPECT_EQ(first.wait().status, 128 + SIGKILL);
  EXPECT_GT(recorded_s(), 253.0);

  std::filesystem::remove(folder / "mcc");
  const Outcome second =
      RunningStation(folder, rest + simulated_radio("a", "beacons=0,duration_s=1,speed=max")).finish();
  EXPECT_THAT(second.out, HasSubstr("received before the restart"));
  std::map<int, int> counts;
  for (const sit::Message& message : numbered_messages(folder / "mcc")) {
    ++counts[sit::header_of(message).sit];
  }
  // Each beacon's first alert and first position from before the kill, and its final one from after it.
  EXPECT_THAT(counts, testing::ElementsAre(testing::Pair(122, 4), testing::Pair(125, 8)));
}

TEST(Run, TellsSystemdAndItsHealthAndStopsThoughADriverHangs) {
  const ScratchFolder folder;
  const int systemd = ::socket(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK, 0);
  sockaddr_un address{.sun_family = AF_UNIX};
  (folder / "notify").string().copy(address.sun_path, sizeof(address.sun_path) - 1);
  ASSERT_EQ(::bind(systemd, reinterpret_cast<sockaddr*>(&address), sizeof(address)), 0);
  std::string notices;
  const auto was_told = [&](const std::string& notice) {
    std::array<char, 256> text{};
    notices.append(text.data(), std::max<ssize_t>(::read(systemd, text.data(), text.size()), 0));
    return notices.find(notice) != std::string::npos;
  };
  RunningStation station(folder,
                         simulated_radio("good", "beacons=60,duration_s=900") +
                             simulated_radio("hung", "hang_at=0.5", "rate = '100k'\ntimeout_s = 0.1"),
                         "NOTIFY_SOCKET=$PWD/notify");
  EXPECT_TRUE(eventually([&] { return was_told("READY=1WATCHDOG=1"); }));
  EXPECT_TRUE(eventually([&] {
    return station.get("/health").second.find("radio hung is down: its driver does not answer") !=
           std::string::npos;
  }));
  EXPECT_EQ(station.get("/health").first, 503);
  EXPECT_EQ(station.metric("radio_up{radio=\"hung\"}"), 0);
  EXPECT_TRUE(eventually([&] { return station.metric("alerts_total") > 0; }));
  const std::string metrics = station.get("/metrics").second;
  for (const std::string_view line : data_lines(metrics)) {
    EXPECT_THAT(std::string(line),
                testing::MatchesRegex(R"(sarlut_[a-z_]+(\{([a-z]+="[^"]+",?)+\})? [-+0-9.e]+)"));
  }
  EXPECT_THAT(run_sarlut({"run", "--config", folder / "station.toml", "--listen", "127.0.0.1:0"}).err,
              HasSubstr("another run"));

  station.signal(SIGINT);
  EXPECT_TRUE(eventually([&] { return was_told("STOPPING=1"); }));
  EXPECT_EQ(station.wait().status, 0);
  EXPECT_FALSE(numbered_messages(folder / "station/sit").empty());
  ::close(systemd);
}

TEST(Run, GoesOnAlertingOnADiskThatSomethingElseHasFilled) {
  const ScratchFolder folder;
  if (Script("unshare -rm mount -t tmpfs none " + folder.path().string()).finish().status != 0) {
    GTEST_SKIP() << "it needs a mount namespace";
  }
  write_file(folder / "station.toml",
             "[recording]\nreserve = '50MB'\n[[destination]]\nname = 'mcc'\naddress = 'mcc'\n" +
                 simulated_radio("a", "beacons=8,duration_s=55,speed=max,plug=plug"));
  write_file(folder / "full.sh",
             "mkdir station; mount -t tmpfs -o size=90m none station\n"
             "timeout 300 \"$1\" run --config station.toml --listen 127.0.0.1:0 2>log &\n"
             "until grep -qs listening log || ! kill -0 $!; do sleep 0.1; done\n"
             "cat /dev/zero >station/other; touch plug; wait $!\n");
  EXPECT_EQ(Script(fmt::format("cd '{}'; exec unshare -rm sh full.sh \"$0\"", folder.path().string()))
                .finish()
                .status,
            0);
  EXPECT_THAT(read_file(folder / "log"), HasSubstr("recording is stopped"));
  EXPECT_EQ(numbered_messages(folder / "mcc").size(), 8U);
}

TEST(Run, DemonstratesALocatedAlertThatReachesARescueCentre) {
  const ScratchFolder folder;
  RunningProgram demo({"run", "--demo", "--out", folder / "demo", "--listen", "127.0.0.1:0"});
  EXPECT_TRUE(eventually([&] { return demo.output_so_far().find("located") != std::string::npos; }));
  demo.signal(SIGTERM);
  EXPECT_EQ(demo.wait().status, 0);
  EXPECT_TRUE(std::ranges::any_of(
      std::filesystem::recursive_directory_iterator(folder / "demo/mcc"), [](const auto& entry) {
        return entry.path().extension() == ".TXT" && read_file(entry).find("DOPPLER A") != std::string::npos;
      }));
}

TEST(Run, ChecksAConfigurationAndNamesTheLineThatIsWrong) {
  const ScratchFolder folder;
  const auto check = [&](const std::string& config) {
    write_file(folder / "station.toml", config);
    return run_sarlut({"run", "--config", folder / "station.toml", "--check"});
  };
  const std::string radio = simulated_radio("a", "seed=1");
  const std::vector<std::pair<std::string, std::string>> cases{
      {radio + "gain = 30", "line 5: radio.gain: no such setting; did you mean 'gain_db'?"},
      {radio + "center = '460MHz'",
       "line 5: radio.center: at this rate the radio would not receive 406.05 MHz"},
      {radio + "link = 'meo'", "radio.center: give the downlink's frequency"},
      {radio + radio, "line 6: radio.name: 'a' is used twice"},
      {radio + "[recording]\nquota = 50", "line 6: recording.quota: '50' is not a size"},
      {radio + "[[destination]]\nname = 'x'\naddress = 'http://127.0.0.1/'", "line 7: destination.address:"},
      {"[station]\nsiet = [1, 2]\n" + radio, "line 2: station.siet: no such setting; did you mean 'site'?"},
      {"[[radios]]\nrate = 1", "line 1: radios: no such setting; did you mean 'radio'?"},
      {"[[radio]]\ndevice = 'serial=1'", "line 2: radio.device: 'serial=1' names no driver"},
      {"[[radio]]\ndevice = 'driver=nothing'\nrate = '1M'", "driver 'nothing' is not installed"},
      {simulated_radio("a", "sped=2"), "line 3: radio.device: 'sped=2' is not an argument"},
      {simulated_radio("../a", "seed=1"), "line 2: radio.name:"},
      {simulated_radio("a", "seed=1", "rate = '1M'\nlink = 'leo-sarr'"),
       "line 5: radio.link: following a satellite needs"},
  };
  for (const auto& [config, complaint] : cases) {
    const Outcome outcome = check(config);
    EXPECT_EQ(outcome.status, 1) << config;
    EXPECT_THAT(outcome.err, HasSubstr(complaint));
  }
  // The example, with the drivers that are at hand.
  write_file(folder / "sarsat.tle", simulate::make_scene({.duration_s = 10.0}).info.orbits);
  const std::string example = read_file(fixture("../../data/station/station.toml"));
  const Outcome sound =
      check(std::regex_replace(example, std::regex("driver=rtlsdr,serial"), "driver=sarlut,seed"));
  EXPECT_THAT(sound.out, HasSubstr("sound")) << sound.err;
  EXPECT_FALSE(std::filesystem::exists(folder / "station"));

  const Outcome passes =
      run_sarlut({"passes", "--config", folder / "station.toml", "--start", "2026-04-27T11:00Z", "--hours",
                  "1", "--satellite", "Metop-B", "--json"});
  const json pass = json::parse(passes.out);
  EXPECT_EQ(pass["channel"], "dish");
  EXPECT_THAT(pass["start"].get<std::string>(), testing::StartsWith("2026-04-27T11:19"));
  EXPECT_THAT(run_sarlut({"devices", "driver=sarlut"}).out,
              HasSubstr("device = \"driver=sarlut\"\n  input 0: CS8"));
}

}  // namespace
}  // namespace sarlut::test
