// The beacon registry: rules G1 to G5.

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "calibration/base/csv.hpp"
#include "calibration/base/text.hpp"
#include "pipeline/beacon/message/typed_hex.hpp"
#include "pipeline/mcc/store/store.hpp"
#include "pipeline/sit/text.hpp"

namespace sarlut::mcc {
namespace {

constexpr auto registry_form = std::to_array<FormField>({
    {"owner", "Owner", "Proprietário"},
    {"operator", "Operator", "Operador"},
    {"phone", "Telephone", "Telefone"},
    {"work_phone", "Work telephone", "Telefone comercial"},
    {"email", "E-mail", "E-mail"},
    {"address", "Address", "Endereço"},
    {"emergency_contacts", "Emergency contacts", "Contatos de emergência"},
    {"home_base", "Home base", "Base de origem"},
    {"home_centre", "Home centre", "Centro responsável"},
    {"beacon_type", "Beacon type", "Tipo de baliza", "ELT,ELT(DT),EPIRB,PLB,SSAS"},
    {"elt_kind", "Kind of ELT", "Tipo de ELT", "AF,AP,AD,S"},
    {"country_code", "Country code", "Código do país"},
    {"tac", "Type approval", "Certificado"},
    {"serial_number", "Serial number", "Número de série"},
    {"beacon_model", "Beacon model", "Modelo da baliza"},
    {"other_beacons", "Other beacons", "Outras balizas"},
    {"vehicle_name", "Vehicle name", "Nome do veículo"},
    {"vehicle_type", "Vehicle type", "Tipo de veículo"},
    {"aircraft_registration", "Aircraft registration", "Matrícula"},
    {"aircraft_address", "24-bit address", "Endereço de 24 bits"},
    {"mmsi", "MMSI", "MMSI"},
    {"call_sign", "Call sign", "Indicativo"},
    {"colour", "Colour", "Cor"},
    {"persons", "Persons on board", "Pessoas a bordo"},
    {"communications", "Radio and navigation", "Rádio e navegação"},
    {"emergency_equipment", "Emergency equipment", "Equipamento de emergência"},
    {"use", "Use", "Uso"},
    {"replaces", "Replaces", "Substitui"},
    {"remarks", "Remarks", "Observações"},
});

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
  for (const FormField& known : registry_form) {
    if (key == squeezed(known.name) || key == squeezed(known.english) || key == squeezed(known.portuguese)) {
      return std::string(known.name);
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

std::string checked_value(const Settings& settings, const FormField& known, const std::string& text) {
  const std::string_view name = known.name;
  refuse_rounded_number(name, text);
  // A maker's serial number may have letters.
  const bool plain_serial = name == "serial_number" && text.size() < 12 &&
                            text.find_first_not_of("0123456789.,' ") == std::string::npos;
  if (plain_serial || name == "country_code" || name == "tac" || name == "mmsi" || name == "persons") {
    return whole_number(name, text);
  }
  if (name == "home_centre") {
    const Destination& centre = named_destination(settings, text);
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
  for (const std::string_view choice : split(known.choices, ',')) {
    if (squeezed(choice) == squeezed(text)) {
      return std::string(choice);
    }
  }
  throw std::invalid_argument(fmt::format("{}: '{}' is none of {}", name, excerpt(text), known.choices));
}

void check_against_identity(const Settings& settings, const beacon::Decoded& decoded, const Form& fields) {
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

Registration registration_in(const drivers::sqlite::Statement& row) {
  return {row.get<std::string>(1), decode_form(row.get<std::string>(2)),
          row.get<std::string>(3), row.get<std::string>(4),
          row.get<UtcTime>(5),     row.get<std::string>(6)};
}

std::optional<Registration> registered_as(drivers::sqlite::Database& database, const std::string& hex_id) {
  auto row = database.query("SELECT * FROM mcc_registry WHERE hex_id = ? AND in_force = 1", hex_id);
  return row.step() ? std::optional(registration_in(row)) : std::nullopt;
}

Form overlaid(const Settings& settings, Form fields, const Form& given) {
  for (const auto& [name, typed] : given) {
    const auto* known = std::ranges::find(registry_form, name, &FormField::name);
    if (known == registry_form.end()) {
      throw std::invalid_argument(fmt::format("the registry has no field '{}'", excerpt(name)));
    }
    if (const std::string text = checked_text(typed, name, name == "remarks" ? 1000 : 300); text.empty()) {
      fields.erase(name);
    } else {
      fields[name] = checked_value(settings, *known, text);
    }
  }
  return fields;
}

/// Checks and stores one change. An empty `action` is whichever fits. Returns it, or nothing if all is as it
/// was.
std::string change_registration(Core& core, std::string action, std::string_view typed_id, const Form& given,
                                const std::string& reason, const std::string& who) {
  const beacon::Decoded decoded = checked_identity(typed_id);
  const std::string& hex_id = decoded.identity.hex_id;
  const std::optional<Registration> held = registered_as(core.database, hex_id);
  if (action.empty()) {
    const bool same_owner = held && (!given.contains("owner") ||
                                     squeezed(given.at("owner")) == squeezed(field(held->fields, "owner")));
    action = same_owner ? "change" : "owner";
    action = held ? action : "new";
  }
  if (action != "new" && action != "owner" && action != "change" && action != "cancel") {
    throw std::invalid_argument(
        fmt::format("the action '{}' is none of new, owner, change and cancel", excerpt(action)));
  }
  if (held.has_value() == (action == "new")) {
    throw std::invalid_argument(
        fmt::format("{} is {}", hex_id, held ? "registered already" : "not registered"));
  }
  Form record{{"action", "register"},
              {"change", action},
              {"hex_id", hex_id},
              {"time", time_field(core.now())},
              {"who", checked_text(who, "the operator's name", 200)},
              {"reason", checked_text(reason, "the reason", 1000)}};
  Form fields = held && action != "owner" ? held->fields : Form();
  if (action != "cancel") {
    fields = overlaid(core.settings, fields, given);
    if (!fields.contains("owner")) {
      throw std::invalid_argument("the owner is missing");
    }
    if (!fields.contains("phone") && !fields.contains("work_phone") &&
        !fields.contains("emergency_contacts")) {
      throw std::invalid_argument("there is no phone, work_phone or emergency_contacts to call");
    }
    check_against_identity(core.settings, decoded, fields);
    if (held && fields == held->fields) {
      return {};
    }
  } else if (record["reason"].empty()) {
    throw std::invalid_argument("a cancellation needs a reason");
  }
  record["fields"] = encode_form(fields);
  apply_registration(core, record);
  core.settle(record);
  return action;
}

void import_row(Core& core, const std::vector<std::string>& columns, const CsvReader::Row& row,
                std::map<std::string, const CsvReader::Row*>& seen, const std::string& who,
                ImportResult& result) {
  Form given;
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
  std::string action = take("action");
  std::ranges::transform(action, action.begin(), [](unsigned char letter) { return std::tolower(letter); });
  const std::string reason = take("reason");
  const std::string done = change_registration(core, action, hex_id, given, reason, who);
  result.unchanged += done.empty() ? 1 : 0;
  result.added += done == "new" ? 1 : 0;
  result.changed += !done.empty() && done != "new" ? 1 : 0;
}

}  // namespace

std::span<const FormField> registration_fields() { return registry_form; }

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

std::optional<Registration> find_registration(drivers::sqlite::Database& from, const std::string& hex_id) {
  const auto found = registered_as(from, hex_id);
  return found || hex_id.size() <= 15 ? found : registered_as(from, hex_id.substr(0, 15));
}

void apply_registration(Core& core, const Form& record) {
  const std::string& hex_id = field(record, "hex_id");
  const std::string& change = field(record, "change");
  std::string search = hex_id;
  for (const auto& entry : decode_form(field(record, "fields"))) {
    search += ' ' + squeezed(entry.second);
  }
  core.database.run("UPDATE mcc_registry SET in_force = 0 WHERE hex_id = ? AND in_force = 1", hex_id);
  core.database.run("INSERT INTO mcc_registry VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)", hex_id,
                    field(record, "fields"), change, field(record, "reason"), time_in(record, "time"),
                    field(record, "who"), change != "cancel", search);
}

void Service::register_beacon(const std::string& action, std::string_view hex_id, const Form& fields,
                              const std::string& who) {
  Core::Change change(*core_);
  change_registration(*core_, action, hex_id, fields, "", who);
  change.commit();
}

void Service::cancel_registration(std::string_view hex_id, const std::string& reason,
                                  const std::string& who) {
  Core::Change change(*core_);
  change_registration(*core_, "cancel", hex_id, {}, reason, who);
  change.commit();
}

ImportResult Service::import_registry(std::string_view csv, const std::string& who) {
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
  Core::Change change(*core_);
  std::map<std::string, const CsvReader::Row*> seen;
  for (const CsvReader::Row& row : rows) {
    try {
      import_row(*core_, columns, row, seen, who, result);
    } catch (const std::invalid_argument& error) {
      result.errors.push_back({row.number, error.what()});
    }
  }
  if (!result.errors.empty()) {
    std::ranges::sort(result.errors, {}, &RowError::line);
    return {.errors = result.errors, .ignored_columns = result.ignored_columns};
  }
  change.commit();
  return result;
}

std::optional<Registration> Service::registration(std::string_view hex_id) const {
  return core_->read([&](drivers::sqlite::Database& database) {
    return find_registration(database, beacon::typed_hex_digits(hex_id));
  });
}

std::vector<Registration> Service::registration_history(std::string_view hex_id) const {
  return core_->read([&](drivers::sqlite::Database& database) {
    std::vector<Registration> history;
    for (auto row = database.query("SELECT * FROM mcc_registry WHERE hex_id = ? ORDER BY id DESC",
                                   beacon::typed_hex_digits(hex_id));
         row.step();) {
      history.push_back(registration_in(row));
    }
    return history;
  });
}

Page<Registration> Service::registrations(const std::string& search, std::int64_t offset,
                                          std::int64_t limit) const {
  const std::string where = " FROM mcc_registry WHERE in_force = 1 AND instr(search, ?1)";
  const std::string wanted = squeezed(search);
  return core_->read([&](drivers::sqlite::Database& database) {
    Page<Registration> page{.total = database.value<std::int64_t>("SELECT count(*)" + where, wanted).value()};
    for (auto row = database.query("SELECT *" + where + " ORDER BY hex_id LIMIT ?2 OFFSET ?3", wanted, limit,
                                   offset);
         row.step();) {
      page.items.push_back(registration_in(row));
    }
    return page;
  });
}

}  // namespace sarlut::mcc
