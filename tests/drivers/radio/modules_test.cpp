// The program on Debian's real SoapySDR modules, which run over the stand-ins.

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <csignal>
#include <nlohmann/json.hpp>
#include <regex>

#include "calibration/base/text.hpp"
#include "drivers/radio/device.hpp"
#include "drivers/system/host_clock.hpp"
#include "tools/simulate/scene/scene.hpp"
#include "workbench.hpp"

namespace sarlut::test {
namespace {

using testing::HasSubstr;
using testing::Not;

const std::string rtlsdr_serial = "serial=00000001";
const std::string airspy_serial = "serial=644064dc3238c4cd";
const std::string hackrf_serial = "serial=0000000000000000457863c82e3f1a4f";
const std::string no_beacons = ",beacons=0,duration_s=1";

std::string first_match(const std::string& text, const std::string& pattern) {
  std::smatch match;
  if (!std::regex_search(text, match, std::regex(pattern))) {
    throw std::runtime_error(fmt::format("nothing is like '{}' in: {}", pattern, text));
  }
  return match[1];
}

/// What docs/station.md tells its reader to type, and to expect.
struct Manual {
  std::string page = read_file(fixture("../../docs/station.md"));
  std::string steps = page.substr(page.find("## From an RTL-SDR to a decoded self-test"));
  std::string package = first_match(steps, R"(apt-get install (\S+))");
  std::string list_command = first_match(steps, R"(and run `([^`]+)`)");
  std::string device_line = first_match(steps, R"(such as\s+`([^`]+)`)");
  std::string config = first_match(steps, R"(Save this as `station.toml`[^`]+```toml([^`]+)```)");
  std::string run_command = first_match(steps, R"(Run `([^`]+)`, and wait)");
  std::string ready_line = first_match(steps, R"(wait for the line `([^`]+)`)");
  std::string records_file = first_match(steps, R"(`([^`]+)` has its\s+record)");
  std::string remote_line = first_match(page, R"(on another host is `([^`]+)`)");

  /// The configuration, with `line` in place of that which sets the same key.
  [[nodiscard]] static std::string with(const std::string& config, const std::string& line) {
    return std::regex_replace(config, std::regex(line.substr(0, line.find('=') + 1) + ".*"), line);
  }
};

class RealModule : public testing::Test {
 protected:
  void SetUp() override {
    for (const char* driver : {"rtlsdr", "airspy", "hackrf"}) {
      if (std::ranges::count(drivers::radio::driver_names(), driver) == 0) {
        GTEST_SKIP() << "it needs soapysdr-module-" << driver;
      }
    }
  }

  /// Returns the time at which each is sent, by its identity.
  std::map<std::string, UtcTime> plug_in_with_self_tests(const std::string& kind,
                                                         const std::string& description, double duration_s) {
    bench.plug_in(
        kind, fmt::format("{},beacons=0,self_tests=12,cn0_dbhz=55,duration_s={}", description, duration_s));
    const simulate::Scene scene = simulate::make_scene(
        {.link = calibration::Link::direct, .duration_s = duration_s, .random_beacons = 0, .self_tests = 12});
    std::map<std::string, UtcTime> times;
    for (const beacon::Burst& burst : scene.bursts) {
      times[burst.hex_id] = burst.time;
    }
    EXPECT_EQ(times.size(), 12U);
    return times;
  }

  /// The configuration with the line that the manual's second step prints for `kind`.
  [[nodiscard]] std::string config_for(const std::string& kind) const {
    const std::string listed = bench.run(manual.list_command).out;
    return Manual::with(manual.config, first_match(listed, "(device = \"driver=" + kind + ".*)"));
  }

  [[nodiscard]] std::vector<nlohmann::json> records() const {
    std::vector<nlohmann::json> all;
    const std::string text = read_file(bench.folder() / manual.records_file);
    for (const std::string_view line : data_lines(text)) {
      all.push_back(nlohmann::json::parse(line));
    }
    return all;
  }

  /// Returns the output.
  static std::string expect_quick_stop(RunningProgram& station) {
    const double pressed_s = drivers::host_seconds();
    station.signal(SIGINT);
    const Outcome outcome = station.wait();
    const double stop_s = drivers::host_seconds() - pressed_s;
    fmt::print("Ctrl-C took {:.2f} s\n", stop_s);
    EXPECT_LT(stop_s, 2.0);
    EXPECT_EQ(outcome.status, 0) << outcome.out;
    return outcome.out;
  }

  /// The manual's steps from the fourth on. Returns the output.
  std::string expect_all_self_tests(const std::string& config, const std::map<std::string, UtcTime>& sent) {
    const auto station = bench.start_station(config, manual.run_command);
    const bool all_heard =
        prints(*station, manual.ready_line) &&
        std::ranges::all_of(sent, [&](const auto& one) { return prints(*station, one.first); });
    EXPECT_TRUE(all_heard) << station->output_so_far();
    for (const char* loss : {"lost_samples", "dropped_samples", "overflows", "stream_errors", "failures"}) {
      EXPECT_EQ(bench.radio_total(*station, loss), 0) << loss;
    }
    EXPECT_THAT(bench.get(*station, "/health"), HasSubstr("200 OK"));
    std::string output = expect_quick_stop(*station);
    EXPECT_THAT(output, HasSubstr("12 bursts, 0 locations, 0 alerts"));
    EXPECT_EQ(records().size(), 12U);
    for (const nlohmann::json& record : records()) {
      EXPECT_EQ(record["self_test"], true);
      EXPECT_THAT(first_match(output, "(.*" + record["hex_id"].get<std::string>() + ".*)"),
                  HasSubstr("self-test"));
    }
    return output;
  }

  /// Runs two radios, of which one is named more exactly by `serial`.
  void expect_one_of_two_refused(const std::string& device, const std::string& serial) {
    const auto station = bench.start_station(
        fmt::format("[[radio]]\ndevice = '{0}'\nrate = '2M'\n[[radio]]\ndevice = '{0},{1}'\nrate = '2M'\n",
                    device, serial));
    ASSERT_TRUE(prints(*station, "listening"));
    EXPECT_TRUE(comes_true([&] {
      return std::regex_search(bench.get(*station, "/health"),
                               std::regex("is the same device as.*its own serial=")) &&
             std::regex_search(bench.get(*station, "/metrics"), std::regex(R"(\nsarlut_radio_up\S+ 1)"));
    })) << station->output_so_far();
    expect_quick_stop(*station);
  }

  Manual manual;
  Workbench bench;
};

TEST_F(RealModule, RtlSdrDecodesEverySelfTestAsTheManualSays) {
  EXPECT_THAT(read_file(fixture("../../tools/install-packages")), HasSubstr(manual.package));
  const auto sent = plug_in_with_self_tests("rtlsdr", rtlsdr_serial, 6.0);
  EXPECT_THAT(bench.run(manual.list_command).out, HasSubstr(manual.device_line));
  expect_all_self_tests(manual.config, sent);
  const nlohmann::json first = records().at(0);
  EXPECT_THAT(bench.run("sarlut decode " + first["message"].get<std::string>()).out,
              HasSubstr(first["hex_id"].get<std::string>()));
}

TEST_F(RealModule, RtlSdrDoesSoThroughSoapySdrServer) {
  if (!bench.has_own_network() ||
      bench.run("sh -c 'command -v SoapySDRServer && command -v dbus-daemon'").status != 0) {
    GTEST_SKIP() << "it needs soapyremote-server, dbus-daemon, iproute2 and a network namespace";
  }
  const auto sent = plug_in_with_self_tests("rtlsdr", rtlsdr_serial, 6.0);
  // The server needs a system bus, on which it announces itself. It gets one of its own.
  const auto system_bus =
      bench.start("dbus-daemon --session --nofork --print-address --address=unix:path=$PWD/dbus");
  ASSERT_TRUE(prints(*system_bus, "unix:path="));
  const auto server =
      bench.start("env DBUS_SYSTEM_BUS_ADDRESS=unix:path=$PWD/dbus SoapySDRServer --bind=127.0.0.1");
  ASSERT_TRUE(prints(*server, "Press Ctrl+C")) << server->output_so_far();
  const std::string line = std::regex_replace(manual.remote_line, std::regex("HOST"), "127.0.0.1");
  expect_all_self_tests(Manual::with(manual.config, line), sent);
  EXPECT_THAT(server->output_so_far(), HasSubstr("SoapyServerListener::accept"));
  expect_one_of_two_refused(first_match(line, "\"(.*)\""), rtlsdr_serial);
}

TEST_F(RealModule, AirspyDoesSoThoughItLacksTheRateAskedFor) {
  const auto sent = plug_in_with_self_tests("airspy", airspy_serial, 6.0);
  EXPECT_THAT(expect_all_self_tests(Manual::with(config_for("airspy"), "rate = '2.4M'"), sent),
              HasSubstr("it runs at 2.5 MS/s, not at the 2.4 asked for"));
}

TEST_F(RealModule, HackRfDoesSo) {
  const auto sent = plug_in_with_self_tests("hackrf", hackrf_serial, 6.0);
  expect_all_self_tests(config_for("hackrf"), sent);
}

TEST_F(RealModule, FindsALossThatTheDriverDoesNotSeeAndKeepsTimeAcrossIt) {
  const auto sent = plug_in_with_self_tests("rtlsdr", rtlsdr_serial + ",drop_at=4.5,loss_s=0.4", 9.0);
  const auto by_time = [](const auto& one) { return one.second; };
  const auto station = bench.start_station(manual.config);
  ASSERT_TRUE(prints(*station, std::ranges::min_element(sent, {}, by_time)->first) &&
              prints(*station, std::ranges::max_element(sent, {}, by_time)->first) &&
              prints(*station, "has lost samples before they reached sarlut"))
      << station->output_so_far();
  EXPECT_NEAR(bench.radio_total(*station, "lost_samples") / 1.024e6, 0.4, 0.04);
  EXPECT_THAT(expect_quick_stop(*station), Not(HasSubstr("processor")));

  // The scene's times are not today's, so only their differences can be compared.
  std::vector<double> offsets_s;
  for (const nlohmann::json& record : records()) {
    offsets_s.push_back(
        seconds_between(sent.at(record["hex_id"]), parse_utc(record["time"].get<std::string>()).value()));
  }
  EXPECT_THAT(offsets_s, testing::Each(testing::DoubleNear(offsets_s.at(0), 0.04)));
}

TEST_F(RealModule, NamesARadioThatKeepsAnotherRateThanItStates) {
  bench.plug_in("hackrf", hackrf_serial + ",true_rate_hz=2.5e6" + no_beacons);
  const auto station = bench.start_station(Manual::with(config_for("hackrf"), "rate = '2M'"));
  ASSERT_TRUE(prints(*station, "does not deliver the rate that it states")) << station->output_so_far();
  EXPECT_THAT(bench.get(*station, "/health"), HasSubstr("503"));
  EXPECT_NEAR(std::stod(first_match(station->output_so_far(), "about (\\S+) MS/s arrive, not 2;")), 2.5, 0.1);
}

TEST_F(RealModule, RefusesARateAboveAllThatAreListed) {
  bench.plug_in("airspy", airspy_serial + no_beacons);
  const auto station = bench.start_station(Manual::with(config_for("airspy"), "rate = '12M'"));
  EXPECT_TRUE(prints(*station, "it has no rate of 12 MS/s or more; it lists 10, 2.5"))
      << station->output_so_far();
}

TEST_F(RealModule, RefusesASecondStringForOneRadioAndKeepsTheFirst) {
  for (const auto& [kind, serial] :
       {std::pair{"rtlsdr", rtlsdr_serial}, {"airspy", airspy_serial}, {"hackrf", hackrf_serial}}) {
    bench.plug_in(kind, serial + no_beacons);
    expect_one_of_two_refused(std::string("driver=") + kind, serial);
  }
}

TEST_F(RealModule, ReadsTwoRadiosOfOneKindAndLeavesThemToNoOtherProgram) {
  bench.plug_in("rtlsdr", rtlsdr_serial + no_beacons);
  bench.plug_in("rtlsdr", "serial=00000002" + no_beacons);
  const auto station = bench.start_station(
      manual.config + "[[radio]]\ndevice = 'driver=rtlsdr,serial=00000002'\nrate = '1M'\n");
  ASSERT_TRUE(prints(*station, manual.ready_line) && prints(*station, "radio radio2 is open and receiving"));
  EXPECT_THAT(bench.run(manual.list_command).out, HasSubstr("cannot be opened"));
  EXPECT_THAT(expect_quick_stop(*station), Not(HasSubstr("is down")));
}

TEST_F(RealModule, WarnsOfTwoRadiosWithOneSerialNumber) {
  bench.plug_in("rtlsdr", rtlsdr_serial + no_beacons);
  EXPECT_THAT(bench.run(manual.list_command).out, Not(HasSubstr("rtl_eeprom")));
  bench.plug_in("rtlsdr", rtlsdr_serial + no_beacons);
  EXPECT_THAT(bench.run(manual.list_command).out,
              testing::ContainsRegex("two radios have the serial number 00000001.*rtl_eeprom"));
}

}  // namespace
}  // namespace sarlut::test
