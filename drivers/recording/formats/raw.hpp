#pragma once

#include <memory>

#include "drivers/recording/names/file_name.hpp"
#include "drivers/recording/names/format_name.hpp"
#include "drivers/recording/source/reader.hpp"
#include "drivers/system/input_file.hpp"

namespace sarlut::drivers {

/// Samples without a header. Their type comes from the user, the extension or, with a warning, their look.
[[nodiscard]] std::unique_ptr<Reader> open_raw(const std::shared_ptr<InputFile>& file,
                                               const FormatChoice& format, const NameFacts& name);

}  // namespace sarlut::drivers
