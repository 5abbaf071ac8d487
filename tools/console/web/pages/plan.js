import { get, post, send } from "../base/api.js";
import { block, div, h, show } from "../base/dom.js";
import { form } from "../base/forms.js";
import { t } from "../base/language.js";
import { button, card, heading, quiet } from "../base/widgets.js";
import { MapView } from "../parts/map.js";
import { drawPlan, exportButtons, planFigures } from "../parts/search.js";

/** A plan's first inputs, from the case. Of two Doppler positions it takes the likelier, and says so. @param {Case} whole @returns {{values: Values, hint?: string}} */
function startingPoint(whole) {
  const alert = whole.alerts.findLast(({ positions, resolved }) => resolved || positions.length > 0);
  const fix = alert?.resolved ?? alert?.positions[0];
  const {
    wind_kt = "",
    wind_from_deg = "",
    visibility_nm = "",
  } = whole.items.findLast(({ kind }) => kind === "weather")?.fields ?? {};
  const day = Math.min(
    26,
    1 + Math.floor(Date.now() / 86_400_000) - Math.floor(Date.parse(whole.opened) / 86_400_000),
  );
  const today = whole.items.flatMap(({ fields, result }) =>
    (fields.day ?? 1) === day ? (result?.areas ?? []) : [],
  );
  const values = {
    wind_kt,
    wind_from_deg,
    visibility_nm,
    day,
    first_area: 1 + Math.max(0, ...today.map(({ name }) => Number(name.slice(1)))),
  };
  if (!fix || (whole.fields.position && !alert?.resolved))
    return { values: { ...values, position: whole.fields.position ?? "" } };
  return {
    values: {
      ...values,
      position: `${fix.lat.toFixed(4)}, ${fix.lon.toFixed(4)}`,
      fix: fix.confidence > 1 ? `confidence_${fix.confidence}` : "",
    },
    hint: alert?.resolved
      ? undefined
      : t(
          "The alert's position is not resolved. This is the most probable one, and another may be the true one.",
        ),
  };
}

/** @param {string} [caseId] @param {string} [itemId] @returns {Promise<Page>} */
export async function planPage(caseId, itemId) {
  /** @type {Case | undefined} */
  const whole = caseId ? await get(`cases/${caseId}`) : undefined;
  const saved = whole?.items.find(({ id }) => String(id) === itemId);
  const map = new MapView(14);
  const result = h(
    "div",
    { role: "status" },
    quiet(t("Give at least a position, its error, a sweep width and a unit.")),
  );

  /** @param {Values} inputs */
  async function save(inputs) {
    await post(`cases/${caseId}/items/plan${itemId ? `/${itemId}` : ""}`, inputs);
    location.hash = `#/cases/${caseId}`;
  }
  /** @param {Values} inputs */
  async function calculate(inputs) {
    /** @type {Plan} */
    const plan = await (await send("plan", inputs)).json();
    map.update(plan, () => drawPlan(map, plan));
    map.fit();
    result.inert = false;
    show(
      result,
      planFigures(plan),
      block(
        "actions",
        whole && button(t("Keep in the case"), () => save(inputs), "primary"),
        exportButtons(inputs),
      ),
    );
  }

  const sections = {
    position: t("Last known position"),
    drift_hours: t("Drift"),
    object: t("Sweep width"),
    unit: t("Effort"),
    pattern: t("Pattern"),
  };
  const inputs = form("plan", calculate, {
    ...(saved ? { values: saved.fields } : whole && startingPoint(whole)),
    sections,
    submit: t("Calculate"),
  });
  inputs.addEventListener("input", () => (result.inert = result.querySelector("button") !== null)); // The plan shown no longer fits the inputs.
  return {
    element: div(
      heading(whole ? `${t("Search plan")}: ${whole.number} ${whole.name}` : t("Search plan")),
      block("columns", block("card", inputs), block("sticky", map.element, card(t("Result"), result))),
    ),
  };
}
