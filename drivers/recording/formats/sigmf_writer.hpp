#pragma once

#include <string>
#include <vector>

#include "drivers/recording/source/annotation.hpp"
#include "drivers/recording/source/reader.hpp"

namespace sarlut::drivers {

/// The `.sigmf-meta` of one channel, whose data file holds the rows of `extents` as `Recording::read` gives
/// them.
[[nodiscard]] std::string sigmf_meta_text(const RecordingInfo& info, std::size_t channel,
                                          const std::vector<Extent>& extents,
                                          const std::vector<Annotation>& annotations);

}  // namespace sarlut::drivers
