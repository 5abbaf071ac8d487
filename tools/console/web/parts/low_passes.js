import { block } from "../base/dom.js";
import { decimal, moment } from "../base/format.js";
import { t, term } from "../base/language.js";
import { table } from "../base/lists.js";
import { badge } from "../base/widgets.js";

/** @param {PassReport} pass */
const witnessesOf = (pass) =>
  [pass.by_downlink && t("Downlink carrier"), ...pass.reference_beacons].filter(Boolean).join(", ");

/** What each low pass has shown of its satellite and of the clock, newest first. @param {PassReport[]} passes */
export const lowPassTable = (passes) =>
  table(
    [t("Pass"), t("State"), t("Add to the clock, s"), t("Open along the track, km")],
    [...passes].reverse(),
    (pass) => [
      [moment(pass.first_time), block("quiet", [pass.channel, pass.satellite].filter(Boolean).join(", "))],
      [
        badge(
          term(`pass_${pass.state}`),
          { calibrated: "good", contradicted: "bad" }[pass.state] ?? "warning",
        ),
        block("quiet", witnessesOf(pass)),
      ],
      pass.clock_correction_s === null
        ? "–"
        : `${decimal(pass.clock_correction_s, 2)}\u00a0±\u00a0${decimal(pass.clock_sigma_s, 2)}`,
      pass.along_track_sigma_km === null ? "–" : decimal(pass.along_track_sigma_km, 1),
    ],
  );
