// Colours text by its look alone. That serves all the languages, and needs no answer from the compiler.

import { make } from "./dom.js";

const KEYWORDS =
  "and bool boolean break class continue def delete double else endl extends false float for fun if int let " +
  "new not null or print Print public read return static string struct then this true var void while";

/** Each group is named for the class that it gives. */
export const SOURCE_TOKENS = new RegExp(
  String.raw`(?<comment>//.*|#.*|/\*[^]*?(?:\*/|$))|(?<string>"[^"\n]*"?)` +
    String.raw`|(?<keyword>\b(?:${KEYWORDS.replaceAll(" ", "|")})\b)|(?<number>\b\d[\w.]*)`,
  "g",
);

export const LISTING_TOKENS =
  /(?<comment>^\s*(?:@ |\/\/|# |;|\.(?!L)).*)|(?<string>"[^"]*")|(?<name>^\S+?(?=\(.*\):$|:$)|@[\w.]+)|(?<number>(?<![\w%.#])#?-?\d[\w.]*)/g;

/**
 * The class of each UTF-16 unit of the text, or "" for none.
 * @param {string} text
 * @param {RegExp} tokens
 * @returns {string[]}
 */
export function classify(text, tokens) {
  const classes = new Array(text.length).fill("");
  for (const match of text.matchAll(tokens)) {
    const [name] = Object.entries(match.groups ?? {}).find(([, found]) => found !== undefined) ?? [""];
    classes.fill(name, match.index, match.index + match[0].length);
  }
  return classes;
}

/**
 * The text as a node for each run of units that have the same class.
 * @param {string} text
 * @param {string[]} classes
 * @returns {(Node | string)[]}
 */
export function paint(text, classes) {
  const nodes = [];
  let start = 0;
  for (let end = 1; end <= text.length; end++) {
    if (end === text.length || classes[end] !== classes[start]) {
      const run = text.slice(start, end);
      nodes.push(classes[start] ? make("span", classes[start], [run]) : run);
      start = end;
    }
  }
  return nodes;
}
