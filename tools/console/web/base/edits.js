// How an edit meets those of other users. The server merges changes to different fields, and refuses a clash.
import { ApiError } from "./api.js";
import { openDialog } from "./dialog.js";
import { block, h } from "./dom.js";
import { t } from "./language.js";
import { table } from "./lists.js";
import { button, callout, complain } from "./widgets.js";

/** @typedef {{field: string, theirs: string, yours: string}} Clash */
/** @typedef {{label: (name: string) => string, text: (name: string, value: string) => string}} Wording */

/** The version of a record that has nothing in it yet. */
export const emptyVersion = "v1";

/** Shows both versions. Gives the clashes in which the user yields, or nothing if they go back. @param {Clash[]} clashes @param {Values} values @param {Wording} wording @returns {Promise<Clash[] | undefined>} */
function settle(clashes, values, { label, text }) {
  /** @param {Clash} clash @param {"theirs" | "yours"} side */
  const cell = (clash, side) =>
    h(
      "label",
      {},
      // A removal sets no field, so there is only going on or back.
      clash.field in values && h("input", { type: "radio", name: clash.field, value: side, required: true }),
      ` ${text(clash.field, clash[side]) || "–"}`,
    );
  return new Promise((settled) => {
    const dialog = openDialog(t("Someone else has changed this"), (close) => {
      const submit = (/** @type {Event} */ event) => {
        event.preventDefault();
        const chosen = new FormData(choices);
        settled(clashes.filter(({ field }) => chosen.get(field) === "theirs"));
        close();
      };
      const choices = h(
        "form",
        { submit },
        callout(
          t("Nothing of yours is saved yet. Choose what stands; a value that you replace stays on record."),
        ),
        table([t("Field"), t("Saved meanwhile"), t("Yours")], clashes, (clash) => [
          label(clash.field),
          cell(clash, "theirs"),
          cell(clash, "yours"),
        ]),
        h(
          "footer",
          {},
          block("actions", button(t("Go back"), close), h("button", { class: "primary" }, t("Go on"))),
        ),
      );
      return choices;
    });
    dialog.addEventListener("close", () => settled(undefined));
  });
}

/** Sends `values`, has the user settle any clash, and says what else was changed meanwhile. @template T @param {(values: Values) => Promise<T>} action @param {Values} values @param {Wording} wording @param {string[]} merged @returns {Promise<T>} */
export async function sendEdit(action, values, wording, merged = []) {
  try {
    const answer = await action(values);
    const others = new Set([...merged, ...(Object(answer).merged ?? [])]);
    if (others.size > 0)
      complain(
        t(
          "Saved together with someone else's change to: {0}. Check the result.",
          [...others].map(wording.label).join("; "),
        ),
      );
    return answer;
  } catch (error) {
    if (!(error instanceof ApiError && "clashes" in error.body)) throw error;
    const refusal = /** @type {{clashes: Clash[], merged: string[], version: string}} */ (error.body);
    const yielded = await settle(refusal.clashes, values, wording);
    if (!yielded) throw error;
    const restored = yielded.map(({ field, theirs }) => [
      field,
      Array.isArray(values[field]) ? theirs.split("\n") : theirs,
    ]);
    return sendEdit(
      action,
      { ...values, ...Object.fromEntries(restored), version: refusal.version },
      wording,
      [...merged, ...refusal.merged],
    );
  }
}
