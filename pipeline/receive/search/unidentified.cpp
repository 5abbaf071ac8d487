#include "pipeline/receive/search/unidentified.hpp"

#include <algorithm>
#include <cmath>

namespace sarlut::receive {

beacon::Burst carrier_detection(const WindowMap& map, double time_s, const dsp::SteadyCarrier& carrier) {
  return {.time = map.time(time_s),
          .channel = map.plan->channel,
          .kind = beacon::BurstKind::carrier,
          .frequency_hz = map.frequency_hz(carrier.frequency_hz, false),
          .cn0_dbhz = carrier.cn0_dbhz,
          .frequency_sigma_hz = carrier.frequency_sigma_hz,
          .frequency_rate_hz_per_s = carrier.rate_hz_per_s,
          .downlink = map.downlink_at(carrier.frequency_hz)};
}

std::optional<beacon::Burst> invalid_burst(PendingBurst undecoded) {
  if (!undecoded.first_evidence || !calibration::is_low_orbit(undecoded.map.plan->info.link)) {
    return std::nullopt;
  }
  const dsp::biphase::SoftFrame& soft = undecoded.first_evidence->demodulation.frame;
  const beacon::Bits sent = beacon::hard_bits(soft);
  double expected_errors = 0.0;
  for (int bit = beacon::first_field_bits.first; bit <= beacon::first_field_bits.last; ++bit) {
    expected_errors += 1.0 / (1.0 + std::exp(std::abs(soft.llrs[bit - 1])));
  }
  if (expected_errors > 0.5 ||
      !std::ranges::equal(slice(sent, beacon::sync_bits), dsp::biphase::normal_sync)) {
    return std::nullopt;
  }
  beacon::Frame frame(1);
  frame.place(1, sent);
  write_bits(frame.bits, beacon::short_message_padding, beacon::short_message_padding.mask());
  undecoded.measure_as(sent);
  undecoded.burst.kind = beacon::BurstKind::invalid;
  undecoded.burst.message = frame.message();
  return std::move(undecoded.burst);
}

}  // namespace sarlut::receive
