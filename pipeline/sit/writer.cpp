#include "pipeline/sit/writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <stdexcept>

#include "calibration/base/text.hpp"
#include "pipeline/sit/layouts.hpp"
#include "pipeline/sit/text.hpp"

namespace sarlut::sit {
namespace {

[[noreturn]] void refuse(std::string_view field, const std::string& cause) {
  throw std::invalid_argument(fmt::format("cannot write a SIT message: the {} {}", field, cause));
}

/// Rounds first, so that the rounding cannot carry a value out of its range again.
double fit_to_range(double value, const fields::Number& format) {
  const double scale = std::pow(10.0, format.decimals);
  const double rounded = std::round(value * scale) / scale;
  if (rounded >= format.lowest && rounded <= format.highest) {
    return rounded;
  }
  if (format.overflow == fields::Overflow::clamp && !std::isnan(value)) {
    return std::clamp(rounded, format.lowest, format.highest);
  }
  if (format.overflow == fields::Overflow::wrap && std::isfinite(rounded)) {
    const double turned = std::fmod(rounded - format.lowest, 360.0);
    return format.lowest + (turned < 0.0 ? turned + 360.0 : turned);
  }
  refuse(format.name, fmt::format("is {}, not from {} to {}", value, format.lowest, format.highest));
}

std::string padded(double value, const fields::Number& format) {
  const char* sign = value < 0.0 ? "-" : "+";
  const int width = format.digits + (format.decimals > 0 ? format.decimals + 1 : 0);
  return fmt::format("{}{:0{}.{}f}", format.has_sign() ? sign : "", std::abs(value), width, format.decimals);
}

std::string as_text(double value, const fields::Number& format) {
  const bool absent = format.absent && (std::isnan(value) || value == *format.absent);
  return padded(absent ? *format.absent : fit_to_range(value, format), format);
}

template <class Value>
std::string as_text(const std::optional<Value>& value, const fields::Number& format) {
  const bool absent = !value || std::isnan(*value);
  return padded(absent ? format.absent.value() : fit_to_range(*value, format), format);
}

std::string as_text(UtcTime time, const fields::Time& format) {
  using Hundredths = std::chrono::duration<std::int64_t, std::centi>;
  const auto rounded =
      format.with_seconds ? std::chrono::round<Hundredths>(time) : std::chrono::floor<Hundredths>(time);
  const auto midnight = std::chrono::floor<std::chrono::days>(rounded);
  const std::chrono::year year = std::chrono::year_month_day{midnight}.year();
  const auto day = (midnight - std::chrono::sys_days{year / 1 / 1}).count() + 1;
  const auto hundredths = (rounded - midnight).count();
  const auto minutes = hundredths / 6000;
  std::string text = fmt::format("{:02} {:03} {:02}{:02}", int{year} % 100, day, minutes / 60, minutes % 60);
  if (format.with_seconds) {
    text += fmt::format(" {:02}.{:02}", hundredths / 100 % 60, hundredths % 100);
  }
  return text;
}

std::string as_text(const std::optional<UtcTime>& time, const fields::Time& format) {
  return time ? as_text(*time, format) : "00 000 0000";
}

std::string as_text(const std::string& hex, const fields::Hex& format) {
  if (hex.size() != format.digits || hex.find_first_not_of("0123456789ABCDEFabcdef") != std::string::npos) {
    refuse(format.name, fmt::format("is not {} hex digits", format.digits));
  }
  return to_upper(hex);
}

std::string as_text(bool set, const fields::Flag& /*format*/) { return set ? "+" : "-"; }

struct TextWriter {
  std::string_view line_ending;
  std::string text;

  void joined(const auto& value, const auto& format) { text += as_text(value, format); }
  void field(const auto& value, const auto& format) { text += '/' + as_text(value, format); }
  void part(const auto& value, const auto& format) { text += ' ' + as_text(value, format); }
  void end_line() { text += line_ending; }
  void keyword_line(std::string_view keyword) { text += fmt::format("/{}{}", keyword, line_ending); }
  [[nodiscard]] static bool has_entry(int index, int count) { return index < count; }
  void unknown_fields() { text += "/00"; }

  void narrative(const std::string& words, bool as_field) {
    const std::vector<std::string> lines = narrative_lines(words);
    const std::size_t start = text.size();
    text += as_field && !lines.empty() ? "/" : "";
    for (const std::string& line : lines) {
      text.append(line).append(line_ending);
    }
    if (text.size() - start > longest_narrative) {
      refuse("text", fmt::format("has more than {} characters", longest_narrative));
    }
    text.append("QQQQ").append(line_ending);
  }
};

}  // namespace

std::string write_message(const Message& message, LineEnding ending) {
  const int sit_number = header_of(message).sit;
  if (const auto blank = layouts::blank_message(sit_number); !blank || blank->index() != message.index()) {
    refuse(fields::sit_number.name, fmt::format("{} belongs to another layout", sit_number));
  }
  constexpr std::array<std::string_view, 3> endings{"\n", "\r\n", "\r\r\n"};
  TextWriter writer{endings.at(static_cast<std::size_t>(ending))};
  Message copy = message;  // The reader shares the layouts, so they need a message they may change.
  layouts::header(writer, header_of(copy));
  layouts::rest(writer, copy);
  return writer.text;
}

}  // namespace sarlut::sit
