import { get, post, server } from "../base/api.js";
import { block, div, h, region } from "../base/dom.js";
import { moment } from "../base/format.js";
import { ask, askButton, confirmButton, form, formFacts } from "../base/forms.js";
import { t, term } from "../base/language.js";
import { badge, button, callout, card, heading, linkButton, quiet } from "../base/widgets.js";
import { outcomeButton } from "../parts/alert.js";
import { attachedTable, itemsOf, itemTable, logTable, tabledKinds } from "../parts/case.js";
import { MapView } from "../parts/map.js";
import { drawCase, exportButtons, planAreas, planFigures, planWorking } from "../parts/search.js";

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
  askButton(t("Remove"), [], `cases/${whole.id}/items/${item.kind}/${item.id}/remove`, {
    values: { version: item.version },
    describedBy: item.kind,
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
      ask(title, kind, `${route}/${item.id}`, {
        values: { ...item.fields, version: item.version },
        onlyChanges: true,
      }),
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
          `${route}/close`,
          // All three are sent, so that the case closes with what the dialog shows.
          { values: { ...whole.fields, version: whole.version }, submit: t("Close the case") },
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
    whole.shared_with.map(({ number }) =>
      callout(
        t("Case {0} is open on the same alert. Make sure that only one of them runs the search.", number),
      ),
    ),
    card(
      t("Incident"),
      formFacts("case", whole.fields),
      !whole.closed &&
        askButton(t("Edit"), "case", route, {
          values: { ...whole.fields, version: whole.version },
          onlyChanges: true,
        }),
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

/** @param {Case} whole @param {Item} item @param {Plan} plan */
function planView(whole, item, plan) {
  const source = `cases/${whole.id}/plan/${item.id}`;
  const task_number =
    1 + Math.max(0, ...itemsOf(whole, "task").map(({ fields }) => Number(fields.task_number)));
  /** @param {string} area @param {PlanRoute} route */
  const unitActions = (area, { call_sign = "" }) => [
    exportButtons(source, area),
    !whole.closed &&
      askButton(t("Assign"), "task", `cases/${whole.id}/items/task`, {
        values: { area, call_sign, task_number },
      }),
  ];
  return h(
    "details",
    { "data-key": `plan-${item.id}` },
    h("summary", {}, `${plan.areas.map(({ name }) => name).join(", ")}: ${term(plan.pattern)}`),
    planFigures(plan),
    block(
      "actions",
      exportButtons(source),
      !whole.closed && [linkButton(t("Edit"), `#/${source}`), removeButton(whole, item)],
    ),
    planAreas(plan, unitActions),
    planWorking(plan, item.fields),
  );
}

/** @param {string} id */
function logForm(id) {
  /** @param {Values} values */
  async function add(values) {
    await post("log", values);
    // What was typed while the entry was being saved is the start of the next one.
    const box = /** @type {HTMLTextAreaElement} */ (entry.querySelector("textarea"));
    const sent = String(values.text);
    if (box.value.startsWith(sent)) box.setRangeText("", 0, sent.length);
  }
  const entry = form("log", add, {
    values: { case_id: id },
    hidden: ["case_id"],
    submit: t("Add to the log"),
  });
  return entry;
}

/** @param {Case} whole */
function plans(whole) {
  const views = itemsOf(whole, "plan").map((item) => item.result && planView(whole, item, item.result));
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
  const entry = logForm(id);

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
