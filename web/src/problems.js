// The list of errors and warnings under the editor.

import { find, make } from "./dom.js";

/** @import { Answer, Diagnostic } from "./types.js" */

let shownProblems = "";

/**
 * @param {Answer} answer
 * @param {(diagnostic: Diagnostic) => void} onChoose
 */
export function showProblems({ diagnostics, explanations }, onChoose) {
  // An explanation that is open stays open while the problems are the same.
  const problems = JSON.stringify(diagnostics);
  if (problems === shownProblems) return;
  shownProblems = problems;

  const list = find("problems", HTMLUListElement);
  list.replaceChildren();
  for (const diagnostic of diagnostics) {
    const { severity, code, line, message, rule, help } = diagnostic;
    const title = make("button", "", [`Line ${line}, ${severity}: ${message}`]);
    title.addEventListener("click", () => onChoose(diagnostic));

    const item = make("li", severity, [title]);
    if (rule) item.append(make("p", "", [`Rule: ${rule}`]));
    for (const advice of help) item.append(make("p", "", [`Help: ${advice}`]));
    item.append(make("details", "", [make("summary", "", [`Explain ${code}`]), make("pre", "", [explanations[code]])]));
    list.append(item);
  }
}
