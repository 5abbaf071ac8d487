import { block, svg } from "../base/dom.js";
import { clock, decimal } from "../base/format.js";
import { t } from "../base/language.js";
import { table } from "../base/lists.js";
import { badge, quiet } from "../base/widgets.js";

/** @param {number} azimuthDeg @param {number} elevationDeg */
function project(azimuthDeg, elevationDeg) {
  const [radius, angle] = [90 - elevationDeg, (azimuthDeg * Math.PI) / 180];
  return {
    x: Math.round(10 * radius * Math.sin(angle)) / 10,
    y: Math.round(-10 * radius * Math.cos(angle)) / 10,
  };
}

const signs = { leo: "▲", meo: "●", geo: "■" };

/** @param {SkySatellite[]} satellites */
export function skyPlot(satellites) {
  const compass = [...t("NESW")].map((letter, quarter) => svg("text", project(90 * quarter, -8), letter));
  const marks = satellites.map((satellite) => {
    const { x, y } = project(satellite.azimuth_deg, satellite.elevation_deg);
    return svg(
      "g",
      { class: satellite.channel ? "tracked" : "" },
      svg(
        "title",
        {},
        `${satellite.name}: ${decimal(satellite.azimuth_deg)}°, ${decimal(satellite.elevation_deg)}°`,
      ),
      satellite.channel && svg("circle", { cx: x, cy: y, r: 6 }),
      svg("text", { x, y }, signs[/** @type {keyof signs} */ (satellite.orbit)]),
      (satellite.channel || satellite.orbit === "leo") && svg("text", { x, y: y + 11 }, satellite.name),
    );
  });
  return [
    svg(
      "svg",
      { class: "sky", viewBox: "-108 -108 216 216", role: "img", "aria-label": t("Sky") },
      [30, 60, 90].map((r) => svg("circle", { r })),
      svg("path", { d: "M-90 0H90M0-90V90" }),
      compass,
      marks,
    ),
    quiet(t("▲ low orbit, ● medium orbit, ■ geostationary. A ring marks those being tracked.")),
  ];
}

/** The rows of `scheduleTable`. @param {Station} station @param {number} most */
export const scheduleOf = (station, most) =>
  station.schedule.slice(0, most).map((pass) => ({ ...pass, underWay: pass.start <= station.time }));

/** @param {ReturnType<typeof scheduleOf>} passes */
export const scheduleTable = (passes) =>
  table([t("Satellite"), t("From"), t("Until"), t("Peak"), t("Channel")], passes, (pass) => [
    [pass.satellite, " ", pass.underWay && pass.channel && badge(t("In view"), "good")],
    [block("quiet fix", pass.start.slice(0, 10)), clock(pass.start)],
    [block("quiet fix", pass.end.slice(0, 10)), clock(pass.end)],
    `${decimal(pass.max_elevation_deg)}°`,
    pass.channel || t("not tracked"),
  ]);
