#pragma once

#include <memory>
#include <optional>

#include "dsp/spread/receiver.hpp"
#include "pipeline/beacon/burst.hpp"
#include "pipeline/receive/search/first_generation_search.hpp"
#include "pipeline/receive/setup/channel_plan.hpp"

namespace sarlut::receive {

/// Maps a window's times and frequencies to those of a Burst.
struct WindowMap {
  const ChannelPlan* plan = nullptr;
  double subcarrier_hz = 0.0;   ///< Zero unless the downlink is phase-modulated.
  double downlink_scale = 1.0;  ///< What that downlink's Doppler multiplies its baseband by.
  std::optional<beacon::DownlinkCarrier> downlink;

  /// So many seconds from the channel's start.
  [[nodiscard]] UtcTime time(double time_s) const { return add_seconds(plan->time_of(0), time_s); }
  [[nodiscard]] std::optional<beacon::DownlinkCarrier> downlink_at(double band_hz) const;
  [[nodiscard]] double frequency_hz(double band_hz, bool mirrored) const;
};

/// A burst on its way from a window to the sinks. It keeps what a second look needs until its message is
/// whole.
struct PendingBurst {
  WindowMap map;
  beacon::Burst burst;          ///< Without a message, only its time and frequency are set, and only roughly.
  double band_hz = 0.0;         ///< Its frequency in the band samples.
  double sweep_hz_per_s = 0.0;  ///< Of `band_hz`.
  bool mirrored = false;

  std::optional<beacon::ReceivedFrame> frame;
  double bit_s = 0.0;
  double noise_density = 0.0;                              ///< Away from bursts; zero if unknown.
  std::shared_ptr<const DemodulatedBurst> first_evidence;  ///< First generation.
  std::shared_ptr<const dsp::spread::DemodulatedBurst> second_evidence;  ///< Second generation.

  [[nodiscard]] bool decoded() const { return !burst.message.empty(); }
  /// It was decoded alone, but with more corrections than its code could vouch for.
  [[nodiscard]] bool is_doubtful() const { return frame && burst.corrected_bits > 3; }
  [[nodiscard]] bool has_trace() const { return first_evidence && first_evidence->trace; }

  static PendingBurst of(const WindowMap& map, DemodulatedBurst found, double noise_density);
  static PendingBurst of(const WindowMap& map, const dsp::spread::DemodulatedBurst& found);
  static PendingBurst of_audio(const WindowMap& map, double time_s, const beacon::ReceivedFrame& frame);

  /// Tests the burst's own bits, at that timing, against an expected first-generation message, and measures
  /// it anew. Returns whether it gained a field.
  bool confirm(const beacon::ReceivedFrame& expected, const dsp::biphase::Alignment& alignment,
               beacon::Expectation why);
  /// Takes back the message of a doubtful burst, if its bits do not rule out the expected one.
  bool yield_to(const beacon::ReceivedFrame& expected, beacon::Expectation why);
  /// Measures a first-generation burst as if these had been its bits.
  void measure_as(const beacon::Bits& sent);
};

using Bursts = std::vector<const PendingBurst*>;

}  // namespace sarlut::receive
