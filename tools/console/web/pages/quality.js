import { get, server } from "../base/api.js";
import { block, div, h, refreshPage, region } from "../base/dom.js";
import { decimal, moment } from "../base/format.js";
import { serverText, t } from "../base/language.js";
import { table } from "../base/lists.js";
import { badge, card, code, heading, linkButton, quiet } from "../base/widgets.js";
import { timeChart } from "../parts/chart.js";

/** @param {number | null} value @param {number} digits @param {string} unit */
const withUnit = (value, digits, unit) => (value === null ? "–" : `${decimal(value, digits)}\u00a0${unit}`);

/** @param {Quality["requirements"]} requirements */
const requirementsTable = (requirements) =>
  table(
    [t("Requirement"), t("Required"), t("Measured"), t("Cases counted"), t("Verdict"), t("Basis")],
    requirements,
    (line) => [
      `${line.station}: ${serverText(line.item)}`,
      withUnit(line.required_percent, 1, "%"),
      withUnit(line.measured_percent, 1, "%"),
      line.cases,
      badge(serverText(line.verdict), { met: "good", missed: "bad" }[line.verdict] ?? ""),
      serverText(line.source),
    ],
  );

/** @param {Quality["rows"]} rows */
const rowsTable = (rows) =>
  table(
    [
      t("Day"),
      t("Channel"),
      t("Beacon"),
      t("Expected"),
      t("Valid bursts"),
      t("Complete bursts"),
      "C/N0",
      t("Share located"),
      t("Median error"),
      t("95 % within"),
      t("Radius held"),
      t("Delay to an alert"),
      t("Out of service"),
    ],
    rows,
    (row) => [
      row.day,
      [row.channel ?? t("All"), block("quiet", row.link)],
      row.hex_id ? code(row.hex_id) : t("All"),
      row.expected,
      row.valid,
      row.complete,
      decimal(row.cn0_median_dbhz, 1),
      withUnit(row.located_percent, 0, "%"),
      withUnit(row.error_median_km, 2, "km"),
      withUnit(row.error_95_km, 2, "km"),
      withUnit(row.held_percent, 0, "%"),
      withUnit(row.delay_median_s, 1, "s"),
      withUnit(row.outage_s, 0, "s"),
    ],
  );

/** @param {Quality} quality */
const figures = ({ requirements, outages, rows }) => [
  card(t("Against the requirements"), [
    requirementsTable(requirements),
    quiet(t("The figures are of beacons whose place is known. Meeting them all is not commissioning.")),
  ]),
  card(
    t("Outages"),
    table([t("Channel"), t("Outage"), t("Began"), t("Lasted")], outages, (outage) => [
      outage.channel,
      outage.kind === "down" ? t("Not receiving") : t("Heard nothing"),
      moment(outage.from),
      withUnit(outage.seconds, 0, "s"),
    ]),
  ),
  card(t("By day, channel and beacon"), rowsTable(rows)),
];

/** How well the station has worked, over up to a month. @returns {Page} */
export function qualityPage() {
  const today = server.state?.station?.time.slice(0, 10);
  /** @param {string} label */
  const dayBox = (label) =>
    h("input", { type: "date", "aria-label": label, value: today, change: refreshPage });
  const [first, last] = [dayBox(t("First day")), dayBox(t("Last day"))];
  const view = region(figures);
  const errors = timeChart(t("Error, km"));
  const levels = timeChart("C/N0, dB-Hz");
  const csv = linkButton("CSV", "");
  const printable = h("a", { class: "button", target: "_blank" }, t("Printable page"));
  let asked = { days: "", at: 0 };

  // The log grows once a minute, and is costly to read.
  async function tick() {
    const query = { from: first.value, until: last.value };
    const days = String(new URLSearchParams(query));
    if (days === asked.days && Date.now() - asked.at < 60_000) return;
    /** @type {Quality} */
    const quality = await get("quality", query);
    asked = { days, at: Date.now() };
    csv.href = `api/v1/quality?${days}&format=csv`;
    printable.href = `api/v1/quality?${days}&format=html`;
    view.update(quality);
    errors.update([
      { label: t("Error, km"), points: quality.positions.map(({ time, error_km }) => [time, error_km]) },
      {
        label: t("Stated radius"),
        points: quality.positions.map(({ time, radius_km }) => [time, radius_km]),
        line: true,
      },
    ]);
    levels.update(quality.levels.map(({ channel, cn0_dbhz }) => ({ label: channel, points: cn0_dbhz })));
  }

  return {
    tick,
    element: div(
      heading(t("Quality"), first, last, csv, printable),
      errors.element,
      levels.element,
      view.element,
    ),
  };
}
