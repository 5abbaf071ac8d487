#include "pipeline/receive/setup/front_end.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/survey/snapshot.hpp"

namespace sarlut::receive {
namespace {

/// Twice the width that must be free of aliases, which keeps the filter at nine taps for each input.
constexpr double least_band_rate_hz = 240e3;
constexpr double least_audio_rate_hz = 8e3;
constexpr double audio_half_width_hz = 2.4e3;
/// The upper subcarrier's edge, with Doppler and the carrier's error.
constexpr double downlink_half_width_hz = 255e3;
constexpr double least_downlink_rate_hz = 700e3;
/// A little less than the demodulator searches by itself.
constexpr double near_carrier_hz = 48e3;
constexpr double sure_lock_symmetry = 10.0;

dsp::Decimator decimator_for(double rate_hz, double least_rate_hz, double offset_hz, double half_width_hz) {
  return {static_cast<std::size_t>(std::max(rate_hz / least_rate_hz, 1.0)), offset_hz / rate_hz,
          half_width_hz / rate_hz};
}

}  // namespace

bool FrontEnd::is_wide(double sample_rate_hz) { return sample_rate_hz >= 2.0 * least_band_rate_hz; }

FrontEnd FrontEnd::band(double sample_rate_hz, double offset_hz) {
  return FrontEnd(decimator_for(sample_rate_hz, least_band_rate_hz, offset_hz, band_half_width_hz));
}

FrontEnd FrontEnd::audio(double sample_rate_hz) {
  return FrontEnd(decimator_for(sample_rate_hz, least_audio_rate_hz, 0.0, audio_half_width_hz));
}

FrontEnd FrontEnd::phase_modulated(double sample_rate_hz, double offset_hz,
                                   std::span<const double> subcarriers_hz) {
  FrontEnd front_end(
      decimator_for(sample_rate_hz, least_downlink_rate_hz, offset_hz, downlink_half_width_hz));
  front_end.demodulator_.emplace(sample_rate_hz / static_cast<double>(front_end.decimator_.factor()),
                                 subcarriers_hz);
  front_end.sample_rate_hz_ = sample_rate_hz;
  front_end.offset_hz_ = offset_hz;
  return front_end;
}

std::int64_t FrontEnd::factor() const {
  return static_cast<std::int64_t>(decimator_.factor() * (demodulator_ ? demodulator_->factor() : 1));
}

std::int64_t FrontEnd::stream_factor() const {
  return static_cast<std::int64_t>(decimator_.factor() * (demodulator_ ? demodulator_->stream_factor() : 1));
}

std::int64_t FrontEnd::reach() const {
  return static_cast<std::int64_t>(decimator_.reach() +
                                   decimator_.factor() * (demodulator_ ? demodulator_->reach() : 0));
}

FrontEnd::Outcome FrontEnd::run(const dsp::StoredSamples& input, std::int64_t first_output,
                                std::span<dsp::Sample> output) const {
  if (!demodulator_) {
    return {decimator_.run(input, first_output, output)};
  }
  Outcome outcome = demodulate(decimator_, input, first_output, output);
  const dsp::DownlinkLock lock = outcome.lock.value_or(dsp::DownlinkLock{});
  const bool sure = lock.symmetry > sure_lock_symmetry && std::abs(lock.carrier_offset_hz) < near_carrier_hz;
  const auto stray_hz = sure && !lock.stepped ? std::nullopt : find_stray_carrier_hz(input);
  if (!stray_hz) {
    return outcome;
  }
  std::vector<dsp::Sample> band(output.size());
  Outcome moved = demodulate(
      decimator_for(sample_rate_hz_, least_downlink_rate_hz, offset_hz_ + *stray_hz, downlink_half_width_hz),
      input, first_output, band);
  // Not by symmetry, which a few strong beacons bring down to that of noise.
  if (!moved.lock || moved.lock->sideband_strength < lock.sideband_strength) {
    return outcome;
  }
  moved.lock->carrier_offset_hz += *stray_hz;
  std::ranges::copy(band, output.begin());
  return moved;
}

std::optional<double> FrontEnd::find_stray_carrier_hz(const dsp::StoredSamples& input) const {
  thread_local dsp::AlignedVector<dsp::Sample> samples;
  samples.resize(dsp::Snapshot::size_for(sample_rate_hz_));
  input.load((input.first_index + input.end_index() - std::ssize(samples)) / 2, samples);
  const dsp::Snapshot snapshot(samples, sample_rate_hz_);
  for (const dsp::Tone& tone : snapshot.tones(8)) {
    if (snapshot.has_close_sidebands(tone) || snapshot.has_far_sidebands(tone)) {
      const double stray_hz = tone.frequency_hz - offset_hz_;
      return std::abs(stray_hz) < near_carrier_hz ? std::nullopt : std::optional(std::round(stray_hz));
    }
  }
  return std::nullopt;
}

FrontEnd::Outcome FrontEnd::demodulate(const dsp::Decimator& decimator, const dsp::StoredSamples& input,
                                       std::int64_t first_output, std::span<dsp::Sample> output) const {
  thread_local dsp::AlignedVector<dsp::Sample> downlink;
  downlink.resize(output.size() * demodulator_->factor() + 2 * demodulator_->reach());
  const std::int64_t first = first_output * static_cast<std::int64_t>(demodulator_->factor()) -
                             static_cast<std::int64_t>(demodulator_->reach());
  Outcome outcome{decimator.run(input, first, downlink)};
  outcome.lock = demodulator_->run(downlink, first, first_output, output, &outcome.stream);
  return outcome;
}

}  // namespace sarlut::receive
