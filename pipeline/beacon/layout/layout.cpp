#include "pipeline/beacon/layout/layout.hpp"

namespace sarlut::beacon::layout {

std::string_view Field::source() const {
  return name == "coarse_position" || name == "position_offset" ? "position" : std::string_view(name);
}

Branch& Branch::also(BitRange range, std::uint64_t code) {
  patterns.push_back({range, code});
  return *this;
}

Branch& Branch::is(const char* name, const char* word) { return has(name, std::string(word)); }

Branch& Branch::has(const char* name, Value value) {
  tags.emplace_back(name, std::move(value));
  return *this;
}

Branch& Branch::only(Use when_to_use) {
  use = when_to_use;
  return *this;
}

Branch& Branch::identified_by(Pattern no_position) {
  in_identity = no_position;
  return *this;
}

Branch& Branch::then(Layout rest) {
  layout = std::move(rest);
  return *this;
}

Branch when(BitRange bits, std::uint64_t code) { return otherwise(bits).also(bits, code); }

Branch when_true(BitRange bits, std::function<bool(std::uint64_t)> accepts) {
  return {.bits = bits, .accepts = std::move(accepts)};
}

Branch otherwise(BitRange bits) { return {.bits = bits}; }

Layout one_of(std::vector<Branch> branches) {
  return {{.branches = std::make_shared<const std::vector<Branch>>(std::move(branches))}};
}

Layout single(Field field) { return {{.field = std::make_shared<const Field>(std::move(field))}}; }

Layout operator+(Layout first, const Layout& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

}  // namespace sarlut::beacon::layout
