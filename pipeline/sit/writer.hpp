#pragma once

#include <string>

#include "pipeline/sit/message.hpp"

namespace sarlut::sit {

enum class LineEnding { lf, cr_lf, cr_cr_lf };

/// The message as ASCII. A measurement beyond its field's range is clamped to it, an angle is wrapped, and
/// NaN becomes the field's "not available" value. What cannot be mended that way, such as a five-digit
/// facility, a latitude of NaN or no solution at all, throws std::invalid_argument.
[[nodiscard]] std::string write_message(const Message& message, LineEnding ending = LineEnding::cr_lf);

}  // namespace sarlut::sit
