#pragma once

#include <optional>

#include "dsp/biphase/bit_trace.hpp"
#include "dsp/biphase/carrier_detector.hpp"
#include "dsp/biphase/carrier_track.hpp"
#include "dsp/biphase/format.hpp"
#include "dsp/core/spectrogram.hpp"

namespace sarlut::dsp::biphase {

struct Demodulation {
  SoftFrame frame;
  BitClock clock;
  CarrierTrack carrier;
  bool inverted = false;  ///< A 1 starts with a lagging phase, as it does in a mirrored spectrum.
};

enum class PhaseModel {
  rigid,      ///< A steady sweep, which is best for a weak burst.
  wandering,  ///< Followed from moment to moment, for a poor oscillator at either end.
};

/// The samples around a candidate that `demodulate` needs.
[[nodiscard]] Snippet extract_candidate(Spectrogram& spectrogram, const Candidate& candidate);

/// The carrier in such a snippet, at its likeliest frequency and rate.
[[nodiscard]] Acquisition acquire_candidate(const Snippet& snippet);

/// Coherent demodulation: with the carrier taken off, a bit is a step in the quadrature part, which a matched
/// filter reads. Empty where no sync pattern follows the carrier.
[[nodiscard]] std::optional<Demodulation> demodulate(const Snippet& snippet, const CarrierTrack& carrier,
                                                     PhaseModel phase_model);

/// Soft bits at every timing, for a burst too faint to show its sync pattern. Empty where the carrier has no
/// amplitude.
[[nodiscard]] std::optional<BitTrace> trace_bits(const Snippet& snippet, const CarrierTrack& carrier);

/// Demodulation at a timing that was found in such a trace.
[[nodiscard]] Demodulation demodulate_at(const Snippet& snippet, const CarrierTrack& carrier,
                                         const Alignment& alignment);

}  // namespace sarlut::dsp::biphase
