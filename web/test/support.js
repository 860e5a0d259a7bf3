// Starts the built polyc and Chromium for the tests.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const root = path.resolve(fileURLToPath(new URL(".", import.meta.url)), "../..");
export const polyc = process.env.POLYC ?? path.resolve(root, process.env.CARGO_TARGET_DIR ?? "target", "debug/polyc");

export async function startServer(...options) {
  const listen = options.includes("--listen") ? [] : ["--listen", "127.0.0.1:0"];
  const child = spawn(polyc, ["explore", ...listen, ...options], { stdio: ["ignore", "pipe", "inherit"] });
  const [greeting] = await once(child.stdout, "data");
  const url = String(greeting).match(/http:\S+/)[0];
  const ask = async (request) => {
    const headers = { "Content-Type": "application/json" };
    const response = await fetch(`${url}ask`, { method: "POST", headers, body: JSON.stringify(request) });
    return { code: response.status, ...(await response.json()) };
  };
  return { url, ask, stop: () => child.kill() };
}

export function startBrowser() {
  const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
  const args = ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];
  return chromium.launch({ executablePath, args });
}

export function program(source, options = {}) {
  return { source, language: "decaf", variants: [], target: "aarch64", level: 2, unchecked: false, ...options };
}

export function show(source, stage, options = {}) {
  return { action: "show", program: program(source, options), stage, step: null };
}

export function run(source, options = {}) {
  return { action: "run", program: program(source, options), input: "", sanitise: false };
}

export const ENDLESS = "void main() { Print(1); while (true) { } }";
export const FLOOD = 'void main() { while (true) Print("flood"); }';
