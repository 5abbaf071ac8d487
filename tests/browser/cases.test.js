// Two coordinators, each in a browser of their own, at work on one case.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import {
  answer,
  beacons,
  card,
  fill,
  folder,
  follow,
  openConsole,
  press,
  readInPortuguese,
  sarlut,
  screenshot,
  see,
  Server,
  sit125,
} from "./support.js";

/** @typedef {import("./support.js").Tab} Tab */

const [beacon] = beacons(1);
const mccFiles = ["--config", "mcc/mcc.toml", "--db", "mcc.db", "--out", "sent"];
sarlut(["mcc", "example", "mcc"]);
sarlut(["mcc", "ingest", "-", ...mccFiles], sit125(1, beacon.message, -10, -33));
const mcc = await new Server(["mcc", "serve", ...mccFiles]).start();
const consoles = [await openConsole(mcc), await openConsole(mcc)];
const both = consoles.map(({ page }) => page);
const [ana, bia] = both;

/** @param {string} route */
const read = async (route) => (await ana.request.get(`/api/v1/${route}`)).json();

/** @param {string} route @param {Values} data */
async function write(route, data) {
  const response = await ana.request.post(`/api/v1/${route}`, { data });
  assert.ok(response.ok(), await response.text());
}

/** @param {(page: Tab) => Promise<unknown>} step */
const together = (step) => Promise.all(both.map(step));

/** Loads the page anew, so that it shows what is stored now. @param {Tab} page @param {string} path */
async function visit(page, path) {
  await page.goto(`/#/${path}`);
  await page.reload();
}

/** @param {Tab} page */
const clashOf = (page) => page.getByRole("dialog", { name: "Someone else has changed this" });

/** Sees both versions, and lets one stand. @param {Tab} page @param {string} stands @param {string} falls */
async function settle(page, stands, falls) {
  await see(clashOf(page), falls);
  await clashOf(page).getByLabel(stands).check();
  await screenshot(page, "clash");
  await press(clashOf(page), "Go on");
  await page.waitForFunction(() => !document.querySelector("dialog"));
}

/** @param {Tab} page @param {Record<string, string>} values */
async function calculateAndKeep(page, values) {
  await fill(page, values);
  await press(page, "Calculate");
  await press(page, "Keep in the case");
}

/** @param {string} kind @returns {Promise<Item[]>} */
const stored = async (kind) =>
  /** @type {Case} */ (await read("cases/1")).items.filter((item) => item.kind === kind);

test("a second case on one alert is warned of, and can let the alert go", async () => {
  await together((page) => visit(page, `beacons/${beacon.hex_id}`));
  await together((page) => press(page, "Open a case"));
  await answer(ana, { subject: "Aurora", description: "Overdue since noon" });
  await answer(bia, {}, { accepted: false });
  await see(bia, "Someone has opened a case on this alert");
  await answer(bia, {});
  await together((page) => see(page, "is open on the same alert"));
  await press(bia, "Detach");
  await answer(bia, {});
  await ana.getByText("is open on the same alert").waitFor({ state: "detached" });
});

test("edits of different fields merge, and a clash shows both texts and loses neither", async () => {
  await together((page) => visit(page, "cases/1"));
  await together((page) => press(card(page, "Incident"), "Edit"));
  await answer(ana, { description: "Two aboard, says the owner", place: "Off Aracaju" });
  await answer(bia, { description: "Three aboard, says the marina", owner: "Rui Lima" }, { accepted: false });
  await settle(bia, "Three aboard", "Two aboard");
  await see(bia, "Saved together with someone else's change to: Place");
  await see(card(ana, "Log"), "Two aboard, says the owner → Three aboard, says the marina");
  const { fields } = await read("cases/1");
  assert.deepEqual([fields.place, fields.owner], ["Off Aracaju", "Rui Lima"]);
});

test("text that is typed while a log entry is saved is kept", async () => {
  const box = card(ana, "Log").locator("textarea");
  await ana.route(
    "**/api/v1/log",
    async (route) => {
      await box.pressSequentially("And the next");
      await route.continue();
    },
    { times: 1 },
  );
  await box.fill("The marina called");
  await press(ana, "Add to the log");
  await see(card(ana, "Log").getByRole("table"), "The marina called");
  assert.equal(await box.inputValue(), "And the next");
});

test("two new plans start from the latest position and weather, and get a name each", async () => {
  await write("cases/1/items/weather", {
    time: "2026-04-27 15:00",
    conditions: "Heavy swell",
    wind_kt: 12,
    waves_m: 2.5,
    visibility_nm: 10,
  });
  await write("cases/1/items/weather", { time: "2026-04-27 09:00", conditions: "Calm", waves_m: 0.2 });
  await visit(ana, "cases/1/plan");
  assert.equal(await ana.locator("[name=fix]").inputValue(), "confidence_4");
  await visit(bia, "cases/1");
  await press(card(bia, "Incident"), "Edit");
  await answer(bia, { position: "-10.3 S 33.1 W" }, { accepted: false });
  await see(bia, "Give a sign or a letter");
  await answer(bia, { position: "10.3 S 33.1 W" });
  await see(ana, "The case has newer values");

  await together((page) => visit(page, "cases/1/plan"));
  await together((page) =>
    fill(page, { fix_error_nm: "12", object: "raft_6", sweep_width_nm: "4.4", day: "1", first_area: "1" }),
  );
  await fill(ana, { unit: "SAR 6545: 120/3/fixed_wing\nSAR 8901: 90/2/helicopter" });
  await press(ana, "Calculate");
  await see(card(ana, "Result"), "Left out, as this plan does not use it: Visibility, NM 10");
  await see(
    card(ana, "Areas and working").getByRole("row").filter({ hasText: "Weather correction" }),
    "0.25; 0.25",
  );
  await screenshot(ana, "plan-shared");
  await press(ana, "Keep in the case");
  await see(card(ana, "Search plans"), "A1: Parallel sweep");
  await calculateAndKeep(bia, { unit: "12/6", position: "10.3 S 32.5 W", fix_error_nm: "3" });
  await see(bia, "A1 was taken meanwhile, so this plan is A2");
  assert.equal((await stored("plan"))[0].fields.position, "-10.30000, -33.10000");
});

test("one coordinator's save does not move another's datum without a word", async () => {
  const [, { id }] = await stored("plan");
  await together((page) => visit(page, `cases/1/plan/${id}`));
  await together((page) => fill(page, { glide_nm: "" }));
  await calculateAndKeep(ana, { position: "10.6 S 32.5 W", unit: "14/6" });
  await see(bia, "Someone else has changed this plan");
  await calculateAndKeep(bia, { unit: "10/6", daylight_hours: "5" });
  await settle(bia, "14/6", "10/6");
  await see(bia, "Saved together with someone else's change to: Position");
  const [, { fields, result }] = await stored("plan");
  assert.deepEqual([fields.unit, fields.daylight_hours, result?.datums], [["14/6"], 5, [[-10.6, -32.5]]]);
  await see(card(ana, "Log"), /Datum: 10°18.0′S.032°30.0′W → 10°36.0′S.032°30.0′W/);
});

test("each unit gets its strip and its files, and its task outlasts the plan", async () => {
  await visit(ana, "cases/1");
  await ana.getByText("A1: Parallel sweep").click();
  const part = card(ana, "Search plans").getByRole("row").filter({ hasText: "A1-U2" });
  const [download] = await Promise.all([ana.waitForEvent("download"), press(part, "GPX")]);
  assert.deepEqual(readFileSync(await download.path(), "utf8").match(/(?<=<rte><name>)[^<]+/g), [
    "A1-U2",
    "A1-U2-AREA",
  ]);
  await press(part, "Assign");
  await answer(ana, { height: "500_ft" });
  await write("cases/1/items/task", {
    call_sign: "SAR 6545",
    area: "a1",
    task_number: 2,
    height: "1000_ft",
    covered: true,
  });
  await write("cases/1/items/task", { call_sign: "P 40", area: "A2", task_number: 3, height: "ground" });
  await see(ana.locator(".map"), "SAR 8901/A1-U2-1");
  await see(ana.locator(".map"), "SAR 6545/A1-U1-2");
  await screenshot(ana, "case-shared");
  await write(`cases/1/items/plan/${(await stored("plan"))[1].id}/remove`, {});
  await see(card(ana, "Task areas"), "Its plan has changed or gone");
  await see(ana.locator(".map"), "P 40/A2-U1-3");
});

test("a refused close keeps nothing, and a later outcome is logged", async () => {
  await together((page) => visit(page, "cases/1"));
  await write("cases/1", { final_class: "false_alert" });
  await see(card(ana, "Incident"), "False alert");
  await press(ana, "Close the case");
  await answer(ana, { final_class: "accident" }, { accepted: false });
  await see(ana, "Each attached alert needs the outcome");
  await write("alerts/1/outcome", { centre: "RCC-RE", result: "real" });
  await answer(ana, { final_class: "false_alert", summary: "Found at its mooring." });
  assert.equal((await read("cases/1")).fields.final_class, "false_alert");
  await write("alerts/1/outcome", { centre: "RCC-RE", result: "false", cause: "MU" });
  await see(card(bia, "Log"), "Result: Real → False");
});

test("the registry, an outcome and an event report take edits in the same way", async () => {
  await write("registry", { action: "new", hex_id: beacon.hex_id, owner: "Rui Lima", phone: "5550100" });
  const path = `registry/${beacon.hex_id}`;
  await together((page) => visit(page, path));
  await together((page) => press(page, "Edit"));
  await answer(ana, { phone: "5550111", vehicle_name: "Aurora" });
  await answer(bia, { phone: "5550122" }, { accepted: false });
  await settle(bia, "5550122", "5550111");
  await see(card(ana, "History"), "5550111 → 5550122");
  assert.equal((await read(path)).registration.fields.vehicle_name, "Aurora");

  await press(ana, "Edit");
  await write("registry", { action: "owner", hex_id: beacon.hex_id, owner: "Eva Reis", phone: "5550133" });
  await answer(ana, { work_phone: "5550144" }, { accepted: false });
  await see(clashOf(ana), "Eva Reis");
  await press(clashOf(ana), "Go back");
  assert.equal(await ana.locator("[name=work_phone]").inputValue(), "5550144");

  await together((page) => visit(page, "reports/event/1"));
  await together((page) => press(page, "Edit"));
  await answer(ana, { narrative: "Fell off its bracket" });
  await answer(bia, { narrative: "Set off by a child" }, { accepted: false });
  await settle(bia, "Set off by a child", "Fell off its bracket");
  assert.match((await read("audit")).items[0].action, /"Fell off its bracket" -> "Set off by a child"/);

  await visit(bia, `beacons/${beacon.hex_id}`);
  await press(bia, "Inquiry outcome");
  await write("alerts/1/outcome", { centre: "RCC-RE", result: "false", cause: "MU", case_number: "001" });
  await answer(bia, { case_number: "002" }, { accepted: false });
  await settle(bia, "001", "002");
});

test("a role that another administrator has changed is not set back", async () => {
  sarlut(["account", "night", "--role", "administrator", "--db", "other.db"], "a long password\n");
  const server = await new Server([
    "mcc",
    "serve",
    "--config",
    "mcc/mcc.toml",
    "--db",
    "other.db",
    "--out",
    "other",
  ]).start();
  const { page, close } = await openConsole(server);
  /** @param {string} route @param {Values} data */
  const change = async (route, data) => (await page.request.post(`/api/v1/${route}`, { data })).status();
  await change("session", { name: "night", password: "a long password" });
  await change("accounts", { name: "day", role: "operator", password: "a long password" });
  const [{ version }] = await (await page.request.get("/api/v1/accounts")).json();
  assert.equal(await change("accounts", { name: "day", role: "viewer", version }), 200);
  assert.equal(
    await change("accounts", { name: "day", role: "operator", password: "another password", version }),
    409,
  );
  await close();
  await server.kill();
});

test("the printed operation report holds everything that was entered", async () => {
  await visit(ana, "cases/1");
  await follow(ana, "Operation report");
  await see(ana, "Back to the case"); // The case has the same map.
  await see(ana.locator(".map"), "SAR 8901/A1-U2-1");
  const path = join(process.env.SCREENSHOTS ?? folder, "operation-report.pdf");
  await ana.pdf({ path, format: "A4", margin: { top: "1cm", right: "1cm", bottom: "1cm", left: "1cm" } });
  const squeezed = (/** @type {string} */ text) => text.replace(/\s/g, "");
  const printed = squeezed(execFileSync("pdftotext", ["-raw", path, "-"], { encoding: "utf8" }));

  // Each stored value is looked for beside its label, or in a table on its own.
  /** @type {Case} */
  const whole = await read("cases/1");
  const expected = await ana.evaluate(async ({ fields, items, alerts }) => {
    const [{ labelled }, { position }] = await Promise.all(
      ["forms", "format"].map((name) => import(`/base/${name}.js`)),
    );
    /** @param {string} name @param {object | null} values @returns {string[]} */
    const pairs = (name, values) =>
      labelled(name, values).map(
        (/** @type {string[]} */ [label, value]) =>
          value && (["case", "plan", "outcome"].includes(name) ? label + value : value),
      );
    const routes = items.flatMap(({ result }) => result?.areas.flatMap((area) => area.routes) ?? []);
    return [
      ...pairs("case", fields),
      ...pairs("outcome", alerts[0].outcome),
      ...items.flatMap((item) => pairs(item.kind, item.result?.inputs ?? item.fields)),
      ...[...routes, ...items.map(({ assigned }) => assigned)]
        .flatMap((part) => part?.corners ?? [])
        .map((corner) => position(...corner)),
    ];
  }, whole);
  assert.ok(expected.length > 50);
  expected.push(
    "MU: mishandling",
    "Two aboard, says the owner",
    "The marina called",
    "SAR 8901/A1-U2-1",
    "Corrected sweep width",
  );
  assert.deepEqual(
    expected.filter((text) => !printed.includes(squeezed(text))),
    [],
  );
});

test("no page has English left in Portuguese", async () => {
  const [plan] = await stored("plan");
  await readInPortuguese(
    mcc,
    [
      "alerts",
      `beacons/${beacon.hex_id}`,
      "messages",
      "cases",
      "cases/1",
      "cases/1/report",
      `cases/1/plan/${plan.id}`,
      "plan",
      "registry",
      `registry/${beacon.hex_id}`,
      "reports",
      "reports/event/1",
      `decode/${beacon.message}`,
      "accounts",
    ],
    ["aboard, says the", "The marina", "Found at its", "Fell off its", "Set off by"],
  );
});

test("every step and note of a plan has its Portuguese", async () => {
  const source = ["allocation", "areas", "datum", "effort", "layouts", "plan"]
    .map((name) => readFileSync(new URL(`../../pipeline/plan/${name}.cpp`, import.meta.url), "utf8"))
    .join("");
  const names = [...source.matchAll(/(?:note\(\s*\{|\{"[GKLM][^"]*",)\s*"(\w+)"/g)].map(([, name]) => name);
  const known = Object.keys(
    await ana.evaluate((path) => import(path).then((file) => file.default), "/words/plans.js"),
  );
  assert.ok(names.length > 70);
  assert.deepEqual(
    names.filter((name) => !known.includes(name)),
    [],
  );
  await Promise.all(consoles.map(({ close }) => close()));
});
