import { get, post } from "../base/api.js";
import { badge, button, card, h, heading, pager, region, table } from "../base/dom.js";
import { moment } from "../base/format.js";
import { askButton } from "../base/forms.js";
import { t, term } from "../base/language.js";
import { askNewCase, askWhichCase } from "../parts/case.js";

/** @param {CaseHead[]} cases */
const caseTable = (cases) =>
  table(
    [t("Number"), term("name"), term("incident"), t("Opened"), t("State")],
    cases.map((each) => [
      each.number,
      h("a", { href: `#/cases/${each.id}` }, each.name),
      term(String(each.fields.incident)),
      h("time", {}, moment(each.opened)),
      each.closed ? badge(t("Closed")) : badge(t("Open"), "acknowledged"),
    ]),
    cases.map(({ id }) => id),
  );

/** @param {LogEntry[]} entries */
const looseTable = (entries) =>
  table(
    [t("Entry"), ""],
    entries.map(({ id, time, who, text }) => [
      [h("div", { class: "quiet" }, `${moment(time)} ${who}`), text],
      h(
        "div",
        { class: "actions" },
        button(t("Attach to a case"), () =>
          askWhichCase((caseId) => post(`log/${id}/review`, { case_id: caseId })),
        ),
        askButton(t("Set aside"), [], `log/${id}/review`, { submit: t("Set aside"), hint: text }),
      ),
    ]),
    entries.map(({ id }) => id),
  );

/** @returns {Page} */
export function casesPage() {
  const pages = pager();
  const [cases, loose] = [region(caseTable), region(looseTable)];

  async function refresh() {
    /** @type {Paged<CaseHead>} */
    const found = await get("cases", pages.query);
    cases.update(found.items);
    pages.update(found.total);
    loose.update(await get("log"));
  }

  return {
    refresh,
    element: h(
      "div",
      {},
      heading(
        t("Cases"),
        button(t("Open a case"), () => askNewCase({}), "primary"),
      ),
      h(
        "div",
        { class: "columns wide-first" },
        card(t("Cases"), [cases.element, pages.element]),
        card(
          t("Log entries with no case"),
          loose.element,
          askButton(t("Add to the log"), "log", "log", { hidden: ["case_id"] }),
        ),
      ),
    ),
  };
}
