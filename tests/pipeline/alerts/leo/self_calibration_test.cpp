#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "pipeline/beacon/message/encode.hpp"
#include "tests/pipeline/alerts/support/alerter_rig.hpp"

namespace sarlut::test {
namespace {

using alerts::PassState;
using calibration::Link;
using testing::Contains;
using testing::HasSubstr;

constexpr int metop_c = 43689;
constexpr int noaa_19 = 33591;

/// Metop-B over Brasilia, as a small station records it, with all that such a station may get wrong.
struct FieldPass {
  explicit FieldPass(Link link = Link::leo_sarr) : rig(link), channel(leo_channel(link)) {
    // One follows half a turn behind in the same plane, and one flies elsewhere.
    calibration::ElementSet other = calibration::parse_element_sets(metop_b_elements).sets.at(0);
    other.norad_id = metop_c;
    other.mean_anomaly_deg -= 180.0;
    rig.alerter.orbits().add(other);
    other.norad_id = noaa_19;
    other.node_deg += 40.0;
    other.mean_motion_rev_per_day = 14.13;
    rig.alerter.orbits().add(other);
  }

  [[nodiscard]] static double range_m(const Site& site, double seconds) {
    return (metop_b_orbit().position_m(pass_time(seconds)) - calibration::to_earth_fixed(site)).norm();
  }

  /// Returns its identity. With `encoded`, its message holds that position.
  std::string add_beacon(double tca_s, double cross_track_deg, const std::optional<Site>& encoded = {}) {
    nlohmann::ordered_json fields{{"protocol", encoded ? "standard_location" : "serial_user"},
                                  {"beacon_type", "PLB"},
                                  {"country_code", 710},
                                  {"tac", 108},
                                  {"serial_number", sites.size() + 1}};
    if (encoded) {
      fields["position"] = {{"lat", encoded->lat_deg}, {"lon", encoded->lon_deg}};
    }
    const std::string message = beacon::encode_message(fields);
    const Transmitter sender{.site = beside_track(tca_s, cross_track_deg), .tca_s = tca_s};
    for (beacon::Burst burst : pass_of(sender, message)) {
      const double seconds = seconds_between(pass_time(0.0), burst.time);
      const double down_s = channel.link == Link::leo_sarr ? range_m(brasilia, seconds) / 299'792'458.0 : 0.0;
      burst.time = add_seconds(burst.time, down_s + clock_fast_s);
      *burst.frequency_hz += random.normal(0.1);
      bursts.push_back(burst);
    }
    const std::string hex_id = beacon::identify(message).hex_id;
    sites[hex_id] = sender.site;
    return hex_id;
  }

  void add_reference(double tca_s, double cross_track_deg, double listed_north_deg = 0.0) {
    const std::string hex_id = add_beacon(tca_s, cross_track_deg);
    Site listed = sites.at(hex_id);
    listed.lat_deg += listed_north_deg;
    listed.height_m = 1.0;
    rig.alerter.station().reference_beacons.push_back({hex_id, listed, 406.037e6});
  }

  /// `radio_hz` is what the radio's crystal and tuning add at a time.
  void add_downlink(
      double from_s = -360.0, double until_s = 360.0,
      const std::function<double(double)>& radio_hz = [](double /*seconds*/) { return 900.0; }) {
    for (int look = 0; from_s + 4.0 * look <= until_s; ++look) {
      const double seconds = from_s + 4.0 * look;
      const double rate_m_per_s = range_m(brasilia, seconds + 0.5) - range_m(brasilia, seconds - 0.5);
      const double offset_hz =
          -1544.5e6 * rate_m_per_s / 299'792'458.0 + radio_hz(seconds) + random.normal(0.3);
      bursts.push_back(
          {.time = pass_time(seconds + range_m(brasilia, seconds) / 299'792'458.0 + clock_fast_s),
           .kind = beacon::BurstKind::downlink,
           .downlink = beacon::DownlinkCarrier{offset_hz}});
    }
  }

  void run() {
    rig.use(channel);
    rig.run(bursts);
  }

  [[nodiscard]] alerts::PassReport report() const { return rig.alerter.pass_reports().at(0); }

  [[nodiscard]] const locate::Location& location(const std::string& hex_id) const {
    const auto found = std::ranges::find(rig.locations, hex_id, &locate::Location::hex_id);
    return rig.locations.at(found - rig.locations.begin());
  }

  [[nodiscard]] double error_km(const std::string& hex_id) const {
    const auto& sides = location(hex_id).positions;
    return std::min(distance_km(sides[0], sites.at(hex_id)), distance_km(sides[1], sites.at(hex_id)));
  }

  void expect_good_position(const std::string& hex_id, double widest_km = 4.0) const {
    EXPECT_LT(error_km(hex_id), 1.0);
    EXPECT_LT(error_km(hex_id), location(hex_id).expected_error_km);
    EXPECT_LT(location(hex_id).expected_error_km, widest_km);
    EXPECT_EQ(location(hex_id).doppler->norad_id, metop_b);
  }

  void expect_honest_positions() const {
    for (const locate::Location& each : rig.locations) {
      EXPECT_LT(error_km(each.hex_id), each.expected_error_km);
    }
  }

  AlerterRig rig;
  calibration::Channel channel;
  double clock_fast_s = 0.0;
  std::vector<beacon::Burst> bursts;
  std::map<std::string, Site> sites;
  simulate::Random random{11};
};

TEST(SelfCalibration, FindsAClockThatIsSecondsMinutesOrATimeZoneOff) {
  for (const double fast_s : {0.0, 3.0, -30.0, 400.0, 3600.0, -3.0 * 3600.0, 5.75 * 3600.0}) {
    SCOPED_TRACE(fast_s);
    FieldPass pass;
    pass.clock_fast_s = fast_s;
    const std::string hex_id = pass.add_beacon(40.0, 8.0);
    pass.add_downlink();
    pass.run();
    pass.expect_good_position(hex_id);
    EXPECT_EQ(pass.report().state, PassState::calibrated);
    EXPECT_NEAR(pass.report().clock_correction_s, -fast_s, 3.0 * pass.report().clock_sigma_s);
    EXPECT_LT(pass.report().clock_sigma_s, 0.2);
    EXPECT_NEAR(seconds_between(pass_time(40.0), pass.location(hex_id).doppler->tca), 0.0, 2.0);
    EXPECT_EQ(pass.rig.warnings.empty(), fast_s == 0.0);
  }
}

TEST(SelfCalibration, NamesTheSatelliteWhetherNoneOrAnotherWasStated) {
  for (const std::optional<int> stated : {std::optional<int>(), {metop_c}, {noaa_19}}) {
    FieldPass pass;
    pass.channel.norad_id = stated;
    const std::string hex_id = pass.add_beacon(-30.0, -6.0);
    pass.add_downlink();
    pass.run();
    pass.expect_good_position(hex_id);
    EXPECT_EQ(pass.report().norad_id, metop_b);
    EXPECT_LT(pass.report().residual_hz, 2.0);
    EXPECT_EQ(pass.rig.warnings.size(), stated ? 1U : 0U);
  }
}

TEST(SelfCalibration, AllowsForADriftingCrystalAndForRetuning) {
  const auto warming = [](double seconds) { return 2000.0 + 60.0 * std::exp(-(seconds + 360.0) / 300.0); };
  const auto retuned = [](double seconds) { return 5000.0 * std::floor(seconds / 150.0); };
  for (const std::function<double(double)>& radio_hz : {std::function(warming), std::function(retuned)}) {
    SCOPED_TRACE(radio_hz(0.0));
    FieldPass pass;
    pass.clock_fast_s = 20.0;
    const std::string hex_id = pass.add_beacon(0.0, 10.0);
    pass.add_downlink(-360.0, 360.0, radio_hz);
    pass.run();
    pass.expect_good_position(hex_id);
    EXPECT_NEAR(pass.report().clock_correction_s, -20.0, 3.0 * pass.report().clock_sigma_s);
  }
}

TEST(SelfCalibration, AShortCurveClaimsOnlyWhatItShows) {
  double last_sigma_km = 0.0;
  for (const double length_s : {720.0, 150.0, 40.0, 8.0}) {
    SCOPED_TRACE(length_s);
    FieldPass pass;
    pass.clock_fast_s = 9.0;
    pass.channel.start_sigma_s = priors::unchecked_start_s;
    const std::string hex_id = pass.add_beacon(0.0, 10.0);
    pass.add_downlink(-360.0, length_s - 360.0, [](double seconds) { return 0.2 * seconds; });
    pass.run();
    pass.expect_honest_positions();
    EXPECT_GE(pass.location(hex_id).expected_error_km, last_sigma_km);
    last_sigma_km = pass.location(hex_id).expected_error_km;
  }
  EXPECT_GT(last_sigma_km, 100.0);
}

TEST(SelfCalibration, ASatelliteWhoseOrbitWasNotGivenGivesNoConfidentPosition) {
  for (const double behind_deg : {2.0, 25.0, 180.0}) {
    SCOPED_TRACE(behind_deg);
    FieldPass pass;
    calibration::ElementSet wrong = calibration::parse_element_sets(metop_b_elements).sets.at(0);
    wrong.norad_id = noaa_19;
    wrong.mean_anomaly_deg -= behind_deg;
    wrong.node_deg += 6.0;
    wrong.mean_motion_rev_per_day = 14.13;
    pass.rig.alerter.orbits() = {};
    pass.rig.alerter.orbits().add(wrong);
    pass.channel.norad_id = noaa_19;
    const std::string hex_id = pass.add_beacon(0.0, 10.0);
    pass.add_downlink();
    pass.run();
    pass.expect_honest_positions();
    EXPECT_EQ(pass.report().state, PassState::contradicted);
    EXPECT_EQ(pass.location(hex_id).positions[0].confidence, 1);
    EXPECT_EQ(std::get<sit::DopplerAlert>(pass.rig.messages.at(0)).solutions.at(0).positions.at(0).confidence,
              1);
  }
}

TEST(SelfCalibration, ATypedTimeThatNothingChecksIsNotExact) {
  FieldPass pass;
  pass.clock_fast_s = 20.0;
  pass.channel.station.reset();
  pass.channel.start_sigma_s = priors::unchecked_start_s;
  const std::string hex_id = pass.add_beacon(0.0, 10.0);
  pass.add_downlink();
  pass.run();
  EXPECT_GT(pass.error_km(hex_id), 100.0);
  pass.expect_honest_positions();
  EXPECT_THAT(pass.location(hex_id).doubts, Contains("satellite and time not checked"));
  EXPECT_THAT(pass.rig.warnings, Contains(HasSubstr("nothing has checked the start time; give --station")));
}

TEST(SelfCalibration, AReferenceBeaconCorrectsTheClockOnBoardAndThroughTheRepeater) {
  for (const Link link : {Link::onboard, Link::leo_sarr}) {
    for (const double fast_s : {3.0, -40.0}) {
      FieldPass pass(link);
      pass.clock_fast_s = fast_s;
      pass.add_reference(-60.0, -7.0);
      const std::string hex_id = pass.add_beacon(50.0, 9.0);
      pass.run();
      // Three seconds are 20 km, by which the reference beacon itself just might be misplaced.
      pass.expect_good_position(hex_id, fast_s == 3.0 ? 9.0 : 4.0);
      EXPECT_EQ(pass.report().reference_beacons.size(), 1U);
      EXPECT_EQ(pass.rig.sits(), std::vector{125});
    }
  }
}

TEST(SelfCalibration, AReferenceBeaconCorrectsTheOrbit) {
  const auto error_km = [](bool with_reference) {
    FieldPass pass(Link::onboard);
    calibration::ElementSet stale = calibration::parse_element_sets(metop_b_elements).sets.at(0);
    stale.mean_anomaly_deg += 0.015;  // 1.9 km.
    pass.rig.alerter.orbits() = {};
    pass.rig.alerter.orbits().add(stale);
    if (with_reference) {
      pass.add_reference(-60.0, -7.0);
    }
    const std::string hex_id = pass.add_beacon(50.0, 9.0);
    pass.run();
    return pass.error_km(hex_id);
  };
  EXPECT_GT(error_km(false), 1.4);
  EXPECT_LT(error_km(true), 0.5);
}

TEST(Witnesses, AMisplacedReferenceBeaconIsNamedAndMovesNothing) {
  FieldPass pass;
  pass.add_reference(-60.0, -7.0, 2.0);
  const std::string hex_id = pass.add_beacon(50.0, 9.0);
  pass.add_downlink();
  pass.run();
  pass.expect_good_position(hex_id);
  EXPECT_THAT(pass.rig.warnings, Contains(HasSubstr("check that place")));
}

TEST(Witnesses, EncodedPositionsThatAllDisagreeLowerTheConfidenceAndSteerNothing) {
  const auto run = [](FieldPass& pass, int with_position) {
    pass.clock_fast_s = 30.0;
    for (int index = 0; index < 4; ++index) {
      const double tca_s = 40.0 * index - 60.0;
      const double cross_deg = 5.0 * index - 8.0;
      pass.add_beacon(tca_s, cross_deg,
                      index < with_position ? std::optional(beside_track(tca_s, cross_deg)) : std::nullopt);
    }
    const std::string hex_id = pass.add_beacon(0.0, 12.0);
    pass.run();
    return pass.location(hex_id);
  };
  FieldPass unwitnessed(Link::onboard);
  FieldPass witnessed(Link::onboard);
  const locate::Location alone = run(unwitnessed, 0);
  const locate::Location doubted = run(witnessed, 4);
  EXPECT_THAT(doubted.doubts, Contains("encoded positions disagree"));
  EXPECT_EQ(doubted.positions[0].confidence, 1);
  EXPECT_EQ(doubted.positions[0].lat_deg, alone.positions[0].lat_deg);
  EXPECT_EQ(doubted.positions[0].lon_deg, alone.positions[0].lon_deg);
  witnessed.expect_honest_positions();
}

TEST(Witnesses, OneStaleEncodedPositionDoubtsNoPass) {
  FieldPass pass(Link::onboard);
  pass.add_beacon(-40.0, -8.0, beside_track(20.0, -8.0));
  pass.add_beacon(30.0, 5.0, beside_track(30.0, 5.0));
  const std::string hex_id = pass.add_beacon(0.0, 12.0);
  pass.run();
  pass.expect_good_position(hex_id);
  EXPECT_THAT(pass.location(hex_id).doubts, testing::IsEmpty());
}

}  // namespace
}  // namespace sarlut::test
