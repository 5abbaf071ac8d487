// An import of the registry: the chosen file's changes are shown first, and made only when they are confirmed.
import { ApiError, post, send, server } from "../base/api.js";
import { block, div, h, show } from "../base/dom.js";
import { column, errorText, serverText, t, term } from "../base/language.js";
import { table } from "../base/lists.js";
import { button, callout, card, code, quiet } from "../base/widgets.js";

/** @typedef {{row: number, hex_id: string, action: string, fields: {name: string, before: string, after: string}[], kept_contacts: string[]}} RowChange */
/** @typedef {{added: number, changed: number, unchanged: number, ignored_columns: string[], errors: {row: number, cause: string}[], changes: RowChange[], digest: string}} Import */

const mostShownAdditions = 100;

/** @param {string} name */
const fieldLabel = (name) =>
  server.forms.registration.find((field) => field.name === name)?.labels[column] ?? name;

/** Every change to what is on file is shown. Additions lose nothing, so the first will do. @param {RowChange[]} changes */
function changeTable(changes) {
  const added = changes.filter(({ action }) => action === "new");
  const shown = [...changes.filter(({ action }) => action !== "new"), ...added.slice(0, mostShownAdditions)];
  return [
    table([t("Row"), t("Beacon"), term("action"), term("change")], shown, (change) => [
      change.row,
      code(change.hex_id),
      term(`action_${change.action}`),
      [
        change.fields.map(({ name, before, after }) =>
          div(
            `${fieldLabel(name)}: `,
            before && [h("del", {}, before), " → "],
            after ? h("ins", {}, after) : t("erased"),
          ),
        ),
        change.kept_contacts.length > 0 &&
          callout(
            t(
              "The owner's name changes, and these stay: {0}. For a new owner, use the action “owner”.",
              change.kept_contacts.map(fieldLabel).join(", "),
            ),
          ),
      ],
    ]),
    added.length > mostShownAdditions && quiet(t("{0} more are added.", added.length - mostShownAdditions)),
  ];
}

/** @param {unknown} error @param {File} file */
function refusal(error, file) {
  if (!(error instanceof ApiError && error.status === 422)) return callout(errorText(error), "bad");
  return [
    callout(t("Nothing was imported from {0}.", file.name), "bad"),
    table([t("Row"), t("Cause")], /** @type {Import} */ (error.body).errors, ({ row, cause }) => [
      row,
      serverText(cause),
    ]),
  ];
}

export function registryImport() {
  const outcome = h("div", { role: "status", class: "above" });

  /** @param {File} file @param {string} digest */
  async function confirm(file, digest) {
    show(outcome, quiet(t("Importing…")));
    try {
      /** @type {Import} */
      const done = await post(`registry/import?digest=${digest}`, file);
      show(
        outcome,
        callout(
          t("{0} added, {1} changed, {2} unchanged.", done.added, done.changed, done.unchanged),
          "good",
        ),
      );
    } catch (error) {
      show(outcome, refusal(error, file));
    }
  }

  /** @param {File} file */
  async function preview(file) {
    /** @type {Import} */
    const plan = await (await send("registry/preview", file)).json();
    return card(
      t("Preview of {0}", file.name),
      [
        callout(
          t(
            "Not imported yet: {0} to add, {1} to change, {2} unchanged.",
            plan.added,
            plan.changed,
            plan.unchanged,
          ),
        ),
        plan.ignored_columns.length > 0 &&
          callout(t("Columns left out: {0}", plan.ignored_columns.join(", "))),
        changeTable(plan.changes),
      ],
      block(
        "actions",
        plan.changes.length > 0 && button(t("Import"), () => confirm(file, plan.digest), "primary"),
        button(t("Cancel"), () => show(outcome)),
      ),
    );
  }

  const picker = h("input", { type: "file", accept: ".csv,.tsv,.txt", hidden: true });
  picker.addEventListener("change", async () => {
    for (const file of picker.files ?? []) {
      show(outcome, quiet(t("Reading…")));
      show(outcome, await preview(file).catch((error) => refusal(error, file)));
    }
    picker.value = "";
  });
  return { control: [button(t("Import CSV"), () => picker.click()), picker], outcome };
}
