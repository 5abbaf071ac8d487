import { get, post } from "../base/api.js";
import { block, div, h, region } from "../base/dom.js";
import { moment } from "../base/format.js";
import { askButton, confirmButton } from "../base/forms.js";
import { t, term } from "../base/language.js";
import { pagedList, table } from "../base/lists.js";
import { badge, button, card, heading, timeStamp } from "../base/widgets.js";
import { askNewCase, askWhichCase } from "../parts/case.js";

/** @param {CaseHead[]} cases */
const caseTable = (cases) =>
  table([t("Number"), term("name"), term("incident"), t("Opened"), t("State")], cases, (each) => [
    each.number,
    h("a", { href: `#/cases/${each.id}` }, each.name),
    term(String(each.fields.incident)),
    timeStamp(each.opened),
    each.closed ? badge(t("Closed")) : badge(t("Open"), "acknowledged"),
  ]);

/** @param {LogEntry[]} entries */
const looseTable = (entries) =>
  table([t("Entry"), ""], entries, ({ id, time, who, text }) => [
    [block("quiet", `${moment(time)} ${who}`), text],
    block(
      "actions",
      button(t("Attach to a case"), () =>
        askWhichCase((caseId) => post(`log/${id}/review`, { case_id: caseId })),
      ),
      confirmButton(t("Set aside"), `log/${id}/review`, text),
    ),
  ]);

/** @returns {Page} */
export function casesPage() {
  const [cases, loose] = [pagedList("cases", caseTable), region(looseTable)];

  async function refresh() {
    await cases.refresh();
    loose.update(await get("log"));
  }

  return {
    refresh,
    element: div(
      heading(
        t("Cases"),
        button(t("Open a case"), () => askNewCase({}), "primary"),
      ),
      block(
        "columns wide-first",
        card(t("Cases"), cases.elements),
        card(
          t("Log entries with no case"),
          loose.element,
          askButton(t("Add to the log"), "log", "log", { hidden: ["case_id"] }),
        ),
      ),
    ),
  };
}
