// Lists the server's texts that the console has no Portuguese for, and exits with 1 if there are any.
// Usage: node tests/browser/untranslated.js
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../..", import.meta.url));

/** The source whose texts reach a page. */
const shown = [
  "calibration/base/input_field.cpp",
  "calibration/base/typed_text.cpp",
  "drivers/net/orbit_sources.cpp",
  "drivers/net/ssh_keys.cpp",
  "pipeline/beacon/message/decoded.cpp",
  "pipeline/beacon/message/identity.cpp",
  "pipeline/diagnosis/verdict.cpp",
  "pipeline/mcc/desk",
  "pipeline/mcc/dispatch",
  "pipeline/mcc/failover",
  "pipeline/mcc/intake",
  "pipeline/mcc/registry",
  "pipeline/mcc/reports",
  "pipeline/mcc/rules/merge.cpp",
  "pipeline/mcc/rules/rules.cpp",
  "pipeline/mcc/timers",
  "pipeline/sit/reader.cpp",
  "pipeline/station/alerting",
  "pipeline/station/health/reference_watch.cpp",
  "pipeline/station/live_station.cpp",
  "pipeline/station/receiving",
  "pipeline/station/recording",
  "pipeline/station/tracking",
  "tools/console/accounts",
  "tools/console/api",
  "tools/console/cases",
];

/** @param {string} path @returns {string[]} */
const filesIn = (path) =>
  statSync(path).isDirectory() ? readdirSync(path).flatMap((name) => filesIn(join(path, name))) : [path];

/** The string literals of C++ source, with neighbours joined, but for those that go to the log or to `/metrics`. @param {string} source */
function literalsIn(source) {
  const string = /"(?:[^"\\\n]|\\.)*"/g;
  const unseen = `\\b(?:log_(?:info|warning|error)|out\\.add\\w*)\\((?:${string.source}|[^;"])*;`;
  const token = new RegExp(
    `//.*|/\\*[^]*?\\*/|R"\\([^]*?\\)"|'(?:[^'\\\\\\n]|\\\\.)'|${unseen}|((?:${string.source}\\s*)+)`,
    "g",
  );
  return [...source.matchAll(token)].flatMap(([, run]) =>
    run
      ? [
          [...run.matchAll(string)]
            .map(([part]) => part.slice(1, -1))
            .join("")
            .replace(/\\(["\\])/g, "$1"),
        ]
      : [],
  );
}

/** Three words in a row, and neither SQL nor markup. @param {string} text */
const isSentence = (text) =>
  /\b[a-z]+ [a-z]+ [a-z]+\b/.test(text) && !/\b(SELECT|INSERT|UPDATE|WHERE|AND)\b|<\w+[ >]|\\n/.test(text);

/** @param {string} format */
const wordsOf = (format) => format.split(/\{[^{}]*\}/).map((part) => part.trim());

/** @type {{sentences: Record<string, string>}} */
const { sentences } = await import(join(root, "tools/console/web/words/server.js"));
const keys = Object.keys(sentences).map((key) => wordsOf(key).join(" "));

for (const file of shown
  .flatMap((path) => filesIn(join(root, path)))
  .filter((name) => /\.[ch]pp$/.test(name))) {
  // A text that is put together from several literals has a key for the whole.
  const isKnown = (/** @type {string} */ text) =>
    keys.some((key) => wordsOf(text).every((part) => key.includes(part)));
  for (const text of literalsIn(readFileSync(file, "utf8")).filter(
    (each) => isSentence(each) && !isKnown(each),
  )) {
    console.log(`${file.slice(root.length)}: ${text}`);
    process.exitCode = 1;
  }
}
