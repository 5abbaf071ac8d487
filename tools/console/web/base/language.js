import alertTerms from "../words/alerts.js";
import caseTerms from "../words/cases.js";
import codedTerms from "../words/coded.js";
import diagnosisTerms from "../words/diagnosis.js";
import planTerms from "../words/plans.js";
import { phrases } from "../words/portuguese.js";
import { actions, sentences } from "../words/server.js";
import { ApiError, server } from "./api.js";
import { portugueseCountry } from "./countries.js";
import { preferences } from "./preferences.js";
import { Translator } from "./translator.js";

const terms = { ...alertTerms, ...caseTerms, ...codedTerms, ...diagnosisTerms, ...planTerms };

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

/** @param {string} name */
export const isTerm = (name) => Object.hasOwn(terms, name);

/** @param {string} name As the server gives it. */
export const countryName = (name) => (column && portugueseCountry(name)) || name;

/** The Portuguese for a term, a field's name or its English label. @param {string} text */
function portugueseWord(text) {
  const fields = Object.values(server.forms).flat();
  const labelled = fields.find(({ name, labels }) => labels.length > 0 && [name, labels[0]].includes(text));
  const name = [text, `field_${text}`, `coded_${text}`].find(isTerm);
  return labelled?.labels[1] ?? (name ? term(name) : portugueseCountry(text));
}

const translator = new Translator(sentences, portugueseWord);

/** A text that the server wrote, in the page's language. Its Portuguese belongs in words/server.js. @param {string} english */
export const serverText = (english) => (column && english ? translator.translate(english) : english);

const actionTranslator = new Translator(actions, () => undefined);

/** The same for what an operator did, which may be a note in their own words. @param {string} english */
export const actionText = (english) => (column && actionTranslator.whole(english)) || english;

/** @param {unknown} error */
export function errorText(error) {
  const text = error instanceof Error ? error.message : String(error);
  return capitalised(error instanceof ApiError ? serverText(text) : text);
}
