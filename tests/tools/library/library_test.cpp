#include <gtest/gtest.h>

#include <sarlut/sarlut.hpp>

#include "tests/support/files.hpp"
#include "tools/simulate/scene/scene_recording.hpp"
#include "tools/simulate/signals/waveform.hpp"

namespace sarlut {
namespace {

constexpr std::string_view library_frame = "FFFE2F8E2E3258697FDFFD1F79F783E0F66C";

TEST(Library, SamplesGiveABurstWhoseMessageSurvivesTheCodec) {
  std::vector<std::complex<float>> samples(48'000);
  simulate::fill_noise(samples, 0, 1);
  simulate::add_burst(samples, 0, 48e3,
                      {.bits = beacon::bits_from_hex(library_frame), .time_s = 0.4, .frequency_hz = 700.0});
  const auto bursts = find_bursts({.sample_rate_hz = 48e3, .start_time_ns = 1'000'000'000}, samples);
  ASSERT_EQ(bursts.size(), 1);
  EXPECT_EQ(bursts[0].message, library_frame.substr(6));
  EXPECT_NEAR(bursts[0].time_ns, 1.4e9, 30e3);
  EXPECT_NEAR(bursts[0].frequency_hz.value(), 406'050'700.0, 0.1);
  EXPECT_EQ(encode(decode(bursts[0].message)), bursts[0].message);
}

TEST(Library, ARecordingGivesMeasurementsAndThoseAPosition) {
  const test::ScratchFolder folder;
  simulate::write_capture(
      simulate::make_scene({.duration_s = 300.0, .beacon_sites = {{-17.0, -44.0}}, .random_beacons = 0}),
      folder / "pass.h5");
  Observations observations = read_recording(folder / "pass.h5", "threads = 1");
  ASSERT_GE(observations.measurements.size(), 5U);
  EXPECT_LT(observations.measurements[0].time_sigma_s.value(), 20e-6);
  EXPECT_LT(observations.measurements[0].frequency_sigma_hz.value(), 0.05);

  const Results results = locate_beacons(observations, "station_id = 2271");
  EXPECT_NEAR(results.locations.at(0).positions.at(0).lat_deg, -17.0, 0.02);
  EXPECT_NEAR(results.locations[0].positions[0].lon_deg, -44.0, 0.02);
  EXPECT_NE(results.sit_messages.at(0).find("/125/2270/"), std::string::npos);

  // The members alone will do, and a change to them counts.
  for (Measurement& measurement : observations.measurements) {
    measurement.record.clear();
    measurement.frequency_sigma_hz = 20.0;
  }
  EXPECT_GT(locate_beacons(observations).locations.at(0).positions[0].expected_error_km,
            2 * results.locations[0].positions[0].expected_error_km);
  observations.orbits.clear();
  EXPECT_NE(locate_beacons(observations).warnings.at(0).find("orbit"), std::string::npos);
}

TEST(Library, BadInputAndTheCallersOwnErrorsComeOut) {
  EXPECT_THROW((void)find_bursts({}, {}), std::invalid_argument);
  EXPECT_THROW((void)find_bursts({.sample_rate_hz = 48e3, .link = "moon"}, {}), std::invalid_argument);
  EXPECT_THROW((void)decode("ADCDOO8"), std::invalid_argument);
  EXPECT_THROW((void)read_recording("absent.h5"), std::invalid_argument);
  EXPECT_THROW((void)locate_beacons({}, "orbit = 'a.tle'"), std::invalid_argument);
  EXPECT_THROW((void)locate_beacons({.measurements = {Measurement{}}}), std::invalid_argument);
  EXPECT_THROW((void)encode("[]"), std::invalid_argument);
  const auto failing = [](auto /*room*/) -> std::size_t { throw std::range_error("unplugged"); };
  EXPECT_THROW(receive({.sample_rate_hz = 48e3}, failing, [](const Burst& /*burst*/) {}), std::range_error);
}

}  // namespace
}  // namespace sarlut
