#include "pipeline/station/alerting/alert_desk.hpp"

#include "rig.hpp"
#include "tools/simulate/scene/scene.hpp"
#include "tools/simulate/scene/scene_recording.hpp"

namespace sarlut::test {
namespace {

TEST(AlertDesk, ALateBurstDoesNotMakeARestartSendAFinalAlertAgain) {
  const ScratchFolder folder;
  const simulate::Scene scene = simulate::make_scene({.duration_s = 400.0, .random_beacons = 1});
  write_file(folder / "orbits", scene.info.orbits);
  const station::Settings settings{
      .folder = folder.path(),
      .orbit_files = {folder / "orbits"},
      .destinations = {
          {.name = "mcc", .connect = [&] { return drivers::outbox::make_transport({folder / "sit"}); }}}};
  station::Sky sky(settings);
  station::StatusBoard board;
  const auto channel = std::make_shared<const calibration::Channel>(calibration::Channel{
      "a", calibration::Link::onboard, scene.info.channels[0].norad_id, scene.info.station});
  const UtcTime last = scene.bursts.back().time;
  {
    std::atomic<int> alerts = 0;
    station::AlertDesk desk(settings, sky, board, sink_of([&](const sit::Message&) { ++alerts; }));
    for (beacon::Burst burst : scene.bursts) {
      burst.channel = channel;
      desk.queue().add(burst, true);
    }
    ASSERT_TRUE(eventually([&] {
      desk.queue().advance("quick", last + std::chrono::seconds(181));
      return alerts == 3;
    }));
    // From a radio that is two seconds behind, which also holds the time back.
    beacon::Burst late = simulate::make_scene({.link = calibration::Link::direct, .seed = 2}).bursts.front();
    late.time = last + std::chrono::seconds(179);
    late.channel = std::make_shared<const calibration::Channel>(calibration::Channel{"b"});
    desk.queue().advance("slow", late.time);
    desk.queue().add(late, true);
  }
  ASSERT_EQ(numbered_messages(folder / "sit").size(), 4U);
  station::AlertDesk(settings, sky, board, sink_of()).finish(station::OpenPasses::report);
  EXPECT_EQ(numbered_messages(folder / "sit").size(), 4U);
}

TEST(AlertDesk, ALivePassNamesItsSatelliteAndCorrectsTheClock) {
  const ScratchFolder folder;
  simulate::Scene scene = simulate::make_scene({.link = calibration::Link::leo_sarr,
                                                .duration_s = 50.0,
                                                .sample_rate_hz = 500e3,
                                                .random_beacons = 1});
  scene.info.channels[0].start_time = add_seconds(*scene.info.channels[0].start_time, 25.0);
  simulate::write_capture(scene, folder / "scene.h5");
  write_file(folder / "orbits", scene.info.orbits);
  const Site& site = *scene.info.station;
  StationRig rig(
      folder, fmt::format("[station]\nsite = [{}, {}, {}]\norbits = 'orbits'\n", site.lat_deg, site.lon_deg,
                          site.height_m) +
                  simulated_radio("a", "capture=scene.h5,speed=max", "rate = '500k'\nbeacons = 'first'") +
                  fmt::format("[[radio.channel]]\nlink = 'leo-sarr'\ncenter = {}\n",
                              *scene.info.channels[0].center_frequency_hz));
  const std::vector<alerts::PassReport> passes = rig.play_to_end().passes;
  ASSERT_EQ(passes.size(), 1U) << rig.log();
  EXPECT_EQ(passes[0].state, alerts::PassState::calibrated);
  EXPECT_EQ(passes[0].norad_id, scene.info.channels[0].norad_id);
  EXPECT_NEAR(passes[0].clock_correction_s, -25.0, 3.0 * passes[0].clock_sigma_s);
  EXPECT_LT(passes[0].clock_sigma_s, 1.0);
}

}  // namespace
}  // namespace sarlut::test
