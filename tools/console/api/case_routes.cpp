#include "pipeline/plan/plan.hpp"
#include "tools/console/api/records.hpp"

namespace sarlut::console {
namespace {

enum class PlanFormat { json, gpx, kml, text };
constexpr auto names_of(PlanFormat /*kind*/) { return std::array{"json", "gpx", "kml", "text"}; }

AttachedAlert attachable(const Api& api, std::int64_t alert_id) {
  return {alert_id, existing_alert(api, alert_id).hex_id};
}

Reply plan_reply(const Call& call) {
  const plan::Plan made = plan::make_plan(call.values(plan::fields()));
  switch (call.query_choice<PlanFormat>("format")) {
    case PlanFormat::gpx:
      return {to_gpx(made), "application/gpx+xml", "search.gpx"};
    case PlanFormat::kml:
      return {to_kml(made), "application/vnd.google-earth.kml+xml", "search.kml"};
    case PlanFormat::text:
      return {to_text(made), "text/plain", "search.txt"};
    default:
      return to_json(made);
  }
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
  for (const auto& [name, kind] : Cases::item_kinds()) {
    api.form(name, kind.fields);
  }
  for (const char* path : {"cases/*/items/*", "cases/*/items/*/*"}) {
    api.post(path, Role::operating, [&](Call& call) {
      const auto item_id = call.parts.size() > 2 ? std::optional(call.id(2)) : std::nullopt;
      return Json{
          {"id", api.cases.save_item(call.id(), call.parts[1], item_id, call.typed(), call.user.name)}};
    });
  }
  api.post("cases/*/items/*/*/remove", Role::operating,
           [&](Call& call) { api.cases.remove_item(call.id(), call.parts[1], call.id(2), call.user.name); });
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
    const std::int64_t id = api.cases.open(call.values(Cases::fields()), alert, call.user.name);
    call.detail = std::to_string(id);
    return Json{{"id", id}};
  });
  api.get("cases/*", Role::operating, [&](Call& call) {
    const auto convert = [&](const mcc::Alert& alert) { return alert_json(api, alert); };
    Json json = api.cases.whole(call.id());
    json["alerts"] = json_list(attached_alerts(api, call.id()), convert);
    return json;
  });
  api.post("cases/*", Role::operating,
           [&](Call& call) { api.cases.update(call.id(), call.typed(), call.user.name); });
  api.post("cases/*/close", Role::operating, [&](Call& call) {
    for (const mcc::Alert& alert : attached_alerts(api, call.id())) {
      if (!alert.closed) {
        throw Conflict("each attached alert needs the outcome of its inquiry");
      }
    }
    api.cases.close(call.id(), call.user.name);
  });
  const InputFields& reason = api.form("reason", {required({"reason"})});
  api.post("cases/*/reopen", Role::operating, [&](Call& call) {
    api.cases.reopen(call.id(), call.values(reason).text("reason"), call.user.name);
  });
  add_item_routes(api);
  add_log_routes(api);
}

}  // namespace sarlut::console
