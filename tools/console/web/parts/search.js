// Search plans, routes and task areas, in the colours of CIRSAR 64-1, 1.17 to 1.22.
import { send } from "../base/api.js";
import { block, div, h } from "../base/dom.js";
import { decimal, position, storedPoint } from "../base/format.js";
import { formFacts } from "../base/forms.js";
import { t, term } from "../base/language.js";
import { facts, table } from "../base/lists.js";
import { button, callout } from "../base/widgets.js";
import { drawAlert } from "./alert.js";
import { nameplate, signpost } from "./map.js";

/** @typedef {import("./map.js").MapView} MapView */

/** A plan of the first release has no names for its routes. @param {PlanArea} area @param {PlanRoute} route */
const routeName = (area, route) => route.name ?? `${area.name}-U${route.unit}`;

/** @param {Point[]} corners */
const ring = (corners) => [...corners, ...corners.slice(0, 1)];

/** @param {MapView} map @param {Plan} plan */
export function drawPlan(map, plan) {
  for (const area of plan.areas) {
    map.line(ring(area.corners), "area", area.name);
    map.mark(area.corners[1], nameplate(area.name), area.name);
    for (const route of area.routes) {
      const name = routeName(area, route);
      if (route.corners && area.routes.length > 1) map.line(ring(route.corners), "area", name);
      map.line(route.points, "casing");
      map.line(route.points, "pattern", name);
      map.mark(
        route.points[0],
        signpost("●", area.routes.length > 1 ? name : ""),
        t("Unit {0} starts here", route.unit),
      );
    }
  }
  for (const datum of plan.datums) {
    map.line([plan.last_known, datum], "pairing");
    map.mark(datum, signpost("⊕", ""), t("Datum"));
  }
}

/** Also for corners on both sides of the 180th meridian. @param {Point[]} corners @returns {Point} */
function middleOf(corners) {
  const [[, first]] = corners;
  const mean = (/** @type {number[]} */ values) => values.reduce((sum, value) => sum + value) / values.length;
  return [
    mean(corners.map(([lat]) => lat)),
    mean(corners.map(([, lon]) => lon + 360 * Math.round((first - lon) / 360))),
  ];
}

/** Strips lie side by side, so neighbours' names take turns toward the two ends, clear of each other and the datum. @param {Point[]} corners @param {string} part Such as `A1-U2`. */
function namePlace(corners, part) {
  const unit = Number(/-U(\d+)$/.exec(part)?.[1] ?? 0);
  if (unit === 0 || corners.length !== 4) return middleOf(corners);
  const end = middleOf(unit % 2 ? [corners[1], corners[2]] : [corners[0], corners[3]]);
  return middleOf([end, middleOf(corners)]);
}

/** @param {MapView} map @param {Case} whole */
export function drawCase(map, whole) {
  const areas = whole.items.flatMap((item) => item.result?.areas ?? []);
  for (const { kind, fields, result, assigned } of whole.items) {
    const points = [fields.points ?? fields.corners ?? []].flat().map(storedPoint);
    if (result) drawPlan(map, result);
    if (kind === "route") map.line(points, `route ${fields.route_type}`, term(String(fields.route_type)));
    if (kind !== "task") continue;
    const corners = assigned?.corners ?? points;
    if (corners.length === 0) continue;
    const name = `${fields.call_sign}/${assigned?.name ?? fields.area}-${fields.task_number}`;
    map.line(ring(corners), `task height-${fields.height}${fields.covered ? " covered" : ""}`, name);
    map.mark(namePlace(corners, assigned?.name ?? ""), nameplate(name), name);
  }
  if (whole.fields.position)
    map.mark(storedPoint(whole.fields.position), signpost("✕", ""), term("position"));
  // The mirror position would pull the view far from a search that has been planned.
  for (const alert of whole.alerts) if (areas.length === 0 || alert.resolved) drawAlert(map, alert);
}

/** @param {Plan} plan */
export function planFigures(plan) {
  const miles = (/** @type {number} */ value) => `${decimal(value, 2)} NM`;
  const area = (/** @type {number} */ value) => `${decimal(value, 1)} NM²`;
  return [
    !plan.working &&
      callout(
        t(
          "An earlier release made this plan, and ignored the state of the sea. Edit it to work it out again.",
        ),
      ),
    plan.notes.map((note) => callout(term(note))),
    facts([
      [t("Datum"), plan.datums.map((datum) => position(...datum)).join("; ")],
      [
        t("Probable error"),
        t(
          "{0} (position {1}, drift {2}, search unit {3})",
          miles(plan.total_error_nm),
          decimal(plan.initial_error_nm, 2),
          decimal(plan.drift_error_nm, 2),
          decimal(plan.unit_error_nm, 2),
        ),
      ],
      [
        t("Effort"),
        t("{0}, cumulative relative effort {1}", area(plan.effort_nm2), decimal(plan.relative_effort, 2)),
      ],
      [
        t("Optimal area"),
        t("{0}, search factor {1}", area(plan.optimal_area_nm2), decimal(plan.search_factor, 2)),
      ],
      [t("Area as flown"), area(plan.area_nm2)],
      [
        t("Coverage"),
        t(
          "{0}, probability of detection about {1} %",
          decimal(plan.coverage, 2),
          decimal(100 * plan.probability_of_detection),
        ),
      ],
      [term("pattern"), term(plan.pattern)],
      [t("Contours, ft"), plan.contour_heights_ft.join(", ")],
    ]),

    table([t("Unit"), t("Sweep width"), t("Track spacing"), t("Search time")], plan.units, (unit, index) => [
      `${index + 1}: ${unit.call_sign ?? ""} ${unit.speed_kt} kt`,
      miles(unit.sweep_width_nm),
      miles(unit.spacing_nm),
      `${decimal(unit.hours, 1)} h`,
    ]),
  ];
}

/** Each area, and each unit's part of it. @param {Plan} plan @param {(name: string, route: PlanRoute) => Child} [actions] */
export function planAreas(plan, actions) {
  const cornersOf = (/** @type {Point[]} */ corners) => corners.map((corner) => div(position(...corner)));
  /** @param {PlanArea} area @param {PlanRoute} route @returns {Child[]} */
  const routeRow = (area, route) => [
    [h("b", {}, routeName(area, route)), div(route.call_sign)],
    cornersOf(route.corners ?? area.corners),
    [
      div(term(plan.pattern)),
      div(`${t("Starts at")} ${position(...route.points[0])}`),
      div(`${decimal(route.length_nm, 1)} NM, ${decimal(route.hours, 1)} h`),
      route.coverage && div(`${t("Coverage")} ${decimal(route.coverage, 2)}`),
    ],
    actions && block("actions", actions(routeName(area, route), route)),
  ];
  const rows = plan.areas.flatMap((area) => [
    ...(area.routes.length === 1 ? [] : [[h("b", {}, area.name), cornersOf(area.corners), "", ""]]),
    ...area.routes.map((route) => routeRow(area, route)),
  ]);
  return table([term("area"), t("Corners"), t("Route"), ""], rows, (row) => row);
}

/** Every input and step, as on the worksheets of MCA 64-3. @param {Plan} plan @param {Values} inputs */
export function planWorking(plan, inputs) {
  /** @param {number | Point | string} value */
  const stepValue = (value) =>
    typeof value === "number"
      ? decimal(value, 2)
      : typeof value === "string"
        ? term(value)
        : position(...value);
  return block(
    "working",
    h("h3", {}, t("Inputs")),
    formFacts("plan", plan.inputs ?? inputs),
    plan.working && [
      h("h3", {}, t("Worksheets, by annex and line of MCA 64-3")),
      table(
        [t("Line"), t("Step"), t("Formula"), t("Value, for each datum or unit")],
        plan.working,
        (step) => [
          step.line,
          term(step.name),
          step.formula,
          `${step.values.map(stepValue).join("; ")} ${step.unit}`,
        ],
      ),
    ],
  );
}

/** Where a plan's files come from: the route of a stored plan, or the inputs of one that is not. @typedef {string | Values} PlanSource */

/** @param {PlanSource} source @param {string} area One unit's part, or empty for the whole plan. */
export const exportButtons = (source, area = "") =>
  [
    ["gpx", "GPX"],
    ["kml", "KML"],
    ["text", t("Waypoints")],
  ].map(([format, label]) =>
    button(label, async () => {
      const query = new URLSearchParams({ format, area });
      const download = `${area || "search"}.${format === "text" ? "txt" : format}`;
      if (typeof source === "string") return h("a", { href: `api/v1/${source}?${query}`, download }).click();
      const href = URL.createObjectURL(await (await send(`plan?${query}`, source)).blob());
      h("a", { href, download }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    }),
  );
