#include <gmock/gmock.h>

#include <set>

#include "dsp/downlink/sarp_receiver.hpp"
#include "pipeline/beacon/layout/bits.hpp"
#include "pipeline/beacon/sarp_record.hpp"
#include "pipeline/graph/receiver.hpp"
#include "tools/simulate/downlink/sarp_stream.hpp"
#include "tools/simulate/scene/scene_recording.hpp"
#include "tools/simulate/signals/oscillator.hpp"

namespace sarlut {
namespace {

/// Three playback records of a real SARP-3, as the open-sarp project shows them decoded, packed into a frame.
constexpr std::array<std::string_view, 3> known_records{"D6051D1D8830659FA71B5565DC04908F4000DAA580000001",
                                                        "D6051D1C5643911314169B2D0454F3AC378824030ED73017",
                                                        "D609281C42C1911314169B2D0454F3AC378824030ED824E1"};

std::vector<float> sure_llrs(std::string_view hex, std::initializer_list<int> flipped = {}) {
  std::vector<float> llrs;
  for (const std::uint8_t bit : beacon::bits_from_hex(hex)) {
    llrs.push_back(bit != 0 ? 40.0F : -40.0F);
  }
  for (const int bit : flipped) {
    llrs.at(bit) *= -1.0F;
  }
  return llrs;
}

std::vector<beacon::Burst> records_in(const std::vector<dsp::SarpFrame>& frames) {
  std::vector<beacon::Burst> records;
  for (const dsp::SarpFrame& frame : frames) {
    for (std::size_t index = 0; index < dsp::SarpFrame::records; ++index) {
      const auto llrs = frame.record(index);
      if (const auto record = llrs.empty() ? std::nullopt : beacon::read_sarp_record(llrs)) {
        records.push_back(*record);
      }
    }
  }
  return records;
}

constexpr double stream_test_rate_hz = 17'000.0;

/// The known frame, over and over, with half-bits of 1 in noise.
std::vector<float> known_stream(int frames, double bit_rate_hz, float polarity, double ebn0_db) {
  const beacon::Bits bits =
      beacon::bits_from_hex("42BB1F" + std::string(known_records[0]) + std::string(known_records[1]) +
                            std::string(known_records[2]));
  std::vector<dsp::Sample> noise(static_cast<std::size_t>(frames * 600 * stream_test_rate_hz / bit_rate_hz));
  simulate::fill_noise(
      noise, 0, 5,
      static_cast<float>(std::sqrt(stream_test_rate_hz / 2400 / 2 / std::pow(10.0, ebn0_db / 10))));
  std::vector<float> phases(noise.size());
  for (std::size_t index = 0; index < phases.size(); ++index) {
    phases[index] = noise[index].real();
    for (const double part : {0.125, 0.375, 0.625, 0.875}) {
      const auto half =
          static_cast<std::size_t>((index + part) * 2 * bit_rate_hz / stream_test_rate_hz + 777.3);
      phases[index] += ((bits[half / 2 % 600] ^ half) & 1U) != 0 ? polarity / 4 : -polarity / 4;
    }
  }
  return phases;
}

std::vector<beacon::Burst> receive_stream(std::span<const float> phases, std::size_t block) {
  dsp::SarpReceiver receiver(stream_test_rate_hz);
  std::vector<dsp::SarpFrame> frames;
  for (std::size_t first = 0; first < phases.size(); first += block) {
    std::ranges::copy(receiver.add(static_cast<std::int64_t>(first),
                                   phases.subspan(first, std::min(block, phases.size() - first))),
                      std::back_inserter(frames));
  }
  std::ranges::copy(receiver.flush(), std::back_inserter(frames));
  return records_in(frames);
}

void expect_only_known(const std::vector<beacon::Burst>& records) {
  std::set<std::tuple<int, double, std::string>> known;
  for (const std::string_view hex : known_records) {
    const beacon::Burst burst = beacon::read_sarp_record(sure_llrs(hex)).value();
    known.emplace(burst.sarp->time_code, *burst.frequency_hz, burst.message);
    known.emplace(burst.sarp->time_code, *burst.frequency_hz, burst.message.substr(0, 20));
  }
  for (const beacon::Burst& record : records) {
    const beacon::Burst& burst = record;
    EXPECT_TRUE(burst.sarp->playback);
    EXPECT_TRUE(known.contains(
        {burst.sarp->time_code, *burst.frequency_hz, burst.message.substr(0, burst.complete ? 30 : 20)}))
        << burst.message;
  }
}

TEST(SarpRecord, TheKnownFrameParsesToItsTableAndPacksBack) {
  const std::array table{std::tuple{967704, 406031.64, -124.05, 37.5, "659FA71B5565DC04908F4000000000"},
                         std::tuple{928545, 406029.94, -124.05, 37.5, "911314169B2D0454F3AC378824030E"},
                         std::tuple{926048, 406030.41, -118.00, 45.2, "911314169B2D0454F3AC378824030E"}};
  const auto records = receive_stream(known_stream(3, 2400.0, 1.0F, 40.0), 1000);
  ASSERT_GE(records.size(), 3U);
  for (std::size_t row = 0; row < table.size(); ++row) {
    const auto& [time_code, khz, dbm, dbhz, message] = table[row];
    const beacon::Burst& burst = records[row];
    EXPECT_EQ(burst.sarp->time_code, time_code);
    EXPECT_NEAR(*burst.frequency_hz, 1e3 * khz, 0.01);
    EXPECT_NEAR(burst.sarp->level_dbm, dbm, 1e-9);
    EXPECT_EQ(burst.cn0_dbhz, dbhz);
    EXPECT_EQ(burst.message, message);
    EXPECT_TRUE(burst.complete && burst.sarp->playback && burst.corrected_bits == 0);
    const simulate::SarpWords words = simulate::sarp_words(burst);
    for (std::size_t word = 0; word < words.size(); ++word) {
      EXPECT_EQ(words[word], std::stoul(std::string(known_records[row].substr(6 * word, 6)), nullptr, 16));
    }
  }
}

TEST(SarpRecord, CorrectsTheBeaconsBitsAsFarAsIsSafe) {
  const auto read = [](std::initializer_list<int> flipped) {
    return beacon::read_sarp_record(sure_llrs(known_records[1], flipped));
  };
  const std::string message = read({}).value().message;
  EXPECT_EQ(read({48, 140}).value().message, message);
  EXPECT_EQ(read({48, 140}).value().corrected_bits, 2);
  EXPECT_EQ(read({50, 60, 70}).value().sarp->first_field_errors, 3);
  EXPECT_FALSE(read({50, 60, 70, 80}));
  EXPECT_FALSE(read({30})) << "time code";
  EXPECT_FALSE(read({180})) << "Doppler word";
  EXPECT_FALSE(read({15})) << "another kind of beacon";
  const beacon::Burst doubtful =
      beacon::read_sarp_record(sure_llrs("D6051D1C5643AC645A000185A67959283416A0688ED73017", {140, 150}))
          .value();
  EXPECT_FALSE(doubtful.complete);
  EXPECT_EQ(doubtful.message, "AC645A000185A679592834FFFFFFFF");
  EXPECT_EQ(doubtful.sarp->unconfirmed_message, "AC645A000185A67959283416A0688E");
}

TEST(SarpRecord, RefusesUnsureBitsThatNoCodeProtects) {
  for (const auto& [one, other] : {std::pair{30, 31}, {150, 160}, {131, 131}}) {
    std::vector<float> llrs = sure_llrs(known_records[0]);
    llrs[one] = std::copysign(5.0F, llrs[one]);
    llrs[other] = std::copysign(5.0F, llrs[other]);
    EXPECT_FALSE(beacon::read_sarp_record(llrs)) << one;
  }
}

// The code is cyclic, so the messages of the older processor, which begin a bit later, are nearly codewords.
TEST(SarpRecord, TheLayoutOfSarp2GivesNoMessage) {
  const simulate::Scene scene =
      simulate::make_scene({.link = calibration::Link::leo_sarr, .duration_s = 50.0, .random_beacons = 200});
  ASSERT_GT(scene.stored_bursts.size(), 100U);
  for (const beacon::Burst& burst : scene.stored_bursts) {
    std::vector<float> llrs;
    for (const std::uint32_t word : simulate::sarp_words(burst)) {
      for (int bit = 23; bit >= 0; --bit) {
        llrs.push_back(((word >> bit) & 1U) != 0 ? 40.0F : -40.0F);
      }
    }
    ASSERT_EQ(beacon::read_sarp_record(llrs).value().message, burst.message);
    std::rotate(&llrs[48], &llrs[49], &llrs[burst.message[0] < '8' ? 144 : 168]);
    EXPECT_FALSE(beacon::read_sarp_record(llrs)) << burst.message;
  }
}

TEST(SarpReceiver, FollowsEitherPolarityAndAWrongRateInAnyBlocks) {
  for (const auto& [bit_rate_hz, polarity, block] : {std::tuple{2397.0, 1.0F, 7}, {2403.0, -1.0F, 30'000}}) {
    const auto records = receive_stream(known_stream(21, bit_rate_hz, polarity, 11.0), block);
    EXPECT_GE(records.size(), 58U);
    expect_only_known(records);
  }
}

TEST(SarpReceiver, AWeakStreamLosesRecordsAndInventsNone) {
  for (const auto& [ebn0_db, least] : {std::pair{2.0, 0U}, {4.0, 0U}, {6.0, 5U}, {8.0, 300U}, {10.0, 560U}}) {
    const auto records = receive_stream(known_stream(200, 2400.0, 1.0F, ebn0_db), 4000);
    RecordProperty("records_at_" + std::to_string(std::lround(ebn0_db)), static_cast<int>(records.size()));
    EXPECT_GE(records.size(), least) << ebn0_db;
    expect_only_known(records);
  }
}

TEST(SarpReceiver, DropoutsPulsesAndLostSamplesInventNothing) {
  std::vector<float> phases = known_stream(600, 2400.0, 1.0F, 30.0);
  simulate::Random random(3);
  for (std::size_t first = 0; first + 3000 < phases.size(); first += 2000 + random.below(1000)) {
    const std::span<float> hit(&phases[first], 1 + random.below(random.below(2) == 0 ? 30 : 400));
    const std::size_t kind = random.below(3);
    if (kind == 0) {
      std::shift_left(phases.begin() + static_cast<int>(first),
                      phases.begin() + static_cast<int>(first) + 1900, std::ssize(hit));
    } else {
      std::ranges::generate(hit, [&] { return static_cast<float>(random.normal(kind == 1 ? 0.05 : 4.0)); });
    }
  }
  const auto records = receive_stream(phases, 4000);
  EXPECT_GT(records.size(), 300U);
  expect_only_known(records);
}

/// As when a tracking program retunes a radio, whose spur at the centre is stronger than the carrier.
class RetunedSignal final : public simulate::Signal {
 public:
  RetunedSignal(std::shared_ptr<const Signal> signal, double rate_hz)
      : signal_(std::move(signal)), rate_hz_(rate_hz) {}

  void render(std::int64_t first_index, std::span<dsp::Sample> samples) const override {
    signal_->render(first_index, samples);
    for (dsp::Sample& sample : samples) {
      const double time_s = static_cast<double>(first_index++) / rate_hz_;
      sample *= simulate::unit_phasor(260.0 * static_cast<int>(time_s / 3.0) * time_s);
      sample += static_cast<float>(2.0 * largest_amplitude());
    }
  }
  [[nodiscard]] double largest_amplitude() const override { return signal_->largest_amplitude(); }

 private:
  std::shared_ptr<const Signal> signal_;
  double rate_hz_;
};

/// Returns the count of records, after checking each against the satellite's memory.
std::size_t true_records(const simulate::Scene& scene) {
  std::map<std::pair<int, std::string>, const beacon::Burst*> stored;
  for (const beacon::Burst& burst : scene.stored_bursts) {
    stored[{burst.sarp->time_code, burst.message}] = &burst;
  }
  std::size_t count = 0;
  simulate::SceneRecording recording(scene);
  const receive::Report report =
      graph::receive(recording, {.threads = 2}, sink_of([&](const beacon::Burst& record) {
                       if (record.kind != beacon::BurstKind::sarp_record) {
                         return;
                       }
                       const beacon::Burst& truth = *stored.at({record.sarp->time_code, record.message});
                       EXPECT_NEAR(*record.frequency_hz, *truth.frequency_hz, 0.008);
                       if (!record.sarp->playback) {
                         EXPECT_NEAR(seconds_between(truth.time, record.time), 0.5, 0.15);
                       }
                       ++count;
                     }));
  EXPECT_EQ(report.counters.sarp_records, count);
  return count;
}

TEST(SarpDownlink, GivesItsRecordsWhenTuned30KilohertzOff) {
  EXPECT_GE(true_records(simulate::make_scene({.link = calibration::Link::leo_sarr,
                                               .duration_s = 5.0,
                                               .sample_rate_hz = 480e3,
                                               .center_frequency_hz = 1544.53e6,
                                               .random_beacons = 2,
                                               .stored_beacons = 5})),
            54U);
}

TEST(SarpDownlink, ARecordingTooNarrowForTheBandStillGivesThemThroughRetuning) {
  simulate::Scene scene = simulate::make_scene({.link = calibration::Link::leo_sarr,
                                                .duration_s = 20.0,
                                                .sample_rate_hz = 200e3,
                                                .center_frequency_hz = 1544.46e6,
                                                .random_beacons = 2,
                                                .downlink_cn0_dbhz = 58.0,
                                                .stored_beacons = 5});
  scene.channels[0].signal = std::make_shared<RetunedSignal>(scene.channels[0].signal, 200e3);
  EXPECT_GE(true_records(scene), 210U);
}

}  // namespace
}  // namespace sarlut
