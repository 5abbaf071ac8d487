#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <string>

#include "drivers/radio/radio.hpp"
#include "drivers/recording/source/recording.hpp"

namespace sarlut::drivers {

/// A live radio's first input as a recording, for a command that listens for a while. It ends once `stop` is
/// true or `duration_s` has been read. Unlike a station it does not wait for a radio that fails: opening and
/// reading then throw FileError, with `name`.
[[nodiscard]] std::unique_ptr<Recording> open_radio_recording(const radio::RadioSettings& settings,
                                                              const std::string& name,
                                                              std::optional<double> duration_s,
                                                              const std::atomic<bool>& stop);

}  // namespace sarlut::drivers
