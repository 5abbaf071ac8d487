#include <gmock/gmock.h>

#include <fstream>

#include "drivers/recording/cut_recording.hpp"
#include "drivers/recording/open_recording.hpp"
#include "drivers/system/folder.hpp"
#include "pipeline/graph/receiver.hpp"
#include "tools/simulate/scene/scene_recording.hpp"

namespace sarlut::graph {
namespace {

class ParallelReading : public testing::Test {
 protected:
  ParallelReading() {
    simulate::Scene scene =
        simulate::make_scene({.link = calibration::Link::meo, .duration_s = 4.0, .channels = 2});
    scene.channels[1].runs = {{0, 50'001}, {70'000, 330'000}};
    simulate::write_capture(scene, capture_);
    std::ofstream raw(raw_);
    for (int value = 0; value < 800'000; ++value) {
      raw.put(static_cast<char>(value % 251));
    }
  }

  /// Claims all that `one` has, and expects the bytes that `other` reads.
  static void expect_claims_as_read(drivers::Recording& one, drivers::Recording& other) {
    for (std::size_t channel = 0; channel < one.info().channels.size(); ++channel) {
      std::int64_t rows = 0;
      while (const auto claimed = one.claim(channel, 20'011)) {
        std::vector<std::byte> from_claim(claimed->piece.bytes);
        std::vector<std::byte> from_read(from_claim.size());
        claimed->piece.read_into(from_claim.data());
        ASSERT_EQ(other.read(channel, from_read).first_index, claimed->run.first_index);
        ASSERT_TRUE(from_claim == from_read) << claimed->run.first_index;
        rows += static_cast<std::int64_t>(claimed->run.rows);
      }
      EXPECT_EQ(rows, one.info().channels[channel].rows);
    }
  }

  drivers::TemporaryFolder folder_{"sarlut-test"};
  std::filesystem::path capture_ = folder_.path() / "capture.h5";
  std::filesystem::path raw_ = folder_.path() / "raw.cs8";
  drivers::RecordingOverrides raw_options_{.sample_rate_hz = 100e3};
};

TEST_F(ParallelReading, ClaimsTheRowsThatReadingGives) {
  expect_claims_as_read(*drivers::open_recording(capture_), *drivers::open_recording(capture_));
  expect_claims_as_read(*drivers::open_recording(raw_, raw_options_),
                        *drivers::open_recording(raw_, raw_options_));
  const UtcTime start = drivers::open_recording(capture_)->info().channels[0].start_time.value();
  const std::vector<drivers::TimeSpan> spans{{add_seconds(start, 0.3), add_seconds(start, 1.1)},
                                             {add_seconds(start, 2.0), add_seconds(start, 3.0)}};
  drivers::CutRecording one(drivers::open_reader(capture_, {}), spans);
  drivers::CutRecording other(drivers::open_reader(capture_, {}), spans);
  expect_claims_as_read(one, other);
}

TEST_F(ParallelReading, ReportsAFileThatIsCutShortMeanwhile) {
  const auto recording = drivers::open_recording(raw_, raw_options_);
  std::filesystem::resize_file(raw_, 300'000);
  EXPECT_THAT(receive(*recording, {.threads = 3}, sink_of()).error.value_or(""),
              testing::HasSubstr("raw.cs8: was truncated while it was being read"));
}

}  // namespace
}  // namespace sarlut::graph
