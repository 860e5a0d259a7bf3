// Joins the parts of the page: the options, the editor, the stages, running and links.

import { askForStage, askToRun, messageOf, oneAtATime } from "./compiler.js";
import { find, make } from "./dom.js";
import { Editor } from "./editor.js";
import { readLink, writeLink } from "./link.js";
import { showProblems } from "./problems.js";
import { StagePane } from "./stage.js";

/** @import { Program, Setup, Snapshot } from "./types.js" */

/** Browsers limit how often a page may change its address. */
const PAUSE_BEFORE_SAVING_MS = 400;

/** @type {Setup} */
const setup = JSON.parse(find("setup", HTMLScriptElement).text);
const languageMenu = find("language", HTMLSelectElement);
const exampleMenu = find("example", HTMLSelectElement);
const variantList = find("variants", HTMLDivElement);
const targetMenu = find("target", HTMLSelectElement);
const levelMenu = find("level", HTMLSelectElement);
const uncheckedBox = find("unchecked", HTMLInputElement);
const inputArea = find("input", HTMLTextAreaElement);
const shareButton = find("share", HTMLButtonElement);

const refresh = oneAtATime(showStage);
const run = oneAtATime(runProgram);
const editor = new Editor(refresh, (line) => {
  lightBothSides(line);
  stagePane.revealLit();
});
const stagePane = new StagePane(setup.stages, refresh, (line) => {
  lightBothSides(line);
  editor.revealLit();
});
/** @type {number | null} */
let litLine = null;
let savingTimer = 0;

/** @param {number | null} line */
function lightBothSides(line) {
  litLine = line;
  editor.light(line);
  stagePane.light(line);
}

/** @returns {Program} */
function currentProgram() {
  const ticked = [...variantList.querySelectorAll("input")].filter((box) => box.checked);
  return {
    source: editor.text,
    language: languageMenu.value,
    variants: ticked.map((box) => box.value),
    target: targetMenu.value,
    level: Number(levelMenu.value),
    unchecked: uncheckedBox.checked,
  };
}

/** @param {Snapshot} snapshot */
function restore({ program, input, stage, step }) {
  languageMenu.value = program.language;
  offerLanguage(program.variants);
  targetMenu.value = program.target;
  levelMenu.value = String(program.level);
  uncheckedBox.checked = program.unchecked;
  inputArea.value = input;
  editor.text = program.source;
  exampleMenu.selectedIndex = 1 + currentLanguage().examples.findIndex(({ source }) => source === editor.text);
  stagePane.choose(stage, step);
}

function currentLanguage() {
  return setup.languages[languageMenu.selectedIndex];
}

/**
 * Lists the chosen language's examples and variants.
 * @param {string[]} ticked
 */
function offerLanguage(ticked) {
  const { examples, variants } = currentLanguage();
  exampleMenu.replaceChildren(new Option("Choose one"), ...examples.map(({ name }) => new Option(name)));
  variantList.replaceChildren();
  for (const { name, summary } of variants) {
    const box = Object.assign(make("input"), { type: "checkbox", value: name, checked: ticked.includes(name) });
    variantList.append(make("label", "", [box, " ", make("b", "", [name]), ` ${summary}`]));
  }
  find("variants-menu", HTMLDetailsElement).hidden = variants.length === 0;
}

function loadExample() {
  const example = currentLanguage().examples[exampleMenu.selectedIndex - 1];
  if (!example) return;
  editor.text = example.source;
  inputArea.value = example.input;
}

/** An example gives way to one in the new language. The user's own text stays. */
function changeLanguage() {
  offerLanguage([]);
  const examples = setup.languages.flatMap((language) => language.examples);
  if (editor.text.trim() === "" || examples.some(({ source }) => source === editor.text)) {
    exampleMenu.selectedIndex = 1;
    loadExample();
  }
}

async function showStage() {
  const program = currentProgram();
  const { stage, step } = stagePane;
  find("variants-title", HTMLElement).textContent = program.variants.join(", ") || "Variants";
  saveSoon();
  try {
    const answer = await askForStage(setup, program, stage, step);
    // After a further edit, these errors would be marked in the wrong places.
    if (editor.text === program.source) editor.draw(answer.diagnostics);
    showProblems(answer, (diagnostic) => editor.select(diagnostic));
    if (stage === stagePane.stage) stagePane.show(answer);
    lightBothSides(litLine);
  } catch (error) {
    stagePane.showNotice(messageOf(error));
  }
}

async function runProgram() {
  const output = find("output", HTMLPreElement);
  const ending = find("ending", HTMLSpanElement);
  ending.textContent = "Running";
  let execution;
  try {
    execution = await askToRun(currentProgram(), inputArea.value, find("sanitise", HTMLInputElement).checked);
  } catch (error) {
    execution = { output: "", status: null, error: messageOf(error) };
  }
  output.replaceChildren(execution.output, make("span", "error", [execution.error ?? ""]));
  output.scrollTop = execution.error ? output.scrollHeight : 0;
  ending.textContent = execution.status === null ? "Not finished" : `Exit status ${execution.status}`;
}

/** The address always holds the work, so a reload loses nothing. */
function saveSoon() {
  if (setup.answers) return;
  shareButton.textContent = "Copy link";
  clearTimeout(savingTimer);
  savingTimer = window.setTimeout(save, PAUSE_BEFORE_SAVING_MS);
}

async function save() {
  const { stage, step } = stagePane;
  history.replaceState(null, "", await writeLink({ program: currentProgram(), input: inputArea.value, stage, step }));
}

async function share() {
  await save();
  try {
    await navigator.clipboard.writeText(location.href);
    shareButton.textContent = "Copied";
  } catch {
    // A page that is served without HTTPS to another machine has no clipboard.
    shareButton.textContent = "Copy it from the address bar";
  }
}

async function followLink() {
  try {
    restore(await readLink(location.hash));
  } catch {
    restoreFirstProgram();
    find("output", HTMLPreElement).replaceChildren(make("span", "error", ["This link is damaged or cut short."]));
  }
}

function restoreFirstProgram() {
  const examples = setup.languages.flatMap((language) => language.examples);
  const input = examples.find(({ source }) => source === setup.program.source)?.input ?? "";
  restore({ program: setup.program, input, stage: stagePane.stage, step: null });
}

function switchTheme() {
  const root = document.documentElement;
  const usual = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  root.dataset.theme = (root.dataset.theme ?? usual) === "dark" ? "light" : "dark";
}

function start() {
  languageMenu.append(...setup.languages.map(({ name, title }) => new Option(title, name)));
  targetMenu.append(...setup.targets.map((target) => new Option(target)));
  find("theme", HTMLButtonElement).addEventListener("click", switchTheme);
  if (setup.answers) {
    document.body.classList.add("offline");
    find("options", HTMLFieldSetElement).disabled = true;
    editor.lock();
    restoreFirstProgram();
    return;
  }

  languageMenu.addEventListener("change", changeLanguage);
  exampleMenu.addEventListener("change", loadExample);
  // Other options have other passes, so the choice of one is dropped.
  find("options", HTMLFieldSetElement).addEventListener("change", () => stagePane.choose(stagePane.stage, null));
  inputArea.addEventListener("input", saveSoon);
  shareButton.addEventListener("click", share);
  find("run", HTMLButtonElement).addEventListener("click", run);
  document.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) run();
  });
  window.addEventListener("hashchange", followLink);
  if (location.hash) followLink();
  else restoreFirstProgram();
}

start();
