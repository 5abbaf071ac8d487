#pragma once

#include <variant>

#include "drivers/recording/source/overrides.hpp"
#include "drivers/recording/source/recording.hpp"
#include "pipeline/receive/setup/settings.hpp"

namespace sarlut::process {

/// A time, or the seconds from a recording's start.
using Moment = std::variant<UtcTime, double>;

/// What to keep of a recording.
struct Cut {
  std::optional<Moment> from;
  std::optional<Moment> until;
  std::optional<double> duration_s;  ///< In place of `until`.
  std::vector<std::string> hex_ids;  ///< If there are any: only their bursts, with `margin_s` on either side.
  double margin_s = 1.0;
};

/// The recording, or as much of it as the cut keeps. For a beacon's bursts it is received once beforehand.
/// Throws drivers::FileError, also if nothing would be left.
[[nodiscard]] std::unique_ptr<drivers::Recording> open_cut(const std::filesystem::path& path,
                                                           const drivers::RecordingOverrides& overrides,
                                                           const receive::Settings& receiver, const Cut& cut);

}  // namespace sarlut::process
