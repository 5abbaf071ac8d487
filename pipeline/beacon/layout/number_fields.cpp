#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "pipeline/beacon/layout/fields.hpp"

namespace sarlut::beacon::layout {
namespace {

using Code = std::optional<std::uint64_t>;

Code code_of_hex(const Value& value, BitRange bits, std::size_t fewest_digits) {
  std::string hex = to_text(value);
  if (hex.starts_with("0x") || hex.starts_with("0X")) {
    hex.erase(0, 2);
  }
  std::erase_if(hex, [](char c) { return c == ' ' || c == '-' || c == ':'; });
  std::uint64_t code = 0;
  const char* end = hex.data() + hex.size();
  const auto parsed = std::from_chars(hex.data(), end, code, 16);
  // A JSON number is refused: its decimal digits would be taken for hex ones.
  const bool fits = std::holds_alternative<std::string>(value) && parsed.ec == std::errc{} &&
                    parsed.ptr == end && code <= bits.mask() && hex.size() >= fewest_digits;
  return fits ? Code(code) : std::nullopt;
}

Layout hex_field(const char* name, BitRange bits, std::string expected, std::size_t fewest_digits) {
  return single({name, bits, std::move(expected),
                 [bits](std::uint64_t code, const Bits&) {
                   return Meaning{fmt::format("{:0{}X}", code, (bits.width() + 3) / 4)};
                 },
                 [=](const Value& value, const Bits&) { return code_of_hex(value, bits, fewest_digits); }});
}

Code code_of_number(const Value& value, const Scale& scale, std::uint64_t last_code) {
  const auto given = to_number(value);
  if (!given) {
    return std::nullopt;
  }
  const double steps = (*given - scale.origin) / scale.step;
  const double nearest = std::clamp(std::round(steps), 0.0, static_cast<double>(last_code));
  return scale.measured || nearest == steps ? Code(static_cast<std::uint64_t>(nearest)) : std::nullopt;
}

std::vector<std::string> band_names(const std::vector<int>& limits, bool open_ended) {
  std::vector<std::string> names{fmt::format("<={}", limits.front())};
  for (std::size_t band = 1; band < limits.size(); ++band) {
    names.push_back(fmt::format("{}-{}", limits[band - 1], limits[band]));
  }
  if (open_ended) {
    names.push_back(fmt::format(">{}", limits.back()));
  }
  return names;
}

Meaning spare_code() { return {std::string("spare"), ProblemKind::range}; }

}  // namespace

Layout or_else(const Layout& field, Value fallback) {
  Field copy = *field.front().field;
  copy.fallback = std::move(fallback);
  return single(std::move(copy));
}

Layout fixed(BitRange bits, std::uint64_t code) {
  return single({"", bits, fmt::format("{:0{}b}", code, bits.width()),
                 [=](std::uint64_t found, const Bits&) {
                   return Meaning{fmt::format("{:0{}b}", found, bits.width()),
                                  found == code ? std::nullopt : std::optional(ProblemKind::fixed_bits)};
                 },
                 [code](const Value&, const Bits&) { return code; }, Value{}});
}

Layout flag(const char* name, int bit, bool fallback) {
  const auto read = [](std::uint64_t code, const Bits&) { return Meaning{code != 0}; };
  const auto write = [](const Value& value, const Bits&) {
    const bool* set = std::get_if<bool>(&value);
    return set != nullptr ? Code(*set) : std::nullopt;
  };
  return single({name, {bit, bit}, "true or false", read, write, fallback});
}

Layout number(const char* name, BitRange bits, Scale scale) {
  const std::uint64_t last_code = scale.last_code.value_or(bits.mask() - (scale.unknown ? 1 : 0));
  const auto read = [=](std::uint64_t code, const Bits&) -> Meaning {
    if (scale.unknown && code == bits.mask()) {
      return {};
    }
    return {scale.origin + scale.step * code,
            code <= last_code ? std::nullopt : std::optional(ProblemKind::range)};
  };
  const auto write = [=](const Value& value, const Bits&) {
    return is_none(value) ? Code(bits.mask()) : code_of_number(value, scale, last_code);
  };
  return single({name, bits,
                 fmt::format("a number from {} to {}", scale.origin, scale.origin + scale.step * last_code),
                 read, write, scale.unknown ? std::optional(Value{}) : std::nullopt});
}

Layout raw(const char* name, BitRange bits) {
  return or_else(hex_field(name, bits, fmt::format("hex digits up to {:X}", bits.mask()), 1), "0");
}

Layout aircraft_address(int first_bit) {
  return hex_field("aircraft_address", {first_bit, first_bit + 23}, "six hex digits", 6);
}

Layout choice(const char* name, BitRange bits, std::initializer_list<Word> words) {
  const std::vector<Word> list(words);
  std::string expected;
  for (const Word& word : list) {
    expected += (expected.empty() ? "one of " : ", ") + std::string(word.text);
  }
  const auto read = [list](std::uint64_t code, const Bits&) {
    const auto found = std::find_if(list.begin(), list.end(), [&](Word word) { return word.code == code; });
    return found == list.end() ? spare_code() : Meaning{found->text};
  };
  const auto write = [list](const Value& value, const Bits&) {
    const auto found =
        std::find_if(list.begin(), list.end(), [&](Word word) { return same_word(word.text, value); });
    return found == list.end() ? std::nullopt : Code(found->code);
  };
  return single({name, bits, expected, read, write, list.front().text});
}

Layout activation(BitRange bits) {
  return choice("activation", bits, {{0, "manual"}, {1, "automatic"}, {2, "external"}});
}

Layout rls_accepts(int first_bit) {
  return choice("rls_accepts", {first_bit, first_bit + 1}, {{2, "type_1"}, {1, "type_2"}, {3, "both"}});
}

Layout rls_provider(BitRange bits) {
  return choice("rls_provider", bits, {{1, "Galileo"}, {2, "GLONASS"}, {3, "BDS"}});
}

Layout bands(const char* name, BitRange bits, const std::vector<int>& limits, bool open_ended) {
  const std::vector<std::string> names = band_names(limits, open_ended);
  const auto read = [=](std::uint64_t code, const Bits&) {
    if (code == bits.mask()) {
      return Meaning{};
    }
    return code < names.size() ? Meaning{names[code]} : spare_code();
  };
  const auto write = [=](const Value& value, const Bits&) {
    if (is_none(value)) {
      return Code(bits.mask());
    }
    const auto given = to_number(value);
    const std::size_t band = given ? std::lower_bound(limits.begin(), limits.end(), *given) - limits.begin()
                                   : std::find(names.begin(), names.end(), to_text(value)) - names.begin();
    return band < names.size() ? Code(band) : std::nullopt;
  };
  return single(
      {name, bits, fmt::format("a number, or one of {}", fmt::join(names, ", ")), read, write, Value{}});
}

}  // namespace sarlut::beacon::layout
