import alertTerms from "../words/alerts.js";
import caseTerms from "../words/cases.js";
import planTerms from "../words/plans.js";
import { causes, phrases } from "../words/portuguese.js";
import { ApiError } from "./api.js";
import { preferences } from "./preferences.js";

const terms = { ...alertTerms, ...caseTerms, ...planTerms };

export const column = preferences.language === "pt" ? 1 : 0;

/** @param {string} text */
const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** A phrase of the page. The type checker refuses one that has no translation. @param {keyof typeof phrases} english @param {...(string | number)} values For `{0}`, `{1}`, ... */
export function t(english, ...values) {
  return (column ? phrases[english] : english).replace(/\{(\d)\}/g, (_, index) => String(values[index]));
}

/** The words for one of the API's names. @param {string} name */
export function term(name) {
  const english = capitalised(name.replaceAll("_", " "));
  const words = Object.hasOwn(terms, name) ? terms[name] : english;
  return (typeof words === "string" ? [english, words] : words)[column];
}

/** @param {unknown} error */
export function errorText(error) {
  const text = error instanceof Error ? error.message : String(error);
  const translated = column && error instanceof ApiError && Object.hasOwn(causes, text) ? causes[text] : text;
  return capitalised(translated);
}
