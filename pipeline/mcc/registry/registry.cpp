#include "pipeline/mcc/registry/registry.hpp"

#include <fmt/core.h>

#include "calibration/base/csv.hpp"
#include "pipeline/beacon/message/typed_hex.hpp"
#include "pipeline/mcc/dispatch/dispatch.hpp"
#include "pipeline/mcc/store/beacons.hpp"
#include "pipeline/sit/text.hpp"

namespace sarlut::mcc {
namespace {

/// Capitals and digits alone, so that texts compare however they were typed.
std::string squeezed(std::string_view text) {
  std::string letters = sit::teleprinter_line(text);
  for (std::size_t at = 0; (at = letters.find("(UNDERSCORE)")) != std::string::npos;) {
    letters.erase(at, std::string_view("(UNDERSCORE)").size());
  }
  std::erase_if(letters, [](unsigned char letter) { return std::isalnum(letter) == 0; });
  return letters;
}

/// Empty for a heading that we do not know.
std::string column_named(std::string_view heading) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 16> others{
      {{"HEXID", "hex_id"},
       {"HEX", "hex_id"},
       {"15HEXID", "hex_id"},
       {"IDHEX", "hex_id"},
       {"BEACONID", "hex_id"},
       {"CODIGOHEX", "hex_id"},
       {"CODIGOHEXADECIMAL", "hex_id"},
       {"ACTION", "action"},
       {"ACAO", "action"},
       {"REASON", "reason"},
       {"MOTIVO", "reason"},
       {"OWNERNAME", "owner"},
       {"PHONENUMBER", "phone"},
       {"TYPE", "beacon_type"},
       {"TIPO", "beacon_type"},
       {"COLOR", "colour"}}};
  const std::string key = squeezed(heading.substr(0, 100));
  for (const auto& [other, name] : others) {
    if (key == other) {
      return std::string(name);
    }
  }
  for (const InputField& known : registration_fields()) {
    if (key == squeezed(known.name) || key == squeezed(known.labels[0]) || key == squeezed(known.labels[1])) {
      return known.name;
    }
  }
  return {};
}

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

FieldMap overlaid(const Settings& settings, FieldMap fields, const FieldMap& given) {
  for (const auto& [name, typed] : given) {
    const InputField& known = form_field(registration_fields(), "the registry", name);
    if (const std::string text = checked_text(typed, name, name == "remarks" ? 1000 : 300); text.empty()) {
      fields.erase(name);
    } else {
      fields[name] = checked_value(settings, known, text);
    }
  }
  return fields;
}

/// Checks and stores one change. Without an `action` it takes whichever fits. Returns what it did, or nothing
/// if all is as it was.
std::optional<RegistryAction> change_registration(Transaction& to, const Settings& settings,
                                                  std::optional<RegistryAction> action,
                                                  std::string_view typed_id, const FieldMap& given,
                                                  const std::string& reason, const std::string& who) {
  const beacon::Decoded decoded = checked_identity(typed_id);
  const std::string& hex_id = decoded.identity.hex_id;
  const std::optional<Registration> held = store::registered_as(to, hex_id);
  if (!action && held) {
    const bool same_owner =
        !given.contains("owner") || squeezed(given.at("owner")) == squeezed(field(held->fields, "owner"));
    action = same_owner ? RegistryAction::change : RegistryAction::owner;
  }
  action = action.value_or(RegistryAction::add);
  if (held.has_value() == (action == RegistryAction::add)) {
    throw std::invalid_argument(
        fmt::format("{} is {}", hex_id, held ? "registered already" : "not registered"));
  }
  FieldMap record = signed_record(Action::registration, to.now(), who,
                                  {{"change", name_of(*action)},
                                   {"hex_id", hex_id},
                                   {"reason", checked_text(reason, "the reason", 1000)}});
  FieldMap fields = held && action != RegistryAction::owner ? held->fields : FieldMap();
  if (action != RegistryAction::cancel) {
    fields = overlaid(settings, fields, given);
    if (!fields.contains("owner")) {
      throw std::invalid_argument("the owner is missing");
    }
    if (!fields.contains("phone") && !fields.contains("work_phone") &&
        !fields.contains("emergency_contacts")) {
      throw std::invalid_argument("there is no phone, work_phone or emergency_contacts to call");
    }
    check_against_identity(settings, decoded, fields);
    if (held && fields == held->fields) {
      return {};
    }
  } else if (record["reason"].empty()) {
    throw std::invalid_argument("a cancellation needs a reason");
  }
  record["fields"] = encode_fields(fields);
  apply_registration(to, record);
  dispatch(to, settings, record);
  return action;
}

void import_row(Transaction& to, const Settings& settings, const std::vector<std::string>& columns,
                const CsvReader::Row& row, std::map<std::string, const CsvReader::Row*>& seen,
                const std::string& who, ImportResult& result) {
  FieldMap given;
  for (std::size_t index = 0; index < columns.size(); ++index) {
    given[columns[index]] = row.cells[index];
  }
  const auto take = [&given](const char* name) {
    const auto node = given.extract(name);
    return node ? node.mapped() : "";
  };
  take("");
  const std::string hex_id = checked_identity(take("hex_id")).identity.hex_id;
  if (const auto [earlier, is_new] = seen.try_emplace(hex_id, &row); !is_new) {
    if (earlier->second->cells == row.cells) {
      return;
    }
    throw std::invalid_argument(fmt::format("{} is also in row {}", hex_id, earlier->second->number));
  }
  const std::string action = take("action");
  const std::string reason = take("reason");
  const auto done = change_registration(
      to, settings, action.empty() ? std::nullopt : std::optional(parse_name<RegistryAction>(action)), hex_id,
      given, reason, who);
  if (!done) {
    ++result.unchanged;
  } else {
    ++(done == RegistryAction::add ? result.added : result.changed);
  }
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

void apply_registration(Transaction& to, const FieldMap& record) {
  const Registration entry{field(record, "hex_id"),
                           decode_fields(field(record, "fields")),
                           parse_name<RegistryAction>(field(record, "change")),
                           field(record, "reason"),
                           time_in(record, "time"),
                           field(record, "who")};
  std::string search = entry.hex_id;
  for (const auto& [name, value] : entry.fields) {
    search += ' ' + squeezed(value);
  }
  store::add_registration(to, entry, search);
}

void Registry::enter(RegistryAction action, std::string_view hex_id, const FieldMap& fields,
                     const std::string& who) {
  Transaction to(store_);
  change_registration(to, settings_, action, hex_id, fields, "", who);
  to.commit();
}

void Registry::cancel(std::string_view hex_id, const std::string& reason, const std::string& who) {
  Transaction to(store_);
  change_registration(to, settings_, RegistryAction::cancel, hex_id, {}, reason, who);
  to.commit();
}

ImportResult Registry::import_csv(std::string_view csv, const std::string& who) {
  if (csv.size() > largest_registry_bytes) {
    return {.errors = {{1, fmt::format("the file is larger than {} MiB", largest_registry_bytes >> 20U)}}};
  }
  if (csv.starts_with("PK\x03\x04") || csv.starts_with("\xD0\xCF\x11\xE0")) {
    return {.errors = {{1, "this is a workbook; save it as CSV"}}};
  }
  TextStream text = TextStream::of(csv);
  CsvReader sheet(text, [](std::string_view cell) { return column_named(cell) == "hex_id"; });
  if (sheet.header().cells.empty()) {
    return {.errors = {{1, "no row names the columns; it needs at least hex_id, owner and phone"}}};
  }
  ImportResult result;
  std::vector<std::string> columns;
  for (const std::string& heading : sheet.header().cells) {
    const std::string name = column_named(heading);
    if (name.empty() && !heading.empty()) {
      result.ignored_columns.push_back(excerpt(heading));
    } else if (!name.empty() && std::ranges::count(columns, name) != 0) {
      return {.errors = {{sheet.header().number, fmt::format("two columns hold {}", name)}}};
    }
    columns.push_back(name);
  }
  std::vector<CsvReader::Row> rows;
  while (auto row = sheet.next()) {
    if (row->error.empty()) {
      rows.push_back(std::move(*row));
    } else {
      result.errors.push_back({row->number, row->error});
    }
  }
  Transaction to(store_);
  std::map<std::string, const CsvReader::Row*> seen;
  for (const CsvReader::Row& row : rows) {
    try {
      import_row(to, settings_, columns, row, seen, who, result);
    } catch (const std::invalid_argument& error) {
      result.errors.push_back({row.number, error.what()});
    }
  }
  if (!result.errors.empty()) {
    std::ranges::sort(result.errors, {}, &RowError::line);
    return {.errors = result.errors, .ignored_columns = result.ignored_columns};
  }
  to.commit();
  return result;
}

std::optional<Registration> Registry::find(std::string_view hex_id) const {
  return store::registration(Reader(store_), beacon::typed_hex_digits(hex_id));
}

std::vector<Registration> Registry::history(std::string_view hex_id) const {
  return store::registration_history(Reader(store_), beacon::typed_hex_digits(hex_id));
}

Page<Registration> Registry::search(const std::string& text, std::int64_t offset, std::int64_t limit) const {
  return store::search_registry(Reader(store_), squeezed(text), offset, limit);
}

}  // namespace sarlut::mcc
