#include "calibration/channels/channel_filter.hpp"

#include <gmock/gmock.h>

#include <Eigen/Cholesky>
#include <Eigen/Geometry>
#include <random>

#include "calibration/channels/link.hpp"
#include "calibration/earth/light_time.hpp"

namespace sarlut::calibration {
namespace {

const UtcTime filter_start{std::chrono::sys_days{std::chrono::year{2026} / 3 / 1}};
const Site filter_station{43.6, 1.5, 200.0};
const Site reference_site{44.0, 2.0, 100.0};
constexpr double reference_hz = 406.034e6;
constexpr double repeater_hz = 1544.1e6;
constexpr OrbitUncertainty good_orbit{20.0, 5.0, 5.0};

/// A circle at the height of Galileo, which at the start is above the given place.
class CircularOrbit final : public Orbit {
 public:
  CircularOrbit(const Site& below, double heading_rad, double ahead_m = 0.0)
      : up_(to_earth_fixed(below).normalized()),
        axis_(Eigen::AngleAxisd(heading_rad, up_) * up_.cross(Vector3::UnitZ()).normalized()),
        ahead_rad_(ahead_m / radius_m) {}

  [[nodiscard]] Vector3 position_m(UtcTime time) const override {
    const double seconds = seconds_between(filter_start, time);
    return Eigen::AngleAxisd(-earth_rate_rad_per_s * seconds, Vector3::UnitZ()) *
           (Eigen::AngleAxisd(ahead_rad_ + 1.24e-4 * seconds, axis_) * (radius_m * up_));
  }
  [[nodiscard]] OrbitUncertainty uncertainty(UtcTime /*time*/) const override { return good_orbit; }

 private:
  static constexpr double radius_m = 29.6e6;
  Vector3 up_;
  Vector3 axis_;
  double ahead_rad_;
};

class ChannelFilterTest : public testing::Test {
 protected:
  struct TrueChannel {
    Site below;
    double delay_s;
    double frequency_hz;
    double scatter_hz = 0.0;  // Beyond what the receiver states.
    double ahead_m = 0.0;     // Of the orbit that the station is given.
    int id = 0;
  };

  ChannelFilterTest() {
    for (TrueChannel& channel : channels) {
      channel.id = filter.open({}, good_orbit, filter_start);
    }
  }

  /// One burst of the second generation in every channel, sent at `seconds` after the start.
  std::vector<ToaFoa> transmit(const Site& from, double seconds) {
    const UtcTime sent = add_seconds(filter_start, seconds);
    const RangeAndFrequency sigma(60.0, 0.02);
    std::vector<ToaFoa> arrivals;
    for (const TrueChannel& channel : channels) {
      const CircularOrbit truth(channel.below, channel.id, channel.ahead_m);
      const CircularOrbit given(channel.below, channel.id);
      UtcTime received = sent;
      LightTime up;
      LightTime down;
      for (int iteration = 0; iteration < 4; ++iteration) {
        down = downlink(truth, to_earth_fixed(filter_station), received);
        up = uplink(to_earth_fixed(from), truth.state(add_seconds(received, -down.delay_s)));
        received = add_seconds(sent, up.delay_s + down.delay_s);
      }
      const GroundToaFoa measured{
          add_seconds(received, channel.delay_s + normal(random) * sigma[0] / light_speed_m_per_s),
          down.received_hz(up.received_hz(reference_hz) + repeater_hz - band_center_hz) +
              channel.frequency_hz + normal(random) * std::hypot(sigma[1], channel.scatter_hz),
          sigma};
      ToaFoa& arrival =
          arrivals.emplace_back(measured, Relay{&given, filter_start, repeater_hz, filter_station});
      arrival.generation = 2;
      arrival.satellite_id = channel.id;
      arrival.calibration_id = channel.id;
    }
    return arrivals;
  }

  void calibrate(int bursts) {
    for (int burst = 0; burst < bursts; ++burst) {
      now_s += 50.0;
      filter.update(transmit(reference_site, now_s), reference);
    }
  }

  [[nodiscard]] ChannelErrors estimate(std::size_t channel, double later_s = 0.0) const {
    return filter.estimate(channels[channel].id, add_seconds(filter_start, now_s + later_s));
  }

  std::vector<TrueChannel> channels{{{50.0, 5.0}, 12e-6, 30.0},
                                    {{20.0, -20.0}, -20e-6, -45.0},
                                    {{25.0, 35.0}, 5e-6, 8.0},
                                    {{55.0, -45.0}, 31e-6, -3.0},
                                    {{52.0, 55.0}, -9e-6, 61.0}};
  ChannelFilter filter;
  ChannelFilter::Reference reference{{to_earth_fixed(reference_site), Vector3::Zero()}, reference_hz};
  double now_s = 0.0;
  std::mt19937_64 random{7};
  std::normal_distribution<double> normal;
};

TEST_F(ChannelFilterTest, LearnsTheDifferencesBetweenChannels) {
  calibrate(20);
  for (std::size_t channel = 1; channel < channels.size(); ++channel) {
    EXPECT_NEAR(estimate(channel).delay_s.value - estimate(0).delay_s.value,
                channels[channel].delay_s - channels[0].delay_s, 0.3e-6);
    EXPECT_NEAR(estimate(channel).frequency_hz.value - estimate(0).frequency_hz.value,
                channels[channel].frequency_hz - channels[0].frequency_hz, 0.04);
    EXPECT_EQ(filter.updates(channels[channel].id), 20);
  }
}

TEST_F(ChannelFilterTest, DoesNotClaimToKnowTheDelayThatAllChannelsShare) {
  calibrate(20);
  // The time of sending is unknown, so only the five priors of 25 us say anything of their mean.
  EXPECT_NEAR(estimate(0).delay_s.sigma, 25e-6 / std::sqrt(5.0), 0.5e-6);
}

TEST_F(ChannelFilterTest, GrowsLessSureWithoutReferenceBursts) {
  calibrate(10);
  const double gain_hz2 =
      std::pow(estimate(0, 3600.0).frequency_hz.sigma, 2) - std::pow(estimate(0).frequency_hz.sigma, 2);
  EXPECT_GT(std::sqrt(gain_hz2), 0.015);
}

TEST_F(ChannelFilterTest, StatesErrorsThatHoldForABeaconFarFromTheReference) {
  channels[1].ahead_m = 25.0;
  channels[3].ahead_m = -15.0;
  calibrate(20);
  const Site far{30.0, -10.0, 0.0};
  constexpr int bursts = 50;
  double chi_squared = 0.0;
  for (int burst = 0; burst < bursts; ++burst) {
    const std::vector<ToaFoa> arrivals = transmit(far, now_s + burst);
    std::vector<Uplink> uplinks;
    Eigen::VectorXd residuals(10);
    for (Eigen::Index row = 0; const ToaFoa& arrival : arrivals) {
      uplinks.emplace_back(arrival, Emitter{to_earth_fixed(far), Vector3::Zero()},
                           add_seconds(filter_start, now_s + burst));
      residuals.segment<2>(row) = uplinks.back().sent - RangeAndFrequency(0.0, reference_hz);
      row += 2;
    }
    const ArrivalErrors errors = filter.errors(arrivals, uplinks);
    residuals -= errors.mean;
    chi_squared += residuals.dot(errors.covariance.llt().solve(residuals));
  }
  // Ten rows. The filter allows for an ionosphere, a wander and errors of each way that this world lacks, so
  // less is right too.
  EXPECT_LT(chi_squared / bursts, 12.0);
  EXPECT_GT(chi_squared / bursts, 2.0);
}

TEST_F(ChannelFilterTest, BlamesAJumpOnTheChannelThatJumped) {
  calibrate(10);
  EXPECT_THAT(filter.jumps(transmit(reference_site, now_s + 25.0), reference),
              testing::Each(RangeAndFrequency(0.0, 0.0)));

  channels[2].delay_s += 40e-6;
  channels[4].frequency_hz -= 7.0;
  const auto jumps = filter.jumps(transmit(reference_site, now_s + 50.0), reference);
  for (std::size_t channel = 0; channel < channels.size(); ++channel) {
    EXPECT_NEAR(jumps[channel][0], channel == 2 ? 40e-6 * light_speed_m_per_s : 0.0, 300.0) << channel;
    EXPECT_NEAR(jumps[channel][1], channel == 4 ? -7.0 : 0.0, 0.1) << channel;
  }
}

TEST_F(ChannelFilterTest, IsNotPulledByOneWildBurst) {
  calibrate(10);
  channels[1].frequency_hz += 20.0;
  calibrate(1);
  EXPECT_NEAR(estimate(1).frequency_hz.value - estimate(0).frequency_hz.value, -75.0, 0.05);
}

TEST_F(ChannelFilterTest, FindsTheChannelThatScattersMoreThanItStates) {
  channels[3].scatter_hz = 0.5;
  calibrate(60);
  EXPECT_NEAR(filter.excess_sigma(channels[3].id)[1], 0.5, 0.25);
  EXPECT_LT(filter.excess_sigma(channels[0].id)[1], 0.03);
}

TEST_F(ChannelFilterTest, BelievesAFirstBurstThatIsFarFromWhatWasConfigured) {
  channels[2].frequency_hz = 900.0;
  calibrate(3);
  EXPECT_NEAR(estimate(2).frequency_hz.value - estimate(0).frequency_hz.value, 870.0, 0.1);
}

TEST_F(ChannelFilterTest, ShowsAnOrbitThatIsFarWorseThanStated) {
  channels[1].ahead_m = 30e3;
  for (const std::size_t doubted : {0, 1}) {
    filter.close(channels[doubted].id);
    channels[doubted].id = filter.open({}, {50e3, 5.0, 5.0}, filter_start);
  }
  calibrate(40);
  EXPECT_GT(filter.orbit_misfit(channels[1].id, good_orbit), 30.0);
  EXPECT_LT(filter.orbit_misfit(channels[0].id, good_orbit), 15.0);
}

TEST_F(ChannelFilterTest, KeepsTheOthersWhenOneCalibrationIsClosed) {
  calibrate(5);
  const ChannelErrors before = estimate(3);
  filter.close(channels[1].id);
  EXPECT_EQ(estimate(3).delay_s.value, before.delay_s.value);
  EXPECT_EQ(estimate(3).frequency_hz.sigma, before.frequency_hz.sigma);
  EXPECT_GT(filter.open({}, good_orbit, filter_start), channels.back().id);
}

}  // namespace
}  // namespace sarlut::calibration
