// An alert's life as the operator sees it.
import assert from "node:assert/strict";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import {
  answer,
  beacons,
  card,
  folder,
  follow,
  openConsole,
  press,
  sarlut,
  screenshot,
  see,
  Server,
  sit125,
} from "./support.js";

const files = ["--db", "mcc.db", "--out", "sent"];
const mcc = await new Server(["mcc", "serve", ...files]).start();
const { page, close } = await openConsole(mcc);
const unused = beacons(30).filter((_, index) => index % 3 === 0);
let number = 0;

const newBeacon = () => unused.pop() ?? assert.fail("no beacon is left");

/** A pass with side A near Brasília, some minutes from now. @param {{message: string}} beacon */
function hear({ message }, minutes = 0, mend = (/** @type {string} */ text) => text) {
  const time = new Date(Date.now() + minutes * 60_000);
  const day = Math.floor((time.getTime() - Date.UTC(time.getUTCFullYear(), 0, 0)) / 86_400_000);
  const iso = time.toISOString();
  const stamp = `${iso.slice(2, 4)} ${String(day).padStart(3, "0")} ${iso.slice(11, 13)}${iso.slice(14, 16)}`;
  const text = sit125(++number, message, -15.8, -47.9).replace(/[1-9]\d \d{3} \d{4}/g, stamp);
  sarlut(["mcc", "ingest", "-", ...files], mend(text));
}

/** Moves side B, so that a second pass resolves the first. @param {string} text */
const otherMirror = (text) => text.replace("-056.900", "-041.000");

/** @param {string} path @param {object} [data] */
async function api(path, data) {
  const response = await (data
    ? page.request.post(`/api/v1/${path}`, { data })
    : page.request.get(`/api/v1/${path}`));
  assert.ok(response.ok(), await response.text());
  return response.json();
}

/** @param {{hex_id: string}} beacon */
async function rowsOf({ hex_id }) {
  await follow(page, "Alerts");
  await page.getByPlaceholder("Start of a hex ID").fill(hex_id);
  return card(page, "Alerts").getByRole("row").filter({ hasText: hex_id });
}

/** @param {{hex_id: string}} beacon */
async function openBeacon({ hex_id }) {
  await page.goto(`/#/beacons/${hex_id}`);
  await page.getByRole("heading", { name: hex_id }).waitFor();
  await see(card(page, "Alert"), "Last notice");
}

/** @param {string} name */
const fact = (name) => card(page, "Alert").locator(`dt:text-is('${name}') + dd`);
const lamps = page.locator(".lamps");
/** @param {import("playwright-core").Locator} scope @param {string} text */
const gone = (scope, text) => scope.getByText(text).waitFor({ state: "detached" });

/** @param {{hex_id: string}} beacon @param {string} purpose */
const schedule = ({ hex_id }, purpose, start = Date.now()) =>
  api("tests", {
    purpose,
    place: "hangar",
    contact: "Ana",
    description: "on the ground",
    short_notice: true,
    hex_ids: [hex_id],
    start: new Date(start - 3_600_000).toISOString(),
    end: new Date(start + 1_200_000).toISOString(),
  });

test("a beacon that outlasts its test is a real alert, to be acknowledged", async () => {
  const beacon = newBeacon();
  await schedule(beacon, "outlasted");
  hear(beacon);
  const rows = await rowsOf(beacon);
  await press(rows.filter({ hasText: "Test" }), "Acknowledge");
  await gone(lamps, "Alerts to acknowledge");
  hear(beacon, 25);
  hear(beacon, -30);
  await see(lamps, "Alerts to acknowledge: 1");
  await see(rows.filter({ hasNotText: "Test" }), "Not acknowledged");
});

test("a beacon heard just after its outcome is a new alert, and the outcome's cause is in words", async () => {
  const beacon = newBeacon();
  hear(beacon, -2);
  await openBeacon(beacon);
  await press(page, "Inquiry outcome");
  await answer(page, { result: "false", cause: "MF" });
  await see(fact("Cause of a false alert"), "MF: malfunction");
  hear(beacon);
  await see(page, "This beacon has another open alert.");
  await see(await rowsOf(beacon), "Not acknowledged");
});

test("two open alerts of one beacon each have their page, and an outcome closes the one on it", async () => {
  const beacon = newBeacon();
  hear(beacon, -30 * 60);
  hear(beacon);
  await (await rowsOf(beacon)).nth(1).getByRole("link").click();
  await see(page, "This beacon has another open alert.");
  await screenshot(page, "two-alerts");
  assert.throws(
    () => sarlut(["mcc", "outcome", beacon.hex_id, "RCC-BS", "real", "--db", "mcc.db"]),
    /give --alert/,
  );
  await press(page, "Inquiry outcome");
  await answer(page, { result: "real" });
  /** @type {Beacon} */
  const { alerts } = await api(`beacons/${beacon.hex_id}`);
  assert.deepEqual(
    alerts.map(({ outcome }) => outcome?.result),
    ["real", undefined],
  );
});

test("an outcome is refused if news came while its dialog was open", async () => {
  const beacon = newBeacon();
  hear(beacon, -100);
  await openBeacon(beacon);
  await press(page, "Inquiry outcome");
  hear(beacon, 0, otherMirror);
  await answer(page, { result: "undetermined" }, { accepted: false });
  await see(page, "read it first");
  await page.keyboard.press("Escape");
});

test("what a suppressed alert withholds shows in the bar, and goes out with later contacts", async () => {
  const beacon = newBeacon();
  hear(beacon, -100);
  await openBeacon(beacon);
  await see(fact("Centres told"), "RCC-BS");
  await press(page, "Suppress");
  await answer(page, { reason: "checking" });
  hear(beacon, 0, otherMirror);
  await see(lamps, "Alerts with news not sent: 1");
  await see(page, "The centres have not been sent");
  assert.equal(await fact("Centres told").count(), 0);
  await screenshot(page, "suppressed");
  await press(page, "Resume");
  await answer(page, { reason: "it is real" });
  await see(fact("Centres told"), "RCC-BS");
  await gone(lamps, "not sent");
  sarlut([
    "mcc",
    "registry",
    "add",
    beacon.hex_id,
    "owner=Ana",
    "emergency_contacts=Rui 1\nEva 2",
    "--db",
    "mcc.db",
  ]);
  for (const text of ["POSITION RESOLVED ALERT", "RUI 1\n- EVA 2"])
    await page.locator("pre").filter({ hasText: text }).first().waitFor({ state: "attached" });
  assert.match(await card(page, "Registry").innerText(), /Rui 1\nEva 2/);
});

test("a dead link keeps a lamp lit, each distress raises an alarm, and all end with the fault", async () => {
  const [first, second] = [newBeacon(), newBeacon()];
  const own = ["--db", "link.db", "--out", "link", "--config", "link/mcc.toml"];
  sarlut(["mcc", "example", "link"]);
  const config = join(folder, "link/mcc.toml");
  writeFileSync(config, readFileSync(config, "utf8").replace('name = "RCC-BS"', "$&\nfallback_after_s = 0"));
  writeFileSync(join(folder, "link/RCC-BS"), "a file, where a folder should be");
  const { page: tab, close: closeTab } = await openConsole(
    await new Server(["mcc", "serve", ...own]).start(),
  );
  const bar = tab.locator(".lamps");
  sarlut(["mcc", "ingest", "-", ...own], sit125(1, first.message, -15.8, -47.9));
  await follow(tab, "Messages");
  for (const text of ["are waiting", `${first.hex_id} has not reached`]) {
    await press(card(tab, "Alarms").getByRole("row").filter({ hasText: text }), "Acknowledge");
    await gone(card(tab, "Alarms"), text);
  }
  await see(bar, "Messages not delivered yet");
  sarlut(["mcc", "ingest", "-", ...own], sit125(2, second.message, -15.8, -47.9));
  await see(card(tab, "Alarms"), `${second.hex_id} has not reached RCC-BS`);
  await tab.goto(`/#/beacons/${second.hex_id}`);
  await see(tab.locator("dt:text-is('Waiting for delivery') + dd"), "RCC-BS");
  assert.doesNotMatch(
    (await tab.locator("dt:text-is('Centres told') + dd").allInnerTexts()).join(),
    /RCC-BS/,
  );
  rmSync(join(folder, "link/RCC-BS"));
  await follow(tab, "Messages");
  await see(card(tab, "Alarms"), "Over since");
  await gone(bar, "not delivered");
  await gone(bar, "Alarms");
  await screenshot(tab, "link-over");
  await closeTab();
});

test("messages are found by a search, and a double click on Resend sends once", async () => {
  const beacon = newBeacon();
  hear(beacon);
  await follow(page, "Messages");
  await page.getByPlaceholder("Hex ID, centre, number or words").fill(beacon.hex_id);
  const list = card(page, "In and out");
  await list
    .locator("pre")
    .filter({ hasNotText: new RegExp(`${beacon.hex_id}|${beacon.message}`) })
    .first()
    .waitFor({ state: "detached" });
  await list.getByText(/to RCC-BS/).click();
  await list.getByRole("button", { name: "Resend" }).dblclick({ delay: 150 });
  await see(list, "Repeats #");
  /** @type {Paged<Message>} */
  const { items } = await api(`messages?search=${beacon.hex_id}`);
  assert.equal(items.filter(({ repeat_of }) => repeat_of > 0).length, 1);
});

test("a faulty field is noted beside its alert, which is never last heard in the future", async () => {
  const beacon = newBeacon();
  hear(beacon, 10, (text) => text.replace("/337 ", "/360 "));
  await openBeacon(beacon);
  await see(card(page, "Alert"), "the ellipse bearing is 360");
  const [alert] = (await api(`beacons/${beacon.hex_id}`)).alerts;
  assert.ok(new Date(alert.last_heard) <= new Date());
  await press(page, "Add a note");
  await answer(page, { text: "first line\nsecond line" });
  await see(page, "second line");
  assert.match(await card(page, "Messages and decisions").innerText(), /first line\nsecond line/);
  assert.equal((await api(`beacons/${beacon.hex_id}`)).alerts[0].noticed, alert.noticed);
});

test("calling off a test leaves its like", async () => {
  const [beacon, start] = [newBeacon(), Date.now()];
  await schedule(beacon, "kept", start);
  await schedule(beacon, "dropped", start);
  await follow(page, "Messages");
  const tests = card(page, "Scheduled tests");
  await press(tests.getByRole("row").filter({ hasText: "dropped" }), "Call off");
  await answer(page, {});
  await gone(tests, "dropped");
  await see(tests, "kept");
});

test("no script of these pages failed", close);
