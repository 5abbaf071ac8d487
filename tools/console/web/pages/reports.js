import { get, mayOperate, server } from "../base/api.js";
import { block, div, h, refreshPage, region } from "../base/dom.js";
import { ask, valueText } from "../base/forms.js";
import { column, countryName, serverText, t } from "../base/language.js";
import { facts, table } from "../base/lists.js";
import { button, card, chooser, heading, linkButton, quiet } from "../base/widgets.js";

/** The daily and monthly reports' columns that hold the server's words. The others hold names and numbers. */
const wordedColumns = ["Centre", "Type", "National", "Registered", "Outcome"];

/** One line of an event report. What people wrote stays as it is. @param {string} label @param {string} value @returns {[string, string]} */
function eventLine(label, value) {
  const field = server.forms.event.find(({ labels }) => labels[0] === label);
  if (!field) return [label, value];
  const words =
    field.name === "flag"
      ? countryName(value)
      : ["place", "beacon_type"].includes(field.name)
        ? serverText(value)
        : valueText(field, value);
  return [field.labels[column], words];
}

/** @param {Report} report @param {boolean} oneEvent */
function reportBody({ columns, rows, rows_are_forms }, oneEvent) {
  if (rows_are_forms)
    return rows.map((row) =>
      block("event-report", facts(row.map((value, index) => eventLine(columns[index], value)))),
    );
  return table(columns.map(serverText), rows, (row) =>
    oneEvent
      ? eventLine(row[0], row[1])
      : row.map((cell, index) => (wordedColumns.includes(columns[index]) ? serverText(cell) : cell)),
  );
}

/** @param {{path: string, centre: string, report: Report}} shown */
function reportCard({ path, centre, report }) {
  /** @param {string} format */
  const href = (format) => `api/v1/${path}?${new URLSearchParams({ centre, format })}`;
  return card(
    serverText(report.title),
    [reportBody(report, path.startsWith("reports/event/")), report.note && quiet(serverText(report.note))],
    [
      linkButton("CSV", href("csv")),
      h("a", { class: "button", href: href("html"), target: "_blank" }, t("Printable page")),
      column > 0 && button(t("Print"), print),
    ],
  );
}

/** How the API names the period that holds a day. @param {string} period @param {string} day */
const subjectOf = (period, day) =>
  ({ monthly: day.slice(0, 7), quarterly: `${day.slice(0, 4)}-Q${Math.ceil(Number(day.slice(5, 7)) / 3)}` })[
    period
  ] ?? day;

/** The reports of a day, a month or a quarter, or the SAR event report of one alert. @param {string} [alertId] @returns {Page} */
export function reportsPage(alertId) {
  const view = region(reportCard);
  const period = chooser(
    t("Period"),
    [
      ["daily", t("Day")],
      ["monthly", t("Month")],
      ...(mayOperate() ? [/** @type {[string, string]} */ (["quarterly", t("Quarter")])] : []),
    ],
    refreshPage,
  );
  const day = h("input", {
    type: "date",
    "aria-label": t("Day"),
    value: (server.state?.station ?? server.state)?.time.slice(0, 10),
    change: refreshPage,
  });
  const centres = server.forms.outcome.find(({ name }) => name === "centre")?.choices ?? [];
  const centre = chooser(
    t("Centre"),
    [["", t("All centres")], ...centres.map((name) => /** @type {[string, string]} */ ([name, name]))],
    refreshPage,
  );

  async function refresh() {
    if (!day.value) return;
    centre.hidden = period.value !== "daily";
    const path = alertId
      ? `reports/event/${alertId}`
      : `reports/${period.value}/${subjectOf(period.value, day.value)}`;
    view.update({ path, centre: centre.value, report: await get(path, { centre: centre.value }) });
  }

  const route = `alerts/${alertId}/event`;
  const edit = async () =>
    ask(t("Event report"), "event", route, { values: await get(route), onlyChanges: true });
  return {
    refresh,
    element: div(
      alertId
        ? heading(t("Event report"), button(t("Edit"), edit))
        : heading(t("Reports"), period, day, centre),
      view.element,
    ),
  };
}
