#include "pipeline/diagnosis/surveyor.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "calibration/orbits/satellites/satellites.hpp"
#include "dsp/survey/symbol_clock.hpp"
#include "pipeline/receive/setup/channel_plan.hpp"

namespace sarlut::diagnosis {
namespace {

constexpr double stream_half_bit_hz = 4800.0;
constexpr double rate_check_s = 0.16;
constexpr double most_rate_check_rows = 2e6;
/// Checks are costly. Two must agree, and a live channel is judged on a minute or more.
constexpr std::int64_t fewest_looks_per_rate_check = 8;
constexpr double rate_check_interval_s = 20.0;
/// Each of these checks the rate, since a short recording has few more.
constexpr std::int64_t first_looks = 8;
constexpr std::size_t most_level_samples = 4096;
/// Half the band, or a low satellite's Doppler shift.
constexpr double band_reach_hz = 50e3;

/// The receiver takes a translated band that is out of reach to lie at the centre.
double own_frequency_hz(const drivers::ChannelInfo& info, const receive::Settings& settings) {
  const double expected_hz = receive::expected_center_hz(info, settings);
  const calibration::Satellite* satellite = calibration::find_satellite(info.norad_id.value_or(0));
  const bool translated = info.link == calibration::Link::meo || info.link == calibration::Link::geo;
  return translated && satellite != nullptr && !settings.band_center_hz
             ? satellite->downlink_hz.value_or(expected_hz)
             : expected_hz;
}

}  // namespace

Subject::Subject(drivers::ChannelInfo channel, const receive::Settings& settings) : info(std::move(channel)) {
  const double offset_hz = info.center_frequency_hz
                               ? receive::expected_center_hz(info, settings) - *info.center_frequency_hz
                               : 0.0;
  // As in the receiver, a band outside the recording is taken to have been moved to its middle.
  nominal_hz = std::abs(offset_hz) < info.sample_rate_hz / 2.0 ? offset_hz : 0.0;
  const double own_hz = own_frequency_hz(info, settings);
  if (info.center_frequency_hz && !info.audio &&
      std::abs(own_hz - *info.center_frequency_hz) > info.sample_rate_hz / 2.0 + band_reach_hz) {
    missed_hz = own_hz;
  }
}

Surveyor::Surveyor(Subject subject, double interval_s)
    : subject_(std::move(subject)),
      interval_rows_(std::llround(interval_s * subject_.info.sample_rate_hz)),
      looks_per_rate_check_(
          std::max<std::int64_t>(fewest_looks_per_rate_check,
                                 interval_s > 0.0 ? std::llround(rate_check_interval_s / interval_s) : 0)),
      gathered_(subject_.info.bytes_per_row()) {}

bool Surveyor::checks_rate() const {
  return subject_.info.link == calibration::Link::leo_sarr &&
         (looks_ < first_looks || looks_ % looks_per_rate_check_ == 0);
}

std::size_t Surveyor::rows_of_look() const {
  const double rate_hz = subject_.info.sample_rate_hz;
  const double for_rate = checks_rate() ? std::min(rate_check_s * rate_hz, most_rate_check_rows) : 0.0;
  return std::max(dsp::Snapshot::size_for(rate_hz), static_cast<std::size_t>(for_rate));
}

std::optional<Look> Surveyor::add(std::span<const std::byte> rows, std::int64_t first_index) {
  if (!gathered_.fill(rows, first_index, rows_of_look())) {
    return std::nullopt;
  }
  Look look = look_at({subject_.info.format, subject_.info.audio, gathered_.bytes()});
  gathered_.restart_at(gathered_.first_index() + interval_rows_);
  ++looks_;
  return look;
}

Look Surveyor::look_at(const dsp::StoredSamples& stored) const {
  using calibration::Link;
  const drivers::ChannelInfo& info = subject_.info;
  dsp::AlignedVector<dsp::Sample> samples(dsp::Snapshot::size_for(info.sample_rate_hz));
  stored.load(0, samples);
  Look look{static_cast<double>(gathered_.first_index()) / info.sample_rate_hz,
            dsp::measure_levels(std::span(samples).first(std::min(samples.size(), most_level_samples)),
                                info.format, info.audio)};
  if (info.audio || look.levels.power == 0.0) {
    return look;
  }
  const dsp::Snapshot snapshot(samples, info.sample_rate_hz);
  look.noise_density = snapshot.noise_density() / std::pow(dsp::full_scale(info.format), 2);
  if (info.link == Link::meo || info.link == Link::geo) {
    look.hump = snapshot.hump(subject_.nominal_hz);
  }
  if (info.link != Link::leo_sarr && info.link != Link::geo) {
    return look;
  }
  for (const dsp::Tone& tone : snapshot.tones(4)) {
    // Through a translating repeater, a tone with close sidebands is a beacon.
    const bool with_stream = info.link == Link::leo_sarr && snapshot.has_close_sidebands(tone);
    if (with_stream || snapshot.has_far_sidebands(tone)) {
      look.carrier = tone;
      break;
    }
    if (info.link == Link::leo_sarr) {
      look.bare_tones.push_back(tone);
    }
  }
  if (look.carrier && checks_rate()) {
    if (const auto half_bit_hz = dsp::measure_half_bit_rate_hz(
            stored, info.sample_rate_hz, look.carrier->frequency_hz, stream_half_bit_hz)) {
      look.true_rate_hz = info.sample_rate_hz * stream_half_bit_hz / *half_bit_hz;
    }
  }
  return look;
}

}  // namespace sarlut::diagnosis
