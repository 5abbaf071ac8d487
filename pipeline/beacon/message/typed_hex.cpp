#include "pipeline/beacon/message/typed_hex.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <numeric>
#include <stdexcept>
#include "calibration/base/text.hpp"

namespace sarlut::beacon {
namespace {

constexpr std::string_view byte_order_mark = "\uFEFF";

/// The length of the separator that `text` starts with, or zero.
std::size_t separator_bytes(std::string_view text) {
  if (std::string_view(" \t\r\n-:,._\"'").find(text.front()) != std::string_view::npos) {
    return 1;
  }
  // What word processors and web pages make of spaces, dashes and quotes.
  constexpr std::array<std::string_view, 15> typographic{
      byte_order_mark, "\u00A0", "\u2009", "\u200B", "\u202F", "\u2010", "\u2011", "\u2012",
      "\u2013",        "\u2014", "\u2212", "\u2018", "\u2019", "\u201C", "\u201D"};
  const auto* found = std::find_if(typographic.begin(), typographic.end(),
                                   [&](std::string_view mark) { return text.starts_with(mark); });
  return found == typographic.end() ? 0 : found->size();
}

std::string not_a_digit(unsigned char c, int column, const std::string& digits_before) {
  const std::string where = fmt::format(
      "character {}{}", column,
      digits_before.empty()
          ? ""
          : ", after " +
                digits_before.substr(digits_before.size() - std::min<std::size_t>(digits_before.size(), 5)) +
                ",");
  if (c == 'O' || c == 'o') {
    return where + " is the letter O; did you mean the digit 0 (zero)?";
  }
  if (c == 'I' || c == 'i' || c == 'l') {
    return fmt::format("{} is the letter {:c}; did you mean the digit 1?", where, c);
  }
  return std::isprint(c) != 0 ? fmt::format("{} is '{:c}', which is not a hex digit (0-9, A-F)", where, c)
                              : where + " is not a hex digit (0-9, A-F)";
}

bool is_length_of_a_form(std::size_t digits) {
  constexpr std::array<std::size_t, 8> lengths{15, 22, 23, 28, 30, 36, 51, 63};
  return std::find(lengths.begin(), lengths.end(), digits) != lengths.end();
}

/// How many digits `piece` has. Where one is mistyped, its length serves, so that the grouping is still seen.
std::size_t typed_length(const std::string& piece) {
  try {
    return typed_hex_digits(piece).size();
  } catch (const std::invalid_argument&) {
    return piece.size();
  }
}

/// Each label becomes a line break. None of them is made of hex digits alone.
std::string without_labels(std::string_view typed) {
  std::string text(typed);
  for (const std::string_view label :
       {"15 HEX ID", "23 HEX ID", "15-HEX ID", "HEX ID", "HEX-ID", "HEX_ID", "HEXID", "ID HEX", "UIN"}) {
    for (std::size_t at = 0; (at = to_upper(text).find(label, at)) != std::string::npos; ++at) {
      if (at == 0 || std::isalnum(static_cast<unsigned char>(text[at - 1])) == 0) {
        text.replace(at, text.find_first_not_of(" :=", at + label.size()) - at, "\n");
      }
    }
  }
  return text;
}

/// Cuts at the first of `separators` that leaves only whole parts, and then each part at the later ones.
std::vector<std::string> whole_items(const std::string& text, std::vector<std::string_view> separators) {
  while (!separators.empty()) {
    std::string lines = text;
    std::ranges::replace_if(
        lines, [&](char c) { return separators.front().find(c) != std::string_view::npos; }, '\n');
    separators.erase(separators.begin());
    std::vector<std::string> parts;
    for (const std::string_view line : split(lines, '\n')) {
      if (!line.empty()) {
        std::ranges::copy(whole_items(std::string(line), separators), std::back_inserter(parts));
      }
    }
    const auto is_whole = [](const std::string& part) { return is_length_of_a_form(typed_length(part)); };
    if (!parts.empty() && !are_groups_of_one(parts) && std::ranges::all_of(parts, is_whole)) {
      return parts;
    }
  }
  return {text};
}

}  // namespace

std::string typed_hex_digits(std::string_view text) {
  if (text.size() > max_typed_hex_bytes) {
    throw std::invalid_argument(fmt::format("longer than the limit of {} bytes", max_typed_hex_bytes));
  }
  if (text.starts_with(byte_order_mark)) {
    text.remove_prefix(byte_order_mark.size());
  }
  std::string digits;
  bool starts_group = true;
  for (int column = 1; !text.empty(); ++column) {
    const auto c = static_cast<unsigned char>(text.front());
    const std::size_t separator = separator_bytes(text);
    if (starts_group && (text.starts_with("0x") || text.starts_with("0X"))) {
      text.remove_prefix(1);
      ++column;
    } else if (std::isxdigit(c) != 0) {
      digits += static_cast<char>(std::toupper(c));
    } else if (separator == 0) {
      throw std::invalid_argument(not_a_digit(c, column, digits));
    }
    starts_group = separator != 0;
    text.remove_prefix(std::max<std::size_t>(separator, 1));
  }
  return digits;
}

std::vector<std::string> typed_items(std::string_view text) {
  // Tables bring bare digits by the million. What is too long is refused later.
  if (text.size() > max_typed_hex_bytes ||
      std::ranges::all_of(text, [](unsigned char c) { return std::isxdigit(c) != 0; })) {
    return {std::string(text)};
  }
  return whole_items(without_labels(text), {"\n", ",;", " \t"});
}

bool are_groups_of_one(const std::vector<std::string>& pieces) {
  using Lengths = std::vector<std::size_t>;
  Lengths lengths(pieces.size());
  std::transform(pieces.begin(), pieces.end(), lengths.begin(), typed_length);
  const bool sync_or_parity_apart =
      lengths == Lengths{6, 22} || lengths == Lengths{6, 30} || lengths == Lengths{51, 12};
  return sync_or_parity_apart ||
         (std::none_of(lengths.begin(), lengths.end(), is_length_of_a_form) &&
          is_length_of_a_form(std::accumulate(lengths.begin(), lengths.end(), std::size_t{0})));
}

}  // namespace sarlut::beacon
