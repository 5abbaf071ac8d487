// A measurement, which CI does not run: tests/browser/run load.test.js
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { beacons, card, folder, openConsole, press, sarlut, see, Server, sit125 } from "./support.js";

const [beaconCount, pageCount, watchSeconds] = [10_000, 20, 15];

/** @param {Server} server */
function cpuSeconds(server) {
  const fields = readFileSync(`/proc/${server.process?.pid}/stat`, "utf8").split(" ");
  return (Number(fields[13]) + Number(fields[14])) / 100;
}

/** @param {Server} server */
async function shareOfCore(server) {
  const before = cpuSeconds(server);
  await new Promise((done) => setTimeout(done, 1000 * watchSeconds));
  return `${((100 * (cpuSeconds(server) - before)) / watchSeconds).toFixed(0)} % of a core`;
}

/** Asks for what the alerts page does, at its pace. Painting falls to each operator's own computer. @param {Server} server @param {{open: boolean, delaysMs: number[]}} all */
async function watchAsPage(server, all) {
  const get = async (/** @type {string} */ path) => {
    const start = performance.now();
    const response = await fetch(`${server.url}/api/v1/${path}`);
    assert.ok(response.ok, path);
    const body = await response.json();
    all.delaysMs.push(performance.now() - start);
    return body;
  };
  for (let shown = "", after = 0; all.open;) {
    const second = new Promise((done) => setTimeout(done, 1000));
    const { revision } = await get("state");
    const lists =
      revision === shown ? [] : ["unacknowledged", "open"].map((view) => `alerts?limit=50&view=${view}`);
    const [news] = await Promise.all([`station/news?after=${after}`, "station", ...lists].map(get));
    [shown, after] = [revision, news.last_serial];
    await second;
  }
}

/** @param {() => Promise<unknown>} action */
async function duration(action) {
  const start = performance.now();
  await action();
  return `${((performance.now() - start) / 1000).toFixed(2)} s`;
}

test(`${beaconCount} registered beacons, each with an open alert, and ${pageCount} pages`, async (report) => {
  const all = beacons(beaconCount);
  const alerts = all.map(({ message }, index) =>
    sit125(index + 1, message, -2 - ((index * 0.618) % 26), -30 - ((index * 0.414) % 24)),
  );
  writeFileSync(join(folder, "alerts.txt"), alerts.join(""));
  sarlut(["mcc", "ingest", "alerts.txt", "--db", "demo/mcc/mcc.db", "--out", "sent"]);
  // The simulated radio does not wait for its reader, and loses samples as a real one would.
  const demo = await new Server(["run", "--demo", "--out", "demo"]).start();
  const body = `hex_id,owner,phone\n${all.map(({ hex_id }, index) => `${hex_id},Owner ${index},555${index}\n`).join("")}`;
  const imported = await fetch(`${demo.url}/api/v1/registry/import`, {
    method: "POST",
    headers: { "Content-Type": "text/csv" },
    body,
  });
  assert.equal((await imported.json()).added, beaconCount);
  report.diagnostic(`the server with no page: ${await shareOfCore(demo)}`);

  const { page, close } = await openConsole(demo);
  const others = { open: true, delaysMs: /** @type {number[]} */ ([]) };
  const watching = Array.from({ length: pageCount - 1 }, () => watchAsPage(demo, others));
  report.diagnostic(`the server with all pages: ${await shareOfCore(demo)}`);

  const list = card(page, "Alerts");
  const { hex_id } = all[1234];
  report.diagnostic(
    `next page: ${await duration(() => press(list, "Next").then(() => see(list, "51–100 of")))}`,
  );

  report.diagnostic(
    `search, to the mark on the map: ${await duration(async () => {
      await list.getByRole("searchbox").fill(hex_id);
      await page.locator(`.map [title^="${hex_id} A"]`).waitFor();
    })}`,
  );
  report.diagnostic(
    `acknowledge: ${await duration(() => press(list, "Acknowledge").then(() => see(list, /^Acknowledged$/)))}`,
  );

  others.open = false;
  await Promise.all(watching);
  const delays = others.delaysMs.sort((one, other) => one - other);
  const [median, high] = [0.5, 0.99].map((share) => delays[Math.floor(share * delays.length)].toFixed(0));
  report.diagnostic(`${delays.length} answers: median ${median} ms, 99th percentile ${high} ms`);

  /** @type {Station} */
  const station = await (await fetch(`${demo.url}/api/v1/station`)).json();
  const { overflows, lost_samples, dropped_samples } = station.radios[0].losses;
  assert.deepEqual([overflows, lost_samples, dropped_samples], [0, 0, 0]);
  assert.ok(station.radios[0].channels[0].bursts > 0);
  await close();
});
