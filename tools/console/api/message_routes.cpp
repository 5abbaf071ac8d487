#include "tools/console/api/records.hpp"

namespace sarlut::console {
namespace {

Json test_json(const mcc::BeaconTest& test, bool personal) {
  return {{"id", test.id},
          {"purpose", test.purpose},
          {"place", test.place},
          {"description", personal ? Json(test.description) : Json()},
          {"contact", personal ? Json(test.contact) : Json()},
          {"start", format_utc(test.start)},
          {"end", format_utc(test.end)},
          {"hex_ids", test.hex_ids},
          {"who", test.who}};
}

void add_test_routes(Api& api) {
  mcc::Service& service = *api.mcc;
  const InputFields& fields = api.form("test", {required({"purpose"}),
                                                required({"place"}),
                                                required({"start", FieldKind::time}),
                                                required({"end", FieldKind::time}),
                                                required({"contact"}),
                                                {"short_notice", FieldKind::flag},
                                                required({"description", FieldKind::long_text}),
                                                required(repeated({"hex_ids"}))});
  api.get("tests", Role::viewer, [&](Call& call) {
    return json_list(service.archive.tests(),
                     [&](const auto& test) { return test_json(test, call.sees_personal_data()); });
  });
  api.post("tests", Role::operating, [&](Call& call) {
    const FieldValues given = call.values(fields);
    const mcc::BeaconTest test{.purpose = given.text("purpose"),
                               .description = given.text("description"),
                               .place = given.text("place"),
                               .contact = given.text("contact"),
                               .start = given.time("start").value_or(UtcTime()),
                               .end = given.time("end").value_or(UtcTime()),
                               .hex_ids = given.texts("hex_ids"),
                               .short_notice = given.flag("short_notice")};
    return Json{{"id", service.desk.schedule_test(test, call.user.name)}};
  });
  api.post("tests/*/cancel", Role::operating,
           [&](Call& call) { service.desk.cancel_test(call.id(), call.user.name); });
}

}  // namespace

void add_message_routes(Api& api) {
  mcc::Service& service = *api.mcc;
  api.get("messages", Role::viewer, [&](Call& call) {
    const std::string words = mcc::checked_text(call.query("search"), "the search", 200);
    return page_json(words.empty() ? service.archive.messages(call.offset(), call.limit())
                                   : service.archive.search_messages(words, call.sees_personal_data(),
                                                                     call.offset(), call.limit()),
                     [&](const auto& message) { return message_json(message, call.sees_personal_data()); });
  });
  const InputFields& narrative = api.form(
      "narrative", {required(choice_field("sit", {"915", "605"})),
                    repeated(destination_field(service.settings)), required({"text", FieldKind::long_text})});
  api.post("messages", Role::operating, [&](Call& call) {
    const FieldValues given = call.values(narrative);
    service.desk.send_narrative(std::stoi(given.text("sit")), given.texts("destination"), given.text("text"),
                                call.user.name);
    call.detail = fmt::format("SIT {} {}", given.text("sit"), fmt::join(given.texts("destination"), " "));
  });
  const InputFields& resend =
      api.form("resend", {required(destination_field(service.settings)),
                          required(integer_field("first", 1, 99'999)), integer_field("last", 1, 99'999)});
  api.post("messages/resend", Role::operating, [&](Call& call) {
    const FieldValues given = call.values(resend);
    const int first = std::stoi(given.text("first"));
    const int last = given.has("last") ? std::stoi(given.text("last")) : first;
    service.desk.resend(given.text("destination"), first, last, call.user.name);
    call.detail = fmt::format("{} {}-{}", given.text("destination"), first, last);
  });
  api.get("alarms", Role::viewer, [&](Call& call) {
    const auto alarm_json = [&](const mcc::Alarm& alarm) {
      const bool personal = call.sees_personal_data();
      const auto message = alarm.message_id != 0 ? service.archive.message(alarm.message_id) : std::nullopt;
      return Json{{"id", alarm.id},
                  {"time", format_utc(alarm.time)},
                  {"kind", name_of(alarm.kind)},
                  // An alarm about a message may quote personal data from it.
                  {"text", personal || !message ? Json(alarm.text) : Json()},
                  {"message", message ? message_json(*message, personal) : Json()},
                  {"over", json_or_null(alarm.over, format_utc)},
                  {"acknowledged_by", alarm.acknowledged_by}};
    };
    return page_json(service.archive.alarms(call.query("view") != "all", call.offset(), call.limit()),
                     alarm_json);
  });
  api.post("alarms/*/acknowledge", Role::operating,
           [&](Call& call) { service.desk.acknowledge_alarm(call.id(), call.user.name); });
  add_test_routes(api);
}

}  // namespace sarlut::console
