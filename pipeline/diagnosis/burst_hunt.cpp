#include "pipeline/diagnosis/burst_hunt.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "dsp/survey/symbol_clock.hpp"

namespace sarlut::diagnosis {
namespace {

constexpr double beacon_half_bit_hz = 800.0;
/// Just less than a burst's bare carrier lasts, so that one glance falls into it.
constexpr double glance_interval_s = 0.15;
constexpr std::size_t most_glance_samples = 8192;
constexpr double burst_span_s = 0.55;
constexpr double most_burst_rows = 12e6;
constexpr int most_tries_per_minute = 6;

dsp::Snapshot snapshot_of(const drivers::ChannelInfo& info, std::span<const std::byte> bytes,
                          std::size_t size) {
  dsp::AlignedVector<dsp::Sample> samples(size);
  dsp::StoredSamples{info.format, false, bytes}.load(0, samples);
  return {samples, info.sample_rate_hz};
}

std::optional<SeenBurst> examine_burst(const drivers::ChannelInfo& info, std::span<const std::byte> bytes,
                                       double rough_hz) {
  const double rate_hz = info.sample_rate_hz;
  const std::vector<dsp::Tone> tones = snapshot_of(info, bytes, dsp::Snapshot::size_for(rate_hz)).tones(16);
  const auto tone = std::ranges::min_element(
      tones, {}, [&](const dsp::Tone& one) { return std::abs(one.frequency_hz - rough_hz); });
  const double carrier_hz = tone == tones.end() ? rough_hz : tone->frequency_hz;
  const auto half_bit_hz =
      dsp::measure_half_bit_rate_hz({info.format, false, bytes}, rate_hz, carrier_hz, beacon_half_bit_hz);
  return half_bit_hz ? std::optional(SeenBurst{carrier_hz, rate_hz * beacon_half_bit_hz / *half_bit_hz})
                     : std::nullopt;
}

}  // namespace

BurstHunt::BurstHunt(drivers::ChannelInfo info)
    : info_(std::move(info)),
      glance_rows_(std::min(dsp::Snapshot::size_for(info_.sample_rate_hz), most_glance_samples)),
      burst_rows_(glance_rows_ +
                  static_cast<std::size_t>(std::min(burst_span_s * info_.sample_rate_hz, most_burst_rows))),
      gathered_(info_.bytes_per_row()) {}

std::optional<double> BurstHunt::glance() {
  const dsp::Snapshot snapshot = snapshot_of(info_, gathered_.bytes(), glance_rows_);
  const std::vector<dsp::Tone> before = std::exchange(tones_before_, snapshot.tones(16));
  const auto fresh = std::ranges::find_if(tones_before_, [&](const dsp::Tone& tone) {
    return std::ranges::none_of(before, [&](const dsp::Tone& old) {
      // A tone that grows much stronger is a burst that has begun beside a spur.
      return std::abs(old.frequency_hz - tone.frequency_hz) < 3.0 * snapshot.bin_hz() &&
             tone.cn0_dbhz < old.cn0_dbhz + 10.0;
    });
  });
  return fresh != tones_before_.end() ? std::optional(fresh->frequency_hz) : std::nullopt;
}

bool BurstHunt::may_try() {
  const std::int64_t minute =
      gathered_.first_index() / std::max(std::llround(60.0 * info_.sample_rate_hz), 1LL);
  tries_in_minute_ = std::exchange(minute_, minute) == minute ? tries_in_minute_ + 1 : 1;
  return tries_in_minute_ <= most_tries_per_minute;
}

std::optional<SeenBurst> BurstHunt::add(std::span<const std::byte> rows, std::int64_t first_index) {
  std::optional<SeenBurst> seen;
  while (gathered_.fill(rows, first_index, rows_of_step())) {
    if (suspect_hz_) {
      seen = seen ? seen : examine_burst(info_, gathered_.bytes(), *suspect_hz_);
      suspect_hz_.reset();
    } else if (const auto fresh_hz = glance(); fresh_hz && may_try()) {
      suspect_hz_ = fresh_hz;
      continue;
    }
    gathered_.restart_at(gathered_.first_index() + std::llround(glance_interval_s * info_.sample_rate_hz));
  }
  return seen;
}

}  // namespace sarlut::diagnosis
