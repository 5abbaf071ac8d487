#pragma once

#include "calibration/base/input_field.hpp"
#include "pipeline/beacon/layout/reading.hpp"

namespace sarlut::beacon::layout {

/// Writes `given` into `frame`, through the branches of `tree` that fit it best. `earlier` is the reading of
/// what `frame` holds now, if anything: a field whose value is unchanged keeps its bits, even irregular ones.
/// Throws std::invalid_argument for a value that is missing, impossible or has no place.
void write_frame(const Layout& tree, const Fields& given, const Reading& earlier, Bits& frame);

/// Each value that a message of either generation can be given, by name. `help` says what it takes, where all
/// fields of that name agree.
[[nodiscard]] const std::map<std::string, InputField, std::less<>>& inputs();

}  // namespace sarlut::beacon::layout
