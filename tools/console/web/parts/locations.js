// The positions that the station computes, for one that has no MCC to make alerts of them.
import { block, div, region } from "../base/dom.js";
import { decimal, position } from "../base/format.js";
import { serverText, t } from "../base/language.js";
import { table } from "../base/lists.js";
import { badge, beaconLink, card, code, timeStamp } from "../base/widgets.js";
import { ellipse, MapView, signpost } from "./map.js";

const mostBeacons = 200;

/** @param {Located} location @param {number} side */
const sideName = (location, side) =>
  location.method === "doppler" ? "AB"[side] : side === 0 ? "DOA" : "DOA?";

/** @param {Located[]} locations */
const locationTable = (locations) =>
  table(
    [t("Time"), t("Beacon"), t("Position"), t("95 % within"), t("Bursts")],
    locations,
    (location) => [
      timeStamp(location.time),
      location.hex_id ? beaconLink(location.hex_id) : badge(t("Invalid message"), "warning"),
      [
        location.positions.map(({ lat, lon, probability }, side) =>
          block(
            "fix",
            code(`${sideName(location, side)} ${position(lat, lon)}`),
            ` ${Math.min(99, Math.max(1, Math.round(100 * probability)))}\u00a0%`,
          ),
        ),
        location.doubts.map((doubt) => div(badge(serverText(doubt), "warning"))),
      ],
      `${decimal(location.expected_error_km, 1)}\u00a0km`,
      location.bursts,
    ],
    ({ hex_id, message }) => hex_id || message,
  );

/** @param {MapView} map @param {Located} location */
function drawLocation(map, location) {
  location.positions.forEach(({ lat, lon, ellipse: shape }, side) => {
    const name = sideName(location, side);
    map.line(
      ellipse([lat, lon], shape.major_km, shape.minor_km, shape.azimuth_deg),
      "ellipse new",
      t("Holds the beacon half of the time"),
    );
    map.mark([lat, lon], signpost("✛", name), `${location.hex_id} ${name}`);
  });
}

export function locationsCard() {
  /** @type {Map<string, Located>} Each beacon's last solution, which is its best. */
  const latest = new Map();
  const [list, map] = [region(locationTable, "locations"), new MapView(6)];
  const element = card(t("Positions"), block("columns wide-first", list.element, map.element));

  /** @param {Located[]} fresh @param {Site | null} station */
  function add(fresh, station) {
    for (const location of fresh) {
      const key = location.hex_id || location.message;
      latest.delete(key);
      latest.set(key, location);
    }
    for (const key of [...latest.keys()].slice(0, -mostBeacons)) latest.delete(key);
    const locations = [...latest.values()].reverse();
    list.update(locations);
    map.element.hidden = locations.length === 0;
    map.update([locations, station], () => {
      if (station) map.mark([station.lat, station.lon], signpost("⌂", ""), t("Station"));
      for (const location of locations) drawLocation(map, location);
    });
  }
  return { element: block("above", element), add };
}
