#include "calibration/text.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace sarlut::calibration {
namespace {

constexpr char32_t replacement_character = 0xFFFD;

bool is_surrogate(char32_t code) { return code >= 0xD800 && code < 0xE000; }

/// Collects characters as UTF-8, making the changes that clean_text promises.
class CleanWriter {
 public:
  void put(char32_t code) {
    if (code == 0 || code == 0x1A || code == 0x200B || code == 0xFEFF) {
      return;
    }
    if (code == '\r') {
      ++carriage_returns_;
      return;
    }
    text_.append(code == '\n' ? 0 : carriage_returns_, '\n');
    carriage_returns_ = 0;
    if (code == 0xA0 || code == 0x202F) {
      text_ += ' ';
    } else {
      encode(code == 0x2212 ? U'-' : code);
    }
  }

  std::string finish() { return std::move(text_.append(carriage_returns_, '\n')); }

 private:
  void encode(char32_t code) {
    if (code < 0x80) {
      text_ += static_cast<char>(code);
      return;
    }
    int following = code < 0x800 ? 1 : (code < 0x10000 ? 2 : 3);
    text_ += static_cast<char>((0xFF80U >> following) | (code >> (6 * following)));
    while (following-- > 0) {
      text_ += static_cast<char>(0x80U | ((code >> (6 * following)) & 0x3FU));
    }
  }

  std::string text_;
  std::size_t carriage_returns_ = 0;
};

/// Takes one character from the front: a UTF-8 sequence if it is a sound one, or else one Latin-1 byte.
char32_t take_utf8(std::string_view& bytes) {
  const auto lead = static_cast<unsigned char>(bytes.front());
  const std::size_t following = lead >= 0xF0 ? 3 : (lead >= 0xE0 ? 2 : 1);
  bool sound = lead >= 0xC2 && lead <= 0xF4 && bytes.size() > following;
  char32_t code = lead & (0x3FU >> following);
  for (std::size_t index = 1; sound && index <= following; ++index) {
    const auto byte = static_cast<unsigned char>(bytes[index]);
    sound = (byte & 0xC0U) == 0x80;
    code = (code << 6U) | (byte & 0x3FU);
  }
  const char32_t lowest = following == 3 ? 0x10000 : (following == 2 ? 0x800 : 0x80);
  sound = sound && code >= lowest && code <= 0x10FFFF && !is_surrogate(code);
  bytes.remove_prefix(sound ? following + 1 : 1);
  return sound ? code : lead;
}

char32_t take_utf16(std::string_view& bytes, std::size_t high_byte) {
  const auto front = [&]() -> char32_t {
    return 256U * static_cast<unsigned char>(bytes[high_byte]) +
           static_cast<unsigned char>(bytes[1 - high_byte]);
  };
  const char32_t first = front();
  bytes.remove_prefix(2);
  if (!is_surrogate(first)) {
    return first;
  }
  if (first >= 0xDC00 || bytes.size() < 2 || (front() & 0xFC00U) != 0xDC00) {
    return replacement_character;
  }
  const char32_t second = front();
  bytes.remove_prefix(2);
  return 0x10000 + ((first & 0x3FFU) << 10U) + (second & 0x3FFU);
}

/// Where the high byte of a UTF-16 unit stands; empty if the text is not UTF-16.
std::optional<std::size_t> utf16_high_byte(std::string_view bytes) {
  for (const std::size_t high : {0, 1}) {
    const bool marked = bytes.starts_with(high == 0 ? "\xFE\xFF" : "\xFF\xFE");
    if (marked || (bytes.size() >= 4 && bytes[high] == 0 && bytes[high + 2] == 0 && bytes[3 - high] != 0)) {
      return high;
    }
  }
  return std::nullopt;
}

template <typename Number>
std::optional<Number> parse_whole_text(std::string_view text) {
  text = trim(text);
  if (text.starts_with('+') && !text.starts_with("+-")) {
    text.remove_prefix(1);
  }
  Number value{};
  const auto result = std::from_chars(text.data(), text.data() + text.size(), value);
  if (result.ec != std::errc{} || result.ptr != text.data() + text.size() || !std::isfinite(value)) {
    return std::nullopt;
  }
  return value;
}

}  // namespace

std::string clean_text(std::string_view bytes) {
  CleanWriter writer;
  const auto high_byte = utf16_high_byte(bytes);
  while (bytes.size() >= (high_byte ? 2U : 1U)) {
    writer.put(high_byte ? take_utf16(bytes, *high_byte) : take_utf8(bytes));
  }
  return writer.finish();
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (auto end = text.find(separator); end != std::string_view::npos; end = text.find(separator)) {
    parts.push_back(trim(text.substr(0, end)));
    text.remove_prefix(end + 1);
  }
  parts.push_back(trim(text));
  return parts;
}

std::vector<std::string_view> untrimmed_lines(std::string_view text) {
  std::vector<std::string_view> lines;
  while (!text.empty()) {
    lines.push_back(text.substr(0, text.find('\n')));
    text.remove_prefix(std::min(lines.back().size() + 1, text.size()));
  }
  return lines;
}

std::vector<std::string_view> data_lines(std::string_view text) {
  auto lines = split(text, '\n');
  std::erase_if(lines, [](std::string_view line) { return line.empty() || line.starts_with('#'); });
  return lines;
}

std::string_view trim(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n\v\f";
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

std::string to_upper(std::string_view text) {
  std::string upper(text);
  for (char& letter : upper) {
    letter = letter >= 'a' && letter <= 'z' ? static_cast<char>(letter - 'a' + 'A') : letter;
  }
  return upper;
}

std::string excerpt(std::string_view text) {
  CleanWriter writer;
  for (int count = 0; count < 40 && !text.empty(); ++count) {
    const char32_t code = take_utf8(text);
    writer.put(code < 0x20 || (code >= 0x7F && code < 0xA0) ? U'?' : code);
  }
  return writer.finish() + (text.empty() ? "" : "...");
}

std::optional<double> parse_number(std::string_view text) { return parse_whole_text<double>(text); }

std::optional<std::int64_t> parse_integer(std::string_view text) {
  return parse_whole_text<std::int64_t>(text);
}

}  // namespace sarlut::calibration
