// A station on a host that goes wrong: its disk, its databases, its clock and its drivers.

#include <sys/syscall.h>

#include <csignal>
#include <ctime>

#include "pipeline/station/receiving/stall_watch.hpp"
#include "running_station.hpp"

namespace {

std::atomic<std::int64_t> system_clock_shift_ns{0};

}  // namespace

/// Takes the place of the C library's function in this program, so that a test can step the system clock.
// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
extern "C" int clock_gettime(clockid_t clock, timespec* time) noexcept {
  constexpr std::int64_t second_ns = 1'000'000'000;
  const auto status = static_cast<int>(::syscall(SYS_clock_gettime, clock, time));
  const std::int64_t shifted_ns =
      time->tv_nsec + (clock == CLOCK_REALTIME ? system_clock_shift_ns.load() : 0);
  *time = {time->tv_sec + shifted_ns / second_ns, shifted_ns % second_ns};
  return status;
}

namespace sarlut::test {
namespace {

using testing::HasSubstr;

std::string three_beacons() { return simulated_radio("a", "beacons=3,duration_s=55,speed=max"); }

TEST(HostFaults, AStepOfTheSystemClockIsLoggedAndCarriedIntoTheErrors) {
  for (const double step_s : {0.4, 3.0}) {
    const ScratchFolder folder;
    StationRig rig(folder, "[station]\nclock_error_s = 0.001\n" +
                               simulated_radio("a", "beacons=100,duration_s=900,clock=none",
                                               "rate = '100k'\nbeacons = 'first'"));
    ASSERT_TRUE(rig.until([](const station::Status& now) { return now.radios[0].time_source.has_value(); }));
    system_clock_shift_ns += std::llround(1e9 * step_s);
    EXPECT_TRUE(rig.until([&](const station::Status& /*now*/) {
      const auto bursts = rig.board.news_after(0).bursts;
      return !bursts.empty() && bursts.back().value.channel->start_sigma_s > 0.9 * step_s;
    }));
    EXPECT_NE(rig.stop().health(), station::Health::good);
    EXPECT_THAT(rig.log(),
                testing::ContainsRegex("the system clock, which times its bursts, has jumped by \\+"));
  }
  system_clock_shift_ns = 0;
}

TEST(HostFaults, ADamagedDatabaseCostsNoAlert) {
  for (const auto& [file, complaint] :
       std::map<std::string, std::string>{{"console.db", "the console is not served: .*console.db"},
                                          {"station.db", "database was damaged.*station.db.damaged"}}) {
    const ScratchFolder folder;
    std::filesystem::create_directory(folder / "station");
    write_file(folder / "station" / file, std::string(8192, 'x'));
    const Outcome run = RunningStation(folder, "[console]\nenabled = true\n" + three_beacons()).finish();
    EXPECT_EQ(run.status, 0);
    EXPECT_THAT(run.out, testing::ContainsRegex(complaint));
    EXPECT_EQ(numbered_messages(folder / "station/sit").size(), 3U);
  }
}

TEST(HostFaults, AlertsWaitForAnMccWhoseDatabaseIsDamaged) {
  const ScratchFolder folder;
  std::filesystem::create_directories(folder / "station/mcc");
  write_file(folder / "station/mcc/mcc.db", std::string(8192, 'x'));
  const std::string rest = "[mcc]\n[[destination]]\nname = 'other'\naddress = 'other'\n";
  const Outcome run = RunningStation(folder, rest + three_beacons()).finish();
  EXPECT_THAT(run.out, testing::ContainsRegex("own MCC is not running.*mcc.db"));
  EXPECT_EQ(numbered_messages(folder / "other").size(), 3U);

  std::filesystem::remove(folder / "station/mcc/mcc.db");
  const RunningStation mended(folder, rest + simulated_radio("a", "plug=nowhere"));
  EXPECT_TRUE(
      eventually([&] { return mended.metric("outbox_delivered_total{destination=\"own-mcc\"}") == 3; }));
}

TEST(HostFaults, AStationStartsAndAlertsOnAFullDisk) {
  const ScratchFolder folder;
  if (Script("unshare -rm mount -t tmpfs none " + folder.path().string()).finish().status != 0) {
    GTEST_SKIP() << "it needs a mount namespace";
  }
  const std::string rest = "[console]\nenabled = true\n[[destination]]\nname = 'mcc'\naddress = 'mcc'\n";
  write_file(folder / "before.toml", rest + simulated_radio("a", "beacons=0,duration_s=1,speed=max"));
  write_file(folder / "station.toml", rest + three_beacons());
  write_file(folder / "full.sh",
             "mkdir station; mount -t tmpfs -o size=40m none station\n"
             "\"$1\" run --config before.toml --listen 127.0.0.1:0; cat /dev/zero >station/other\n"
             "\"$1\" run --config station.toml --listen 127.0.0.1:0 2>log\n");
  EXPECT_EQ(Script(fmt::format("cd '{}'; exec unshare -rm sh full.sh \"$0\"", folder.path().string()))
                .finish()
                .status,
            0);
  EXPECT_THAT(read_file(folder / "log"), HasSubstr("the disk is full"));
  EXPECT_EQ(numbered_messages(folder / "mcc").size(), 3U);
}

TEST(HostFaults, AHungDriverStarvesTheWatchdogAndAnUnpluggedRadioDoesNot) {
  const ScratchFolder hung_folder;
  const ScratchFolder unplugged_folder;
  const std::string quick = "rate = '100k'\ntimeout_s = 0.1";
  const RunningStation unplugged(unplugged_folder, simulated_radio("a", "plug=nowhere", quick));
  EXPECT_EQ(unplugged.get("/health").first, 503);
  StationRig rig(hung_folder, simulated_radio("a", "hang_at=0.1", quick));
  EXPECT_TRUE(rig.is_alive());
  EXPECT_TRUE(rig.until([&](const station::Status& /*now*/) { return !rig.is_alive(); }));
  EXPECT_THAT(rig.log(), HasSubstr("radio a has a driver that hangs"));
  EXPECT_THAT(unplugged.output_so_far(), testing::Not(HasSubstr("hangs")));
}

TEST(StallWatch, TellsOnlyOfWorkThatWaitsAndDoesNotMove) {
  station::StallWatch watch(10.0);
  EXPECT_FALSE(watch.has_stalled(0, false, 100.0));
  EXPECT_FALSE(watch.has_stalled(0, true, 200.0));
  EXPECT_FALSE(watch.has_stalled(0, false, 209.0));
  EXPECT_TRUE(watch.has_stalled(0, false, 211.0));
  EXPECT_FALSE(watch.has_stalled(1, false, 212.0));
}

}  // namespace
}  // namespace sarlut::test
