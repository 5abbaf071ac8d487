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

// A message is described once, as a tree of fields and of branches that some of its bits choose between.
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
  /// These two get the whole frame, since some fields depend on an earlier one, as an MMSI does on the
  /// country.
  std::function<Meaning(std::uint64_t code, const Bits& frame)> read;
  /// Empty for a value that the field cannot hold.
  std::function<std::optional<std::uint64_t>(const Value& value, const Bits& frame)> write;
  std::optional<Value> fallback;  ///< Written when no value is given. Empty where a value is required.

  /// The name of the value that it is written from. A coarse position and its offset both come from
  /// `position`.
  [[nodiscard]] std::string_view source() const;
};

struct Branch;

/// A field, or else a choice of branches.
struct Node {
  std::shared_ptr<const Field> field;
  std::shared_ptr<const std::vector<Branch>> branches;
};

using Layout = std::vector<Node>;

struct Pattern {
  BitRange bits;
  std::uint64_t code = 0;
};

/// How readily a branch is written when the given values fit several.
enum class Use {
  usual,
  unusual,     ///< Only if it holds more of the given values.
  on_request,  ///< Only if one of its tags is given.
  spare,       ///< As `on_request`, but the standard does not use the code, so reading it reports a problem.
};

/// One of the ways in which a message can go on, such as a protocol or a type of beacon.
struct Branch {
  BitRange bits;                                    ///< Those that choose it.
  std::vector<Pattern> patterns;                    ///< All must match.
  std::function<bool(std::uint64_t)> accepts;       ///< A further test of `bits`, which its fields fill.
  std::vector<std::pair<std::string, Value>> tags;  ///< The values that the branch itself stands for.
  Use use = Use::usual;
  std::optional<Pattern> in_identity;  ///< What replaces the position in the 15-hex identity.
  Layout layout;

  Branch& also(BitRange range, std::uint64_t code);
  Branch& is(const char* name, const char* word);
  Branch& has(const char* name, Value value);
  Branch& only(Use when_to_use);
  Branch& identified_by(Pattern no_position);
  Branch& then(Layout rest);
};

[[nodiscard]] Branch when(BitRange bits, std::uint64_t code);
[[nodiscard]] Branch when_true(BitRange bits, std::function<bool(std::uint64_t)> accepts);
[[nodiscard]] Branch otherwise(BitRange bits);

/// Reading takes the first branch that matches. Between them, the branches must cover every code.
[[nodiscard]] Layout one_of(std::vector<Branch> branches);
[[nodiscard]] Layout single(Field field);
[[nodiscard]] Layout operator+(Layout first, const Layout& second);

/// C/S T.001, bits 25-144.
[[nodiscard]] const Layout& first_generation();
/// C/S T.018, bits 1-202.
[[nodiscard]] const Layout& second_generation();

}  // namespace sarlut::beacon::layout
