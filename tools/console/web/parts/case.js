// The parts that a case's page and its report share.
import { ApiError, get, post, server } from "../base/api.js";
import { block, div, h } from "../base/dom.js";
import { moment, position } from "../base/format.js";
import { ask, changesText, formFacts, ownField, valueText, wordingOf } from "../base/forms.js";
import { t, term } from "../base/language.js";
import { table } from "../base/lists.js";
import { badge, callout, timeStamp } from "../base/widgets.js";
import { alertLink, badgesOf, positionsOf, symbolOf } from "./alert.js";

/** Every kind of item but plans. */
export const tabledKinds = ["person", "weather", "unit", "route", "task"];

/** @param {Case} whole @param {string} kind */
export const itemsOf = (whole, kind) => whole.items.filter((item) => item.kind === kind);

/** The area that a task was given. @param {Item} task */
function assignmentOf({ assigned, fields }) {
  if (!assigned) return !fields.corners && badge(t("Not on the map: no plan gives it an area"), "warning");
  return [
    h("b", {}, assigned.name),
    ` ${term(assigned.pattern)}`,
    assigned.corners.map((corner) => div(position(...corner))),
    assigned.start && div(`${t("Starts at")} ${position(...assigned.start)}`),
    assigned.out_of_date &&
      callout(t("Its plan has changed or gone since. This is the area as it was assigned.")),
  ];
}

/** A table of a case's items of one kind, without the columns that are empty. @param {Case} whole @param {string} kind @param {(item: Item) => Child} [actions] */
export function itemTable(whole, kind, actions) {
  const items = itemsOf(whole, kind);
  const fields = server.forms[kind].filter(({ name }) => items.some((item) => name in item.fields));
  return table(
    [...fields.map(({ name }) => term(name)), ...(kind === "task" ? [t("Assigned")] : []), ""],
    items,
    (item) => [
      ...fields.map((field) => valueText(field, item.fields[field.name] ?? "")),
      ...(kind === "task" ? [assignmentOf(item)] : []),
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
        alert.outcome && formFacts("outcome", alert.outcome),
      ],
      [
        positionsOf(alert),
        [alert.first_heard, alert.last_heard].map((time) => block("quiet fix", moment(time))),
      ],
      actions && block("actions", actions(alert)),
    ],
    ({ id }) => `alert-${id}`,
  );

/** What tells an item from others of its kind. @param {Values} fields */
const itemName = (fields) =>
  [fields.name ?? fields.call_sign, fields.areas, fields.time && moment(String(fields.time))]
    .flat()
    .filter(Boolean)
    .join(" ");

/** Old and new values where the entry has both, and otherwise all that it holds. @param {string} source @param {LogEntry} entry */
function entryDetails(source, { fields, old_fields }) {
  const values = fields ?? {};
  if (old_fields)
    return changesText(
      source,
      old_fields,
      Object.fromEntries(Object.keys(old_fields).map((name) => [name, values[name] ?? ""])),
    );
  const { label, text } = wordingOf(source);
  return Object.entries(values)
    .filter(([name, value]) => name !== "alert_id" && value !== false && (value !== "" || source === "case"))
    .map(([name, value]) => `${label(name)}: ${text(name, [value].flat().join("\n")) || "–"}`)
    .join("; ");
}

/** @param {LogEntry} entry */
export function entryText(entry) {
  const { event, text, fields } = entry;
  if (event === "note") return text;
  const isItem = event.startsWith("item_");
  const subject = isItem ? `${term(`item_${text}`)} ${itemName(fields ?? {})}` : text;
  return [
    h("b", {}, term(event), subject && `: ${subject}`),
    block("quiet", entryDetails(isItem ? text : event === "alert_outcome" ? "outcome" : "case", entry)),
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
export function askNewCase(values, alertId = 0) {
  let shared = "refuse";
  /** @param {Values} given */
  async function open(given) {
    const { id } = await post(`cases?alert_id=${alertId}&shared_alert=${shared}`, given).catch((error) => {
      if (!(error instanceof ApiError && error.status === 409)) throw error;
      shared = "allow";
      throw new Error(
        t(
          "Someone has opened a case on this alert meanwhile. Cancel to use that one, or save again to open a second.",
        ),
      );
    });
    location.hash = `#/cases/${id}`;
  }
  ask(t("Open a case"), "case", open, {
    values: { coordinator: server.state?.user.name ?? "", ...values },
    hidden: ["final_class", "summary", "critical_factors", "attachments"],
  });
}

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
