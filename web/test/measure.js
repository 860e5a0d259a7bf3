// Measures how soon an edit shows its result, and how a crowd is served.
// Usage: POLYC=target/release/polyc node web/test/measure.js

import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { ENDLESS, FLOOD, polyc, run, show, startBrowser, startServer } from "./support.js";

const EDITS = 40;
const CROWD_SECONDS = 20;

/** 200 lines: 22 functions, each with a loop and a branch, that call one another. */
function source(constant) {
  const lines = [];
  for (let n = 0; n < 22; n++) {
    lines.push(`int f${n}(int limit) {`, "  int i; int sum;", `  sum = ${n ? `f${n - 1}(limit - 1)` : constant};`);
    lines.push("  for (i = 0; i < limit; i = i + 1) {", `    if (i % ${n + 2} == 0) sum = sum + i * ${n + 3};`);
    lines.push("    else sum = sum - limit / (i + 1);", "  }", "  return sum;", "}");
  }
  return [...lines, "void main() {", "  Print(f21(ReadInteger())); }"].join("\n");
}

function report(title, times) {
  times.sort((a, b) => a - b);
  const at = (share) => times[Math.floor(share * (times.length - 1))].toFixed(0);
  console.log(`${title}: median ${at(0.5)} ms, 95th percentile ${at(0.95)} ms, of ${times.length}`);
}

/** From the input event to the frame after the new listing is in the page. */
function timeOneEdit(text) {
  return new Promise((resolve) => {
    const began = performance.now();
    const observer = new MutationObserver(() => {
      observer.disconnect();
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - began)));
    });
    observer.observe(document.getElementById("view"), { childList: true });
    const area = document.getElementById("source");
    area.value = text;
    area.dispatchEvent(new Event("input"));
  });
}

async function measureEdits(server) {
  const browser = await startBrowser();
  const page = await browser.newPage({ viewport: { width: 1366, height: 680 } });
  await page.goto(server.url);
  await page.selectOption("#language", "decaf");
  await page.fill("#source", source(0));
  for (const tab of await page.getByRole("tab").all()) {
    await tab.click();
    await sleep(1000);
    const times = [];
    for (let edit = 1; edit <= EDITS; edit++) times.push(await page.evaluate(timeOneEdit, source(edit)));
    report(`An edit, under ${await tab.textContent()}`, times);
  }
  await browser.close();

  const times = [];
  for (let edit = 1; edit <= EDITS; edit++) {
    const began = performance.now();
    execFileSync(polyc, ["--lang=decaf", "--target=aarch64", "--emit=asm", "-"], { input: source(edit) });
    times.push(performance.now() - began);
  }
  report("The same assembly from the command line", times);
}

async function measureCrowd(server) {
  const end = performance.now() + 1000 * CROWD_SECONDS;
  const group = async (title, clients, request, pause) => {
    const times = [];
    let refused = 0;
    const client = async () => {
      await sleep(Math.random() * pause);
      while (performance.now() < end) {
        const began = performance.now();
        const { code } = await server.ask(request);
        times.push(performance.now() - began);
        if (code !== 200) refused++;
        await sleep(pause);
      }
    };
    await Promise.all(Array.from({ length: clients }, client));
    report(`${clients} clients that ${title} (${refused} refused)`, times);
  };
  await Promise.all([
    group("compile once a second", 25, show(source(0), "assembly"), 1000),
    group("run once a second", 10, { ...run(source(0)), input: "50" }, 1000),
    group("loop for ever, without pause", 10, run(ENDLESS), 0),
    group("flood their output, without pause", 5, run(FLOOD), 0),
  ]);
}

const server = await startServer();
await measureEdits(server);
await measureCrowd(server);
server.stop();
