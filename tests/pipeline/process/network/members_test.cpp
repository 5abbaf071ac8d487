#include "pipeline/process/network/members.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "calibration/base/names.hpp"
#include "calibration/base/statistics.hpp"
#include "pipeline/locate/arrival/solver.hpp"
#include "pipeline/process/engine/engine.hpp"
#include "tools/simulate/scene/scene.hpp"
#include "tools/simulate/signals/noise.hpp"

namespace sarlut::network {
namespace {

using testing::HasSubstr;
using testing::Not;

/// One-dish stations, 850 to 2,300 km apart, whose measurements reach an engine as letters. No time passes.
class Network : public testing::Test {
 protected:
  struct Outcome {
    int count = 0;
    double median_km = 0.0;
    double within_5_km = 0.0;
    double held = 0.0;
  };

  void make(std::size_t stations, int references = 1, double duration_s = 400.0) {
    const std::vector<Site> others{
        {-23.55, -46.63, 760}, {-12.97, -38.5, 20}, {-30.03, -51.2, 10}, {-3.1, -60.0, 50}};
    scene = simulate::make_scene(
        {.link = calibration::Link::meo,
         .duration_s = duration_s,
         .random_beacons = 12,
         .channels = 1,
         .other_stations = {others.begin(), others.begin() + static_cast<std::ptrdiff_t>(stations) - 1},
         .clock_error_s = 0.5,
         .reference_beacons = references});
    start = scene.bursts.front().time;
    letters.clear();
  }

  /// `tamper` may change a burst, and returns after how many seconds it arrives.
  void post(const std::function<double(beacon::Burst&, calibration::Channel&, double time_s)>& tamper = {}) {
    simulate::Random random(3);
    for (beacon::Burst burst : scene.bursts) {
      const UtcTime heard = burst.time;
      calibration::Channel channel = *burst.channel;
      channel.name = "dish";
      channel.start = start;
      burst.time = add_seconds(burst.time, random.normal(burst.time_sigma_s = 10e-6));
      *burst.frequency_hz += random.normal(0.08) + 300.0 * (*channel.station_id - 7102);
      burst.frequency_sigma_hz = 0.03;
      const double delay_s = tamper ? tamper(burst, channel, seconds_between(start, heard)) : 0.0;
      burst.channel = std::make_shared<const calibration::Channel>(channel);
      const UtcTime arrived = add_seconds(heard, delay_s + random.uniform(0.8, 1.6));
      letters.push_back({*channel.station_id, write_letter({&burst, 1}, arrived), arrived});
    }
  }

  void follow() {
    locations.clear();
    warnings.clear();
    bursts = 0;
    UtcTime present;
    process::Engine engine(
        {.id = 7101, .reference_beacons = scene.info.reference_beacons},
        sink_of([&](const locate::Location& location) { locations.emplace_back(location, present); },
                [&](const sit::Message& message) { alerts.push_back(std::get<sit::MeoAlert>(message)); },
                [&](const beacon::Burst& /*burst*/) { ++bursts; },
                [&](const Warning& warning) { warnings += warning.text + '\n'; },
                [&](const Failure& failure) { ADD_FAILURE() << failure.text; }));
    const auto orbits = std::make_shared<calibration::OrbitCatalogue>();
    orbits->add_text(scene.info.orbits);
    engine.add(OrbitsChanged{orbits});
    std::ranges::stable_sort(letters, {}, &Delivery::arrived);
    members = Members();
    present = letters.front().arrived;
    for (const Delivery& letter : letters) {
      for (constexpr std::chrono::milliseconds step{250}; present + step < letter.arrived && members.now();) {
        present += step;
        members.wait(0.25);
        engine.add(Progress{*members.now()});
      }
      present = letter.arrived;
      News news;
      members.add(letter, std::nullopt, news);
      warnings += fmt::format("{}", fmt::join(news.warnings, "\n"));
      engine.add(Progress{members.now().value_or(UtcTime{})});
      for (const beacon::Burst& burst : news.bursts) {
        engine.add_shared(burst);
      }
    }
    engine.finish();
    states.clear();
    for (const alerts::MeoChannelStatus& channel : engine.meo_status().channels) {
      states.push_back(name_of(channel.state));
    }
  }

  /// Of each beacon's last position, or of every position.
  Outcome score(bool only_last) const {
    std::vector<double> errors_km;
    Outcome outcome;
    for (const simulate::Beacon& sender : scene.beacons) {
      for (auto found = locations.rbegin(); found != locations.rend(); ++found) {
        if (found->first.hex_id != sender.hex_id) {
          continue;
        }
        errors_km.push_back(
            locate::distance_km(found->first.positions.front(), sender.site.lat_deg, sender.site.lon_deg));
        outcome.held += errors_km.back() <= found->first.expected_error_km ? 1.0 : 0.0;
        outcome.within_5_km += errors_km.back() <= 5.0 ? 1.0 : 0.0;
        if (only_last) {
          break;
        }
      }
    }
    const auto count = static_cast<int>(errors_km.size());
    outcome = {count, count > 0 ? median(errors_km) : 0.0, outcome.within_5_km / std::max(count, 1),
               outcome.held / std::max(count, 1)};
    fmt::print("{} positions: median {:.2f} km, {:.0f} % within 5 km, held {:.0f} %\n", count,
               outcome.median_km, 100 * outcome.within_5_km, 100 * outcome.held);
    return outcome;
  }

  void expect_all_located() const {
    const Outcome last = score(true);
    EXPECT_EQ(last.count, 12);
    EXPECT_GE(last.within_5_km, 0.9);
    EXPECT_GE(last.held, 0.9);
    EXPECT_GE(score(false).held, 0.9);
  }

  void expect_only_third_named(const std::string& cause) const {
    EXPECT_THAT(warnings, testing::AllOf(HasSubstr("7103"), HasSubstr(cause)));
    EXPECT_THAT(warnings, Not(testing::ContainsRegex("710[1245]")));
  }

  simulate::Scene scene;
  UtcTime start;
  std::vector<Delivery> letters;
  Members members;
  std::vector<std::pair<locate::Location, UtcTime>> locations;  ///< With the time at which each was found.
  std::vector<sit::MeoAlert> alerts;
  std::vector<std::string> states;
  std::string warnings;
  std::size_t bursts = 0;
};

TEST_F(Network, FourStationsWithClocksHalfASecondOffLocateWithinSeconds) {
  make(4);
  post();
  follow();
  expect_all_located();
  EXPECT_EQ(warnings, "");
  EXPECT_THAT(states, testing::Each("calibrated"));
  for (const auto& [location, found] : locations) {
    if (location.last_burst_time > add_seconds(start, 60.0)) {
      EXPECT_LT(seconds_between(location.last_burst_time, found), 5.0);
    }
  }
  const sit::MeoSolution& last = alerts.back().solutions.at(0);
  EXPECT_EQ(alerts.back().header.sit, 145);
  EXPECT_EQ(last.antenna_channels, 4);
  EXPECT_EQ(last.networked_channels, 3);
}

TEST_F(Network, WithoutAReferenceBeaconTheRadiusIsHonestlyWide) {
  for (const double stated_s : {0.0, 0.3}) {
    make(5, 0, 200.0);
    post([stated_s](beacon::Burst& burst, calibration::Channel& channel, double /*time_s*/) {
      channel.start_sigma_s = stated_s;
      *burst.frequency_hz -= 300.0 * (*channel.station_id - 7102);
      return 0.0;
    });
    follow();
    const Outcome all = score(false);
    EXPECT_TRUE(all.held >= 0.9 || (all.count == 0 && stated_s == 0.0));
    for (const auto& [location, found] : locations) {
      EXPECT_GT(location.expected_error_km, 20.0);
      EXPECT_THAT(location.doubts, testing::Contains("not calibrated by a reference beacon"));
    }
    EXPECT_GE(alerts.size(), 12U);
  }
}

TEST_F(Network, LateRepeatedAndDisorderedBurstsAllCountOnce) {
  make(4);
  post();
  follow();
  const std::vector in_time = locations;

  make(4);
  simulate::Random random(5);
  post([&](beacon::Burst& /*burst*/, calibration::Channel& channel, double time_s) {
    const bool is_cut_off = channel.station_id == 7102 && time_s > 150.0 && time_s < 210.0;
    return is_cut_off ? 210.0 - time_s : (channel.station_id == 7103 ? random.uniform(5.0, 90.0) : 0.0);
  });
  for (std::size_t index = 0; index < scene.bursts.size(); index += 3) {
    letters.push_back(letters[index]);
    letters.back().arrived += std::chrono::seconds(20);
  }
  follow();
  expect_all_located();
  EXPECT_EQ(bursts, scene.bursts.size());
  EXPECT_THAT(states, testing::Each("calibrated"));
  EXPECT_GT(members.status().at(2).late, 50);
  EXPECT_GT(members.status().at(2).repeats, 10);
  for (const simulate::Beacon& sender : std::span(scene.beacons).first(12)) {
    const auto last_of = [&](const auto& all) {
      return std::find_if(all.rbegin(), all.rend(),
                          [&](const auto& each) { return each.first.hex_id == sender.hex_id; })
          ->first;
    };
    EXPECT_THAT(last_of(locations).burst_ids, testing::UnorderedElementsAreArray(last_of(in_time).burst_ids));
  }
}

TEST_F(Network, AStationThatIsAlwaysLateCompletesTheOtherTwo) {
  make(3);
  post([](beacon::Burst& /*burst*/, calibration::Channel& channel, double /*time_s*/) {
    return channel.station_id == 7103 ? 20.0 : 0.0;
  });
  follow();
  EXPECT_THAT(states, testing::ElementsAre("calibrated", "calibrated", "calibrated"));
  EXPECT_EQ(locations.back().first.arrival->views.size(), 3U);
  EXPECT_EQ(score(true).count, 12);
  EXPECT_GE(score(false).held, 0.9);
}

TEST_F(Network, AStationWithAWrongSiteIsNamedAndLeftOut) {
  for (const double error_deg : {2.0, 9.0, 26.0}) {
    make(5);
    post([error_deg](beacon::Burst& /*burst*/, calibration::Channel& channel, double /*time_s*/) {
      channel.station->lat_deg += channel.station_id == 7103 ? error_deg : 0.0;
      return 0.0;
    });
    follow();
    expect_all_located();
    // For some minutes the least of these errors is no different from a clock that drifts.
    if (error_deg > 2.0) {
      expect_only_third_named("place");
      EXPECT_EQ(states.at(2), "bad_orbit");
    }
  }
}

TEST_F(Network, AStationWithAWrongClockIsNamedAndLeftOut) {
  for (const double error_s : {7.0, -12.0, 3600.0, -3e7}) {
    make(5, 1, 250.0);
    post([error_s](beacon::Burst& burst, calibration::Channel& channel, double /*time_s*/) {
      burst.time = add_seconds(burst.time, channel.station_id == 7103 ? error_s : 0.0);
      return 0.0;
    });
    follow();
    expect_all_located();
    expect_only_third_named("its clock");
    EXPECT_EQ(bursts, scene.bursts.size());
  }
}

TEST_F(Network, AStationThatMeasuresNonsenseIsNamedAndLeftOut) {
  make(5);
  simulate::Random random(9);
  post([&](beacon::Burst& burst, calibration::Channel& channel, double /*time_s*/) {
    if (channel.station_id == 7103) {
      burst.time = add_seconds(burst.time, random.uniform(-0.3, 0.3));
      *burst.frequency_hz += random.uniform(-3e3, 3e3);
      burst.time_sigma_s = burst.frequency_sigma_hz = 1e-14;
    }
    return 0.0;
  });
  follow();
  expect_all_located();
  expect_only_third_named("left out of positions");
}

TEST_F(Network, GarbageAndFloodsCostOnlyTheirSender) {
  make(4, 1, 200.0);
  post();
  const UtcTime when = add_seconds(start, 80.0);
  const std::string sound = letters.front().text;
  const auto changed = [&](const char* field, const nlohmann::json& value) {
    nlohmann::json letter = nlohmann::json::parse(sound);
    letter["bursts"][0][field] = value;
    return letter.dump();
  };
  for (const std::string& text :
       {std::string("\xff\x00 junk", 7), std::string(100'000, '['), std::string(2 << 20, ' '),
        std::string(R"({"format":"sarlut-bursts","version":2})"), changed("station_lat_deg", 123.0),
        changed("message", std::string(30, '5')), changed("time", 5), changed("cn0_dbhz", "loud")}) {
    letters.push_back({7109, text, when});
  }
  follow();
  expect_all_located();
  EXPECT_EQ(members.status().back().refused, 8);
  EXPECT_EQ(warnings,
            "station 7109: some of its bursts are left out: a letter is not of the format sarlut-bursts");

  News news;
  const std::vector flood(most_letter_bursts, scene.bursts.front());
  for (int count = 0; count < 7; ++count) {
    members.add({7110, write_letter(flood, when), when}, std::nullopt, news);
  }
  EXPECT_THAT(news.warnings,
              testing::Contains(HasSubstr(
                  "7110: some of its bursts are left out: they are beyond the limit of 300 a second")));
  ASSERT_EQ(news.bursts.size(), 1U);
  // The burst claims to be another station's.
  EXPECT_EQ(news.bursts[0].channel->station_id, 7110);
  EXPECT_THAT(news.bursts[0].channel->name, testing::StartsWith("7110/"));
}

TEST_F(Network, AStationPassesOverItsOwnLettersAndNamesATwin) {
  make(2, 1, 30.0);
  post();
  members = Members(OwnStation{7101, {scene.stations[0].site}});
  News news;
  for (const Delivery& letter : letters) {
    members.add(letter, std::nullopt, news);
  }
  EXPECT_EQ(std::ssize(news.bursts), std::ranges::count(letters, 7102, &Delivery::station_id));
  EXPECT_THAT(news.warnings, testing::IsEmpty());
  const Delivery other = *std::ranges::find(letters, 7102, &Delivery::station_id);
  members.add({7101, other.text, other.arrived}, std::nullopt, news);
  EXPECT_THAT(news.warnings, testing::ElementsAre(HasSubstr("another station has this number")));
}

TEST(NetworkClock, FollowsReplaysAndIsNotRunAheadByOneStation) {
  const UtcTime recorded = parse_utc("2026-04-27T12:00").value();
  const UtcTime today = parse_utc("2027-01-01T00:00").value();
  NetworkClock clock;
  clock.note_arrival(today);
  EXPECT_FALSE(clock.judge(1, recorded, std::nullopt));
  EXPECT_FALSE(clock.judge(2, add_seconds(recorded, -0.5), std::nullopt));
  EXPECT_NEAR(clock.judge(3, add_seconds(recorded, 900.0), std::nullopt).value(), 900.0, 1e-6);
  clock.wait(3.0);
  EXPECT_EQ(clock.now(), add_seconds(recorded, 3.0));
  clock.note_arrival(add_seconds(today, 600.0));
  EXPECT_EQ(clock.now(), add_seconds(recorded, 600.0));

  // The first station to be heard is a year ahead, and the second agrees with the stream.
  clock = NetworkClock();
  clock.note_arrival(today);
  EXPECT_FALSE(clock.judge(1, add_seconds(today, 3e7), std::nullopt));
  EXPECT_FALSE(clock.judge(2, add_seconds(today, -1.0), std::nullopt));
  EXPECT_EQ(clock.now(), add_seconds(today, -1.0));
  EXPECT_TRUE(clock.judge(1, add_seconds(today, 3e7), std::nullopt));

  clock = NetworkClock();
  clock.note_arrival(today);
  EXPECT_TRUE(clock.judge(1, add_seconds(today, 3e7), today));
}

}  // namespace
}  // namespace sarlut::network
