// The station's page, decoding, accounts, the registry and Portuguese, each as an operator meets it.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import {
  answer,
  beacons,
  card,
  english,
  fill,
  folder,
  follow,
  openConsole,
  press,
  program,
  readInPortuguese,
  sarlut,
  screenshot,
  see,
  Server,
  sit125,
} from "./support.js";

/** @typedef {import("./support.js").Tab} Tab */

const password = "a long password";
const [first, second] = beacons(2);
const mccFiles = ["--db", "mcc.db", "--out", "sent"];
const mcc = await new Server(["mcc", "serve", ...mccFiles]).start();
sarlut(["mcc", "ingest", "-", ...mccFiles], sit125(1, first.message, -15.8, -47.9));

/** @param {string} name @param {string} tables */
function startStation(name, tables) {
  writeFileSync(join(folder, `${name}.toml`), `[station]\nid = 7101\nsite = [-15.86, -47.9]\n${tables}`);
  return new Server(["run", "--config", `${name}.toml`, "--out", name]).start();
}

/** @param {Tab} page @param {string} csv */
const upload = (page, csv) =>
  page
    .locator("[type=file]")
    .setInputFiles({ name: "beacons.csv", mimeType: "text/csv", buffer: Buffer.from(csv) });

/** @param {Tab} page */
async function tonesAfterPolls(page) {
  for (let poll = 0; poll < 3; poll++) await page.waitForResponse("**/state");
  return Number(await page.locator("body").getAttribute("data-tones"));
}

test("a station with no MCC shows its positions, dated passes and dead radios, and each new fault sounds", async () => {
  /** @param {string} name @param {string} more */
  const radio = (name, more) => {
    writeFileSync(join(folder, name), "");
    return `[[radio]]\nname = "${name}"\ndevice = "driver=sarlut,link=onboard,passes=9,plug=${name},${more}"\nrate = "100k"\nlink = "onboard"\nsatellite = "Metop-B"\n`;
  };
  const station = await startStation(
    "leo",
    radio("north", "speed=50,beacons=3") + radio("south", "speed=50,beacons=0"),
  );
  const { page, close } = await openConsole(station);
  await see(card(page, "Passes"), /^2026-\d\d-\d\d$/);
  await card(page, "Positions")
    .getByRole("row")
    .filter({ hasText: /[0-9A-F]{15}.*A \d\d°.*B \d\d°/ })
    .first()
    .waitFor({ timeout: 120_000 });
  await card(page, "Positions").locator(".map .ellipse").first().waitFor({ state: "attached" });

  rmSync(join(folder, "south"));
  await see(page.locator(".waterfall.dead"), /^south: no samples since/);
  await see(page, "north, the last minute");
  await screenshot(page, "station-alone");
  await press(page, "Silence this fault");
  const silenced = await tonesAfterPolls(page);
  assert.equal(await tonesAfterPolls(page), silenced);
  rmSync(join(folder, "north"));
  await see(page, "Silence this fault");
  await page.waitForFunction((before) => Number(document.body.dataset.tones) > before, silenced);
  await close();
  await readInPortuguese(station, ["station"]);
  await station.kill();
});

test("a dish has a meter, and a deaf channel its cause and remedy, in Portuguese too", async () => {
  const zeros = "gqrx_20260427_120000_406050000_100000_fc.raw";
  writeFileSync(join(folder, zeros), Buffer.alloc(16_000_000));
  const station = await startStation(
    "deaf",
    `[[radio]]\nname = "dish"\ndevice = "driver=sarlut,link=leo-sarr,beacons=0"\nrate = "500k"\ncenter = "1544.5MHz"\nlink = "leo-sarr"\nsatellite = "Metop-B"\n` +
      `[[radio]]\nname = "whip"\ndevice = "driver=sarlut,capture=${zeros},speed=max,stall_at=18"\nrate = "100k"\nbeacons = "first"\ntimeout_s = 600\n`,
  );
  const { page, close } = await openConsole(station);
  await see(card(page, "Downlink meter"), /^\d\d\.\d dB-Hz$/);
  assert.ok(Number(await card(page, "Downlink meter").getByRole("meter").getAttribute("value")) > 40);
  await card(page, "Downlink meter").getByRole("img").waitFor();
  await see(card(page, "Reception"), /level -\d+ dBFS; .*carrier \d\d dB-Hz; offset/);
  await see(card(page, "Reception"), "No signal");
  await see(page, /^channel whip is deaf: every sample is the same/);
  await screenshot(page, "station-deaf");
  await close();

  const portuguese = await openConsole(station, "pt-BR");
  await see(portuguese.page, /^o canal whip está surdo: todas as amostras são iguais/);
  assert.doesNotMatch(await card(portuguese.page, "Recepção").innerText(), english);
  await portuguese.close();
  await station.kill();
});

test("MEO channels show their calibration on the page and in /metrics, and the report marks reference beacons", async () => {
  sarlut([
    "simulate",
    "meo.h5",
    "--link",
    "meo",
    "--duration",
    "110",
    "--channels",
    "4",
    "--beacons",
    "0",
    "--cn0",
    "45",
    "--station=-15.86,-47.9,0",
  ]);
  /** @type {{beacons: {hex_id: string, lat: number, lon: number, height_m: number, frequency_hz: number}[]}} */
  const truth = JSON.parse(readFileSync(join(folder, "meo.truth.json"), "utf8"));
  const references = truth.beacons.map(
    (each) =>
      `[[reference_beacon]]\nhex_id = "${each.hex_id}"\nsite = [${each.lat}, ${each.lon}, ${each.height_m}]\nfrequency = ${each.frequency_hz}\n`,
  );
  const channels = [...sarlut(["inspect", "meo.h5"]).matchAll(/satellite .*\((\d+)\)/g)].map(
    ([, norad], input) =>
      `[[radio.channel]]\nname = "dish${input}"\ninput = ${input}\nsatellite = "${norad}"\n`,
  );
  const radio = `[[radio]]\ndevice = "driver=sarlut,capture=meo.h5,speed=max,hang_at=108"\nrate = "100k"\ncenter = "1544.1MHz"\nlink = "meo"\nbeacons = "first"\ntimeout_s = 120\n`;
  const station = await startStation("meo", [...references, radio, ...channels].join(""));
  const { page, close } = await openConsole(station);
  const panel = card(page, "MEO channels");
  await panel.getByText(/positions of reference beacons: median \d/).waitFor({ timeout: 120_000 });
  await panel
    .getByRole("row")
    .filter({ hasText: /dish3.*Calibrated.*±.*±/ })
    .waitFor();
  assert.equal(await page.getByText("No reference beacon or").isVisible(), false);
  await screenshot(page, "station-meo");
  const metrics = await (await page.request.get("/metrics")).text();
  assert.match(metrics, /^sarlut_meo_channel_state\{channel="dish0",state="calibrated"\} 1$/m);
  assert.equal(metrics.match(/^sarlut_meo_channel_(delay_seconds|offset_hertz)\{/gm)?.length, 8);
  assert.match(metrics, /^sarlut_meo_reference_error_median_meters \d/m);
  // The log is written once a minute, so it lags behind the panel, and the page reads it as seldom.
  const loggedPositions = async () => (await (await page.request.get("/api/v1/quality")).json()).positions;
  for (let poll = 0; (await loggedPositions()).length === 0; poll++) {
    assert.ok(poll < 100, "the quality log holds no position");
    await page.waitForResponse("**/state");
  }
  await page.getByRole("link", { name: "Quality" }).click();
  await card(page, "Against the requirements").getByText("A position from one burst").waitFor();
  await card(page, "By day, channel and beacon")
    .getByRole("row")
    .filter({ hasText: /dish3.*\d\skm/ })
    .first()
    .waitFor();
  await screenshot(page, "quality");
  const printable = await page.getByRole("link", { name: "Printable page" }).getAttribute("href");
  assert.match(await (await page.request.get(`/${printable}`)).text(), /Station performance.*<svg/s);
  assert.equal((await page.request.get("/api/v1/quality?from=2020-01-01")).status(), 400);
  await close();
  await readInPortuguese(station, ["station"]);
  await station.kill();

  assert.match(
    sarlut(["process", "meo.h5", "--beacons", "first", "--out", "report"]),
    /3 beacons \(3 for reference\)/,
  );
  assert.equal(
    readFileSync(join(folder, "report/report.html"), "utf8").match(/<td>reference beacon<\/td>/g)?.length,
    3,
  );
});

test("Decode says what the command line says, of each ID that is pasted", async () => {
  const { page, close } = await openConsole(mcc);
  await follow(page, "Decode");
  const shown = card(page, "Decoded message");
  /** @param {string} hex */
  const decode = async (hex) => {
    await fill(page, { hex });
    await page.keyboard.press("Enter");
  };
  await decode("AC63E48D2197A5D2EE07B4FFFFFFFF");
  await see(shown, "Valid, but without bits 107-144");
  await see(shown, "in steps of 27.8 km: coarse only");
  await decode("HEX ID: ADCD00800440401");
  await see(shown, "An identity alone, which has no parity to check");
  await decode("ADCD0 08004 40401\n58C7C 91A42 FFBFF");
  await see(shown.nth(1), "58C7C91A42FFBFF");
  await see(shown.nth(0), "ADCD00800440401");
  const coding = {
    protocol: "elt_dt_location",
    country_code: 710,
    aircraft_address: "E48D21",
    position_age: "over_60_s",
    position: { lat: -9, lon: -35 },
  };
  await decode(JSON.parse(sarlut(["encode", "--json", "-"], JSON.stringify(coding))).message);
  await see(shown, "Over 60 s");
  assert.doesNotMatch(await shown.innerText(), /_/);
  await close();
});

test("every name and value of a decoded message has its words", async () => {
  const { page, close } = await openConsole(mcc, "pt-BR");
  let seed = 1;
  const digit = () => ((seed = (seed * 48271) % 2147483647) % 16).toString(16);
  // Without their parity, so that any bits are read.
  const messages = Array.from({ length: 600 }, (_, index) =>
    index % 2 ? Array.from({ length: 30 }, digit).join("") : "0" + Array.from({ length: 50 }, digit).join(""),
  );
  writeFileSync(join(folder, "random.txt"), messages.join("\n"));
  const lines = execFileSync("sh", ["-c", '"$0" decode --json - <random.txt 2>/dev/null || true', program], {
    cwd: folder,
    encoding: "utf8",
  });
  const texts = await page.evaluate(async (all) => {
    const { decodedView } = await import(String("/parts/decoded.js"));
    return all
      .flatMap((line) => decodedView(JSON.parse(line)).at(-1).children)
      .flatMap((cells) => [...cells].map((cell) => cell.textContent));
  }, lines.trim().split("\n"));
  assert.ok(texts.length > 10_000);
  assert.deepEqual(
    [...new Set(texts)].filter((text) => /_/.test(text) || english.test(text)),
    [],
  );
  await close();
});

test("our region is chosen from a list, and one that does not exist counts for nothing", async () => {
  const { page, close } = await openConsole(mcc);
  await page.evaluate(() => localStorage.setItem("preferences", '{"region": "Brasilia"}'));
  await page.reload();
  const row = card(page, "Alerts").getByRole("row").filter({ hasText: first.hex_id });
  await see(row, "Not acknowledged");
  assert.doesNotMatch(await row.innerText(), /Outside/);
  await press(page, "Preferences");
  assert.deepEqual(
    await page
      .getByLabel(/^Our region/)
      .locator("option")
      .allTextContents(),
    ["All regions", "AO", "AZ", "BS", "CW", "RE"],
  );
  await page.getByLabel(/^Our region/).selectOption("AO");
  await press(page, "Save");
  await see(row, "Outside our region");
  await close();
});

test("an import shows each change before it makes it, and a cancelled beacon is found", async () => {
  sarlut([
    "mcc",
    "registry",
    "add",
    second.hex_id,
    "owner=Sousa",
    "phone=555",
    "emergency_contacts=Rui 556",
    "vehicle_name=Aurora",
    "--db",
    "mcc.db",
  ]);
  const { page, close } = await openConsole(mcc);
  await follow(page, "Registry");
  await upload(page, `hex_id,owner\n${second.hex_id},Souza\n`);
  await see(page, "Owner: Sousa → Souza");
  await screenshot(page, "import-preview");
  await see(card(page, "Registered beacons"), "Sousa");
  await press(page, "Import");
  await see(card(page, "Registered beacons"), "Souza");
  const [download] = await Promise.all([page.waitForEvent("download"), follow(page, "Export CSV")]);
  assert.match(readFileSync(await download.path(), "utf8"), /Souza,,555,,,,Rui 556,/);
  sarlut(["mcc", "registry", "cancel", second.hex_id, "scrapped", "--db", "mcc.db"]);
  await page.getByRole("searchbox").fill("aurora");
  await see(card(page, "Registered beacons"), "Cancelled");
  await close();
});

test("in Portuguese, so are the server's refusals, decisions, alarms and reports, and people's words stay", async () => {
  assert.throws(() =>
    sarlut(
      ["mcc", "ingest", "-", ...mccFiles],
      "/00002 00000/7101/26 117 1200\n/125/7100/x\n/LASSIT\n/ENDMSG\n",
    ),
  );
  const { page, close } = await openConsole(mcc, "pt-BR");
  const note = "the pilot is missing: no, and the beacon is an EPIRB";
  await page.request.post("/api/v1/alerts/1/note", { data: { text: note } });
  await page.request.post("/api/v1/alerts/1/outcome", { data: { centre: "RCC-BS", result: "real" } });
  /** @param {string | RegExp} text Shows that the page is drawn. */
  const check = async (text) => {
    await see(page, text);
    const lines = (await page.locator("body").innerText()).replace(note, "").split(/[\n\t]/);
    assert.deepEqual(
      lines.filter((line) => english.test(line)),
      [],
    );
  };
  await follow(page, "Relatórios");
  await check("Relatório de investigações");
  await page.getByLabel("Período").selectOption("quarterly");
  await check(`Ainda não preenchidos: ${first.hex_id}`);
  await follow(page, "Cadastro");
  await upload(page, `hex_id,owner,phone,address\n${first.hex_id},Souza, Maria,555 1234\n12O,A,1\n`);
  await check("Telefone: “Maria” não é um número de telefone");
  await close();
});

test("an account is not replaced by a like name, needs its password twice, and can always be removed", async () => {
  const { page, close } = await openConsole(mcc);
  for (const name of ["ana", "otto", "dots"])
    sarlut(["account", name, "--role", "administrator", "--db", "mcc.db"], password);
  // Such a name was once accepted.
  execFileSync(
    "python3",
    [
      "-c",
      "import sqlite3\nwith sqlite3.connect('mcc.db', timeout=10) as file: file.execute(\"UPDATE console_accounts SET name = '..' WHERE name = 'dots'\")",
    ],
    { cwd: folder },
  );
  const signIn = async () => {
    await fill(card(page, "Sign in"), { name: "ana", password });
    await page.keyboard.press("Enter");
    await follow(page, "Accounts");
  };
  await signIn();
  await press(page, "Add an account");
  await answer(
    page,
    { name: "OTTO", role: "viewer", password, password_again: "a long passwodr" },
    { accepted: false },
  );
  await see(page, "The two passwords differ");
  await answer(page, { password_again: password }, { accepted: false });
  await see(page, "That name is taken, by otto");

  await page.context().clearCookies();
  await see(page, "You were signed out");
  await page.getByRole("dialog").waitFor({ state: "detached" });
  await page.reload();
  await card(page, "Sign in").waitFor();
  await mcc.kill();
  await see(page, "No contact with the server");
  await mcc.start();
  await page.getByText("No contact with the server").waitFor({ state: "detached" });

  await signIn();
  await see(card(page, "Accounts").getByRole("row").filter({ hasText: "otto" }), "Administrator");
  const dots = card(page, "Accounts").getByRole("row").filter({ hasText: ".." });
  await press(dots, "Remove");
  await answer(page, {});
  await dots.waitFor({ state: "detached" });
  await close();
});
