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
  "pipeline/mcc/exchange",
  "pipeline/mcc/dispatch",
  "pipeline/mcc/failover",
  "pipeline/mcc/intake",
  "pipeline/mcc/registry",
  "pipeline/mcc/reports",
  "pipeline/mcc/rules/detection.cpp",
  "pipeline/mcc/rules/merge.cpp",
  "pipeline/mcc/rules/router.hpp",
  "pipeline/mcc/rules/rules.cpp",
  "pipeline/mcc/timers",
  "pipeline/plan",
  "pipeline/sit",
  "pipeline/station",
  "tools/console/accounts",
  "tools/console/api",
  "tools/console/cases",
  "tools/console/edits",
  "tools/console/pairing",
];

/** Within that source: options' help, metrics, a plan's notes, which have names, and faults of the program itself. */
const neverShown =
  /^pipeline\/(plan\/(fields|formulas)|sit\/writer|station\/health\/met(er|rics))\.cpp|^pipeline\/plan\/.*\.$|: (last sent by | is no action on an alert|libsodium could not start|must be from 0 to \{\}|cases of console \{\})$/;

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

/** A text that is put together from several literals has a key for the whole. @param {string} text */
const isKnown = (text) => keys.some((key) => wordsOf(text).every((part) => key.includes(part)));

for (const file of shown
  .flatMap((path) => filesIn(join(root, path)))
  .filter((name) => /\.[ch]pp$/.test(name))) {
  for (const text of literalsIn(readFileSync(file, "utf8")).filter(isSentence)) {
    const line = `${file.slice(root.length)}: ${text}`;
    // Texts that a colon joins are translated one by one.
    if (!isKnown(text) && !text.split(": ").filter(isSentence).every(isKnown) && !neverShown.test(line)) {
      console.log(line);
      process.exitCode = 1;
    }
  }
}
