// Text reaches the page only as text nodes and attribute values, never as markup.
import { server } from "./api.js";
import { errorText, t } from "./language.js";

/** @typedef {Record<string, string | number | boolean | undefined | ((event: Event) => unknown)>} Attributes */

/** @param {Child} child @returns {(Node | string)[]} */
function nodes(child) {
  if (Array.isArray(child)) return child.flatMap(nodes);
  if (child === null || child === undefined || child === false) return [];
  return [child instanceof Node ? child : String(child)];
}

/** @template {Element} E @param {E} element @param {Attributes} attributes @param {Child} children */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== undefined && value !== false)
      element.setAttribute(name, value === true ? "" : String(value));
  }
  element.append(...nodes(children));
  return element;
}

/** @template {keyof HTMLElementTagNameMap} K @param {K} tag @param {Attributes} attributes A function listens for the event of its name. @param {...Child} children */
export const h = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);

/** @param {string} tag @param {Attributes} attributes @param {...Child} children */
export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** Replaces the content, and keeps the keyboard's place and what was unfolded. @param {HTMLElement} parent @param {...Child} children */
export function show(parent, ...children) {
  const controls = () => [...parent.querySelectorAll("a, button, summary")];
  /** @param {Element} element */
  const keyOf = (element) =>
    `${element.closest("[data-key]")?.getAttribute("data-key")} ${element.textContent}`;
  const focused = controls().find((control) => control === document.activeElement);
  const focusKey = focused && keyOf(focused);
  const row = focused?.closest("[data-key]")?.getAttribute("data-key");
  const unfolded = [...parent.querySelectorAll("details[open]")].map((details) =>
    details.getAttribute("data-key"),
  );
  parent.replaceChildren(...nodes(children));
  for (const details of parent.querySelectorAll("details"))
    details.open ||= unfolded.includes(details.getAttribute("data-key"));
  if (!focused) return;
  // Never the control of another row: a second Enter would act on an alert that nobody has read.
  const next =
    controls().find((control) => keyOf(control) === focusKey) ??
    controls().find((control) => row && control.tagName === "A" && keyOf(control).startsWith(`${row} `));
  if (next instanceof HTMLElement) next.focus({ preventScroll: true });
}

/** A part of a page that is drawn again only when its data differs. @template T @param {(data: T) => Child} draw */
export function region(draw, className = "") {
  const element = h("div", { class: className });
  let drawn = "";
  /** @param {T} data */
  const update = (data) => {
    const text = JSON.stringify(data);
    if (text !== drawn) show(element, draw(data));
    drawn = text;
  };
  return { element, update };
}

/** @param {string} title @param {Child} content @param {Child} [actions] */
export const card = (title, content, actions) =>
  h(
    "section",
    { class: "card", "aria-label": title },
    h("header", {}, h("h2", {}, title), h("div", { class: "actions" }, actions)),
    content,
  );

/** @param {string} title @param {...Child} actions */
export const heading = (title, ...actions) =>
  h("header", { class: "heading" }, h("h1", {}, title), h("div", { class: "actions" }, actions));

/** @param {string} text */
export const quiet = (text) => h("p", { class: "quiet" }, text);

/** @param {string[]} columns @param {Child[][]} rows @param {(string | number)[]} keys */
export function table(columns, rows, keys = []) {
  if (rows.length === 0) return quiet(t("None."));
  const head = h(
    "tr",
    {},
    columns.map((name) => h(name ? "th" : "td", {}, name)),
  );
  const body = rows.map((row, index) =>
    h(
      "tr",
      { "data-key": keys[index] },
      row.map((cell) => h("td", {}, cell)),
    ),
  );
  return h("div", { class: "scroll" }, h("table", {}, h("thead", {}, head), h("tbody", {}, body)));
}

/** Leaves out those with no value. @param {[string, Child][]} pairs */
export const facts = (pairs) =>
  h(
    "dl",
    {},
    pairs
      .filter(([, value]) => value || value === 0)
      .map(([name, value]) => [h("dt", {}, name), h("dd", {}, value)]),
  );

/** @param {string} text @param {string} [tone] `good`, `warning`, `bad` or an alert's state. */
export const badge = (text, tone = "") => h("span", { class: `badge ${tone}` }, text);

/** @param {Child} text */
export const code = (text) => h("span", { class: "code" }, text);

/** With no MCC, all that is known of a beacon is what its identity says. @param {string} hexId */
export const beaconLink = (hexId) =>
  h("a", { class: "code", href: `#/${server.state?.mcc ? "beacons" : "decode"}/${hexId}` }, hexId);

/** Stays until it is dismissed. @param {unknown} error */
export function complain(error) {
  document.querySelector(".toast")?.remove();
  const toast = h("div", { class: "toast", role: "alert" }, errorText(error));
  toast.append(h("button", { click: () => toast.remove() }, t("Dismiss")));
  document.body.append(toast);
}

/** Ignores a second press while the first is at work, and shows a failure. @param {string} label @param {() => unknown} action */
export function button(label, action, className = "") {
  let busy = false;
  const click = async () => {
    if (busy) return;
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

/** Has the page fetch its data again. */
export const refreshPage = () => dispatchEvent(new Event("changed"));

/** Steps through a long list. @param {number} limit */
export function pager(limit = 50) {
  const query = { offset: 0, limit };
  /** @param {number} offset */
  const go = (offset) => {
    query.offset = offset;
    refreshPage();
  };
  const { element, update } = region(
    (/** @type {number[]} */ [offset, total]) =>
      (total > limit || offset > 0) && [
        t("{0}–{1} of {2}", Math.min(offset + 1, total), Math.min(offset + limit, total), total),
        offset > 0 && button(t("Previous"), () => go(Math.max(0, offset - limit))),
        offset + limit < total && button(t("Next"), () => go(offset + limit)),
      ],
    "actions pager",
  );
  return {
    element,
    query,
    restart: () => go(0),
    update: (/** @type {number} */ total) => update([query.offset, total]),
  };
}
