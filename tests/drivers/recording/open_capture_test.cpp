#include <fmt/core.h>
#include <gmock/gmock.h>

#include <chrono>
#include <cstdlib>
#include <random>

#include <numeric>
#include "drivers/recording/capture_writer.hpp"
#include "drivers/recording/open_recording.hpp"
#include "drivers/system/file_error.hpp"
#include "tests/support/files.hpp"

// Damage to a capture that its writer never closed, as a power cut leaves one. A hang fails by the test
// runner's time limit. SARLUT_EVERY_FLIP=1 tries every case instead of a sample, and times each.
namespace sarlut::test {
namespace {

class CaptureLeftOpen : public testing::Test {
 protected:
  static constexpr std::size_t damaged_bytes = 4096;
  static constexpr std::int64_t stored_rows = 3000;

  CaptureLeftOpen() {
    drivers::RecordingInfo info{.station_id = 7101, .station = Site{-15.5, -47.25, 1100}, .orbits = "none"};
    info.channels = {{.name = "main",
                      .format = dsp::SampleFormat::int8,
                      .sample_rate_hz = 48000,
                      .center_frequency_hz = 406.05e6,
                      .start_time = UtcTime(std::chrono::seconds(1'741'947'300))}};
    drivers::CaptureWriter writer(folder / "open.h5", info, true);
    const std::vector<std::byte> half(stored_rows, std::byte{7});
    writer.append(0, half);
    writer.skip(0, 500);
    writer.append(0, half);
    writer.flush();
    whole = read_file(folder / "open.h5");
  }

  /// The samples that can be read. They must be the true ones but for the flipped one, and a refusal must be
  /// one line.
  std::int64_t rows_in(std::string_view bytes) {
    const std::filesystem::path path = folder / "damaged.h5";
    std::filesystem::remove(path);
    write_file(path, bytes);
    const auto start = std::chrono::steady_clock::now();
    std::int64_t rows = 0;
    try {
      const auto recording = drivers::open_recording(path);
      std::vector<std::byte> buffer(1 << 16);
      while (const std::size_t count = recording->read(0, buffer).rows) {
        EXPECT_GE(std::count(buffer.begin(), buffer.begin() + 2 * count, std::byte{7}) + 1, 2 * count);
        rows += static_cast<std::int64_t>(count);
      }
    } catch (const drivers::FileError& error) {
      EXPECT_THAT(error.what(), testing::StartsWith(path.string()));
      EXPECT_THAT(error.what(), testing::Not(testing::HasSubstr("\n")));
    }
    if (exhaustive) {
      EXPECT_LT(std::chrono::steady_clock::now() - start, std::chrono::seconds(2));
    }
    return rows;
  }

  [[nodiscard]] std::vector<std::size_t> cases_of(std::size_t count) const {
    std::vector<std::size_t> cases(count);
    std::iota(cases.begin(), cases.end(), 0);
    std::ranges::shuffle(cases, std::mt19937(1));
    cases.resize(exhaustive ? count : 120);
    return cases;
  }

  const bool exhaustive = std::getenv("SARLUT_EVERY_FLIP") != nullptr;
  ScratchFolder folder;
  std::string whole;
};

TEST_F(CaptureLeftOpen, AFlippedBitGivesSamplesOrOneLine) {
  ASSERT_EQ(rows_in(whole), stored_rows);
  for (const std::size_t bit : cases_of(8 * damaged_bytes)) {
    SCOPED_TRACE(fmt::format("bit {}", bit));
    std::string bytes = whole;
    bytes.at(bit / 8) = static_cast<char>(bytes.at(bit / 8) ^ (1 << (bit % 8)));
    EXPECT_LE(rows_in(bytes), stored_rows);
  }
}

TEST_F(CaptureLeftOpen, ACutGivesSamplesOrOneLine) {
  for (const std::size_t size : cases_of(damaged_bytes + 1)) {
    SCOPED_TRACE(fmt::format("cut at {}", size));
    EXPECT_LT(rows_in(whole.substr(0, size)), stored_rows);
  }
}

}  // namespace
}  // namespace sarlut::test
