// The editor: a plain text area, over a mirror of its text that has colours, errors and a lit line.

import { SOURCE_TOKENS, classify, paint } from "./colouring.js";
import { find, make, reveal } from "./dom.js";

/** @import { Diagnostic } from "./types.js" */

export class Editor {
  #pane = find("editor", HTMLDivElement);
  #area = find("source", HTMLTextAreaElement);
  #mirror = find("mirror", HTMLDivElement);
  /** What each line of the mirror was drawn from, so that only those that differ are drawn again. @type {string[]} */
  #drawn = [];

  /**
   * @param {() => void} onEdit
   * @param {(line: number | null) => void} onPoint Told the line that the pointer or the caret is on.
   */
  constructor(onEdit, onPoint) {
    const area = this.#area;
    area.addEventListener("input", () => {
      this.draw([]);
      onEdit();
    });
    area.addEventListener("keydown", (event) => this.#keepIndentation(event));
    area.addEventListener("mousemove", (event) => onPoint(this.#lineAt(event.offsetY)));
    area.addEventListener("mouseleave", () => onPoint(null));
    for (const name of ["keyup", "click", "focus"]) {
      area.addEventListener(name, () => onPoint(this.#lineOfCaret()));
    }
    // The pane scrolls both layers together. The area must not slip against its mirror.
    area.addEventListener("scroll", () => area.scrollTo(0, 0));
  }

  get text() {
    return this.#area.value;
  }

  set text(text) {
    this.#area.value = text;
    this.#pane.scrollTo(0, 0);
    this.draw([]);
  }

  lock() {
    this.#area.readOnly = true;
  }

  /** @param {Diagnostic[]} diagnostics Of the text as it now is. */
  draw(diagnostics) {
    const classes = classify(this.text, SOURCE_TOKENS);
    for (const diagnostic of diagnostics) {
      const [start, end] = this.#rangeOf(diagnostic);
      for (let unit = start; unit < end; unit++) classes[unit] = `mark ${diagnostic.severity}`;
    }

    const lines = this.text.split("\n");
    let start = 0;
    for (const [index, text] of lines.entries()) {
      const remark = diagnostics.find((diagnostic) => diagnostic.line === index + 1);
      this.#drawLine(index, text, classes.slice(start, start + text.length), remark);
      start += text.length + 1;
    }
    while (this.#drawn.length > lines.length) {
      this.#drawn.pop();
      this.#mirror.lastChild?.remove();
    }
  }

  /** @param {number | null} line */
  light(line) {
    this.#mirror.querySelector(".lit")?.classList.remove("lit");
    if (line) this.#mirror.children[line - 1]?.classList.add("lit");
  }

  revealLit() {
    const lit = this.#mirror.querySelector(".lit");
    if (lit) reveal(this.#pane, lit);
  }

  /** @param {Diagnostic} diagnostic */
  select(diagnostic) {
    this.#area.setSelectionRange(...this.#rangeOf(diagnostic));
    this.#area.focus();
    this.light(diagnostic.line);
    this.revealLit();
  }

  /**
   * @param {number} index
   * @param {string} text
   * @param {string[]} classes
   * @param {Diagnostic | undefined} remark
   */
  #drawLine(index, text, classes, remark) {
    const key = `${text}\n${classes.join()}\n${remark?.message}`;
    if (this.#drawn[index] === key) return;
    this.#drawn[index] = key;
    const line = this.#mirror.children[index] ?? this.#mirror.appendChild(make("div"));
    line.replaceChildren(make("span", "", paint(text, classes)));
    if (remark) line.append(make("span", `remark ${remark.severity}`, [remark.message]));
  }

  /**
   * A diagnostic of something missing has no width, so it is given the unit before it.
   * @param {Diagnostic} diagnostic
   * @returns {[number, number]}
   */
  #rangeOf(diagnostic) {
    const start = this.#offsetOf(diagnostic.line, diagnostic.column);
    const end = this.#offsetOf(diagnostic.end_line, diagnostic.end_column);
    return start < end ? [start, end] : [Math.max(start - 1, 0), end];
  }

  /**
   * The compiler counts characters, and a text area counts UTF-16 units.
   * @param {number} line
   * @param {number} column
   */
  #offsetOf(line, column) {
    const lines = this.text.split("\n", line);
    const before = [...(lines.pop() ?? "")].slice(0, column - 1).join("");
    return [...lines, before].join("\n").length;
  }

  /** @param {number} y */
  #lineAt(y) {
    const line = Math.floor(y / (this.#mirror.firstElementChild?.clientHeight ?? 1)) + 1;
    return line <= this.#drawn.length ? line : null;
  }

  #lineOfCaret() {
    return this.text.slice(0, this.#area.selectionStart).split("\n").length;
  }

  /**
   * Tab is left alone, since it is how the keyboard gets out of the editor.
   * @param {KeyboardEvent} event
   */
  #keepIndentation(event) {
    if (event.key !== "Enter" || event.ctrlKey || event.metaKey || event.isComposing || this.#area.readOnly) return;
    const line = this.text.slice(0, this.#area.selectionStart).split("\n").pop() ?? "";
    const indentation = line.slice(0, line.length - line.trimStart().length);
    // This is the only way to insert text that the browser can undo.
    if (document.execCommand("insertText", false, `\n${indentation}`)) event.preventDefault();
  }
}
