import { get, server } from "../base/api.js";
import { div, h, refreshPage, region } from "../base/dom.js";
import { ask } from "../base/forms.js";
import { t } from "../base/language.js";
import { table } from "../base/lists.js";
import { button, card, chooser, heading, linkButton, quiet } from "../base/widgets.js";

/** @param {{path: string, centre: string, report: Report}} shown */
function reportCard({ path, centre, report }) {
  /** @param {string} format */
  const href = (format) => `api/v1/${path}?${new URLSearchParams({ centre, format })}`;
  return card(
    report.title,
    [table(report.columns, report.rows, (row) => row), report.note && quiet(report.note)],
    [
      linkButton("CSV", href("csv")),
      h("a", { class: "button", href: href("html"), target: "_blank" }, t("Printable page")),
    ],
  );
}

/** The reports of a day or a month, or the SAR event report of one alert. @param {string} [alertId] @returns {Page} */
export function reportsPage(alertId) {
  const view = region(reportCard);
  const period = chooser(
    t("Period"),
    [
      ["daily", t("Day")],
      ["monthly", t("Month")],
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
      : `reports/${period.value}/${day.value.slice(0, centre.hidden ? 7 : 10)}`;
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
