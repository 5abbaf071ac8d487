// The server names countries as the ITU does, in English. The browser knows them in Portuguese.

/** Those that the browser calls otherwise, by their ISO 3166 code or in Portuguese. @type {Record<string, string>} */
const others = {
  "Adelie Land": "Terra Adélia",
  Alaska: "Alasca",
  "Argentine Republic": "AR",
  Azores: "Açores",
  "Bonaire, Sint Eustatius and Saba; Curaçao; Sint Maarten":
    "Bonaire, Santo Eustáquio e Saba; Curaçao; São Martinho",
  "Brunei Darussalam": "BN",
  "Cabo Verde": "CV",
  Congo: "CG",
  "Crozet Archipelago": "Ilhas Crozet",
  "Czech Republic": "CZ",
  "Democratic People's Republic of Korea": "KP",
  "Democratic Republic of the Congo": "CD",
  "Gabonese Republic": "GA",
  Guiana: "GF",
  "Hong Kong": "HK",
  "Kerguelen Islands": "Ilhas Kerguelen",
  Korea: "KR",
  "Kyrgyz Republic": "KG",
  "Lao People's Democratic Republic": "LA",
  Macao: "MO",
  Madeira: "Madeira",
  "Pitcairn Island": "PN",
  "Republic of Türkiye": "TR",
  "Russian Federation": "RU",
  "Saint Paul and Amsterdam Islands": "Ilhas de São Paulo e Amsterdã",
  "Saint Vincent and the Grenadines": "VC",
  "Slovak Republic": "SK",
  "State of Palestine": "PS",
  "Syrian Arab Republic": "SY",
  "Togolese Republic": "TG",
  "United Kingdom of Great Britain and Northern Ireland": "GB",
  "United States of America": "US",
  "United States Virgin Islands": "VI",
  "Vatican City State": "VA",
  "Viet Nam": "VN",
  "Wallis and Futuna Islands": "WF",
};

/** Without accents, abbreviations or the formal part in brackets. @param {string} name */
const countryKey = (name) =>
  name
    .normalize("NFD")
    .replace(/ \(.*?\)|\p{M}/gu, "")
    .replace("&", "and")
    .replace("St. ", "Saint ")
    .replace("’", "'");

/** @type {Map<string, string | undefined> | undefined} */
let known;

function allCountries() {
  const [english, portuguese] = ["en", "pt"].map(
    (language) => new Intl.DisplayNames(language, { type: "region", fallback: "none" }),
  );
  const letters = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"];
  const pairs = letters.flatMap((first) =>
    letters.map((second) => [english.of(first + second) ?? "", first + second]),
  );
  return new Map(
    [...pairs.filter(([name]) => name), ...Object.entries(others)].map(([name, code]) => [
      countryKey(name),
      code.length === 2 ? portuguese.of(code) : code,
    ]),
  );
}

/** Undefined for a text that names no country. @param {string} name Such as `Portugal - Azores`. */
export function portugueseCountry(name) {
  const countries = (known ??= allCountries());
  const parts = name.split(" - ").map((part) => countries.get(countryKey(part)));
  return parts.includes(undefined) ? undefined : parts.join(" - ");
}
