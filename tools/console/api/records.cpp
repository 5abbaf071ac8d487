#include "tools/console/api/records.hpp"

#include <algorithm>

#include "calibration/base/text.hpp"

namespace sarlut::console {
namespace {

Json fix_json(const mcc::Fix& fix) {
  return {{"kind", name_of(fix.kind)},
          {"lat", fix.lat_deg},
          {"lon", fix.lon_deg},
          {"probability_percent", fix.probability_percent},
          {"confidence", fix.confidence},
          {"slack_km", fix.slack_km},
          {"time", format_utc(fix.time)},
          {"satellite", fix.satellite},
          {"ellipse",
           {{"major_km", fix.ellipse.major_km},
            {"minor_km", fix.ellipse.minor_km},
            {"azimuth_deg", fix.ellipse.azimuth_deg}}}};
}

Json outcome_json(const mcc::Outcome& outcome) {
  return {{"centre", outcome.centre},
          {"result", name_of(outcome.result)},
          {"cause", outcome.cause},
          {"case_number", outcome.case_number},
          {"time", format_utc(outcome.time)},
          {"who", outcome.who},
          {"version", version_of(outcome_record(outcome))}};
}

}  // namespace

Json alert_json(Api& api, const mcc::Alert& alert) {
  const auto in_case = api.cases.case_of(alert.id);
  const bool unsent = alert.owes_news || alert.owes_registry;
  std::vector<std::string> told = alert.told;
  std::erase_if(
      told, [&](const std::string& name) { return unsent || std::ranges::count(alert.waiting, name) > 0; });
  const Json json{
      {"id", alert.id},
      {"hex_id", alert.hex_id},
      {"beacon_type", alert.beacon_type},
      {"country_code", alert.country_code},
      {"valid", alert.valid},
      {"ship_security", alert.ship_security},
      {"test", alert.test},
      {"frequency_hz", json_or_null(alert.frequency_hz)},
      {"status", name_of(alert.status)},
      {"notice", name_of(alert.notice)},
      {"resolved", json_or_null(alert.resolved, fix_json)},
      {"positions", json_list(alert.positions, fix_json)},
      {"doubtful", alert.doubtful},
      {"regions", alert.regions},
      {"following", alert.told},
      {"told", told},
      {"waiting", alert.waiting},
      {"unsent", unsent},
      {"flaws", alert.flaws},
      {"news_count", alert.news_count},
      {"noticed", format_utc(alert.noticed)},
      {"first_heard", format_utc(alert.first_heard)},
      {"last_heard", format_utc(alert.last_heard)},
      {"changed", format_utc(alert.changed)},
      {"detections", alert.detections},
      {"ended", alert.ended},
      {"acknowledged_by", alert.acknowledged_by},
      {"suppressed", alert.suppressed},
      {"outcome", alert.closed ? json_or_null(api.mcc->archive.outcome(alert.id), outcome_json) : Json()},
      {"case", in_case ? Json{{"id", in_case->first}, {"number", in_case->second}} : Json()}};
  return with_twelve_digits(json);
}

Json message_json(const mcc::StoredMessage& message, bool personal) {
  // A received alert (SIT 121 to 147) holds only measurements, so anyone may read it.
  const bool only_figures = !message.outgoing && message.sit >= 121 && message.sit <= 147;
  return {{"id", message.id},
          {"outgoing", message.outgoing},
          {"peer", message.peer},
          {"sit", message.sit},
          {"number", message.number},
          {"repeat_of", message.repeat_of},
          {"time", format_utc(message.time)},
          {"delivered", json_or_null(message.delivered, format_utc)},
          {"text", personal || only_figures ? Json(message.text) : Json()}};
}

Json event_json(const mcc::LogEntry& event, bool personal) {
  return {{"alert_id", event.alert_id},
          {"time", format_utc(event.time)},
          {"rule", event.rule},
          {"who", event.who},
          {"text", personal || event.who.empty() ? Json(event.text) : Json()},
          {"message", event.message ? message_json(*event.message, personal) : Json()}};
}

Record outcome_record(const mcc::Outcome& outcome) {
  return {{"centre", outcome.centre},
          {"result", std::string(name_of(outcome.result))},
          {"cause", outcome.cause},
          {"case_number", outcome.case_number}};
}

Json registration_json(const mcc::Registration& registration) {
  return {{"hex_id", registration.hex_id},          {"fields", registration.fields},
          {"action", name_of(registration.action)}, {"reason", registration.reason},
          {"time", format_utc(registration.time)},  {"who", registration.who}};
}

std::optional<mcc::Alert> find_alert(const Api& api, std::int64_t alert_id) {
  return api.mcc != nullptr ? api.mcc->archive.alert(alert_id) : std::nullopt;
}

mcc::Alert existing_alert(const Api& api, std::int64_t alert_id) {
  if (auto alert = find_alert(api, alert_id)) {
    return *alert;
  }
  throw NotFound("no such alert");
}

std::optional<int> seen_news_count(const Call& call) {
  if (call.query("news_count").empty()) {
    return std::nullopt;
  }
  return static_cast<int>(call.query_number("news_count", 0, 1'000'000'000));
}

InputField id_field(std::string name) { return integer_field(std::move(name), 1, 1e15); }

InputField destination_field(const mcc::Settings& settings) {
  InputField field{"destination", FieldKind::choice};
  for (const mcc::Destination& destination : settings.destinations) {
    field.choices.push_back(destination.name);
  }
  return field;
}

mcc::FieldMap named_values(const Call& call, const FieldValues& given, const InputFields& fields) {
  mcc::FieldMap named;
  for (const auto& value : call.typed()) {
    if (std::ranges::count(fields, value.first, &InputField::name) > 0) {
      named[value.first] = given.text(value.first);
    }
  }
  return named;
}

}  // namespace sarlut::console
