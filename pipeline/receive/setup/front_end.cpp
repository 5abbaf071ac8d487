#include "pipeline/receive/setup/front_end.hpp"

#include <algorithm>

namespace sarlut::receive {
namespace {

/// Twice the width that must be free of aliases, which keeps the filter at nine taps for each input.
constexpr double least_band_rate_hz = 240e3;
constexpr double least_audio_rate_hz = 8e3;
constexpr double audio_half_width_hz = 2.4e3;
/// The upper subcarrier's edge, with Doppler and the carrier's error.
constexpr double downlink_half_width_hz = 255e3;
constexpr double least_downlink_rate_hz = 700e3;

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
  thread_local dsp::AlignedVector<dsp::Sample> downlink;
  downlink.resize(output.size() * demodulator_->factor() + 2 * demodulator_->reach());
  const std::int64_t first = first_output * static_cast<std::int64_t>(demodulator_->factor()) -
                             static_cast<std::int64_t>(demodulator_->reach());
  Outcome outcome{decimator_.run(input, first, downlink)};
  outcome.lock = demodulator_->run(downlink, first, first_output, output, &outcome.stream);
  return outcome;
}

}  // namespace sarlut::receive
