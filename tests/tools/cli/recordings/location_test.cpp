// From samples to positions.

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "calibration/base/text.hpp"
#include "dsp/core/oscillator.hpp"
#include "pipeline/alerts/alerter.hpp"
#include "pipeline/beacon/message/frame.hpp"
#include "pipeline/graph/receiver.hpp"
#include "tests/support/doppler_pass.hpp"
#include "tests/support/program.hpp"
#include "tools/simulate/scene/scene_recording.hpp"

namespace sarlut::cli {
namespace {

using testing::HasSubstr;

/// A scene's signal, changed piece by piece. A piece is a whole tenth of a second, or a part of one.
class AlteredSignal final : public simulate::Signal {
 public:
  using Alter = std::function<void(std::int64_t first_index, std::span<dsp::Sample> piece)>;

  static void apply(simulate::Scene& scene, Alter alter) {
    auto& signal = scene.channels.at(0).signal;
    signal = std::make_shared<AlteredSignal>(
        signal, std::llround(scene.info.channels[0].sample_rate_hz / 10.0), std::move(alter));
  }

  AlteredSignal(std::shared_ptr<const Signal> signal, std::int64_t piece_rows, Alter alter)
      : signal_(std::move(signal)), piece_rows_(piece_rows), alter_(std::move(alter)) {}

  void render(std::int64_t first_index, std::span<dsp::Sample> samples) const override {
    signal_->render(first_index, samples);
    while (!samples.empty()) {
      const std::int64_t count = std::min(piece_rows_ - first_index % piece_rows_, std::ssize(samples));
      alter_(first_index, samples.first(count));
      first_index += count;
      samples = samples.subspan(count);
    }
  }
  [[nodiscard]] double largest_amplitude() const override { return signal_->largest_amplitude(); }

 private:
  std::shared_ptr<const Signal> signal_;
  std::int64_t piece_rows_;
  Alter alter_;
};

/// Turns the tone to zero, adds a constant and turns back, so that the library does the work.
void add_tone(std::span<dsp::Sample> samples, const dsp::Sweep& sweep, float amplitude) {
  dsp::mix(samples, {-sweep.start, -sweep.step, -sweep.curvature}, samples.data());
  auto* values = reinterpret_cast<float*>(samples.data());
  for (std::size_t index = 0, end = 2 * samples.size(); index < end; index += 2) {
    values[index] += amplitude;
  }
  dsp::mix(samples, sweep, samples.data());
}

std::vector<nlohmann::json> records_in(const std::filesystem::path& path) {
  const std::string text = test::read_file(path);
  std::vector<nlohmann::json> records;
  for (const std::string_view line : data_lines(text)) {
    records.push_back(nlohmann::json::parse(line));
  }
  return records;
}

double record_error_km(const nlohmann::json& record, const Site& site) {
  const auto error_km = [&](const nlohmann::json& side) {
    return test::distance_km(Site{side["lat"], side["lon"]}, site);
  };
  return std::min(error_km(record["positions"][0]), error_km(record["positions"][1]));
}

constexpr double onboard_rate_hz = 32e3;
constexpr double onboard_center_hz = 406.037e6;
constexpr Site sound_site{-15.0, -45.0};
constexpr Site miscoded_site{-18.0, -44.0};
constexpr Site jammer_site{-13.0, -52.0};

/// Two passes over a sound beacon, one with four wrong bits, a carrier of 30 dB-Hz, and a receiver with a
/// spur.
simulate::Scene troubled_scene() {
  simulate::Scene scene = simulate::make_scene({.duration_s = 300.0,
                                                .sample_rate_hz = onboard_rate_hz,
                                                .center_frequency_hz = onboard_center_hz,
                                                .station = test::brasilia,
                                                .beacon_sites = {sound_site},
                                                .random_beacons = 0,
                                                .passes = 2});
  const double start_s = seconds_between(test::pass_time(0.0), scene.info.channels[0].start_time.value());
  const auto offset_hz = [start_s](const test::Transmitter& source, double seconds) {
    return source.heard_hz(start_s + seconds) - onboard_center_hz;
  };

  beacon::Bits bits = beacon::Frame::of_message("6007A14ABC00160E90824000000000").sent(false);
  for (const std::size_t wrong : {30, 47, 66, 90}) {
    bits[wrong] ^= 1U;
  }
  std::vector<simulate::BurstWaveform> bursts;
  for (const double seconds : {20.0, 71.0, 119.0, 170.0, 221.0, 270.0}) {
    const test::Transmitter miscoded{.site = miscoded_site, .frequency_hz = 406.034e6};
    bursts.push_back(
        {.bits = bits,
         .time_s = seconds,
         .frequency_hz = offset_hz(miscoded, seconds),
         .frequency_rate_hz_per_s = offset_hz(miscoded, seconds + 0.5) - offset_hz(miscoded, seconds - 0.5),
         .amplitude = simulate::amplitude_for_cn0(41.0, onboard_rate_hz)});
  }
  AlteredSignal::apply(scene, [=, train = simulate::BurstTrain(bursts, onboard_rate_hz), cycles = 0.0](
                                  std::int64_t first_index, std::span<dsp::Sample> piece) mutable {
    train.add_to(first_index, piece);
    const test::Transmitter jammer{.site = jammer_site, .frequency_hz = 406.041e6};
    const double step =
        offset_hz(jammer, (first_index + piece.size() / 2.0) / onboard_rate_hz) / onboard_rate_hz;
    add_tone(piece, {cycles, step, 0.0},
             static_cast<float>(simulate::amplitude_for_cn0(30.0, onboard_rate_hz)));
    cycles = std::fmod(cycles + step * piece.size(), 1.0);
    add_tone(piece, {first_index * 0.43, 0.43, 0.0}, 1.0F);
  });
  return scene;
}

TEST(Location, SortsBeaconsInvalidMessagesAndInterferersIntoTheirFiles) {
  const test::ScratchFolder folder;
  simulate::write_capture(troubled_scene(), folder / "passes.h5");
  const test::Outcome run = test::run_sarlut({"process", folder / "passes.h5", "--out", folder / "out"});
  ASSERT_EQ(run.status, 0) << run.err;
  EXPECT_THAT(run.err,
              testing::AllOf(HasSubstr("an interferer on 406.0410 MHz"), HasSubstr("an invalid message")));

  const auto locations = records_in(folder / "out/locations.jsonl");
  ASSERT_EQ(locations.size(), 2U);
  EXPECT_LT(record_error_km(locations[0], sound_site), 5.0);
  EXPECT_LT(record_error_km(locations[1], sound_site), 5.0);
  for (const nlohmann::json& burst : records_in(folder / "out/bursts.jsonl")) {
    EXPECT_EQ(burst["hex_id"], locations[0]["hex_id"]);
  }

  const auto invalid = records_in(folder / "out/invalid.jsonl");
  ASSERT_EQ(invalid.size(), 1U);
  EXPECT_TRUE(invalid[0]["valid"] == false && !invalid[0].contains("hex_id"));
  EXPECT_EQ(invalid[0]["message"], "6207A04ABC20160EB0824000000000");
  EXPECT_EQ(invalid[0]["bursts"], 6);
  EXPECT_LT(record_error_km(invalid[0], miscoded_site), 2.0);

  const auto interferers = records_in(folder / "out/interferers.jsonl");
  ASSERT_EQ(interferers.size(), 2U);
  EXPECT_LT(record_error_km(interferers[0], jammer_site), 5.0);
  EXPECT_NEAR(interferers[0]["cn0_dbhz"], 30.0, 1.5);
  const nlohmann::json& place = interferers[1]["place"];
  EXPECT_LT(test::distance_km(Site{place.at("lat"), place.at("lon")}, jammer_site),
            place["expected_error_km"]);

  // Given twice, the passes count once.
  const test::Outcome summary =
      test::run_sarlut({"interferers", folder.path(), folder / "out/interferers.jsonl"});
  EXPECT_EQ(summary.out, test::read_file(folder / "out/interference.csv"));
  EXPECT_THAT(summary.out, testing::ContainsRegex("\r\n2026-04,1,-1[23]\\.[0-9]+,-5[12]\\.[0-9]+,[0-9.]+,,,"
                                                  "710,406\\.04[0-9]+,406\\.04[0-9]+,2,[^\n]*\r\n$"));
}

TEST(Location, TheInterferenceSummaryKeepsMonthsApartAndNamesABadLine) {
  const test::Outcome summary = test::run_sarlut({"interferers", test::fixture("interferers-v1.jsonl")});
  EXPECT_EQ(summary.out.substr(summary.out.find('\n') + 1),
            "2026-04,1,-13.0000,-52.0000,1.4,,,710,406.041000,406.041000,1,1,2026-04-30T23:40:00Z,2026-04-"
            "30T23:50:00Z,30.0\r\n"
            "2026-05,1,-13.0000,-52.0000,1.4,,,710,406.041200,406.041200,1,1,2026-05-01T01:20:00Z,2026-05-"
            "01T01:30:00Z,33.0\r\n"
            "2026-05,2,-20.0000,-45.0000,2.0,-24.0000,-70.0000,710,,,1,1,2026-05-01T01:22:00Z,2026-05-01T01:"
            "30:00Z,41.0\r\n");

  const test::ScratchFolder folder;
  EXPECT_THAT(test::run_sarlut({"interferers", folder.path()}).err, HasSubstr("no interferers.jsonl"));
  for (const std::string& line :
       {std::string(R"({"frequency_hz": 4)"), std::string("{}"), std::string(5000, '[')}) {
    test::write_file(folder / "bad.jsonl", "\r\n" + line);
    const test::Outcome refused = test::run_sarlut({"interferers", folder / "bad.jsonl"});
    EXPECT_EQ(refused.status, 1);
    EXPECT_THAT(refused.err, HasSubstr("bad.jsonl: line 2"));
  }
}

/// A downlink whose carrier steps up every 3 s, each time with a new phase.
simulate::Scene retuned_scene(double duration_s, double step_hz, int beacons) {
  constexpr double rate_hz = 340e3;
  simulate::Scene scene = simulate::make_scene({.link = calibration::Link::leo_sarr,
                                                .duration_s = duration_s,
                                                .sample_rate_hz = rate_hz,
                                                .random_beacons = beacons,
                                                .cn0_dbhz = 45.0,
                                                .repeater = simulate::Repeater::sarr_2,
                                                .downlink_cn0_dbhz = 58.0});
  AlteredSignal::apply(scene, [=](std::int64_t first_index, std::span<dsp::Sample> piece) {
    const double steps = std::floor(first_index / rate_hz / 3.0);
    const double shift = (steps - std::round(duration_s / 6.0)) * step_hz / rate_hz;
    dsp::mix(piece, {shift * first_index + 0.37 * steps * steps, shift, 0.0}, piece.data());
  });
  return scene;
}

std::vector<beacon::Burst> received_from(const simulate::Scene& scene) {
  const auto orbits = std::make_shared<calibration::OrbitCatalogue>();
  orbits->add_text(scene.info.orbits);
  simulate::SceneRecording recording(scene);
  std::vector<beacon::Burst> bursts;
  std::ignore = graph::receive(recording, {.orbits = orbits}, sink_of([&](const beacon::Burst& burst) {
                                 if (burst.kind == beacon::BurstKind::message) {
                                   bursts.push_back(burst);
                                 }
                               }));
  return bursts;
}

TEST(Location, RetuningADownlinkCostsNoBurstAndMovesNoPosition) {
  const simulate::Scene scene = retuned_scene(210.0, 260.0, 12);
  const std::vector<beacon::Burst> bursts = received_from(scene);
  ASSERT_EQ(bursts.size(), scene.bursts.size());
  std::vector<locate::Location> locations;
  alerts::Alerter alerter({}, {},
                          sink_of([&](const locate::Location& location) { locations.push_back(location); }));
  alerter.orbits().add_text(scene.info.orbits);
  for (std::size_t index = 0; index < bursts.size(); ++index) {
    EXPECT_TRUE(bursts[index].complete && bursts[index].downlink.value().stepped);
    EXPECT_NEAR(bursts[index].frequency_hz.value(), scene.bursts[index].frequency_hz.value(),
                5.0 * bursts[index].frequency_sigma_hz);
    alerter.add(bursts[index]);
  }
  alerter.finish();
  EXPECT_GE(locations.size(), 10U);
  for (const locate::Location& location : locations) {
    const Site site = std::ranges::find(scene.beacons, location.hex_id, &simulate::Beacon::hex_id)->site;
    EXPECT_TRUE(std::ranges::any_of(location.positions, [&](const auto& side) {
      return test::distance_km(side, site) < side.expected_error_km;
    }));
  }
}

TEST(Location, WithoutAStationBurstsTellWhatTheCarrierAddedToThem) {
  for (const double step_hz : {0.0, 1500.0}) {
    simulate::Scene scene = step_hz > 0.0 ? retuned_scene(12.0, step_hz, 20)
                                          : simulate::make_scene({.link = calibration::Link::leo_sarr,
                                                                  .duration_s = 12.0,
                                                                  .random_beacons = 20,
                                                                  .downlink_cn0_dbhz = 58.0});
    scene.info.station.reset();
    const std::vector<beacon::Burst> bursts = received_from(scene);
    EXPECT_GE(bursts.size(), 2U);
    for (const beacon::Burst& burst : bursts) {
      EXPECT_EQ(burst.downlink.value().stepped, step_hz > 0.0);
      EXPECT_LT(burst.downlink->correction_hz * burst.downlink->carrier_offset_hz, 0.0);
    }
  }
}

}  // namespace
}  // namespace sarlut::cli
