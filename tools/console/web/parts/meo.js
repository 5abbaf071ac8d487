import { block } from "../base/dom.js";
import { decimal } from "../base/format.js";
import { serverText, t, term } from "../base/language.js";
import { table } from "../base/lists.js";
import { badge, quiet } from "../base/widgets.js";

/** @param {number} value @param {number} sigma @param {number} digits */
const measured = (value, sigma, digits) => `${decimal(value, digits)}\u00a0±\u00a0${decimal(sigma, digits)}`;

/** Each medium-orbit channel's state and calibration, and the station's quality figure. @param {Meo} meo */
export const meoView = (meo) => [
  table(
    [t("Channel"), t("State"), t("Delay, µs"), t("Offset, Hz"), t("Bursts"), t("Outliers")],
    meo.channels,
    ({ calibration, ...channel }) => [
      [channel.name, block("quiet", channel.satellite)],
      [
        badge(
          term(`meo_${channel.state}`),
          { calibrated: "good", uncalibrated: "warning" }[channel.state] ?? "bad",
        ),
        block("quiet", serverText(channel.cause)),
      ],
      calibration ? measured(calibration.delay_us, calibration.delay_sigma_us, 1) : "–",
      calibration ? measured(calibration.offset_hz, calibration.offset_sigma_hz, 2) : "–",
      channel.bursts,
      channel.rejected_bursts,
    ],
  ),
  quiet(
    meo.median_error_km === null
      ? t("No reference beacon has checked the positions yet.")
      : t(
          "Errors of the last {0} positions of reference beacons: median {1} km, 95 % within {2} km.",
          meo.checks,
          decimal(meo.median_error_km, 1),
          decimal(meo.error_95_km, 1),
        ),
  ),
];
