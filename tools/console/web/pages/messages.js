import { get, mayOperate, post } from "../base/api.js";
import { block, div, region } from "../base/dom.js";
import { moment } from "../base/format.js";
import { askButton, confirmButton } from "../base/forms.js";
import { serverText, t, term } from "../base/language.js";
import { pagedList, table } from "../base/lists.js";
import { badge, beaconLink, button, card, heading, quiet, searchBox, timeStamp } from "../base/widgets.js";
import { messageView } from "../parts/message.js";

/** @param {Alarm[]} alarms */
const alarmTable = (alarms) =>
  table([t("Time"), t("What happened"), ""], alarms, (alarm) => [
    timeStamp(alarm.time),
    [
      alarm.over && [badge(t("Over since {0}", moment(alarm.over)), "good"), " "],
      badge(term(`alarm_${alarm.kind}`), alarm.over ? "" : "warning"),
      " ",
      serverText(alarm.text ?? ""),
      alarm.message && messageView(alarm.message),
    ],
    mayOperate() && button(t("Acknowledge"), () => post(`alarms/${alarm.id}/acknowledge`), "primary"),
  ]);

/** @param {{destination: string, last_number: number, waiting: number, waiting_since: string | null}[]} links */
const linkTable = (links) =>
  table([t("Destination"), t("Last number"), t("Waiting")], links, (link) => [
    link.destination,
    link.last_number,
    link.waiting_since ? badge(t("{0} since {1}", link.waiting, moment(link.waiting_since)), "warning") : 0,
  ]);

/** @param {BeaconTest[]} tests */
const testTable = (tests) =>
  table([t("Time"), t("Beacon"), term("purpose"), ""], tests, (test) => [
    [test.start, test.end].map((time) => div(timeStamp(time))),
    test.hex_ids.map((hexId) => div(beaconLink(hexId))),
    [test.purpose, test.place, test.contact].filter(Boolean).join("; "),
    mayOperate() && confirmButton(t("Call off"), `tests/${test.id}/cancel`),
  ]);

/** @returns {Page} */
export function messagesPage() {
  const [alarms, links, tests] = [region(alarmTable), region(linkTable), region(testTable)];
  const messages = pagedList("messages", (/** @type {Message[]} */ list) =>
    table([t("Time"), t("Message")], list, (message) => [timeStamp(message.time), messageView(message)]),
  );

  const search = searchBox(t("Hex ID, centre, number or words"), messages.restart);
  const reach = quiet(t("A hex ID is sought in all messages, and other text in the latest 50,000."));

  async function refresh() {
    reach.hidden = search.value === "";
    await messages.refresh({ search: search.value });
  }

  // Asked for every second, since a test ends without a change on the server.
  async function tick() {
    /** @type {[Paged<Alarm>, Parameters<typeof linkTable>[0], BeaconTest[]]} */
    const found = await Promise.all([get("alarms"), get("links"), get("tests")]);
    alarms.update(found[0].items);
    links.update(found[1]);
    tests.update(found[2]);
  }

  const actions = mayOperate() && [
    askButton(t("Write a SIT 915 or 605"), "narrative", "messages", {
      values: { sit: "915" },
      submit: t("Send"),
      hint: t("With no destination, a 915 goes to every centre and a 605 to every MCC."),
    }),
    askButton(t("Resend a range"), "resend", "messages/resend", { submit: t("Send") }),
    askButton(t("Schedule a test"), "test", "tests"),
  ];
  return {
    refresh,
    tick,
    element: div(
      heading(t("Messages"), actions),
      block(
        "columns wide-first",
        div(card(t("Alarms"), alarms.element), card(t("In and out"), [reach, messages.elements], search)),
        div(card(t("Links"), links.element), card(t("Scheduled tests"), tests.element)),
      ),
    ),
  };
}
