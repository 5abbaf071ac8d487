#include "tools/console/api/records.hpp"

namespace sarlut::console {
namespace {

Json import_json(const mcc::ImportResult& result) {
  const auto error_json = [](const mcc::RowError& error) {
    return Json{{"row", error.line}, {"cause", error.cause}};
  };
  return {{"added", result.added},
          {"changed", result.changed},
          {"unchanged", result.unchanged},
          {"errors", json_list(result.errors, error_json)},
          {"ignored_columns", result.ignored_columns}};
}

}  // namespace

void add_registry_routes(Api& api) {
  mcc::Service& service = *api.mcc;
  api.get("registry", Role::operating, [&](Call& call) {
    return page_json(service.registry.search(call.query("search"), call.offset(), call.limit()),
                     registration_json);
  });
  api.get("registry/*", Role::operating, [&](Call& call) {
    const auto in_force = service.registry.find(call.parts[0]);
    return Json{{"registration", json_or_null(in_force, registration_json)},
                {"history", json_list(service.registry.history(call.parts[0]), registration_json)}};
  });

  InputFields fields = mcc::registration_fields();
  fields.insert(fields.begin(),
                {required({"hex_id"}), required(choice_field("action", {"new", "owner", "change"}))});
  const InputFields& registration = api.form("registration", std::move(fields));
  api.post("registry", Role::operating, [&](Call& call) {
    const FieldValues given = call.values(registration);
    service.registry.enter(parse_name<mcc::RegistryAction>(given.text("action")), given.text("hex_id"),
                           named_values(call, given, mcc::registration_fields()), call.user.name);
    call.detail = given.text("action") + ' ' + given.text("hex_id");
  });
  api.post("registry/*/cancel", Role::operating, [&](Call& call) {
    service.registry.cancel(call.parts[0], call.values(api.forms.at("reason")).text("reason"),
                            call.user.name);
  });
  api.post("registry/import", Role::operating, [&](Call& call) {
    const mcc::ImportResult result = service.registry.import_csv(call.request.body, call.user.name);
    call.detail =
        result.errors.empty() ? fmt::format("{} added, {} changed", result.added, result.changed) : "refused";
    Reply reply = import_json(result);
    reply.response.status = result.errors.empty() ? 200 : 422;
    return reply;
  });
}

}  // namespace sarlut::console
