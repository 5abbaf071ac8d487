#pragma once

#include <optional>

#include "dsp/biphase/format.hpp"
#include "pipeline/beacon/message/frame.hpp"

namespace sarlut::beacon {

/// A first-generation frame whose first protected field is beyond reasonable doubt.
struct ReceivedFrame {
  Frame frame{1};  ///< As reported: a lost second field is all ones from bit 113.
  Bits sent;       ///< The best guess at all that was sent, sync included, for rebuilding the burst.
  bool self_test = false;
  bool complete = false;
  int corrected_bits = 0;
};

/// Decodes both fields under the policy in acceptance_policy.hpp. Empty where the first field does not pass.
[[nodiscard]] std::optional<ReceivedFrame> accept_frame(const dsp::biphase::SoftFrame& soft);

/// Adds one burst's soft bits to a sum of bursts.
void add_to_sum(dsp::biphase::SoftFrame& sum, const dsp::biphase::SoftFrame& soft);

/// `accept_frame` for the sum of several bursts' soft values. The sum may mix two beacons, so more is asked
/// of it.
[[nodiscard]] std::optional<ReceivedFrame> accept_sum(const dsp::biphase::SoftFrame& sum);

/// Why a message is expected in a burst.
enum class Expectation {
  same_transmission,  ///< Another channel heard it at that moment.
  same_beacon,        ///< The beacon sent it at another time, so its position may have changed.
  same_series,        ///< It was decoded from a sum that includes this burst.
};

/// For a burst that is too weak to decode alone: accepts `expected` as far as the burst's own bits
/// bear it out against every other message.
[[nodiscard]] std::optional<ReceivedFrame> confirm_frame(const dsp::biphase::SoftFrame& soft,
                                                         const ReceivedFrame& expected, Expectation why);

/// For a burst that was accepted alone: whether its first field still passes, now that `expected` is known to
/// have been far likelier.
[[nodiscard]] bool rules_out(const dsp::biphase::SoftFrame& soft, const ReceivedFrame& accepted,
                             const ReceivedFrame& expected, Expectation why);

/// The hard decisions: 112 or 144 bits, as long as the transmitter was on.
[[nodiscard]] Bits hard_bits(const dsp::biphase::SoftFrame& soft);

/// Whether the 202 bits could be a second-generation message.
[[nodiscard]] bool plausible_second_generation(std::span<const std::uint8_t> bits);

}  // namespace sarlut::beacon
