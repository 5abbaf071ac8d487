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

  /// The end of bit 24, as the demodulator has it.
  [[nodiscard]] double rough_time_s() const {
    return snippet.start_s + demodulation.clock.at(dsp::biphase::sync_bits) / snippet.rate_hz;
  }
};

/// Decodes the strongest burst, takes it out of the spectrogram, and searches beneath it, until nothing new
/// turns up (successive cancellation).
[[nodiscard]] std::vector<DemodulatedBurst> search_first_generation(dsp::Spectrogram& spectrogram,
                                                                    dsp::biphase::BinRange bins,
                                                                    float least_peak_to_floor,
                                                                    Counters& counters);

}  // namespace sarlut::receive
