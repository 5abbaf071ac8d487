import { get, mayOperate, post } from "../base/api.js";
import { badge, beaconLink, button, card, h, heading, pager, region, table } from "../base/dom.js";
import { moment } from "../base/format.js";
import { askButton } from "../base/forms.js";
import { t, term } from "../base/language.js";
import { messageView } from "../parts/message.js";

/** @param {Alarm[]} alarms */
const alarmTable = (alarms) =>
  table(
    [t("Time"), t("What happened"), ""],
    alarms.map((alarm) => [
      h("time", {}, moment(alarm.time)),
      [
        badge(term(`alarm_${alarm.kind}`), "warning"),
        " ",
        alarm.text,
        alarm.message && messageView(alarm.message),
      ],
      mayOperate() && button(t("Acknowledge"), () => post(`alarms/${alarm.id}/acknowledge`), "primary"),
    ]),
    alarms.map(({ id }) => id),
  );

/** @param {{destination: string, last_number: number, waiting: number, waiting_since: string | null}[]} links */
const linkTable = (links) =>
  table(
    [t("Destination"), t("Last number"), t("Waiting")],
    links.map((link) => [
      link.destination,
      link.last_number,
      link.waiting_since ? badge(t("{0} since {1}", link.waiting, moment(link.waiting_since)), "warning") : 0,
    ]),
  );

/** @param {BeaconTest[]} tests */
const testTable = (tests) =>
  table(
    [t("Time"), t("Beacon"), term("purpose"), ""],
    tests.map((test) => [
      [test.start, test.end].map((time) => h("div", {}, h("time", {}, moment(time)))),
      test.hex_ids.map((hexId) => h("div", {}, beaconLink(hexId))),
      [test.purpose, test.place, test.contact].filter(Boolean).join("; "),
      mayOperate() && askButton(t("Call off"), [], `tests/${test.id}/cancel`, { submit: t("Call off") }),
    ]),
    tests.map(({ id }) => id),
  );

/** @returns {Page} */
export function messagesPage() {
  const pages = pager();
  const [alarms, links, tests] = [region(alarmTable), region(linkTable), region(testTable)];
  const messages = region((/** @type {Message[]} */ list) =>
    table(
      [t("Time"), t("Message")],
      list.map((message) => [h("time", {}, moment(message.time)), messageView(message)]),
    ),
  );

  // Every second, since a delivery is no change that the server announces.
  async function tick() {
    /** @type {[Paged<Message>, Paged<Alarm>, Parameters<typeof linkTable>[0], BeaconTest[]]} */
    const found = await Promise.all([
      get("messages", pages.query),
      get("alarms"),
      get("links"),
      get("tests"),
    ]);
    messages.update(found[0].items);
    pages.update(found[0].total);
    alarms.update(found[1].items);
    links.update(found[2]);
    tests.update(found[3]);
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
    tick,
    element: h(
      "div",
      {},
      heading(t("Messages"), actions),
      h(
        "div",
        { class: "columns wide-first" },
        h(
          "div",
          {},
          card(t("Alarms"), alarms.element),
          card(t("In and out"), [messages.element, pages.element]),
        ),
        h("div", {}, card(t("Links"), links.element), card(t("Scheduled tests"), tests.element)),
      ),
    ),
  };
}
