#include "pipeline/diagnosis/burst_hunt.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "dsp/survey/snapshot.hpp"
#include "dsp/survey/symbol_clock.hpp"

namespace sarlut::diagnosis {
namespace {

constexpr double beacon_half_bit_hz = 800.0;
/// Just less than a burst's bare carrier lasts, so that one glance falls into it.
constexpr double glance_interval_s = 0.15;
/// Longer than a beacon's period.
constexpr int most_glances = 400;
constexpr std::size_t most_glance_samples = 8192;
constexpr double burst_span_s = 0.55;
constexpr double most_burst_rows = 12e6;
constexpr int most_tries = 6;

/// Gaps are closed up. They only spoil one try.
std::vector<std::byte> next_rows(drivers::Reader& recording, std::size_t channel, std::size_t rows) {
  const std::size_t row_bytes = recording.info().channels[channel].bytes_per_row();
  std::vector<std::byte> bytes(rows * row_bytes);
  std::size_t filled = 0;
  for (std::size_t read = 1; read > 0 && filled < bytes.size(); filled += read * row_bytes) {
    read = recording.read(channel, std::span(bytes).subspan(filled)).rows;
  }
  bytes.resize(filled);
  return bytes;
}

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

std::optional<SeenBurst> hunt_burst(drivers::Reader& recording, std::size_t channel,
                                    const std::atomic<bool>* stop) {
  const drivers::ChannelInfo& info = recording.info().channels[channel];
  const std::size_t size = std::min(dsp::Snapshot::size_for(info.sample_rate_hz), most_glance_samples);
  const std::int64_t between_rows =
      std::llround(glance_interval_s * info.sample_rate_hz) - std::int64_t(size);
  std::vector<dsp::Tone> before;
  for (int glance = 0, tries = 0; glance < most_glances && tries < most_tries && (stop == nullptr || !*stop);
       ++glance) {
    std::vector<std::byte> bytes = next_rows(recording, channel, size);
    if (bytes.empty()) {
      break;
    }
    const dsp::Snapshot snapshot = snapshot_of(info, bytes, size);
    const std::vector<dsp::Tone> tones = snapshot.tones(16);
    const auto fresh = std::ranges::find_if(tones, [&](const dsp::Tone& tone) {
      return std::ranges::none_of(before, [&](const dsp::Tone& old) {
        // A tone that grows much stronger is a burst that has begun beside a spur.
        return std::abs(old.frequency_hz - tone.frequency_hz) < 3.0 * snapshot.bin_hz() &&
               tone.cn0_dbhz < old.cn0_dbhz + 10.0;
      });
    });
    if (fresh != tones.end()) {
      ++tries;
      const std::vector<std::byte> rest =
          next_rows(recording, channel,
                    static_cast<std::size_t>(std::min(burst_span_s * info.sample_rate_hz, most_burst_rows)));
      bytes.insert(bytes.end(), rest.begin(), rest.end());
      if (const auto burst = examine_burst(info, bytes, fresh->frequency_hz)) {
        return burst;
      }
    }
    before = tones;
    recording.skip(channel, std::max<std::int64_t>(between_rows, 0));
  }
  return std::nullopt;
}

}  // namespace sarlut::diagnosis
