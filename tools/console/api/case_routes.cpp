#include "pipeline/plan/plan.hpp"
#include "tools/console/api/records.hpp"
#include "tools/console/api/shared_edits.hpp"
#include "tools/console/cases/plan_start.hpp"

namespace sarlut::console {
namespace {

enum class PlanFormat { json, gpx, kml, text };
constexpr auto names_of(PlanFormat /*kind*/) { return std::array{"json", "gpx", "kml", "text"}; }

AttachedAlert attachable(const Api& api, std::int64_t alert_id) {
  return {alert_id, existing_alert(api, alert_id).hex_id};
}

/// The whole plan or, with `?area=`, one unit's part.
Reply plan_file(const Call& call, PlanFormat format, plan::Plan made) {
  std::string name = "search";
  if (!call.query("area").empty()) {
    made = only_route(std::move(made), call.query("area"));
    name = made.areas.front().name;
  }
  switch (format) {
    case PlanFormat::gpx:
      return {to_gpx(made), "application/gpx+xml", name + ".gpx"};
    case PlanFormat::kml:
      return {to_kml(made), "application/vnd.google-earth.kml+xml", name + ".kml"};
    default:
      return {made.working.empty() ? waypoints_text(made) : to_text(made), "text/plain", name + ".txt"};
  }
}

Reply plan_reply(const Call& call) {
  try {
    const plan::Plan made = plan::make_plan(call.values(plan::fields()));
    const auto format = call.query_choice<PlanFormat>("format");
    return format == PlanFormat::json ? Reply(to_json(made)) : plan_file(call, format, made);
  } catch (const plan::UnusedInput& error) {
    // The page takes back what it filled in itself, so it must be able to tell this refusal from others.
    Reply reply = Json{{"error", error.cause()}, {"field", error.field()}, {"unused", true}};
    reply.response.status = 400;
    return reply;
  }
}

/// From the stored result, so that a crew gets what the case shows even if a later release would plan
/// otherwise.
Reply stored_plan_reply(Api& api, const Call& call) {
  const Json whole = api.cases.whole(call.id());
  for (const Json& item : whole["items"]) {
    if (item["id"] == call.id(1) && item["result"].is_object()) {
      const auto format = call.query_choice<PlanFormat>("format");
      return format == PlanFormat::json ? Reply(item["result"])
                                        : plan_file(call, format, plan::drawing_from_json(item["result"]));
    }
  }
  throw NotFound("no such item");
}

/// For routes that once took no body.
TypedValues typed_if_any(const Call& call) {
  return call.request.body.empty() ? TypedValues() : call.typed();
}

std::vector<mcc::Alert> attached_alerts(Api& api, std::int64_t id) {
  std::vector<mcc::Alert> alerts;
  for (const std::int64_t alert_id : api.cases.alerts_of(id)) {
    if (auto alert = find_alert(api, alert_id)) {
      alerts.push_back(std::move(*alert));
    }
  }
  return alerts;
}

std::vector<AlertOutcome> outcomes_of(const Api& api, const std::vector<mcc::Alert>& alerts) {
  std::vector<AlertOutcome> outcomes;
  for (const mcc::Alert& alert : alerts) {
    if (auto outcome = outcome_of(api, alert)) {
      outcomes.push_back(std::move(*outcome));
    }
  }
  return outcomes;
}

Json case_json(Api& api, std::int64_t id) {
  const std::vector<mcc::Alert> alerts = attached_alerts(api, id);
  Json json = api.cases.whole(id, outcomes_of(api, alerts));
  json["alerts"] = json_list(alerts, [&](const mcc::Alert& alert) { return alert_json(api, alert); });
  return json;
}

void add_log_routes(Api& api) {
  const InputFields& entry = api.form("log", {required({"text", FieldKind::long_text}), id_field("case_id")});
  api.get("log", Role::operating, [&](Call& /*call*/) { return api.cases.loose_entries(); });
  api.post("log", Role::operating, [&](Call& call) {
    const FieldValues given = call.values(entry);
    api.cases.log(given.integer("case_id"), given.text("text"), call.user.name);
  });
  const InputFields& review = api.form("review", {id_field("case_id")});
  api.post("log/*/review", Role::operating, [&](Call& call) {
    api.cases.review(call.id(), call.values(review).integer("case_id"), call.user.name);
  });
}

void add_item_routes(Api& api) {
  for (const auto& [name, fields] : Cases::item_kinds()) {
    api.form(name, fields);
  }
  for (const char* path : {"cases/*/items/*", "cases/*/items/*/*"}) {
    api.post(path, Role::operating, [&](Call& call) {
      const auto item_id = call.parts.size() > 2 ? std::optional(call.id(2)) : std::nullopt;
      const SavedItem saved =
          api.cases.save_item(call.id(), call.parts[1], item_id, call.typed(), call.user.name);
      return Json{{"id", saved.id}, {"merged", saved.merged}, {"areas", saved.areas}};
    });
  }
  api.post("cases/*/items/*/*/remove", Role::operating, [&](Call& call) {
    api.cases.remove_item(call.id(), call.parts[1], call.id(2), call.user.name,
                          Edit(typed_if_any(call)).version);
  });
  api.get("cases/*/plan", Role::operating,
          [&](Call& call) { return plan_start(case_json(api, call.id()), api.store.now()); });
  api.get("cases/*/plan/*", Role::operating, [&](Call& call) { return stored_plan_reply(api, call); });
  api.post("cases/*/alerts/*", Role::operating,
           [&](Call& call) { api.cases.attach(call.id(), attachable(api, call.id(1)), call.user.name); });
  api.post("cases/*/alerts/*/remove", Role::operating,
           [&](Call& call) { api.cases.detach(call.id(), call.id(1), call.user.name); });
}

}  // namespace

void add_case_routes(Api& api) {
  api.routes.push_back({"POST", "plan", Role::viewer, false, plan_reply});
  api.form("case", Cases::fields());
  api.get("cases", Role::operating, [&](Call& call) { return api.cases.list(call.offset(), call.limit()); });
  api.post("cases", Role::operating, [&](Call& call) {
    const std::int64_t alert_id = call.query_number("alert_id", 0, std::int64_t{1} << 50);
    const auto alert = alert_id > 0 ? std::optional(attachable(api, alert_id)) : std::nullopt;
    const std::int64_t id = api.cases.open(call.values(Cases::fields()), alert, call.user.name,
                                           call.query_choice<SharedAlert>("shared_alert"));
    call.detail = std::to_string(id);
    return Json{{"id", id}};
  });
  api.get("cases/*", Role::operating, [&](Call& call) { return case_json(api, call.id()); });
  api.post("cases/*", Role::operating, [&](Call& call) {
    return Json{{"merged", api.cases.update(call.id(), call.typed(), call.user.name)}};
  });
  api.post("cases/*/close", Role::operating, [&](Call& call) {
    const std::vector<mcc::Alert> alerts = attached_alerts(api, call.id());
    for (const mcc::Alert& alert : alerts) {
      if (!alert.closed) {
        throw Conflict("each attached alert needs the outcome of its inquiry");
      }
    }
    api.cases.close(call.id(), call.user.name, typed_if_any(call), outcomes_of(api, alerts));
  });
  const InputFields& reason = api.form("reason", {required({"reason"})});
  api.post("cases/*/reopen", Role::operating, [&](Call& call) {
    api.cases.reopen(call.id(), call.values(reason).text("reason"), call.user.name);
  });
  add_item_routes(api);
  add_log_routes(api);
}

}  // namespace sarlut::console
