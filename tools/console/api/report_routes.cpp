#include "tools/console/api/records.hpp"

namespace sarlut::console {
namespace {

Reply report_reply(const Call& call, const mcc::Report& report) {
  const std::string format = call.query("format");
  if (format == "csv") {
    return {to_csv(report), "text/csv", "report.csv"};
  }
  if (format == "html") {
    return {to_html(report), "text/html"};
  }
  if (!format.empty() && format != "json") {
    throw FieldError("format", "must be one of json, csv, html");
  }
  return Json::object({{"title", report.title},
                       {"columns", Json::list(report.columns)},
                       {"rows", Json::list(report.rows, [](const auto& row) { return Json::list(row); })},
                       {"note", report.note}});
}

Fields outcome_fields(const mcc::Settings& settings) {
  Field centre{"centre", Kind::choice, true};
  for (const mcc::Destination& destination : settings.destinations) {
    if (destination.role != mcc::Role::mcc) {
      centre.choices.push_back(destination.name);
    }
  }
  return {centre,
          {"result", Kind::choice, true, {"real", "false", "undetermined"}},
          {"cause", Kind::choice, false, {"MU", "MF", "II", "CC", "AV", "DE"}},
          {"case_number"}};
}

}  // namespace

void add_report_routes(Api& api) {
  mcc::Service& service = *api.mcc;
  const Fields& outcome = api.form("outcome", outcome_fields(service.settings()));
  api.post("alerts/*/outcome", [&](Call& call) {
    const Form form = call.form(outcome);
    service.record_outcome(
        existing_alert(api, call.id()).id,
        {form.text("centre"), form.text("result"), form.text("cause"), form.text("case_number")},
        call.user.name);
    call.detail = form.text("result");
    return Reply();
  });
  const Fields& event = api.form("event", fields_of(mcc::event_report_fields()));
  api.get("alerts/*/event", Role::operating,
          [&](Call& call) { return form_json(service.event_form(existing_alert(api, call.id()).id)); });
  api.post("alerts/*/event", [&](Call& call) {
    service.save_event_form(existing_alert(api, call.id()).id,
                            given_values(call, call.form(event), mcc::event_report_fields()), call.user.name);
    return Reply();
  });
  api.get("reports/event/*", Role::operating, [&](Call& call) {
    return report_reply(call, service.event_report(existing_alert(api, call.id()).id));
  });
  api.get("reports/daily/*", Role::viewer, [&](Call& call) {
    return report_reply(call, service.daily_report(call.parts[0], call.query("centre")));
  });
  api.get("reports/monthly/*", Role::viewer,
          [&](Call& call) { return report_reply(call, service.monthly_report(call.parts[0])); });
}

}  // namespace sarlut::console
