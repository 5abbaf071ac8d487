// From a simulated burst to a closed case, on `sarlut run --demo`.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { answer, card, fill, follow, openConsole, press, screenshot, see } from "./support.js";

/** @typedef {import("./support.js").Tab} Tab */

const markup = `<img src=x onerror="document.title='run'"> & <b>Filhos</b>`;

/** @param {Tab} page */
async function watchStation(page) {
  await see(card(page, "Passes"), "In view");
  await card(page, "Bursts").getByRole("link").first().waitFor();
  await page.locator(".waterfall .burst").first().waitFor();
  await follow(page, "Station");
  await see(card(page, "Radios"), "Receiving");
  await see(card(page, "Sky").locator(".tracked"), "Metop-B");
  await see(card(page, "Load"), "Detection");
  await screenshot(page, "station");
  await follow(page, "Alerts");
  const located = card(page, "Alerts")
    .getByRole("row")
    .filter({ hasText: /A \d\d°.*B \d\d°/ })
    .first();
  await located.waitFor({ timeout: 60_000 });
  await page.locator(".map .ellipse").first().waitFor({ state: "attached" });
  for (const part of ["footprint", "land", "region"])
    await page.locator(`.map .${part}`).first().waitFor({ state: "attached" });
  await screenshot(page, "alerts");
  await located.getByRole("link").first().click();
  await card(page, "Doppler curve").getByRole("img").waitFor();
}

/** @param {Tab} page */
async function workAlert(page) {
  const country = await card(page, "Decoded message").locator("dt:text-is('Country code') + dd").innerText();
  await follow(page, "Edit");
  await press(page, "Register a beacon");
  await screenshot(page, "registration-form");
  await answer(page, {
    owner: markup,
    country_code: country,
    vehicle_name: "Aurora",
    phone: "+55 61 5550 0100",
  });
  await see(card(page, "Registry"), markup);
  await screenshot(page, "registration");
  await page.goBack();
  await see(card(page, "Doppler curve"), "Doppler curve");
  await see(card(page, "Registry"), markup);
  await press(page, "Acknowledge");
  await see(card(page, "Messages and decisions"), "local: acknowledged");
  await page
    .getByText(/SIT 185 #\d+ to/)
    .last()
    .click();
  await see(page, "DISTRESS COSPAS-SARSAT");
  await screenshot(page, "beacon");
  await press(page, "Open a case");
  await answer(page, { situation: "overdue" });
  await page.getByRole("heading", { name: /^001\/\d{4} Aurora-[0-9A-F]{15}$/ }).waitFor();
}

/** @param {Tab} page */
async function planSearch(page) {
  await follow(page, "Plan a search");
  await fill(page, {
    fix: "",
    fix_error_nm: "4",
    unit: "120/1",
    object: "raft_6",
    visibility_nm: "10",
    pattern: "expanding_square",
  });
  await press(page, "Calculate");
  await see(page, "Required for an aircraft");
  await fill(page, { sweep_width_nm: "1,2" });
  await press(page, "Calculate");
  await see(page, "Used only for the table of sweep widths");
  await fill(page, { visibility_nm: "" });
  await press(page, "Calculate");
  await see(card(page, "Result"), "Expanding square");
  await screenshot(page, "plan");
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, "GPX")]);
  assert.match(readFileSync(await download.path(), "utf8"), /<rte><name>A1-U1<\/name>\n(<rtept .*\n){10}/);
  await press(page, "Keep in the case");
  await see(card(page, "Search plans"), "A1: Expanding square");
}

/** @param {Tab} page @param {string} title @param {Record<string, string>} values */
async function addItem(page, title, values) {
  await press(card(page, title), "Add");
  await answer(page, values);
}

/** @param {Tab} page */
async function workCase(page) {
  await addItem(page, "Weather", { conditions: "Showers", wind_kt: "12", wind_from_deg: "120" });
  await addItem(page, "Persons", { name: "Pilot", tracking: "released", final_status: "rescued" });
  await addItem(page, "Rescue units", { call_sign: "SAR 6545", hours: "2,5" });
  await see(card(page, "Weather"), "Showers");
  await planSearch(page);
  await addItem(page, "Task areas", {
    call_sign: "SAR 6545",
    area: "A1",
    task_number: "1",
    height: "1000_ft",
  });
  await fill(card(page, "Log"), { text: "Sighted beside the river" });
  await press(page, "Add to the log");
  await see(card(page, "Log").getByRole("table"), "Sighted beside the river");
  await screenshot(page, "case");

  await press(page, "Close the case");
  await answer(page, { final_class: "accident", summary: "Found on the third leg." }, { accepted: false });
  await see(page, "Each attached alert needs the outcome of its inquiry");
  await page.keyboard.press("Escape");
  await press(page, "Inquiry outcome");
  await answer(page, { centre: "RCC-BS", result: "real" });
  await see(card(page, "Alerts"), "Closed: Real");
  await press(page, "Close the case");
  await answer(page, { final_class: "accident", summary: "Found on the third leg." });
  await see(page, "Closed by local");
}

/** @param {Tab} page */
async function readReports(page) {
  await follow(page, "Operation report");
  for (const text of [
    "Controllers",
    "Found on the third leg.",
    "Showers",
    "Rescued",
    "2.5 hours in all",
    "Sighted beside the river",
    markup,
  ]) {
    await see(page, text);
  }
  await page.locator(".map .pattern").waitFor({ state: "attached" });
  assert.equal(await page.locator("main img, main dd b").count(), 0);
  await screenshot(page, "operation-report");
  await page.emulateMedia({ media: "print" });
  assert.equal(await page.getByRole("button").count(), 0);
  await screenshot(page, "operation-report-printed");
  await page.emulateMedia({ media: "screen" });
  await follow(page, "Cases");
  await see(card(page, "Cases"), "Closed");
  await screenshot(page, "cases");
  await follow(page, "Reports");
  // The demonstration's clock may have passed midnight since.
  const { alerts } = await (await page.request.get("/api/v1/cases/1")).json();
  await page.locator("input[type=date]").fill(alerts[0].outcome.time.slice(0, 10));
  await see(page.getByRole("table"), /^001\/\d{4}$/);
  await screenshot(page, "reports");
}

/** @param {import("./support.js").Server} demo */
export async function fromBurstToClosedCase(demo) {
  const { page, close } = await openConsole(demo);
  for (const step of [watchStation, workAlert, workCase, readReports]) await step(page);
  await close();
}
