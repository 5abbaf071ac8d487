import { ApiError, get, post } from "../base/api.js";
import { block, div, h, region, show } from "../base/dom.js";
import { askButton, formFacts, labelled } from "../base/forms.js";
import { errorText, t, term } from "../base/language.js";
import { pagedList, table } from "../base/lists.js";
import { beaconLink, button, callout, card, heading, quiet, searchBox, timeStamp } from "../base/widgets.js";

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
          callout(t("Nothing was imported from {0}.", file.name), "bad"),
          table([t("Row"), t("Cause")], result.errors, ({ row, cause }) => [row, cause]),
        ]
      : callout(
          t("{0} added, {1} changed, {2} unchanged.", result.added, result.changed, result.unchanged),
          "good",
        ),
    result.ignored_columns.length > 0 &&
      callout(t("Columns left out: {0}", result.ignored_columns.join(", "))),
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
  const list = pagedList("registry", (/** @type {Registration[]} */ entries) =>
    table(
      [t("Beacon"), term("owner"), t("Details"), t("Changed")],
      entries,
      ({ hex_id, fields: { owner, ...rest }, time }) => [
        h("a", { class: "code", href: `#/registry/${hex_id}` }, hex_id),
        owner,
        labelled("registration", rest)
          .slice(0, 4)
          .map(([, value]) => value)
          .join("; "),
        timeStamp(time),
      ],
    ),
  );
  const search = searchBox(t("Search"), list.restart);
  const outcome = h("div", { role: "status" });
  const picker = h("input", { type: "file", accept: ".csv,.tsv,.txt", hidden: true });
  picker.addEventListener("change", async () => {
    for (const file of picker.files ?? []) {
      show(outcome, quiet(t("Importing…")));
      show(outcome, await importFile(file).catch((error) => callout(errorText(error), "bad")));
    }
    picker.value = "";
  });

  return {
    refresh: () => list.refresh({ search: search.value }),
    element: div(
      heading(
        t("Registry"),
        registerButton({}),
        button(t("Import CSV"), () => picker.click()),
        picker,
      ),
      outcome,
      card(t("Registered beacons"), list.elements, search),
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
    block(
      "columns",
      card(
        t("Registry"),
        registration ? formFacts("registration", registration.fields) : quiet(t("Not registered.")),
        beaconLink(hexId),
      ),
      card(
        t("History"),
        table([t("Time"), t("By"), t("What happened")], history, (entry, index) => [
          timeStamp(entry.time),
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
  ]);
  return { element: view.element, refresh: async () => view.update(await get(`registry/${hexId}`)) };
}
