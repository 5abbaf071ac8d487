// The station's parts by themselves: the sample clock, the schedule, the rotator, the recorder.

#include <fmt/core.h>

#include <future>

#include "calibration/orbits/motion/orbit.hpp"
#include "calibration/orbits/motion/passes.hpp"
#include "drivers/radio/sample_clock.hpp"
#include "drivers/recording/open_recording.hpp"
#include "drivers/system/host_clock.hpp"
#include "pipeline/station/receiving/calibrator.hpp"
#include "pipeline/station/recording/recorder.hpp"
#include "pipeline/station/tracking/pointer.hpp"
#include "pipeline/station/tracking/schedule.hpp"
#include "rig.hpp"
#include "tools/simulate/scene/scene.hpp"
#include "tools/simulate/signals/noise.hpp"

namespace sarlut::test {
namespace {

using calibration::Link;
using drivers::radio::SampleClock;
using station::ScheduledPass;
using namespace std::chrono_literals;

const UtcTime demo_day = *parse_utc("2026-04-28T00:00Z");
constexpr Site demo_site{-15.86, -47.90, 1060.0};

struct HostCase {
  const char* name;
  int blocks_a_buffer;  ///< That a driver hands over at once.
  bool drops;
  bool reported;
  double starved_s;
};

class SampleClockOn : public testing::TestWithParam<HostCase> {};

TEST_P(SampleClockOn, TimesStayRightThroughDropsJitterAndDrift) {
  const HostCase& host = GetParam();
  constexpr std::int64_t rows = 50'000;
  constexpr double block_s = 0.05 * (1 + 40e-6);
  SampleClock clock(1e6);
  simulate::Random random(3);
  std::deque<double> true_s;
  double lost_s = 0.0;
  double arrival_s = 0.0;
  std::int64_t lost_rows = 0;
  for (int block = 0; block < 4000; ++block) {
    const bool after_drop = host.drops && block % 100 == 0 && block > 0 && block <= 500;
    lost_s += after_drop ? 0.5 : 0.0;
    true_s.push_back(1000.0 + block * block_s + lost_s);
    const int buffer_end = (block / host.blocks_a_buffer + 1) * host.blocks_a_buffer;
    const double jitter_s = block % host.blocks_a_buffer == 0 ? random.uniform(0.0, 0.01) : 0.0;
    const double starved_s = block % 700 == 650 ? host.starved_s : 0.0;
    arrival_s = std::max(arrival_s + 1e-4, 1000.0 + buffer_end * block_s + lost_s + jitter_s + starved_s);
    clock.add({block * rows, rows, arrival_s, after_drop && host.reported});
    while (const auto place = clock.next(block == 3999)) {
      ASSERT_NEAR(place->host_s, true_s.front(), 0.012) << "block " << block;
      true_s.pop_front();
      lost_rows += place->lost_rows;
    }
  }
  EXPECT_TRUE(true_s.empty());
  EXPECT_NEAR(lost_rows, lost_s * 1e6, host.drops ? 30'000 : 0);
}

INSTANTIATE_TEST_SUITE_P(Hosts, SampleClockOn,
                         testing::Values(HostCase{"reported", 1, true, true, 0.0},
                                         HostCase{"silent", 1, true, false, 0.0},
                                         HostCase{"large_buffers", 10, true, true, 0.0},
                                         HostCase{"starved_reader", 1, false, false, 2.5}),
                         [](const auto& host) { return host.param.name; });

TEST(Radio, TakesItsTimeFromAPulsePerSecondIfThereIsOne) {
  radio::register_simulated_radio();
  const auto first_block = [](const std::string& clock) {
    drivers::radio::Radio radio(
        {.device = {.arguments = {{"driver", "sarlut"}, {"clock", clock}, {"beacons", "0"}},
                    .sample_rate_hz = 48e3,
                    .tunings = {{.center_hz = 406.05e6}},
                    .time_source = "external"}},
        "a");
    return radio.take();
  };
  const CapturedLog log;
  const UtcTime before = drivers::system_time();
  const auto block = first_block("pps");
  EXPECT_EQ(block->time_source, drivers::radio::TimeSource::pps);
  EXPECT_GT(block->time, before + 1s);  // One pulse to see that there are any, and one to set the time on.
  EXPECT_LT(block->time, drivers::system_time());
  EXPECT_EQ(first_block("ticks")->time_source, drivers::radio::TimeSource::system);
  EXPECT_THAT(log.text(), testing::HasSubstr("no pulse per second"));
}

std::string low_orbits() {
  return simulate::make_scene({.duration_s = 10.0, .random_beacons = 0}).info.orbits;
}

TEST(Schedule, SettlesConflictsBetweenLowPasses) {
  calibration::OrbitCatalogue orbits;
  orbits.add_text(low_orbits());
  std::vector<station::Antenna> antennas{{"a", Link::leo_sarr}};
  const auto plan = [&] {
    return station::schedule_passes(orbits, demo_site, antennas, {}, demo_day, demo_day + 72h);
  };
  const std::vector<ScheduledPass> tracks = plan();
  EXPECT_GT(std::ranges::count(tracks, "", &ScheduledPass::channel), 0);
  for (const ScheduledPass& one : tracks) {
    bool outranked = false;
    for (const ScheduledPass& other : tracks) {
      const bool collide = &one != &other && one.start < other.end + 29s && other.start < one.end + 29s;
      EXPECT_FALSE(collide && one.channel == "a" && other.channel == "a");
      const bool is_better = other.norad_id == 38771 || other.max_elevation_deg > one.max_elevation_deg;
      outranked = outranked || (collide && other.channel == "a" && is_better);
    }
    EXPECT_TRUE(one.channel == "a" || outranked);
  }
  antennas.push_back({"b", Link::leo_sarr});
  EXPECT_EQ(plan().size(), tracks.size());
  EXPECT_EQ(std::ranges::count(plan(), "", &ScheduledPass::channel), 0);
}

/// The horizontal dilution of precision at the site.
double dilution(const calibration::OrbitCatalogue& orbits, const std::vector<int>& satellites, UtcTime time) {
  const calibration::LocalFrame frame(demo_site);
  std::vector<std::array<double, 2>> sights;
  for (const int norad_id : satellites) {
    const calibration::Vector3 sight =
        (orbits.orbit(norad_id, time)->position_m(time) - frame.origin_m).normalized();
    sights.push_back({sight.dot(frame.east), sight.dot(frame.north)});
  }
  const auto moment = [&](std::size_t row, std::size_t column) {
    std::array<double, 3> sums{};
    for (const auto& sight : sights) {
      sums = {sums[0] + sight[row], sums[1] + sight[column], sums[2] + sight[row] * sight[column]};
    }
    return sums[2] - sums[0] * sums[1] / sights.size();
  };
  return std::sqrt((moment(0, 0) + moment(1, 1)) /
                   (moment(0, 0) * moment(1, 1) - moment(0, 1) * moment(0, 1)));
}

TEST(Schedule, ChoosesMediumSatellitesForTheirGeometry) {
  calibration::OrbitCatalogue orbits;
  station::TrackingSettings settings;
  for (int slot = 0; slot < 24; ++slot) {  // Walker 24/3/1, as Galileo.
    const int plane = slot / 8;
    orbits.add({"", 90'000 + slot, demo_day, 1.7047, 1e-4, 56.0, 120.0 * plane, 0.0,
                45.0 * (slot % 8) + 15.0 * plane});
    settings.satellites.push_back(90'000 + slot);
  }
  const std::vector<station::Antenna> antennas{
      {"a", Link::meo}, {"b", Link::meo}, {"c", Link::meo}, {"d", Link::meo}};
  const auto tracks =
      station::schedule_passes(orbits, demo_site, antennas, settings, demo_day, demo_day + 6h);
  EXPECT_LT(tracks.size(), 24U) << "the antennas should stay on a satellite for an hour on average";
  double chosen_sum = 0.0;
  double highest_sum = 0.0;
  for (UtcTime time = demo_day + 5min; time < demo_day + 6h; time += 30min) {
    const auto elevation_deg = [&](int norad_id) {
      return calibration::LocalFrame(demo_site).elevation_deg(orbits.orbit(norad_id, time)->position_m(time));
    };
    std::set<int> chosen;
    for (const ScheduledPass& track : tracks) {
      if (track.start <= time && time < track.end) {
        chosen.insert(track.norad_id);
        EXPECT_GE(elevation_deg(track.norad_id), 5.0);
      }
    }
    ASSERT_EQ(chosen.size(), 4U);
    std::vector<int> highest = settings.satellites;
    std::ranges::sort(highest, std::greater(), elevation_deg);
    highest.resize(4);
    chosen_sum += dilution(orbits, {chosen.begin(), chosen.end()}, time);
    highest_sum += dilution(orbits, highest, time);
  }
  EXPECT_LT(chosen_sum, 0.85 * highest_sum);
}

TEST(Sky, ReloadsTheOrbitFileAndSurvivesABadOne) {
  const ScratchFolder folder;
  const std::string all = low_orbits();
  write_file(folder / "orbits", all.substr(0, all.find("METEOR")));
  const station::Settings settings{.station = {.site = demo_site},
                                   .orbit_files = {folder / "orbits"},
                                   .radios = {{.antennas = {{"a", Link::leo_sarr}}}}};
  station::Sky sky(settings);
  const std::size_t few = sky.schedule(demo_day, demo_day + 24h).size();
  EXPECT_FALSE(sky.reload());
  write_file(folder / "orbits", all);
  EXPECT_TRUE(sky.reload());
  const std::size_t many = sky.schedule(demo_day, demo_day + 24h).size();
  EXPECT_GT(many, 2 * few);

  write_file(folder / "orbits", "<html>503 Service Unavailable</html>");
  sky.reload();
  station::Status status{.now = demo_day};
  sky.report(status);
  EXPECT_EQ(status.schedule.size(), many);
  EXPECT_EQ(status.health(), station::Health::degraded);
}

TEST(Pointer, CrossesNorthWithoutSwingingRound) {
  const std::vector<drivers::Direction> path{{30, 5}, {10, 20}, {350, 20}, {320, 5}};
  const auto azimuths = [&](const drivers::RotatorLimits& limits) {
    std::vector<double> result;
    std::ranges::transform(station::fit_path(path, limits), std::back_inserter(result),
                           &drivers::Direction::azimuth_deg);
    return result;
  };
  EXPECT_THAT(azimuths({{0, 0}, {450, 90}}), testing::ElementsAre(390, 370, 350, 320));
  EXPECT_THAT(azimuths({{-180, 0}, {180, 90}}), testing::ElementsAre(30, 10, -10, -40));
  EXPECT_THAT(azimuths({{0, 0}, {360, 180}}), testing::ElementsAre(210, 190, 170, 140));
  EXPECT_EQ(station::fit_path(path, {{0, 0}, {360, 180}}).front().elevation_deg, 175);
  EXPECT_THAT(azimuths({{0, 0}, {360, 90}}), testing::ElementsAre(30, 10, 350, 320));
}

TEST(Pointer, WaitsForRotctldAndAimsWhereTheSatelliteRises) {
  const ScratchFolder folder;
  write_file(folder / "orbits", low_orbits());
  const station::Antenna antenna{"dish", Link::leo_sarr, 38771, "127.0.0.1", free_port()};
  const station::Settings settings{.station = {.site = demo_site},
                                   .orbit_files = {folder / "orbits"},
                                   .radios = {{.antennas = {antenna}}}};
  station::Sky sky(settings);
  // The dummy starts at north, and turns slowly.
  const ScheduledPass track =
      std::ranges::min(sky.schedule(demo_day, demo_day + 120h), {}, &ScheduledPass::start_azimuth_deg);
  const station::Pointer pointer(antenna, demo_site, sky, [&] { return track.start - 1min; });
  ASSERT_TRUE(eventually([&] { return !pointer.status().error.empty(); }));

  const Script rotctld(
      fmt::format("exec rotctld -m 1 -T 127.0.0.1 -t {} -C min_az=0,max_az=360", antenna.rotator_port));
  EXPECT_TRUE(eventually([&] {
    const station::RotatorStatus now = pointer.status();
    return now.azimuth_deg &&
           std::hypot(*now.azimuth_deg - track.start_azimuth_deg, *now.elevation_deg - 5.0) < 0.6;
  })) << pointer.status().error;
}

TEST(Calibrator, IgnoresAnImitatorAndPrefersBeaconsToCarriers) {
  station::Calibrator calibrator("a", std::nullopt, {{demo_day, "b", "reference beacon", 7.0, 0.1}});
  EXPECT_EQ(calibrator.error_ppm(), 0.0);
  for (const double error_ppm : {12.0, -40.0, 12.01}) {
    calibrator.add_reference_beacon(demo_day, error_ppm);
  }
  for (int count = 0; count < 500; ++count) {
    calibrator.add_carrier(demo_day + 1h, 14.0);
  }
  EXPECT_EQ(calibrator.error_ppm(), 12.0);
}

/// Seconds of silence at 1 MS/s, a tenth at a time.
struct RecorderInput {
  std::shared_ptr<const drivers::radio::StreamInfo> stream;
  std::shared_ptr<station::Take> take =
      std::make_shared<station::Take>(station::Take{{.name = "a",
                                                     .channels = {{.name = "a",
                                                                   .format = dsp::SampleFormat::int16,
                                                                   .sample_rate_hz = 1e6,
                                                                   .start_time = demo_day}}}});
  std::int64_t next_index = 0;

  explicit RecorderInput(bool waits)
      : stream(new drivers::radio::StreamInfo{
            .format = dsp::SampleFormat::int16, .sample_rate_hz = 1e6, .centers_hz = {406e6}}) {
    take->waits_for_disk = waits;
  }

  void feed(station::Recorder& recorder, int seconds) {
    for (int count = 0; count < 10 * seconds; ++count, next_index += 100'000) {
      recorder.add(take, std::make_shared<drivers::radio::Block>(
                             drivers::radio::Block{.stream = stream,
                                                   .first_index = next_index,
                                                   .rows = 100'000,
                                                   .bytes = std::make_unique<std::byte[]>(400'000)}));
    }
  }
};

TEST(Recorder, CutsPeriodsMarksGapsAndDropsTheOldestOfItsOwnFiles) {
  const ScratchFolder folder;
  write_file(folder / "mine.h5", "a user's own");
  {
    station::Recorder recorder({folder.path(), 2.0, 20'000'000, 0}, [](drivers::RecordingInfo&) {});
    RecorderInput input(true);
    input.feed(recorder, 9);
    input.next_index += 1234;
    input.feed(recorder, 1);
    recorder.end(input.take);
  }
  EXPECT_THAT(drivers::folder_entries(folder.path()),
              testing::ElementsAre(folder / "mine.h5", folder / "sarlut_20260428T000006Z_a.h5",
                                   folder / "sarlut_20260428T000008Z_a.h5"));
  const drivers::ChannelInfo last =
      drivers::open_recording(folder / "sarlut_20260428T000008Z_a.h5")->info().channels.at(0);
  EXPECT_EQ(last.start_time, demo_day + 8s);
  EXPECT_EQ(last.rows, 2'000'000);
  EXPECT_EQ(last.lost_rows, 1234);
}

TEST(Recorder, ShedsSamplesForASlowDiskAndSaysSo) {
  const ScratchFolder folder;
  std::promise<void> disk_returns;
  station::Recorder recorder(
      {folder.path(), 600.0, 1'000'000'000, 0},
      [stalled = disk_returns.get_future().share()](drivers::RecordingInfo&) { stalled.wait(); });
  RecorderInput(false).feed(recorder, 40);
  station::Status status;
  recorder.report(status);
  disk_returns.set_value();
  EXPECT_EQ(status.problems.at(0).sentence(), "recording is dropping samples: the disk is too slow");
  EXPECT_NEAR(counted(status.losses, "recording_shed_samples"),
              40e6 - station::Recorder::most_queued_bytes / 4.0, 1e5);
}

}  // namespace
}  // namespace sarlut::test
