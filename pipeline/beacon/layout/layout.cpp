#include "pipeline/beacon/layout/layout.hpp"

namespace sarlut::beacon::layout {

std::string_view Field::source() const {
  return name == "coarse_position" || name == "position_offset" ? "position" : std::string_view(name);
}

Case& Case::also(BitRange range, std::uint64_t code) {
  patterns.push_back({range, code});
  return *this;
}

Case& Case::is(const char* name, const char* word) { return has(name, std::string(word)); }

Case& Case::has(const char* name, Value value) {
  tags.emplace_back(name, std::move(value));
  return *this;
}

Case& Case::only(Use when_to_use) {
  use = when_to_use;
  return *this;
}

Case& Case::identified_by(Pattern no_position) {
  in_identity = no_position;
  return *this;
}

Case& Case::then(Layout rest) {
  layout = std::move(rest);
  return *this;
}

Case when(BitRange bits, std::uint64_t code) { return otherwise(bits).also(bits, code); }

Case when_true(BitRange bits, std::function<bool(std::uint64_t)> accepts) {
  return {.bits = bits, .accepts = std::move(accepts)};
}

Case otherwise(BitRange bits) { return {.bits = bits}; }

Layout one_of(std::vector<Case> cases) {
  return {{.cases = std::make_shared<const std::vector<Case>>(std::move(cases))}};
}

Layout single(Field field) { return {{.field = std::make_shared<const Field>(std::move(field))}}; }

Layout operator+(Layout first, const Layout& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

}  // namespace sarlut::beacon::layout
