// Text reaches the page only as text nodes and attribute values, never as markup.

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

/** @param {...Child} children */
export const div = (...children) => h("div", {}, children);

/** A `div` of a class. @param {string} className @param {...Child} children */
export const block = (className, ...children) => h("div", { class: className }, children);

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
  // Focus returns only to the same control. In another row, a second Enter would act on an unread alert.
  const next =
    controls().find((control) => keyOf(control) === focusKey) ??
    controls().find((control) => row && control.tagName === "A" && keyOf(control).startsWith(`${row} `));
  if (next instanceof HTMLElement) next.focus({ preventScroll: true });
}

/** A part of a page that is drawn again only when its data differs. @template T @param {(data: T) => Child} draw */
export function region(draw, className = "") {
  const element = block(className);
  let drawn = "";
  /** @param {T} data */
  const update = (data) => {
    const text = JSON.stringify(data);
    if (text !== drawn) show(element, draw(data));
    drawn = text;
  };
  return { element, update };
}

/** Has the page fetch its data again. */
export const refreshPage = () => dispatchEvent(new Event("changed"));
