// Search plans, routes and task areas, in the colours of CIRSAR 64-1, 1.17 to 1.22.
import { send } from "../base/api.js";
import { h } from "../base/dom.js";
import { decimal, position, storedPoint } from "../base/format.js";
import { t, term } from "../base/language.js";
import { facts, table } from "../base/lists.js";
import { button, callout } from "../base/widgets.js";
import { drawAlert } from "./alert.js";
import { signpost } from "./map.js";

/** @typedef {import("./map.js").MapView} MapView */

/** @param {Point[]} corners */
const ring = (corners) => [...corners, ...corners.slice(0, 1)];

/** @param {MapView} map @param {Plan} plan */
export function drawPlan(map, plan) {
  for (const area of plan.areas) {
    map.line(ring(area.corners), "area", area.name);
    map.mark(area.corners[1], signpost("", area.name), area.name);
    for (const route of area.routes) {
      map.line(route.points, "casing");
      map.line(route.points, "pattern", t("Unit {0}", route.unit));
      map.mark(route.points[0], signpost("●", ""), t("Unit {0} starts here", route.unit));
    }
  }
  for (const datum of plan.datums) {
    map.line([plan.last_known, datum], "pairing");
    map.mark(datum, signpost("⊕", ""), t("Datum"));
  }
}

/** @param {MapView} map @param {Case} whole */
export function drawCase(map, whole) {
  const areas = whole.items.flatMap((item) => item.result?.areas ?? []);
  for (const { kind, fields, result } of whole.items) {
    const points = [fields.points ?? fields.corners ?? []].flat().map(storedPoint);
    if (result) drawPlan(map, result);
    if (kind === "route") map.line(points, `route ${fields.route_type}`, term(String(fields.route_type)));
    if (kind !== "task") continue;
    const corners =
      points.length > 0 ? points : (areas.find(({ name }) => name === fields.area)?.corners ?? []);
    map.line(
      ring(corners),
      `task height-${fields.height}${fields.covered ? " covered" : ""}`,
      `${fields.call_sign}/${fields.area}-${fields.task_number}`,
    );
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
      [t("Area as flown"), t("{0}, radius {1}", area(plan.area_nm2), miles(plan.radius_nm))],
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
    table(
      [t("Unit"), t("Sweep width"), t("Track spacing"), t("Search time"), t("Route")],
      plan.units,
      (unit, index) => [
        `${index + 1}: ${unit.speed_kt} kt`,
        miles(unit.sweep_width_nm),
        miles(unit.spacing_nm),
        `${decimal(unit.hours, 1)} h`,
        plan.areas
          .flatMap(({ name, routes }) =>
            routes
              .slice(index, index + 1)
              .map((route) => `${name}: ${decimal(route.length_nm, 1)} NM, ${decimal(route.hours, 1)} h`),
          )
          .join("; "),
      ],
    ),
  ];
}

/** @param {Values} inputs */
export const exportButtons = (inputs) =>
  [
    ["gpx", "GPX"],
    ["kml", "KML"],
    ["text", t("Waypoints")],
  ].map(([format, label]) =>
    button(label, async () => {
      const href = URL.createObjectURL(await (await send(`plan?format=${format}`, inputs)).blob());
      h("a", { href, download: `search.${format === "text" ? "txt" : format}` }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    }),
  );
