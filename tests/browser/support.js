import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

/** @typedef {import("playwright-core").Page} Tab */

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const program = resolve(root, process.env.SARLUT ?? "build/bin/sarlut");
export const folder = mkdtempSync(join(tmpdir(), "sarlut-browser-"));

/** @param {string[]} words */
export const sarlut = (words, input = "") =>
  execFileSync(program, words, { input, cwd: folder, encoding: "utf8", maxBuffer: 1 << 26 });

/** @type {Server[]} */
const servers = [];

/** A `sarlut` that serves the console on a free port of the loopback address. */
export class Server {
  url = "";
  log = "";
  /** @type {import("node:child_process").ChildProcess | undefined} */
  process;

  /** @param {string[]} words */
  constructor(words) {
    this.words = words;
    servers.push(this);
  }

  /** A second start takes the same port. */
  async start() {
    const listen = this.url ? new URL(this.url).host : "127.0.0.1:0";
    const child = spawn(program, [...this.words, "--listen", listen], {
      cwd: folder,
      stdio: ["ignore", "ignore", "pipe"],
    });
    this.process = child;
    this.log = "";
    this.url = await new Promise((found, failed) => {
      child.stderr.on("data", (text) => {
        const address = /https?:\/\/127\.0\.0\.1:\d+(?=\D)/.exec((this.log += text));
        if (address) found(address[0]);
      });
      child.on("close", () => failed(new Error(`sarlut ended: ${this.log}`)));
    });
    return this;
  }

  async kill() {
    if (this.process?.kill("SIGKILL")) await once(this.process, "exit");
  }
}

const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM,
  args: ["--disable-gpu", "--disable-quic"],
});

after(async () => {
  await browser.close();
  await Promise.all(servers.map((server) => server.kill()));
  rmSync(folder, { recursive: true });
});

/** A page in a browser profile of its own. `close` fails if a script did, or if anything was asked of another host. @param {Server} server */
export async function openConsole(server, locale = "en-GB") {
  const context = await browser.newContext({
    baseURL: server.url,
    locale,
    ignoreHTTPSErrors: true,
    viewport: { width: 1280, height: 800 },
  });
  context.setDefaultTimeout(30_000);
  /** @type {string[]} */
  const faults = [];
  context.on("weberror", (error) => faults.push(String(error.error().stack)));
  context.on(
    "console",
    (line) =>
      line.type() === "error" && !line.text().startsWith("Failed to load") && faults.push(line.text()),
  );
  context.on("request", (request) => request.url().includes(server.url) || faults.push(request.url()));
  await context.addInitScript(() => {
    const start = OscillatorNode.prototype.start;
    OscillatorNode.prototype.start = function (/** @type {number | undefined} */ time) {
      document.body.dataset.tones = String(Number(document.body.dataset.tones ?? 0) + 1);
      start.call(this, time);
    };
  });
  const page = await context.newPage();
  await page.goto("/");
  const close = async () => {
    await context.close();
    assert.deepEqual(faults, []);
  };
  return { page, close };
}

/** @param {Tab | import("playwright-core").Locator} scope @param {string} name */
export const press = (scope, name) => scope.getByRole("button", { name, exact: true }).first().click();

/** @param {Tab} page @param {string} name */
export const follow = (page, name) => page.getByRole("link", { name, exact: true }).first().click();

/** @param {Tab} page @param {string} name */
export const card = (page, name) => page.getByRole("region", { name, exact: true });

/** @param {Tab | import("playwright-core").Locator} scope @param {string | RegExp} text */
export const see = (scope, text) => scope.getByText(text).filter({ visible: true }).first().waitFor();

/** Fills the fields by their names in the API. @param {Tab | import("playwright-core").Locator} scope @param {Record<string, string>} values */
export async function fill(scope, values) {
  for (const [name, value] of Object.entries(values)) {
    const control = scope.locator(`[name="${name}"]`);
    await ((await control.evaluate(({ tagName }) => tagName)) === "SELECT"
      ? control.selectOption(value)
      : control.fill(value));
  }
}

/** Fills the open dialog and sends it. @param {Tab} page @param {Record<string, string>} values */
export async function answer(page, values, { accepted = true } = {}) {
  const dialog = page.getByRole("dialog");
  await fill(dialog, values);
  await dialog.locator("button.primary").click();
  if (accepted) await dialog.waitFor({ state: "detached" });
}

/** @param {Tab} page @param {string} name */
export async function screenshot(page, name) {
  if (!process.env.SCREENSHOTS) return;
  await page.waitForTimeout(500);
  await page.evaluate(() => scrollTo(0, 0));
  await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });
}

/** Common words of English that Portuguese does not have. */
export const english =
  /(?<!\p{L})(the|is|are|not|of|and|with|for|from|to|in|at|by|has|it|its|was|should|must|beacon|position|region|yes)(?!\p{L})/u;

/** Opens each page in Portuguese, with all that is folded away, and fails on any English but what was `typed`. @param {Server} server @param {string[]} paths @param {string[]} typed */
export async function readInPortuguese(server, paths, typed = []) {
  const { page, close } = await openConsole(server, "pt-BR");
  const left = [];
  for (const path of paths) {
    const former = await page.locator("main section").first().elementHandle();
    await page.goto(`/#/${path}`);
    if (path !== paths[0]) await former?.waitForElementState("hidden");
    await page.locator("main section").first().waitFor();
    // A page is drawn before the next request for the state.
    for (let poll = 0; poll < 2; poll++) await page.waitForResponse("**/state");
    await screenshot(page, `portuguese-${path.replaceAll("/", "-")}`);
    const shown = await page.evaluate(() => {
      for (const folded of document.querySelectorAll("details")) folded.open = true;
      // SIT messages and the audit trail's requests are shown as they were made.
      for (const verbatim of document.querySelectorAll("pre, samp")) verbatim.remove();
      const hints = [...document.querySelectorAll("[title], [placeholder], [aria-label]")].flatMap(
        (element) => ["title", "placeholder", "aria-label"].map((name) => element.getAttribute(name) ?? ""),
      );
      return [document.body.innerText, ...hints].join("\n");
    });
    const lines = typed.reduce((text, words) => text.replaceAll(words, ""), shown).split(/[\n\t]/);
    left.push(...lines.filter((line) => english.test(line)).map((line) => `${path}: ${line}`));
  }
  assert.deepEqual(left, []);
  await close();
}

/** Made-up Brazilian beacons. @param {number} count @returns {{hex_id: string, message: string}[]} */
export function beacons(count) {
  const codings = Array.from({ length: count }, (_, index) =>
    JSON.stringify({
      protocol: "serial_user",
      country_code: 710,
      beacon_type: ["ELT", "EPIRB", "PLB"][index % 3],
      serial_number: index + 1,
    }),
  );
  const found = [];
  for (let first = 0; first < count; first += 5000) {
    found.push(
      ...sarlut(["encode", "--json", "-"], codings.slice(first, first + 5000).join("\n"))
        .trim()
        .split("\n"),
    );
  }
  return found.map((line) => JSON.parse(line));
}

/** A Doppler alert of this hour, with side B 9 degrees to the west. @param {number} number @param {string} message @param {number} lat @param {number} lon */
export function sit125(number, message, lat, lon) {
  const now = new Date();
  const day = Math.floor((now.getTime() - Date.UTC(now.getUTCFullYear(), 0, 0)) / 86_400_000);
  const time = `${now.toISOString().slice(2, 4)} ${String(day).padStart(3, "0")} ${now.toISOString().slice(11, 16).replace(":", "")}`;
  /** @param {number} degrees @param {number} width */
  const signed = (degrees, width) =>
    (degrees < 0 ? "-" : "+") + Math.abs(degrees).toFixed(3).padStart(width, "0");
  /** @param {number} east @param {number} percent */
  const side = (east, percent) =>
    `/+710/${signed(lat, 6)}/${signed(east, 7)}/337 003.7 001.6/${percent}/00 000 0000/4/002.5 000.6`;
  return [
    `/${String(number).padStart(5, "0")} 00000/7101/${time}`,
    "/125/7100/013/01",
    `/7101/-9/+02983.9 002.3 +00.00/${time} 00.00/0`,
    "/9/13.803/0000/09",
    `/${message}`,
    side(lon, 79),
    side(lon - 9, 21),
    "/LASSIT",
    "/ENDMSG",
    "",
  ].join("\n");
}
