#include <fmt/format.h>

#include <algorithm>

#include "calibration/base/text.hpp"
#include "calibration/orbits/motion/orbit.hpp"
#include "calibration/orbits/satellites/satellites.hpp"
#include "pipeline/output/report/coastlines.hpp"
#include "tools/console/api/records.hpp"

namespace sarlut::console {
namespace {

/// Keeps answers until something changes, so that twenty pages cost little more than one.
class AnswerCache {
 public:
  Json get(const std::string& revision, const std::string& key, const std::function<Json()>& compute) {
    const std::scoped_lock lock(mutex_);
    if (revision != revision_ || answers_.size() > 50) {
      answers_.clear();
      revision_ = revision;
    }
    if (!answers_.contains(key)) {
      answers_.emplace(key, compute());
    }
    return answers_.at(key);
  }

 private:
  std::mutex mutex_;
  std::string revision_;
  std::map<std::string, Json> answers_;
};

std::string revision_of(Api& api) {
  static const auto started = system_time().time_since_epoch().count();
  return fmt::format("{:x}-{}-{}", started, api.store.revision(),
                     api.mcc != nullptr ? api.mcc->revision() : 0);
}

Json attention_json(const mcc::Service& service) {
  const auto brief = [](const mcc::Alert& alert) {
    return Json::object({{"id", alert.id}, {"notice", to_string(alert.notice)}});
  };
  return Json::object(
      {{"name", service.settings().name},
       {"standing_by", service.standing_by()},
       {"open_alerts", service.alerts({.open_only = true, .limit = 1}).total},
       {"unacknowledged", page_json(service.alerts({.open_only = true, .unacknowledged_only = true}), brief)},
       {"alarms", service.alarms(true, 0, 1).total}});
}

Json links_json(const mcc::Service& service) {
  return Json::list(service.links(), [](const mcc::LinkStatus& link) {
    return Json::object({{"destination", link.destination},
                         {"last_number", link.last_number},
                         {"waiting", link.waiting},
                         {"waiting_since", link.waiting_since}});
  });
}

Json coastlines_json() {
  return Json::list(output::coastlines(), [](const output::Ring& ring) {
    return Json::list(ring, [](output::MapPoint point) {
      return Json::array({point.lat_deg, point.lon_deg});
    });
  });
}

/// Where the satellite was at the closest approach of the latest Doppler position.
Json satellite_json(const calibration::OrbitCatalogue& orbits, const mcc::Alert& alert) {
  const auto fix = std::ranges::find(alert.positions, mcc::FixKind::doppler_a, &mcc::Fix::kind);
  for (const calibration::Satellite& satellite : calibration::known_satellites()) {
    if (fix == alert.positions.end() || satellite.sarsat_id != fix->satellite) {
      continue;
    }
    try {
      if (const auto orbit = orbits.orbit(satellite.norad_id, fix->time)) {
        const Site site = calibration::to_site(orbit->position_m(fix->time));
        return Json::object({{"name", satellite.names.front()},
                             {"lat", site.lat_deg},
                             {"lon", site.lon_deg},
                             {"height_m", site.height_m}});
      }
    } catch (const calibration::OrbitError&) {  // The page can do without a footprint.
    }
  }
  return {};
}

Json beacon_json(Api& api, const Call& call, const calibration::OrbitCatalogue& orbits) {
  const mcc::Story story = api.mcc->story(call.parts[0]);
  const bool personal = call.sees_personal_data();
  Json json = Json::object(
      {{"alerts", Json::list(story.alerts, [&](const mcc::Alert& alert) { return alert_json(api, alert); })},
       {"events",
        Json::list(story.events, [&](const mcc::LogEntry& event) { return event_json(event, personal); })},
       {"registration", personal && story.registration ? registration_json(*story.registration) : Json()}});
  if (story.alerts.empty()) {
    return json.add("decoded", decoded_json(call.parts[0]));
  }
  const mcc::Alert& latest = story.alerts.back();
  const auto place = [&](const mcc::Fix& fix) { return api.mcc->describe_place(fix.lat_deg, fix.lon_deg); };
  json.add("places", Json::list(latest.positions, place))
      .add("resolved_place", latest.resolved ? Json(place(*latest.resolved)) : Json())
      .add("satellite", satellite_json(orbits, latest))
      .add("reception", api.board != nullptr ? reception_json(*api.board, latest.hex_id) : Json());
  try {
    return json.add("decoded", latest.valid
                                   ? decoded_json(latest.message.empty() ? latest.hex_id : latest.message)
                                   : Json());
  } catch (const std::invalid_argument&) {
    return json.add("decoded", {});
  }
}

void add_alert_actions(Api& api) {
  mcc::Service& service = *api.mcc;
  const Fields& ids = api.form("acknowledge", {id_field("alert_id", true, true)});
  api.post("alerts/acknowledge", [&](Call& call) {
    const std::vector<std::string> texts = call.form(ids).texts("alert_id");
    std::vector<mcc::Alert> alerts;
    alerts.reserve(texts.size());
    for (const std::string& text : texts) {
      alerts.push_back(existing_alert(api, static_cast<std::int64_t>(parse_typed_number(text))));
    }
    for (const mcc::Alert& alert : alerts) {
      service.acknowledge(alert.id, call.user.name);
    }
    call.detail = fmt::format("{}", fmt::join(texts, " "));
    return Reply();
  });
  const Fields& forward = api.form("forward", {destination_field(service.settings())});
  api.post("alerts/*/forward", [&](Call& call) {
    call.detail = call.form(forward).text("destination");
    service.forward(existing_alert(api, call.id()).id, call.detail, call.user.name);
    return Reply();
  });
  const Fields& note = api.form("note", {{"text", Kind::long_text, true}});
  api.post("alerts/*/note", [&](Call& call) {
    service.annotate(existing_alert(api, call.id()).id, call.form(note).text("text"), call.user.name);
    return Reply();
  });
  const Fields& reason = api.forms.at("reason");
  for (const bool suppress : {true, false}) {
    api.post(suppress ? "alerts/*/suppress" : "alerts/*/resume", [&, suppress](Call& call) {
      service.suppress(existing_alert(api, call.id()).id, suppress, call.form(reason).text("reason"),
                       call.user.name);
      return Reply();
    });
  }
}

void add_alert_views(Api& api, const std::shared_ptr<AnswerCache>& cache) {
  api.get("alerts", Role::viewer, [&api, cache](Call& call) {
    const std::string view = call.query("view");
    if (!view.empty() && view != "open" && view != "unacknowledged" && view != "all") {
      throw FieldError("view", "must be one of open, unacknowledged, all");
    }
    mcc::AlertQuery query{.search = to_upper(call.query("search")),
                          .open_only = view != "all",
                          .unacknowledged_only = view == "unacknowledged",
                          .offset = call.offset(),
                          .limit = call.limit()};
    std::erase(query.search, ' ');
    const std::string key = fmt::format("{} {} {} {}", view, query.offset, query.limit, query.search);
    return cache->get(revision_of(api), key, [&] {
      return page_json(api.mcc->alerts(query),
                       [&](const mcc::Alert& alert) { return alert_json(api, alert); });
    });
  });
  const auto orbits = std::make_shared<calibration::OrbitCatalogue>();
  if (!api.mcc->settings().orbits.empty()) {
    orbits->add_text(api.mcc->settings().orbits);
  }
  api.get("beacons/*", Role::viewer, [&api, orbits](Call& call) { return beacon_json(api, call, *orbits); });
  api.get("links", Role::viewer, [&](Call& /*call*/) { return links_json(*api.mcc); });
  api.get("regions", Role::viewer, [&](Call& /*call*/) {
    const std::string& regions = api.mcc->settings().regions_geojson;
    return Json::raw(regions.empty() ? R"({"type":"FeatureCollection","features":[]})" : regions);
  });
}

}  // namespace

void add_alert_routes(Api& api) {
  const auto cache = std::make_shared<AnswerCache>();
  api.get("state", Role::viewer, [&api, cache](Call& call) {
    const std::string revision = revision_of(api);
    return Json::object(
        {{"revision", revision},
         {"time", system_time()},
         {"user", Json::object({{"name", call.user.name}, {"role", to_string(call.user.role)}})},
         {"station", api.board != nullptr ? station_summary_json(*api.board) : Json()},
         {"mcc", api.mcc != nullptr ? cache->get(revision, "state", [&] { return attention_json(*api.mcc); })
                                    : Json()}});
  });
  api.get("decode", Role::viewer, [](Call& call) { return decoded_json(call.query("hex")); });
  api.get("coastlines", Role::viewer, [](Call& /*call*/) {
    static const Json rings = coastlines_json();
    return rings;
  });
  if (api.mcc != nullptr) {
    add_alert_views(api, cache);
    add_alert_actions(api);
  }
}

}  // namespace sarlut::console
