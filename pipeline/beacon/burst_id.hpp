#pragma once

#include <cstdint>

#include "pipeline/beacon/burst.hpp"

namespace sarlut::beacon {

/// Tells one burst from all others. It follows from the time, the identity, the channel's name and the
/// station's place, so it is the same in every run and needs no memory.
[[nodiscard]] std::uint64_t burst_id(const Burst& burst);

}  // namespace sarlut::beacon
