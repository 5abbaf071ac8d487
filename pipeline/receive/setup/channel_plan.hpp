#pragma once

#include <optional>
#include <string>
#include <vector>

#include "calibration/channels/channel.hpp"
#include "pipeline/receive/setup/front_end.hpp"
#include "pipeline/receive/setup/preview.hpp"
#include "pipeline/receive/setup/settings.hpp"

namespace sarlut::receive {

/// Window k owns the bursts in band samples `k * owned` to `(k + 1) * owned`, and sees a margin either side.
struct WindowShape {
  std::int64_t lead = 0;
  std::int64_t owned = 0;
  std::int64_t trail = 0;
  std::int64_t hop = 0;  ///< Between two frames of the spectrogram, which covers whole hops of the margins.
  std::int64_t lead_hops = 0;
  std::int64_t trail_hops = 0;
};

/// How far two windows may disagree on a burst's time.
inline constexpr double first_generation_border_s = 0.02;
inline constexpr double second_generation_border_s = 0.002;

/// How one channel is received. It is settled before the first sample, and read by all threads.
struct ChannelPlan {
  std::size_t index = 0;   ///< Among the plans.
  std::size_t source = 0;  ///< Among the recording's channels.
  drivers::ChannelInfo info;
  std::shared_ptr<const calibration::Channel> channel;
  FrontEnd front_end;
  double band_rate_hz = 0.0;
  double zero_hz = 0.0;  ///< What 0 Hz in the band samples stands for, in the terms of `Burst::frequency_hz`.
  double search_half_width_hz = 0.0;
  double nominal_hz = 0.0;  ///< Where 406.05 MHz lies in the band samples, Doppler aside.
  bool first_generation = true;
  bool second_generation = false;
  LookBack look_back = LookBack::never;
  WindowShape window;
  /// Its windows are short, so each takes over the bursts that the one before has decoded, and waits for it.
  bool hands_on_bursts = false;
  std::int64_t block_rows = 0;

  std::shared_ptr<const calibration::OrbitCatalogue> orbits;

  [[nodiscard]] UtcTime time_of_row(std::int64_t row) const;
  [[nodiscard]] UtcTime time_of(std::int64_t band_index) const {
    return time_of_row(band_index * front_end.factor());
  }
  /// How fast the downlink's delay grows. Empty without a satellite, its orbit or the station's place.
  [[nodiscard]] std::optional<double> downlink_delay_rate(UtcTime time) const;
};

/// The absolute frequency at which the link puts 406.05 MHz, or the carrier that bears it.
[[nodiscard]] double expected_center_hz(const drivers::ChannelInfo& info, const Settings& settings);

/// One of a recording's channels, as its bursts will point to it.
[[nodiscard]] calibration::Channel describe_channel(const drivers::RecordingInfo& recording,
                                                    std::size_t index, const Settings& settings);

/// Leaves out, with a warning, the channels that cannot be received. Throws FileError if that is all of them.
[[nodiscard]] std::vector<ChannelPlan> plan_channels(PreviewedRecording& previewed, const Settings& settings,
                                                     std::vector<std::string>& warnings);

}  // namespace sarlut::receive
