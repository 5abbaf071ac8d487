import { position } from "../base/format.js";
import { t, term } from "../base/language.js";
import { facts } from "../base/lists.js";

/** @param {unknown} value @returns {string} */
function plain(value) {
  if (value === null) return "";
  if (typeof value === "boolean") return value ? t("Yes") : t("No");
  if (typeof value !== "object") return String(value);
  if (Array.isArray(value)) return value.map(plain).join(", ");
  if ("lat" in value && "lon" in value) return position(Number(value.lat), Number(value.lon));
  return Object.entries(value)
    .map(([name, part]) => `${term(name)}: ${plain(part)}`)
    .join(", ");
}

/** What `sarlut decode --json` says, without the parts that the position is made of. @param {Record<string, unknown>} decoded */
export const decodedView = (decoded) =>
  facts(
    Object.entries(decoded)
      .filter(([name]) => !["coarse_position", "position_offset"].includes(name))
      .map(([name, value]) => [term(name), name === "beacon_type" ? term(String(value)) : plain(value)]),
  );
