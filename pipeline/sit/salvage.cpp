#include "calibration/base/text.hpp"
#include "pipeline/sit/layouts.hpp"
#include "pipeline/sit/text_reader.hpp"

namespace sarlut::sit {
namespace {

/// A beacon message from a faulty field. Its own code will tell whether the result can be believed.
std::string mended_hex(std::string digits, const fields::Hex& format) {
  constexpr std::size_t preamble = 6;
  constexpr std::size_t first_field = 22;  // A short message.
  constexpr std::size_t whole = 30;
  constexpr std::string_view hex = "0123456789ABCDEF";
  if (format.digits == fields::second_generation_message.digits) {
    return std::string(format.digits, '0');
  }
  digits = digits.empty() ? digits : padded_on_the_right(digits);
  const bool has_preamble =
      digits.starts_with("FFFE2F") || digits.starts_with("FFFED0") || digits.size() == preamble + whole;
  const std::string start = digits.starts_with("FFFED0") ? "FFFED0" : "FFFE2F";
  digits.erase(0, has_preamble ? preamble : 0);
  if (digits.size() < first_field) {
    digits.assign(whole, '0');
  } else if (digits.size() != whole || digits.find_first_not_of(hex, first_field) != std::string::npos) {
    // Ones are what a station sends for the second field of a long message when it has lost it.
    digits = digits.substr(0, first_field) + std::string(whole - first_field, digits[0] < '8' ? '0' : 'F');
  }
  std::ranges::replace_if(
      digits, [&](char digit) { return hex.find(digit) == std::string_view::npos; }, '0');
  return format.digits == whole ? digits : start + digits;
}

/// Notes each fault and reads on. A position that is lost has NaN in it, and a time is left as it was.
class SalvagingReader : reading::TextReader {
 public:
  SalvagingReader(std::string_view text, Salvage& result) : TextReader(text), result_(result) {}

  using TextReader::narrative;
  using TextReader::unknown_fields;

  void field(auto& value, const auto& format) {
    if (!line_.starts_with('/') && !line_.empty()) {
      note(fmt::format("expected '/' and the {}, found {}", format.name, found()));
      skip_to_next_field();
    }
    present_ = !at_trailer() && skip('/');
    part(value, format);
  }

  void part(auto& value, const auto& format) {
    const std::string_view before = line_;
    try {
      if (!present_) {
        fail(fmt::format("expected '/' and the {}, found {}", format.name, found()));
      }
      auto read_value = value;
      read(read_value, format);
      check(before.substr(0, before.size() - line_.size()), format);
      value = read_value;
    } catch (const ReadError& error) {
      line_ = before;
      add_flaw(error.what(), recover(value, format));
    }
  }

  void joined(auto& value, const auto& format) { part(value, format); }

  void end_line() {
    if (at_trailer()) {
      return;
    }
    if (!line_.empty()) {
      note(fmt::format("expected the end of the line, found {}", found()));
      line_ = {};
    }
    TextReader::end_line();
  }

  /// The count may be the very field that is wrong, so the text decides.
  bool has_entry(int index, int count) {
    const bool more = !line_.empty() && !at_trailer() && line_.starts_with('/') && index < most_solutions;
    if (!more && index != count) {
      add_flaw(ReadError(line_number_, fmt::format("the message has {} solutions, and says {}", index, count))
                   .what(),
               index < count);
    }
    return more;
  }

  void keyword_line(std::string_view keyword) {
    try {
      TextReader::keyword_line(keyword);
    } catch (const ReadError& error) {
      add_flaw(error.what(), true);  // The message may have been cut short.
    }
  }

 private:
  [[nodiscard]] bool at_trailer() const {
    return line_.starts_with("/LASSIT") || line_.starts_with("/ENDMSG");
  }
  void skip_to_next_field() { line_.remove_prefix(std::min(line_.find('/'), line_.size())); }
  void note(const std::string& cause) { add_flaw(ReadError(line_number_, cause).what(), false); }

  void add_flaw(const std::string& flaw, bool is_loss) {
    constexpr std::size_t most = 5;
    if (result_.flaws.size() < most) {
      result_.flaws.push_back(flaw);
    }
    if (is_loss && result_.loss.empty()) {
      result_.loss = flaw;
    }
  }

  void check(std::string_view /*text*/, const auto& /*format*/) const {}

  /// Where fields may be missing or cut, only a number with its point and a field after it passes for an
  /// angle.
  void check(std::string_view text, const fields::Number& format) const {
    if (format.fault == fields::Fault::loses_position &&
        (text.find('.') == std::string_view::npos || !line_.starts_with('/'))) {
      fail(fmt::format("the {} is not whole", format.name));
    }
  }

  // Each of these passes over a faulty value, and returns whether an identity or a position was lost with it.

  template <class Value>
  bool recover(Value& value, const fields::Number& format) {
    const double stated = parse_number(token()).value_or(std::nan(""));
    if constexpr (!std::is_integral_v<Value> && !std::same_as<Value, std::optional<int>>) {
      if (format.fault == fields::Fault::loses_position) {
        value = std::nan("");
      } else if (format.fault == fields::Fault::may_be_larger && stated > format.highest &&
                 std::isfinite(stated)) {
        value = stated;
      } else if (format.overflow == fields::Overflow::wrap && stated >= 0.0 && std::isfinite(stated)) {
        value = std::fmod(stated, 360.0);
      }
    }
    return format.fault == fields::Fault::loses_position;
  }

  bool recover(auto& /*time*/, const fields::Time& /*format*/) {
    if (present_) {
      skip_to_next_field();
    }
    return false;
  }

  bool recover(std::string& hex, const fields::Hex& format) {
    std::string digits(present_ ? line_.substr(0, line_.find('/')) : "");
    line_.remove_prefix(digits.size());
    std::erase(digits, ' ');
    hex = mended_hex(digits, format);
    return true;
  }

  static bool recover(bool& /*set*/, const fields::Flag& /*format*/) { return false; }

  Salvage& result_;
  bool present_ = true;  // The field that is being read has its slash.
};

bool has_place(const auto& position) {
  return !std::isnan(position.lat_deg) && !std::isnan(position.lon_deg);
}

void fill_time(UtcTime& time, UtcTime otherwise) { time = time == UtcTime() ? otherwise : time; }

void add_parts(const DopplerAlert& alert, std::vector<Message>& parts) {
  for (DopplerSolution solution : alert.solutions) {
    fill_time(solution.tca, alert.header.sent);
    auto& [a, b] = solution.positions;
    if (has_place(a) != has_place(b)) {
      DopplerPosition& kept = has_place(a) ? a : b;
      DopplerPosition& lost = has_place(a) ? b : a;
      kept.plausible = true;
      lost = {false, kept.service_area, kept.lat_deg, kept.lon_deg, {}, 100 - kept.probability_percent};
    }
    Header header = alert.header;
    if (has_place(a)) {
      parts.emplace_back(DopplerAlert{header, alert.satellite, {solution}});
    } else if (header.sit != doppler_interferer) {
      header.sit = unlocated_incident;
      parts.emplace_back(UnlocatedAlert{
          header,
          alert.satellite,
          {{solution.source, solution.frequency, solution.tca, solution.points, solution.beacon_message}}});
    }
  }
}

void add_parts(const UnlocatedAlert& alert, std::vector<Message>& parts) {
  for (Detection detection : alert.detections) {
    fill_time(detection.time, alert.header.sent);
    parts.emplace_back(UnlocatedAlert{alert.header, alert.satellite, {detection}});
  }
}

void add_parts(const MeoAlert& alert, std::vector<Message>& parts) {
  for (MeoSolution solution : alert.solutions) {
    fill_time(solution.last_burst,
              solution.first_burst == UtcTime() ? alert.header.sent : solution.first_burst);
    fill_time(solution.first_burst, solution.last_burst);
    Header header = alert.header;
    if (solution.position && !has_place(*solution.position)) {
      if (header.sit == meo_interferer) {
        continue;
      }
      solution.position.reset();
      header.sit = meo_unlocated_incident + (is_second_generation(header.sit) ? second_generation_offset : 0);
    }
    parts.emplace_back(MeoAlert{header, {solution}});
  }
}

void add_parts(const Narrative& /*narrative*/, std::vector<Message>& /*parts*/) {}

/// `error` is why the text is no sound message.
Salvage salvage_faulty(std::string_view text, UtcTime now, const std::string& error) {
  Salvage result{.header = {.sit = 0}};
  const std::string plain = reading::plain_ascii(text);
  SalvagingReader reader(plain, result);
  layouts::header(reader, result.header);
  fill_time(result.header.sent, now);
  const bool sound_header = result.flaws.empty();
  const int sit_number = result.header.sit;
  std::optional<Message> message = layouts::blank_message(sit_number);
  const bool is_narrative = message && std::holds_alternative<Narrative>(*message);
  result.may_hold_beacons = !is_narrative && sit_number != doppler_interferer && sit_number != meo_interferer;
  if (message && !is_narrative) {
    header_of(*message) = result.header;
    layouts::rest(reader, *message);
    std::visit([&](const auto& alert) { add_parts(alert, result.parts); }, *message);
  }
  // With no flaw noted, the fault lies beyond the message, where there may be another.
  if (result.parts.empty() || result.flaws.empty()) {
    result.flaws = {error};
    result.loss = error;
  }
  result.has_number = sound_header && !result.parts.empty();
  return result;
}

}  // namespace

Salvage salvage_message(std::string_view text, UtcTime now) {
  try {
    Message message = read_message(text);
    return {.header = header_of(message), .has_number = true, .parts = {std::move(message)}};
  } catch (const ReadError& error) {
    if (text.size() > largest_text_bytes) {
      return {.may_hold_beacons = false, .flaws = {error.what()}, .loss = error.what()};
    }
    return salvage_faulty(text, now, error.what());
  }
}

bool is_stand_in(const DopplerPosition& side, const DopplerSolution& solution) {
  const auto& [a, b] = solution.positions;
  return !side.plausible && a.plausible != b.plausible && a.lat_deg == b.lat_deg && a.lon_deg == b.lon_deg;
}

}  // namespace sarlut::sit
