// The right-hand side: a tab for each stage, a choice of pass, and the listing or the graphs.

import { LISTING_TOKENS, classify, paint } from "./colouring.js";
import { find, make, reveal } from "./dom.js";
import { drawGraph } from "./graph.js";

/** @import { Answer, Row, Setup, Step } from "./types.js" */

const ROWS_IN_A_RUN = 100;
/** As the style sheet has it. */
const ROW_PIXELS = 20;

export class StagePane {
  stage = "assembly";
  /** Null stands for the last pass, whichever that is. @type {number | null} */
  step = null;

  #tabs = find("tabs", HTMLDivElement);
  #stepMenu = find("step", HTMLSelectElement);
  #changes = find("changes", HTMLInputElement);
  #view = find("view", HTMLDivElement);
  #onChoose;
  #onPoint;
  #shownStage = "";
  /** @type {Step[]} */
  #steps = [];

  /**
   * @param {Setup["stages"]} stages
   * @param {() => void} onChoose Told when another stage or pass is wanted.
   * @param {(line: number | null) => void} onPoint Told the source line of the row that is pointed at.
   */
  constructor(stages, onChoose, onPoint) {
    this.#onChoose = onChoose;
    this.#onPoint = onPoint;
    for (const { name, title } of stages) {
      const tab = make("button", "", [title]);
      tab.role = "tab";
      tab.value = name;
      tab.addEventListener("click", () => this.choose(name, null));
      this.#tabs.append(tab);
    }
    this.#tabs.addEventListener("keydown", (event) => this.#moveAmongTabs(event));

    this.#stepMenu.addEventListener("change", () => this.choose(this.stage, this.#stepMenu.selectedIndex));
    find("previous", HTMLButtonElement).addEventListener("click", () => this.#stepBy(-1));
    find("next", HTMLButtonElement).addEventListener("click", () => this.#stepBy(1));
    this.#changes.addEventListener("change", () => this.#view.classList.toggle("changes", this.#changes.checked));

    this.#view.addEventListener("mouseover", (event) => onPoint(sourceLineOf(event.target)));
    this.#view.addEventListener("mouseleave", () => onPoint(null));
    this.#view.addEventListener("keydown", (event) => this.#moveAmongRows(event));
  }

  /**
   * @param {string} stage
   * @param {number | null} step
   */
  choose(stage, step) {
    const tabs = [...this.#tabs.querySelectorAll("button")];
    if (tabs.some((tab) => tab.value === stage)) this.stage = stage;
    this.step = step;
    for (const tab of tabs) {
      tab.ariaSelected = String(tab.value === this.stage);
      tab.tabIndex = tab.value === this.stage ? 0 : -1;
    }
    this.#onChoose();
  }

  /** @param {Answer} answer */
  show({ steps, step, view }) {
    if (!view) {
      this.showNotice("The program has errors, so it does not reach this stage.");
      return;
    }
    this.showNotice(view.notice ?? "");
    this.#showSteps(steps, step);
    find("changes-option", HTMLLabelElement).hidden = !view.rows;

    const isAnotherListing = this.#shownStage !== `${this.stage}/${this.step}`;
    this.#shownStage = `${this.stage}/${this.step}`;
    const topRow = this.#view.scrollTop / ROW_PIXELS;
    this.#view.className = this.#changes.checked ? "changes" : "";
    this.#view.replaceChildren(...drawRows(view.rows ?? [], topRow), ...(view.graphs ?? []).flatMap(drawGraph));
    if (isAnotherListing) {
      this.#view.scrollTo(0, 0);
      this.#revealFirst(".changes .added, .changes .removed");
    }
  }

  /**
   * While one types, the program is often wrong. The last good listing then stays, dimmed.
   * @param {string} notice
   */
  showNotice(notice) {
    find("notice", HTMLParagraphElement).textContent = notice;
    this.#view.classList.toggle("stale", notice !== "");
    if (notice && !this.#shownStage.startsWith(`${this.stage}/`)) {
      this.#view.replaceChildren();
      this.#showSteps([], null);
    }
  }

  /** @param {number | null} line */
  light(line) {
    for (const row of this.#view.querySelectorAll(".lit")) row.classList.remove("lit");
    for (const row of this.#view.querySelectorAll(`[data-line="${line}"]`)) row.classList.add("lit");
  }

  revealLit() {
    this.#revealFirst(".changes .lit, .lit:not(.removed)");
  }

  /** @param {string} selector */
  #revealFirst(selector) {
    const first = this.#view.querySelector(selector);
    if (first) reveal(this.#view, first);
  }

  /**
   * @param {Step[]} steps
   * @param {number | null} chosen
   */
  #showSteps(steps, chosen) {
    this.#steps = steps;
    find("stepper", HTMLDivElement).hidden = chosen === null;
    if (chosen === null) return;
    this.#stepMenu.replaceChildren();
    for (const [index, { name, changed }] of steps.entries()) {
      const option = new Option(`${index}. ${name}${changed ? "" : " (no change)"}`);
      option.disabled = !changed;
      this.#stepMenu.append(option);
    }
    this.#stepMenu.selectedIndex = chosen;
    const summary = find("summary", HTMLSpanElement);
    summary.textContent = steps[chosen].summary;
    summary.title = steps[chosen].summary;
  }

  /**
   * Goes to the nearest pass that changed something, round from one end to the other.
   * @param {number} direction
   */
  #stepBy(direction) {
    const count = this.#steps.length;
    let index = this.step ?? this.#stepMenu.selectedIndex;
    // The first step always changes something, so this ends.
    do index = (index + direction + count) % count;
    while (!this.#steps[index].changed);
    this.choose(this.stage, index);
  }

  /** @param {KeyboardEvent} event */
  #moveAmongTabs(event) {
    const tabs = [...this.#tabs.querySelectorAll("button")];
    const here = tabs.findIndex((tab) => tab.value === this.stage);
    const wanted = { ArrowLeft: here - 1, ArrowRight: here + 1, Home: 0, End: -1 }[event.key];
    const tab = wanted === undefined ? undefined : tabs.at(wanted % tabs.length);
    if (!tab) return;
    event.preventDefault();
    tab.focus();
    tab.click();
  }

  /** @param {KeyboardEvent} event */
  #moveAmongRows(event) {
    const direction = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!direction) return;
    const rows = [...this.#view.querySelectorAll(".changes [data-line], [data-line]:not(.removed)")];
    const current = this.#view.querySelector(".current");
    const next = current ? rows[rows.indexOf(current) + direction] : (this.#view.querySelector(".lit") ?? rows[0]);
    if (!next) return;
    event.preventDefault();
    current?.classList.remove("current");
    next.classList.add("current");
    reveal(this.#view, next);
    this.#onPoint(sourceLineOf(next));
  }
}

/** @param {EventTarget | null} target */
function sourceLineOf(target) {
  const row = target instanceof Element ? target.closest("[data-line]") : null;
  return row ? Number(row.getAttribute("data-line")) : null;
}

/**
 * Colouring is the slowest part, so a run that is far from the top row waits until it comes into sight.
 * @param {Row[]} rows
 * @param {number} topRow
 */
function drawRows(rows, topRow) {
  const runs = [];
  for (let start = 0; start < rows.length; start += ROWS_IN_A_RUN) {
    const run = make("div", "rows", rows.slice(start, start + ROWS_IN_A_RUN).map(drawRow));
    if (Math.abs(start - topRow) < ROWS_IN_A_RUN) colour(run);
    else colourWhenSeen(run);
    runs.push(run);
  }
  return runs;
}

/** @param {Row} row */
function drawRow({ text, line, change }) {
  const row = make("div", change ? `row ${change}` : "row", [text]);
  if (line) row.dataset.line = String(line);
  return row;
}

/** @param {HTMLElement} run */
function colourWhenSeen(run) {
  run.addEventListener("contentvisibilityautostatechange", (event) => {
    if ("skipped" in event && !event.skipped) colour(run);
  });
}

/** @param {HTMLElement} run */
function colour(run) {
  if (run.dataset.coloured) return;
  run.dataset.coloured = "yes";
  for (const row of run.children) {
    const text = row.textContent ?? "";
    row.replaceChildren(...paint(text, classify(text, LISTING_TOKENS)));
  }
}
