#include "tools/console/api/records.hpp"

#include <algorithm>

#include "calibration/base/text.hpp"

namespace sarlut::console {
namespace {

Json fix_json(const mcc::Fix& fix) {
  return Json::object({{"kind", to_string(fix.kind)},
                       {"lat", fix.lat_deg},
                       {"lon", fix.lon_deg},
                       {"probability_percent", fix.probability_percent},
                       {"confidence", fix.confidence},
                       {"slack_km", fix.slack_km},
                       {"time", fix.time},
                       {"satellite", fix.satellite},
                       {"ellipse", Json::object({{"major_km", fix.ellipse.major_km},
                                                 {"minor_km", fix.ellipse.minor_km},
                                                 {"azimuth_deg", fix.ellipse.azimuth_deg}})}});
}

Json outcome_json(const std::optional<mcc::Outcome>& outcome) {
  if (!outcome) {
    return {};
  }
  return Json::object({{"centre", outcome->centre},
                       {"result", outcome->result},
                       {"cause", outcome->cause},
                       {"case_number", outcome->case_number},
                       {"time", outcome->time},
                       {"who", outcome->who}});
}

}  // namespace

Json alert_json(Api& api, const mcc::Alert& alert) {
  const auto in_case = api.cases.case_of(alert.id);
  return Json::object(
      {{"id", alert.id},
       {"hex_id", alert.hex_id},
       {"beacon_type", alert.beacon_type},
       {"country_code", alert.country_code},
       {"valid", alert.valid},
       {"ship_security", alert.ship_security},
       {"test", alert.test},
       {"frequency_hz", alert.frequency_hz},
       {"status", to_string(alert.status)},
       {"notice", to_string(alert.notice)},
       {"resolved", alert.resolved ? fix_json(*alert.resolved) : Json()},
       {"positions", Json::list(alert.positions, fix_json)},
       {"doubtful", alert.doubtful},
       {"regions", Json::list(alert.regions)},
       {"told", Json::list(alert.told)},
       {"first_heard", alert.first_heard},
       {"last_heard", alert.last_heard},
       {"changed", alert.changed},
       {"detections", alert.detections},
       {"ended", alert.ended},
       {"acknowledged_by", alert.acknowledged_by},
       {"suppressed", alert.suppressed},
       {"outcome", alert.closed ? outcome_json(api.mcc->outcome(alert.id)) : Json()},
       {"case", in_case ? Json::object({{"id", in_case->first}, {"number", in_case->second}}) : Json()}});
}

Json message_json(const mcc::StoredMessage& message, bool personal) {
  const bool only_figures = !message.outgoing && message.sit >= 121 && message.sit <= 147;
  return Json::object({{"id", message.id},
                       {"outgoing", message.outgoing},
                       {"peer", message.peer},
                       {"sit", message.sit},
                       {"number", message.number},
                       {"repeat_of", message.repeat_of},
                       {"time", message.time},
                       {"delivered", message.delivered},
                       {"text", personal || only_figures ? Json(message.text) : Json()}});
}

Json event_json(const mcc::LogEntry& event, bool personal) {
  return Json::object({{"alert_id", event.alert_id},
                       {"time", event.time},
                       {"rule", event.rule},
                       {"who", event.who},
                       {"text", personal || event.who.empty() ? Json(event.text) : Json()},
                       {"message", event.message ? message_json(*event.message, personal) : Json()}});
}

Json form_json(const mcc::Form& form) {
  Json json = Json::object();
  for (const auto& [name, value] : form) {
    json.add(name, value);
  }
  return json;
}

Json registration_json(const mcc::Registration& registration) {
  return Json::object({{"hex_id", registration.hex_id},
                       {"fields", form_json(registration.fields)},
                       {"action", registration.action},
                       {"reason", registration.reason},
                       {"time", registration.time},
                       {"who", registration.who}});
}

mcc::Alert existing_alert(const Api& api, std::int64_t alert_id) {
  if (auto alert = api.mcc != nullptr ? api.mcc->alert(alert_id) : std::nullopt) {
    return *alert;
  }
  throw NotFound("no such alert");
}

Field id_field(std::string name, bool required, bool repeated) {
  return {std::move(name), Kind::integer, required, {}, 1, 1e15, repeated};
}

Field destination_field(const mcc::Settings& settings, bool several) {
  Field field{.name = "destination", .kind = Kind::choice, .required = !several, .repeated = several};
  for (const mcc::Destination& destination : settings.destinations) {
    field.choices.push_back(destination.name);
  }
  return field;
}

Fields fields_of(std::span<const mcc::FormField> fields) {
  Fields converted;
  for (const mcc::FormField& field : fields) {
    Field& ours = converted.emplace_back(Field{std::string(field.name)});
    ours.labels = {std::string(field.english), std::string(field.portuguese)};
    if (!field.choices.empty()) {
      const auto choices = split(field.choices, ',');
      ours.kind = Kind::choice;
      ours.choices.assign(choices.begin(), choices.end());
    } else if (field.name == "remarks" || field.name == "narrative" || field.name == "emergency_contacts") {
      ours.kind = Kind::long_text;
    }
  }
  return converted;
}

mcc::Form given_values(const Call& call, const Form& form, std::span<const mcc::FormField> fields) {
  mcc::Form given;
  for (const auto& value : call.values()) {
    if (std::ranges::count(fields, value.first, &mcc::FormField::name) > 0) {
      given[value.first] = form.text(value.first);
    }
  }
  return given;
}

}  // namespace sarlut::console
