// The page, as a student uses it, in headless Chromium.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { after, before, test } from "node:test";
import { polyc, startBrowser, startServer } from "./support.js";

const DOUBLER = "fun main() int {\n  int n;\n  n = read;\n  n = n * (1 + 1);\n  print n endl;\n  return 3;\n}";
const MARKUP = "</script><img src=x onerror=document.body.remove()>@SETUP@";
let server, browser;
before(async () => ([server, browser] = await Promise.all([startServer(), startBrowser()])));
after(() => Promise.all([server.stop(), browser.close()]));

/** Runs `steps` on a fresh page, which may neither meet an error nor ask anything of another server. */
async function visit(url, steps, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1366, height: 680 }, ...options });
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.text().includes("Content Security Policy") && faults.push(message.text()));
  page.on("request", (request) => request.url().startsWith(url.split("#")[0]) || faults.push(request.url()));
  await page.goto(url);
  await steps(page);
  await page.close();
  assert.deepEqual(faults, []);
}

const sees = (page, selector, hasText) => page.locator(selector, { hasText }).first().waitFor();
const openTab = (page, name) => page.getByRole("tab", { name, exact: true }).click();

test("an error is marked in place as one types, with its explanation", () =>
  visit(server.url, async (page) => {
    await sees(page, "#view .row", "polyc_main:");
    await page.fill("#source", DOUBLER.replace("print n", "print m"));
    await sees(page, "#mirror .mark.error", /^m$/);
    await sees(page, "#notice", "has errors");
    await page.getByText("Explain E0301").click();
    await sees(page, "#problems pre", "Wrong:");

    await page.locator("#problems button").click();
    await page.keyboard.type("n");
    await page.locator("#problems li").waitFor({ state: "detached" });
    assert.equal(await page.inputValue("#source"), DOUBLER);
  }));

test("an error after a character of two UTF-16 units is marked at the right place", () =>
  visit(server.url, async (page) => {
    await page.selectOption("#language", "decaf");
    await page.fill("#source", "void main() { /* 😀 */ Print(oops); }");
    await sees(page, "#mirror .mark.error", /^oops$/);
  }));

test("a source line and what came from it light each other up, in every stage", () =>
  visit(server.url, async (page) => {
    await page.fill("#source", DOUBLER);
    const fromLine5 = {
      Tokens: "keyword print",
      "Syntax tree": "print",
      "Typed tree": "PrintI64",
      IR: "print_i64",
      "Control flow": "print_i64",
      "Machine IR": "print_i64",
      Assembly: "polyc_print_i64",
      "LLVM IR": "call void @polyc_print_i64",
    };
    for (const [tab, text] of Object.entries(fromLine5)) {
      const answered = page.waitForResponse("**/ask");
      await openTab(page, tab);
      await answered;
      await page.hover("#source", { position: { x: 100, y: 90 } });
      await sees(page, "#view .lit", text);
      await page.locator('#view [data-line="3"]:not(.removed)').first().hover();
      await sees(page, "#mirror .lit", "n = read;");
    }
  }));

test("stepping through the passes shows what each changed", () =>
  visit(server.url, async (page) => {
    await page.fill("#source", DOUBLER);
    await openTab(page, "IR");
    await sees(page, "#view .row", "fun @");
    await page.selectOption("#step", "0. lowering");
    await sees(page, "#view .row", "add 1i64, 1i64");
    let removed = [];
    while (!removed.some((row) => row.includes("add 1i64, 1i64"))) {
      const step = await page.inputValue("#step");
      await page.click("#next");
      await page.waitForFunction((old) => document.getElementById("step").value !== old, step);
      assert.notEqual(await page.inputValue("#step"), "0. lowering");
      removed = await page.locator("#view .removed").allTextContents();
    }
    await page.uncheck("#changes");
    assert.equal(await page.locator("#view .removed").first().isVisible(), false);

    await openTab(page, "Machine IR");
    await page.selectOption("#step", "0. isel");
    await sees(page, "#view .row", /%\d+ = /);
    await page.selectOption("#step", { label: await page.locator("#step option", { hasText: "regalloc" }).textContent() });
    await sees(page, "#view .row.added", /x\d+/);
  }));

test("a program runs on its input, with or without the sanitiser", () =>
  visit(server.url, async (page) => {
    await page.fill("#source", DOUBLER);
    await page.fill("#input", "21");
    await page.keyboard.press("Control+Enter");
    await sees(page, "#ending", "Exit status 3");
    assert.equal(await page.textContent("#output"), "42\n");

    await page.fill("#source", DOUBLER.replace("n = read;", ""));
    await page.check("#sanitise");
    await page.click("#run");
    await sees(page, "#output .error", "program.mini:4: runtime error");
  }));

test("languages bring their examples and variants", () =>
  visit(server.url, async (page) => {
    await page.selectOption("#language", "decaf");
    await sees(page, "#mirror", "void main()");
    await page.fill("#source", "int main() { return 0; }");
    await sees(page, "#problems li", "int-main");
    await page.click("#variants-title");
    await page.getByLabel("int-main").check();
    await page.locator("#problems li").waitFor({ state: "detached" });
    await page.selectOption("#target", "x86_64");
    await sees(page, "#view .row", "retq");
  }));

test("a link carries the program, its input and its options", async () => {
  let link;
  await visit(server.url, async (page) => {
    await page.fill("#source", `# é 😀\n${DOUBLER}`);
    await page.fill("#input", "5");
    await page.selectOption("#target", "armv7");
    await page.selectOption("#level", "1");
    await openTab(page, "Typed tree");
    await page.click("#share");
    await sees(page, "#share", /Copied|address bar/);
    link = page.url();
  });
  await visit(link, async (page) => {
    await sees(page, "#view .row", "Function main");
    const values = await Promise.all(["#source", "#input", "#target", "#level"].map((field) => page.inputValue(field)));
    assert.deepEqual(values, [`# é 😀\n${DOUBLER}`, "5", "armv7", "1"]);
  });
  await visit(link.slice(0, -20), (page) => sees(page, "#output", "This link is damaged"));
});

test("the keyboard alone reaches the stages and their rows", () =>
  visit(server.url, async (page) => {
    await page.fill("#source", DOUBLER);
    const focusedRole = () => page.evaluate(() => document.activeElement.role);
    for (let presses = 0; presses < 12 && (await focusedRole()) !== "tab"; presses++) await page.keyboard.press("Tab");
    await page.keyboard.press("Home");
    await sees(page, "#view .row", "1:1 keyword fun");
    await page.keyboard.press("Tab");
    assert.equal(await focusedRole(), "tabpanel");
    await page.keyboard.press("ArrowDown");
    const line = await page.getAttribute("#view .current", "data-line");
    assert.equal(await page.textContent("#mirror .lit"), DOUBLER.split("\n")[line - 1]);
  }));

test("the page follows light and dark, and fits a laptop's screen", async () => {
  const brightness = (page) => page.evaluate(() => Number(getComputedStyle(document.body).backgroundColor.match(/\d+/)));
  const overflows = () => document.body.scrollWidth > innerWidth || document.body.scrollHeight > innerHeight;
  const steps = async (page) => {
    await sees(page, "#view .row", "polyc_main:");
    assert.equal(await page.evaluate(overflows), false);
    assert.ok((await brightness(page)) < 64);
    await page.click("#theme");
    assert.ok((await brightness(page)) > 192);
  };
  await visit(server.url, steps, { colorScheme: "dark" });
});

test("the user's text stays text, in the served page and in an offline one", async () => {
  const folder = mkdtempSync(`${tmpdir()}/polyc-page-`);
  writeFileSync(`${folder}/a.decaf`, `void main() {\n  Print("${MARKUP}", 1 + 1);\n}`);
  execFileSync(polyc, ["explore", "a.decaf", "-o", "a.html"], { cwd: folder });
  const served = await startServer(`${folder}/a.decaf`);
  const steps = async (page) => {
    for (const tab of ["Tokens", "Control flow", "LLVM IR", "IR"]) {
      await openTab(page, tab);
      await sees(page, "#view", MARKUP);
    }
    await page.selectOption("#step", "0. lowering");
    await sees(page, "#view .row", "add 1, 1");
    await sees(page, "#mirror", MARKUP);
    assert.equal(await page.locator("img").count(), 0);
  };
  try {
    await visit(`file://${folder}/a.html`, steps);
    await visit(served.url, async (page) => {
      await steps(page);
      await page.click("#run");
      await sees(page, "#output", `${MARKUP}2`);
    });
  } finally {
    served.stop();
    rmSync(folder, { recursive: true });
  }
});
