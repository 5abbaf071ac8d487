import { ApiError, get, post } from "../base/api.js";
import { beaconLink, button, card, h, heading, pager, quiet, region, show, table } from "../base/dom.js";
import { moment } from "../base/format.js";
import { askButton, formFacts, labelled } from "../base/forms.js";
import { errorText, t, term } from "../base/language.js";

/** @typedef {{added: number, changed: number, unchanged: number, ignored_columns: string[], errors: {row: number, cause: string}[]}} Import */

/** @param {File} file @returns {Promise<Child>} */
async function importFile(file) {
  /** @type {Import} */
  const result = await post("registry/import", file).catch((error) => {
    if (error instanceof ApiError && error.status === 422) return /** @type {Import} */ (error.body);
    throw error;
  });
  return [
    result.errors.length > 0
      ? [
          h("p", { class: "note bad" }, t("Nothing was imported from {0}.", file.name)),
          table(
            [t("Row"), t("Cause")],
            result.errors.map(({ row, cause }) => [row, cause]),
          ),
        ]
      : h(
          "p",
          { class: "note good" },
          t("{0} added, {1} changed, {2} unchanged.", result.added, result.changed, result.unchanged),
        ),
    result.ignored_columns.length > 0 &&
      h("p", { class: "note" }, t("Columns left out: {0}", result.ignored_columns.join(", "))),
  ];
}

/** @param {Values} values */
const registerButton = (values) =>
  askButton(t("Register a beacon"), "registration", "registry", {
    values: { ...values, action: "new" },
    hidden: ["action"],
  });

/** @returns {Page} */
export function registryPage() {
  const pages = pager();
  const search = h("input", {
    type: "search",
    "aria-label": t("Search"),
    placeholder: t("Search"),
    input: pages.restart,
  });
  const list = region((/** @type {Registration[]} */ entries) =>
    table(
      [t("Beacon"), term("owner"), t("Details"), t("Changed")],
      entries.map(({ hex_id, fields: { owner, ...rest }, time }) => [
        h("a", { class: "code", href: `#/registry/${hex_id}` }, hex_id),
        owner,
        labelled("registration", rest)
          .slice(0, 4)
          .map(([, value]) => value)
          .join("; "),
        h("time", {}, moment(time)),
      ]),
    ),
  );
  const outcome = h("div", { role: "status" });
  const picker = h("input", { type: "file", accept: ".csv,.tsv,.txt", hidden: true });
  picker.addEventListener("change", async () => {
    for (const file of picker.files ?? []) {
      show(outcome, quiet(t("Importing…")));
      show(outcome, await importFile(file).catch((error) => h("p", { class: "note bad" }, errorText(error))));
    }
    picker.value = "";
  });

  async function refresh() {
    /** @type {Paged<Registration>} */
    const found = await get("registry", { ...pages.query, search: search.value });
    list.update(found.items);
    pages.update(found.total);
  }

  return {
    refresh,
    element: h(
      "div",
      {},
      heading(
        t("Registry"),
        registerButton({}),
        button(t("Import CSV"), () => picker.click()),
        picker,
      ),
      outcome,
      card(t("Registered beacons"), [list.element, pages.element], search),
    ),
  };
}

/** @param {string} hexId @returns {Page} */
export function registrationPage(hexId) {
  /** @typedef {{registration: Registration | null, history: Registration[]}} Entry */
  const hidden = ["hex_id", "action"];
  const view = region((/** @type {Entry} */ { registration, history }) => [
    heading(
      hexId,
      registration
        ? [
            askButton(t("Edit"), "registration", "registry", {
              values: { ...registration.fields, hex_id: hexId, action: "change" },
              hidden,
              onlyChanges: true,
            }),
            askButton(t("Change the owner"), "registration", "registry", {
              values: { hex_id: hexId, action: "owner" },
              hidden,
              hint: t("This replaces every earlier field."),
            }),
            askButton(t("Cancel the registration"), "reason", `registry/${hexId}/cancel`),
          ]
        : registerButton({ hex_id: hexId }),
    ),
    h(
      "div",
      { class: "columns" },
      card(
        t("Registry"),
        registration ? formFacts("registration", registration.fields) : quiet(t("Not registered.")),
        beaconLink(hexId),
      ),
      card(
        t("History"),
        table(
          [t("Time"), t("By"), t("What happened")],
          history.map((entry, index) => [
            h("time", {}, moment(entry.time)),
            entry.who,
            h(
              "details",
              { "data-key": index },
              h("summary", {}, term(`action_${entry.action}`), entry.reason && `: ${entry.reason}`),
              formFacts("registration", entry.fields),
            ),
          ]),
        ),
      ),
    ),
  ]);
  return { element: view.element, refresh: async () => view.update(await get(`registry/${hexId}`)) };
}
