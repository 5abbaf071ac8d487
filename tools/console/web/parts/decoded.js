import { decimal, position } from "../base/format.js";
import { countryName, isTerm, serverText, t, term } from "../base/language.js";
import { facts } from "../base/lists.js";
import { callout } from "../base/widgets.js";

/** @typedef {Record<string, unknown>} Decoded What `sarlut decode --json` says. */

const kmPerDegree = 111.195;
/** The status and the position say what these do. */
const saidElsewhere = ["valid", "complete", "coarse_position", "position_offset"];
/** Letters that the beacon's owner chose, which stay as they are even where they spell one of our terms. */
const freeText = [
  "call_sign",
  "aircraft_registration",
  "aircraft_operator",
  "rotating_operator",
  "orbitography_name",
  "national_use",
  "national_use_2",
];

/** @param {Decoded} decoded */
function statusOf({ valid, message, bch1, bch2, complete }) {
  if (!valid) return t("Not valid: do not rely on any field below");
  if (!message) return t("An identity alone, which has no parity to check");
  if (bch1 === "absent") return t("A message without its parity, so not checked");
  if (complete) return t("Valid");
  return bch2 === "unconfirmed"
    ? t("Valid, but bits 107-144 are unconfirmed")
    : t("Valid, but without bits 107-144");
}

/** @param {{lat: number, lon: number, resolution_deg: number, coarse: boolean}} place */
function positionOf({ lat, lon, resolution_deg, coarse }) {
  const km = resolution_deg * kmPerDegree;
  const text = t(
    "{0}, in steps of {1}",
    position(lat, lon),
    km < 1 ? `${decimal(1000 * km)} m` : `${decimal(km, 1)} km`,
  );
  return coarse ? callout(t("{0}: coarse only", text)) : text;
}

/** @param {string} name @param {unknown} value @returns {Child} */
function valueOf(name, value) {
  if (value === null) return "";
  if (typeof value === "boolean") return value ? t("Yes") : t("No");
  if (Array.isArray(value))
    return value.map((part) => serverText(String(part))).join(name === "problems" ? "\n" : ", ");
  if (name === "position") return positionOf(/** @type {Parameters<typeof positionOf>[0]} */ (value));
  const text = String(value);
  if (name === "country") return countryName(text);
  return !freeText.includes(name) && isTerm(`coded_${text}`) ? term(`coded_${text}`) : text;
}

/** @param {Decoded} decoded */
export function decodedView(decoded) {
  const [identity, ...rest] = Object.entries(decoded)
    .filter(([name]) => !saidElsewhere.includes(name))
    .map(
      ([name, value]) =>
        /** @type {[string, Child]} */ ([
          term(isTerm(`field_${name}`) ? `field_${name}` : name),
          valueOf(name, value),
        ]),
    );
  return [
    decoded.self_test === true && callout(t("This burst is a self-test, not an alert.")),
    facts([
      identity,
      [t("Status"), decoded.valid ? statusOf(decoded) : callout(statusOf(decoded), "bad")],
      ...rest,
    ]),
  ];
}
