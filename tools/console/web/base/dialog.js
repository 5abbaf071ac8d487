import { div, h } from "./dom.js";

/** @param {string} title @param {(close: () => void) => Child} content */
export function openDialog(title, content) {
  const dialog = h("dialog", { "aria-label": title }, h("h2", {}, title));
  dialog.addEventListener("close", () => dialog.remove());
  dialog.append(div(content(() => dialog.close())));
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}
