#include <gmock/gmock.h>

#include "calibration/earth/light_time.hpp"
#include "pipeline/sit/service_areas.hpp"
#include "tests/pipeline/alerts/support/alerter_rig.hpp"

namespace sarlut::alerts {
namespace {

using beacon::Burst;
using calibration::Link;
using test::AlerterRig;
using test::beside_track;
using test::burst_at;
using test::distance_km;
using test::joined;
using test::pass_of;
using test::pass_time;
using test::Transmitter;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr std::string_view located_message = "8E3E1234562BA030549C778E412A5F";
constexpr std::string_view tracking_message = "8E393FFFFFCAF01A5A916DE7212269";

Transmitter inland() { return {.site = beside_track(0.0, 9.0)}; }

std::vector<Burst> first_of(std::vector<Burst> bursts, std::size_t count) {
  bursts.resize(count);
  return bursts;
}

const sit::DopplerSolution& solution_in(const sit::Message& message) {
  return std::get<sit::DopplerAlert>(message).solutions.at(0);
}

/// The rig's last position A, which must be no further from the truth than it says.
locate::Position honest_position(const AlerterRig& rig, const Transmitter& beacon) {
  const auto& sides = rig.locations.at(rig.locations.size() - 1).positions;
  const auto nearer =
      std::ranges::min(sides, {}, [&](const auto& side) { return distance_km(side, beacon.site); });
  EXPECT_LT(distance_km(nearer, beacon.site), nearer.expected_error_km);
  return sides[0];
}

TEST(DopplerAlerts, ComputesEveryFieldOfSit125) {
  Transmitter beacon = inland();
  beacon.drift_hz_per_min = -0.3;
  std::vector<Burst> bursts = pass_of(beacon);
  for (std::size_t index = 0; index < bursts.size(); ++index) {
    *bursts[index].frequency_hz += index % 2 == 0 ? 0.2 : -0.2;
  }
  AlerterRig rig;
  rig.alerter.station().first_message_number = 41;
  rig.run(bursts);
  ASSERT_THAT(rig.sits(), ElementsAre(125));
  EXPECT_THAT(rig.warnings, IsEmpty());
  EXPECT_THAT(rig.locations.at(0).doubts, IsEmpty());

  const auto& alert = std::get<sit::DopplerAlert>(rig.messages[0]);
  EXPECT_EQ(
      alert.header,
      (sit::Header{41, 0, 7101, std::chrono::floor<std::chrono::minutes>(bursts.back().time), 125, 7100}));
  EXPECT_EQ(alert.satellite, 13);
  const sit::DopplerSolution& solution = alert.solutions.at(0);
  EXPECT_EQ(solution.source, 7101);
  EXPECT_TRUE(solution.local_mode);
  EXPECT_EQ(solution.channel, sit::channel_processor);
  EXPECT_NEAR(solution.frequency.bias_hz.value(), 12'000.0, 1.0);
  EXPECT_NEAR(solution.frequency.bias_sigma_hz.value(), 0.55, 0.5);
  EXPECT_NEAR(solution.frequency.drift_hz_per_min.value(), -0.25, 0.2);
  EXPECT_NEAR(seconds_between(pass_time(0.0), solution.tca), 0.0, 1.5);
  EXPECT_EQ(solution.window_factor, 0);
  EXPECT_GT(solution.iterations, 1);
  EXPECT_NEAR(solution.cross_track_angle_deg, 9.0, 0.02);
  EXPECT_EQ(solution.points, std::ssize(bursts));
  EXPECT_EQ(solution.beacon_message, test::plb_message);

  const auto& [a, b] = solution.positions;
  EXPECT_LT(distance_km(a, beacon.site), 0.5);
  EXPECT_NEAR(distance_km(b, beacon.site), 2000.0, 100.0);
  EXPECT_EQ(a.service_area, 710);
  EXPECT_EQ(a.probability_percent, 99);
  EXPECT_EQ(b.probability_percent, 1);
  EXPECT_EQ(a.confidence, 4);
  EXPECT_NEAR(a.ellipse.major_km, rig.locations[0].positions[0].ellipse.major_km, 0.1);
  EXPECT_NEAR(a.ellipse.azimuth_deg, 168.0, 10.0);  // Along the track, as orbit and clock are.
  EXPECT_NEAR(a.residual_sigma_hz.value(), 0.2, 0.1);
  EXPECT_LE(a.residual_trend_hz.value(), 0.1);
  EXPECT_GT(b.residual_trend_hz.value(), 0.2);

  // A, in the west, shares the next orbit with the station. B has to wait for the morning.
  EXPECT_NEAR(seconds_between(pass_time(0.0), a.next_visibility.value()), 5730.0, 90.0);
  EXPECT_GT(seconds_between(pass_time(0.0), b.next_visibility.value()), 9 * 3600.0);
  EXPECT_TRUE((Transmitter{.site = {b.lat_deg, b.lon_deg}}.in_view(
      seconds_between(pass_time(-120.0), *b.next_visibility))));
}

TEST(DopplerAlerts, ServiceAreasFollowTheMap) {
  EXPECT_EQ(sit::service_area(-25.0, 135.0), 503);
  EXPECT_EQ(sit::service_area(40.0, -100.0), 366);
  EXPECT_GT(sit::service_area(90.0, 180.0), 0);
  EXPECT_GT(sit::service_area(-90.0, -180.0), 0);
}

TEST(DopplerAlerts, TwoBurstsGiveSit122AndThreeAPosition) {
  AlerterRig two;
  two.run(first_of(pass_of(inland()), 2));
  ASSERT_THAT(two.sits(), ElementsAre(122));
  EXPECT_THAT(two.locations, IsEmpty());
  const sit::Detection& detection = std::get<sit::UnlocatedAlert>(two.messages[0]).detections.at(0);
  EXPECT_EQ(detection.points, 2);
  EXPECT_EQ(detection.beacon_message, test::plb_message);

  AlerterRig three;
  three.run(first_of(pass_of(inland()), 3));
  EXPECT_THAT(three.sits(), ElementsAre(125));
  EXPECT_THAT(three.locations.at(0).doubts,
              ElementsAre(HasSubstr("three bursts"), HasSubstr("closest approach")));
}

TEST(DopplerAlerts, FlagsPoorGeometry) {
  for (const auto& [cross_track_deg, doubt] :
       {std::pair{0.3, "near the ground track"}, {21.0, "far from the ground track"}}) {
    AlerterRig rig;
    rig.run(pass_of({.site = beside_track(0.0, cross_track_deg)}));
    EXPECT_THAT(rig.locations.at(0).doubts, Contains(doubt));
  }
}

TEST(DopplerAlerts, SelfTestsAndReferenceBeaconsRaiseNone) {
  std::vector<Burst> self_tests = pass_of(inland(), located_message);
  for (Burst& burst : self_tests) {
    burst.self_test = true;
  }
  AlerterRig rig;
  rig.alerter.station().alert_early = true;
  rig.alerter.station().reference_beacons = {{.hex_id = "c00f429578002c1"}};
  rig.run(joined({self_tests, pass_of(inland())}));
  EXPECT_THAT(rig.messages, IsEmpty());
  EXPECT_THAT(rig.locations,
              testing::AllOf(testing::Not(IsEmpty()),
                             testing::Each(testing::Field(&locate::Location::hex_id, "C00F429578002C1"))));
}

TEST(DopplerAlerts, EachPassGetsItsOwnSolutionAndNumbersWrap) {
  const Transmitter again{.site = inland().site, .tca_s = 5976.0};
  AlerterRig rig;
  rig.alerter.station().first_message_number = sit::last_message_number;
  rig.run(joined({pass_of(inland()), pass_of(again)}));
  ASSERT_THAT(rig.sits(), ElementsAre(125, 125));
  EXPECT_EQ(sit::header_of(rig.messages[1]).number, 1);
  EXPECT_LT(sit::header_of(rig.messages[0]).sent, pass_time(600.0));
  EXPECT_LT(distance_km(rig.locations[0].positions[0], again.site), 0.5);
  EXPECT_LT(distance_km(rig.locations[1].positions[0], again.site), 0.5);
  EXPECT_GT(distance_km(rig.locations[1].positions[1],
                        {rig.locations[0].positions[1].lat_deg, rig.locations[0].positions[1].lon_deg}),
            500.0);
}

TEST(DopplerAlerts, FilesMayComeInAnyOrder) {
  AlerterRig rig;
  for (const Burst& burst : joined({pass_of({.site = inland().site, .tca_s = 5976.0}), pass_of(inland())})) {
    rig.add(burst);
  }
  rig.alerter.finish();
  EXPECT_THAT(rig.sits(), ElementsAre(125, 125));
}

TEST(DopplerAlerts, ALiveStationAlertsAtOnce) {
  const std::vector<Burst> bursts = pass_of(inland());
  AlerterRig rig;
  rig.alerter.station().alert_early = true;
  for (std::size_t index = 0; index < bursts.size(); ++index) {
    rig.add(bursts[index]);
    EXPECT_EQ(rig.sits(), (index < 2 ? std::vector{122} : std::vector{122, 125})) << index;
  }
  rig.alerter.advance(bursts.back().time + std::chrono::minutes(3));
  ASSERT_THAT(rig.sits(), ElementsAre(122, 125, 125));
  EXPECT_EQ(solution_in(rig.messages[1]).points, 3);
  EXPECT_EQ(solution_in(rig.messages[2]).points, std::ssize(bursts));
  rig.alerter.finish();
  EXPECT_EQ(rig.messages.size(), 3U);
}

TEST(DopplerAlerts, AGeoMessageWaitsForIndependentBursts) {
  const auto sum_of = [](int combined, double seconds) {
    Burst burst = burst_at(seconds);
    burst.combined = combined;
    return burst;
  };
  AlerterRig geo(Link::geo);
  geo.add(sum_of(4, 0.0));
  geo.add(sum_of(4, 100.0));  // It shares two bursts with the first.
  EXPECT_THAT(geo.messages, IsEmpty());
  geo.run({sum_of(4, 200.0), sum_of(4, 400.0)});
  EXPECT_THAT(geo.sits(), ElementsAre(122));

  AlerterRig direct(Link::direct);
  direct.add(burst_at(0.0));
  EXPECT_THAT(direct.sits(), ElementsAre(122));
}

TEST(DopplerAlerts, AMissingOrAbsurdOrbitCostsOnlyThePosition) {
  AlerterRig without(Link::onboard, "");
  without.run(joined({pass_of(inland()), pass_of(inland(), located_message)}));
  EXPECT_THAT(without.sits(), ElementsAre(122, 122));
  EXPECT_THAT(without.warnings, ElementsAre(HasSubstr("--orbits")));

  AlerterRig absurd(Link::onboard, "1 38771U 12049A   26117.43731546  .00000111  00000+0 -27963+1 0  999\n" +
                                       std::string(test::metop_b_elements.substr(78)));
  absurd.run(pass_of(inland()));
  EXPECT_EQ(absurd.messages.size(), 1U);
  EXPECT_THAT(absurd.warnings, Contains(HasSubstr("drag term")));
  for (const locate::Location& location : absurd.locations) {
    EXPECT_EQ(location.positions[0].confidence, 1);
    EXPECT_THAT(location.doubts, Contains("uncertain orbit or time"));
  }
}

TEST(DopplerAlerts, AnUncertainClockWidensThePosition) {
  Transmitter beacon = inland();
  beacon.satellite_lead_s = 1.5;
  AlerterRig rig;
  rig.use({.name = "leo",
           .link = Link::onboard,
           .norad_id = test::metop_b,
           .station = test::brasilia,
           .start_sigma_s = 1.0});
  rig.run(pass_of(beacon));
  const locate::Position position = honest_position(rig, beacon);
  EXPECT_EQ(position.confidence, 3);
  EXPECT_GT(position.ellipse.major_km, 5.0);
}

TEST(DopplerAlerts, AJumpOfTheClockDoesNotBendThePosition) {
  AlerterRig rig;
  for (Burst& burst : pass_of(inland())) {
    if (burst.time > pass_time(100.0)) {
      burst.time -= std::chrono::milliseconds(500);
      rig.use({.name = "leo",
               .link = Link::onboard,
               .norad_id = test::metop_b,
               .station = test::brasilia,
               .start_sigma_s = 0.5});
    }
    rig.add(burst);
  }
  rig.alerter.finish();
  EXPECT_LT(distance_km(honest_position(rig, inland()), inland().site), 0.5);
}

TEST(DopplerAlerts, ASecondReceiverFillsGapsDespiteItsOffset) {
  const std::vector<Burst> all = pass_of(inland());
  std::vector<Burst> second(all.end() - 6, all.end());
  const auto spare = std::make_shared<const Channel>(Channel{"spare", Link::onboard, test::metop_b});
  for (Burst& burst : second) {
    burst.channel = spare;
    *burst.frequency_hz += 700.0;
  }
  AlerterRig rig;

  rig.run(joined({first_of(all, all.size() - 4), second}));
  EXPECT_EQ(rig.locations.at(0).bursts, std::ssize(all));
  EXPECT_LT(distance_km(rig.locations[0].positions[0], inland().site), 0.1);
}

TEST(DopplerAlerts, AnAircraftInFlightGetsNoConfidentPosition) {
  Transmitter aircraft = inland();
  aircraft.north_m_per_s = 200.0;
  aircraft.east_m_per_s = -80.0;
  AlerterRig rig;
  rig.run(pass_of(aircraft, tracking_message));
  EXPECT_LT(honest_position(rig, aircraft).confidence, 4);
  EXPECT_THAT(rig.locations[0].doubts, Contains(HasSubstr("in flight")));
}

TEST(DopplerAlerts, TrustsADownlinksCarrierOnlyWhileItShowsDopplerShift) {
  constexpr double subcarrier_share = 170e3 / calibration::sarr_carrier_hz;
  for (const bool retuned : {false, true}) {
    std::vector<Burst> bursts = pass_of(inland());
    for (Burst& burst : bursts) {
      const auto way = calibration::downlink(test::metop_b_orbit(),
                                             calibration::to_earth_fixed(test::brasilia), burst.time);
      const double doppler_hz = -way.rate * calibration::sarr_carrier_hz;
      const double offset_hz = retuned ? 20e3 : doppler_hz;
      burst.time = add_seconds(burst.time, way.delay_s);
      burst.downlink = {.carrier_offset_hz = offset_hz, .correction_hz = -offset_hz * subcarrier_share};
      *burst.frequency_hz += (doppler_hz - offset_hz) * subcarrier_share;
    }
    AlerterRig rig(Link::leo_sarr);
    rig.use({"leo", Link::leo_sarr, test::metop_b});
    rig.alerter.station().allowances.in_ellipse = false;
    rig.run(bursts);
    EXPECT_EQ(honest_position(rig, inland()).ellipse.major_km > 0.5, retuned);
    EXPECT_EQ(rig.locations[0].doubts,
              retuned ? std::vector<std::string>{"radio retuned"} : std::vector<std::string>{});
    EXPECT_EQ(solution_in(rig.messages.at(0)).channel, sit::channel_repeater);
  }
}

TEST(InvalidMessages, NeedThreeIdenticalOnesOnOneCurve) {
  std::vector<Burst> bursts = pass_of(inland(), "6007A14ABC00160E9F8F40FFFFFFFF");
  for (Burst& burst : bursts) {
    burst.hex_id.clear();
    burst.complete = false;
  }
  AlerterRig rig;
  rig.run(bursts);
  EXPECT_THAT(rig.locations, IsEmpty());
  EXPECT_LT(distance_km(rig.invalid.at(0).positions[0], inland().site), 0.5);
  ASSERT_THAT(rig.sits(), ElementsAre(125));
  EXPECT_EQ(solution_in(rig.messages[0]).beacon_message, bursts[0].message);

  std::vector<Burst> different = first_of(bursts, 3);
  different[1].message[5] = '0';
  std::vector<Burst> constant = bursts;
  for (Burst& burst : constant) {
    burst.frequency_hz = 406.037e6;
  }
  for (const std::vector<Burst>& unfit : {first_of(bursts, 2), different, constant}) {
    AlerterRig silent;
    silent.alerter.station().alert_early = true;
    silent.run(unfit);
    EXPECT_TRUE(silent.invalid.empty() && silent.messages.empty() && silent.warnings.empty());
  }
}

}  // namespace
}  // namespace sarlut::alerts
