import { server } from "./api.js";
import { block, h } from "./dom.js";
import { moment } from "./format.js";
import { errorText, t } from "./language.js";

/** @param {string} title @param {Child} content @param {Child} [actions] */
export const card = (title, content, actions) =>
  h(
    "section",
    { class: "card", "aria-label": title },
    h("header", {}, h("h2", {}, title), block("actions", actions)),
    content,
  );

/** @param {string} title @param {...Child} actions */
export const heading = (title, ...actions) =>
  h("header", { class: "heading" }, h("h1", {}, title), block("actions", actions));

/** @param {string} text */
export const quiet = (text) => h("p", { class: "quiet" }, text);

/** Text that stands out. @param {string} text @param {"good" | "bad" | ""} [tone] A warning unless given. */
export const callout = (text, tone = "") => h("p", { class: `note ${tone}`.trim() }, text);

/** @param {string} iso */
export const timeStamp = (iso) => h("time", {}, moment(iso));

/** @param {string} label @param {string} href */
export const linkButton = (label, href) => h("a", { class: "button", href }, label);

/** @param {string} label @param {() => unknown} input */
export const searchBox = (label, input) =>
  h("input", { type: "search", "aria-label": label, placeholder: label, input });

/** @param {string} text @param {string} [tone] `good`, `warning`, `bad` or an alert's state. */
export const badge = (text, tone = "") => h("span", { class: `badge ${tone}` }, text);

/** @param {Child} text */
export const code = (text) => h("span", { class: "code" }, text);

/** A link to the beacon's page or, where there is no MCC, to its decoded identity. @param {string} hexId */
export const beaconLink = (hexId) =>
  h("a", { class: "code", href: `#/${server.state?.mcc ? "beacons" : "decode"}/${hexId}` }, hexId);

/** Shows an error until the user dismisses it. @param {unknown} error */
export function complain(error) {
  document.querySelector(".toast")?.remove();
  const toast = h("div", { class: "toast", role: "alert" }, errorText(error));
  toast.append(h("button", { click: () => toast.remove() }, t("Dismiss")));
  document.body.append(toast);
}

/** A button that ignores presses while its action runs, and shows an error if that fails. @param {string} label @param {() => unknown} action */
export function button(label, action, className = "") {
  let busy = false;
  const click = async (/** @type {Event} */ event) => {
    // By the second click of a double click, another row's button may have moved under the pointer.
    if (busy || (className === "primary" && event instanceof MouseEvent && event.detail > 1)) return;
    busy = true;
    try {
      await action();
    } catch (error) {
      complain(error);
    }
    busy = false;
  };
  return h("button", { type: "button", class: className, click }, label);
}

/** @param {string} label @param {[value: string, text: string][]} options @param {() => unknown} change */
export const chooser = (label, options, change) =>
  h(
    "select",
    { "aria-label": label, change },
    options.map(([value, text]) => h("option", { value }, text)),
  );
