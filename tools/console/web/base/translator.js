// The server writes and stores its texts in English. Each is known here by the format that made it, so a text
// from years ago is translated like one from today, and the values in it stay as they are.

/** What stands for a value in a format of the server's, such as `{}` or `{:.1f}`. */
const placeholder = /\{[^{}]*\}/;
const mostRemembered = 5000;
/** Where the server joins texts, from the loosest joint to the closest. */
const joints = ["\n", "; ", ": ", ", ", " and ", " or "];
/** @type {Record<string, string>} */
const conjunctions = { " and ": " e ", " or ": " ou " };

/** The values that give `text` when they are put between `literals`, each as short as it can be. @param {string[]} literals @param {string} text */
function valuesIn(literals, text) {
  const [first, last] = [literals[0], literals[literals.length - 1]];
  if (!text.startsWith(first) || !text.endsWith(last)) return undefined;
  const end = text.length - last.length;
  const values = [];
  let start = first.length;
  for (const literal of literals.slice(1, -1)) {
    const found = text.indexOf(literal, start);
    if (found < 0) return undefined;
    values.push(text.slice(start, found));
    start = found + literal.length;
  }
  return start > end ? undefined : [...values, text.slice(start, end)];
}

export class Translator {
  /** @type {Map<string, string>} */
  #known = new Map();
  #sentences;
  #formats;
  #word;

  /** @param {Record<string, string>} sentences As words/server.js describes them. @param {(text: string) => string | undefined} word Translates a name that is no sentence. */
  constructor(sentences, word) {
    this.#sentences = sentences;
    this.#word = word;
    // A format that starts with a value may be only the end of a text, so it is tried after those that do not.
    // Among either, the one with the most words of its own comes first.
    /** @param {{literals: string[]}} format */
    const rank = ({ literals }) => (literals[0] ? 1000 : 0) + literals.join("").length;
    this.#formats = Object.entries(sentences)
      .map(([format, translation]) => ({ literals: format.split(placeholder), translation }))
      .filter(({ literals }) => literals.length > 1)
      .sort((one, other) => rank(other) - rank(one));
  }

  /** What it does not know stays in English. @param {string} text @returns {string} */
  translate(text) {
    if (this.#known.size > mostRemembered) this.#known.clear();
    const translated = this.#known.get(text) ?? this.whole(text) ?? this.#inParts(text);
    this.#known.set(text, translated);
    return translated;
  }

  /** Undefined unless all of the text is known. @param {string} text @returns {string | undefined} */
  whole(text) {
    if (Object.hasOwn(this.#sentences, text)) return this.#sentences[text];
    for (const { literals, translation } of this.#formats) {
      const values = valuesIn(literals, text);
      if (!values) continue;
      return translation.replace(/\{([*#]?)(\d)\}/g, (_, kind, index) => {
        const value = values[index];
        return kind === "*"
          ? this.translate(value)
          : kind === "#"
            ? value.replace(/(\d)\.(\d)/g, "$1,$2")
            : value;
      });
    }
    return this.#word(text);
  }

  /** @param {string} text */
  #inParts(text) {
    const joint = joints.find((each) => text.includes(each));
    if (!joint) return text;
    const at = text.indexOf(joint);
    const parts = [text.slice(0, at), text.slice(at + joint.length)];
    return parts.map((part) => this.translate(part)).join(conjunctions[joint] ?? joint);
  }
}
