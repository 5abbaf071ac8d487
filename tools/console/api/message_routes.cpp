#include <fmt/format.h>

#include "tools/console/api/records.hpp"

namespace sarlut::console {
namespace {

Json test_json(const mcc::BeaconTest& test, bool personal) {
  return Json::object({{"id", test.id},
                       {"purpose", test.purpose},
                       {"place", test.place},
                       {"description", personal ? Json(test.description) : Json()},
                       {"contact", personal ? Json(test.contact) : Json()},
                       {"start", test.start},
                       {"end", test.end},
                       {"hex_ids", Json::list(test.hex_ids)},
                       {"who", test.who}});
}

void add_test_routes(Api& api) {
  mcc::Service& service = *api.mcc;
  const Fields& fields = api.form("test", {{"purpose", Kind::text, true},
                                           {"place", Kind::text, true},
                                           {"start", Kind::time, true},
                                           {"end", Kind::time, true},
                                           {"contact", Kind::text, true},
                                           {"short_notice", Kind::flag},
                                           {"description", Kind::long_text, true},
                                           {.name = "hex_ids", .required = true, .repeated = true}});
  api.get("tests", Role::viewer, [&](Call& call) {
    return Json::list(service.tests(),
                      [&](const auto& test) { return test_json(test, call.sees_personal_data()); });
  });
  api.post("tests", [&](Call& call) {
    const Form form = call.form(fields);
    const mcc::BeaconTest test{.purpose = form.text("purpose"),
                               .description = form.text("description"),
                               .place = form.text("place"),
                               .contact = form.text("contact"),
                               .start = form.time("start").value_or(UtcTime()),
                               .end = form.time("end").value_or(UtcTime()),
                               .hex_ids = form.texts("hex_ids"),
                               .short_notice = form.flag("short_notice")};
    return Json::object({{"id", service.schedule_test(test, call.user.name)}});
  });
  api.post("tests/*/cancel", [&](Call& call) {
    service.cancel_test(call.id(), call.user.name);
    return Reply();
  });
}

}  // namespace

void add_message_routes(Api& api) {
  mcc::Service& service = *api.mcc;
  api.get("messages", Role::viewer, [&](Call& call) {
    return page_json(service.messages(call.offset(), call.limit()),
                     [&](const auto& message) { return message_json(message, call.sees_personal_data()); });
  });
  const Fields& narrative = api.form("narrative", {{"sit", Kind::choice, true, {"915", "605"}},
                                                   destination_field(service.settings(), true),
                                                   {"text", Kind::long_text, true}});
  api.post("messages", [&](Call& call) {
    const Form form = call.form(narrative);
    service.send_narrative(std::stoi(form.text("sit")), form.texts("destination"), form.text("text"),
                           call.user.name);
    call.detail = fmt::format("SIT {} {}", form.text("sit"), fmt::join(form.texts("destination"), " "));
    return Reply();
  });
  const Fields& resend = api.form("resend", {destination_field(service.settings()),
                                             {"first", Kind::integer, true, {}, 1, 99'999},
                                             {"last", Kind::integer, false, {}, 1, 99'999}});
  api.post("messages/resend", [&](Call& call) {
    const Form form = call.form(resend);
    const int first = std::stoi(form.text("first"));
    const int last = form.has("last") ? std::stoi(form.text("last")) : first;
    service.resend(form.text("destination"), first, last, call.user.name);
    call.detail = fmt::format("{} {}-{}", form.text("destination"), first, last);
    return Reply();
  });
  api.get("alarms", Role::viewer, [&](Call& call) {
    const auto alarm_json = [&](const mcc::Alarm& alarm) {
      const bool personal = call.sees_personal_data();
      const auto message = alarm.message_id != 0 ? service.message(alarm.message_id) : std::nullopt;
      return Json::object({{"id", alarm.id},
                           {"time", alarm.time},
                           {"kind", alarm.kind},
                           // One that concerns a message may quote it.
                           {"text", personal || !message ? Json(alarm.text) : Json()},
                           {"message", message ? message_json(*message, personal) : Json()},
                           {"acknowledged_by", alarm.acknowledged_by}});
    };
    return page_json(service.alarms(call.query("view") != "all", call.offset(), call.limit()), alarm_json);
  });
  api.post("alarms/*/acknowledge", [&](Call& call) {
    service.acknowledge_alarm(call.id(), call.user.name);
    return Reply();
  });
  add_test_routes(api);
}

}  // namespace sarlut::console
