#include "calibration/base/text.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

namespace sarlut {
namespace {

constexpr char32_t replacement_character = 0xFFFD;

bool is_surrogate(char32_t code) { return code >= 0xD800 && code < 0xE000; }

void append_utf8(std::string& text, char32_t code) {
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  int following = code < 0x800 ? 1 : (code < 0x10000 ? 2 : 3);
  text += static_cast<char>((0xFF80U >> following) | (code >> (6 * following)));
  while (following-- > 0) {
    text += static_cast<char>(0x80U | ((code >> (6 * following)) & 0x3FU));
  }
}

/// Makes the changes that clean_text promises, but for those of line ends.
void append_plain(std::string& text, char32_t code) {
  // Windows-1252 has punctuation where Latin-1 has control characters.
  constexpr std::u32string_view from_0x80 = U"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
  if (code >= 0x80 && code < 0xA0) {
    append_utf8(text, from_0x80[code - 0x80]);
  } else if (code == 0xA0 || code == 0x202F) {
    text += ' ';
  } else {
    append_utf8(text, code == 0x2212 ? U'-' : code);
  }
}

/// Most text is nothing else, and is copied as it stands.
bool is_plain_ascii(char sign) { return (sign >= ' ' && sign <= '~') || sign == '\n'; }

bool is_dropped(char32_t code) { return code == 0 || code == 0x1A || code == 0x200B || code == 0xFEFF; }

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

char32_t take_utf8(std::string_view& bytes) {
  const auto lead = static_cast<unsigned char>(bytes.front());
  if (lead < 0x80) {
    bytes.remove_prefix(1);
    return lead;
  }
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

TextStream TextStream::of(std::string_view bytes) {
  return TextStream([bytes]() mutable {
    const std::string_view part = bytes.substr(0, 1 << 16);
    bytes.remove_prefix(part.size());
    return std::string(part);
  });
}

std::string_view TextStream::ahead(std::size_t count) {
  while (text_.size() - start_ < count && !ended_) {
    read_more();
  }
  return std::string_view(text_).substr(start_);
}

void TextStream::read_more() {
  constexpr std::size_t longest_character = 4;
  const std::string more = source_();
  ended_ = more.empty();
  bytes_ += more;
  if (bytes_.size() < longest_character && !ended_) {
    return;
  }
  if (!std::exchange(encoding_known_, true)) {
    utf16_high_byte_ = utf16_high_byte(bytes_);
  }
  if (start_ > text_.size() / 2) {
    text_.erase(0, std::exchange(start_, 0));
  }
  std::string_view bytes = bytes_;
  const std::size_t shortest_character = utf16_high_byte_ ? 2 : 1;
  while (bytes.size() >= (ended_ ? shortest_character : longest_character)) {
    if (!utf16_high_byte_ && carriage_returns_ == 0 && is_plain_ascii(bytes.front())) {
      const auto count = static_cast<std::size_t>(
          std::ranges::find_if_not(bytes, [](char sign) { return is_plain_ascii(sign); }) - bytes.begin());
      text_ += bytes.substr(0, count);
      bytes.remove_prefix(count);
      continue;
    }
    const char32_t code = utf16_high_byte_ ? take_utf16(bytes, *utf16_high_byte_) : take_utf8(bytes);
    if (code == '\r') {
      ++carriage_returns_;
    } else if (!is_dropped(code)) {
      // A carriage return ends a line by itself, unless a line feed follows.
      if (const std::size_t returns = std::exchange(carriage_returns_, 0); returns > 0 && code != '\n') {
        text_.append(returns, '\n');
      }
      append_plain(text_, code);
    }
  }
  bytes_ = std::string(bytes);
  text_.append(ended_ ? carriage_returns_ : 0, '\n');
}

std::string clean_text(std::string_view bytes) {
  return std::string(TextStream::of(bytes).ahead(std::string::npos));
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
  std::string start;
  for (int count = 0; count < 40 && !text.empty(); ++count) {
    const char32_t code = take_utf8(text);
    if (code < 0x20 || (code >= 0x7F && code < 0xA0)) {
      start += '?';
    } else if (!is_dropped(code)) {
      append_plain(start, code);
    }
  }
  return start + (text.empty() ? "" : "...");
}

std::optional<double> parse_number(std::string_view text) { return parse_whole_text<double>(text); }

std::optional<std::int64_t> parse_integer(std::string_view text) {
  return parse_whole_text<std::int64_t>(text);
}

}  // namespace sarlut
