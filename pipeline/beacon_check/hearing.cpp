#include "pipeline/beacon_check/hearing.hpp"

#include <algorithm>
#include <cmath>

#include "calibration/channels/link.hpp"
#include "dsp/biphase/audio_demodulator.hpp"
#include "dsp/signal_check/audio_meter.hpp"
#include "dsp/signal_check/spike.hpp"
#include "pipeline/beacon_check/first_generation.hpp"
#include "pipeline/beacon_check/second_generation.hpp"

namespace sarlut::beacon_check {
namespace {

namespace meters = dsp::signal_check;

std::vector<HeardBurst> hear_audio(const meters::Stretch& audio, const Circumstances& circumstances) {
  std::vector<HeardBurst> heard;
  // The demodulator follows only bit rates near the tolerance, so it is told other sample rates in turn.
  for (const double speed : {1.0, 0.98, 1.02, 0.96, 1.04, 0.94, 1.06}) {
    for (const auto& reading : dsp::biphase::demodulate_audio(audio.samples, audio.rate_hz / speed)) {
      const double time_s = reading.time_s / speed;
      const auto received = beacon::accept_frame(reading.frame);
      if (!received) {
        continue;
      }
      const auto earlier = std::ranges::find_if(
          heard, [time_s](const HeardBurst& other) { return std::abs(other.time_s - time_s) < 0.2; });
      // Of several readings of one burst, the first with sound bits stands.
      if (earlier != heard.end() && earlier->burst.checks.back().pass) {
        continue;
      }
      const Estimate rate_hz =
          meters::audio_bit_rate_hz(audio, received->sent, time_s, speed / dsp::biphase::nominal_bit_s);
      HeardBurst burst{time_s, 0.0, check_audio(reading.frame, *received, rate_hz, circumstances)};
      if (earlier == heard.end()) {
        heard.push_back(std::move(burst));
      } else if (burst.burst.checks.back().pass) {
        *earlier = std::move(burst);
      }
    }
  }
  return heard;
}

std::vector<HeardBurst> hear_iq(meters::Stretch stretch, Circumstances circumstances,
                                const std::function<bool(double, double)>& is_clipped) {
  const std::vector<dsp::Sample> samples = meters::without_spike(stretch, circumstances.tuned_hz);
  stretch.samples = samples;
  std::vector<meters::BiphaseSignal> first;
  std::vector<meters::BurstSpectrum::Burst> extents;
  for (const meters::CarrierOnset& onset : meters::find_carrier_onsets(stretch)) {
    if (auto signal = meters::measure_biphase(stretch, onset)) {
      const meters::BiphaseFrame& frame = signal->frame;
      // An overloaded radio makes weaker copies at other frequencies, which come and go with the burst.
      if (std::ranges::any_of(first, [&](const meters::BiphaseSignal& stronger) {
            return std::abs(stronger.frame.on_s - frame.on_s) + std::abs(stronger.frame.off_s - frame.off_s) <
                   0.01;
          })) {
        continue;
      }
      extents.push_back(
          {frame.on_s, frame.first_bit_s, frame.start_s(frame.halves()), signal->frequency_hz.value});
      first.push_back(std::move(*signal));
    }
  }
  const double nominal_hz =
      calibration::band_center_hz - circumstances.zero_hz.value_or(calibration::band_center_hz);
  const std::vector<meters::SpreadSignal> second =
      meters::measure_spread(stretch, stretch.half_band_hz(nominal_hz) > 0.0 ? nominal_hz : 0.0);
  for (const meters::SpreadSignal& signal : second) {
    extents.push_back({signal.start_s, signal.start_s, signal.start_s + 1.0, signal.frequency_hz.value});
  }

  std::vector<HeardBurst> heard;
  for (std::size_t index = 0; index < extents.size(); ++index) {
    const auto& extent = extents[index];
    circumstances.clipped = is_clipped(extent.start_s, extent.end_s);
    circumstances.overlapped = std::ranges::count_if(extents, [&](const auto& other) {
                                 return other.start_s < extent.end_s && other.end_s > extent.start_s;
                               }) > 1;
    if (index >= first.size()) {
      heard.push_back({extent.start_s, extent.carrier_hz,
                       check_spread(second[index - first.size()], {stretch, extent, 80e3}, circumstances)});
    } else if (auto burst = check_biphase(first[index], {stretch, extent, mask_reach_hz}, circumstances)) {
      heard.push_back(
          {first[index].frame.start_s(2 * dsp::biphase::sync_bits), extent.carrier_hz, std::move(*burst)});
    }
  }
  return heard;
}

}  // namespace

std::vector<HeardBurst> hear_bursts(const meters::Stretch& stretch, const Circumstances& circumstances,
                                    const std::function<bool(double, double)>& is_clipped) {
  std::vector<HeardBurst> heard =
      circumstances.audio ? hear_audio(stretch, circumstances) : hear_iq(stretch, circumstances, is_clipped);
  std::ranges::sort(heard, {}, &HeardBurst::time_s);
  return heard;
}

}  // namespace sarlut::beacon_check
