#pragma once

#include "pipeline/beacon/layout/reading.hpp"

namespace sarlut::beacon::layout {

/// Writes `given` into `frame`, through the cases of `tree` that fit it best. `earlier` is the reading of
/// what `frame` holds now, if anything: a field whose value is unchanged keeps its bits, even irregular ones.
/// Throws std::invalid_argument for a value that is missing, impossible or has no place.
void write_frame(const Layout& tree, const Fields& given, const Reading& earlier, Bits& frame);

/// A value that some message can be given.
struct Input {
  bool is_flag = false;
  std::vector<std::string> words;     ///< What it can be, if it chooses between cases.
  std::vector<std::string> expected;  ///< What each field of this name takes.
};

/// Those of both generations, by name.
[[nodiscard]] const std::map<std::string, Input, std::less<>>& inputs();

}  // namespace sarlut::beacon::layout
