#pragma once

#include <optional>

#include "pipeline/receive/search/pending_burst.hpp"

namespace sarlut::receive {

/// The most by which one transmission's arrivals through two satellites differ.
inline constexpr double path_difference_s = 0.2;

/// Why, by times and frequencies alone, `weak` may carry the message of `known`. Empty if it cannot.
[[nodiscard]] std::optional<beacon::Expectation> why_expected(const PendingBurst& known,
                                                              const PendingBurst& weak);

/// The same, whatever `weak` has been decoded as.
[[nodiscard]] std::optional<beacon::Expectation> why_alike(const PendingBurst& known,
                                                           const PendingBurst& weak);

/// Whether they lie a whole number of the usual repetition periods apart.
[[nodiscard]] bool repeats_on_time(const PendingBurst& earlier, const PendingBurst& later);

}  // namespace sarlut::receive
