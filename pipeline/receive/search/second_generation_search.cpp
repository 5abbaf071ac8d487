#include "pipeline/receive/search/second_generation_search.hpp"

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

ExpectedCarrier expected_carrier(const ChannelPlan& plan, UtcTime time) {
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

dsp::spread::Window spread_window(const Window& window, std::span<const dsp::Sample> samples,
                                  const ExpectedCarrier& carrier, double first_s, double last_s) {
  const double lead_s = window.plan->window.lead / window.plan->band_rate_hz;
  return {samples, window.plan->nominal_hz + carrier.doppler_hz, lead_s + first_s, lead_s + last_s,
          carrier.rate};
}

}  // namespace

std::vector<dsp::spread::DemodulatedBurst> SecondGenerationSearch::run(const Window& window,
                                                                       std::span<const dsp::Sample> samples,
                                                                       double border_s) {
  const ChannelPlan& plan = *window.plan;
  const ExpectedCarrier carrier =
      expected_carrier(plan, plan.time_of(window.first_owned + plan.window.owned / 2));
  const double owned_s = plan.window.owned / plan.band_rate_hz;
  return receiver(plan.band_rate_hz, carrier.half_width_hz)
      .receive(spread_window(window, samples, carrier, -border_s, owned_s + border_s));
}

std::optional<dsp::spread::DemodulatedBurst> SecondGenerationSearch::seek(
    const Window& window, double span_s, const dsp::spread::DemodulatedBurst& known) {
  const ChannelPlan& plan = *window.plan;
  const ExpectedCarrier carrier = expected_carrier(plan, plan.time_of(window.first_owned));
  window.gather(gathered_);
  return receiver(plan.band_rate_hz, carrier.half_width_hz)
      .seek(spread_window(window, gathered_, carrier, 0.0, span_s), known);
}

dsp::spread::Receiver& SecondGenerationSearch::receiver(double rate_hz, double half_width_hz) {
  const dsp::spread::Settings settings{rate_hz, half_width_hz, second_generation_prior};
  return receivers_.try_emplace({rate_hz, half_width_hz}, settings).first->second;
}

}  // namespace sarlut::receive
