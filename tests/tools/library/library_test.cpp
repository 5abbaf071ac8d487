#include <gtest/gtest.h>

#include <sarlut/sarlut.hpp>

#include "tools/simulate/waveform.hpp"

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

TEST(Library, BadInputAndTheCallersOwnErrorsComeOut) {
  EXPECT_THROW((void)find_bursts({}, {}), std::invalid_argument);
  EXPECT_THROW((void)find_bursts({.sample_rate_hz = 48e3, .link = "moon"}, {}), std::invalid_argument);
  EXPECT_THROW((void)decode("ADCDOO8"), std::invalid_argument);
  EXPECT_THROW((void)encode("[]"), std::invalid_argument);
  const auto failing = [](auto /*room*/) -> std::size_t { throw std::range_error("unplugged"); };
  EXPECT_THROW(receive({.sample_rate_hz = 48e3}, failing, [](const Burst& /*burst*/) {}), std::range_error);
}

}  // namespace
}  // namespace sarlut
