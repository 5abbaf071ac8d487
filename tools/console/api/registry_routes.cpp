#include "tools/console/api/records.hpp"

#include "tools/console/api/shared_edits.hpp"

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

/// Stands for the registration as a whole. Every edit names it, so that one that was made for a former owner
/// clashes even where it touches other fields.
constexpr const char* registered_to = "registered_to";

Record registration_record(const mcc::Registry& registry, const std::string& hex_id) {
  const std::vector<mcc::Registration> history = registry.history(hex_id);
  if (history.empty() || history.front().action == mcc::RegistryAction::cancel) {
    return {};
  }
  Record record = history.front().fields;
  for (const mcc::Registration& entry : history) {
    if (entry.action != mcc::RegistryAction::change) {
      record.try_emplace(registered_to, mcc::field(entry.fields, "owner"));
    }
  }
  return record;
}

Json edit_registration(Call& call, const mcc::Registry& registry, const std::string& hex_id, Record wanted,
                       const std::function<void()>& write) {
  wanted[registered_to] = "";
  return make_edit(
      call, [&] { return registration_record(registry, hex_id); }, wanted, write);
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
    // The version is read first: one that is too old makes a clash, but one that is too new would hide it.
    const std::string version = version_of(registration_record(service.registry, call.parts[0]));
    const auto in_force = service.registry.find(call.parts[0]);
    return Json{{"version", version},
                {"registration", json_or_null(in_force, registration_json)},
                {"history", json_list(service.registry.history(call.parts[0]), registration_json)}};
  });

  InputFields fields = mcc::registration_fields();
  fields.insert(fields.begin(),
                {required({"hex_id"}), required(choice_field("action", {"new", "owner", "change"}))});
  const InputFields& registration = api.form("registration", std::move(fields));
  api.post("registry", Role::operating, [&](Call& call) {
    const FieldValues given = call.values(registration);
    const std::string hex_id = given.text("hex_id");
    const mcc::FieldMap named = named_values(call, given, mcc::registration_fields());
    call.detail = given.text("action") + ' ' + hex_id;
    return edit_registration(call, service.registry, hex_id, named, [&] {
      service.registry.enter(parse_name<mcc::RegistryAction>(given.text("action")), hex_id, named,
                             call.user.name);
    });
  });
  api.post("registry/*/cancel", Role::operating, [&](Call& call) {
    const std::string reason = call.values(api.forms.at("reason")).text("reason");
    return edit_registration(call, service.registry, call.parts[0], {},
                             [&] { service.registry.cancel(call.parts[0], reason, call.user.name); });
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
