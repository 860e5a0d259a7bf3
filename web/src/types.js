// The shapes of what the page and the compiler tell each other. `src/explore` has the other side.

/**
 * @typedef {object} Program
 * @property {string} source
 * @property {string} language
 * @property {string[]} variants
 * @property {string} target
 * @property {number} level
 * @property {boolean} unchecked
 */

/**
 * @typedef {object} Language
 * @property {string} name
 * @property {string} title
 * @property {{name: string, summary: string}[]} variants
 * @property {{name: string, source: string, input: string}[]} examples
 */

/**
 * @typedef {object} Setup What is written into the page.
 * @property {Program} program
 * @property {Language[]} languages
 * @property {string[]} targets
 * @property {{name: string, title: string}[]} stages
 * @property {Record<string, Answer> | null} answers In an offline page: by stage, or by stage and step.
 */

/**
 * @typedef {object} Diagnostic Lines and columns count from 1, and columns count characters.
 * @property {string} severity
 * @property {string} code
 * @property {string} message
 * @property {number} line
 * @property {number} column
 * @property {number} end_line
 * @property {number} end_column
 * @property {string | null} rule
 * @property {string[]} help
 */

/** @typedef {{text: string, line?: number, change?: "added" | "removed"}} Row */
/** @typedef {{rows: Row[], x: number, y: number, width: number, height: number}} Block */
/** @typedef {{path: string, kind: string, is_reversed: boolean}} Edge */
/** @typedef {{heading: string, blocks: Block[], edges: Edge[]}} Graph */
/** @typedef {{name: string, summary: string, changed: boolean}} Step */

/**
 * @typedef {object} Answer
 * @property {Diagnostic[]} diagnostics
 * @property {Record<string, string>} explanations
 * @property {Step[]} steps
 * @property {number | null} step
 * @property {{rows?: Row[], graphs?: Graph[], notice?: string} | null} view
 */

/** @typedef {{output: string, status: number | null, error: string | null}} Execution */

/** @typedef {{program: Program, input: string, stage: string, step: number | null}} Snapshot What a link carries. */

export {};
