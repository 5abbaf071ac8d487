#pragma once

#include <atomic>

namespace sarlut::cli {

/// From this call on, Ctrl-C or SIGTERM sets the flag instead of ending the program. A second one ends it.
/// Nobody may be there to send a second SIGTERM, so the first ends the program within 5 s, whatever it waits
/// for.
[[nodiscard]] const std::atomic<bool>& stop_on_signal();
/// The signal that came, or 0.
[[nodiscard]] int stop_signal_number();

}  // namespace sarlut::cli
