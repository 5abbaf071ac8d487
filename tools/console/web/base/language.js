import { ApiError } from "./api.js";
import { preferences } from "./preferences.js";
import alertTerms from "../words/alerts.js";
import caseTerms from "../words/cases.js";
import planTerms from "../words/plans.js";
import { causes, phrases } from "../words/portuguese.js";

const terms = { ...alertTerms, ...caseTerms, ...planTerms };

export const column = preferences.language === "pt" ? 1 : 0;

/** A phrase of the page. The type checker refuses one that has no translation. @param {keyof typeof phrases} english @param {...(string | number)} values For `{0}`, `{1}`, ... */
export function t(english, ...values) {
  return (column ? phrases[english] : english).replace(/\{(\d)\}/g, (_, index) => String(values[index]));
}

/** The words for one of the API's names. @param {string} name */
export function term(name) {
  if (Object.hasOwn(terms, name)) return terms[name][column];
  return name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");
}

/** @param {unknown} error */
export function errorText(error) {
  const text = error instanceof Error ? error.message : String(error);
  const translated = column && error instanceof ApiError && Object.hasOwn(causes, text) ? causes[text] : text;
  return translated.charAt(0).toUpperCase() + translated.slice(1);
}
