#include "tools/simulate/world/receiver.hpp"

#include <algorithm>
#include <numbers>

#include "pipeline/beacon/message/encode.hpp"

namespace sarlut::simulate {

RenderedBursts Receiver::receive(std::span<const Transmission> transmissions, Random& random) const {
  constexpr double step_s = 0.25;
  const double fading_db = path.orbit ? 1.0 : 0.0;
  RenderedBursts rendered;
  for (const Transmission& sent : transmissions) {
    const Beacon& sender = *sent.beacon;
    const calibration::LocalFrame frame(sender.site);
    const auto arrival_at = [&](double time_s) { return path.arrival(frame, sent.frequency_hz, time_s); };
    const PathState estimate = arrival_at(sent.time_s);
    if (!estimate.in_view) {
      continue;
    }
    const double time_s = sent.time_s + estimate.delay_s / estimate.time_scale;
    const PathState before = arrival_at(time_s - step_s);
    const PathState now = arrival_at(time_s);
    const PathState after = arrival_at(time_s + step_s);
    const double level_dbhz = cn0_dbhz + now.gain_db + random.normal(fading_db);

    BurstWaveform& waveform = rendered.waveforms.emplace_back(sender.waveform);
    const std::string& message = sender.message_at(sent.time_s);
    if (message != sender.message) {
      waveform.bits = beacon::frame_bits(message, sender.self_test);
    }
    waveform.time_s = time_s;
    waveform.frequency_hz = now.baseband_hz;
    waveform.frequency_rate_hz_per_s = (after.baseband_hz - before.baseband_hz) / (2 * step_s);
    waveform.frequency_curvature_hz_per_s2 =
        (after.baseband_hz - 2 * now.baseband_hz + before.baseband_hz) / (step_s * step_s);
    waveform.phase_rad = random.uniform(0.0, 2 * std::numbers::pi);
    waveform.amplitude = amplitude_for_cn0(level_dbhz, sample_rate_hz);
    waveform.bit_rate_hz *= now.time_scale;
    rendered.truth.push_back(
        {.time = add_seconds(path.start, time_s),
         .channel = channel,
         .message = message,
         .hex_id = sender.hex_id,
         .self_test = sender.self_test,
         .complete = true,
         .frequency_hz = now.reported_hz,
         .cn0_dbhz = level_dbhz,
         .frequency_rate_hz_per_s = (after.reported_hz - before.reported_hz) / (2 * step_s)});
  }
  std::stable_sort(rendered.truth.begin(), rendered.truth.end(),
                   [](const auto& left, const auto& right) { return left.time < right.time; });
  return rendered;
}

}  // namespace sarlut::simulate
