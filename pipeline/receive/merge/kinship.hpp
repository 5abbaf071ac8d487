#pragma once

#include <optional>

#include "pipeline/receive/search/pending_burst.hpp"

namespace sarlut::receive {

/// The most by which one transmission's arrivals through two satellites differ.
inline constexpr double path_difference_s = 0.2;

/// Whether, by their times and frequencies alone, two receptions may carry one message.
[[nodiscard]] std::optional<beacon::Expectation> kinship(const Reception& known, const Reception& weak);

/// Whether they lie a whole number of the usual repetition periods apart.
[[nodiscard]] bool repeats_on_time(const Reception& earlier, const Reception& later);

}  // namespace sarlut::receive
