#include "tools/console/api/records.hpp"

namespace sarlut::console {
namespace {

Json row_change_json(const mcc::RowChange& change) {
  const auto field_change_json = [](const mcc::FieldChange& field) {
    return Json{{"name", field.name}, {"before", field.before}, {"after", field.after}};
  };
  return {{"row", change.line},
          {"hex_id", change.hex_id},
          {"action", name_of(change.action)},
          {"fields", json_list(change.fields, field_change_json)},
          {"kept_contacts", change.kept_contacts}};
}

Reply import_reply(const mcc::ImportResult& result) {
  const auto error_json = [](const mcc::RowError& error) {
    return Json{{"row", error.line}, {"cause", error.cause}};
  };
  Reply reply = Json{{"added", result.added},
                     {"changed", result.changed},
                     {"unchanged", result.unchanged},
                     {"errors", json_list(result.errors, error_json)},
                     {"ignored_columns", result.ignored_columns},
                     {"changes", json_list(result.changes, row_change_json)},
                     {"digest", result.digest}};
  reply.response.status = result.errors.empty() ? 200 : 422;
  return reply;
}

}  // namespace

void add_registry_routes(Api& api) {
  mcc::Service& service = *api.mcc;
  api.get("registry", Role::operating, [&](Call& call) {
    return page_json(service.registry.search(call.query("search"), call.offset(), call.limit()),
                     registration_json);
  });
  api.get("registry/export", Role::operating, [&](Call& call) {
    // It hands out everyone's personal data at once, so it is audited like a change.
    api.store.audit(call.user.name, call.request.client, "registry/export");
    return Reply(service.registry.export_csv(), "text/csv", "registry.csv");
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
  api.routes.push_back({"POST", "registry/preview", Role::operating, false, [&](Call& call) {
                          return import_reply(service.registry.preview_csv(call.request.body));
                        }});
  api.post("registry/import", Role::operating, [&](Call& call) {
    try {
      const mcc::ImportResult result =
          service.registry.import_csv(call.request.body, call.user.name, call.query("digest"));
      call.detail = result.errors.empty() ? fmt::format("{} added, {} changed", result.added, result.changed)
                                          : "refused";
      return import_reply(result);
    } catch (const mcc::StalePreview& error) {
      throw Conflict(error.what());
    }
  });
}

}  // namespace sarlut::console
