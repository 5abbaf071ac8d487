import { block, h, region } from "../base/dom.js";
import { decimal } from "../base/format.js";
import { serverText, t, term } from "../base/language.js";
import { table } from "../base/lists.js";
import { badge, button, card } from "../base/widgets.js";
import { timeChart } from "./chart.js";

/** @param {Diagnosis} found */
function figuresOf(found) {
  /** @type {[Parameters<typeof t>[0], number | null, number][]} */
  const figures = [
    ["level {0} dBFS", found.level_dbfs, 0],
    ["{0} % clipped", found.clipped_percent, 1],
    ["noise {0} dBFS/Hz", found.noise_dbfs_per_hz, 0],
    ["DC {0} dBFS", found.dc_dbfs, 0],
    ["image {0} dB", found.image_db, 0],
    ["carrier {0} dB-Hz", found.carrier_cn0_dbhz, 0],
    ["repeater's noise {0} dB", found.repeater_noise_db, 1],
    ["offset {0} kHz", found.downlink_offset_hz && found.downlink_offset_hz / 1000, 1],
  ];
  return figures
    .filter(([, value]) => value !== null)
    .map(([words, value, digits]) => t(words, decimal(value, digits)))
    .join("; ");
}

/** @param {Pick<Channel, "name" | "diagnosis">[]} channels */
const diagnosisTable = (channels) =>
  table([t("Channel"), t("Diagnosis"), t("Signal")], channels, ({ name, diagnosis }) => [
    name,
    [
      badge(term(`cause_${diagnosis.cause}`), { none: "good", only_noise: "" }[diagnosis.cause] ?? "warning"),
      block("quiet", serverText(diagnosis.advice)),
    ],
    figuresOf(diagnosis),
  ]);

/** @typedef {{name: string, ofCarrier: boolean, level: number | null, best?: number}} Reading */

/** @param {Reading} reading */
function meterView({ name, ofCarrier, level, best }) {
  if (level === null) return block("dish-meter", name, h("strong", {}, t("No downlink to measure")));
  const [min, max] = ofCarrier ? [30, 80] : [0, 12.5];
  return block(
    "dish-meter",
    name,
    h("strong", {}, ofCarrier ? `${decimal(level, 1)} dB-Hz` : t("{0} dB of noise", decimal(level, 1))),
    t("best {0}", decimal(best ?? level, 1)),
    h("meter", { min, max, value: level, "aria-label": name }),
  );
}

/** Why each channel hears what it does, and a meter of each downlink for pointing a dish by hand. */
export function diagnosisCards() {
  /** @type {Map<string, number>} */
  const best = new Map();
  const verdicts = region(diagnosisTable);
  const meters = region((/** @type {Reading[]} */ readings) => readings.map(meterView));
  const chart = timeChart(t("Carrier, dB-Hz"), t("Seconds of listening"));
  const meterCard = card(
    t("Downlink meter"),
    [meters.element, chart.element],
    button(t("Forget the best"), () => best.clear()),
  );
  meterCard.hidden = true;

  /** @param {Channel} channel @returns {Reading} */
  function read({ name, satellite, carrier_now_dbhz, repeater_noise_now_db }) {
    const [ofCarrier, level] = [carrier_now_dbhz !== null, carrier_now_dbhz ?? repeater_noise_now_db];
    const key = JSON.stringify([name, satellite, ofCarrier]);
    if (level !== null) best.set(key, Math.max(level, best.get(key) ?? level));
    return { name, ofCarrier, level, best: best.get(key) };
  }

  /** @param {Radio[]} radios */
  function update(radios) {
    const channels = radios.flatMap((radio) => radio.channels);
    // A radio that is down, or has only just begun, has no figures and so no verdict.
    verdicts.update(
      channels
        .filter(({ diagnosis }) => diagnosis.clipped_percent !== null)
        .map(({ name, diagnosis }) => ({ name, diagnosis })),
    );
    const dishes = channels.filter(({ link }) => link !== "direct" && link !== "onboard");
    meterCard.hidden = dishes.length === 0;
    meters.update(dishes.map(read));
    chart.update(
      dishes.map(({ name, diagnosis }) => ({
        label: name,
        points: diagnosis.carrier.map((point) => [point.time_s, point.cn0_dbhz]),
      })),
    );
  }
  return { elements: [meterCard, card(t("Reception"), verdicts.element)], update };
}
