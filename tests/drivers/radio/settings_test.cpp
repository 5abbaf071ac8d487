// Gains and settings, as they reach the USB library through Debian's real modules.

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <SoapySDR/Device.hpp>

#include "calibration/base/text.hpp"
#include "drivers/radio/device_claim.hpp"
#include "drivers/radio/gains.hpp"
#include "workbench.hpp"

namespace sarlut::test {
namespace {

using drivers::radio::Device;
using drivers::radio::DeviceSettings;
using drivers::radio::StreamInfo;
using drivers::radio::Tuning;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using Registers = std::map<std::string, int>;

class RealModuleSettings : public testing::Test {
 protected:
  void SetUp() override {
    for (const char* driver : {"rtlsdr", "airspy", "hackrf"}) {
      if (std::ranges::count(drivers::radio::driver_names(), driver) == 0) {
        GTEST_SKIP() << "it needs soapysdr-module-" << driver;
      }
    }
    ::setenv("SARLUT_STAND_IN_BUS", (bench.folder() / "usb").c_str(), 1);
    bench.plug_in("rtlsdr", "serial=00000001,beacons=0,duration_s=1");
    bench.plug_in("airspy", "serial=644064dc3238c4cd,beacons=0,duration_s=1");
    bench.plug_in("hackrf", "serial=0000000000000000457863c82e3f1a4f,beacons=0,duration_s=1");
  }

  /// The last value of each that the radio has been given since the last call.
  [[nodiscard]] Registers take_registers() const {
    const std::filesystem::path path = bench.folder() / "usb/settings";
    const std::string text = std::filesystem::exists(path) ? read_file(path) : "";
    std::filesystem::remove(path);
    Registers registers;
    for (const std::string_view line : data_lines(text)) {
      const auto sides = split(line, '=');
      registers[std::string(sides.at(0))] = static_cast<int>(parse_integer(sides.at(1)).value());
    }
    return registers;
  }

  Registers with_gain(const std::string& driver, const Tuning& tuning) {
    info = {};
    drivers::radio::set_gains(*drivers::radio::claim_device({{"driver", driver}}), tuning, info);
    return take_registers();
  }

  Registers opened(const std::string& device, DeviceSettings settings) {
    settings.arguments = drivers::radio::parse_arguments(device);
    settings.sample_rate_hz = 2e6;
    settings.tunings.resize(1);
    settings.tunings[0].center_hz = 406.3e6;
    Device radio(settings);
    // The RTL-SDR's module hangs if its stream is stopped before it has begun.
    std::vector<std::byte> rows(radio.rows_per_read() * radio.info().bytes_per_row());
    EXPECT_TRUE(comes_true([&] { return radio.read(std::array<void*, 1>{rows.data()}).rows > 0; }));
    info = radio.info();
    return take_registers();
  }

  Workbench bench;
  StreamInfo info;
};

TEST_F(RealModuleSettings, AnAirspysGainReachesItsLastStage) {
  EXPECT_EQ(with_gain("airspy", {.gain_db = 30}), (Registers{{"lna", 10}, {"mixer", 10}, {"vga", 10}}));
  EXPECT_THAT(info.notes, ElementsAre("the gains of input 0 are LNA=10, MIX=10, VGA=10"));
  EXPECT_EQ(with_gain("airspy", {}), (Registers{{"vga", 8}}));
  EXPECT_EQ(with_gain("airspy", {.gain_db = 30, .element_gains = {{"VGA", 4}}}).at("vga"), 4);
  EXPECT_EQ(with_gain("airspy", {.gain_db = 60}).at("vga"), 15);
  EXPECT_THAT(info.warnings, ElementsAre(HasSubstr("0 to 45, not 60")));
  const auto refusal = [](const char* cause) {
    return testing::ThrowsMessage<std::runtime_error>(HasSubstr(cause));
  };
  EXPECT_THAT(
      [&] {
        with_gain("airspy", {.element_gains = {{"IF", 4}}});
      },
      refusal("there are: LNA, MIX, VGA"));
  EXPECT_THAT([&] { with_gain("airspy", {.element_gains = {{"LNA", 16}}}); }, refusal("from 0 to 15"));
}

TEST_F(RealModuleSettings, MoreGainNeverLowersAStageOfAHackRfAndStaysOnItsSteps) {
  Registers last;
  for (int gain_db = 0; gain_db <= 102; ++gain_db) {
    const Registers now = with_gain("hackrf", {.gain_db = gain_db});
    for (const auto& [stage, value] : last) {
      EXPECT_GE(now.at(stage), value) << gain_db;
    }
    EXPECT_EQ(now.at("lna") % 8 + now.at("vga") % 2, 0);
    EXPECT_THAT(gain_db - now.at("lna") - now.at("vga"), testing::AllOf(testing::Ge(0), testing::Lt(8)));
    last = now;
  }
  EXPECT_EQ(opened("driver=hackrf", {.tunings = {{.gain_db = 116}}}),
            (Registers{{"amp", 1}, {"lna", 40}, {"vga", 62}}));
  EXPECT_THAT(info.notes, ElementsAre(HasSubstr("AMP=14")));
  EXPECT_GT(with_gain("hackrf", {}).at("lna"), 0);
  EXPECT_THAT(info.warnings, ElementsAre(HasSubstr("no automatic gain")));
}

TEST_F(RealModuleSettings, OneBiasTeeSettingServesEachRadio) {
  for (const std::string driver : {"rtlsdr", "airspy", "hackrf"}) {
    for (const bool powered : {true, false}) {
      EXPECT_EQ(opened("driver=" + driver, {.bias_tee = powered})["bias"], powered ? 1 : 0) << driver;
      EXPECT_THAT(info.bad_settings, IsEmpty());
    }
  }
}

TEST_F(RealModuleSettings, AreSpeltAsTheDriverWantsOrNamedAsWrong) {
  EXPECT_EQ(opened("driver=rtlsdr", {.driver_settings = {{"biastee", "1"}}})["bias"], 1);
  EXPECT_EQ(opened("driver=airspy,biastee=On", {})["bias"], 1);
  EXPECT_THAT(info.bad_settings, IsEmpty());
  const Registers untouched =
      opened("driver=rtlsdr", {.driver_settings = {{"biastee", "ture"}, {"direct_samp", "7"}},
                               .stream_arguments = {{"bufers", "30"}}});
  EXPECT_FALSE(untouched.contains("bias"));
  EXPECT_THAT(info.bad_settings, ElementsAre(HasSubstr("biastee takes true or false, not 'ture'"),
                                             HasSubstr("direct_samp takes one of 0, 1, 2"),
                                             testing::ContainsRegex("no stream setting 'bufers'.*buffers")));
}

TEST_F(RealModuleSettings, AKeyThatTheDriverLacksShowsInHealthWhileTheRadioGoesOn) {
  const auto station = bench.start_station(
      "[[radio]]\nname = 'a'\ndevice = 'driver=rtlsdr'\nrate = '250k'\ndriver_settings = 'bias_tee=true'\n"
      "gains = 'TUNER=20.7'\nbias_tee = true\n");
  ASSERT_TRUE(prints(*station, "radio a is open and receiving")) << station->output_so_far();
  EXPECT_THAT(station->output_so_far(), HasSubstr("the gains of input 0 are TUNER=20.7"));
  EXPECT_THAT(take_registers(), Contains(testing::Pair("bias", 1)));
  EXPECT_TRUE(prints(*station, "is not set as its configuration says"));
  EXPECT_THAT(bench.get(*station, "/health"),
              testing::ContainsRegex("no setting 'bias_tee'; it lists: [^\"]*biastee"));
}

TEST_F(RealModuleSettings, AreListedWithRatesGainsAndAntennas) {
  const std::string listed = bench.run("sarlut devices driver=airspy").out;
  for (const char* fact :
       {"rate: 10, 2.5 MS/s", "gain_db: 0 to 45, or automatic; elements: LNA 0 to 15, MIX", "antenna: RX",
        "bias_tee: true or false", "driver_settings: bitpack is true or false"}) {
    EXPECT_THAT(listed, HasSubstr(fact));
  }
}

}  // namespace
}  // namespace sarlut::test
