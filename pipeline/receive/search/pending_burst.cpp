#include "pipeline/receive/search/pending_burst.hpp"

#include <algorithm>
#include <cmath>

#include "pipeline/beacon/message/identity.hpp"

namespace sarlut::receive {
namespace {

PendingBurst begin_pending(const WindowMap& map, double time_s) {
  PendingBurst pending{map};
  pending.burst.time = map.time(time_s);
  pending.burst.channel = map.plan->channel;
  return pending;
}

void set_message(PendingBurst& pending, const beacon::ReceivedFrame& received) {
  beacon::Burst& burst = pending.burst;
  burst.message = received.frame.message();
  burst.hex_id = beacon::identify(burst.message).hex_id;
  burst.self_test = received.self_test;
  burst.complete = received.complete;
  burst.corrected_bits = received.corrected_bits;
  pending.frame = received;
}

void set_demodulation(PendingBurst& pending, const dsp::Snippet& snippet,
                      const dsp::biphase::Demodulation& found) {
  // Phase demodulation undoes a mirrored spectrum, so there it is the beacon's own sense that is inverted.
  pending.mirrored = found.inverted && pending.map.subcarrier_hz == 0.0;
  pending.bit_s = found.clock.period / snippet.rate_hz;
  const dsp::Sweep carrier = found.carrier.from(found.clock.at(dsp::biphase::sync_bits));
  pending.band_hz = snippet.center_hz + carrier.step * snippet.rate_hz;
  pending.sweep_hz_per_s = carrier.curvature * snippet.rate_hz * snippet.rate_hz;
}

void set_measurement(PendingBurst& pending, const dsp::biphase::Measurement& measured) {
  beacon::Burst& burst = pending.burst;
  burst.time = pending.map.time(measured.time_s);
  pending.band_hz = measured.frequency_hz;
  burst.frequency_hz = pending.map.frequency_hz(measured.frequency_hz, pending.mirrored);
  burst.downlink = pending.map.downlink_at(measured.frequency_hz);
  burst.frequency_rate_hz_per_s =
      pending.mirrored ? -measured.frequency_rate_hz_per_s : measured.frequency_rate_hz_per_s;
  burst.time_sigma_s = measured.time_sigma_s;
  burst.frequency_sigma_hz = measured.frequency_sigma_hz;
  burst.frequency_rate_sigma_hz_per_s = measured.frequency_rate_sigma_hz_per_s;

  // What the fit leaves of a strong burst, or of a collision, is not the noise.
  const bool inflated =
      pending.noise_density > 0.0 && measured.residual_density > 1.5 * pending.noise_density;
  const double density = inflated ? pending.noise_density : measured.residual_density;
  burst.cn0_dbhz = measured.power > density ? 10.0 * std::log10(measured.power / density) : 0.0;
}

}  // namespace

std::optional<beacon::DownlinkCarrier> WindowMap::downlink_at(double band_hz) const {
  std::optional<beacon::DownlinkCarrier> carrier = downlink;
  if (carrier) {
    carrier->correction_hz = frequency_hz(band_hz, false) - plan->zero_hz - band_hz;
  }
  return carrier;
}

double WindowMap::frequency_hz(double band_hz, bool mirrored) const {
  if (subcarrier_hz != 0.0) {
    return plan->zero_hz + (band_hz + subcarrier_hz) / downlink_scale - subcarrier_hz;
  }
  // Swapping I and Q mirrors about the recording's centre, which a band cut out elsewhere does not reach.
  const bool at_center = plan->zero_hz == plan->info.center_frequency_hz.value_or(0.0);
  return plan->zero_hz + (mirrored && at_center ? -band_hz : band_hz);
}

PendingBurst PendingBurst::of(const WindowMap& map, DemodulatedBurst found, double noise_density) {
  PendingBurst pending = begin_pending(map, found.rough_time_s());
  set_demodulation(pending, found.snippet, found.demodulation);
  pending.noise_density = noise_density;
  if (found.received) {
    set_message(pending, *found.received);
    set_measurement(pending, found.measurement);
  }
  if (!pending.burst.complete || pending.is_doubtful()) {
    pending.first_evidence = std::make_shared<const DemodulatedBurst>(std::move(found));
  }
  return pending;
}

PendingBurst PendingBurst::of(const WindowMap& map, const dsp::spread::DemodulatedBurst& found) {
  const dsp::spread::Measurement& measured = found.measurement;
  PendingBurst pending = begin_pending(map, measured.time_s);
  pending.band_hz = measured.frequency_hz;
  beacon::Burst& burst = pending.burst;
  burst.generation = 2;
  pending.second_evidence = std::make_shared<const dsp::spread::DemodulatedBurst>(found);
  if (!found.decoded()) {
    return pending;
  }
  burst.message = beacon::hex_from_bits(found.bits);
  burst.hex_id = beacon::identify(burst.message).hex_id;
  burst.self_test = found.self_test;
  burst.complete = true;
  burst.corrected_bits = found.corrected_bits;
  burst.frequency_hz = map.frequency_hz(measured.frequency_hz, false);
  burst.cn0_dbhz = measured.cn0_dbhz;
  burst.time_sigma_s = measured.time_sigma_s;
  burst.frequency_sigma_hz = measured.frequency_sigma_hz;
  burst.frequency_rate_hz_per_s = measured.rate_hz_per_s;
  burst.frequency_rate_sigma_hz_per_s = measured.rate_sigma_hz_per_s;
  burst.middle = {map.time(measured.middle_time_s), map.frequency_hz(measured.middle_frequency_hz, false),
                  measured.middle_time_sigma_s, measured.middle_frequency_sigma_hz};
  return pending;
}

PendingBurst PendingBurst::of_audio(const WindowMap& map, double time_s, const beacon::ReceivedFrame& frame) {
  PendingBurst pending = begin_pending(map, time_s);
  set_message(pending, frame);
  return pending;
}

void PendingBurst::measure_as(const beacon::Bits& sent) {
  set_measurement(*this, fit_burst(first_evidence->snippet, first_evidence->demodulation, sent).measurement);
}

bool PendingBurst::yield_to(const beacon::ReceivedFrame& expected, beacon::Expectation why) {
  if (beacon::rules_out(first_evidence->demodulation.frame, *frame, expected, why)) {
    return false;
  }
  burst = {.time = burst.time, .channel = burst.channel};
  frame.reset();
  first_evidence.reset();
  return true;
}

bool PendingBurst::confirm(const beacon::ReceivedFrame& expected, const dsp::biphase::Alignment& alignment,
                           beacon::Expectation why) {
  const dsp::Snippet& snippet = first_evidence->snippet;
  const auto demodulation = demodulate_at(snippet, first_evidence->demodulation.carrier, alignment);
  const auto received = beacon::confirm_frame(demodulation.frame, expected, why);
  if (!received || (decoded() && (!received->complete ||
                                  beacon::identify(received->frame.message()).hex_id != burst.hex_id))) {
    return false;
  }
  set_demodulation(*this, snippet, demodulation);
  set_measurement(*this, fit_burst(snippet, demodulation, received->sent).measurement);
  set_message(*this, *received);
  return true;
}

}  // namespace sarlut::receive
