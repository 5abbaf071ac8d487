#include "calibration/base/input_field.hpp"

#include <fmt/format.h>

#include <cmath>

#include "calibration/base/position.hpp"
#include "calibration/base/typed_text.hpp"

namespace sarlut {
namespace {

constexpr std::size_t most_text_bytes = 200;
constexpr std::size_t most_long_text_bytes = 10'000;
constexpr std::size_t most_repeats = 50;

std::string checked_text(const InputField& field, std::string_view typed) {
  const bool long_text = field.kind == FieldKind::long_text;
  const std::size_t limit = long_text ? most_long_text_bytes : most_text_bytes;
  if (typed.size() > limit) {
    throw std::invalid_argument(fmt::format("longer than {} bytes", limit));
  }
  if (field.kind == FieldKind::password) {
    return std::string(typed);
  }
  std::string text(trim(clean_text(typed)));
  std::ranges::replace_if(
      text, [&](unsigned char c) { return c < ' ' && !(long_text && c == '\n'); }, ' ');
  return text;
}

std::string checked_number(const InputField& field, std::string_view text) {
  const double value = parse_typed_number(text);
  if (value < field.lowest || value > field.highest) {
    throw std::invalid_argument(fmt::format("must be from {} to {}", field.lowest, field.highest));
  }
  if (field.kind == FieldKind::integer && value != std::floor(value)) {
    throw std::invalid_argument("must be a whole number");
  }
  return fmt::format("{}", value);
}

std::string checked_choice(const std::vector<std::string>& choices, std::string text) {
  std::ranges::replace(text, '-', '_');
  for (const std::string& choice : choices) {
    std::string plain = to_upper(choice);
    std::ranges::replace(plain, '-', '_');
    if (plain == to_upper(text)) {
      return choice;
    }
  }
  throw std::invalid_argument(fmt::format("must be one of {}", fmt::join(choices, ", ")));
}

std::string checked_value(const InputField& field, const std::string& text) {
  switch (field.kind) {
    case FieldKind::number:
    case FieldKind::integer:
      return checked_number(field, text);
    case FieldKind::flag:
      return checked_choice({"true", "false"}, text);
    case FieldKind::choice:
      return checked_choice(field.choices, text);
    case FieldKind::time:
      if (const auto time = parse_utc(text)) {
        return format_utc(*time);
      }
      throw std::invalid_argument("must be a time such as 2026-04-27 12:00, in UTC");
    case FieldKind::position: {
      const Site point = parse_position(text);
      return fmt::format("{:.5f}, {:.5f}", point.lat_deg, point.lon_deg);
    }
    default:
      return text;
  }
}

}  // namespace

InputField number_field(std::string name, double lowest, double highest, std::string help) {
  return {.name = std::move(name),
          .kind = FieldKind::number,
          .help = std::move(help),
          .lowest = lowest,
          .highest = highest};
}

InputField integer_field(std::string name, double lowest, double highest, std::string help) {
  InputField field = number_field(std::move(name), lowest, highest, std::move(help));
  field.kind = FieldKind::integer;
  return field;
}

InputField choice_field(std::string name, std::vector<std::string> choices, std::string help) {
  return {.name = std::move(name),
          .kind = FieldKind::choice,
          .help = std::move(help),
          .choices = std::move(choices)};
}

InputField required(InputField field) {
  field.required = true;
  return field;
}

InputField repeated(InputField field) {
  field.repeated = true;
  return field;
}

FieldValues::FieldValues(const InputFields& fields, const TypedValues& values) {
  for (const auto& [name, typed] : values) {
    const auto field = std::ranges::find(fields, name, &InputField::name);
    if (field == fields.end()) {
      throw FieldError(excerpt(name), "no such field");
    }
    try {
      if (const std::string text = checked_text(*field, typed); !text.empty()) {
        values_[name].push_back(checked_value(*field, text));
      }
    } catch (const std::invalid_argument& error) {
      throw FieldError(name, error.what());
    }
    if (texts(name).size() > (field->repeated ? most_repeats : 1)) {
      throw FieldError(name, "too many values");
    }
  }
  for (const InputField& field : fields) {
    if (field.required && !has(field.name)) {
      throw FieldError(field.name, "required");
    }
  }
}

std::string FieldValues::text(const std::string& name) const {
  return has(name) ? values_.at(name).front() : "";
}

std::vector<std::string> FieldValues::texts(const std::string& name) const {
  return has(name) ? values_.at(name) : std::vector<std::string>();
}

std::optional<double> FieldValues::number(const std::string& name) const { return parse_number(text(name)); }

double FieldValues::number_or(const std::string& name, double otherwise) const {
  return number(name).value_or(otherwise);
}

double FieldValues::needed_number(const std::string& name, const std::string& reason) const {
  if (const auto value = number(name)) {
    return *value;
  }
  throw FieldError(name, "required " + reason);
}

std::optional<std::int64_t> FieldValues::integer(const std::string& name) const {
  return has(name) ? std::optional<std::int64_t>(std::llround(number_or(name, 0))) : std::nullopt;
}

std::optional<UtcTime> FieldValues::time(const std::string& name) const { return parse_utc(text(name)); }

std::optional<Site> FieldValues::position(const std::string& name) const {
  return has(name) ? std::optional(parse_position(text(name))) : std::nullopt;
}

}  // namespace sarlut
