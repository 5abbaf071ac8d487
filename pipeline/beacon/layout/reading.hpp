#pragma once

#include "pipeline/beacon/layout/layout.hpp"

namespace sarlut::beacon::layout {

/// One value, and where in the message it was found.
struct Row {
  std::string name;  ///< Empty for bits that the standard fixes.
  BitRange bits;
  Value value;
  const Field* field = nullptr;  ///< Null for the tag of a branch.
};

struct Reading {
  std::vector<Row> rows;
  std::vector<const Branch*> branches;
  /// The named rows, and `position` where it is sent in parts.
  Fields fields;
  std::vector<Problem> problems;
};

/// `known` has a one for each bit of `frame` that may be read. What depends on other bits is left out.
[[nodiscard]] Reading read_frame(const Layout& tree, const Bits& frame, const Bits& known);

}  // namespace sarlut::beacon::layout
