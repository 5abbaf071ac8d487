#include "tools/simulate/scene/scene.hpp"

#include <gmock/gmock.h>

#include <map>
#include <numbers>

#include "calibration/earth/light_time.hpp"
#include "calibration/orbits/orbit_catalogue.hpp"
#include "drivers/recording/open_recording.hpp"
#include "pipeline/beacon/message/identity.hpp"
#include "tests/support/files.hpp"
#include "tools/simulate/scene/scene_recording.hpp"

namespace sarlut::simulate {
namespace {

using calibration::Link;

double seconds_into(const Scene& scene, UtcTime time) {
  return seconds_between(*scene.info.channels[0].start_time, time);
}

/// The range rate over the speed of light, from positions alone.
double receding(const Scene& scene, const Site& site, UtcTime time) {
  calibration::OrbitCatalogue catalogue;
  catalogue.add_text(scene.info.orbits);
  const auto orbit = catalogue.orbit(*scene.info.channels[0].norad_id, time);
  const auto range_m = [&](double offset_s) {
    return (orbit->position_m(add_seconds(time, offset_s)) - calibration::to_earth_fixed(site)).norm();
  };
  return (range_m(0.05) - range_m(-0.05)) / 0.1 / calibration::light_speed_m_per_s;
}

/// The 0.1 s of plain carrier that end 0.08 s before the end of bit 24.
struct CarrierStretch {
  CarrierStretch(const Scene& scene, const beacon::Burst& burst)
      : rate_hz(scene.info.channels[0].sample_rate_hz),
        mark_s(seconds_into(scene, burst.time)),
        first(std::llround((mark_s - 0.18) * rate_hz)),
        samples(static_cast<std::size_t>(0.1 * rate_hz)) {
    scene.channels[0].signal->render(first, samples);
  }

  /// The mean of the samples, after taking out a frequency and its rate that hold at the end of bit 24.
  [[nodiscard]] std::complex<double> tone(double frequency_hz, double rate_hz_per_s) const {
    std::complex<double> sum;
    for (std::size_t place = 0; place < samples.size(); ++place) {
      sum += std::complex<double>(samples[place]) * back(place, frequency_hz, rate_hz_per_s);
    }
    return sum / static_cast<double>(samples.size());
  }

  [[nodiscard]] std::complex<double> back(std::size_t place, double frequency_hz,
                                          double rate_hz_per_s) const {
    const double t = (first + place) / rate_hz - mark_s;
    return std::polar(1.0, -2 * std::numbers::pi * t * (frequency_hz + rate_hz_per_s * t / 2));
  }

  double rate_hz;
  double mark_s;
  std::int64_t first;
  std::vector<dsp::Sample> samples;
};

TEST(Scene, BurstsRepeatAndFollowTheDopplerCurve) {
  const Scene scene = make_scene({.beacon_sites = {{-20.0, -40.0}}, .random_beacons = 0});
  const Beacon& sender = scene.beacons.at(0);
  ASSERT_GE(scene.bursts.size(), 10U);
  for (std::size_t index = 0; index < scene.bursts.size(); ++index) {
    const beacon::Burst& burst = scene.bursts[index];
    const double sent_hz =
        sender.frequency_hz + sender.drift_hz_per_min * seconds_into(scene, burst.time) / 60;
    EXPECT_NEAR(*burst.frequency_hz, sent_hz * (1 - receding(scene, sender.site, burst.time)),
                4 * sender.jitter_hz + 0.3);
    if (index > 0) {
      EXPECT_NEAR(seconds_between(scene.bursts[index - 1].time, burst.time), 50.0, 2.51);
    }
  }
  EXPECT_GT(*scene.bursts.front().frequency_hz - *scene.bursts.back().frequency_hz, 15e3);
}

TEST(Scene, SamplesHoldWhatTheTruthSays) {
  const Scene scene = make_scene({.duration_s = 120.0, .random_beacons = 1, .cn0_dbhz = 55.0});
  ASSERT_FALSE(scene.bursts.empty());
  for (const beacon::Burst& burst : scene.bursts) {
    const double power = std::norm(
        CarrierStretch(scene, burst).tone(*burst.frequency_hz - 406.05e6, burst.frequency_rate_hz_per_s));
    EXPECT_NEAR(10 * std::log10(power / (2.0 / 100e3)), *burst.cn0_dbhz, 0.2);
  }
}

TEST(Scene, DownlinkCarriesTheBandInItsPhase) {
  for (const auto& [repeater, subcarrier_hz, modulation_rad] :
       {std::tuple{Repeater::sarr_1, 170e3, 0.7}, {Repeater::sarr_2, 88.46e3, 0.5}}) {
    const Scene scene = make_scene({.link = Link::leo_sarr,
                                    .format = dsp::SampleFormat::float32,
                                    .random_beacons = 1,
                                    .cn0_dbhz = 40.0,
                                    .repeater = repeater,
                                    .carrier_error_hz = 2500.0,
                                    .downlink_cn0_dbhz = 100.0});
    const beacon::Burst& burst = scene.bursts.at(1);
    const auto away = [&](double offset_s) {
      return receding(scene, *scene.info.station, add_seconds(burst.time, offset_s));
    };
    const double carrier_hz = 2500.0 - 1544.5e6 * away(0.0);
    const double carrier_rate = -1544.5e6 * (away(0.5) - away(-0.5));
    CarrierStretch stretch(scene, burst);
    const std::complex<double> carrier = stretch.tone(carrier_hz, carrier_rate);
    double variance = 0.0;
    for (std::size_t place = 0; place < stretch.samples.size(); ++place) {
      const double phase = std::arg(std::complex<double>(stretch.samples[place]) *
                                    stretch.back(place, carrier_hz, carrier_rate) / carrier);
      stretch.samples[place] = static_cast<float>(phase);
      variance += phase * phase / stretch.samples.size();
    }
    EXPECT_NEAR(std::sqrt(variance), modulation_rad, 0.06);

    const double burst_hz = (subcarrier_hz + *burst.frequency_hz - 406.05e6) * (1 - away(0.0));
    const double burst_power = std::norm(stretch.tone(burst_hz, burst.frequency_rate_hz_per_s));
    const double band_variance = variance - std::pow(0.56 * modulation_rad, 2) - 2 * burst_power;
    EXPECT_NEAR(10 * std::log10(2 * burst_power / (band_variance / 80e3)), *burst.cn0_dbhz, 0.8);
  }
}

TEST(Scene, AGeostationaryRepeaterTranslatesWithItsError) {
  const Scene scene = make_scene({.link = Link::geo,
                                  .random_beacons = 1,
                                  .cn0_dbhz = 55.0,
                                  .beacon_frequencies_hz = {406.04e6},
                                  .carrier_error_hz = -15e3});
  ASSERT_GE(scene.bursts.size(), 11U);
  for (const beacon::Burst& burst : scene.bursts) {
    const double heard_hz = 406.04e6 * (1 - receding(scene, scene.beacons[0].site, burst.time));
    EXPECT_NEAR(*burst.frequency_hz,
                (heard_hz + 1138.45e6 - 15e3) * (1 - receding(scene, *scene.info.station, burst.time)), 5.0);
    const double power = std::norm(CarrierStretch(scene, burst).tone(*burst.frequency_hz - 1544.5e6, 0.0));
    EXPECT_NEAR(10 * std::log10(power / (2.0 / 100e3)), *burst.cn0_dbhz, 0.2);
    EXPECT_NEAR(*burst.cn0_dbhz, 55.0, 4.0);
  }
}

TEST(Scene, ANewFixChangesTheMessageAndNotTheIdentity) {
  const Scene scene =
      make_scene({.link = Link::geo, .new_fix_s = 300.0, .repeater = Repeater::phase_modulated});
  std::map<std::string, std::string> identities;
  for (const beacon::Burst& burst : scene.bursts) {
    identities[burst.message] = burst.hex_id;
  }
  EXPECT_GT(identities.size(), scene.beacons.size());
  for (const auto& [message, hex_id] : identities) {
    EXPECT_EQ(beacon::identify(message).hex_id, hex_id);
  }
}

TEST(Scene, DownlinkIsTheSameInAnyBlocks) {
  const Scene scene = make_scene({.link = Link::leo_sarr, .duration_s = 10.0});
  const Signal& signal = *scene.channels[0].signal;
  std::vector<dsp::Sample> whole(9000);
  std::vector<dsp::Sample> pieces(9000);
  signal.render(495'000, whole);
  for (std::size_t first = 0; first < pieces.size(); first += 750) {
    signal.render(495'000 + first, std::span(pieces).subspan(first, 750));
  }
  EXPECT_EQ(pieces, whole);
}

TEST(Scene, EveryBeaconHasItsOwnIdentityAndASelfTestComesOnce) {
  const Scene scene = make_scene({.link = Link::direct,
                                  .duration_s = 2.0,
                                  .center_frequency_hz = 434e6,
                                  .random_beacons = 40,
                                  .self_tests = 2});
  std::map<std::string, bool> self_tests;
  for (const beacon::Burst& burst : scene.bursts) {
    self_tests[burst.hex_id] = burst.self_test;
    EXPECT_NEAR(*burst.frequency_hz, 434e6, 1010.0);
  }
  EXPECT_EQ(scene.bursts.size(), 42U);
  EXPECT_EQ(self_tests.size(), 42U);
  EXPECT_EQ(
      std::count_if(self_tests.begin(), self_tests.end(), [](const auto& entry) { return entry.second; }), 2);
}

std::vector<std::pair<std::int64_t, std::byte>> bytes_by_place(drivers::Recording& recording,
                                                               std::size_t block_bytes) {
  const std::size_t row_bytes = recording.info().channels[0].bytes_per_row();
  std::vector<std::pair<std::int64_t, std::byte>> some;
  std::vector<std::byte> buffer(block_bytes);
  for (auto run = recording.read(0, buffer); run.rows > 0; run = recording.read(0, buffer)) {
    for (std::size_t row = (100 - run.first_index % 100) % 100; row < run.rows; row += 100) {
      some.emplace_back(run.first_index + row, buffer[row * row_bytes]);
    }
  }
  return some;
}

TEST(Scene, PassesGoIntoACaptureWithAGapBetweenThem) {
  const Scene scene = make_scene({.duration_s = 1.0, .format = dsp::SampleFormat::int16, .passes = 2});
  const test::ScratchFolder folder;
  write_capture(scene, folder / "two.h5");
  SceneRecording on_the_fly(scene);
  const auto expected = bytes_by_place(on_the_fly, 12'344);
  ASSERT_EQ(expected.size(), 2000U);
  EXPECT_GT(expected[1000].first / 100e3, 90 * 60.0);
  EXPECT_EQ(bytes_by_place(*drivers::open_recording(folder / "two.h5"), 65'536), expected);
  EXPECT_GT(seconds_into(scene, scene.bursts.back().time), 90 * 60.0);
}

TEST(Scene, IntegerSamplesAreRoundedWithoutBias) {
  for (const auto format : {dsp::SampleFormat::int8, dsp::SampleFormat::uint8}) {
    const Scene scene = make_scene({.link = Link::direct, .format = format, .random_beacons = 0});
    std::vector<dsp::Sample> exact(500);
    scene.channels[0].signal->render(0, exact);
    std::vector<std::byte> bytes(1000);
    ASSERT_EQ(SceneRecording(scene).read(0, bytes).rows, 500U);
    for (std::size_t row = 0; row < exact.size(); ++row) {
      const double stored = format == dsp::SampleFormat::int8 ? static_cast<std::int8_t>(bytes[2 * row]) * 1.0
                                                              : static_cast<int>(bytes[2 * row]) - 127.5;
      ASSERT_NEAR(stored, 8 * exact[row].real(), 0.5001);
    }
  }
}

TEST(Scene, RefusesWhatItCannotMake) {
  const auto refuses = [](const SceneOptions& options, const std::string& cause) {
    EXPECT_THAT([&] { return make_scene(options); },
                testing::ThrowsMessage<std::invalid_argument>(testing::HasSubstr(cause)));
  };
  refuses({.speed_m_per_s = 1.0}, "need --link meo");
  refuses({.link = Link::leo_sarr, .sample_rate_hz = 60e3}, "at least 90000 S/s");
  refuses({.sample_rate_hz = 20e3}, "no beacon channel");
  refuses({.link = Link::direct, .cn0_dbhz = 100.0}, "too strong for 8-bit");
  refuses({.link = Link::direct, .passes = 2}, "no passes");
  refuses({.duration_s = 80'000.0, .random_beacons = 1000}, "at most 200000 bursts");
  refuses({.link = Link::geo, .norad_id = 44903}, "in view of the station");
  refuses({.norad_id = 5}, "no element set");
}

}  // namespace
}  // namespace sarlut::simulate
