// Inquiry outcomes and the reports of ICA 64-2 (2018), annexes A and B: rules M1 to M7.

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "calibration/base/escape.hpp"
#include "calibration/base/text.hpp"
#include "pipeline/mcc/rules/wording.hpp"
#include "pipeline/mcc/store/store.hpp"

namespace sarlut::mcc {
namespace {

constexpr std::array<std::string_view, 6> false_alert_causes{"MU", "MF", "II", "CC", "AV", "DE"};
constexpr std::string_view causes_in_words =
    "False alerts: MU mishandling, MF malfunction, II wrong installation, CC unusual weather, AV deliberate, "
    "DE cause unknown.";

constexpr auto event_form_fields = std::to_array<FormField>({
    {"region", "Region", "Região"},
    {"number", "Number/year", "Número/ano"},
    {"date", "a) Date", "a) Data"},
    {"time", "b) Time of the first alert (UTC)", "b) Hora do primeiro alerta (UTC)"},
    {"latitude", "c) Latitude", "c) Latitude"},
    {"longitude", "d) Longitude", "d) Longitude"},
    {"place", "e) Place", "e) Local"},
    {"incident_type", "f) Type of incident", "f) Tipo de incidente", "maritime,aviation,land"},
    {"beacon_type", "g) Beacon type", "g) Tipo de baliza"},
    {"hex_id", "h) Hex ID", "h) Hex ID"},
    {"frequency", "i) Frequency", "i) Frequência"},
    {"registered", "j) Valid registration available", "j) Registro válido disponível", "yes,no"},
    {"country_code", "k) Country code", "k) Código do país"},
    {"vehicle_type", "l) Vehicle type", "l) Tipo de veículo"},
    {"vehicle_name", "m) Vehicle name", "m) Nome do veículo"},
    {"flag", "n) Flag", "n) Bandeira"},
    {"call_sign", "o) Call sign", "o) Indicativo"},
    {"mcc", "p) Reporting MCC", "p) MCC relator"},
    {"meosar_first_alert", "q) MEOSAR gave the first alert", "q) MEOSAR deu o primeiro alerta", "yes,no"},
    {"meosar_first_location", "r) MEOSAR gave the first location", "r) MEOSAR deu a primeira posição",
     "yes,no"},
    {"persons_involved", "s) Persons involved", "s) Pessoas envolvidas"},
    {"persons_rescued", "t) Persons rescued, alive or dead", "t) Pessoas resgatadas, com ou sem vida"},
    {"role", "u) Role of Cospas-Sarsat", "u) Papel do Cospas-Sarsat",
     "only alert,first alert,supporting data,data not used"},
    {"narrative", "v) Narrative", "v) Narrativa"},
    {"case_number", "Case number", "Número do caso"},
    {"sent_by", "Sent for review (name, date)", "Enviado para revisão (nome, data)"},
    {"reviewed_by", "Reviewed (name, date)", "Revisado (nome, data)"},
    {"passed_on_by", "Sent to the MCC (name, date)", "Enviado ao MCC (nome, data)"},
    {"entered_by", "Entered by the MCC (name, date)", "Inserido pelo MCC (nome, data)"},
});

const char* yes_or_no(bool value) { return value ? "yes" : "no"; }

Outcome outcome_in(const drivers::sqlite::Statement& row) {
  return {row.get<std::string>(1), row.get<std::string>(2), row.get<std::string>(3),
          row.get<std::string>(4), row.get<UtcTime>(5),     row.get<std::string>(6)};
}

struct Inquiry {
  Alert alert;
  Outcome outcome;
  bool registered = false;
};

std::vector<Inquiry> inquiries_ended(Core& core, UtcTime from, UtcTime until) {
  return core.read([&](drivers::sqlite::Database& database) {
    std::vector<Inquiry> all;
    for (auto row = database.query(
             "SELECT * FROM mcc_outcomes WHERE time_ns >= ? AND time_ns < ? ORDER BY time_ns, alert_id", from,
             until);
         row.step();) {
      all.push_back(
          {Core::track(database, row.get<std::int64_t>(0)).alert, outcome_in(row), row.get<bool>(7)});
    }
    return all;
  });
}

UtcTime start_of(const std::string& text, const char* rest, const char* example) {
  const auto time = parse_utc(text + rest);
  if (!time) {
    throw std::invalid_argument(fmt::format("'{}' is not written like {}", excerpt(text), example));
  }
  return *time;
}

}  // namespace

std::span<const FormField> event_report_fields() { return event_form_fields; }

void Service::record_outcome(std::int64_t alert_id, Outcome outcome, const std::string& who) {
  outcome.cause = to_upper(trim(outcome.cause));
  if (outcome.result != "real" && outcome.result != "false" && outcome.result != "undetermined") {
    throw std::invalid_argument("the result is real, false or undetermined");
  }
  if (outcome.result == "false" ? std::ranges::count(false_alert_causes, outcome.cause) == 0
                                : !outcome.cause.empty()) {
    throw std::invalid_argument(fmt::format("a false alert, and no other, has a cause. {}", causes_in_words));
  }
  Core::Change change(*core_);
  Form record = action_record(*core_, "outcome", alert_id, who);
  record.insert({{"centre", named_destination(settings(), outcome.centre).name},
                 {"result", outcome.result},
                 {"cause", outcome.cause},
                 {"case_number", checked_text(outcome.case_number, "the case number", 100)}});
  apply_action(*core_, record);
  core_->settle(record);
  change.commit();
}

std::optional<Outcome> Service::outcome(std::int64_t alert_id) const {
  return core_->read([&](drivers::sqlite::Database& database) {
    auto row = database.query("SELECT * FROM mcc_outcomes WHERE alert_id = ?", alert_id);
    return row.step() ? std::optional(outcome_in(row)) : std::nullopt;
  });
}

Report Service::daily_report(const std::string& day, const std::string& centre) const {
  const UtcTime from = start_of(day, "T00:00Z", "2026-04-27");
  const std::string name = centre.empty() ? "" : named_destination(settings(), centre).name;
  Report report{
      fmt::format("Inquiry report, {}, {}", name.empty() ? "all centres" : name, day),
      {"No.", "Date", "Centre", "Hex ID", "Type", "National", "Registered", "Outcome", "Cause", "Case"}};
  for (const auto& [alert, outcome, registered] :
       inquiries_ended(*core_, from, from + std::chrono::days(1))) {
    const bool national = settings().is_own_country(alert.country_code);
    if (name.empty() || outcome.centre == name) {
      report.rows.push_back({std::to_string(report.rows.size() + 1), day, outcome.centre, alert.hex_id,
                             alert.beacon_type, yes_or_no(national), national ? yes_or_no(registered) : "",
                             outcome.result, outcome.cause, outcome.case_number});
    }
  }
  report.note = report.rows.empty() ? "No inquiry ended on this day." : causes_in_words;
  return report;
}

Report Service::monthly_report(const std::string& month) const {
  const UtcTime from = start_of(month, "-01T00:00Z", "2026-04");
  const std::chrono::year_month_day first{std::chrono::floor<std::chrono::days>(from)};
  Report report{fmt::format("Alert statistics of {}, {}", settings().name, month),
                {"Centre", "Type", "Beacons", "National", "Registered", "real", "false", "undetermined"},
                {},
                std::string(causes_in_words)};
  report.columns.insert(report.columns.end(), false_alert_causes.begin(), false_alert_causes.end());
  using Counts = std::map<std::string, int>;  // By column.
  std::map<std::pair<std::string, std::string>, Counts> groups;
  Counts total;
  for (const auto& [alert, outcome, registered] :
       inquiries_ended(*core_, from, std::chrono::sys_days(first + std::chrono::months(1)))) {
    const bool national = settings().is_own_country(alert.country_code);
    for (Counts* counts : {&groups[{outcome.centre, alert.beacon_type}], &total}) {
      for (const std::string& column : std::vector<std::string>{"Beacons", national ? "National" : "",
                                                                national && registered ? "Registered" : "",
                                                                outcome.result, outcome.cause}) {
        ++(*counts)[column];
      }
    }
  }
  const auto add_row = [&report](std::vector<std::string> row, Counts& counts) {
    while (row.size() < report.columns.size()) {
      row.push_back(std::to_string(counts[report.columns[row.size()]]));
    }
    report.rows.push_back(row);
  };
  for (auto& [group, counts] : groups) {
    add_row({group.first, group.second}, counts);
  }
  add_row({"Total", ""}, total);
  return report;
}

Form Service::event_form(std::int64_t alert_id) const {
  const auto [track, saved] = core_->read([&](drivers::sqlite::Database& database) {
    return std::pair(
        Core::track(database, alert_id),
        database.value<std::string>("SELECT fields FROM mcc_event_forms WHERE alert_id = ?", alert_id));
  });
  const Alert& alert = track.alert;
  const std::optional<Registration> registered = registration(alert.hex_id);
  const std::string first_heard = minute_text(alert.first_heard);
  Form form{{"region", alert.regions.size() == 1 ? alert.regions.front() : ""},
            {"date", first_heard.substr(0, 10)},
            {"time", first_heard.substr(11, 5)},
            {"beacon_type", alert.beacon_type},
            {"hex_id", alert.hex_id},
            {"frequency", alert.frequency_hz ? fmt::format("{:.4f} MHz", *alert.frequency_hz / 1e6) : ""},
            {"registered", yes_or_no(registered.has_value())},
            {"country_code", alert.valid ? std::to_string(alert.country_code) : ""},
            {"flag", std::string(beacon::country_name(alert.country_code).value_or(""))},
            {"mcc", settings().name},
            {"meosar_first_alert", yes_or_no(track.first_heard_by_meo)},
            {"meosar_first_location", yes_or_no(track.first_located_by_meo.value_or(false))},
            {"case_number", outcome(alert_id).value_or(Outcome()).case_number}};
  if (const auto& place = alert.resolved) {
    form.insert({{"latitude", fmt::format("{:.4f}", place->lat_deg)},
                 {"longitude", fmt::format("{:.4f}", place->lon_deg)},
                 {"place", describe_place(place->lat_deg, place->lon_deg)}});
  }
  for (const char* name : {"vehicle_type", "vehicle_name", "call_sign"}) {
    form[name] = registered ? field(registered->fields, name) : "";
  }
  for (const auto& [name, value] : decode_form(saved.value_or("{}"))) {
    form[name] = value;
  }
  return form;
}

void Service::save_event_form(std::int64_t alert_id, const Form& fields, const std::string& who) {
  Core::Change change(*core_);
  Form saved = decode_form(
      core_->database.value<std::string>("SELECT fields FROM mcc_event_forms WHERE alert_id = ?", alert_id)
          .value_or("{}"));
  for (const auto& [name, typed] : fields) {
    const auto* known = std::ranges::find(event_form_fields, name, &FormField::name);
    if (known == event_form_fields.end()) {
      throw std::invalid_argument(fmt::format("the event report has no field '{}'", excerpt(name)));
    }
    const std::string text = checked_text(typed, name, name == "narrative" ? 20'000 : 300);
    if (!text.empty() && !known->choices.empty() &&
        std::ranges::count(split(known->choices, ','), text) == 0) {
      throw std::invalid_argument(fmt::format("{} is one of {}", name, known->choices));
    }
    saved[name] = text;
  }
  std::erase_if(saved, [](const auto& entry) { return entry.second.empty(); });
  Form record = action_record(*core_, "event_form", alert_id, who);
  record["fields"] = encode_form(saved);
  apply_action(*core_, record);
  core_->settle(record);
  change.commit();
}

Report Service::event_report(std::int64_t alert_id) const {
  const Form form = event_form(alert_id);
  Report report{"SAR event report, " + field(form, "hex_id"),
                {"Field", "Value"},
                {},
                "Due within five days of the end of the operation."};
  for (const FormField& known : event_form_fields) {
    report.rows.push_back({std::string(known.english), field(form, std::string(known.name))});
  }
  return report;
}

std::string to_csv(const Report& report) {
  std::string csv = "\xEF\xBB\xBF";
  const auto add_row = [&csv](const std::vector<std::string>& cells) {
    for (const std::string& cell : cells) {
      const bool negative_number = cell.starts_with('-') && parse_number(cell);
      csv += (negative_number ? cell : csv_text(cell)) + (&cell == &cells.back() ? "\r\n" : ",");
    }
  };
  add_row(report.columns);
  std::ranges::for_each(report.rows, add_row);
  return csv;
}

std::string to_html(const Report& report) {
  const auto row = [](const std::vector<std::string>& cells, std::string_view tag) {
    std::string html = "<tr>";
    for (const std::string& cell : cells) {
      html += fmt::format("<{0}>{1}</{0}>", tag, escape_markup(cell));
    }
    return html + "</tr>\n";
  };
  std::string body;
  for (const std::vector<std::string>& cells : report.rows) {
    body += row(cells, "td");
  }
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en"><meta charset="utf-8"><title>{0}</title>
<style>
body {{ font: 10pt sans-serif; margin: 1.5em }} h1 {{ font-size: 14pt }} tr {{ break-inside: avoid }}
table {{ border-collapse: collapse; width: 100% }} th, td {{ border: 1px solid #555; padding: .3em .5em; text-align: left }}
</style>
<h1>{0}</h1>
<table><thead>{1}</thead><tbody>
{2}</tbody></table>
<p>{3}</p>
</html>
)",
                     escape_markup(report.title), row(report.columns, "th"), body,
                     escape_markup(report.note));
}

}  // namespace sarlut::mcc
