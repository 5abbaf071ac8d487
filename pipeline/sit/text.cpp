#include "pipeline/sit/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include "calibration/base/text.hpp"

namespace sarlut::sit {
namespace {

/// The plain letters of U+00C0 to U+017F.
constexpr std::string_view latin_letters =
    "AAAAAAACEEEEIIIIDNOOOOOXOUUUUYTSAAAAAAACEEEEIIIIDNOOOOO/OUUUUYTY"
    "AAAAAACCCCCCCCDDDDEEEEEEEEEEGGGGGGGGHHHHIIIIIIIIIIIIJJKKKLLLLLLL"
    "LLLNNNNNNNNNOOOOOOOORRRRRRSSSSSSSSTTTTTTUUUUUUUUUUUUWWYYYZZZZZZS";

std::string_view likeness(char32_t code) {
  constexpr std::string_view kept = " ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-?:#().,=+/'";
  constexpr std::array<std::pair<std::u32string_view, std::string_view>, 14> substitutes{
      {{U"[{<", "("},
       {U"]}>", ")"},
       {U"\"`‘’“”", "'"},
       {U";", ","},
       {U"!", "."},
       {U"–—|", "-"},
       {U"&", "+"},
       {U"@", "(AT)"},
       {U"_", "(UNDERSCORE)"},
       {U"%", " PERCENT"},
       {U"°", " DEG "},
       {U"º", "O"},
       {U"ª", "A"},
       {U"ß", "SS"}}};
  if (code <= U' ' || code == 0x7F) {
    return " ";
  }
  if (code < 0x7F) {
    const std::size_t at = kept.find(static_cast<char>(code >= U'a' && code <= U'z' ? code - 0x20 : code));
    if (at != std::string_view::npos) {
      return kept.substr(at, 1);
    }
  }
  for (const auto& [codes, substitute] : substitutes) {
    if (codes.find(code) != std::u32string_view::npos) {
      return substitute;
    }
  }
  if (code >= 0xC0 && code < 0x180) {
    return latin_letters.substr(code - 0xC0, 1);
  }
  const bool combining_accent = code >= 0x300 && code < 0x370;
  return combining_accent ? "" : "?";
}

void break_up_markers(std::string& line) {
  // The last two are the forms that ZCZC and NNNN take in a teleprinter's figure shift.
  for (const std::string_view marker : {"ZCZC", "NNNN", "QQQQ", "LASSIT", "ENDMSG", "+:+:", ",,,,"}) {
    for (std::size_t at = line.find(marker); at != std::string::npos; at = line.find(marker, at + 1)) {
      line.insert(at + 3, " ");
    }
  }
}

}  // namespace

std::string teleprinter_line(std::string_view text) {
  std::string line;
  while (!text.empty()) {
    const auto lead = static_cast<unsigned char>(text.front());
    const auto length = std::clamp<std::size_t>(std::countl_one(lead), 1, text.size());
    char32_t code = length == 1 ? lead : lead & (0x7FU >> length);
    for (const char next : text.substr(1, length - 1)) {
      code = code << 6U | (next & 0x3FU);
    }
    text.remove_prefix(length);
    for (const char letter : likeness(code)) {
      if (letter != ' ' || (!line.empty() && line.back() != ' ')) {
        line += letter;
      }
    }
  }
  line.resize(line.find_last_not_of(' ') + 1);
  return line;
}

std::vector<std::string> narrative_lines(std::string_view text) {
  std::vector<std::string> lines;
  for (const std::string_view typed : split(text, '\n')) {
    std::string whole = teleprinter_line(typed);
    break_up_markers(whole);
    for (std::string_view rest = whole; !rest.empty();) {
      const std::string guard = rest.front() == '/' ? "." : "";
      const std::size_t width =
          longest_line - 1 - guard.size();  // The first line also has the field's slash.
      const std::size_t space = rest.size() <= width ? rest.size() : rest.rfind(' ', width);
      const std::size_t length = space == std::string_view::npos ? width : space;
      lines.push_back(guard + std::string(rest.substr(0, length)));
      rest = trim(rest.substr(length));
    }
  }
  return lines;
}

std::vector<std::string_view> split_messages(std::string_view text) {
  std::vector<std::string_view> messages;
  std::size_t start = 0;
  std::size_t cut = 0;  // Where the message under way ends, once its /ENDMSG has passed.
  bool has_header = false;
  int scraps_left = 100;  // Pieces without a header. Any more stay together, and so are refused at once.
  for (const std::string_view line : split(text, '\n')) {
    const std::size_t at = line.empty() ? 0 : line.data() - text.data();
    const bool is_field = line.starts_with('/');
    // A message that was cut short has no /ENDMSG, so a line that looks like a header also starts a new one.
    const bool is_header = is_field && line.size() > 20 && std::ranges::count(line, '/') == 3 &&
                           line.find_first_not_of("/ 0123456789") == std::string_view::npos;
    if (cut == 0 && is_header && text.substr(start, at - start).find('/') != std::string_view::npos) {
      cut = at;
    }
    if (cut != 0 && is_field) {
      if (has_header || is_header || --scraps_left >= 0) {
        messages.push_back(text.substr(start, cut - start));
        start = cut;
      }
      cut = 0;
      has_header = false;
    }
    has_header = has_header || is_header;
    if ((cut != 0 && line == "NNNN") || (is_field && to_upper(trim(line.substr(1))) == "ENDMSG")) {
      cut = std::min(text.find('\n', at), text.size() - 1) + 1;
    }
  }
  messages.push_back(text.substr(start));
  return messages;
}

std::string in_aftn_envelope(std::string_view message, const AftnEnvelope& envelope) {
  const std::string time = format_utc(envelope.filed);
  const std::string day_and_time = time.substr(8, 2) + time.substr(11, 2) + time.substr(14, 2);
  return fmt::format("ZCZC {:.3}{:03} {}\r\r\n{} {}\r\r\n{} {}\r\r\n{}\n\n\n\n\n\n\nNNNN",
                     envelope.originator, envelope.number % 1000, day_and_time,
                     envelope.distress ? "SS" : "FF", envelope.addressee, day_and_time, envelope.originator,
                     message);
}

}  // namespace sarlut::sit
