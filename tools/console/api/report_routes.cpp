#include "tools/console/api/records.hpp"

#include "tools/console/api/shared_edits.hpp"

namespace sarlut::console {
namespace {

enum class ReportFormat { json, csv, html };
constexpr auto names_of(ReportFormat /*kind*/) { return std::array{"json", "csv", "html"}; }

Reply report_reply(const Call& call, const mcc::Report& report) {
  switch (call.query_choice<ReportFormat>("format")) {
    case ReportFormat::csv:
      return {to_csv(report), "text/csv", "report.csv"};
    case ReportFormat::html:
      return {to_html(report), "text/html"};
    default:
      return Json{{"title", report.title},
                  {"columns", report.columns},
                  {"rows", report.rows},
                  {"note", report.note},
                  {"rows_are_forms", report.rows_are_forms}};
  }
}

InputFields outcome_fields(const mcc::Settings& settings) {
  InputField centre{"centre", FieldKind::choice};
  for (const mcc::Destination& destination : settings.destinations) {
    if (destination.role != mcc::Role::mcc) {
      centre.choices.push_back(destination.name);
    }
  }
  return {required(centre),
          required(choice_field("result", {"real", "false", "undetermined"})),
          choice_field("cause", {"MU", "MF", "II", "CC", "AV", "DE"}),
          {"case_number"}};
}

InputField region_field(const mcc::Settings& settings) {
  std::set<std::string> names;
  for (const mcc::Destination& destination : settings.destinations) {
    names.insert(destination.regions.begin(), destination.regions.end());
  }
  return choice_field("region", {names.begin(), names.end()});
}

}  // namespace

void add_report_routes(Api& api) {
  mcc::Service& service = *api.mcc;
  api.form("region", {region_field(service.settings)});
  const InputFields& outcome = api.form("outcome", outcome_fields(service.settings));
  api.post("alerts/*/outcome", Role::operating, [&](Call& call) {
    const FieldValues given = call.values(outcome);
    call.detail = given.text("result");
    return edit_outcome(api, call, given, [&] {
      service.desk.record_outcome(existing_alert(api, call.id()).id,
                                  {given.text("centre"), parse_name<mcc::InquiryResult>(given.text("result")),
                                   given.text("cause"), given.text("case_number")},
                                  call.user.name, seen_news_count(call));
    });
  });
  const InputFields& event = api.form("event", mcc::event_report_fields());
  api.get("alerts/*/event", Role::operating, [&](Call& call) {
    mcc::FieldMap form = service.reports.event_form(existing_alert(api, call.id()).id);
    form["version"] = version_of(form);
    return Json(form);
  });
  api.post("alerts/*/event", Role::operating, [&](Call& call) {
    const std::int64_t id = existing_alert(api, call.id()).id;
    const mcc::FieldMap named = named_values(call, call.values(event), mcc::event_report_fields());
    return make_edit(
        call, [&] { return service.reports.event_form(id); }, named,
        [&] { service.desk.save_event_form(id, named, call.user.name); });
  });
  api.get("reports/event/*", Role::operating, [&](Call& call) {
    return report_reply(call, service.reports.event_report(existing_alert(api, call.id()).id));
  });
  api.get("reports/daily/*", Role::viewer, [&](Call& call) {
    return report_reply(call, service.reports.daily_report(call.parts[0], call.query("centre")));
  });
  api.get("reports/quarterly/*", Role::operating,
          [&](Call& call) { return report_reply(call, service.reports.quarterly_report(call.parts[0])); });
  api.get("reports/monthly/*", Role::viewer,
          [&](Call& call) { return report_reply(call, service.reports.monthly_report(call.parts[0])); });
}

}  // namespace sarlut::console
