// A radio within the test's process: its time, its losses and its stop.

#include "drivers/radio/radio.hpp"

#include <gmock/gmock.h>
#include <rtl-sdr.h>

#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>
#include <algorithm>
#include <cstring>

#include "drivers/system/host_clock.hpp"
#include "tests/support/captured_log.hpp"
#include "tools/simulate/radio/device_check.hpp"
#include "tools/simulate/radio/simulated_radio.hpp"
#include "workbench.hpp"

namespace sarlut::test {
namespace {

using drivers::system_time;
using drivers::radio::Radio;
using drivers::radio::RadioSettings;
using drivers::radio::TimeSource;
using namespace std::chrono_literals;

/// Gives zeros in real time. Its stamps begin `ahead_s` from the system clock, and run at `pace`.
class StampingDevice : public SoapySDR::Device {
 public:
  explicit StampingDevice(const SoapySDR::Kwargs& arguments)
      : ahead_s_(std::stod(arguments.at("ahead_s"))), pace_(std::stoi(arguments.at("pace"))) {}

  std::size_t getNumChannels(int /*direction*/) const override { return 1; }
  double getSampleRate(int /*direction*/, std::size_t /*input*/) const override { return 100e3; }
  double getFrequency(int /*direction*/, std::size_t /*input*/) const override { return 406.05e6; }
  SoapySDR::Stream* setupStream(int /*direction*/, const std::string& /*format*/,
                                const std::vector<std::size_t>& /*inputs*/,
                                const SoapySDR::Kwargs& /*arguments*/) override {
    return reinterpret_cast<SoapySDR::Stream*>(this);
  }
  std::size_t getStreamMTU(SoapySDR::Stream* /*stream*/) const override { return 10'000; }
  int readStream(SoapySDR::Stream* /*stream*/, void* const* buffers, std::size_t rows, int& flags,
                 long long& time_ns, long /*timeout_us*/) override {
    time_ns = add_seconds(start_ + reads_ * pace_ * 100ms, ahead_s_).time_since_epoch().count();
    flags = SOAPY_SDR_HAS_TIME;
    std::this_thread::sleep_until(start_ + ++reads_ * 100ms);
    std::memset(buffers[0], 0, rows * 2 * sizeof(std::int16_t));
    return static_cast<int>(rows);
  }

 private:
  double ahead_s_;
  int pace_;
  UtcTime start_ = system_time();
  int reads_ = 0;
};

RadioSettings settings_for(const std::string& device, double rate_hz) {
  return {.device = {.arguments = drivers::radio::parse_arguments(device),
                     .sample_rate_hz = rate_hz,
                     .tunings = {{.center_hz = 406.05e6}}}};
}

struct StampCase {
  const char* name;
  const char* arguments;
  TimeSource source;
  const char* warning;
};

class RadioThatClaimsUtc : public testing::TestWithParam<StampCase> {};

TEST_P(RadioThatClaimsUtc, IsBelievedOnlyIfTheSystemClockAgrees) {
  static const SoapySDR::Registry entry(
      "stamping", [](const SoapySDR::Kwargs& query) { return SoapySDR::KwargsList{query}; },
      [](const SoapySDR::Kwargs& arguments) -> SoapySDR::Device* { return new StampingDevice(arguments); },
      SOAPY_SDR_ABI_VERSION);
  RadioSettings settings = settings_for(std::string("driver=stamping,") + GetParam().arguments, 100e3);
  settings.device.time_source = drivers::radio::own_time_source;
  settings.clock_error_s = 0.1;
  const test::CapturedLog log;
  const UtcTime start = system_time();
  Radio radio(settings, "a");
  std::shared_ptr<const drivers::radio::Block> block;
  for (int taken = 0; taken < 4; ++taken) {
    block = radio.take();
  }
  radio.stop();
  EXPECT_EQ(block->time_source, GetParam().source);
  EXPECT_EQ(block->first_index, 30'000);
  EXPECT_GT(block->time, start);
  EXPECT_LT(block->time, system_time());
  EXPECT_EQ(radio.state().lost_samples, 0);
  EXPECT_THAT(log.text(), testing::MatchesRegex(GetParam().warning));
}

INSTANTIATE_TEST_SUITE_P(Stamps, RadioThatClaimsUtc,
                         testing::Values(StampCase{"true", "ahead_s=0,pace=1", TimeSource::hardware, ""},
                                         StampCase{"decades_ahead", "ahead_s=1.8e9,pace=1",
                                                   TimeSource::system, ".*far from the system clock.*"},
                                         StampCase{"too_fast", "ahead_s=0,pace=20", TimeSource::system,
                                                   ".*time stamps disagree.*"},
                                         StampCase{"stuck", "ahead_s=0,pace=0", TimeSource::system,
                                                   ".*time stamps disagree.*"}),
                         [](const auto& stamps) { return stamps.param.name; });

TEST(Radio, MeasuresAnOverflowOfTheRealRtlSdrModuleByTheHostsClock) {
  if (std::ranges::count(drivers::radio::driver_names(), "rtlsdr") == 0) {
    GTEST_SKIP() << "it needs soapysdr-module-rtlsdr";
  }
  Workbench bench;
  bench.plug_in("rtlsdr", "serial=00000001,beacons=0,duration_s=1");
  ::setenv("SARLUT_STAND_IN_BUS", (bench.folder() / "usb").c_str(), 1);
  ASSERT_STREQ(rtlsdr_get_device_name(0), "Generic RTL2832U OEM") << "this program is linked to the stand-in";

  // A reader that waits for room leaves the module's own buffers to overflow.
  RadioSettings settings = settings_for("driver=rtlsdr", 2.4e6);
  settings.wait_when_behind = true;
  Radio radio(settings, "a");
  const auto first = radio.take();
  auto block = first;
  while (block->first_index < 2 * 2.4e6) {
    block = radio.take();
  }
  std::this_thread::sleep_for(2500ms);
  while (!block->after_estimated_gap && block->first_index < 20 * 2.4e6) {
    block = radio.take();
  }
  EXPECT_GE(radio.state().overflows, 1);
  EXPECT_GT(radio.state().lost_samples, 0.8 * 2.4e6) << "the module drops all that it holds";
  // Its stamps would make the loss twice as long, which puts the block into the future.
  EXPECT_LT(add_seconds(first->time, (block->end_index() - first->first_index) / 2.4e6), system_time());
}

TEST(Radio, DropsTheBacklogThatIsLeftSoonAfterAStop) {
  radio::register_simulated_radio();
  RadioSettings settings = settings_for("driver=sarlut,beacons=0,duration_s=8,speed=max,waits=false", 48e3);
  radio::check_device(settings, {});
  Radio radio(settings, "a");
  ASSERT_TRUE(comes_true([&] { return radio.state().phase == drivers::radio::RadioPhase::ended; }));
  const auto first = radio.take();
  radio.stop();
  std::this_thread::sleep_for(600ms);
  EXPECT_EQ(radio.take(), nullptr);
  EXPECT_EQ(radio.state().dropped_samples, 8 * 48'000 - first->end_index());
}

TEST(Radio, TakesTheTimeBetweenTwoBurstsOfAStreamForNoLoss) {
  radio::register_simulated_radio();
  RadioSettings settings =
      settings_for("driver=sarlut,link=onboard,beacons=0,passes=2,duration_s=3,speed=max,drop_at=1", 100e3);
  radio::check_device(settings, {});
  Radio radio(settings, "a");
  std::int64_t end_index = 0;
  while (const auto block = radio.take()) {
    end_index = std::max(end_index, block->end_index());
  }
  EXPECT_GT(end_index, 3600 * 100e3);
  EXPECT_EQ(radio.state().lost_samples, 50'000);
  EXPECT_EQ(radio.state().samples, 550'000);
  EXPECT_EQ(radio.state().stream_errors, 0);
}

TEST(Radio, IsOpenedAgainAfterTheEndOfItsStreamUnlessItIsToStop) {
  radio::register_simulated_radio();
  RadioSettings settings = settings_for("driver=sarlut,beacons=0,duration_s=1,speed=max", 48e3);
  settings.timeout_s = 0.1;
  const Radio radio(settings, "a");
  EXPECT_TRUE(comes_true([&] { return radio.state().samples > 48'000; }));
  EXPECT_GE(radio.state().failures, 1);
}

}  // namespace
}  // namespace sarlut::test
