// Radios whose drivers cannot be run without them, in models that follow those drivers' source.

#include <gmock/gmock.h>

#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>
#include <atomic>
#include <cstring>

#include "drivers/radio/gains.hpp"
#include "drivers/radio/radio.hpp"
#include "drivers/system/host_clock.hpp"
#include "tests/support/captured_log.hpp"
#include "workbench.hpp"

namespace sarlut::test {
namespace {

using drivers::radio::Block;
using drivers::radio::Radio;
using drivers::radio::RadioSettings;
using drivers::radio::TimeSource;
using testing::HasSubstr;
using namespace std::chrono_literals;

std::atomic<bool> model_has_fix = true;
std::atomic<bool> model_has_reference = true;

/// A B210 with a GPS oscillator. Its inputs share one tuner. Its time is a count of ticks, whose rate is
/// halved when a stream of two inputs is set up (b200_io_impl.cpp in UHD).
class B210Model : public SoapySDR::Device {
 public:
  std::size_t getNumChannels(int /*direction*/) const override { return 2; }
  double getSampleRate(int /*direction*/, std::size_t /*input*/) const override { return 100e3; }
  void setFrequency(int /*direction*/, std::size_t /*input*/, double center_hz,
                    const SoapySDR::Kwargs& /*how*/) override {
    center_hz_ = center_hz;
  }
  double getFrequency(int /*direction*/, std::size_t /*input*/) const override { return center_hz_; }

  std::vector<std::string> listClockSources() const override { return {"internal", "external", "gpsdo"}; }
  std::vector<std::string> listTimeSources() const override { return listClockSources(); }
  std::vector<std::string> listSensors() const override { return {"gps_locked", "ref_locked"}; }
  std::string readSensor(const std::string& name) const override {
    return (name == "gps_locked" ? model_has_fix : model_has_reference) ? "true" : "false";
  }

  bool hasHardwareTime(const std::string& /*what*/) const override { return true; }
  long long getHardwareTime(const std::string& what) const override {
    const UtcTime now = drivers::system_time();
    return stamp_ns(what == "PPS" ? std::chrono::floor<std::chrono::seconds>(now) : now);
  }
  void setHardwareTime(long long time_ns, const std::string& /*what*/) override {
    set_at_ = std::chrono::ceil<std::chrono::seconds>(drivers::system_time());
    set_to_ns_ = time_ns;
  }

  SoapySDR::Stream* setupStream(int /*direction*/, const std::string& /*format*/,
                                const std::vector<std::size_t>& inputs,
                                const SoapySDR::Kwargs& /*how*/) override {
    inputs_ = inputs.size();
    set_to_ns_ *= std::ssize(inputs);
    return reinterpret_cast<SoapySDR::Stream*>(this);
  }
  std::size_t getStreamMTU(SoapySDR::Stream* /*stream*/) const override { return 10'000; }
  int activateStream(SoapySDR::Stream* /*stream*/, int /*flags*/, long long /*time_ns*/,
                     std::size_t /*rows*/) override {
    next_ = drivers::system_time();
    return 0;
  }
  int readStream(SoapySDR::Stream* /*stream*/, void* const* buffers, std::size_t rows, int& flags,
                 long long& time_ns, long /*timeout_us*/) override {
    time_ns = stamp_ns(next_);
    flags = SOAPY_SDR_HAS_TIME;
    std::this_thread::sleep_until(next_ += 100ms);
    std::for_each_n(buffers, inputs_, [rows](void* buffer) { std::memset(buffer, 0, rows * 4); });
    return static_cast<int>(rows);
  }

 private:
  [[nodiscard]] long long stamp_ns(UtcTime time) const {
    return time >= set_at_ ? set_to_ns_ + (time - set_at_).count() : (time - opened_).count();
  }

  double center_hz_ = 0.0;
  std::size_t inputs_ = 0;
  UtcTime opened_ = drivers::system_time();
  UtcTime set_at_ = UtcTime::max();
  long long set_to_ns_ = 0;
  UtcTime next_;
};

class B210 : public testing::Test {
 protected:
  B210() {
    static const SoapySDR::Registry entry(
        "b210_model", [](const SoapySDR::Kwargs& query) { return SoapySDR::KwargsList{query}; },
        [](const SoapySDR::Kwargs& /*arguments*/) -> SoapySDR::Device* { return new B210Model; },
        SOAPY_SDR_ABI_VERSION);
    model_has_fix = model_has_reference = true;
  }

  static bool sends(Radio& radio, const std::function<bool(const Block&)>& wanted) {
    return comes_true([&] {
      const auto block = radio.take();
      return block->rows > 0 && wanted(*block);
    });
  }

  CapturedLog log;
  RadioSettings settings{.device = {.arguments = {{"driver", "b210_model"}},
                                    .sample_rate_hz = 100e3,
                                    .tunings = {{0, 1544.1e6}, {1, 1544.1e6}},
                                    .lock_settling_s = 0.2}};
};

TEST_F(B210, HasItsTimeSetAfterItsStreamAndItsErrorGrowsWithoutAFix) {
  Radio radio(settings, "a");
  const auto first = radio.take();
  EXPECT_EQ(first->time_source, TimeSource::pps) << log.text();
  EXPECT_LT(std::chrono::abs(drivers::system_time() - first->time), 30s);
  EXPECT_TRUE(first->stream->disciplined);

  model_has_fix = false;
  EXPECT_TRUE(
      sends(radio, [&](const Block& block) { return block.time_sigma_s > 1.5 * first->time_sigma_s; }));
  EXPECT_THAT(radio.state().missing_lock, HasSubstr("GPS receiver has no fix"));
  EXPECT_EQ(radio.state().failures, 0);
}

TEST_F(B210, TakesUpAFixThatComesAfterTheStart) {
  model_has_fix = false;
  settings.device.time_source = settings.device.clock_source = "gpsdo";
  Radio radio(settings, "a");
  const auto first = radio.take();
  EXPECT_EQ(first->time_source, TimeSource::system);
  EXPECT_FALSE(first->stream->disciplined);
  model_has_fix = true;
  EXPECT_TRUE(sends(radio, [](const Block& block) {
    return block.time_source == TimeSource::pps && block.stream->disciplined;
  }));
  EXPECT_EQ(radio.state().missing_lock, "");
}

TEST_F(B210, IsNoLongerTakenForDisciplinedOnceItsReferenceIsGone) {
  settings.device.clock_source = "external";
  settings.device.time_source = drivers::radio::own_time_source;
  Radio radio(settings, "a");
  EXPECT_TRUE(radio.take()->stream->disciplined);
  model_has_reference = false;
  EXPECT_TRUE(sends(radio, [](const Block& block) { return !block.stream->disciplined; }));
  EXPECT_THAT(radio.state().missing_lock, HasSubstr("frequency reference 'external'"));
}

TEST_F(B210, TellsThatItsInputsCannotHaveTwoCentres) {
  model_has_fix = false;
  settings.device.tunings[1].center_hz = 1544.11e6;
  const drivers::radio::StreamInfo info = drivers::radio::Device(settings.device).info();
  EXPECT_THAT(info.centers_hz, testing::Each(1544.11e6));
  EXPECT_THAT(info.bad_settings, testing::ElementsAre(HasSubstr("share one oscillator")));
  settings.device.tunings[1].center_hz = 1544.9e6;
  EXPECT_THAT([&] { drivers::radio::Device{settings.device}; },
              testing::ThrowsMessage<std::runtime_error>(HasSubstr("share one oscillator")));
}

/// Its elements are reductions, and its stream takes one input (Settings.cpp and Streaming.cpp in
/// SoapySDRPlay3).
class RspDuoModel : public SoapySDR::Device {
 public:
  std::string getDriverKey() const override { return "SDRplay"; }
  std::size_t getNumChannels(int /*direction*/) const override { return 2; }
  std::vector<std::string> listGains(int /*direction*/, std::size_t /*input*/) const override {
    return {"IFGR", "RFGR"};
  }
  SoapySDR::Range getGainRange(int /*direction*/, std::size_t /*input*/,
                               const std::string& name) const override {
    return name == "IFGR" ? SoapySDR::Range(20, 59) : SoapySDR::Range(0, 9);
  }
  void setGain(int /*direction*/, std::size_t /*input*/, const std::string& name, double value) override {
    reductions[name] = value;
  }
  SoapySDR::Stream* setupStream(int /*direction*/, const std::string& /*format*/,
                                const std::vector<std::size_t>& /*inputs*/,
                                const SoapySDR::Kwargs& /*how*/) override {
    throw std::runtime_error("setupStream invalid channel selection");
  }

  std::map<std::string, double> reductions;
};

TEST(RspDuo, IsLouderForMoreGain) {
  RspDuoModel device;
  drivers::radio::StreamInfo info;
  for (const double gain_db : {0.0, 20.0, 39.0}) {
    drivers::radio::set_gains(device, {.gain_db = gain_db}, info);
    EXPECT_THAT(device.reductions, testing::ElementsAre(testing::Pair("IFGR", 59.0 - gain_db)));
  }
}

TEST(RspDuo, SaysThatAStreamTakesOneInput) {
  static const SoapySDR::Registry entry(
      "rspduo_model", [](const SoapySDR::Kwargs& query) { return SoapySDR::KwargsList{query}; },
      [](const SoapySDR::Kwargs& /*arguments*/) -> SoapySDR::Device* { return new RspDuoModel; },
      SOAPY_SDR_ABI_VERSION);
  const drivers::radio::DeviceSettings settings{{{"driver", "rspduo_model"}}, 2e6, {{0, 406e6}, {1, 406e6}}};
  EXPECT_THAT([&] { drivers::radio::Device{settings}; },
              testing::ThrowsMessage<std::runtime_error>(HasSubstr("try a single channel")));
}

}  // namespace
}  // namespace sarlut::test
