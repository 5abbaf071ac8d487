// Forms are drawn from the server's description of their fields.
import { ApiError, post, server } from "./api.js";
import { openDialog } from "./dialog.js";
import { block, h } from "./dom.js";
import { sendEdit } from "./edits.js";
import { moment, position, storedPoint } from "./format.js";
import { column, errorText, isTerm, t, term } from "./language.js";
import { facts } from "./lists.js";
import { button, callout } from "./widgets.js";

/** @param {Field} field */
const labelOf = (field) => field.labels[column] ?? term(field.name);

/** In a form, a label may go on to say what to type. @param {Field} field */
const promptOf = (field) => (isTerm(`prompt_${field.name}`) ? term(`prompt_${field.name}`) : labelOf(field));

/** Names of destinations and the like stay as they are. @param {Field} field @param {string} choice */
const choiceText = (field, choice) =>
  ["destination", "centre", "case"].includes(field.name) ? choice : term(choice);

/** @param {Field} field @param {Value} value @returns {string} */
export function valueText(field, value) {
  if (Array.isArray(value)) return value.map((each) => valueText(field, each)).join("; ");
  if (value === "") return "";
  if (field.kind === "flag") return String(value) === "true" ? t("Yes") : t("No");
  if (field.kind === "number" && column) return String(value).replace(".", ",");
  if (field.kind === "time") return moment(String(value));
  if (field.kind === "position") return position(...storedPoint(value));
  return field.kind === "choice" ? choiceText(field, String(value)) : String(value);
}

/** @param {string} name @param {Values} values @returns {[string, string][]} */
export const labelled = (name, values) =>
  server.forms[name]
    .filter((field) => field.name in values)
    .map((field) => [labelOf(field), valueText(field, values[field.name])]);

/** @param {string} name @param {Values} values */
export const formFacts = (name, values) => facts(labelled(name, values));

/** The words for a form's fields, and for values that have a line for each of a list. @param {string | Field[]} source @returns {import("./edits.js").Wording} */
export function wordingOf(source) {
  const fields = typeof source === "string" ? server.forms[source] : source;
  /** @param {string} name */
  const field = (name) =>
    fields?.find((each) => each.name === name) ?? {
      ...ownField(name),
      kind: name === "datum" ? "position" : "text",
      repeated: true,
    };
  return {
    label: (name) => labelOf(field(name)),
    text: (name, value) => valueText(field(name), field(name).repeated ? value.split("\n") : value),
  };
}

/** `Wind, kt: 12 → 20`, for each field that differs. @param {string} source @param {Values} before @param {Values} after */
export function changesText(source, before, after) {
  const { label, text } = wordingOf(source);
  /** @param {string} name @param {Values} values */
  const shown = (name, values) => text(name, [values[name] ?? ""].flat().join("\n")) || "–";
  return Object.keys({ ...before, ...after })
    .filter((name) => String(before[name] ?? "") !== String(after[name] ?? ""))
    .map((name) => `${label(name)}: ${shown(name, before)} → ${shown(name, after)}`)
    .join("\n");
}

/** @param {Field} field @param {Value} value @returns {{control: HTMLElement, read: () => Value}} */
function controlOf(field, value) {
  const common = { name: field.name, required: field.required };
  if (field.kind === "choice" && field.repeated) {
    const boxes = field.choices.map((choice) =>
      h("input", { type: "checkbox", value: choice, checked: [value].flat().includes(choice) }),
    );
    const control = block(
      "actions",
      boxes.map((box) => h("label", {}, box, choiceText(field, box.value))),
    );
    return { control, read: () => boxes.filter((box) => box.checked).map((box) => box.value) };
  }
  if (field.kind === "choice") {
    const options = ["", ...field.choices].map((choice) =>
      h("option", { value: choice, selected: choice === value }, choiceText(field, choice)),
    );
    const control = h("select", common, options);
    return { control, read: () => control.value };
  }
  if (field.kind === "flag") {
    const control = h("input", { name: field.name, type: "checkbox", checked: value === true });
    return { control, read: () => control.checked };
  }
  const placeholder = { time: "2026-04-27 12:00", position: "08 30.0 S 034 15.0 W" }[field.kind];
  if (field.repeated || field.kind === "long_text") {
    const control = h("textarea", { ...common, rows: 3, placeholder }, [value].flat().join("\n"));
    return { control, read: () => (field.repeated ? control.value.split("\n") : control.value) };
  }
  const control = h("input", {
    ...common,
    placeholder,
    autocomplete: "off",
    type: field.kind === "password" ? "password" : "text",
    value: field.kind === "time" ? String(value).slice(0, 16).replace("T", " ") : String(value),
  });
  return { control, read: () => control.value };
}

/** @param {Field} field @param {HTMLElement} control */
function fieldBox(field, control) {
  const wide = field.repeated || field.kind === "long_text";
  const className = `field ${field.kind}${wide ? " wide" : ""}${field.required ? " required" : ""}`;
  return control.tagName === "DIV"
    ? h("fieldset", { class: className }, h("legend", {}, labelOf(field)), control)
    : h("label", { class: className }, h("span", {}, promptOf(field)), control);
}

/**
 * @typedef {object} FormOptions
 * @property {Values} [values] What it starts with. A `version` among them is sent back, so that no one else's change is undone.
 * @property {string[]} [hidden] Fields that are not shown, and are sent as they are in `values`.
 * @property {boolean} [onlyChanges] So that someone else's change to another field is merged, and is no clash.
 * @property {Record<string, string>} [sections] Titles, by the field that each starts with.
 * @property {string} [submit]
 * @property {string} [hint]
 * @property {Child} [buttons]
 * @property {string} [describedBy] The form that words a clash, where this one has only some of its fields.
 */

/** @param {string | Field[]} source @param {(values: Values) => Promise<unknown>} action @param {FormOptions} options */
export function form(
  source,
  action,
  { values = {}, hidden = [], onlyChanges, sections = {}, submit, hint, buttons, describedBy } = {},
) {
  const inputs = (typeof source === "string" ? server.forms[source] : source)
    .filter((field) => !hidden.includes(field.name))
    .map((field) => ({ field, ...controlOf(field, values[field.name] ?? "") }));
  const read = () => Object.fromEntries(inputs.map((input) => [input.field.name, input.read()]));
  const first = read();
  const problem = h("p", { class: "problem", role: "alert" });
  const go = h("button", { class: "primary" }, submit ?? t("Save"));

  /** @param {unknown} error */
  const explain = (error) => {
    const input = inputs.find(({ field }) => error instanceof ApiError && field.name === error.body.field);
    problem.textContent = input ? `${labelOf(input.field)}: ${errorText(error)}` : errorText(error);
    input?.control.setAttribute("aria-invalid", "true");
    input?.control.focus();
  };
  /** @param {Event} event */
  const send = async (event) => {
    event.preventDefault();
    if (go.ariaBusy) return;
    go.ariaBusy = "true";
    problem.textContent = "";
    for (const { control } of inputs) control.removeAttribute("aria-invalid");
    const given = Object.entries(read()).filter(
      ([name, value]) => !onlyChanges || String(value) !== String(first[name]),
    );
    const kept = Object.entries(values).filter(([name]) => hidden.includes(name) || name === "version");
    await sendEdit(action, Object.fromEntries([...kept, ...given]), wordingOf(describedBy ?? source)).catch(
      explain,
    );
    go.ariaBusy = null;
  };
  return h(
    "form",
    { submit: send, novalidate: true },
    hint && callout(hint),
    block(
      "fields",
      inputs.map(({ field, control }) => [
        sections[field.name] && h("h3", {}, sections[field.name]),
        fieldBox(field, control),
      ]),
    ),
    h("footer", {}, problem, block("actions", go, buttons)),
  );
}

/** A form in a dialog. @param {string} title @param {string | Field[]} source @param {string | ((values: Values) => Promise<unknown>)} target A route to post to, or what to do. @param {FormOptions} options */
export function ask(title, source, target, options = {}) {
  const dialog = openDialog(title, (close) =>
    form(
      source,
      async (values) => {
        const answer = await (typeof target === "string" ? post(target, values) : target(values));
        close();
        return answer;
      },
      { ...options, buttons: button(t("Cancel"), close) },
    ),
  );
  // The dialog closes once it is saved, so it must not seem to take more text meanwhile.
  dialog.addEventListener("beforeinput", (event) => {
    if (dialog.querySelector("[aria-busy=true]")) event.preventDefault();
  });
}

/** A button that opens `ask`. @param {Parameters<typeof ask>} parameters */
export const askButton = (...parameters) => button(parameters[0], () => ask(...parameters));

/** A button that asks before it posts to `route`. @param {string} label @param {string} route @param {string} [hint] */
export const confirmButton = (label, route, hint) => askButton(label, [], route, { submit: label, hint });

/** A field that only the page knows. @param {string} name @param {string[]} choices @returns {Field} */
export const ownField = (name, choices = []) => ({
  name,
  kind: choices.length ? "choice" : "text",
  required: true,
  repeated: false,
  choices,
  labels: [],
});
