import { get, server } from "../base/api.js";
import { block, div, h, region } from "../base/dom.js";
import { clock, decimal, megahertz, moment } from "../base/format.js";
import { t } from "../base/language.js";
import { table } from "../base/lists.js";
import { beaconLink } from "../base/widgets.js";

const spanMs = 60_000;
const lines = 240;

/** The colours of signal levels: dark blue at the noise floor, through green, to yellow 30 dB above it. */
const palette = Array.from({ length: 256 }, (_, db) => {
  const level = Math.min(1, Math.max(0, (db - 4) / 26));
  const colour = Uint8Array.of(
    10 + 245 * level ** 2.5,
    16 + 220 * level ** 0.9,
    36 + 330 * level * (1 - level),
    255,
  );
  return new Uint32Array(colour.buffer)[0];
});

/** The last minute of one channel, the present at the top. */
class Waterfall {
  /** @type {{ms: number, levels: Uint8Array}[]} */
  #rows = [];
  #band = [0, 1];
  #canvas = h("canvas", { height: lines, role: "img", "aria-label": t("Waterfall") });
  #marks = block("marks");
  #caption = h("figcaption");
  #axis = region(
    (/** @type {number[]} */ [low, high]) =>
      [low, (low + high) / 2, high].map((hertz) => h("span", {}, megahertz(hertz))),
    "axis",
  );

  /** @param {string} channel */
  constructor(channel) {
    this.channel = channel;
    this.element = h(
      "figure",
      { class: "waterfall" },
      this.#caption,
      div(this.#canvas, this.#marks),
      this.#axis.element,
    );
  }

  /** @param {SpectrumRow} row */
  add(row) {
    const [ms, bytes] = [Date.parse(row.time), atob(row.levels_db)];
    while (this.#rows.length > 0 && !(this.#rows[0].ms > ms - spanMs && this.#rows[0].ms <= ms))
      this.#rows.shift();
    this.#rows.push({ ms, levels: new Uint8Array(bytes.length).map((_, index) => bytes.charCodeAt(index)) });
    this.#band = [row.low_hz, row.high_hz];
  }

  /** @param {Burst[]} bursts @param {boolean} live Whether its radio is receiving. */
  draw(bursts, live) {
    const {
      ms: now,
      levels: { length: width },
    } = this.#rows[this.#rows.length - 1];
    this.element.classList.toggle("dead", !live);
    this.#caption.textContent = live
      ? t("{0}, the last minute", this.channel)
      : t("{0}: no samples since {1}", this.channel, moment(new Date(now).toISOString()));
    /** @param {number} ms */
    const lineOf = (ms) => Math.max(0, Math.min(lines - 1, Math.floor(((now - ms) / spanMs) * lines)));
    const peaks = new Uint8Array(width * lines);
    this.#rows.forEach(({ ms, levels }, index) => {
      const until = Math.min(this.#rows[index + 1]?.ms ?? now, ms + 1000); // A longer gap stays dark.
      for (let line = Math.min(lineOf(until) + 1, lineOf(ms)); line <= lineOf(ms); line++) {
        for (let x = 0; x < width; x++)
          peaks[line * width + x] = Math.max(peaks[line * width + x], levels[x]);
      }
    });
    const image = new ImageData(width, lines);
    const pixels = new Uint32Array(image.data.buffer);
    for (let index = 0; index < peaks.length; index++) pixels[index] = palette[peaks[index]];
    this.#canvas.width = width;
    this.#canvas.getContext("2d")?.putImageData(image, 0, 0);

    const [low, high] = this.#band;
    this.#axis.update(this.#band);
    const { clientWidth, clientHeight } = this.#canvas;
    /** @type {number[][]} */
    const labelled = [];
    this.#marks.replaceChildren();
    for (const burst of bursts) {
      const [across, down] = [
        ((burst.frequency_hz ?? NaN) - low) / (high - low),
        (now - Date.parse(burst.time)) / spanMs,
      ];
      if (burst.channel !== this.channel || !(across >= 0 && across <= 1 && down >= 0 && down < 1)) continue;
      // A name that would run into another is left to the tooltip.
      const crowded = labelled.some(
        ([x, y]) => Math.abs(x - across) * clientWidth < 260 && Math.abs(y - down) * clientHeight < 12,
      );
      if (!crowded) labelled.push([across, down]);
      const mark = h(
        "span",
        { class: across > 0.7 ? "burst left" : "burst", title: burst.hex_id },
        !crowded && h("span", {}, burst.hex_id),
      );
      Object.assign(mark.style, { left: `${100 * across}%`, top: `${100 * down}%` });
      this.#marks.append(mark);
    }
  }
}

/** The waterfalls of the first `mostChannels`, and a table of the latest bursts. @param {number} mostChannels @param {number} mostBursts */
export function reception(mostChannels, mostBursts) {
  /** @type {Map<string, Waterfall>} */
  const waterfalls = new Map();
  /** @type {Burst[]} */
  let bursts = [];
  let after = 0;
  const pictures = block("waterfalls");
  const list = region((/** @type {Burst[]} */ latest) =>
    table(
      [t("Time"), t("Beacon"), t("Channel"), "dB-Hz"],
      latest,
      (burst) => [
        clock(burst.time),
        [beaconLink(burst.hex_id), burst.self_test && ` ${t("self-test")}`],
        burst.channel,
        decimal(burst.cn0_dbhz),
      ],
      (burst) => burst.time,
    ),
  );
  let lastRun = "";

  async function tick() {
    const run = server.state?.revision.split("-")[0] ?? ""; // Serial numbers begin anew with each start.
    if (run !== lastRun) [lastRun, after, bursts] = [run, 0, []];
    /** @type {News} */
    const news = await get("station/news", { after });
    after = news.last_serial;
    bursts = [...bursts, ...news.bursts].slice(-500);
    for (const row of news.spectrum) {
      if (!waterfalls.has(row.channel) && waterfalls.size < mostChannels) {
        const waterfall = new Waterfall(row.channel);
        waterfalls.set(row.channel, waterfall);
        pictures.append(waterfall.element);
      }
      waterfalls.get(row.channel)?.add(row);
    }
    for (const waterfall of waterfalls.values())
      waterfall.draw(bursts, news.live_channels.includes(waterfall.channel));
    list.update(bursts.slice(-mostBursts).reverse());
    return news;
  }
  return { pictures, bursts: list.element, tick };
}
