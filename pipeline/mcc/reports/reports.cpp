#include "pipeline/mcc/reports/reports.hpp"

#include <fmt/format.h>

#include "calibration/base/escape.hpp"
#include "pipeline/mcc/model/forms.hpp"
#include "pipeline/mcc/rules/wording.hpp"
#include "pipeline/mcc/store/alerts.hpp"
#include "pipeline/mcc/store/beacons.hpp"

namespace sarlut::mcc {
namespace {

const char* yes_or_no(bool value) { return value ? "yes" : "no"; }

UtcTime start_of(const std::string& text, const char* rest, const char* example) {
  const auto time = parse_utc(text + rest);
  if (!time) {
    throw std::invalid_argument(fmt::format("'{}' is not written like {}", excerpt(text), example));
  }
  return *time;
}

std::chrono::year_month_day first_day_of(const std::string& quarter) {
  const std::string text = to_upper(quarter);
  const auto year = parse_integer(text.substr(0, 4));
  if (text.size() != 7 || !year || *year < 1980 || *year > 2200 || text.substr(4, 2) != "-Q" ||
      text[6] < '1' || text[6] > '4') {
    throw std::invalid_argument(fmt::format("'{}' is not written like {}", excerpt(quarter), "2026-Q2"));
  }
  return std::chrono::year(static_cast<int>(*year)) / (3 * (text[6] - '1') + 1) / 1;
}

std::string html_row(const std::vector<std::string>& cells, std::string_view tag) {
  std::string html = "<tr>";
  for (const std::string& cell : cells) {
    html += fmt::format("<{0}>{1}</{0}>", tag, escape_markup(cell));
  }
  return html + "</tr>\n";
}

std::string html_tables(const Report& report) {
  std::string html;
  for (const std::vector<std::string>& cells : report.rows) {
    if (!report.rows_are_forms) {
      html += html_row(cells, "td");
      continue;
    }
    html += "<table>";
    for (std::size_t index = 0; index < cells.size(); ++index) {
      html += html_row({report.columns[index], cells[index]}, "td");
    }
    html += "</table>\n";
  }
  return report.rows_are_forms ? html
                               : fmt::format("<table><thead>{}</thead><tbody>\n{}</tbody></table>",
                                             html_row(report.columns, "th"), html);
}

}  // namespace

Report Reports::daily_report(const std::string& day, const std::string& centre) const {
  const UtcTime from = start_of(day, "T00:00Z", "2026-04-27");
  const std::string name = centre.empty() ? "" : settings_.named_destination(centre).name;
  Report report{
      fmt::format("Inquiry report, {}, {}", name.empty() ? "all centres" : name, day),
      {"No.", "Date", "Centre", "Hex ID", "Type", "National", "Registered", "Outcome", "Cause", "Case"}};
  const Reader reader(store_);
  for (const auto& [alert_id, registered, outcome] :
       store::inquiries_ended(reader, from, from + std::chrono::days(1))) {
    const Alert alert = store::load_alert(reader, alert_id).alert;
    const bool national = settings_.is_own_country(alert.country_code);
    if (name.empty() || outcome.centre == name) {
      report.rows.push_back({std::to_string(report.rows.size() + 1), day, outcome.centre, alert.hex_id,
                             alert.beacon_type, yes_or_no(national), national ? yes_or_no(registered) : "",
                             name_of(outcome.result), outcome.cause, outcome.case_number});
    }
  }
  report.note = report.rows.empty() ? "No inquiry ended on this day." : causes_in_words;
  return report;
}

Report Reports::monthly_report(const std::string& month) const {
  const UtcTime from = start_of(month, "-01T00:00Z", "2026-04");
  const std::chrono::year_month_day first{std::chrono::floor<std::chrono::days>(from)};
  Report report{fmt::format("Alert statistics of {}, {}", settings_.name, month),
                {"Centre", "Type", "Beacons", "National", "Registered", "real", "false", "undetermined"},
                {},
                std::string(causes_in_words)};
  report.columns.insert(report.columns.end(), false_alert_causes.begin(), false_alert_causes.end());
  using Counts = std::map<std::string, int>;  // By column.
  std::map<std::pair<std::string, std::string>, Counts> groups;
  Counts total;
  const Reader reader(store_);
  for (const auto& [alert_id, registered, outcome] :
       store::inquiries_ended(reader, from, std::chrono::sys_days(first + std::chrono::months(1)))) {
    const Alert alert = store::load_alert(reader, alert_id).alert;
    const bool national = settings_.is_own_country(alert.country_code);
    for (Counts* counts : {&groups[{outcome.centre, alert.beacon_type}], &total}) {
      for (const std::string& column : std::vector<std::string>{"Beacons", national ? "National" : "",
                                                                national && registered ? "Registered" : "",
                                                                name_of(outcome.result), outcome.cause}) {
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

Report Reports::quarterly_report(const std::string& quarter) const {
  const std::chrono::year_month_day first = first_day_of(quarter);
  Report report{.title = fmt::format("SAR event reports of {}, {}", settings_.name, to_upper(quarter)),
                .rows_are_forms = true};
  for (const InputField& known : event_report_fields()) {
    report.columns.push_back(known.labels[0]);
  }
  const auto inquiries = store::inquiries_ended(Reader(store_), std::chrono::sys_days(first),
                                                std::chrono::sys_days(first + std::chrono::months(3)));
  std::vector<std::string> unwritten;
  for (const auto& inquiry : inquiries) {
    const bool saved = !store::event_form(Reader(store_), inquiry.alert_id).empty();
    if (!saved && inquiry.outcome.result != InquiryResult::real) {
      continue;
    }
    const FieldMap form = event_form(inquiry.alert_id);
    std::vector<std::string>& row = report.rows.emplace_back();
    for (const InputField& known : event_report_fields()) {
      row.push_back(field(form, known.name));
    }
    if (!saved) {
      unwritten.push_back(field(form, "hex_id"));
    }
  }
  if (report.rows.empty()) {
    report.note = "No real distress was closed in this quarter.";
  } else if (!unwritten.empty()) {
    report.note = fmt::format("Not filled in yet: {}.", fmt::join(unwritten, ", "));
  }
  return report;
}

FieldMap Reports::event_form(Id alert_id) const {
  const Reader from(store_);
  const AlertState state = store::load_alert(from, alert_id);
  const Alert& alert = state.alert;
  const std::optional<Registration> registered = store::registration(from, alert.hex_id);
  const std::string first_heard = minute_text(alert.first_heard);
  FieldMap form{{"region", alert.regions.size() == 1 ? alert.regions.front() : ""},
                {"date", first_heard.substr(0, 10)},
                {"time", first_heard.substr(11, 5)},
                {"beacon_type", alert.beacon_type},
                {"hex_id", alert.hex_id},
                {"frequency", alert.frequency_hz ? fmt::format("{:.4f} MHz", *alert.frequency_hz / 1e6) : ""},
                {"registered", yes_or_no(registered.has_value())},
                {"country_code", alert.valid ? std::to_string(alert.country_code) : ""},
                {"flag", std::string(beacon::country_name(alert.country_code).value_or(""))},
                {"mcc", settings_.name},
                {"meosar_first_alert", yes_or_no(state.first_heard_by_meo)},
                {"meosar_first_location", yes_or_no(state.first_located_by_meo.value_or(false))},
                {"case_number", store::outcome(from, alert_id).value_or(Outcome()).case_number}};
  if (const auto& place = alert.resolved) {
    form.insert({{"latitude", fmt::format("{:.4f}", place->lat_deg)},
                 {"longitude", fmt::format("{:.4f}", place->lon_deg)},
                 {"place", geography_.describe(place->lat_deg, place->lon_deg)}});
  }
  for (const char* name : {"vehicle_type", "vehicle_name", "call_sign"}) {
    form[name] = registered ? field(registered->fields, name) : "";
  }
  for (const auto& [name, value] : store::event_form(from, alert_id)) {
    form[name] = value;
  }
  return form;
}

Report Reports::event_report(Id alert_id) const {
  const FieldMap form = event_form(alert_id);
  Report report{"SAR event report, " + field(form, "hex_id"),
                {"Field", "Value"},
                {},
                "Due within five days of the end of the operation."};
  for (const InputField& known : event_report_fields()) {
    report.rows.push_back({known.labels[0], field(form, known.name)});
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
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en"><meta charset="utf-8"><title>{0}</title>
<style>
body {{ font: 10pt sans-serif; margin: 1.5em }} h1 {{ font-size: 14pt }} tr {{ break-inside: avoid }}
table + table {{ break-before: page; margin-top: 2em }}
table {{ border-collapse: collapse; width: 100% }} th, td {{ border: 1px solid #555; padding: .3em .5em; text-align: left }}
</style>
<h1>{0}</h1>
{1}
<p>{2}</p>
</html>
)",
                     escape_markup(report.title), html_tables(report), escape_markup(report.note));
}

}  // namespace sarlut::mcc
