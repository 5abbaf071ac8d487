import { preferences } from "./preferences.js";

/** @param {number | null} value */
export function decimal(value, digits = 0) {
  const text = value === null ? "–" : value.toFixed(digits);
  return preferences.language === "pt" ? text.replace(".", ",") : text;
}

/** All times are UTC. @param {string} iso */
export const moment = (iso) => `${iso.slice(0, 10)} ${iso.slice(11, 19)}Z`;

/** @param {string} iso */
export const clock = (iso) => `${iso.slice(11, 19)}Z`;

/** @param {number | null} hertz */
export const megahertz = (hertz) => (hertz === null ? "–" : `${decimal(hertz / 1e6, 4)} MHz`);

/** @param {number} degrees @param {number} digits @param {string} letters */
function angle(degrees, digits, letters) {
  const tenths = Math.round(Math.abs(degrees) * 600);
  const minutes = ((tenths % 600) / 10).toFixed(1).padStart(4, "0");
  return `${String(Math.floor(tenths / 600)).padStart(digits, "0")}°${minutes}′${letters[degrees < 0 ? 1 : 0]}`;
}

/** Degrees and minutes, as in a SIT 185. @param {number} lat @param {number} lon */
export const position = (lat, lon) => `${angle(lat, 2, "NS")}\u00a0${angle(lon, 3, "EW")}`;

/** A position in the form that the server keeps. @param {Value} text @returns {Point} */
export function storedPoint(text) {
  const [lat, lon] = String(text).split(",").map(Number);
  return [lat, lon];
}
