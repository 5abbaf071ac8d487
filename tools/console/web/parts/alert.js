// How an alert looks wherever it appears (MCA 64-3, 12.16.1). Each colour comes with words.
import { post } from "../base/api.js";
import { block, h, svg } from "../base/dom.js";
import { emptyVersion } from "../base/edits.js";
import { position } from "../base/format.js";
import { askButton } from "../base/forms.js";
import { t, term } from "../base/language.js";
import { ourRegion } from "../base/preferences.js";
import { badge, button, code } from "../base/widgets.js";
import { ellipse } from "./map.js";

/** @param {Alert} alert */
export function stateOf(alert) {
  const elsewhere = ourRegion() ? !alert.regions.includes(ourRegion()) : alert.regions.length === 0;
  if (alert.ended) return "silent";
  if (alert.status !== "unlocated" && elsewhere) return "outside";
  return alert.acknowledged_by || alert.outcome ? "acknowledged" : "new";
}

/** An alert's sign, a lightning bolt: hollow for one detection, solid for several, ringed once in a case. @param {Alert} alert @param {string} [caption] */
export function symbolOf(alert, caption) {
  return h(
    "span",
    { class: `symbol ${stateOf(alert)}` },
    svg(
      "svg",
      { viewBox: "0 0 28 28", "aria-hidden": "true" },
      alert.case && svg("circle", { cx: 14, cy: 14, r: 12.5 }),
      svg("path", {
        d: "M16 4 7.5 16h5.5l-1 8 8.5-12h-5.5z",
        class: alert.notice === "first_alert" ? "hollow" : "solid",
      }),
    ),
    (caption || alert.doubtful) && h("b", {}, caption, alert.doubtful && "?"),
  );
}

/** @param {Alert} alert */
export function badgesOf(alert) {
  const state = stateOf(alert);
  return h(
    "span",
    { class: "badges" },
    (state !== "acknowledged" || !alert.outcome) && badge(term(state), state),
    !alert.acknowledged_by && !alert.outcome && state !== "new" && badge(term("new"), "new"),
    badge(term(alert.status), alert.status === "conflict" ? "warning" : ""),
    alert.ship_security && badge(t("Ship security"), "bad"),
    alert.test && badge(t("Test")),
    !alert.valid && badge(t("Invalid message"), "warning"),
    alert.doubtful && badge(t("Doubtful position"), "warning"),
    alert.suppressed && badge(t("Suppressed"), "warning"),
    alert.unsent && badge(t("News not sent"), "warning"),
    alert.waiting.length > 0 && badge(t("Not delivered yet"), "warning"),
    alert.flaws.length > 0 && badge(t("Faulty message"), "warning"),
    alert.outcome && badge(`${t("Closed")}: ${term(alert.outcome.result)}`),
    alert.case &&
      h("a", { class: "badge", href: `#/cases/${alert.case.id}` }, t("Case {0}", alert.case.number)),
  );
}

/** @param {Alert} alert */
export const pageOf = (alert) => `#/beacons/${alert.hex_id}/${alert.id}`;

/** The hex ID, which leads to this alert and to no other of its beacon. @param {Alert} alert */
export const alertLink = (alert) => h("a", { class: "code", href: pageOf(alert) }, alert.hex_id);

/** @param {Fix} fix */
export const letterOf = (fix) => ({ doppler_a: "A", doppler_b: "B", doa: "DOA" })[fix.kind] ?? "GNSS";

/** The positions to show, with their labels: only the resolved one, once there is one. @param {Alert} alert @returns {[string, Fix][]} */
const standing = (alert) =>
  alert.resolved ? [["✓", alert.resolved]] : alert.positions.map((fix) => [letterOf(fix), fix]);

/** @param {Alert} alert */
export const positionsOf = (alert) =>
  standing(alert).map(([letter, fix]) =>
    block(
      "fix",
      code(`${letter} ${position(fix.lat, fix.lon)}`),
      !alert.resolved && fix.probability_percent > 0 && ` ${fix.probability_percent}\u00a0%`,
    ),
  );

/** @param {import("./map.js").MapView} map @param {Alert} alert */
export function drawAlert(map, alert, closely = false) {
  const sides = standing(alert).filter(([letter]) => letter === "A" || letter === "B");
  if (sides.length === 2)
    map.line(
      sides.map(([, fix]) => [fix.lat, fix.lon]),
      `pairing ${stateOf(alert)}`,
    );
  for (const [letter, fix] of standing(alert)) {
    const { major_km, minor_km, azimuth_deg } = fix.ellipse;
    if (major_km > 0) {
      map.line(
        ellipse([fix.lat, fix.lon], major_km, minor_km, azimuth_deg),
        `ellipse ${stateOf(alert)}`,
        t("Holds the beacon half of the time"),
      );
    }
    if (closely && fix.slack_km > 0)
      map.line(ellipse([fix.lat, fix.lon], fix.slack_km), `ellipse ${stateOf(alert)}`);
    map.mark(
      [fix.lat, fix.lon],
      symbolOf(alert, letter),
      `${alert.hex_id} ${letter}, ${term(stateOf(alert))}`,
      pageOf(alert),
    );
  }
}

/** @param {Alert} alert */
export const acknowledgeButton = (alert) =>
  !alert.acknowledged_by &&
  !alert.outcome &&
  button(
    t("Acknowledge"),
    () => post("alerts/acknowledge", { alert_id: alert.id, news_count: alert.news_count }),
    "primary",
  );

/** @param {Alert} alert */
export const outcomeButton = (alert) =>
  askButton(t("Inquiry outcome"), "outcome", `alerts/${alert.id}/outcome?news_count=${alert.news_count}`, {
    values: {
      centre: alert.following[0] ?? "",
      case_number: alert.case?.number ?? "",
      version: emptyVersion,
      ...alert.outcome,
    },
    hint: t("This closes the alert."),
  });
