// The Portuguese for what the server writes: refusals, decisions, alarms, problems and reports.
//
// A key is the text, or the format that makes it, as in the C++ source. In its translation, `{0}` is the first value
// as it is, `{#0}` is a number, and `{*0}` is another of the server's texts or names, to be translated in turn.
// Texts that are joined by a colon, a semicolon or a comma need no key for the whole.
// A page shows such a text with `serverText`. `tests/browser/untranslated.js` lists those that lack a key.
import actions from "./server/actions.js";
import cases from "./server/cases.js";
import decisions from "./server/decisions.js";
import diagnosis from "./server/diagnosis.js";
import messages from "./server/messages.js";
import quality from "./server/quality.js";
import refusals from "./server/refusals.js";
import station from "./server/station.js";

export { actions };
export const sentences = {
  ...actions,
  ...cases,
  ...decisions,
  ...diagnosis,
  ...messages,
  ...quality,
  ...refusals,
  ...station,
};
