// What `process` and `inspect` say of recordings that were made wrongly.

#include <gmock/gmock.h>

#include <complex>
#include <functional>
#include <nlohmann/json.hpp>
#include <numbers>
#include <random>

#include "tests/support/program.hpp"
#include "tools/simulate/scene/scene_recording.hpp"

namespace sarlut::test {
namespace {

using calibration::Link;
using nlohmann::json;
using testing::HasSubstr;
using Samples = std::vector<std::complex<float>>;

Samples samples_of(simulate::SceneOptions options) {
  options.format = dsp::SampleFormat::float32;
  const simulate::Scene scene = simulate::make_scene(options);
  simulate::SceneRecording recording(scene);
  Samples samples(*scene.info.channels[0].rows);
  for (std::size_t done = 0; done < samples.size();) {
    done += recording.read(0, std::as_writable_bytes(std::span(samples).subspan(done))).rows;
  }
  // The noise is then 30 dB below full scale.
  std::ranges::for_each(samples, [&](auto& sample) { sample *= 0.0224F / scene.channels[0].noise_rms; });
  return samples;
}

const Samples& downlink() {
  static const Samples samples = samples_of({.link = Link::leo_sarr,
                                             .duration_s = 6.0,
                                             .random_beacons = 40,
                                             .cn0_dbhz = 46.0,
                                             .downlink_cn0_dbhz = 66.0});
  return samples;
}

Samples beacons(double rate_hz, double center_hz = 406.05e6) {
  return samples_of({.link = Link::direct,
                     .duration_s = 6.0,
                     .sample_rate_hz = rate_hz,
                     .center_frequency_hz = center_hz,
                     .random_beacons = 25,
                     .cn0_dbhz = 47.0});
}

Samples noise(std::size_t count, float rms = 0.0224F) {
  std::mt19937 random(1);
  std::normal_distribution<float> normal(0.0F, rms);
  Samples samples(count);
  std::ranges::generate(samples, [&] { return std::complex{normal(random), normal(random)}; });
  return samples;
}

Samples changed(Samples samples,
                const std::function<std::complex<float>(std::complex<float>, double)>& change) {
  for (std::size_t index = 0; index < samples.size(); ++index) {
    samples[index] = change(samples[index], static_cast<double>(index));
  }
  return samples;
}

std::complex<float> turn(double cycles) {
  return std::complex<float>(std::polar(1.0, 2.0 * std::numbers::pi * cycles));
}

Samples swapped(Samples samples) {
  return changed(std::move(samples), [](auto one, double) { return std::complex(one.imag(), one.real()); });
}

class Diagnosis : public testing::Test {
 protected:
  /// Returns the cause.
  std::string process(const Samples& samples, const std::string& rate, const std::string& link = "direct",
                      const std::string& center = "") {
    write_file(folder / "signal.cf32", {reinterpret_cast<const char*>(samples.data()), 8 * samples.size()});
    input = {folder / "signal.cf32",
             "--rate",
             rate,
             "--link",
             link,
             "--center",
             !center.empty()    ? center
             : link == "direct" ? "406.05M"
                                : "1544.5M"};
    outcome = run("process", {"--out", folder / "out", "--beacons", "first"});
    const json summary = json::parse(read_file(folder / "out/summary.json"));
    bursts = summary["counters"]["bursts"];
    found = summary["inputs"][0]["channels"][0].at("diagnosis");
    EXPECT_THAT(outcome.out, HasSubstr(found["advice"]));
    return found["cause"];
  }

  Outcome run(const std::string& command, std::vector<std::string> arguments) const {
    arguments.insert(arguments.begin(), command);
    arguments.insert(arguments.end(), input.begin(), input.end());
    Outcome result = run_sarlut(arguments);
    EXPECT_EQ(result.status, 0) << result.err;
    return result;
  }

  [[nodiscard]] double figure(const char* name) const { return found.at(name); }
  [[nodiscard]] double advised_rate_khz() const {
    const std::string advice = found["advice"];
    return std::stod(advice.substr(advice.find("about ") + 6));
  }

  ScratchFolder folder;
  std::vector<std::string> input;
  Outcome outcome;
  json found;
  int bursts = 0;
};

TEST_F(Diagnosis, NamesZerosInEveryPlace) {
  EXPECT_EQ(process(Samples(200'000), "100k"), "no_signal");
  EXPECT_THAT(read_file(folder / "out/report.html"), HasSubstr("every sample is the same"));
  EXPECT_THAT(run("inspect", {}).out, HasSubstr("every sample is the same"));
  EXPECT_EQ(json::parse(run("inspect", {"--json"}).out)["channels"][0]["diagnosis"]["cause"], "no_signal");
  EXPECT_THAT(
      run_sarlut({"process", "-", "--format", "cu8", "--rate", "100k"}, std::string(400'000, '\0')).out,
      HasSubstr("every sample is the same"));
}

TEST_F(Diagnosis, MeasuresBareNoiseWithItsSpikeAndImage) {
  const Samples samples = changed(noise(1'000'000), [](auto one, double index) {
    return one + 0.05F * std::conj(one) + 0.01F + 0.003F * turn(0.06 * index);
  });
  EXPECT_EQ(process(samples, "100k"), "only_noise");
  EXPECT_NEAR(figure("level_dbfs"), -30.0, 0.3);
  EXPECT_NEAR(figure("noise_dbfs_per_hz"), -80.0, 0.5);
  EXPECT_NEAR(figure("dc_dbfs"), -40.0, 0.5);
  EXPECT_NEAR(figure("image_db"), -26.0, 1.5);
  EXPECT_EQ(figure("clipped_percent"), 0.0);
  EXPECT_EQ(process(samples, "100k", "leo-sarr"), "no_carrier") << "neither the spike nor the spur is one";
  EXPECT_EQ(process(samples, "250k", "meo"), "no_repeater");
}

TEST_F(Diagnosis, NamesTooMuchGainAndTooLittle) {
  const auto converted = [](float gain) {
    // By a converter of 8 bits that does not use the whole range of the format.
    const auto value = [gain](float one) {
      return std::clamp(std::round(one * gain), -128.0F, 127.0F) / 2048.0F;
    };
    return changed(noise(200'000),
                   [&](auto one, double) { return std::complex(value(one.real()), value(one.imag())); });
  };
  EXPECT_EQ(process(converted(128.0F / 0.0224F), "100k"), "clipping");
  EXPECT_NEAR(figure("clipped_percent"), 32.0, 2.0);
  EXPECT_EQ(process(converted(0.3F / 0.0224F), "100k"), "too_little_gain");
  EXPECT_EQ(process(converted(1.0F / 0.0224F), "100k"), "only_noise");
}

TEST_F(Diagnosis, FollowsASoundDownlinkAndOneThatIsFarOffOrSwapped) {
  EXPECT_EQ(process(downlink(), "500k", "leo-sarr"), "none");
  EXPECT_NEAR(figure("carrier_cn0_dbhz"), 64.0, 1.2) << "modulation takes 2 dB from the carrier";
  EXPECT_THAT(read_file(folder / "out/report.html"), HasSubstr("C/N0, dB-Hz"));
  const int all = bursts;
  const double offset_hz = figure("downlink_offset_hz");
  ASSERT_GE(all, 3);

  for (const double error_hz : {70e3, -200e3}) {
    const Samples off =
        changed(downlink(), [&](auto one, double index) { return one * turn(error_hz / 500e3 * index); });
    EXPECT_EQ(process(off, "500k", "leo-sarr"), "mistuned");
    EXPECT_NEAR(figure("downlink_offset_hz"), offset_hz + error_hz, 100.0);
    EXPECT_GE(bursts, 0.7 * all) << "one sideband lies beyond the recording's edge, wholly or in part";
  }
  EXPECT_EQ(process(swapped(downlink()), "500k", "leo-sarr"), "swapped_iq");
  EXPECT_EQ(bursts, all);
}

TEST_F(Diagnosis, NamesAWeakDownlinkThoughItsSidebandsAreLostInNoise) {
  for (const double cn0_dbhz : {48.0, 39.0}) {
    const Samples samples = samples_of({.link = Link::leo_sarr,
                                        .duration_s = 12.0,
                                        .sample_rate_hz = 100e3,
                                        .random_beacons = 0,
                                        .downlink_cn0_dbhz = cn0_dbhz});
    EXPECT_EQ(process(samples, "100k", "leo-sarr"), "weak_downlink");
    EXPECT_NEAR(figure("carrier_cn0_dbhz"), cn0_dbhz - 1.0, 2.0);
  }
}

TEST_F(Diagnosis, MeasuresAWrongSampleRateOnADownlinkOrABurst) {
  for (const char* stated : {"250k", "480k", "1024k"}) {
    EXPECT_EQ(process(downlink(), stated, "leo-sarr"), "wrong_rate") << stated;
    EXPECT_NEAR(advised_rate_khz(), 500.0, 2.0);
  }
  const Samples direct = beacons(96e3);
  for (const char* stated : {"48k", "125k", "250k"}) {
    EXPECT_EQ(process(direct, stated), "wrong_rate") << stated;
    EXPECT_NEAR(advised_rate_khz(), 96.0, 1.5);
  }
  EXPECT_EQ(process(direct, "96k"), "none");
  EXPECT_THAT(run("inspect", {}).out, HasSubstr("no fault was found"));
}

TEST_F(Diagnosis, TakesTheBeatOfTwoCarriersForNoBitRate) {
  const Samples keyed = changed(noise(300'000), [](auto one, double index) {
    const bool is_on = index > 100'000 && index < 190'000;
    return one + 0.01F * turn(0.208 * index) + (is_on ? 0.03F : 0.0F) * turn(0.2 * index);
  });
  EXPECT_EQ(process(keyed, "100k"), "only_noise");
}

TEST_F(Diagnosis, FindsBurstsBesideTheBandOfAWideRecording) {
  const Samples samples = beacons(512e3, 406.2e6);
  EXPECT_EQ(process(swapped(samples), "512k", "direct", "406.2M"), "swapped_iq");
  EXPECT_EQ(process(samples, "512k", "direct", "406.05M"), "mistuned");
  const std::string advice = found["advice"];
  run("process", {"--out", folder / "out", "--band-center", advice.substr(advice.rfind(' ') + 1)});
  EXPECT_FALSE(read_file(folder / "out/bursts.jsonl").empty());
}

TEST_F(Diagnosis, OfAPipeIsThatOfAFile) {
  const auto advice = [](const Samples& samples, const std::string& rate, const std::string& center) {
    return run_sarlut(
               {"process", "-", "--format", "cf32", "--rate", rate, "--center", center, "--beacons", "first"},
               {reinterpret_cast<const char*>(samples.data()), 8 * samples.size()})
        .out;
  };
  EXPECT_THAT(advice(beacons(96e3), "125k", "406.05M"), HasSubstr("the sample rate is about 9"));
  EXPECT_THAT(advice(swapped(beacons(512e3, 406.2e6)), "512k", "406.2M"), HasSubstr("probably swapped"));
}

TEST_F(Diagnosis, NamesACentreThatLeavesTheSignalOutUnlessBurstsAreThere) {
  EXPECT_EQ(process(noise(200'000), "100k", "direct", "460.05M"), "mistuned");
  EXPECT_EQ(process(noise(200'000), "48k", "direct", "406.025M"), "only_noise");
  EXPECT_EQ(process(noise(200'000), "100k", "leo-sarr", "1554.5M"), "mistuned");
  EXPECT_EQ(process(noise(200'000), "100k", "meo", "1544.5M"), "only_noise");
  EXPECT_THAT(run("inspect", {"--satellite", "GSAT0210"}).out, HasSubstr("the signal's 1544.100 MHz"));
  EXPECT_EQ(process(beacons(96e3), "96k", "direct", "433.95M"), "none");
  EXPECT_THAT(run("inspect", {}).out, HasSubstr("no fault was found"));
}

TEST_F(Diagnosis, FindsARepeatersNoiseAnywhere) {
  // Tones of random phase, 250 Hz apart, pass for 80 kHz of noise that is 6 dB above the rest.
  std::mt19937 random(2);
  Samples period(2000);
  for (int tone = -160; tone < 160; ++tone) {
    const double phase = std::uniform_real_distribution()(random);
    period = changed(
        period, [&](auto one, double index) { return one + 0.00123F * turn(phase + tone * index / 2000); });
  }
  for (const double offset_hz : {0.0, 120e3}) {
    const Samples samples = changed(noise(500'000), [&](auto one, double index) {
      return one + period[static_cast<std::size_t>(index) % period.size()] * turn(offset_hz / 500e3 * index);
    });
    EXPECT_EQ(process(samples, "500k", "meo"), offset_hz == 0.0 ? "none" : "mistuned");
    EXPECT_NEAR(figure("repeater_noise_db"), 6.0, 1.0);
    EXPECT_NEAR(figure("downlink_offset_hz"), offset_hz, 20e3);
  }
}

}  // namespace
}  // namespace sarlut::test
