#pragma once

#include <string_view>

namespace spdlog {
class logger;  // NOLINT(readability-identifier-naming): the library names it.
}

/// The one log, on standard error. Any thread may write to it. Each text becomes one harmless line. The
/// variable SARLUT_LOG, set to `warning` or `error`, leaves out the lower levels.
namespace sarlut::drivers {

void log_info(std::string_view text);
/// Something may be wrong, or was lost without harm to an alert.
void log_warning(std::string_view text);
void log_error(std::string_view text);

/// For a program that runs for days: lines begin with the time, and no more than `most_like_lines` that
/// differ only in their numbers are written in a minute. The next one says how many were left out.
void log_as_service();
inline constexpr int most_like_lines = 20;

/// To which further sinks can be added, before any other thread starts.
[[nodiscard]] spdlog::logger& logger();

}  // namespace sarlut::drivers
