#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "calibration/base/text.hpp"
#include "pipeline/beacon/layout/fields.hpp"

namespace sarlut::beacon::layout {
namespace {

/// The character of each code of one width, with `?` where there is none.
struct Alphabet {
  int width;
  std::string_view characters;
};

// Modified Baudot: C/S T.001 table A3.
constexpr Alphabet baudot{6, R"(?5?9??????4?80??3????6?/-2??71???T?O HNM?LRGIPCVEZDBSYFXAWJ?UQK?)"};
constexpr Alphabet short_baudot{5, baudot.characters.substr(32)};
constexpr Alphabet decimal_or_space{4, "0123456789 ?????"};

/// The alphabet of each character of a field.
using Spelling = std::vector<Alphabet>;

std::string spell(std::uint64_t code, const Spelling& spelling) {
  std::string word(spelling.size(), '?');
  for (std::size_t index = spelling.size(); index-- > 0;) {
    word[index] = spelling[index].characters[code % spelling[index].characters.size()];
    code >>= spelling[index].width;
  }
  return word;
}

std::optional<std::uint64_t> code_of_word(std::string_view word, const Spelling& spelling) {
  if (word.size() != spelling.size()) {
    return std::nullopt;
  }
  std::uint64_t code = 0;
  for (std::size_t index = 0; index < word.size(); ++index) {
    const auto upper = static_cast<char>(std::toupper(static_cast<unsigned char>(word[index])));
    const std::size_t found = spelling[index].characters.find(upper);
    if (found == std::string_view::npos || upper == '?') {
      return std::nullopt;
    }
    code = code << spelling[index].width | found;
  }
  return code;
}

bool all_digits(std::string_view word) { return word.find_first_not_of("0123456789") == std::string::npos; }

bool all_letters(std::string_view word) {
  return std::all_of(word.begin(), word.end(), [](unsigned char c) { return std::isalpha(c) != 0; });
}

std::optional<ProblemKind> unless(bool sound, ProblemKind kind) {
  return sound ? std::nullopt : std::optional(kind);
}

constexpr std::size_t mmsi_digits_sent = 6;
constexpr const char* mmsi_expected = "nine digits that start with the country code, or the last six";

std::string mmsi_prefix(const Bits& frame) {
  return fmt::format("{:03}", read_bits(frame, first_generation_country));
}

std::optional<std::string> mmsi_ending(const Value& value, const Bits& frame) {
  std::string mmsi = to_text(value);
  std::erase(mmsi, ' ');
  const std::string prefix = mmsi_prefix(frame);
  if (mmsi.size() > mmsi_digits_sent && mmsi.starts_with(prefix)) {
    mmsi.erase(0, prefix.size());
  }
  return mmsi.size() == mmsi_digits_sent && all_digits(mmsi) ? std::optional(mmsi) : std::nullopt;
}

}  // namespace

Layout digits(const char* name, BitRange bits, int count, std::uint64_t none) {
  const auto read = [=](std::uint64_t code, const Bits&) {
    const std::string word = fmt::format("{:0{}}", code, count);
    return code == none ? Meaning{} : Meaning{word, unless(std::ssize(word) == count, ProblemKind::range)};
  };
  const auto write = [=](const Value& value, const Bits&) -> std::optional<std::uint64_t> {
    if (is_none(value)) {
      return none;
    }
    std::string word = to_text(value);
    std::erase(word, ' ');
    return std::ssize(word) == count && all_digits(word) ? std::optional(std::stoull(word)) : std::nullopt;
  };
  return single({name, bits, fmt::format("{} digits", count), read, write, Value{}});
}

Layout binary_mmsi(BitRange bits) {
  const auto read = [](std::uint64_t code, const Bits& frame) {
    return Meaning{fmt::format("{}{:06}", mmsi_prefix(frame), code),
                   unless(code <= 999'999, ProblemKind::range)};
  };
  const auto write = [](const Value& value, const Bits& frame) {
    const auto ending = mmsi_ending(value, frame);
    return ending ? std::optional<std::uint64_t>(std::stoull(*ending)) : std::nullopt;
  };
  return single({"mmsi", bits, mmsi_expected, read, write});
}

Layout baudot_mmsi(BitRange bits) {
  const Spelling spelling(mmsi_digits_sent, baudot);
  const auto read = [spelling](std::uint64_t code, const Bits& frame) {
    return Meaning{mmsi_prefix(frame) + spell(code, spelling)};
  };
  const auto write = [spelling](const Value& value, const Bits& frame) {
    return code_of_word(mmsi_ending(value, frame).value_or(""), spelling);
  };
  return single({"mmsi", bits, mmsi_expected, read, write});
}

bool is_baudot_mmsi(std::uint64_t code) {
  return all_digits(spell(code, Spelling(mmsi_digits_sent, baudot)));
}

Layout text(const char* name, BitRange bits, Padding padding, int decimal_count) {
  Spelling spelling((bits.width() - decimal_count * decimal_or_space.width) / baudot.width, baudot);
  spelling.insert(spelling.end(), decimal_count, decimal_or_space);
  const auto read = [spelling](std::uint64_t code, const Bits&) {
    const std::string word(trim(spell(code, spelling)));
    return Meaning{word, unless(word.find('?') == std::string::npos, ProblemKind::characters)};
  };
  const auto write = [=](const Value& value, const Bits&) {
    std::string word = to_text(value);
    if (word.empty()) {
      return std::optional<std::uint64_t>();
    }
    word.insert(padding == Padding::left ? 0 : word.size(),
                spelling.size() - std::min(word.size(), spelling.size()), ' ');
    return code_of_word(word, spelling);
  };
  std::string expected = fmt::format("{} of A-Z, 0-9, hyphen and /",
                                     spelling.size() == 1 ? "one" : fmt::format("1 to {}", spelling.size()));
  if (decimal_count > 0) {
    expected += fmt::format(", with only digits after the first {}", spelling.size() - decimal_count);
  }
  return single({name, bits, expected, read, write});
}

Layout letters(const char* name, BitRange bits) {
  const Spelling spelling(3, bits.width() == 3 * baudot.width ? baudot : short_baudot);
  const auto read = [spelling](std::uint64_t code, const Bits&) {
    const std::string word = spell(code, spelling);
    return Meaning{word, unless(all_letters(word), ProblemKind::characters)};
  };
  const auto write = [spelling](const Value& value, const Bits&) {
    const std::string word = to_text(value);
    return all_letters(word) ? code_of_word(word, spelling) : std::nullopt;
  };
  return single({name, bits, "three letters", read, write});
}

}  // namespace sarlut::beacon::layout
