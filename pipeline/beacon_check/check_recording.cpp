#include "pipeline/beacon_check/check_recording.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "drivers/system/file_error.hpp"
#include "dsp/core/decimator.hpp"
#include "dsp/signal_check/onsets.hpp"
#include "pipeline/beacon_check/hearing.hpp"
#include "pipeline/beacon_check/repetition.hpp"

namespace sarlut::beacon_check {
namespace {

/// The part of a channel that is searched.
struct SearchedBand {
  SearchedBand(const drivers::ChannelInfo& channel, const Settings& settings) {
    const double input_hz = channel.sample_rate_hz;
    factor = static_cast<std::size_t>(channel.audio ? std::ceil(input_hz / 16e3)
                                                    : std::max(input_hz / 250e3, 1.0));
    rate_hz = input_hz / static_cast<double>(factor);
    half_width_hz = channel.audio ? 3e3 : 100e3;
    const bool in_band = std::abs(settings.channel_hz.value_or(0.0) - calibration::band_center_hz) < 50e3;
    const double wanted_hz =
        in_band ? calibration::band_center_hz : settings.channel_hz.value_or(calibration::band_center_hz);
    if (const double distance_hz = wanted_hz - channel.center_frequency_hz.value_or(wanted_hz);
        factor > 1 && !channel.audio && std::abs(distance_hz) < input_hz / 2) {
      offset_hz = distance_hz;
    }
    const double flat_hz = 0.45 * input_hz;
    const double reach_hz = factor > 1 ? half_width_hz : flat_hz;
    low_hz = std::max(-flat_hz - offset_hz, -reach_hz);
    high_hz = std::min(flat_hz - offset_hz, reach_hz);
  }

  std::size_t factor = 1;
  double rate_hz = 0.0;
  double half_width_hz = 0.0;
  double offset_hz = 0.0;  ///< From the recording's centre.
  double low_hz = 0.0;
  double high_hz = 0.0;
};

/// Cuts one channel into overlapping stretches, and passes on each of their bursts once.
class ChannelChecker {
 public:
  ChannelChecker(const drivers::ChannelInfo& channel, const Settings& settings, const BurstSink& sink)
      : channel_(channel),
        sink_(sink),
        band_(channel, settings),
        decimator_(band_.factor, band_.offset_hz / channel.sample_rate_hz,
                   band_.half_width_hz / channel.sample_rate_hz),
        circumstances_{.settings = settings, .audio = channel.audio, .tuned_hz = -band_.offset_hz} {
    if (channel.center_frequency_hz) {
      circumstances_.zero_hz = *channel.center_frequency_hz + band_.offset_hz;
    }
  }

  void add(std::int64_t first_index, std::span<const std::byte> rows) {
    if (first_index != stored().end_index()) {
      finish();
      first_stored_ = first_index;
      first_sample_ = first_index / factor();
    }
    note_clipping(first_index, rows);
    stored_.insert(stored_.end(), rows.begin(), rows.end());
    decimate(stored().end_index() - static_cast<std::int64_t>(decimator_.reach()));
    const auto window = static_cast<std::size_t>((lead_s + hop_s + trail_s) * band_.rate_hz);
    while (samples_.size() >= window) {
      search(std::span(samples_).first(window), lead_s + hop_s);
      const auto hop = static_cast<std::ptrdiff_t>(hop_s * band_.rate_hz);
      samples_.erase(samples_.begin(), samples_.begin() + hop);
      first_sample_ += hop;
    }
  }

  /// At a gap, or at the end.
  void finish() {
    decimate(stored().end_index());
    if (static_cast<double>(samples_.size()) > shortest_burst_s * band_.rate_hz) {
      search(samples_, INFINITY);
    }
    samples_.clear();
    stored_.clear();
    repetition_.forget();
    searched_until_s_ = -INFINITY;
  }

 private:
  // A stretch holds the whole of any burst whose time is in its hop, and quiet time to measure the noise in.
  static constexpr double lead_s = 0.7;
  static constexpr double hop_s = 2.0;
  static constexpr double trail_s = 1.3;
  static constexpr double shortest_burst_s = 0.3;

  [[nodiscard]] std::int64_t factor() const { return static_cast<std::int64_t>(band_.factor); }
  [[nodiscard]] dsp::StoredSamples stored() const {
    return {channel_.format, channel_.audio, stored_, first_stored_};
  }

  void note_clipping(std::int64_t first_index, std::span<const std::byte> rows) {
    converted_.resize(channel_.audio ? 0 : rows.size() / channel_.bytes_per_row());
    dsp::StoredSamples{channel_.format, channel_.audio, rows}.load(0, converted_);
    if (dsp::signal_check::is_clipped(converted_)) {
      clipped_s_.push_back((static_cast<double>(first_index) + 0.5 * converted_.size()) /
                           channel_.sample_rate_hz);
    }
  }

  void decimate(std::int64_t end_index) {
    const std::int64_t next = first_sample_ + std::ssize(samples_);
    const std::int64_t count = stored_.empty() ? 0 : end_index / factor() - next;
    if (count <= 0) {
      return;
    }
    samples_.resize(samples_.size() + count);
    decimator_.run(stored(), next, std::span(samples_).last(count));
    const std::int64_t used = std::max<std::int64_t>(
        (next + count) * factor() - static_cast<std::int64_t>(decimator_.reach()) - first_stored_, 0);
    stored_.erase(stored_.begin(),
                  stored_.begin() + used * static_cast<std::int64_t>(channel_.bytes_per_row()));
    first_stored_ += used;
  }

  void search(std::span<const dsp::Sample> samples, double own_s) {
    // Two stretches time a burst a little differently, so each looks a little into the other's hop.
    constexpr double border_s = 0.05;
    const double start_s = static_cast<double>(first_sample_) / band_.rate_hz;
    std::erase_if(clipped_s_, [start_s](double time_s) { return time_s < start_s; });
    const auto is_clipped = [&](double from_s, double until_s) {
      return std::ranges::any_of(
          clipped_s_, [&](double time_s) { return time_s > start_s + from_s && time_s < start_s + until_s; });
    };
    const auto earlier = std::exchange(passed_on_, {});
    for (HeardBurst& heard :
         hear_bursts({samples, band_.rate_hz, band_.low_hz, band_.high_hz}, circumstances_, is_clipped)) {
      const double time_s = start_s + heard.time_s;
      const auto is_same = [&](const Point& other) {
        return std::abs(other.x - time_s) < border_s && std::abs(other.y - heard.frequency_hz) < 1e3;
      };
      if (time_s < searched_until_s_ - border_s || heard.time_s > own_s ||
          std::ranges::any_of(earlier, is_same)) {
        continue;
      }
      passed_on_.push_back({time_s, heard.frequency_hz});
      heard.burst.time = add_seconds(channel_.start_time.value_or(UtcTime{}), time_s);
      heard.burst.channel = channel_.name;
      heard.burst.checks.push_back(repetition_.check(heard.burst, circumstances_.clock_error()));
      sink_(heard.burst);
    }
    searched_until_s_ = start_s + own_s;
  }

  const drivers::ChannelInfo& channel_;
  const BurstSink& sink_;
  SearchedBand band_;
  dsp::Decimator decimator_;
  Circumstances circumstances_;
  Repetition repetition_;
  std::vector<std::byte> stored_;
  std::int64_t first_stored_ = 0;
  std::vector<dsp::Sample> samples_;  ///< Of the searched band.
  std::int64_t first_sample_ = 0;
  std::vector<dsp::Sample> converted_;
  std::vector<double> clipped_s_;
  std::vector<Point> passed_on_;  ///< The times and frequencies of the last stretch's bursts.
  double searched_until_s_ = -INFINITY;
};

}  // namespace

void check_recording(drivers::Recording& recording, const Settings& settings, const BurstSink& sink,
                     const std::atomic<bool>* stop) {
  const drivers::RecordingInfo& info = recording.info();
  for (const drivers::ChannelInfo& channel : info.channels) {
    if (channel.link != calibration::Link::direct) {
      throw drivers::FileError(info.name,
                               fmt::format("its link is {}, and a satellite changes what is measured; "
                                           "record the beacon itself, or give --link direct",
                                           calibration::link_name(channel.link)));
    }
  }
  for (std::size_t index = 0; index < info.channels.size(); ++index) {
    constexpr double block_s = 0.05;
    const drivers::ChannelInfo& channel = info.channels[index];
    ChannelChecker checker(channel, settings, sink);
    std::vector<std::byte> block(static_cast<std::size_t>(block_s * channel.sample_rate_hz) *
                                 channel.bytes_per_row());
    const auto read = [&] {
      try {
        return stop != nullptr && *stop ? drivers::SampleRun{} : recording.read(index, block);
      } catch (const drivers::FileError&) {
        checker.finish();
        throw;
      }
    };
    for (drivers::SampleRun run = read(); run.rows > 0; run = read()) {
      checker.add(run.first_index, std::span(block).first(run.rows * channel.bytes_per_row()));
    }
    checker.finish();
  }
}

}  // namespace sarlut::beacon_check
