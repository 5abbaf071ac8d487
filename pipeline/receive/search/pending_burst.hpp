#pragma once

#include <memory>
#include <optional>

#include "dsp/spread/receiver.hpp"
#include "pipeline/beacon/burst.hpp"
#include "pipeline/receive/search/first_generation_search.hpp"
#include "pipeline/receive/setup/channel_plan.hpp"

namespace sarlut::receive {

/// Turns what was measured in a window into the terms of a Burst.
struct Placement {
  const ChannelPlan* plan = nullptr;
  UtcTime start;                ///< Of the window's first sample.
  double subcarrier_hz = 0.0;   ///< Zero but for a phase-modulated downlink, which scales it...
  double downlink_scale = 1.0;  ///< ...by this.
  std::optional<beacon::DownlinkCarrier> downlink;
  bool scaled_by_carrier = false;  ///< For want of an orbit or a station.

  [[nodiscard]] std::optional<beacon::DownlinkCarrier> downlink_at(double band_hz) const;
  [[nodiscard]] double frequency_hz(double band_hz, bool mirrored) const;
};

/// A burst on its way from a window to the sinks. It keeps what a second look needs until its message is
/// whole.
struct PendingBurst {
  Placement placement;
  beacon::Burst burst;          ///< Without a message, only its time and frequency are set, and only roughly.
  double band_hz = 0.0;         ///< Its frequency in the band samples.
  double sweep_hz_per_s = 0.0;  ///< Likewise.
  bool mirrored = false;

  std::optional<beacon::ReceivedFrame> frame;
  double bit_s = 0.0;
  double noise_density = 0.0;  ///< Away from bursts; zero if unknown.
  std::shared_ptr<const DemodulatedBurst> first_evidence;
  std::shared_ptr<const dsp::spread::DemodulatedBurst> second_evidence;

  [[nodiscard]] bool decoded() const { return !burst.message.empty(); }

  static PendingBurst of(const Placement& placement, DemodulatedBurst found, double noise_density);
  static PendingBurst of(const Placement& placement, const dsp::spread::DemodulatedBurst& found);
  static PendingBurst of_audio(const Placement& placement, double time_s, const beacon::ReceivedFrame& frame);

  /// Takes a first-generation message as far as its own bits, at that timing, bear it out, and measures the
  /// burst anew. Returns whether it gained a field.
  bool confirm(const beacon::ReceivedFrame& expected, const dsp::biphase::Alignment& alignment,
               beacon::Expectation why);
  /// Measures a first-generation burst as if these had been its bits.
  void measure_as(const beacon::Bits& sent);
};

}  // namespace sarlut::receive
