#include <fmt/core.h>

#include "tools/console/api/records.hpp"

namespace sarlut::console {
namespace {

Reply import_reply(const mcc::ImportResult& result) {
  const auto error_json = [](const mcc::RowError& error) {
    return Json::object({{"row", error.line}, {"cause", error.cause}});
  };
  return Json::object({{"added", result.added},
                       {"changed", result.changed},
                       {"unchanged", result.unchanged},
                       {"errors", Json::list(result.errors, error_json)},
                       {"ignored_columns", Json::list(result.ignored_columns)}});
}

}  // namespace

void add_registry_routes(Api& api) {
  mcc::Service& service = *api.mcc;
  api.get("registry", Role::operating, [&](Call& call) {
    return page_json(service.registrations(call.query("search"), call.offset(), call.limit()),
                     registration_json);
  });
  api.get("registry/*", Role::operating, [&](Call& call) {
    const auto in_force = service.registration(call.parts[0]);
    return Json::object(
        {{"registration", in_force ? registration_json(*in_force) : Json()},
         {"history", Json::list(service.registration_history(call.parts[0]), registration_json)}});
  });

  Fields fields = fields_of(mcc::registration_fields());
  fields.insert(fields.begin(),
                {{"hex_id", Kind::text, true}, {"action", Kind::choice, true, {"new", "owner", "change"}}});
  const Fields& registration = api.form("registration", std::move(fields));
  api.post("registry", [&](Call& call) {
    const Form form = call.form(registration);
    service.register_beacon(form.text("action"), form.text("hex_id"),
                            given_values(call, form, mcc::registration_fields()), call.user.name);
    call.detail = form.text("action") + ' ' + form.text("hex_id");
    return Reply();
  });
  api.post("registry/*/cancel", [&](Call& call) {
    service.cancel_registration(call.parts[0], call.form(api.forms.at("reason")).text("reason"),
                                call.user.name);
    return Reply();
  });
  api.post("registry/import", [&](Call& call) {
    const mcc::ImportResult result = service.import_registry(call.request.body, call.user.name);
    call.detail =
        result.errors.empty() ? fmt::format("{} added, {} changed", result.added, result.changed) : "refused";
    Reply reply = import_reply(result);
    reply.response.status = result.errors.empty() ? 200 : 422;
    return reply;
  });
}

}  // namespace sarlut::console
