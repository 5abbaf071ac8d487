// Two consoles on one real stream, of which the first dies.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import {
  answer,
  beacons,
  card,
  fill,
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

const nats = spawn("nats-server", ["-a", "127.0.0.1", "-p", "-1", "-js", "-sd", "stream"], {
  cwd: folder,
  env: { PATH: `${process.env.PATH}:/usr/sbin` },
  stdio: ["ignore", "ignore", "pipe"],
});
after(() => nats.kill("SIGKILL"));
const address = await new Promise((found, failed) => {
  let log = "";
  nats.stderr.on("data", (text) => {
    const listening = /client connections on (127\.0\.0\.1:\d+)\s/.exec((log += text));
    if (listening) found(listening[1]);
  });
  nats.on("close", () => failed(new Error(`nats-server ended: ${log}`)));
});

sarlut(["mcc", "example", "mcc"]);
appendFileSync(
  join(folder, "mcc/mcc.toml"),
  `[stream]\naddress = "nats://${address}/7100"\ntakeover_after_s = 3\n`,
);
const password = "a long password";

/** @param {string} duty */
const filesOf = (duty) => ["--config", "mcc/mcc.toml", "--db", `${duty}.db`, "--out", "sent"];

/** @param {Server} server */
async function signIn(server) {
  const opened = await openConsole(server);
  await opened.page.locator("[name=password]").waitFor();
  await fill(opened.page, { name: "ana", password });
  await press(opened.page, "Sign in");
  await card(opened.page, "Alerts").waitFor();
  return opened;
}

test("a backup that takes over has the accounts, cases and alarms, and the primary later what it missed", async () => {
  const [primary, backup] = await Promise.all(
    ["primary", "backup"].map((duty) =>
      new Server(["mcc", "serve", "--duty", duty, ...filesOf(duty)]).start(),
    ),
  );
  const [beacon] = beacons(1);
  sarlut(["account", "ana", "--role", "administrator", "--db", "primary.db"], `${password}\n`);
  assert.throws(() =>
    sarlut(
      ["mcc", "ingest", "-", ...filesOf("primary")],
      `${sit125(1, beacon.message, -10, -33)}/NONSENSE\n/ENDMSG\n`,
    ),
  );
  const first = await signIn(primary);
  await follow(first.page, beacon.hex_id);
  await press(first.page, "Open a case");
  await answer(first.page, { subject: "Aurora", description: "Overdue since noon" });
  await see(card(first.page, "Incident"), "Overdue since noon");

  const { page, close } = await signIn(backup);
  await follow(page, "Cases");
  await page
    .getByRole("link", { name: /Aurora/ })
    .first()
    .click();
  await see(card(page, "Alerts"), beacon.hex_id);
  await first.close();
  await primary.kill();
  await press(card(page, "Incident"), "Edit");
  await answer(page, { description: "Sighted off Aracaju" });
  await follow(page, "Messages");
  await see(card(page, "Alarms"), "HAS CHANGED TO ITS BACKUP CONSOLE");
  await see(card(page, "Alarms"), "line 1");
  await screenshot(page, "backup-on-duty");
  await close();

  const back = await signIn(await primary.start());
  await back.page.goto("/#/cases/1");
  await see(card(back.page, "Log"), "Overdue since noon → Sighted off Aracaju");
  await back.close();
});
