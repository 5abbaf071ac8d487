import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { appendFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { fromBurstToClosedCase } from "./demo.js";
import {
  answer,
  beacons,
  card,
  fill,
  folder,
  follow,
  openConsole,
  press,
  root,
  sarlut,
  screenshot,
  see,
  Server,
  sit125,
} from "./support.js";

const password = "a long password";
const owner = `<script>document.title="run"</script>Zé & Filhos`;
const [first, second, third] = beacons(3);
const mccFiles = ["--config", "mcc/mcc.toml", "--db", "mcc.db", "--out", "sent"];

execFileSync(
  "openssl",
  [
    "req",
    "-x509",
    "-newkey",
    "rsa:2048",
    "-nodes",
    "-subj",
    "/CN=localhost",
    "-keyout",
    "key.pem",
    "-out",
    "cert.pem",
  ],
  { cwd: folder, stdio: "ignore" },
);
sarlut(["mcc", "example", "mcc"]);
appendFileSync(
  join(folder, "mcc/mcc.toml"),
  '\n[console]\ncertificate = "../cert.pem"\nprivate_key = "../key.pem"\n',
);
for (const role of ["administrator", "operator", "viewer"])
  sarlut(["account", role, "--role", role, "--db", "mcc.db"], `${password}\r\n`);
const mcc = await new Server(["mcc", "serve", ...mccFiles]).start();

/** @param {number} number @param {string} message */
const raise = (number, message) =>
  sarlut(["mcc", "ingest", "-", ...mccFiles], sit125(number, message, -9 - number, -33));

/** @param {string} name @param {string} [locale] */
async function signIn(name, locale) {
  const opened = await openConsole(mcc, locale);
  await fill(opened.page, { name, password });
  await opened.page.keyboard.press("Enter");
  await opened.page.locator(".lamp").first().waitFor();
  return opened;
}

/** Each route of the manual, with a sample for each of its parts. */
const documented = [
  ...readFileSync(join(root, "docs/console-api.md"), "utf8").matchAll(/^\| `(GET|POST) (\S+)` \| (\w+) /gm),
].map(([, method, path, role]) => ({
  method,
  role,
  pattern: path.replace(/\{\w+\}/g, "*"),
  url: `/api/v1/${path
    .replace("{hex_id}", first.hex_id)
    .replace("{day}", "2026-04-27")
    .replace("{month}", "2026-04")
    .replace("{quarter}", "2026-Q2")
    .replace(/\{\w+\}/g, "1")}`,
}));

test("an alert sounds until it is acknowledged, which the keyboard can do", async () => {
  const { page, close } = await signIn("operator");
  await see(page, "No open alert");
  await follow(page, "Registry");
  /** @param {string} rows */
  const upload = (rows) =>
    page
      .locator("[type=file]")
      .setInputFiles({
        name: "beacons.csv",
        mimeType: "text/csv",
        buffer: Buffer.from(`Hex ID;Owner;Telephone\r\n${rows}`, "latin1"),
      });
  const row = `${first.hex_id};"${owner.replaceAll('"', '""')}";5550100\r\n`;
  await upload(`${row}123;Nobody;5550101\r\n`);
  await see(page, "Nothing was imported");
  await upload(row);
  await press(page, "Import");
  await see(card(page, "Registered beacons"), owner);
  await screenshot(page, "registry");
  await follow(page, "Alerts");
  assert.equal(await page.locator("body").getAttribute("data-tones"), null);

  raise(1, first.message);
  await see(page, "Alerts to acknowledge: 1");
  await page.waitForFunction(() => Number(document.body.dataset.tones) > 2);
  await page.getByRole("link", { name: first.hex_id, exact: true }).focus();
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await see(page, "Open alerts: 1");
  const tones = await page.locator("body").getAttribute("data-tones");
  for (let poll = 0; poll < 3; poll++) await page.waitForResponse("**/state");
  assert.equal(await page.locator("body").getAttribute("data-tones"), tones);

  await page.keyboard.press("Enter");
  await see(card(page, "Registry"), owner);
  assert.equal(await page.locator("main script").count(), 0);
  await press(page, "Forward");
  await answer(page, { destination: "RCC-CW" });
  await page.getByText("SIT 185 #1 to RCC-CW").click();
  await press(page, "Resend");
  await see(page, "Repeats #1");
  await press(page, "Suppress");
  await answer(page, { reason: "The owner called" });
  await see(card(page, "Alert"), "Suppressed");
  await follow(page, "Event report");
  await press(page, "Edit");
  await answer(page, { narrative: "Set off in the hangar." });
  await see(page, "Set off in the hangar.");
  await screenshot(page, "event-report");

  await follow(page, "Messages");
  await press(page, "Write a SIT 915 or 605");
  await page.getByLabel("RCC-AZ").check();
  await answer(page, { text: "Please stand by" });
  await see(page, "SIT 915 #1 to RCC-AZ");
  await press(page, "Schedule a test");
  const [start, end] = [48, 49].map((hours) => new Date(Date.now() + hours * 3_600_000).toISOString());
  await answer(page, {
    purpose: "Antenna check",
    place: "Hangar 2",
    description: "One minute",
    contact: "5550102",
    hex_ids: second.hex_id,
    start,
    end,
  });
  await see(card(page, "Scheduled tests"), "Antenna check");
  await screenshot(page, "messages");
  await close();
});

test("the manual lists every route", () => {
  const api = join(root, "tools/console/api");
  const sources = readdirSync(api)
    .map((name) => readFileSync(join(api, name), "utf8"))
    .join("");
  const served = [...sources.matchAll(/api\.(get|post)\(\s*"([^"]+)"/g)].map(
    ([, method, path]) => `${method.toUpperCase()} ${path}`,
  );
  assert.ok(served.length > 40);
  assert.deepEqual(
    served.filter((route) => !documented.some(({ method, pattern }) => route === `${method} ${pattern}`)),
    [],
  );
});

test("a viewer changes nothing and sees no personal data, and a stranger sees nothing", async () => {
  const stranger = await openConsole(mcc);
  await fill(stranger.page, { name: "viewer", password: "not the password" });
  await press(stranger.page, "Sign in");
  await see(stranger.page, "Wrong name or password");
  await screenshot(stranger.page, "sign-in");

  const { page, close } = await signIn("viewer");
  const [cookie] = await page.context().cookies();
  assert.deepEqual([cookie.httpOnly, cookie.secure, cookie.sameSite], [true, true, "Strict"]);
  for (const { method, url, role } of documented.filter(
    ({ pattern }) => !/^(station|quality|session$)/.test(pattern),
  )) {
    const options = { method, data: method === "POST" ? {} : undefined };
    assert.equal((await stranger.page.request.fetch(url, options)).status(), 401, url);
    if (url.endsWith("session/end")) continue;
    const response = await page.request.fetch(url, options);
    assert.equal(response.status() === 403, role !== "viewer", url);
    assert.doesNotMatch(await response.text(), /Filhos|555010|owner called/i, url);
  }
  await follow(page, first.hex_id);
  await see(card(page, "Registry"), "Only operators see this.");
  assert.deepEqual(await page.locator("main .heading button").allTextContents(), ["Print"]);
  assert.deepEqual(await page.locator("nav a").allTextContents(), [
    "Alerts",
    "Messages",
    "Search plan",
    "Reports",
    "Decode",
  ]);
  await Promise.all([close(), stranger.close()]);
});

test("an administrator manages accounts and reads who did what, and other sites are refused", async () => {
  const { page, close } = await signIn("administrator");
  const data = { text: "x" };
  assert.equal(
    (await page.request.post("/api/v1/log", { data, headers: { Origin: "https://other.example" } })).status(),
    403,
  );
  assert.equal((await page.request.post("/api/v1/log", { form: data })).status(), 415);
  assert.equal(
    (await page.request.post("/api/v1/log", { data: { text: "x".repeat(70_000) } })).status(),
    413,
  );
  assert.equal(
    (await page.request.get("/api/v1/state", { headers: { Host: "other.example" } })).status(),
    421,
  );
  assert.deepEqual(await (await page.request.get("/api/v1/log")).json(), []);
  await follow(page, "Accounts");
  await press(page, "Add an account");
  await answer(page, { name: "night", role: "operator", password, password_again: password });
  await see(card(page, "Accounts"), "night");
  await see(
    card(page, "Who did what").getByRole("row").filter({ hasText: "operator" }),
    "alerts/1/forward RCC-CW",
  );
  await screenshot(page, "accounts");
  await close();
});

test("the page says when it has lost the server, and recovers with what it missed", async () => {
  const { page, close } = await signIn("operator");
  await see(page, "Open alerts: 1");
  await mcc.kill();
  await see(page, "No contact with the server");
  await page.waitForFunction(() => document.body.dataset.tones);
  assert.equal(await page.locator(".lamp").count(), 0);
  await screenshot(page, "lost");
  raise(2, third.message);
  await mcc.start();
  await see(card(page, "Alerts"), "Not acknowledged");
  await see(page, "Alerts to acknowledge: 1");
  assert.equal(await page.getByText("No contact with the server").count(), 0);
  await close();
});

test("it speaks Portuguese, in every field of every form", async () => {
  const { page, close } = await signIn("operator", "pt-BR");
  await see(card(page, "Alertas"), "Não reconhecido");
  await screenshot(page, "alerts-portuguese");
  await follow(page, "Decodificar");
  await fill(page, { hex: second.hex_id.toLowerCase().replace(/.{5}/g, "$& ") });
  await page.keyboard.press("Enter");
  await see(card(page, "Mensagem decodificada"), "EPIRB");
  await screenshot(page, "decode-portuguese");

  const known = await page.evaluate(async () => {
    const files = await Promise.all(["alerts", "cases", "plans"].map((name) => import(`/words/${name}.js`)));
    return files.flatMap((file) => Object.keys(file.default));
  });
  assert.equal(new Set(known).size, known.length);
  /** @type {Record<string, Field[]>} */
  const forms = await (await page.request.get("/api/v1/forms")).json();
  const names = Object.values(forms)
    .flat()
    .flatMap((field) => [...(field.labels.length ? [] : [field.name]), ...field.choices]);
  assert.deepEqual(
    names.filter((name) => /[a-z]/.test(name) && !known.includes(name)),
    [],
  );
  await close();
});

test("a simulated burst becomes a closed case, with its report and a search pattern", async () => {
  const demo = await new Server(["run", "--demo", "--out", "demo"]).start();
  await fromBurstToClosedCase(demo);
  await demo.kill();
});

test("a station with no MCC has a waterfall for each channel, and says that a radio has failed", async () => {
  const radio = (/** @type {string} */ name, /** @type {string} */ more) =>
    `[[radio]]\nname = "${name}"\ndevice = "driver=sarlut,link=onboard,passes=9,speed=10,${more}"\nrate = "100k"\nlink = "onboard"\nsatellite = "Metop-B"\n`;
  writeFileSync(join(folder, "plug"), "");
  writeFileSync(
    join(folder, "station.toml"),
    `[station]\nid = 7101\nsite = [-15.86, -47.9]\n${radio("north", "beacons=9")}${radio("south", "plug=plug")}`,
  );
  const station = await new Server(["run", "--config", "station.toml"]).start();
  const { page, close } = await openConsole(station);
  await page.locator(".waterfall").nth(1).waitFor();
  rmSync(join(folder, "plug"));
  await see(page, "Station failing");
  await see(card(page, "Radios"), "Failed");
  await screenshot(page, "station-failing");
  await card(page, "Bursts").getByRole("link").last().dispatchEvent("click");
  await see(card(page, "Decoded message"), "Country code");
  await close();
  await station.kill();
});
