#include "pipeline/mcc/registry/entry_checks.hpp"

#include <fmt/format.h>

#include "calibration/base/text.hpp"
#include "pipeline/beacon/message/typed_hex.hpp"
#include "pipeline/mcc/registry/search_text.hpp"

namespace sarlut::mcc {
namespace {

void refuse_rounded_number(std::string_view name, const std::string& text) {
  if (text.size() > 4 && (text[1] == '.' || text[1] == ',') &&
      to_upper(text).find("E+") != std::string::npos) {
    throw std::invalid_argument(fmt::format(
        "{}: a spreadsheet has turned it into the number {}; format the column as text and type it again",
        name, excerpt(text)));
  }
}

/// A whole number, with the grouping or the `.0` that a spreadsheet may have added taken off.
std::string whole_number(std::string_view name, std::string text) {
  const std::string typed = text;
  for (const std::string_view decimals : {".0", ",0", ".00", ",00"}) {
    text.resize(text.size() - (text.ends_with(decimals) ? decimals.size() : 0));
  }
  for (auto at = std::ssize(text) - 4;
       at > 0 && std::string_view(".,' ").find(text[at]) != std::string_view::npos; at -= 4) {
    text.erase(at, 1);
  }
  const auto number = parse_integer(text);
  if (!number || *number < 0) {
    throw std::invalid_argument(fmt::format("{}: '{}' is not a whole number", name, excerpt(typed)));
  }
  return std::to_string(*number);
}

std::string checked_value(const Settings& settings, const InputField& known, const std::string& text) {
  const std::string_view name = known.name;
  refuse_rounded_number(name, text);
  // A maker's serial number may have letters.
  const bool plain_serial = name == "serial_number" && text.size() < 12 &&
                            text.find_first_not_of("0123456789.,' ") == std::string::npos;
  if (plain_serial || name == "country_code" || name == "tac" || name == "mmsi" || name == "persons") {
    return whole_number(name, text);
  }
  if ((name == "phone" || name == "work_phone") && text.find_first_of("0123456789") == std::string::npos) {
    throw std::invalid_argument(fmt::format("{}: '{}' is not a telephone number", name, excerpt(text)));
  }
  if (name == "email" && text.find('@') == std::string::npos) {
    throw std::invalid_argument(fmt::format("{}: '{}' is not an e-mail address", name, excerpt(text)));
  }
  if (name == "home_centre") {
    const Destination& centre = settings.named_destination(text);
    if (centre.role == Role::mcc) {
      throw std::invalid_argument("home_centre: it must be a rescue centre, not an MCC");
    }
    return centre.name;
  }
  if (name == "replaces") {
    return checked_identity(text).identity.hex_id;
  }
  if (known.choices.empty()) {
    return text;
  }
  for (const std::string& choice : known.choices) {
    if (squeezed(choice) == squeezed(text)) {
      return choice;
    }
  }
  throw std::invalid_argument(
      fmt::format("{}: '{}' is none of {}", name, excerpt(text), fmt::join(known.choices, ",")));
}

void check_against_identity(const Settings& settings, const beacon::Decoded& decoded,
                            const FieldMap& fields) {
  const int country = decoded.identity.country_code;
  if (!settings.is_own_country(country) && field(fields, "country_code").empty()) {
    throw std::invalid_argument(
        fmt::format("the hex ID is coded for country {} ({}); if that is right, give it as country_code",
                    country, beacon::country_name(country).value_or("not allocated")));
  }
  beacon::Fields coded = decoded.reading.fields;
  coded["country_code"] = static_cast<double>(country);
  for (const char* name : {"beacon_type", "country_code", "tac", "serial_number", "aircraft_registration",
                           "aircraft_address", "mmsi", "call_sign"}) {
    const beacon::Value& value = beacon::value_of(coded, name);
    const auto plain = [](const std::string& text) {
      const std::string letters = squeezed(text);
      return letters.substr(std::min(letters.find_first_not_of('0'), letters.size()));
    };
    const std::string said = beacon::to_text(value);
    const bool says_nothing = beacon::is_none(value) || said == "unknown" || said == "test";
    if (!says_nothing && fields.contains(name) && plain(fields.at(name)) != plain(said)) {
      throw std::invalid_argument(
          fmt::format("{} is '{}', but the hex ID says {}", name, excerpt(fields.at(name)), said));
    }
  }
}

/// A long text, such as a list of contacts, keeps its lines.
std::string field_text(const InputField& known, std::string_view typed) {
  constexpr std::size_t longest_line_bytes = 300;
  constexpr std::size_t longest_text_bytes = 1000;
  if (known.kind != FieldKind::long_text) {
    return checked_text(typed, known.name, longest_line_bytes);
  }
  if (checked_text(typed, known.name, longest_text_bytes).empty()) {
    return {};
  }
  std::string text;
  for (const std::string_view line : split(typed, '\n')) {
    if (!line.empty()) {
      text += (text.empty() ? "" : "\n") + checked_text(line, known.name, longest_text_bytes);
    }
  }
  return text;
}

}  // namespace

beacon::Decoded checked_identity(std::string_view typed) {
  refuse_rounded_number("hex ID", std::string(typed));
  const std::string digits = beacon::typed_hex_digits(typed);
  if (digits.size() != 15 && digits.size() != 23) {
    throw std::invalid_argument(
        fmt::format("the hex ID '{}' has {} digits, not 15 or 23", excerpt(typed), digits.size()));
  }
  beacon::Decoded decoded = beacon::read_identity(digits);
  if (decoded.identity.hex_id != digits) {
    throw std::invalid_argument(fmt::format("the hex ID {} holds a position; with its default it is {}",
                                            digits, decoded.identity.hex_id));
  }
  return decoded;
}

FieldMap overlaid(const Settings& settings, FieldMap fields, const FieldMap& given) {
  for (const auto& [name, typed] : given) {
    const InputField& known = form_field(registration_fields(), "the registry", name);
    const std::string text = field_text(known, typed);
    if (text.empty()) {
      fields.erase(name);
    } else if (text != field(fields, name)) {  // What is on file passes, even if it would be refused today.
      fields[name] = checked_value(settings, known, text);
    }
  }
  return fields;
}

void check_entry(const Settings& settings, const beacon::Decoded& decoded, const FieldMap& fields) {
  if (!fields.contains("owner")) {
    throw std::invalid_argument("the owner is missing");
  }
  if (!fields.contains("phone") && !fields.contains("work_phone") && !fields.contains("emergency_contacts")) {
    throw std::invalid_argument("there is no phone, work_phone or emergency_contacts to call");
  }
  check_against_identity(settings, decoded, fields);
}

void check_coding(const Settings& settings, const beacon::Decoded& decoded, const FieldMap& fields) {
  if (!settings.is_own_country(decoded.identity.country_code) || fields.contains("coding_waiver")) {
    return;
  }
  const auto is_coded = [&](const std::string& name) {
    return !beacon::is_none(beacon::value_of(decoded.reading.fields, name));
  };
  // Some protocols do not tell the type.
  const std::string& type =
      fields.contains("beacon_type") ? fields.at("beacon_type") : decoded.identity.beacon_type;
  const std::string& kind = field(fields, "elt_kind");
  for (const CodingRule& rule : settings.coding_rules) {
    if (rule.beacon_type != type || std::ranges::any_of(rule.coded_by, is_coded)) {
      continue;
    }
    if (!rule.elt_kinds.empty() && kind.empty()) {
      throw std::invalid_argument("elt_kind is missing, and the national coding rules depend on it");
    }
    if (rule.elt_kinds.empty() || std::ranges::count(rule.elt_kinds, kind) != 0) {
      throw std::invalid_argument(fmt::format(
          "the national rules want this {} coded by {}; to register it as it is, say why in coding_waiver",
          type, fmt::join(rule.coded_by, " or ")));
    }
  }
}

}  // namespace sarlut::mcc
