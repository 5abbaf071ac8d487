import { get, server } from "../base/api.js";
import { h } from "../base/dom.js";
import { position } from "../base/format.js";
import { t } from "../base/language.js";

const earthRadiusKm = 6371;
const radian = Math.PI / 180;

/** The point at a distance and bearing from another. A sphere is near enough for drawing. @param {Point} from @param {number} km @param {number} bearingDeg @returns {Point} */
function travel([lat, lon], km, bearingDeg) {
  const [start, arc, bearing] = [lat * radian, km / earthRadiusKm, bearingDeg * radian];
  const end = Math.asin(
    Math.sin(start) * Math.cos(arc) + Math.cos(start) * Math.sin(arc) * Math.cos(bearing),
  );
  const east = Math.atan2(
    Math.sin(bearing) * Math.sin(arc) * Math.cos(start),
    Math.cos(arc) - Math.sin(start) * Math.sin(end),
  );
  return [end / radian, lon + east / radian];
}

/** @param {Point} centre @param {number} majorKm */
export function ellipse(centre, majorKm, minorKm = majorKm, azimuthDeg = 0) {
  return Array.from({ length: 73 }, (_, step) => {
    const [along, across] = [majorKm * Math.cos(step * 5 * radian), minorKm * Math.sin(step * 5 * radian)];
    return travel(centre, Math.hypot(along, across), azimuthDeg + Math.atan2(across, along) / radian);
  });
}

/** @type {Promise<[Point[][], GeoJSON.FeatureCollection | null]> | undefined} */
let geography;

/** @param {L.Map} map */
async function drawGeography(map) {
  geography ??= Promise.all([get("coastlines"), server.state?.mcc ? get("regions") : null]);
  const [rings, regions] = await geography;
  if (!map.getPane("land")) return; // The page has been left.
  const still = { pane: "land", interactive: false };
  for (const shift of [-360, 0, 360]) {
    L.polygon(
      rings.map((ring) => ring.map(([lat, lon]) => L.latLng(lat, lon + shift))),
      { ...still, className: "land" },
    ).addTo(map);
  }
  if (!regions) return;
  L.geoJSON(regions, {
    style: { ...still, className: "region" },
    onEachFeature(feature, layer) {
      if (!(layer instanceof L.Polygon)) return;
      const icon = L.divIcon({
        html: h("span", {}, String(feature.properties?.region ?? "")),
        className: "region-name",
      });
      L.marker(layer.getBounds().getCenter(), { ...still, pane: "overlayPane", icon, keyboard: false }).addTo(
        map,
      );
    },
  }).addTo(map);
}

/** Lines of latitude and longitude, so that the open sea has a scale. @param {L.Map} map */
function drawGraticule(map) {
  const grid = L.polyline([], { interactive: false, className: "graticule" }).addTo(map);
  map.on("moveend", () => {
    const view = map.getBounds();
    const [west, east, south, north] = [view.getWest(), view.getEast(), view.getSouth(), view.getNorth()];
    const step =
      [1 / 60, 1 / 12, 1 / 6, 0.5, 1, 2, 5, 10].find((degrees) => (east - west) / degrees < 12) ?? 30;
    /** @param {number} low @param {number} high */
    const marks = (low, high) =>
      Array.from(
        { length: Math.ceil((high - low) / step) + 1 },
        (_, index) => (Math.floor(low / step) + index + 1) * step,
      );
    grid.setLatLngs([
      ...marks(west, east).map((lon) => [L.latLng(south, lon), L.latLng(north, lon)]),
      ...marks(south, north).map((lat) => [L.latLng(lat, west), L.latLng(lat, east)]),
    ]);
  });
}

/** Leaflet takes a string for markup, so labels are handed to it as elements. */
export class MapView {
  element = h("div", { class: "map", role: "group", "aria-label": t("Map") });
  #map = L.map(this.element, {
    attributionControl: false,
    zoomControl: false,
    minZoom: 2,
    maxZoom: 15,
    zoomSnap: 0.5,
    zoomAnimation: false,
    maxBounds: [
      [-86, -540],
      [86, 540],
    ],
  });
  #layers = { main: L.layerGroup().addTo(this.#map), sky: L.layerGroup().addTo(this.#map) };
  #layer = this.#layers.main;
  /** @type {Point[]} */
  #extent = [];
  /** @type {number | undefined} The meridian near which all is drawn, so that nothing splits at 180 degrees. */
  #meridian;
  #drawn = { main: "", sky: "" };
  #movedByUser = false;

  constructor(closestZoom = 11) {
    const map = this.#map;
    this.closestZoom = closestZoom;
    map.createPane("land").style.zIndex = "300";
    drawGraticule(map);
    map.setView([0, 0], 2);
    L.control.zoom({ zoomInTitle: t("Zoom in"), zoomOutTitle: t("Zoom out") }).addTo(map);
    L.control.scale({ imperial: false }).addTo(map);
    const pointer = h("span", { class: "pointer code" });
    const reset = h("button", { class: "fit", click: () => this.fit() }, t("Show all"));
    L.DomEvent.disableClickPropagation(reset);
    this.element.append(pointer, reset);
    map.on(
      "mousemove",
      (/** @type {L.LeafletMouseEvent} */ { latlng }) =>
        (pointer.textContent = position(latlng.lat, latlng.wrap().lng)),
    );
    for (const event of ["pointerdown", "wheel", "keydown"])
      this.element.addEventListener(event, () => (this.#movedByUser = true), {
        passive: true,
        capture: true,
      });
    const resize = () => {
      map.invalidateSize({ animate: false });
      if (!this.#movedByUser) this.fit();
    };
    const observer = new ResizeObserver(resize);
    observer.observe(this.element);
    addEventListener(
      "leave",
      () => {
        observer.disconnect();
        map.remove();
      },
      { once: true },
    );
    drawGeography(map).catch(() => (geography = undefined));
  }

  fit() {
    this.#movedByUser = false;
    if (this.#extent.length > 0 && this.element.clientWidth > 0) {
      this.#map.fitBounds(this.#extent, { padding: [45, 45], maxZoom: this.closestZoom, animate: false });
    }
  }

  /** Draws a layer again if `data` differs. The view follows the main one until the user moves it. @param {unknown} data @param {() => void} draw @param {"main" | "sky"} name */
  update(data, draw, name = "main") {
    const text = JSON.stringify(data);
    if (text === this.#drawn[name]) return;
    this.#drawn[name] = text;
    this.#layer = this.#layers[name].clearLayers();
    if (name === "main") this.#extent = [];
    draw();
    if (name === "main" && !this.#movedByUser) this.fit();
  }

  /** @param {Point[]} points @param {boolean} inView */
  #place(points, inView) {
    let near = (this.#meridian ??= points[0]?.[1]);
    const placed = points.map(
      ([lat, lon]) => /** @type {Point} */ ([lat, (near = lon + 360 * Math.round((near - lon) / 360))]),
    );
    if (inView && this.#layer === this.#layers.main) this.#extent.push(...placed);
    return placed;
  }

  /** @param {Point[]} points @param {string} className @param {string} [label] */
  line(points, className, label, inView = true) {
    const line = L.polyline(this.#place(points, inView), { className, interactive: Boolean(label) }).addTo(
      this.#layer,
    );
    if (label) line.bindTooltip(h("span", {}, label), { sticky: true });
  }

  /** @param {Point} point @param {HTMLElement} symbol @param {string} title @param {string} [href] */
  mark(point, symbol, title, href) {
    const icon = L.divIcon({
      html: href ? h("a", { href, tabindex: -1, "aria-label": title }, symbol) : symbol,
      className: "mark",
      iconSize: [28, 28],
    });
    L.marker(this.#place([point], true)[0], { icon, title, keyboard: false }).addTo(this.#layer);
  }

  /** Where the satellite stands above the horizon. @param {Site} site @param {string} name */
  footprint({ lat, lon, height_m }, name) {
    const reachKm = earthRadiusKm * Math.acos(earthRadiusKm / (earthRadiusKm + height_m / 1000));
    this.line(ellipse([lat, lon], reachKm), "footprint", t("Footprint of {0}", name), false);
  }
}

/** A sign with a caption, for `mark`. @param {string} sign @param {string} caption */
export const signpost = (sign, caption) =>
  h("span", { class: "symbol" }, h("span", { class: "sign" }, sign), h("b", {}, caption));

/** A name that stays legible over the legs, and on paper. @param {string} name */
export const nameplate = (name) => h("b", { class: "nameplate" }, name);
