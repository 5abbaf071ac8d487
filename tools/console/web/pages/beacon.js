import { get, mayOperate, post, server } from "../base/api.js";
import { block, div, h, region } from "../base/dom.js";
import { decimal, megahertz, moment, position } from "../base/format.js";
import { askButton, formFacts } from "../base/forms.js";
import { actionText, serverText, t, term } from "../base/language.js";
import { facts, table } from "../base/lists.js";
import {
  badge,
  button,
  callout,
  card,
  code,
  heading,
  linkButton,
  quiet,
  timeStamp,
} from "../base/widgets.js";
import { acknowledgeButton, badgesOf, drawAlert, outcomeButton, pageOf, symbolOf } from "../parts/alert.js";
import { askNewCase, askWhichCase } from "../parts/case.js";
import { timeChart } from "../parts/chart.js";
import { decodedView } from "../parts/decoded.js";
import { MapView } from "../parts/map.js";
import { messageView } from "../parts/message.js";

/** The alert that the page is about, as a list of one or none. @param {Beacon} beacon */
const shownOf = ({ alerts, alert_id }) => alerts.filter(({ id }) => id === alert_id);

/** What a new case can take from the alert and the registry. @param {Beacon} beacon @param {Alert} alert @returns {Values} */
function caseValues(beacon, alert) {
  const registered = beacon.registration?.fields ?? {};
  // While two Doppler positions are unresolved, either may be the mirror image, so the case takes neither.
  const fix = alert.resolved ?? (alert.positions.length === 1 ? alert.positions[0] : undefined);
  return {
    incident: alert.beacon_type.toLowerCase().startsWith("elt")
      ? "aeronautical"
      : /epirb|ssas/i.test(alert.beacon_type)
        ? "maritime"
        : "other",
    subject: registered.aircraft_registration ?? registered.vehicle_name ?? registered.call_sign ?? "",
    owner: registered.owner ?? "",
    rcc: alert.following[0] ?? "",
    alerted_by: server.state?.mcc?.name ?? "",
    place: serverText((fix && (beacon.resolved_place ?? beacon.places?.[0])) ?? ""),
    position: fix ? `${fix.lat.toFixed(4)}, ${fix.lon.toFixed(4)}` : "",
  };
}

/** @param {Beacon} beacon @param {Alert} alert */
function actionsOf(beacon, alert) {
  const route = `alerts/${alert.id}`;
  return [
    acknowledgeButton(alert),
    !alert.case && button(t("Open a case"), () => askNewCase(caseValues(beacon, alert), alert.id)),
    button(t("Attach to a case"), () => askWhichCase((id) => post(`cases/${id}/alerts/${alert.id}`))),
    askButton(t("Forward"), "forward", `${route}/forward`),
    alert.suppressed
      ? askButton(t("Resume"), "reason", `${route}/resume`)
      : askButton(t("Suppress"), "reason", `${route}/suppress`, {
          hint: t("No centre will get further messages about this alert."),
        }),
    askButton(t("Add a note"), "note", `${route}/note`),
    outcomeButton(alert),
    linkButton(t("Event report"), `#/reports/event/${alert.id}`),
  ];
}

/** @param {string} name @param {Fix} fix @param {string} place @returns {Child[]} */
function fixRow(name, fix, place) {
  const { major_km, minor_km, azimuth_deg } = fix.ellipse;
  return [
    h("span", { class: "fix" }, name),
    [code(position(fix.lat, fix.lon)), block("quiet", serverText(place))],
    fix.probability_percent > 0 && `${fix.probability_percent}\u00a0%`,
    fix.confidence > 0 &&
      `${fix.confidence}: ${["> 50", "≤ 50", "≤ 20", "≤ 5"][fix.confidence - 1]} NM`.replaceAll(
        " ",
        "\u00a0",
      ),
    major_km > 0 &&
      `${decimal(major_km, 1)}\u00a0×\u00a0${decimal(minor_km, 1)}\u00a0km, ${decimal(azimuth_deg)}°`,
  ];
}

/** @param {Alert} alert */
const otherAlert = (alert) =>
  div(h("a", { href: pageOf(alert) }, `#${alert.id}, ${moment(alert.first_heard)}`), " ", badgesOf(alert));

/** @param {Beacon} beacon */
function summary(beacon) {
  const [alert] = shownOf(beacon);
  if (!alert) return quiet(t("This beacon has raised no alert."));
  const rows = alert.positions.map((fix, index) => fixRow(term(fix.kind), fix, beacon.places?.[index] ?? ""));
  if (alert.resolved)
    rows.unshift(
      fixRow(term("resolved"), { ...alert.resolved, probability_percent: 0 }, beacon.resolved_place ?? ""),
    );
  return [
    h("p", { class: "actions" }, symbolOf(alert), badgesOf(alert)),
    beacon.alerts.some(({ id, outcome }) => id !== alert.id && !outcome) &&
      callout(t("This beacon has another open alert.")),
    alert.unsent && callout(t("The centres have not been sent the latest news of this alert."), "bad"),
    alert.flaws.map((flaw) => callout(t("A message about this alert was faulty: {0}", serverText(flaw)))),
    beacon.reception?.doubts.map((doubt) => callout(serverText(doubt))),
    rows.length > 0 &&
      table(["", t("Position"), t("Probability"), t("Confidence"), t("50 % ellipse")], rows, (row) => row),
    facts([
      [t("Last notice"), `#${alert.id} ${term(alert.notice)}, ${moment(alert.noticed)}`],
      [t("Heard"), `${moment(alert.first_heard)} – ${moment(alert.last_heard)}`],
      [t("Detections"), alert.detections],
      [t("Frequency"), alert.frequency_hz && megahertz(alert.frequency_hz)],
      [t("Regions"), alert.regions.join(", ")],
      [t("Centres told"), alert.told.join(", ")],
      [t("Waiting for delivery"), alert.waiting.join(", ")],
      [t("Acknowledged by"), alert.acknowledged_by],
      [term("cause"), alert.outcome?.cause && term(alert.outcome.cause)],
      [
        t("Other alerts"),
        beacon.alerts.length > 1 && beacon.alerts.filter(({ id }) => id !== alert.id).map(otherAlert),
      ],
    ]),
  ];
}

/** One decision that sent several messages is one row. @param {Step[]} steps */
function story(steps) {
  /** @type {Step[][]} */
  const groups = [];
  const keyOf = (/** @type {Step} */ { time, rule, who, text }) =>
    JSON.stringify([moment(time), rule, who, text]);
  for (const step of steps) {
    const last = groups.at(-1);
    if (last && step.message && keyOf(last[0]) === keyOf(step)) last.push(step);
    else groups.push([step]);
  }
  return table([t("Time"), t("Rule"), t("What happened")], groups, (group) => {
    const [{ time, rule, who, text }] = group;
    // With a name and no message, it is an operator's action, and may be their own words.
    const translated = who && !group[0].message ? actionText : serverText;
    const messages = group.map(({ message }) => message && messageView(message));
    return [
      timeStamp(time),
      rule && badge(rule),
      [
        who && h("b", {}, `${who}: `),
        text === null ? t("Only operators see this.") : translated(text),
        messages,
      ],
    ];
  });
}

/** @param {Beacon["reception"]} heard @returns {Parameters<ReturnType<typeof timeChart>["update"]>[0]} */
function dopplerSeries(heard) {
  /** @param {{time: string, frequency_hz: number | null}[]} points @returns {[string, number][]} */
  const series = (points) =>
    points.flatMap(({ time, frequency_hz }) =>
      frequency_hz === null ? [] : [[time, (frequency_hz - reference) / 1000]],
    );
  const reference = 406_025_000;
  if (!heard?.doppler)
    return [
      {
        label: t("Bursts"),
        points: series(
          heard?.bursts.filter(({ frequency_hz }) => Math.abs((frequency_hz ?? 0) - reference) < 2e5) ?? [],
        ),
      },
    ];
  const { curve, points, satellite } = heard.doppler;
  return [
    { label: t("Model for A, {0}", satellite), points: series(curve), line: true },
    { label: t("Bursts"), points: series(points.filter(({ used }) => used)) },
    { label: t("Outliers"), points: series(points.filter(({ used }) => !used)) },
  ];
}

/** @param {MapView} map @param {Beacon} beacon */
function drawBeacon(map, beacon) {
  const { satellite, reception } = beacon;
  for (const alert of shownOf(beacon)) drawAlert(map, alert, true);
  const doppler = reception?.doppler;
  const closest = doppler?.curve.find(({ time }) => time >= doppler.tca);
  if (doppler)
    map.line(
      doppler.curve.map(({ lat, lon }) => [lat, lon]),
      "track",
      t("Ground track"),
      false,
    );
  if (doppler && closest) map.footprint(closest, doppler.satellite);
  else if (satellite) map.footprint(satellite, satellite.name);
}

/** @param {string} hexId @param {string} [alertId] @returns {Page} */
export function beaconPage(hexId, alertId) {
  // The page stays with the alert that it first showed, so that no button changes its meaning.
  let shownId = Number(alertId ?? 0);
  const actions = region(
    (/** @type {Beacon} */ beacon) =>
      mayOperate() && shownOf(beacon).map((alert) => actionsOf(beacon, alert)),
    "actions",
  );
  const overview = region(summary);
  const steps = region(story);
  const decoded = region((/** @type {Beacon["decoded"]} */ fields) =>
    fields ? decodedView(fields) : quiet(t("The message could not be decoded.")),
  );
  const registry = region((/** @type {Registration | null} */ entry) => {
    if (!mayOperate()) return quiet(t("Only operators see this."));
    return entry ? formFacts("registration", entry.fields) : quiet(t("Not registered."));
  });
  const map = new MapView();
  const chart = timeChart(t("kHz above 406.025 MHz"));
  const noCurve = quiet(t("Only the station that heard a low-orbit pass has its curve."));

  async function refresh() {
    /** @type {Beacon} */
    const beacon = await get(`beacons/${hexId}`, { alert_id: shownId });
    shownId = beacon.alert_id ?? 0;
    actions.update(beacon);
    overview.update(beacon);
    steps.update(beacon.events.filter(({ alert_id }) => alert_id === 0 || alert_id === shownId));
    decoded.update(beacon.decoded);
    registry.update(beacon.registration);
    chart.update(dopplerSeries(beacon.reception));
    noCurve.hidden = !chart.element.hidden;
    map.update([beacon.alerts, beacon.reception?.doppler], () => drawBeacon(map, beacon));
  }

  return {
    refresh,
    element: div(
      heading(hexId, actions.element, button(t("Print"), print)),
      block(
        "columns",
        div(
          card(t("Alert"), overview.element),
          card(
            t("Registry"),
            registry.element,
            mayOperate() && h("a", { href: `#/registry/${hexId}` }, t("Edit")),
          ),
          card(t("Messages and decisions"), steps.element),
        ),
        div(
          map.element,
          card(t("Doppler curve"), [chart.element, noCurve]),
          card(t("Decoded message"), decoded.element),
        ),
      ),
    ),
  };
}
