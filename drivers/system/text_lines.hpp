#pragma once

#include <functional>
#include <string_view>

#include "calibration/base/text.hpp"
#include "drivers/system/input_file.hpp"

namespace sarlut::drivers {

/// `file` must outlive it.
[[nodiscard]] TextStream text_of(InputFile& file);

/// Gives `take` each line that is not blank, with its number, until it returns false. Throws
/// std::invalid_argument at a line of more than `most_bytes`.
void for_each_line(TextStream& text, std::size_t most_bytes,
                   const std::function<bool(std::size_t, std::string_view)>& take);

}  // namespace sarlut::drivers
