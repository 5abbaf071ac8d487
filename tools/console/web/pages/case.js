import { get, post, server } from "../base/api.js";
import { block, div, h, region } from "../base/dom.js";
import { moment } from "../base/format.js";
import { ask, askButton, confirmButton, form, formFacts } from "../base/forms.js";
import { t, term } from "../base/language.js";
import { badge, button, callout, card, heading, linkButton, quiet } from "../base/widgets.js";
import { outcomeButton } from "../parts/alert.js";
import { attachedTable, itemsOf, itemTable, logTable, tabledKinds } from "../parts/case.js";
import { MapView } from "../parts/map.js";
import { drawCase, exportButtons, planFigures } from "../parts/search.js";

/** What ICA 64-2, 3.1 to 3.3, has a centre do for each kind of alert. @param {Alert[]} alerts */
function procedures(alerts) {
  const keys = alerts.flatMap(({ beacon_type, status }) => [
    /elt|epirb|plb/.exec(beacon_type.toLowerCase())?.[0],
    status === "unlocated" && status,
  ]);
  return [...new Set(keys)].map((key) => key && callout(term(`procedure_${key}`)));
}

/** @param {Case} whole @param {Item} item */
const removeButton = (whole, item) =>
  confirmButton(
    t("Remove"),
    `cases/${whole.id}/items/${item.kind}/${item.id}/remove`,
    t("The log keeps a record of it."),
  );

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
    linkButton(t("Operation report"), `#/${route}/report`),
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
    confirmButton(t("Detach"), `${route}/alerts/${alert.id}/remove`, alert.hex_id),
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
    tabledKinds.map((kind) => itemCard(whole, kind)),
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
        block(
          "actions",
          exportButtons(item.fields),
          !whole.closed && [
            linkButton(t("Edit"), `#/cases/${whole.id}/plan/${item.id}`),
            removeButton(whole, item),
          ],
        ),
      ),
  );
  return card(
    t("Search plans"),
    views.length > 0 ? views : quiet(t("None.")),
    !whole.closed && linkButton(t("Plan a search"), `#/cases/${whole.id}/plan`),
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
    element: div(
      parts[0].element,
      block(
        "columns",
        parts[1].element,
        div(map.element, parts[2].element, card(t("Log"), [entry, log.element])),
      ),
    ),
  };
}
