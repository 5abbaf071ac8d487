#include "pipeline/diagnosis/surveyor.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "dsp/survey/symbol_clock.hpp"
#include "pipeline/receive/setup/channel_plan.hpp"

namespace sarlut::diagnosis {
namespace {

constexpr double stream_half_bit_hz = 4800.0;
constexpr double rate_check_s = 0.08;
constexpr double most_rate_check_rows = 2e6;
constexpr std::int64_t looks_per_rate_check = 8;
constexpr std::size_t most_level_samples = 4096;

}  // namespace

Subject::Subject(drivers::ChannelInfo channel, const receive::Settings& settings) : info(std::move(channel)) {
  const double offset_hz = info.center_frequency_hz
                               ? receive::expected_center_hz(info, settings) - *info.center_frequency_hz
                               : 0.0;
  // As in the receiver, a band outside the recording is taken to have been moved to its middle.
  nominal_hz = std::abs(offset_hz) < info.sample_rate_hz / 2.0 ? offset_hz : 0.0;
}

Surveyor::Surveyor(Subject subject, double interval_s)
    : subject_(std::move(subject)), interval_rows_(std::llround(interval_s * subject_.info.sample_rate_hz)) {}

bool Surveyor::checks_rate() const {
  return subject_.info.link == calibration::Link::leo_sarr && looks_ % looks_per_rate_check == 0;
}

std::size_t Surveyor::rows_wanted() const {
  const double rate_hz = subject_.info.sample_rate_hz;
  const double for_rate = checks_rate() ? std::min(rate_check_s * rate_hz, most_rate_check_rows) : 0.0;
  return std::max(dsp::Snapshot::size_for(rate_hz), static_cast<std::size_t>(for_rate)) -
         gathered_.size() / subject_.info.bytes_per_row();
}

std::optional<Look> Surveyor::add(std::span<const std::byte> rows, std::int64_t first_index) {
  const drivers::ChannelInfo& info = subject_.info;
  const auto row_bytes = static_cast<std::int64_t>(info.bytes_per_row());
  if (first_index != first_index_ + std::ssize(gathered_) / row_bytes || gathered_.empty()) {
    gathered_.clear();
    first_index_ = std::max(first_index, due_index_);
    rows = rows.subspan(std::min(first_index_ - first_index, std::ssize(rows) / row_bytes) * row_bytes);
  }
  rows = rows.first(std::min(rows.size(), rows_wanted() * info.bytes_per_row()));
  gathered_.insert(gathered_.end(), rows.begin(), rows.end());
  if (rows_wanted() > 0) {
    return std::nullopt;
  }
  Look look = look_at({info.format, info.audio, gathered_});
  gathered_.clear();
  due_index_ = first_index_ + interval_rows_;
  ++looks_;
  return look;
}

Look Surveyor::look_at(const dsp::StoredSamples& stored) const {
  using calibration::Link;
  const drivers::ChannelInfo& info = subject_.info;
  dsp::AlignedVector<dsp::Sample> samples(dsp::Snapshot::size_for(info.sample_rate_hz));
  stored.load(0, samples);
  Look look{static_cast<double>(first_index_) / info.sample_rate_hz,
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
