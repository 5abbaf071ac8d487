// Asks the server for its state every second, and keeps the frame and the current page up to date.
import { ApiError, get, post, server } from "./base/api.js";
import { block, h, show } from "./base/dom.js";
import { clock } from "./base/format.js";
import { form, ownField } from "./base/forms.js";
import { errorText, t } from "./base/language.js";
import { card, quiet } from "./base/widgets.js";
import { buildFrame, content, soundIfNeeded, updateFrame } from "./frame.js";
import { accountsPage } from "./pages/accounts.js";
import { alertsPage } from "./pages/alerts.js";
import { beaconPage } from "./pages/beacon.js";
import { casePage } from "./pages/case.js";
import { caseReportPage } from "./pages/case_report.js";
import { casesPage } from "./pages/cases.js";
import { decodePage } from "./pages/decode.js";
import { messagesPage } from "./pages/messages.js";
import { planPage } from "./pages/plan.js";
import { qualityPage } from "./pages/quality.js";
import { registrationPage, registryPage } from "./pages/registry.js";
import { reportsPage } from "./pages/reports.js";
import { stationPage } from "./pages/station.js";

/** @type {[RegExp, tab: string, (...parts: string[]) => Page | Promise<Page>][]} */
const routes = [
  [/^alerts$/, "alerts", alertsPage],
  [/^beacons\/(\w+)(?:\/(\d+))?$/, "alerts", beaconPage],
  [/^station$/, "station", stationPage],
  [/^quality$/, "quality", qualityPage],
  [/^messages$/, "messages", messagesPage],
  [/^cases$/, "cases", casesPage],
  [/^cases\/(\d+)$/, "cases", casePage],
  [/^cases\/(\d+)\/report$/, "cases", caseReportPage],
  [/^cases\/(\d+)\/plan(?:\/(\d+))?$/, "cases", planPage],
  [/^plan$/, "plan", planPage],
  [/^registry$/, "registry", registryPage],
  [/^registry\/(\w+)$/, "registry", registrationPage],
  [/^reports(?:\/event\/(\d+))?$/, "reports", reportsPage],
  [/^decode(?:\/(\w+))?$/, "decode", decodePage],
  [/^accounts$/, "accounts", accountsPage],
];

/** @type {Page | null} */
let page = null;
let shown = { path: "", tab: "", revision: "" };
let lost = "";
let lastContact = new Date().toISOString();
let wasSignedIn = false;
let pressed = false;
const pageProblem = h("p", { class: "problem", role: "alert" });

/** @param {string} path @param {string} tab @param {Page} next */
function open(path, tab, next) {
  page = next;
  shown = { path, tab, revision: "" };
  pageProblem.textContent = "";
  show(content, pageProblem, page.element);
  scrollTo(0, 0);
  content.focus({ preventScroll: true });
}

function askToSignIn() {
  wasSignedIn ||= server.state !== null;
  lost = wasSignedIn ? t("You were signed out. This page shows no alerts until you sign in.") : "";
  server.state = null;
  lastContact = new Date().toISOString();
  if (shown.path === "sign in") return;
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
  const fields = [ownField("name"), { ...ownField("password"), kind: "password" }];
  const signIn = form(fields, (values) => post("session", values), { submit: t("Sign in") });
  dispatchEvent(new Event("leave"));
  open("sign in", "", { element: block("narrow", card(t("Sign in"), signIn)) });
  signIn.querySelector("input")?.focus();
}

/** @param {State} state */
async function updatePage(state) {
  const path = location.hash.slice(2) || (state.mcc ? "alerts" : "station");
  if (path !== shown.path) {
    const route = routes.find(([pattern]) => pattern.test(path));
    dispatchEvent(new Event("leave"));
    open(
      path,
      route?.[1] ?? "",
      route
        ? await route[2](...(route[0].exec(path) ?? []).slice(1))
        : { element: quiet(t("No such page.")) },
    );
  }
  if (pressed) return; // What is under the pointer must not change between press and release.
  const wanted = shown.revision !== state.revision;
  shown.revision = state.revision;
  await Promise.all([wanted && page?.refresh?.(), page?.tick?.()]);
}

/** @returns {Promise<State | undefined>} */
async function askState() {
  try {
    /** @type {State} */
    const state = await get("state");
    if (!server.state) server.forms = await get("forms");
    if (server.state && server.state.user.role !== state.user.role) shown.path = "";
    lost = "";
    lastContact = state.time;
    return (server.state = state);
  } catch (error) {
    if (error instanceof ApiError && error.status === 401) askToSignIn();
    else lost = t("No contact with the server since {0}. What you see is out of date.", clock(lastContact));
  }
}

let busy = false;
let again = false;
async function poll() {
  if (busy) return;
  busy = true;
  again = false;
  const state = await askState();
  updateFrame(shown.tab, lost);
  try {
    if (state && !document.hidden) await updatePage(state);
    pageProblem.textContent = "";
  } catch (error) {
    pageProblem.textContent = errorText(error);
    if (!pageProblem.isConnected) show(content, pageProblem);
    shown.revision = "";
    if (!(error instanceof ApiError)) console.error(error);
  }
  updateFrame(shown.tab, lost);
  busy = false;
  if (again) poll();
}

for (const event of ["changed", "hashchange", "visibilitychange"]) {
  addEventListener(event, () => {
    shown.revision = "";
    again = true;
    poll();
  });
}
addEventListener("pointerdown", () => {
  pressed = true;
  setTimeout(() => (pressed = false), 1000);
});
addEventListener("pointerup", () => (pressed = false));

buildFrame();
let seconds = 0;
new Worker("ticker.js").addEventListener("message", () => {
  poll();
  if (seconds++ % 2 === 0) soundIfNeeded();
});
poll();
