#include <algorithm>

#include "calibration/base/typed_text.hpp"
#include "calibration/orbits/motion/orbit.hpp"
#include "calibration/orbits/satellites/satellites.hpp"
#include "pipeline/beacon/message/decoded.hpp"
#include "pipeline/beacon/message/typed_hex.hpp"
#include "pipeline/output/report/coastlines.hpp"
#include "tools/console/api/records.hpp"

namespace sarlut::console {
namespace {

enum class AlertView { open, unacknowledged, all };
constexpr auto names_of(AlertView /*kind*/) { return std::array{"open", "unacknowledged", "all"}; }

/// Keeps answers until something changes, so that twenty open pages cost little more than one.
template <typename Answer>
class AnswerCache {
 public:
  Answer get(const std::string& revision, const std::string& key, const std::function<Answer()>& compute) {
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
  std::map<std::string, Answer> answers_;
};

/// Differs after each change in the console or the MCC, and after a restart.
std::string revision_of(Api& api) {
  static const auto started = system_time().time_since_epoch().count();
  return fmt::format("{:x}-{}-{}", started, api.store.revision(),
                     api.mcc != nullptr ? api.mcc->store.revision() : 0);
}

Json attention_json(const mcc::Service& service) {
  const auto brief = [](const mcc::Alert& alert) {
    return Json{{"id", alert.id}, {"notice", name_of(alert.notice)}};
  };
  const mcc::Outstanding outstanding = service.archive.outstanding();
  return {{"name", service.settings.name},
          {"standing_by", service.archive.standing_by()},
          {"open_alerts", outstanding.open_alerts},
          {"unacknowledged",
           page_json(service.archive.alerts({.open_only = true, .unacknowledged_only = true}), brief)},
          {"alarms", outstanding.alarms},
          {"waiting_messages", outstanding.waiting_messages},
          {"unsent_alerts", outstanding.owing_alerts}};
}

Json links_json(const mcc::Service& service) {
  return json_list(service.archive.links(), [](const mcc::LinkStatus& link) {
    return Json{{"destination", link.destination},
                {"last_number", link.last_number},
                {"waiting", link.waiting},
                {"waiting_since", json_or_null(link.waiting_since, format_utc)}};
  });
}

Json decoded_json(std::string_view typed_hex) { return to_json(beacon::decode_typed(typed_hex)); }

Json coastlines_json() {
  return json_list(output::coastlines(), [](const output::Ring& ring) {
    return json_list(ring, [](output::MapPoint point) {
      return with_twelve_digits(Json::array({point.lat_deg, point.lon_deg}));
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
        Json json{{"name", satellite.names.front()}};
        json.update(site_json(calibration::to_site(orbit->position_m(fix->time))));
        return with_twelve_digits(json);
      }
    } catch (const calibration::OrbitError&) {  // The map then shows no footprint.
    }
  }
  return {};
}

/// The alert that the query names, or else the latest that is open, or else the latest.
const mcc::Alert& shown_alert(const Call& call, const std::vector<mcc::Alert>& alerts) {
  const std::int64_t named = call.query_number("alert_id", 0, 1'000'000'000'000'000);
  const auto found = std::find_if(alerts.rbegin(), alerts.rend(), [&](const mcc::Alert& alert) {
    return named == 0 ? !alert.closed : alert.id == named;
  });
  if (found == alerts.rend() && named != 0) {
    throw NotFound("no such alert");
  }
  return found == alerts.rend() ? alerts.back() : *found;
}

Json beacon_json(Api& api, const Call& call, const calibration::OrbitCatalogue& orbits) {
  const mcc::Story story = api.mcc->archive.story(call.parts[0]);
  const bool personal = call.sees_personal_data();
  Json json{
      {"alerts", json_list(story.alerts, [&](const mcc::Alert& alert) { return alert_json(api, alert); })},
      {"events",
       json_list(story.events, [&](const mcc::LogEntry& event) { return event_json(event, personal); })},
      {"registration", personal ? json_or_null(story.registration, registration_json) : Json()}};
  if (story.alerts.empty()) {
    json["decoded"] = decoded_json(call.parts[0]);
    return json;
  }
  const mcc::Alert& shown = shown_alert(call, story.alerts);
  const auto place = [&](const mcc::Fix& fix) {
    return api.mcc->geography.describe(fix.lat_deg, fix.lon_deg);
  };
  json.update({{"alert_id", shown.id},
               {"places", json_list(shown.positions, place)},
               {"resolved_place", json_or_null(shown.resolved, place)},
               {"satellite", satellite_json(orbits, shown)},
               {"reception", api.board != nullptr ? reception_json(*api.board, shown.hex_id) : Json()},
               {"decoded", nullptr}});
  try {
    if (shown.valid) {
      json["decoded"] = decoded_json(shown.message.empty() ? shown.hex_id : shown.message);
    }
  } catch (const std::invalid_argument&) {  // An alert is shown even if its message cannot be decoded.
  }
  return json;
}

void add_alert_actions(Api& api) {
  mcc::Service& service = *api.mcc;
  const InputFields& ids = api.form("acknowledge", {required(repeated(id_field("alert_id"))),
                                                    repeated(integer_field("news_count", 0, 1e9))});
  api.post("alerts/acknowledge", Role::operating, [&](Call& call) {
    const FieldValues given = call.values(ids);
    const std::vector<std::string> texts = given.texts("alert_id");
    const std::vector<std::string> counts = given.texts("news_count");
    if (!counts.empty() && counts.size() != texts.size()) {
      throw FieldError("news_count", "give one for each alert, or none");
    }
    std::vector<mcc::Seen> alerts;
    for (std::size_t index = 0; index < texts.size(); ++index) {
      alerts.push_back({existing_alert(api, static_cast<std::int64_t>(parse_typed_number(texts[index]))).id});
      if (!counts.empty()) {
        alerts.back().news_count = static_cast<int>(parse_typed_number(counts[index]));
      }
    }
    service.desk.acknowledge(alerts, call.user.name);
    call.detail = fmt::format("{}", fmt::join(texts, " "));
  });
  const InputFields& forward = api.form("forward", {required(destination_field(service.settings))});
  api.post("alerts/*/forward", Role::operating, [&](Call& call) {
    call.detail = call.values(forward).text("destination");
    service.desk.forward(existing_alert(api, call.id()).id, call.detail, call.user.name);
  });
  const InputFields& note = api.form("note", {required({"text", FieldKind::long_text})});
  api.post("alerts/*/note", Role::operating, [&](Call& call) {
    service.desk.annotate(existing_alert(api, call.id()).id, call.values(note).text("text"), call.user.name);
  });
  const InputFields& reason = api.forms.at("reason");
  for (const bool suppress : {true, false}) {
    api.post(suppress ? "alerts/*/suppress" : "alerts/*/resume", Role::operating, [&, suppress](Call& call) {
      service.desk.suppress(existing_alert(api, call.id()).id, suppress, call.values(reason).text("reason"),
                            call.user.name);
    });
  }
}

void add_alert_views(Api& api) {
  const auto cache = std::make_shared<AnswerCache<Reply>>();
  api.get("alerts", Role::viewer, [&api, cache](Call& call) {
    const auto view = call.query_choice<AlertView>("view");
    mcc::AlertQuery query{.search = to_upper(call.query("search")),
                          .open_only = view != AlertView::all,
                          .unacknowledged_only = view == AlertView::unacknowledged,
                          .offset = call.offset(),
                          .limit = call.limit()};
    std::erase(query.search, ' ');
    const std::string key =
        fmt::format("{} {} {} {}", name_of(view), query.offset, query.limit, query.search);
    return cache->get(revision_of(api), key, [&] {
      return page_json(api.mcc->archive.alerts(query),
                       [&](const mcc::Alert& alert) { return alert_json(api, alert); });
    });
  });
  const auto orbits = std::make_shared<calibration::OrbitCatalogue>();
  if (!api.mcc->settings.orbits.empty()) {
    orbits->add_text(api.mcc->settings.orbits);
  }
  api.get("beacons/*", Role::viewer, [&api, orbits](Call& call) { return beacon_json(api, call, *orbits); });
  api.get("links", Role::viewer, [&](Call& /*call*/) { return links_json(*api.mcc); });
  api.get("regions", Role::viewer, [&](Call& /*call*/) {
    const std::string& regions = api.mcc->settings.regions_geojson;
    return Reply(regions.empty() ? R"({"type":"FeatureCollection","features":[]})" : regions,
                 "application/json");
  });
}

}  // namespace

void add_alert_routes(Api& api) {
  const auto cache = std::make_shared<AnswerCache<Json>>();
  api.get("state", Role::viewer, [&api, cache](Call& call) {
    const std::string revision = revision_of(api);
    return Json{
        {"revision", revision},
        {"time", format_utc(system_time())},
        {"user", user_json(call.user)},
        {"station", api.board != nullptr ? station_summary_json(*api.board) : Json()},
        {"mcc", api.mcc != nullptr ? cache->get(revision, "state", [&] { return attention_json(*api.mcc); })
                                   : Json()}};
  });
  api.get("decode", Role::viewer, [](Call& call) { return decoded_json(call.query("hex")); });
  api.get("decode/all", Role::viewer,
          [](Call& call) { return json_list(beacon::typed_items(call.query("hex")), decoded_json); });
  api.get("coastlines", Role::viewer, [](Call& /*call*/) {
    static const Reply rings = coastlines_json();
    return rings;
  });
  if (api.mcc != nullptr) {
    add_alert_views(api);
    add_alert_actions(api);
  }
}

}  // namespace sarlut::console
