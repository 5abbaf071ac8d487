// The operation report of CIRSAR 64-1, Annex F.
import { get } from "../base/api.js";
import { block, region } from "../base/dom.js";
import { decimal, moment } from "../base/format.js";
import { formFacts } from "../base/forms.js";
import { t, term } from "../base/language.js";
import { facts } from "../base/lists.js";
import { badge, button, card, heading, linkButton, quiet } from "../base/widgets.js";
import { attachedTable, itemsOf, itemTable, logTable, tabledKinds } from "../parts/case.js";
import { MapView } from "../parts/map.js";
import { drawCase, planAreas, planFigures, planWorking } from "../parts/search.js";

/** @param {Case} whole */
const opening = (whole) => [
  heading(
    `${t("Operation report")} ${whole.number}`,
    linkButton(t("Back to the case"), `#/cases/${whole.id}`),
    button(t("Print"), print, "primary"),
  ),
  card(whole.name, [
    facts([
      [t("Opened"), `${moment(whole.opened)}, ${whole.opened_by}`],
      [
        t("Closed"),
        whole.closed
          ? `${moment(whole.closed)}, ${whole.closed_by}`
          : badge(t("Still open: this is a draft"), "warning"),
      ],
      [t("Controllers"), [...new Set(whole.log.map(({ who }) => who))].join(", ")],
    ]),
    formFacts("case", whole.fields),
  ]),
  card(t("Alerts"), attachedTable(whole.alerts)),
];

/** @param {Case} whole */
function body(whole) {
  const hours = itemsOf(whole, "unit").reduce((sum, { fields }) => sum + Number(fields.hours ?? 0), 0);
  return [
    tabledKinds.map((kind) =>
      card(term(`items_${kind}`), [
        itemTable(whole, kind),
        kind === "unit" && hours > 0 && quiet(t("{0} hours in all", decimal(hours, 1))),
      ]),
    ),
    whole.items.map(
      ({ result, fields }) =>
        result &&
        card(`${t("Search plan")} ${result.areas.map(({ name }) => name).join(", ")}`, [
          planFigures(result),
          planAreas(result),
          planWorking(result, fields),
        ]),
    ),
    card(t("Log"), logTable(whole.log)),
  ];
}

/** @param {string} id @returns {Page} */
export function caseReportPage(id) {
  const parts = [region(opening, "stack"), region(body, "stack")];
  const map = new MapView();
  async function refresh() {
    /** @type {Case} */
    const whole = await get(`cases/${id}`);
    for (const part of parts) part.update(whole);
    map.update(whole, () => drawCase(map, whole));
  }
  return { refresh, element: block("paper stack", parts[0].element, map.element, parts[1].element) };
}
