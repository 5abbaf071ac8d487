#include "pipeline/receive/search/second_generation_search.hpp"

#include "dsp/spread/signal.hpp"
#include "pipeline/beacon/acceptance.hpp"

namespace sarlut::receive {
namespace {

using calibration::Link;

/// Where a link puts the carrier of a beacon that sends on 406.05 MHz.
struct ExpectedCarrier {
  double doppler_hz = 0.0;
  double half_width_hz = dsp::spread::Settings().search_half_width_hz;
  dsp::spread::RatePrior rate;
};

/// At so many seconds from the channel's start.
ExpectedCarrier expected_carrier(const ChannelPlan& plan, double time_s) {
  if (calibration::is_low_orbit(plan.info.link)) {
    return {.half_width_hz = dsp::spread::Receiver::max_search_half_width_hz, .rate = {-50.0, 30.0}};
  }
  if (plan.info.link == Link::geo) {
    // Such a station needs no disciplined clock, and each part in a million is 1.5 kHz.
    return {.half_width_hz = 5000.0};
  }
  if (plan.info.link != Link::meo) {
    return {};
  }
  const UtcTime time = add_seconds(plan.time_of(0), time_s);
  const auto before = plan.downlink_delay_rate(add_seconds(time, -0.5));
  const auto after = plan.downlink_delay_rate(add_seconds(time, 0.5));
  if (!before || !after || !plan.info.center_frequency_hz) {
    // A GPS satellite's Doppler reaches 4.8 kHz at 1544 MHz.
    return {.half_width_hz = 7500.0, .rate = {0.0, 0.7}};
  }
  // A beacon sees the satellite turn much as the station does, but may have any uplink Doppler.
  constexpr double uplink_sigma_hz_per_s = 0.06;
  const double downlink_hz = plan.zero_hz + plan.nominal_hz;
  return {.doppler_hz = -downlink_hz * (*before + *after) / 2,
          .rate = {-(downlink_hz + calibration::band_center_hz) * (*after - *before), uplink_sigma_hz_per_s}};
}

/// A third of a message's nearest rivals are well formed too. Wrongly coded beacons exist, so they only need
/// a little more signal.
double second_generation_prior(std::span<const std::uint8_t> word) {
  return beacon::plausible_second_generation(word.first(beacon::second_generation_data.width())) ? 3.0 : 0.01;
}

}  // namespace

std::vector<dsp::spread::DemodulatedBurst> SecondGenerationSearch::run(
    const Window& window, const Pool<dsp::spread::ChipTile>& pool, std::vector<dsp::SampleStretch>* strong) {
  const ChannelPlan& plan = *window.plan;
  const double first_s = window.first_s(second_generation_border_s);
  const double last_s = window.last_s(second_generation_border_s);
  const ExpectedCarrier carrier = expected_carrier(plan, (first_s + last_s) / 2);
  dsp::spread::Receiver& spread = receiver(plan.band_rate_hz, carrier.half_width_hz);
  const dsp::SampleReader samples = reader_of(window.blocks);
  const auto shared_tile = [&](std::int64_t index) -> const dsp::spread::ChipTile& {
    return window.tiles.get(index, [&] {
      const double middle_s = (index + 0.5) * dsp::spread::ChipTile::size / dsp::spread::stream_rate_hz;
      auto tile = pool.lend();
      spread.make_tile(samples, plan.nominal_hz + expected_carrier(plan, middle_s).doppler_hz, index, *tile);
      return tile;
    });
  };
  return spread.receive(
      {samples, plan.nominal_hz + carrier.doppler_hz, first_s, last_s, carrier.rate, shared_tile}, strong);
}

std::optional<dsp::spread::DemodulatedBurst> SecondGenerationSearch::seek(
    const ChannelPlan& plan, std::span<const BandBlock> blocks, double first_s, double last_s,
    const dsp::spread::DemodulatedBurst& known) {
  const ExpectedCarrier carrier = expected_carrier(plan, first_s);
  return receiver(plan.band_rate_hz, carrier.half_width_hz)
      .seek({reader_of(blocks), plan.nominal_hz + carrier.doppler_hz, first_s, last_s, carrier.rate}, known);
}

dsp::spread::Receiver& SecondGenerationSearch::receiver(double rate_hz, double half_width_hz) {
  const dsp::spread::Settings settings{rate_hz, half_width_hz, second_generation_prior};
  return receivers_.try_emplace({rate_hz, half_width_hz}, settings).first->second;
}

}  // namespace sarlut::receive
