// A link carries a program and its options after its `#`, which a browser never sends to the server.
// The format is `1.` and then JSON, deflated, in base 64 for URLs. The 1 is the format's version.

/** @import { Snapshot } from "./types.js" */

const LINK_PREFIX = "#1.";
/** A short link can inflate to a vast text. */
const MOST_INFLATED_BYTES = 1 << 20;

/** @param {Snapshot} snapshot */
export async function writeLink(snapshot) {
  const deflated = new Blob([JSON.stringify(snapshot)]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(deflated).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return LINK_PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/**
 * Throws if the link is damaged.
 * @param {string} fragment
 * @returns {Promise<Snapshot>}
 */
export async function readLink(fragment) {
  if (!fragment.startsWith(LINK_PREFIX)) throw new Error("unknown version");
  const base64 = fragment.slice(LINK_PREFIX.length).replaceAll("-", "+").replaceAll("_", "/");
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  const reader = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")).getReader();

  const chunks = [];
  let size = 0;
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    size += read.value.length;
    if (size > MOST_INFLATED_BYTES) throw new Error("too large");
    chunks.push(read.value);
  }
  return JSON.parse(await new Blob(chunks).text());
}
