#pragma once

#include <atomic>

namespace sarlut::cli {

/// From this call on, Ctrl-C or SIGTERM sets the flag instead of ending the program. A second one ends it.
[[nodiscard]] const std::atomic<bool>& stop_on_signal();

}  // namespace sarlut::cli
