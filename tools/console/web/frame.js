// The bar that every page has: is the station well, and does anyone need help?
import { mayOperate, post, server } from "./base/api.js";
import { block, h, region } from "./base/dom.js";
import { clock } from "./base/format.js";
import { openDialog } from "./base/dialog.js";
import { t, term } from "./base/language.js";
import {
  alertStates,
  mutedNotices,
  muteNotices,
  ourRegion,
  preferences,
  regionNames,
  savePreferences,
} from "./base/preferences.js";
import { sound, soundBlocked } from "./base/sound.js";
import { button } from "./base/widgets.js";
import { changePasswordButton } from "./parts/password.js";

function preferencesDialog() {
  openDialog(t("Preferences"), (close) => {
    const languages = [
      ["en", "English"],
      ["pt", "Português"],
    ];
    const inputs = {
      language: h(
        "select",
        {},
        languages.map(([value, text]) =>
          h("option", { value, selected: value === preferences.language }, text),
        ),
      ),
      region: h(
        "select",
        {},
        ["", ...regionNames()].map((value) =>
          h("option", { value, selected: value === ourRegion() }, value || t("All regions")),
        ),
      ),
      ...Object.fromEntries(
        alertStates.map((state) => [state, h("input", { type: "color", value: preferences[state] })]),
      ),
    };
    const boxes = ["first_alert", "position_conflict", "new_composite", "composite_updated"].map((value) =>
      h("input", { type: "checkbox", value, checked: mutedNotices().includes(value) }),
    );
    const save = () => {
      muteNotices(boxes.filter((box) => box.checked).map((box) => box.value));
      savePreferences(
        Object.fromEntries(Object.entries(inputs).map(([name, input]) => [name, input.value.trim()])),
      );
    };
    return [
      block(
        "fields",
        Object.entries(inputs).map(([name, input]) =>
          h("label", { class: "field" }, h("span", {}, term(name)), input),
        ),
        h(
          "fieldset",
          { class: "field wide" },
          h("legend", {}, t("No sound until this tab is closed")),
          block(
            "actions",
            boxes.map((box) => h("label", {}, box, term(box.value))),
          ),
        ),
      ),
      h("footer", { class: "actions" }, button(t("Save"), save, "primary"), button(t("Cancel"), close)),
    ];
  });
}

/** @param {State} state */
function tabsOf(state) {
  return [
    state.mcc && ["alerts", t("Alerts")],
    state.station && ["station", t("Station")],
    state.station && ["quality", t("Quality")],
    state.mcc && ["messages", t("Messages")],
    mayOperate() && ["cases", t("Cases")],
    ["plan", t("Search plan")],
    state.mcc && mayOperate() && ["registry", t("Registry")],
    state.mcc && ["reports", t("Reports")],
    ["decode", t("Decode")],
    state.user.role === "administrator" && ["accounts", t("Accounts")],
  ].filter((tab) => Array.isArray(tab));
}

/** @param {State} state @returns {string[][]} Each lamp's page, tone and text. */
function lampsOf({ station, mcc }) {
  const waiting = mcc?.unacknowledged.total ?? 0;
  const tone = { good: "good", degraded: "warning" }[station?.health ?? ""] ?? "bad";
  return [
    mcc &&
      (waiting > 0
        ? ["alerts", "bad urgent", `▲ ${t("Alerts to acknowledge: {0}", waiting)}`]
        : [
            "alerts",
            mcc.open_alerts ? "acknowledged" : "good",
            mcc.open_alerts ? `● ${t("Open alerts: {0}", mcc.open_alerts)}` : `✓ ${t("No open alert")}`,
          ]),
    station && ["station", tone, `${tone === "good" ? "✓" : "▲"} ${term(`health_${station.health}`)}`],
    mcc && mcc.alarms > 0 && ["messages", "warning", `▲ ${t("Alarms: {0}", mcc.alarms)}`],
    mcc &&
      mcc.waiting_messages > 0 && [
        "messages",
        "warning",
        `▲ ${t("Messages not delivered yet: {0}", mcc.waiting_messages)}`,
      ],
    mcc &&
      mcc.unsent_alerts > 0 && [
        "alerts",
        "warning",
        `▲ ${t("Alerts with news not sent: {0}", mcc.unsent_alerts)}`,
      ],
    mcc?.standing_by && ["messages", "warning", t("Standing by: the other MCC is on duty")],
    mutedNotices().length > 0 && ["alerts", "warning", t("Some notices are muted")],
  ].filter((lamp) => Array.isArray(lamp));
}

const tabs = region(
  (/** @type {{tabs: string[][], current: string}} */ data) =>
    data.tabs.map(([name, text]) =>
      h("a", { href: `#/${name}`, "aria-current": name === data.current && "page" }, text),
    ),
  "tabs",
);
const lamps = region(
  (/** @type {string[][]} */ list) =>
    list.map(([name, tone, text]) => h("a", { href: `#/${name}`, class: `lamp ${tone}` }, text)),
  "lamps",
);
const account = region(
  (/** @type {State["user"] | null} */ user) => [
    user &&
      user.name !== "local" && [
        h("span", { class: "quiet" }, `${user.name}, ${term(user.role)}`),
        changePasswordButton(),
        button(t("Sign out"), () => post("session/end").then(() => location.reload())),
      ],
    button(t("Preferences"), preferencesDialog),
  ],
  "actions",
);
/** @type {string[]} Each is silenced by itself, so that a further one sounds. */
let faults = [];
/** @type {string[]} */
let hushed = [];
const faultSounds = () => faults.some((fault) => !hushed.includes(fault));
const banner = region(
  (/** @type {{lost: string, faulty: boolean, blocked: boolean}} */ { lost, faulty, blocked }) => [
    lost && h("p", { class: "banner bad", role: "alert" }, lost),
    faulty && button(t("Silence this fault"), () => (hushed = faults)),
    blocked && button(t("Sound is off: press here to allow it"), () => {}, "warning"),
  ],
  "actions notices",
);
const time = h("time", { class: "code" });
lamps.element.role = "status";

export const content = h("main", { tabindex: -1 });

export function buildFrame() {
  document.documentElement.lang = preferences.language;
  for (const state of alertStates)
    document.documentElement.style.setProperty(`--${state}`, preferences[state]);
  document.body.replaceChildren(
    button(t("Skip to the content"), () => content.focus(), "skip"),
    h(
      "header",
      { class: "frame" },
      block("bar", h("strong", {}, "sarlut"), h("nav", {}, tabs.element), account.element),
      block("bar", lamps.element, banner.element, time),
    ),
    content,
  );
}

/** @param {string} current The tab. @param {string} lost Why the page is out of date, or empty. */
export function updateFrame(current, lost) {
  const { state } = server;
  const waiting = state?.mcc?.unacknowledged.total ?? 0;
  faults = lost
    ? [lost]
    : (state?.station?.problems ?? []).filter(({ grave }) => grave).map(({ text }) => text);
  hushed = hushed.filter((fault) => faults.includes(fault));
  tabs.update({ tabs: state ? tabsOf(state) : [], current });
  lamps.update(state && !lost ? lampsOf(state) : []);
  account.update(state?.user ?? null);
  banner.update({ lost, faulty: faultSounds(), blocked: state !== null && soundBlocked() });
  content.classList.toggle("stale", lost !== "" && state !== null);
  time.textContent = state && !lost ? clock(state.time) : "";
  document.title = `${lost ? "⚠ " : ""}${waiting ? `(${waiting}) ` : ""}sarlut ${state?.mcc?.name ?? ""}`;
}

export function soundIfNeeded() {
  const mcc = server.state?.mcc;
  const muted = mcc?.unacknowledged.items.filter(({ notice }) => mutedNotices().includes(notice)).length ?? 0;
  if (mcc && mcc.unacknowledged.total > muted) sound(true);
  else if (faultSounds() || mcc?.alarms) sound(false);
}
