// The real rotctld, with controllers at the far end of a pseudo-terminal.

#include <fcntl.h>
#include <poll.h>
#include <termios.h>

#include <regex>

#include "pipeline/station/tracking/pointer.hpp"
#include "pipeline/station/tracking/sighting.hpp"
#include "rig.hpp"
#include "tools/simulate/scene/scene.hpp"

namespace sarlut::test {
namespace {

using drivers::Direction;
using namespace std::chrono_literals;

/// A rotator's controller. It reaches any order at once, unless it is jammed.
class Controller {
 public:
  /// The answer to a line.
  using Dialect = std::function<std::string(Controller&, const std::string& line)>;

  [[nodiscard]] Direction position() const {
    const std::scoped_lock lock(mutex_);
    return position_;
  }

  /// Turns, if the line is an order: `pattern` has its azimuth and elevation.
  bool obey(const std::string& line, const char* pattern) {
    std::smatch match;
    const bool is_order = std::regex_search(line, match, std::regex(pattern));
    if (const std::scoped_lock lock(mutex_); is_order && !jammed) {
      position_ = {std::stod(match[1]), std::stod(match[2])};
    }
    return is_order;
  }

  /// Until the other end hangs up, or the dialect answers with `hang_up`.
  void serve(int descriptor, const Dialect& dialect, const std::stop_token& stop) {
    for (std::string line; !stop.stop_requested();) {
      pollfd waiting{descriptor, POLLIN};
      char letter = 0;
      if (::poll(&waiting, 1, 20) <= 0) {
        continue;
      }
      if (::read(descriptor, &letter, 1) != 1) {
        return;
      }
      if (letter != '\r' && letter != '\n') {
        line += letter;
      } else if (const std::string answer = dialect(*this, std::exchange(line, ""));
                 answer == hang_up || ::write(descriptor, answer.data(), answer.size()) < 0) {
        return;
      }
    }
  }

  static constexpr const char* hang_up = "\x04";
  std::atomic<bool> jammed = false;

 private:
  mutable std::mutex mutex_;
  Direction position_;
};

/// Yaesu's GS-232A and B differ in how they tell their position.
Controller::Dialect gs232(int model) {
  return [model](Controller& controller, const std::string& line) {
    controller.obey(line, R"(^W(\d{3}) (\d{3}))");
    const auto [azimuth_deg, elevation_deg] = controller.position();
    return line != "C2"   ? ""
           : model == 603 ? fmt::format("AZ={:03.0f}  EL={:03.0f}\r\n", azimuth_deg, elevation_deg)
                          : fmt::format("+0{:03.0f}+0{:03.0f}\r\n", azimuth_deg, elevation_deg);
  };
}

class Rotators : public testing::Test {
 protected:
  Rotators() {
    write_file(folder / "orbits",
               simulate::make_scene({.duration_s = 10.0, .random_beacons = 0}).info.orbits);
    const UtcTime day = *parse_utc("2026-04-28T00:00Z");
    // One that rises a little east of north and passes to the west.
    for (const station::ScheduledPass& one : sky.emplace(settings).schedule(day, day + 120h)) {
      const bool crosses_north = one.start_azimuth_deg < 20 && one.end_azimuth_deg > 190;
      pass = crosses_north ? one : pass;
    }
    now = pass.start;
  }

  ~Rotators() override {
    pointer.reset();
    rotctld_.reset();
    serving_ = {};
    std::ranges::for_each(descriptors_, ::close);
  }

  void start_rotctld(int model, const Controller::Dialect& dialect) {
    const int terminal = descriptors_.emplace_back(::posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC));
    ASSERT_TRUE(terminal >= 0 && ::grantpt(terminal) == 0 && ::unlockpt(terminal) == 0);
    const std::string line = ::ptsname(terminal);
    // It stays open, since rotctld closes the line whenever it has no client.
    descriptors_.push_back(::open(line.c_str(), O_RDWR | O_NOCTTY | O_CLOEXEC));
    serving_ =
        std::jthread([=, this](const std::stop_token& stop) { controller.serve(terminal, dialect, stop); });
    rotctld_.emplace(
        fmt::format("exec rotctld -m {} -r {} -T 127.0.0.1 -t {}", model, line, antenna.rotator_port));
    start_pointer();
  }

  /// One that knows `p` and `P`, and answers anything else with `otherwise`.
  void start_simple_server(const std::string& otherwise) {
    const int listener = descriptors_.emplace_back(::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
    const sockaddr_in address{AF_INET, htons(antenna.rotator_port), {htonl(INADDR_LOOPBACK)}};
    ASSERT_EQ(::bind(listener, reinterpret_cast<const sockaddr*>(&address), sizeof(address)), 0);
    ASSERT_EQ(::listen(listener, 1), 0);
    const auto dialect = [otherwise](Controller& own, const std::string& line) {
      const Direction at = own.position();
      return own.obey(line, R"(^P (\S+) (\S+))") ? "RPRT 0\n"
             : line == "p"                       ? fmt::format("{}\n{}\n", at.azimuth_deg, at.elevation_deg)
                                                 : otherwise;
    };
    serving_ = std::jthread([=, this](const std::stop_token& stop) {
      for (pollfd waiting{listener, POLLIN}; !stop.stop_requested();) {
        if (::poll(&waiting, 1, 20) > 0) {
          const int client = ::accept(listener, nullptr, nullptr);
          controller.serve(client, dialect, stop);
          ::close(client);
        }
      }
    });
    start_pointer();
  }

  /// Whether the dish comes to look at the satellite, upright or tipped over.
  bool finds_satellite() {
    const auto seen = station::sight_satellite(*sky->orbits(), site, pass.norad_id, now).value();
    return eventually([&] {
      Direction at = controller.position();
      at = at.elevation_deg > 90 ? Direction{at.azimuth_deg + 180, 180 - at.elevation_deg} : at;
      return std::hypot(std::remainder(at.azimuth_deg - seen.azimuth_deg, 360),
                        at.elevation_deg - seen.elevation_deg) < 1.5;
    });
  }

  static constexpr Site site{-15.86, -47.90, 1060.0};
  const ScratchFolder folder;
  const station::Antenna antenna{"dish", calibration::Link::leo_sarr, 38771, "127.0.0.1", free_port()};
  const station::Settings settings{
      .station = {.site = site}, .orbit_files = {folder / "orbits"}, .radios = {{.antennas = {antenna}}}};
  std::optional<station::Sky> sky;
  station::ScheduledPass pass;
  std::atomic<UtcTime> now;
  Controller controller;
  std::optional<station::Pointer> pointer;

 private:
  void start_pointer() {
    pointer.emplace(
        antenna, site, *sky, [this] { return now.load(); }, station::StuckCheck(1.0));
  }

  std::vector<int> descriptors_;
  std::jthread serving_;
  std::optional<Script> rotctld_;
};

class YaesuRotator : public Rotators, public testing::WithParamInterface<int> {};

TEST_P(YaesuRotator, CrossesNorthWithoutASwing) {
  ASSERT_NE(pass.norad_id, 0);
  start_rotctld(GetParam(), gs232(GetParam()));
  std::vector<double> azimuths_deg;
  for (const int eighths : {0, 3, 7}) {
    now = pass.start + (pass.end - pass.start) * eighths / 8;
    ASSERT_TRUE(finds_satellite()) << pointer->status().error;
    azimuths_deg.push_back(controller.position().azimuth_deg);
  }
  EXPECT_TRUE(std::ranges::is_sorted(azimuths_deg, std::greater())) << testing::PrintToString(azimuths_deg);
  EXPECT_LT(azimuths_deg.front() - azimuths_deg.back(), 180.0);
}

INSTANTIATE_TEST_SUITE_P(Models, YaesuRotator, testing::Values(601, 603));

TEST_F(Rotators, OneThatNeverMovesIsNamedAsStuckUntilItDoes) {
  controller.jammed = true;
  start_rotctld(603, gs232(603));
  EXPECT_TRUE(eventually([&] {
    return pointer->status().error.starts_with("it is stuck at an azimuth of 0");
  })) << pointer->status().error;
  controller.jammed = false;
  now = pass.start + 1min;
  EXPECT_TRUE(eventually([&] { return pointer->status().error.empty(); }));
}

TEST_F(Rotators, OneThatCannotTellItsPositionIsPointed) {
  start_rotctld(201, [](Controller& easycomm, const std::string& line) {
    easycomm.obey(line, R"(^AZ(\S+) EL(\S+))");
    return "";
  });
  EXPECT_TRUE(finds_satellite()) << pointer->status().error;
  EXPECT_TRUE(eventually([&] { return pointer->status().error.empty(); })) << pointer->status().error;
  EXPECT_FALSE(pointer->status().azimuth_deg);
}

class SimpleRotatorServer : public Rotators, public testing::WithParamInterface<const char*> {};

TEST_P(SimpleRotatorServer, IsPointedHoweverItTakesAnUnknownCommand) {
  start_simple_server(GetParam());
  EXPECT_TRUE(finds_satellite()) << pointer->status().error;
  EXPECT_TRUE(eventually([&] { return pointer->status().azimuth_deg.has_value(); }));
}

INSTANTIATE_TEST_SUITE_P(Answers, SimpleRotatorServer, testing::Values("RPRT -1\n", "", Controller::hang_up));

TEST(StuckCheck, SparesASlowRotatorAndFindsOneAxisThatOnlyJitters) {
  station::StuckCheck slow;
  station::StuckCheck half_dead;
  for (int second = 0; second < 100; ++second) {
    EXPECT_EQ(slow.judge({0.5 * second, 10.0}, {390.0, 13.0}, second), "");
    EXPECT_EQ(half_dead.judge({2.0 * second, 10.0 + second % 3}, {300.0, 40.0}, second).empty(), second < 15);
  }
}

}  // namespace
}  // namespace sarlut::test
