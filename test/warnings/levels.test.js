/** @module-tag quick */
import fs from "node:fs";
import { expect } from "vitest";
import { WARNING_CODES } from "../../src/warnings/codes.ts";
import { levelIn } from "../../src/warnings/levels.ts";
import { runSuites, suite, writeAll } from "../helpers/suites.js";
import { ROOT } from "../helpers/toolchains.js";
import { test } from "../helpers/workspace.js";

test("each code heads one entry of docs/warnings.md", () => {
  const page = fs.readFileSync(`${ROOT}docs/warnings.md`, "utf8");
  const headed = [...page.matchAll(/^\| `([a-z-]+)` \|/gm)].map(([, code]) => code);
  expect(headed.sort()).toEqual([...WARNING_CODES].sort());
});

test.for([
  [{}, undefined],
  [{ silence: ["all"] }, "silent"],
  [{ silence: ["all"], failOn: ["clone"] }, "error"],
  [{ silence: ["clone"], failOn: ["all"] }, "silent"],
  [{ silence: ["clone"], failOn: ["clone"] }, "error"],
])("%j gives a clone the level %s", ([choices, level]) => {
  expect(levelIn(choices, "clone")).toBe(level);
});

test("a rewrite prints the code, and writes nothing if that is an error", async ({ box }) => {
  await box.compile(
    "unit.c",
    "static int inner(int x) { return x + 1; } int top(int x) { return inner(x); }",
    "-O2 -g",
  );
  const wrap = (...options) => box.tryWrap("unit.o", "-o", "out.o", ...options);

  expect(await wrap("--fail-on", "inlined")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/: error: .*\n.*\[inlined\]\n$/),
  });
  expect(fs.existsSync(box.path("out.o"))).toBe(false);
  expect(await wrap()).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/: warning: .*\[inlined\]\n$/),
  });
  expect(await wrap("--strict", "--silence", "inlined")).toMatchObject({ status: 0, stderr: "" });
  expect(await wrap("--silence", "inlnied")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("did you mean inlined?"),
  });
});

test("generate leaves no files behind an error, so that Make tries again", async ({ box }) => {
  await box.compile("unit.c", "int unknown(void); int top(void) { return unknown(); }");
  const { status, stderr } = await box.objmock("generate", "unit.o", "--fail-on", "all");
  expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringContaining("[no-prototype]") });
  expect(fs.existsSync(box.path("mocks.h"))).toBe(false);
});

test("in objmock test, an option wins over the environment, and that over the settings", async ({ box }) => {
  suite(box, "double dose(void) { return 9e-7; }", "test(tiny) { assert_eq(1e-7, dose()); }");
  writeAll(box, { "objmock.json": { failOn: ["tiny-values"] } });
  const env = { OBJMOCK_SILENCE: "all" };

  expect(await runSuites(box)).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("1 error from --fail-on"),
  });
  expect((await box.objmock("test", "--tap")).stdout).toMatch(/^not ok .*tiny-values/m);
  expect(await runSuites(box, [], { env })).toMatchObject({ status: 0, stderr: "" });
  expect(await runSuites(box, ["--fail-on", "tiny-values"], { env })).toMatchObject({ status: 1 });
});
