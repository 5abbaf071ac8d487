#include "calibration/base/input_field.hpp"

#include <fmt/format.h>

#include <GeographicLib/DMS.hpp>
#include <algorithm>
#include <array>
#include <cmath>

#include "calibration/base/text.hpp"

namespace sarlut::console {
namespace {

/// `08 30.0 S` as GeographicLib reads it: `08:30.0S`.
std::string joined_angle(std::string_view text) {
  std::string angle;
  for (const std::string_view part : split(text, ' ')) {
    const bool between_numbers = !angle.empty() && !part.empty() && std::isdigit(angle.back() & 0x7F) != 0 &&
                                 std::isdigit(part.front() & 0x7F) != 0;
    angle.append(between_numbers ? ":" : "").append(part);
  }
  std::ranges::replace(angle, ',', '.');
  return angle;
}

std::vector<std::string_view> two_angles(std::string_view text) {
  for (const char separator : {';', '/'}) {
    if (text.find(separator) != std::string_view::npos) {
      return split(text, separator);
    }
  }
  const std::size_t letter = text.find_first_of("NS");
  if (letter != std::string_view::npos && letter > 0) {
    const std::size_t rest = std::min(text.find_first_not_of(", ", letter + 1), text.size());
    return {text.substr(0, letter + 1), text.substr(rest)};
  }
  const bool one_comma = std::ranges::count(text, ',') == 1;
  return split(text, one_comma ? ',' : ' ');
}

std::string checked_text(const Field& field, std::string_view typed) {
  const bool long_text = field.kind == Kind::long_text;
  const std::size_t limit = long_text ? Form::most_long_text_bytes : Form::most_text_bytes;
  if (typed.size() > limit) {
    throw std::invalid_argument(fmt::format("longer than {} bytes", limit));
  }
  if (field.kind == Kind::password) {
    return std::string(typed);
  }
  std::string text(trim(clean_text(typed)));
  std::ranges::replace_if(
      text, [&](unsigned char c) { return c < ' ' && !(long_text && c == '\n'); }, ' ');
  return text;
}

std::string checked_number(const Field& field, std::string_view text) {
  const double value = parse_typed_number(text);
  if (value < field.lowest || value > field.highest) {
    throw std::invalid_argument(fmt::format("must be from {} to {}", field.lowest, field.highest));
  }
  if (field.kind == Kind::integer && value != std::floor(value)) {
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

std::string checked_value(const Field& field, const std::string& text) {
  switch (field.kind) {
    case Kind::number:
    case Kind::integer:
      return checked_number(field, text);
    case Kind::flag:
      return checked_choice({"true", "false"}, text);
    case Kind::choice:
      return checked_choice(field.choices, text);
    case Kind::time:
      if (const auto time = parse_utc(text)) {
        return format_utc(*time);
      }
      throw std::invalid_argument("must be a time such as 2026-04-27 12:00, in UTC");
    case Kind::position: {
      const Point point = parse_typed_point(text);
      return fmt::format("{:.5f}, {:.5f}", point.lat_deg, point.lon_deg);
    }
    default:
      return text;
  }
}

Json typed_json(const Field& field, const std::string& value) {
  const bool bare = field.kind == Kind::number || field.kind == Kind::integer || field.kind == Kind::flag;
  return bare ? Json::raw(value) : Json(value);
}

}  // namespace

double parse_typed_number(std::string_view text) {
  std::string plain(trim(text));
  if (const std::size_t comma = plain.find(','); comma != std::string::npos) {
    if (plain.size() - comma == 4 && !plain.starts_with("0,") && !plain.starts_with("-0,")) {
      throw std::invalid_argument("the comma could mark decimals or thousands: use a point, or leave it out");
    }
    plain[comma] = '.';
  }
  if (const auto value = parse_number(plain)) {
    return *value;
  }
  throw std::invalid_argument(fmt::format("\"{}\" is not a number", excerpt(text)));
}

Point parse_typed_point(std::string_view text) {
  const std::string upper = to_upper(trim(text));
  std::vector<std::string_view> angles = two_angles(upper);
  std::erase(angles, "");
  // `-8,5` is half a position with a decimal comma as readily as it is a whole one.
  if (angles.size() == 2 && upper.find_first_not_of("+-,0123456789") == std::string::npos) {
    throw std::invalid_argument("the comma could mark decimals: put a space after it");
  }
  if (angles.size() == 2) {
    try {
      Point point;
      if (angles[0].ends_with(',')) {
        angles[0].remove_suffix(1);
      }
      GeographicLib::DMS::DecodeLatLon(joined_angle(angles[0]), joined_angle(angles[1]), point.lat_deg,
                                       point.lon_deg);
      if (std::abs(point.lat_deg) <= 90.0 && std::abs(point.lon_deg) <= 180.0) {
        return point;
      }
    } catch (const GeographicLib::GeographicErr&) {  // Its wording speaks of the library's own syntax.
    }
  }
  throw std::invalid_argument("must be a latitude and a longitude, such as -8.5, -34.25 or 08 30 S 034 15 W");
}

Json describe(const Fields& fields) {
  static constexpr std::array kinds{"text", "long_text", "password", "number",  "integer",
                                    "flag", "choice",    "time",     "position"};
  return Json::list(fields, [](const Field& field) {
    return Json::object({{"name", field.name},
                         {"kind", kinds.at(static_cast<std::size_t>(field.kind))},
                         {"required", field.required},
                         {"repeated", field.repeated},
                         {"labels", Json::list(field.labels)},
                         {"choices", Json::list(field.choices)}});
  });
}

Form::Form(const Fields& fields, const Values& values) : fields_(&fields) {
  for (const auto& [name, typed] : values) {
    const auto field = std::ranges::find(fields, name, &Field::name);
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
  for (const Field& field : fields) {
    if (field.required && !has(field.name)) {
      throw FieldError(field.name, "required");
    }
  }
}

std::string Form::text(const std::string& name) const { return has(name) ? values_.at(name).front() : ""; }

std::vector<std::string> Form::texts(const std::string& name) const {
  return has(name) ? values_.at(name) : std::vector<std::string>();
}

std::optional<double> Form::number(const std::string& name) const { return parse_number(text(name)); }

double Form::needed_number(const std::string& name, const std::string& reason) const {
  if (const auto value = number(name)) {
    return *value;
  }
  throw FieldError(name, "required " + reason);
}

std::optional<UtcTime> Form::time(const std::string& name) const { return parse_utc(text(name)); }

std::optional<Point> Form::point(const std::string& name) const {
  return has(name) ? std::optional(parse_typed_point(text(name))) : std::nullopt;
}

Json Form::json() const {
  Json object = Json::object();
  for (const Field& field : *fields_) {
    if (has(field.name)) {
      object.add(field.name,
                 field.repeated ? Json::list(texts(field.name)) : typed_json(field, text(field.name)));
    }
  }
  return object;
}

}  // namespace sarlut::console
