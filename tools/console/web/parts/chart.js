import { block, h } from "../base/dom.js";
import { clock } from "../base/format.js";

const chartColours = ["#58a6ff", "#f0cd4a", "#4cc26b", "#d2a8ff", "#ff9b5c"];

/** Values against UTC, or against seconds. @param {string} label The vertical axis. @param {string} [secondsLabel] The other, if it is in seconds. */
export function timeChart(label, secondsLabel) {
  const canvas = h("canvas", { role: "img", "aria-label": label });
  const element = block("chart", canvas);
  const grid = { color: "#8884" };
  Chart.defaults.color = "#9aa7b5";
  /** @param {number | string} x */
  const time = (x) => (secondsLabel ? Number(x).toFixed(0) : clock(new Date(Number(x)).toISOString()));
  const chart = new Chart(canvas, {
    type: "scatter",
    data: { datasets: /** @type {import("chart.js").ChartDataset<"scatter">[]} */ ([]) },
    options: {
      animation: false,
      maintainAspectRatio: false,
      locale: document.documentElement.lang,
      scales: {
        x: {
          grid,
          title: { display: Boolean(secondsLabel), text: secondsLabel },
          ticks: { callback: time, maxTicksLimit: 6, maxRotation: 0 },
        },
        y: { grid, title: { display: true, text: label } },
      },
      plugins: {
        legend: { labels: { boxWidth: 12 } },
        tooltip: { callbacks: { label: ({ parsed }) => `${time(parsed.x)}  ${parsed.y.toFixed(2)}` } },
      },
    },
  });
  addEventListener("leave", () => chart.destroy(), { once: true });
  let drawn = "";

  /** @param {{label: string, points: [time: string | number, value: number][], line?: boolean}[]} series */
  function update(series) {
    if (JSON.stringify(series) === drawn) return;
    drawn = JSON.stringify(series);
    const present = series.filter(({ points }) => points.length > 0);
    element.hidden = present.length === 0;
    chart.data.datasets = present.map(({ label: name, points, line }, index) => ({
      label: name,
      data: points.map(([x, y]) => ({ x: typeof x === "string" ? Date.parse(x) : x, y })),
      showLine: line,
      pointRadius: line ? 0 : 4,
      pointStyle: /** @type {const} */ (["rect", "circle", "triangle", "rectRot"])[index % 4],
      borderColor: chartColours[index % chartColours.length],
      backgroundColor: chartColours[index % chartColours.length],
    }));
    chart.update();
  }
  return { element, update };
}
