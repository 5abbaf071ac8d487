#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "pipeline/beacon/layout/bits.hpp"
#include "pipeline/beacon/layout/value.hpp"

// A message is described once, as a tree of fields and of cases that some of its bits choose between.
// reading.cpp walks the tree from bits to values, and writing.cpp from values to bits.
namespace sarlut::beacon::layout {

/// What the bits of a field mean.
struct Meaning {
  Value value;
  std::optional<ProblemKind> problem;
};

struct Field {
  std::string name;  ///< Empty for bits that the standard fixes.
  BitRange bits;
  std::string expected;  ///< The values that it takes, in words.
  /// `frame` is for a field that depends on an earlier one.
  std::function<Meaning(std::uint64_t code, const Bits& frame)> read;
  /// Empty for a value that the field cannot hold.
  std::function<std::optional<std::uint64_t>(const Value& value, const Bits& frame)> write;
  std::optional<Value> fallback;  ///< Written when no value is given. Empty if one must be.

  /// The name of the value that it is written from: the parts of a position share one.
  [[nodiscard]] std::string_view source() const;
};

struct Case;

/// A field, or else a choice of cases.
struct Node {
  std::shared_ptr<const Field> field;
  std::shared_ptr<const std::vector<Case>> cases;
};

using Layout = std::vector<Node>;

struct Pattern {
  BitRange bits;
  std::uint64_t code = 0;
};

/// How readily a case is written when the given values fit several.
enum class Use {
  usual,
  unusual,     ///< Only if it holds more of the given values.
  on_request,  ///< Only if one of its tags is given.
  spare,       ///< The same, and reading it is a problem.
};

struct Case {
  BitRange bits;                                    ///< Those that choose it.
  std::vector<Pattern> patterns;                    ///< All must match.
  std::function<bool(std::uint64_t)> accepts;       ///< A further test of `bits`, which its fields fill.
  std::vector<std::pair<std::string, Value>> tags;  ///< The values that the case itself stands for.
  Use use = Use::usual;
  std::optional<Pattern> in_identity;  ///< What replaces the position in the 15-hex identity.
  Layout layout;

  Case& also(BitRange range, std::uint64_t code);
  Case& is(const char* name, const char* word);
  Case& has(const char* name, Value value);
  Case& only(Use when_to_use);
  Case& identified_by(Pattern no_position);
  Case& then(Layout rest);
};

[[nodiscard]] Case when(BitRange bits, std::uint64_t code);
[[nodiscard]] Case when_true(BitRange bits, std::function<bool(std::uint64_t)> accepts);
[[nodiscard]] Case otherwise(BitRange bits);

/// Reading takes the first case that matches. Between them, the cases must cover every code.
[[nodiscard]] Layout one_of(std::vector<Case> cases);
[[nodiscard]] Layout single(Field field);
[[nodiscard]] Layout operator+(Layout first, const Layout& second);

/// C/S T.001, bits 25-144.
[[nodiscard]] const Layout& first_generation();
/// C/S T.018, bits 1-202.
[[nodiscard]] const Layout& second_generation();

}  // namespace sarlut::beacon::layout
