// The parts that a case's page and its report share.
import { get, post, server } from "../base/api.js";
import { block, div, h } from "../base/dom.js";
import { moment } from "../base/format.js";
import { ask, labelled, ownField, valueText } from "../base/forms.js";
import { t, term } from "../base/language.js";
import { table } from "../base/lists.js";
import { timeStamp } from "../base/widgets.js";
import { alertLink, badgesOf, positionsOf, symbolOf } from "./alert.js";

/** Every kind of item but plans. */
export const tabledKinds = ["person", "weather", "unit", "route", "task"];

/** @param {Case} whole @param {string} kind */
export const itemsOf = (whole, kind) => whole.items.filter((item) => item.kind === kind);

/** A table of a case's items of one kind, without the columns that are empty. @param {Case} whole @param {string} kind @param {(item: Item) => Child} [actions] */
export function itemTable(whole, kind, actions) {
  const items = itemsOf(whole, kind);
  const fields = server.forms[kind].filter(({ name }) => items.some((item) => name in item.fields));
  return table(
    [...fields.map(({ name }) => term(name)), ""],
    items,
    (item) => [
      ...fields.map((field) => valueText(field, item.fields[field.name] ?? "")),
      actions && block("actions", actions(item)),
    ],
    ({ id }) => `item-${id}`,
  );
}

/** @param {Alert[]} alerts @param {(alert: Alert) => Child} [actions] */
export const attachedTable = (alerts, actions) =>
  table(
    ["", t("Beacon"), `${t("Position")}; ${t("Heard")}`, ""],
    alerts,
    (alert) => [
      symbolOf(alert),
      [
        alertLink(alert),
        ` ${term(alert.beacon_type)}, ${alert.notice === "first_alert" ? t("elemental") : t("composite")}`,
        div(badgesOf(alert)),
      ],
      [
        positionsOf(alert),
        [alert.first_heard, alert.last_heard].map((time) => block("quiet fix", moment(time))),
      ],
      actions && block("actions", actions(alert)),
    ],
    ({ id }) => `alert-${id}`,
  );

/** @param {LogEntry} entry */
export function entryText({ event, text, fields }) {
  if (event === "note") return text;
  const isItem = event.startsWith("item_");
  const details =
    fields && text !== "plan"
      ? labelled(isItem ? text : "case", fields).map(([name, value]) => `${name}: ${value || "–"}`)
      : [];
  return [
    h("b", {}, term(event), text && `: ${isItem ? term(`item_${text}`) : text}`),
    " ",
    h("span", { class: "quiet" }, details.join("; ")),
  ];
}

/** @param {LogEntry[]} log */
export const logTable = (log) =>
  table([t("Time"), t("By"), t("Entry")], log, (entry) => [
    timeStamp(entry.time),
    entry.who,
    entryText(entry),
  ]);

/** @param {Values} values @param {number} [alertId] */
export const askNewCase = (values, alertId = 0) =>
  ask(
    t("Open a case"),
    "case",
    async (given) => {
      const { id } = /** @type {{id: number}} */ (await post(`cases?alert_id=${alertId}`, given));
      location.hash = `#/cases/${id}`;
    },
    {
      values: { coordinator: server.state?.user.name ?? "", ...values },
      hidden: ["final_class", "summary", "critical_factors", "attachments"],
    },
  );

/** @param {(caseId: number) => Promise<unknown>} action */
export async function askWhichCase(action) {
  const { items } = /** @type {Paged<CaseHead>} */ (await get("cases"));
  const open = new Map(
    items.filter(({ closed }) => !closed).map(({ id, number, name }) => [`${number} ${name}`, id]),
  );
  if (open.size === 0) throw new Error(t("No case is open."));
  ask(
    t("Attach to a case"),
    [ownField("case", [...open.keys()])],
    (values) => action(open.get(String(values.case)) ?? 0),
    { values: { case: [...open.keys()][0] } },
  );
}
