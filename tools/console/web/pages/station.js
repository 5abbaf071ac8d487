import { get, server } from "../base/api.js";
import { block, div, h, region } from "../base/dom.js";
import { decimal, megahertz, moment } from "../base/format.js";
import { serverText, t, term } from "../base/language.js";
import { facts, table } from "../base/lists.js";
import { badge, callout, card, heading, quiet } from "../base/widgets.js";
import { timeChart } from "../parts/chart.js";
import { diagnosisCards } from "../parts/diagnosis.js";
import { locationsCard } from "../parts/locations.js";
import { lowPassTable } from "../parts/low_passes.js";
import { meoView } from "../parts/meo.js";
import { scheduleOf, scheduleTable, skyPlot } from "../parts/sky.js";
import { reception } from "../parts/waterfall.js";

/** @param {Record<string, number>} losses */
function lossesOf(losses) {
  const some = Object.entries(losses).filter(([, count]) => count > 0);
  return some.length > 0 ? some.map(([name, count]) => div(`${term(name)}: ${count}`)) : t("None.");
}

/** @param {Radio[]} radios */
const radioTable = (radios) =>
  table([t("Radio"), t("Channels"), t("Clock"), t("Backlog"), t("Losses")], radios, (radio) => [
    [
      `${radio.name} `,
      badge(term(radio.state), { receiving: "good", failed: "bad" }[radio.state] ?? "warning"),
      block(
        "quiet",
        serverText(radio.error) ||
          `${decimal(radio.sample_rate_hz / 1000)} kS/s, ${decimal(radio.frequency_error_ppm, 3)} ppm`,
      ),
    ],
    radio.channels.map((channel) =>
      div(
        `${channel.name}: ${term(`link_${channel.link}`)}, ${megahertz(channel.center_frequency_hz)}`,
        block("quiet", [channel.satellite, `${t("Bursts")}: ${channel.bursts}`].filter(Boolean).join(", ")),
      ),
    ),
    `${term(radio.time_source)} ±\u00a0${decimal(radio.time_sigma_s * 1000, 1)}\u00a0ms`,
    `${decimal(radio.backlog_s, 1)} s`,
    lossesOf(radio.losses),
  ]);

/** @param {Pick<Station, "links" | "rotators" | "recording" | "losses">} station */
function linkView({ links, rotators, recording, losses }) {
  const stored = `${decimal(recording.stored_bytes / 1e9, 1)} / ${decimal(recording.quota_bytes / 1e9, 1)} GB`;
  return [
    table([t("Destination"), t("State"), t("Waiting"), t("Delivered"), t("Failures")], links, (link) => [
      link.name,
      link.error ? [badge(term("failed"), "bad"), " ", serverText(link.error)] : badge(t("Working"), "good"),
      link.waiting > 0 ? `${link.waiting} (${decimal(link.oldest_waiting_s)} s)` : 0,
      link.delivered,
      link.failures,
    ]),
    facts([
      [
        t("Recording"),
        [term(recording.state), recording.state !== "off" && `, ${stored} ${serverText(recording.cause)}`],
      ],
      [
        t("Rotators"),
        rotators
          .map(
            (rotator) =>
              `${rotator.channel}: ${serverText(rotator.error) || `${decimal(rotator.azimuth_deg)}°, ${decimal(rotator.elevation_deg)}°`}`,
          )
          .join("; "),
      ],
      [t("Other losses"), lossesOf(losses)],
    ]),
  ];
}

/** @param {Station["stages"]} stages */
const loadView = (stages) =>
  facts(
    stages.map(({ stage, cores }) => [
      term(stage),
      h(
        "span",
        { class: "actions" },
        h("meter", { value: cores, max: 1, "aria-label": term(stage) }),
        t("{0} % of a core", decimal(100 * cores)),
      ),
    ]),
  );

/** @returns {Page} */
export function stationPage() {
  const heard = reception(Infinity, 10);
  const problems = region((/** @type {Health["problems"]} */ list) =>
    list.map(({ grave, text, cause }) =>
      callout([text, cause].filter(Boolean).map(serverText).join(": "), grave ? "bad" : ""),
    ),
  );
  const [radios, links, sky, passes, load] = [
    region(radioTable),
    region(linkView),
    region(skyPlot),
    region(scheduleTable),
    region(loadView),
  ];
  const chart = timeChart(t("Oscillator error, ppm"));
  const uncalibrated = quiet(t("No reference beacon or downlink carrier has been measured yet."));
  const diagnoses = diagnosisCards();
  const meo = region(meoView);
  const meoCard = card(t("MEO channels"), meo.element);
  meoCard.hidden = true;
  const lowPasses = region(lowPassTable);
  const lowPassCard = card(t("What the low passes showed"), lowPasses.element);
  lowPassCard.hidden = true;
  const calibrationCard = card(t("Calibration"), [chart.element, uncalibrated]);
  const located = server.state?.mcc ? undefined : locationsCard();
  const time = h("span", { class: "quiet" });

  async function tick() {
    const [station, news] = await Promise.all([
      /** @type {Promise<Station>} */ (get("station")),
      heard.tick(),
    ]);
    time.textContent = t("Station {0}, whose clock reads {1}", station.id, moment(station.time));
    problems.update(station.problems);
    radios.update(station.radios);
    diagnoses.update(station.radios);
    links.update({
      links: station.links,
      rotators: station.rotators,
      recording: station.recording,
      losses: station.losses,
    });
    sky.update(station.sky);
    passes.update(scheduleOf(station, 10));
    load.update(station.stages);
    chart.update(
      station.radios.map(({ name }) => ({
        label: name,
        points: station.calibrations
          .filter(({ radio }) => radio === name)
          .map((each) => [each.time, each.error_ppm]),
      })),
    );
    uncalibrated.hidden = !chart.element.hidden;
    lowPasses.update(station.passes);
    lowPassCard.hidden = station.passes.length === 0;
    meo.update(station.meo);
    meoCard.hidden = station.meo.channels.length === 0;
    // Medium-orbit channels are calibrated one by one, and not through their radio's oscillator.
    calibrationCard.hidden = chart.element.hidden && !meoCard.hidden;
    located?.add(news.locations, station.site);
  }

  return {
    tick,
    element: div(
      heading(t("Station"), time),
      problems.element,
      located?.element,
      block(
        "columns wide-first",
        div(
          diagnoses.elements,
          meoCard,
          card(t("Spectrum"), heard.pictures),
          card(t("Radios"), radios.element),
          lowPassCard,
          card(t("Links"), links.element),
          block("columns", card(t("Load"), load.element), calibrationCard),
        ),
        div(card(t("Sky"), sky.element), card(t("Passes"), passes.element), card(t("Bursts"), heard.bursts)),
      ),
    ),
  };
}
