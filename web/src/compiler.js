// Asking the compiler, whether it is a server or the answers that an offline page holds.

/** @import { Answer, Execution, Program, Setup } from "./types.js" */

/**
 * @param {Setup} setup
 * @param {Program} program
 * @param {string} stage
 * @param {number | null} step
 * @returns {Promise<Answer>}
 */
export async function askForStage({ answers }, program, stage, step) {
  if (answers) return answers[`${stage}/${step}`] ?? answers[stage];
  return ask({ action: "show", program, stage, step });
}

/**
 * @param {Program} program
 * @param {string} input
 * @param {boolean} sanitise
 * @returns {Promise<Execution>}
 */
export function askToRun(program, input, sanitise) {
  return ask({ action: "run", program, input, sanitise });
}

/**
 * Throws an error whose message is for the user.
 * @param {object} request
 */
async function ask(request) {
  let answer;
  try {
    const headers = { "Content-Type": "application/json" };
    const response = await fetch("ask", { method: "POST", headers, body: JSON.stringify(request) });
    answer = await response.json();
  } catch {
    throw new Error("The server does not answer. Is `polyc explore` still running?");
  }
  if (answer.refusal) throw new Error(`Refused: ${answer.refusal}.`);
  return answer;
}

/**
 * A function that starts `work`, unless that is under way; then it runs once more afterwards.
 * So fast typing has one request out at a time, and the last is always for the latest text.
 * @param {() => Promise<void>} work
 */
export function oneAtATime(work) {
  let isWorking = false;
  let isWanted = false;
  return async () => {
    isWanted = true;
    if (isWorking) return;
    isWorking = true;
    while (isWanted) {
      isWanted = false;
      await work();
    }
    isWorking = false;
  };
}

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}
