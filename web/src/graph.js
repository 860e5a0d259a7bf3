// Draws a control-flow graph that the compiler has laid out.

import { make, makeShape } from "./dom.js";

/** @import { Block, Graph } from "./types.js" */

// In pixels, as `src/explore/stages/graph.rs` measures a block.
const CHARACTER_WIDTH = 7.2;
const ROW_HEIGHT = 16;
const PADDING = 6;
const BASELINE = 12;
/** Room around the boxes for the edges that pass them. */
const MARGIN = 60;

/**
 * @param {Graph} graph
 * @returns {Element[]}
 */
export function drawGraph({ heading, blocks, edges }) {
  const title = make("h2", "", [heading]);
  if (blocks.length === 0) return [title, make("p", "", ["This function has too many blocks to draw."])];

  const width = Math.max(...blocks.map((block) => block.x + block.width)) + MARGIN;
  const height = Math.max(...blocks.map((block) => block.y + block.height)) + MARGIN / 2;
  const picture = makeShape("svg", { width, height, overflow: "visible", role: "group", "aria-label": heading });
  picture.append(arrowhead());
  for (const { path, kind, is_reversed } of edges) {
    const head = is_reversed ? "marker-start" : "marker-end";
    picture.append(makeShape("path", { d: path, class: `edge ${kind}`, [head]: "url(#arrowhead)" }));
  }
  for (const block of blocks) picture.append(drawBlock(block));
  return [title, picture];
}

function arrowhead() {
  const size = { viewBox: "0 0 10 10", refX: 10, refY: 5, markerWidth: 6, markerHeight: 6 };
  const marker = makeShape("marker", { id: "arrowhead", orient: "auto-start-reverse", ...size });
  marker.append(makeShape("path", { d: "M 0 0 L 10 5 L 0 10 z" }));
  return marker;
}

/** @param {Block} block */
function drawBlock({ rows, x, y, width, height }) {
  const box = makeShape("g", { transform: `translate(${x} ${y})` });
  box.append(makeShape("rect", { class: "block", width, height, rx: 4 }));
  for (const [index, { text, line }] of rows.entries()) {
    const row = makeShape("g", { transform: `translate(0 ${PADDING + index * ROW_HEIGHT})` });
    if (line) row.dataset.line = String(line);
    // Fonts differ, so the text is fitted to the width that was allowed for it.
    const textLength = [...text].length * CHARACTER_WIDTH;
    const words = makeShape("text", { x: PADDING, y: BASELINE, textLength, class: index === 0 ? "name" : "" });
    words.textContent = text;
    row.append(makeShape("rect", { class: "band", x: 1, width: width - 2, height: ROW_HEIGHT }), words);
    box.append(row);
  }
  return box;
}
