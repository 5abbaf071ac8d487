import { ApiError, get, post, send } from "../base/api.js";
import { block, div, h, region, show } from "../base/dom.js";
import { sendEdit } from "../base/edits.js";
import { moment } from "../base/format.js";
import { changesText, form, wordingOf } from "../base/forms.js";
import { t, term } from "../base/language.js";
import { button, callout, card, complain, heading, quiet } from "../base/widgets.js";
import { MapView } from "../parts/map.js";
import { drawPlan, exportButtons, planAreas, planFigures, planWorking } from "../parts/search.js";

/** @typedef {{values: Values, notes: string[], position_time: string | null}} Start */

/** A blank, an unticked box and an empty list all stand for no value. @param {Value | undefined} value */
const plain = (value) =>
  [value === false ? "" : (value ?? "")]
    .flat()
    .map((each) => String(each).trim())
    .filter(Boolean)
    .join("\n");

/** @param {string} caseId @param {Item | undefined} saved @param {Plan} plan @param {Values} inputs */
async function keep(caseId, saved, plan, inputs) {
  const changes = Object.entries(inputs).filter(
    ([name, value]) => plain(value) !== plain(saved?.fields[name]),
  );
  const route = `cases/${caseId}/items/plan${saved ? `/${saved.id}` : ""}`;
  /** @type {{areas: string[]}} */
  const { areas } = await sendEdit(
    (values) => post(route, values),
    { ...Object.fromEntries(changes), version: saved?.version ?? "" },
    wordingOf("plan"),
  );
  if (!saved && areas[0] !== plan.areas[0].name)
    complain(
      t(
        "{0} was taken meanwhile, so this plan is {1}. Download its files again.",
        plan.areas[0].name,
        areas.join(", "),
      ),
    );
  location.hash = `#/cases/${caseId}`;
}

/** Weather that the page filled in is taken out again where the plan has no use for it. @param {HTMLFormElement} inputs @param {Values} given @param {Values} suggested @returns {Promise<{plan: Plan, used: Values, left: string[]}>} */
async function workOut(inputs, given, suggested) {
  try {
    return { plan: await (await send("plan", given)).json(), used: given, left: [] };
  } catch (error) {
    const name = error instanceof ApiError && "unused" in error.body ? (error.body.field ?? "") : "";
    if (!plain(suggested[name]) || plain(given[name]) !== plain(suggested[name])) throw error;
    const done = await workOut(inputs, { ...given, [name]: "" }, suggested);
    /** @type {HTMLInputElement} */ (inputs.elements.namedItem(name)).value = "";
    return { ...done, left: [name, ...done.left] };
  }
}

/** @param {string} [caseId] @param {string} [itemId] @returns {Promise<Page>} */
export async function planPage(caseId, itemId) {
  /** @type {Case | undefined} */
  const whole = caseId ? await get(`cases/${caseId}`) : undefined;
  const saved = whole?.items.find(({ id, kind }) => String(id) === itemId && kind === "plan");
  if (itemId && !saved) return { element: quiet(t("No such page.")) };
  /** @type {Start | undefined} */
  const start = whole && !saved ? await get(`cases/${caseId}/plan`) : undefined;
  const map = new MapView(14);
  const result = h(
    "div",
    { role: "status" },
    quiet(t("Give at least a position, its error, a sweep width and a unit.")),
  );
  const working = div();
  let typings = 0;

  /** @param {Values} given */
  async function calculate(given) {
    const typedBefore = typings;
    const { plan, used, left } = await workOut(inputs, given, start?.values ?? {});
    map.update(plan, () => drawPlan(map, plan));
    map.fit();
    result.inert = working.inert = typings !== typedBefore;
    show(
      result,
      left.length > 0 &&
        callout(
          t(
            "Left out, as this plan does not use it: {0}",
            left.map((name) => `${term(name)} ${given[name]}`).join("; "),
          ),
        ),
      planFigures(plan),
      block(
        "actions",
        caseId && button(t("Keep in the case"), () => keep(caseId, saved, plan, used), "primary"),
        exportButtons(used),
      ),
    );
    show(
      working,
      card(t("Areas and working"), [
        planAreas(plan, (area) => exportButtons(used, area)),
        planWorking(plan, used),
      ]),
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
    values: saved?.fields ?? start?.values,
    sections,
    submit: t("Calculate"),
  });
  inputs.addEventListener("input", () => {
    typings++;
    result.inert = working.inert = result.querySelector("button") !== null; // The plan shown no longer fits the inputs.
  });

  const news = region((/** @type {string} */ text) => text && callout(text, "bad"));
  /** Says when what the form started from is no longer the latest. */
  async function refresh() {
    if (saved) {
      const { items } = /** @type {Case} */ (await get(`cases/${caseId}`));
      const changes = changesText(
        "plan",
        saved.fields,
        items.find(({ id }) => id === saved.id)?.fields ?? {},
      );
      news.update(changes && t("Someone else has changed this plan since you opened it: {0}", changes));
    } else if (start) {
      const { values } = /** @type {Start} */ (await get(`cases/${caseId}/plan`));
      const changes = changesText("plan", start.values, values);
      news.update(changes && t("The case has newer values than this form started from: {0}", changes));
    }
  }

  return {
    refresh,
    element: div(
      heading(whole ? `${t("Search plan")}: ${whole.number} ${whole.name}` : t("Search plan")),
      news.element,
      start?.notes.map((note) => callout(term(note))),
      start?.position_time &&
        quiet(
          t(
            "The position is the alert's, of {0}. Count the hours adrift from then.",
            moment(start.position_time),
          ),
        ),
      block(
        "columns",
        block("stack", block("card", inputs), working),
        block("sticky", map.element, card(t("Result"), result)),
      ),
    ),
  };
}
