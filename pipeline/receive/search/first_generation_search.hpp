#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "dsp/biphase/burst_fit.hpp"
#include "pipeline/beacon/acceptance.hpp"
#include "pipeline/receive/setup/settings.hpp"

namespace sarlut::receive {

/// A first-generation burst, whether or not its message could be decoded.
struct DemodulatedBurst {
  dsp::biphase::Candidate candidate;
  dsp::Snippet snippet;  ///< With the other bursts taken out, as far as they are known.
  dsp::biphase::Demodulation demodulation;
  std::optional<beacon::ReceivedFrame> received;
  dsp::biphase::Measurement measurement;                ///< Only if it was received.
  std::shared_ptr<const dsp::biphase::BitTrace> trace;  ///< Only if its message is not whole.
  dsp::biphase::Alignment blind_alignment;  ///< Of that trace, when only the sync pattern is known.

  /// The end of bit 24, as the demodulator has it.
  [[nodiscard]] double rough_time_s() const {
    return snippet.start_s + demodulation.clock.at(dsp::biphase::sync_bits) / snippet.rate_hz;
  }
};

/// What came of one candidate.
struct Attempt {
  dsp::biphase::Candidate candidate;
  std::size_t changes_seen = 0;
  std::optional<DemodulatedBurst> found;
  std::optional<dsp::Snippet> subtracted;
  bool guessed = false;  ///< Its hard decisions have been subtracted, for want of a message.

  [[nodiscard]] bool timed() const { return found && found->demodulation.clock.period > 0.0; }
  [[nodiscard]] bool received() const { return found && found->received; }
};

/// The attempts near the end of one search, which the next need not make again.
struct Attempts {
  std::vector<Attempt> made;
  std::optional<std::ptrdiff_t> until_frame;  ///< No earlier candidate is left to try.
};

struct FirstGenerationQuest {
  dsp::biphase::BinRange bins;
  float least_peak_to_floor = 0.0F;
  double first_s = 0.0;  ///< Bursts from here to `last_s` are wanted, and others only stand in their way.
  double last_s = 0.0;
};

/// Cuts steady carriers out. Then it decodes the strongest burst, takes it out of the spectrogram, and
/// searches beneath it, until nothing new turns up (successive cancellation). It may return bursts a little
/// outside the times wanted. Unless `handed_on` is null, the search takes it over and leaves its own there.
[[nodiscard]] std::vector<DemodulatedBurst> search_first_generation(dsp::Spectrogram& spectrogram,
                                                                    const FirstGenerationQuest& quest,
                                                                    Attempts* handed_on, Counters& counters);

}  // namespace sarlut::receive
