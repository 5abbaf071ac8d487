import { get, mayOperate, post, server } from "../base/api.js";
import { block, div, h, region } from "../base/dom.js";
import { moment } from "../base/format.js";
import { t, term } from "../base/language.js";
import { pager, table } from "../base/lists.js";
import { alertStates } from "../base/preferences.js";
import { badge, button, card, chooser, quiet, searchBox } from "../base/widgets.js";
import { acknowledgeButton, alertLink, badgesOf, drawAlert, positionsOf, symbolOf } from "../parts/alert.js";
import { MapView, signpost } from "../parts/map.js";
import { scheduleOf, scheduleTable } from "../parts/sky.js";
import { reception } from "../parts/waterfall.js";

/** @param {Alert[]} alerts */
function alertList(alerts) {
  if (alerts.length === 0) return quiet(t("No alert here."));
  return table(["", t("Beacon"), t("Position"), t("Last notice")], alerts, (alert) => [
    symbolOf(alert),
    [alertLink(alert), ` ${term(alert.beacon_type)} ${alert.country_code}`, div(badgesOf(alert))],
    [positionsOf(alert), block("quiet", alert.regions.join(", "))],
    [
      div(term(alert.notice)),
      h("time", { class: "quiet" }, moment(alert.noticed)),
      mayOperate() && div(acknowledgeButton(alert)),
    ],
  ]);
}

/** One button for each kind of notice. It acts only on those in the list, which the operator has seen. @param {[id: number, notice: string, newsCount: number][]} waiting */
function acknowledgeAllButtons(waiting) {
  return [...new Set(waiting.map(([, notice]) => notice))].map((notice) => {
    const seen = waiting.filter((entry) => entry[1] === notice).slice(0, 50);
    return (
      seen.length > 1 &&
      button(t("Acknowledge {0} listed: {1}", seen.length, term(notice)), () =>
        post("alerts/acknowledge", {
          alert_id: seen.map((entry) => entry[0]),
          news_count: seen.map((entry) => entry[2]),
        }),
      )
    );
  });
}

/** @param {MapView} map */
function stationStrip(map) {
  const heard = reception(1, 5);
  const passes = region(scheduleTable);
  async function tick() {
    const [station] = await Promise.all([/** @type {Promise<Station>} */ (get("station")), heard.tick()]);
    passes.update(scheduleOf(station, 4));
    const tracked = station.sky.filter(({ channel, orbit }) => channel && orbit === "leo");
    map.update(
      [station.site, tracked],
      () => {
        if (station.site) map.mark([station.site.lat, station.site.lon], signpost("⌂", ""), t("Station"));
        for (const { position, name } of tracked) {
          map.footprint(position, name);
          map.mark([position.lat, position.lon], signpost("▲", name), name);
        }
      },
      "sky",
    );
  }
  return {
    tick,
    element: block(
      "strip",
      card(t("Passes"), passes.element),
      card(t("Spectrum"), heard.pictures),
      card(t("Bursts"), heard.bursts),
    ),
  };
}

/** @returns {Page} */
export function alertsPage() {
  const pages = pager();
  const view = chooser(
    t("Show"),
    [
      ["open", t("Open")],
      ["unacknowledged", t("Not acknowledged")],
      ["all", t("All")],
    ],
    pages.restart,
  );
  const search = searchBox(t("Start of a hex ID"), pages.restart);
  const list = region(alertList, "list");
  const bulk = region(acknowledgeAllButtons, "actions");
  const map = new MapView(4);
  const strip = server.state?.station ? stationStrip(map) : undefined;
  const legend = h(
    "p",
    { class: "legend quiet" },
    alertStates.map((state) => badge(term(state), state)),
    t("Hollow: one detection. Solid: several. Ring: in a case. ?: doubtful."),
  );

  async function refresh() {
    const query = { ...pages.query, view: view.value, search: search.value };
    // Alerts that nobody has acknowledged come first, however many are newer.
    const views = view.value === "open" && query.offset === 0 ? ["unacknowledged", "open"] : [view.value];
    const found = await Promise.all(
      views.map((name) => /** @type {Promise<Paged<Alert>>} */ (get("alerts", { ...query, view: name }))),
    );
    const alerts = [
      ...new Map(found.flatMap(({ items }) => items).map((alert) => [alert.id, alert])).values(),
    ];
    list.update(alerts);
    pages.update(found[found.length - 1].total);
    bulk.update(
      mayOperate()
        ? alerts
            .filter((alert) => !alert.acknowledged_by && !alert.outcome)
            .map(({ id, notice, news_count }) => [id, notice, news_count])
        : [],
    );
    map.update(alerts, () => alerts.forEach((alert) => drawAlert(map, alert)));
  }

  return {
    refresh,
    tick: strip?.tick,
    element: block(
      "overview",
      card(t("Alerts"), [bulk.element, list.element, pages.element], [view, search]),
      block("card", map.element, legend),
      strip?.element,
    ),
  };
}
