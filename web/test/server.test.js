// The server, as a client that is not its own page may treat it.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, readdirSync } from "node:fs";
import http from "node:http";
import net from "node:net";
import { after, before, test } from "node:test";
import { ENDLESS, FLOOD, polyc, root, run, show, startServer } from "./support.js";

const ANSWER = "void main() { Print(6 * 7); }";
let server;
before(async () => (server = await startServer()));
after(() => server.stop());

async function statusOf(path, headers = {}, method = "GET") {
  const [response] = await once(http.request(server.url, { path, headers, method }).end(), "response");
  response.resume();
  return response.statusCode;
}

test("every example has every stage, with rows that know their lines, and runs as its .out file says", async () => {
  const languages = { mini: "mini", mc: "minic", fmj: "fdmj", slp: "slp", decaf: "decaf", java: "psu" };
  const read = (name) => readFileSync(`${root}/examples/${name}`, "utf8");
  const files = readdirSync(`${root}/examples`);
  for (const file of files) {
    const [name, extension] = file.split(".");
    const language = languages[extension];
    if (!language) continue;
    for (const stage of ["tokens", "syntax", "typed", "ir", "graph", "machine-ir", "assembly", "llvm-ir"]) {
      const { view } = await server.ask(show(read(file), stage, { language, target: "armv7" }));
      const rows = view.rows ?? view.graphs.flatMap((graph) => graph.blocks).flatMap((block) => block.rows);
      const lines = rows.flatMap((row) => row.line ?? []);
      // PSU's own format for trees has no lines.
      assert.equal(lines.length > 0, language !== "psu" || stage !== "syntax", `${file} ${stage}`);
      assert.ok(Math.max(...lines) <= read(file).split("\n").length, `${file} ${stage}`);
    }
    const input = files.includes(`${name}.in`) ? read(`${name}.in`) : "";
    const { output } = await server.ask({ ...run(read(file), { language }), input });
    assert.equal(output, read(`${name}.out`), file);
  }
});

test("loops are explained, and the assembly is that of the command line", async () => {
  const source = `public int main() { int[] a; int i = 0; int sum = 0; a = new int[getint()]; i = getarray(a) * 0;
    while (i < length(a)) { sum = sum + a[i]; i = i + 1; }
    while (getint()) putint(sum);
    return 0; }`;
  const rowsOf = async (stage) => (await server.ask(show(source, stage, { language: "fdmj" }))).view.rows;
  const verdicts = (await rowsOf("vectors")).filter(({ text }) => text.startsWith("This loop"));
  assert.deepEqual(verdicts, [
    { text: "This loop is vectorised:", line: 2 },
    { text: "This loop is not vectorised:", line: 3 },
  ]);
  const listing = execFileSync(polyc, ["--lang=fdmj", "--target=aarch64", "--emit=asm", "-"], { input: source });
  const shown = (await rowsOf("assembly")).map(({ text }) => `${text}\n`).join("");
  assert.equal(shown, String(listing).replace("<stdin>", "program.fmj"));
});

test("a graph has an edge for each way out of each block", async () => {
  const source = 'string f() { return "b0"; }\nvoid main() { while (ReadInteger() > 0) Print(f()); }';
  const { view } = await server.ask(show(source, "graph", { level: 0 }));
  const graphOf = (name) => view.graphs.find(({ heading }) => heading.startsWith(`fun @${name}(`));
  assert.deepEqual(graphOf("f").edges, []);
  const kinds = graphOf("main").edges.map(({ kind, is_reversed }) => (is_reversed ? "back" : kind));
  assert.deepEqual([...new Set(kinds)].sort(), ["back", "false", "jump", "true"]);
});

test("each limit gets a refusal that names it, and the server lives on", async () => {
  const recursion = "int f(int n) { return 1 + f(n + 1) * f(n); } void main() { f(0); }";
  const hoard = "struct S { struct S a; struct S b; };\nfun main() int { struct S s, t; while (true) { t = new S; t.a = s; t.b = s; s = t; } return 0; }";
  const expectations = [
    [show(" ".repeat(70_000), "tokens"), /larger than the explorer's limit of 64 KiB/],
    [{ ...run(ANSWER), input: " ".repeat(70_000) }, /the input is larger/],
    [show(ANSWER, "tokens", { language: "cool" }), /no language `cool`/],
    [show(ANSWER, "tokens", { variants: ["x"] }), /no variant `x`/],
    [show(ANSWER, "tokens", { level: 3 }), /no level 3/],
    [show(ANSWER, "tokens", { target: "mips" }), /mips/],
    [show(ANSWER, "object"), /unknown variant `object`/],
    [run(ENDLESS), /run for 2 seconds/],
    [run(FLOOD), /print 64 KiB/],
    [run(recursion), /stack overflow|run for 2 seconds/],
    [run(hoard, { language: "mini", level: 0 }), /memory|run for 2 seconds/],
    [run("void main() { oops }"), /has errors/],
  ];
  for (const [request, message] of expectations) {
    const { refusal, error } = await server.ask(request);
    assert.match(refusal ?? error, message);
  }
  assert.equal((await server.ask(run(FLOOD))).output.length, 64 << 10);
  assert.equal((await server.ask(run(ENDLESS))).output, "1");
  assert.equal((await server.ask(run(ANSWER))).output, "42");
});

test("a compilation that outgrows its limits is killed", async () => {
  // Each function uses one more outer variable, so the code grows with the square of the source.
  let source = "fun main() -> int {\n";
  for (let n = 0; n < 900; n++) source += `var v${n}: int = read(); fun f${n}() -> int { return v${n} + ${n ? `f${n - 1}()` : 0}; }\n`;
  const { code, refusal } = await server.ask(show(`${source}return f899(); }`, "ir", { language: "minic" }));
  assert.equal(code, 422);
  assert.match(refusal, /needs more than the explorer's limit/);
  assert.equal((await server.ask(run(ANSWER))).output, "42");
});

test("a crowd of endless programs meets a bounded queue, and does not keep anyone from compiling", async () => {
  const leaving = new AbortController();
  const options = { method: "POST", headers: { "Content-Type": "application/json" }, signal: leaving.signal };
  const crowd = Array.from({ length: 100 }, () => fetch(`${server.url}ask`, { ...options, body: JSON.stringify(run(ENDLESS)) }));
  const first = await Promise.race(crowd);
  assert.equal(first.status, 503);
  assert.match((await first.json()).refusal, /busy/);
  assert.equal((await server.ask(show(ANSWER, "assembly"))).code, 200);

  // Those who hang up give up their places.
  leaving.abort();
  await Promise.allSettled(crowd);
  assert.equal((await server.ask(show(ANSWER, "tokens"))).code, 200);
  assert.equal((await server.ask(run(ANSWER))).output, "42");
});

test("a client that never finishes its request holds up nobody", async () => {
  const idler = net.connect(new URL(server.url).port, "127.0.0.1");
  idler.write("POST /ask HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\nContent-Length: 9\r\n\r\n{");
  const reply = once(idler, "data");
  assert.equal((await server.ask(run(ANSWER))).output, "42");
  assert.match(String(await reply), /408/);
  idler.destroy();
});

test("on loopback, foreign Host and Origin headers are refused", async () => {
  const { host } = new URL(server.url);
  for (const Host of [host, "localhost:9", "[::1]"]) assert.equal(await statusOf("/", { Host }), 200, Host);
  for (const Host of ["example.invalid", "localhost.example.invalid", "127.0.0.1.example.invalid"]) {
    assert.equal(await statusOf("/", { Host }), 403, Host);
  }
  assert.equal(await statusOf("/", { Origin: `http://${host}` }), 200);
  for (const Origin of ["http://example.invalid", "null", "http://127.0.0.1:9"]) {
    assert.equal(await statusOf("/ask", { Origin }, "POST"), 403, Origin);
  }
  assert.equal(await statusOf("/ask", { "Content-Type": "text/plain" }, "POST"), 415);
});

test("no path gives a file of the server's", async () => {
  for (const path of ["/package.json", "/../Cargo.toml", "/%2e%2e/Cargo.toml", "/src/main.js"]) {
    assert.equal(await statusOf(path), 404, path);
  }
});
