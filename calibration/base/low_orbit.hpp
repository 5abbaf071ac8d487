#pragma once

#include <chrono>

namespace sarlut {

/// No pass of a low satellite over one place lasts longer, and no two of its passes are closer together. So
/// two times within this span belong to the same pass.
inline constexpr std::chrono::minutes longest_pass{20};

}  // namespace sarlut
