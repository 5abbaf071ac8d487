#include "tools/console/api/records.hpp"
#include "pipeline/plan/plan.hpp"

namespace sarlut::console {
namespace {

std::optional<std::int64_t> id_in(const Form& form, const std::string& name) {
  const auto number = form.number(name);
  return number ? std::optional(static_cast<std::int64_t>(*number)) : std::nullopt;
}

AttachedAlert attachable(const Api& api, std::int64_t alert_id) {
  return {alert_id, existing_alert(api, alert_id).hex_id};
}

Reply plan_reply(const Call& call) {
  const plan::Plan made = plan::make_plan(call.form(plan::fields()));
  const std::string format = call.query("format");
  if (format == "gpx") {
    return {to_gpx(made), "application/gpx+xml", "search.gpx"};
  }
  if (format == "kml") {
    return {to_kml(made), "application/vnd.google-earth.kml+xml", "search.kml"};
  }
  if (format == "text") {
    return {to_text(made), "text/plain", "search.txt"};
  }
  if (!format.empty() && format != "json") {
    throw FieldError("format", "must be one of json, gpx, kml, text");
  }
  return to_json(made);
}

std::vector<mcc::Alert> attached_alerts(Api& api, std::int64_t id) {
  std::vector<mcc::Alert> alerts;
  for (const std::int64_t alert_id : api.cases.alerts_of(id)) {
    if (auto alert = api.mcc != nullptr ? api.mcc->alert(alert_id) : std::nullopt) {
      alerts.push_back(std::move(*alert));
    }
  }
  return alerts;
}

void add_log_routes(Api& api) {
  const Fields& entry = api.form("log", {{"text", Kind::long_text, true}, id_field("case_id", false)});
  api.get("log", Role::operating, [&](Call& /*call*/) { return api.cases.loose_entries(); });
  api.post("log", [&](Call& call) {
    const Form form = call.form(entry);
    api.cases.log(id_in(form, "case_id"), form.text("text"), call.user.name);
    return Reply();
  });
  const Fields& review = api.form("review", {id_field("case_id", false)});
  api.post("log/*/review", [&](Call& call) {
    api.cases.review(call.id(), id_in(call.form(review), "case_id"), call.user.name);
    return Reply();
  });
}

void add_item_routes(Api& api) {
  for (const auto& [kind, fields] : Cases::item_fields()) {
    api.form(kind, fields);
  }
  for (const char* path : {"cases/*/items/*", "cases/*/items/*/*"}) {
    api.post(path, [&](Call& call) {
      const auto item_id = call.parts.size() > 2 ? std::optional(call.id(2)) : std::nullopt;
      return Json::object(
          {{"id", api.cases.save_item(call.id(), call.parts[1], item_id, call.values(), call.user.name)}});
    });
  }
  api.post("cases/*/items/*/*/remove", [&](Call& call) {
    api.cases.remove_item(call.id(), call.parts[1], call.id(2), call.user.name);
    return Reply();
  });
  api.post("cases/*/alerts/*", [&](Call& call) {
    api.cases.attach(call.id(), attachable(api, call.id(1)), call.user.name);
    return Reply();
  });
  api.post("cases/*/alerts/*/remove", [&](Call& call) {
    api.cases.detach(call.id(), call.id(1), call.user.name);
    return Reply();
  });
}

}  // namespace

void add_case_routes(Api& api) {
  api.routes.push_back({"POST", "plan", Role::viewer, false, plan_reply});
  api.form("case", Cases::fields());
  api.get("cases", Role::operating, [&](Call& call) { return api.cases.list(call.offset(), call.limit()); });
  api.post("cases", [&](Call& call) {
    const std::int64_t alert_id = call.query_number("alert_id", 0, std::int64_t{1} << 50);
    const auto alert = alert_id > 0 ? std::optional(attachable(api, alert_id)) : std::nullopt;
    const std::int64_t id = api.cases.open(call.form(Cases::fields()), alert, call.user.name);
    call.detail = std::to_string(id);
    return Json::object({{"id", id}});
  });
  api.get("cases/*", Role::operating, [&](Call& call) {
    const auto convert = [&](const mcc::Alert& alert) { return alert_json(api, alert); };
    return Json(
        api.cases.whole(call.id()).add("alerts", Json::list(attached_alerts(api, call.id()), convert)));
  });
  api.post("cases/*", [&](Call& call) {
    api.cases.update(call.id(), call.values(), call.user.name);
    return Reply();
  });
  api.post("cases/*/close", [&](Call& call) {
    for (const mcc::Alert& alert : attached_alerts(api, call.id())) {
      if (!alert.closed) {
        throw Conflict("each attached alert needs the outcome of its inquiry");
      }
    }
    api.cases.close(call.id(), call.user.name);
    return Reply();
  });
  const Fields& reason = api.form("reason", {{"reason", Kind::text, true}});
  api.post("cases/*/reopen", [&](Call& call) {
    api.cases.reopen(call.id(), call.form(reason).text("reason"), call.user.name);
    return Reply();
  });
  add_item_routes(api);
  add_log_routes(api);
}

}  // namespace sarlut::console
