import { get, post, server } from "../base/api.js";
import { badge, button, card, h, heading, quiet, region } from "../base/dom.js";
import { moment } from "../base/format.js";
import { ask, askButton, form, formFacts } from "../base/forms.js";
import { t, term } from "../base/language.js";
import { outcomeButton } from "../parts/alert.js";
import { attachedTable, itemsOf, itemTable, logTable } from "../parts/case.js";
import { MapView } from "../parts/map.js";
import { drawCase, exportButtons, planFigures } from "../parts/search.js";

/** What ICA 64-2, 3.1 to 3.3, has a centre do for each kind of alert. @param {Alert[]} alerts */
function procedures(alerts) {
  const keys = alerts.flatMap(({ beacon_type, status }) => [
    /elt|epirb|plb/.exec(beacon_type.toLowerCase())?.[0],
    status === "unlocated" && status,
  ]);
  return [...new Set(keys)].map((key) => key && h("p", { class: "note" }, term(`procedure_${key}`)));
}

/** @param {Case} whole @param {Item} item */
const removeButton = (whole, item) =>
  askButton(t("Remove"), [], `cases/${whole.id}/items/${item.kind}/${item.id}/remove`, {
    submit: t("Remove"),
    hint: t("The log keeps a record of it."),
  });

/** @param {Case} whole @param {string} kind */
function itemCard(whole, kind) {
  const route = `cases/${whole.id}/items/${kind}`;
  const title = term(`item_${kind}`);
  /** @param {Item} item */
  const actions = (item) => [
    button(t("Edit"), () =>
      ask(title, kind, `${route}/${item.id}`, { values: item.fields, onlyChanges: true }),
    ),
    removeButton(whole, item),
  ];
  const add = () =>
    ask(title, kind, route, { values: { time: server.state?.time ?? "", tracking: "missing" } });
  return h(
    "div",
    { "data-key": kind },
    card(
      term(`items_${kind}`),
      itemTable(whole, kind, whole.closed ? undefined : actions),
      !whole.closed && button(t("Add"), add),
    ),
  );
}

/** @param {Case} whole */
function headingOf(whole) {
  const route = `cases/${whole.id}`;
  return heading(
    `${whole.number} ${whole.name}`,
    whole.closed && badge(t("Closed by {0}, {1}", whole.closed_by ?? "", moment(whole.closed))),
    h("a", { class: "button", href: `#/${route}/report` }, t("Operation report")),
    whole.closed
      ? askButton(t("Reopen"), "reason", `${route}/reopen`)
      : askButton(
          t("Close the case"),
          server.forms.case.filter(({ name }) =>
            ["final_class", "summary", "critical_factors"].includes(name),
          ),
          (changes) => post(route, changes).then(() => post(`${route}/close`)),
          { values: whole.fields, onlyChanges: true, submit: t("Close the case") },
        ),
  );
}

/** @param {Case} whole */
function records(whole) {
  const route = `cases/${whole.id}`;
  /** @param {Alert} alert */
  const alertActions = (alert) => [
    outcomeButton(alert),
    askButton(t("Detach"), [], `${route}/alerts/${alert.id}/remove`, {
      submit: t("Detach"),
      hint: alert.hex_id,
    }),
  ];
  return [
    card(
      t("Incident"),
      formFacts("case", whole.fields),
      !whole.closed && askButton(t("Edit"), "case", route, { values: whole.fields, onlyChanges: true }),
    ),
    card(
      t("Alerts"),
      whole.closed
        ? attachedTable(whole.alerts)
        : [attachedTable(whole.alerts, alertActions), procedures(whole.alerts)],
    ),
    ["person", "weather", "unit", "route", "task"].map((kind) => itemCard(whole, kind)),
  ];
}

/** @param {Case} whole */
function plans(whole) {
  const views = itemsOf(whole, "plan").map(
    (item) =>
      item.result &&
      h(
        "details",
        { "data-key": `plan-${item.id}` },
        h(
          "summary",
          {},
          `${item.result.areas.map(({ name }) => name).join(", ")}: ${term(item.result.pattern)}`,
        ),
        planFigures(item.result),
        h(
          "div",
          { class: "actions" },
          exportButtons(item.fields),
          !whole.closed && [
            h("a", { class: "button", href: `#/cases/${whole.id}/plan/${item.id}` }, t("Edit")),
            removeButton(whole, item),
          ],
        ),
      ),
  );
  return card(
    t("Search plans"),
    views.length > 0 ? views : quiet(t("None.")),
    !whole.closed && h("a", { class: "button", href: `#/cases/${whole.id}/plan` }, t("Plan a search")),
  );
}

/** @param {string} id @returns {Page} */
export function casePage(id) {
  const parts = [region(headingOf), region(records, "stack"), region(plans)];
  const log = region(logTable);
  const map = new MapView();
  const entry = form("log", (values) => post("log", values).then(() => entry.reset()), {
    values: { case_id: id },
    hidden: ["case_id"],
    submit: t("Add to the log"),
  });

  async function refresh() {
    /** @type {Case} */
    const whole = await get(`cases/${id}`);
    for (const part of parts) part.update(whole);
    log.update([...whole.log].reverse());
    map.update({ ...whole, log: null }, () => drawCase(map, whole));
  }

  return {
    refresh,
    element: h(
      "div",
      {},
      parts[0].element,
      h(
        "div",
        { class: "columns" },
        parts[1].element,
        h("div", {}, map.element, parts[2].element, card(t("Log"), [entry, log.element])),
      ),
    ),
  };
}
