// clangd is the judge of the compile_commands.json that `objmock test` writes.
import { spawn } from "node:child_process";
import fs from "node:fs";
import { expect } from "vitest";
import { expectAsNamed, runSuites, suite, words, writeAll } from "../helpers/suites.js";
import { ROOT } from "../helpers/toolchains.js";
import { test } from "../helpers/workspace.js";

/** What clangd finds wrong with a file, and what it offers after the first `objmock.` in it. */
async function askClangd(box, file) {
  await box.must(["clangd", "--version"]);
  const clangd = spawn("clangd", ["--background-index=false"], {
    cwd: box.folder,
    stdio: ["pipe", "pipe", "ignore"],
  });
  const send = (message) => {
    const text = JSON.stringify({ jsonrpc: "2.0", ...message });
    clangd.stdin.write(`Content-Length: ${Buffer.byteLength(text)}\r\n\r\n${text}`);
  };
  const text = box.text(file);
  const textDocument = { uri: `file://${box.path(file)}`, languageId: "c", version: 1, text };
  const before = text.slice(0, text.search(/(?<=objmock\.)(?!h")/)).split("\n");
  const position = { line: before.length - 1, character: before.at(-1).length };
  send({ id: 1, method: "initialize", params: { rootUri: `file://${box.folder}`, capabilities: {} } });
  send({ method: "textDocument/didOpen", params: { textDocument } });

  let received = "";
  let problems;
  for await (const chunk of clangd.stdout) {
    received += chunk;
    for (let header; (header = /^Content-Length: (\d+)\r\n\r\n/.exec(received));) {
      const end = header[0].length + Number(header[1]);
      if (received.length < end) break;
      const { id, method, params, result } = JSON.parse(received.slice(header[0].length, end));
      received = received.slice(end);
      if (method === "textDocument/publishDiagnostics" && !problems) {
        problems = params.diagnostics.map(({ message }) => message);
        send({ id: 2, method: "textDocument/completion", params: { textDocument, position } });
      }
      if (id !== 2) continue;
      clangd.kill();
      return { problems, offered: result.items.map(({ filterText }) => filterText) };
    }
  }
}

test.for(["", "--target cortex-m4"])(
  "clangd completes objmock. and shows no error: %s",
  async (args, { box }) => {
    fs.cpSync(`${ROOT}examples/driver`, box.folder, {
      recursive: true,
      filter: (file) => !file.endsWith("/build"),
    });
    await runSuites(box, [...words(args), "--list"]);
    expect(await askClangd(box, "uart_test.c")).toEqual({
      problems: [],
      offered: expect.arrayContaining(["clock_hz", "feed_watchdog", "uart_put"]),
    });
  },
);

test("it serves a test that does not compile yet, and one that this run leaves out", async ({ box }) => {
  suite(box, "int adc(void); int level(void) { return adc(); }", "test(t) { objmock.\n}");
  suite(box, "int one(void) { return 1; }", "test(t) {}", "other");
  await runSuites(box);
  await runSuites(box, ["other_test.c"]);
  expect((await askClangd(box, "unit_test.c")).offered).toEqual(expect.arrayContaining(["adc", "level"]));
});

test(
  "a project's own database is read and left alone, and ours is not read",
  { tags: ["quick"] },
  async ({ box }) => {
    suite(
      box,
      "#ifndef VALUE\n#define VALUE 0\n#endif\nint value(void) { return VALUE; }",
      "test(t) { assert_eq(VALUE, value()); }",
    );
    await expectAsNamed(box);
    await expectAsNamed(box);

    const own = [{ directory: box.folder, file: "unit.c", command: "cc -DVALUE=3 -c unit.c" }];
    writeAll(box, { "build/compile_commands.json": own });
    await expectAsNamed(box, ["--build-dir", "build"]);
    await expectAsNamed(box);
    expect(JSON.parse(box.text("build/compile_commands.json"))).toEqual(own);
    expect(box.text("build/objmock/compile_commands.json")).toContain("-DVALUE=3");
  },
);
