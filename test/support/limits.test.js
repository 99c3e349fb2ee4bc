// Input that is endless, or that grows without bound when it is read, is refused within seconds.
import fs from "node:fs";
import { expect } from "vitest";
import { ROOT } from "../helpers/toolchains.js";
import { test } from "../helpers/workspace.js";

const MANY = 50_000;
const each = (count, line) => Array.from({ length: count }, (_, index) => line(index, index + 1)).join("\n");

function capped(box, ...args) {
  const command = [process.execPath, "--max-old-space-size=1024", `${ROOT}dist/objmock.js`, ...args];
  return box.try(command, { timeout: 60_000 });
}

const CODE = ".text\n.type f,@function\nf: movl $1, %eax\ncall g\nret\n.type g,@function\ng: ret\n";
const macros = (count, body) =>
  `.macro m0 a\nnop\n.endm\n${each(count, (last, next) => `.macro m${next} a\n${body(`m${last}`)}\n.endm`)}\nm${count} x`;

test.for([
  ["macros that nest", () => macros(1000, (inner) => inner), /256 levels/],
  ["macros that double", () => macros(60, (inner) => `${inner}\n${inner}`), /1000000 statements/],
  ["arguments that double", () => macros(60, (inner) => `${inner} \\a\\a`), /limit of 1 MB/],
  ["a chain of aliases", () => each(MANY, (last, next) => `.set a${next}, a${last}`), /256 levels/],
  ["a long line", () => `.ascii "${"a".repeat(20_000_000)}"`, /lines is past objmock's limit of 1 MB/],
  ["vast debug data", () => `.section .debug_info\n${".zero 1000000\n".repeat(MANY)}`, /limit of 64 MB/],
])("assembly with %s is refused", async ([, make, message], { box }) => {
  const { status, stderr } = await capped(box, "wrap", box.write("big.s", `${CODE}${make()}\n`));
  expect(status).toBe(1);
  expect(stderr).toMatch(/^big.s: error: .+\n {2}\S.+\n$/);
  expect(stderr).toMatch(message);
});

test.for([
  ["blank lines", "\n".repeat(20 * MANY)],
  ["numeric labels", "1: jmp 1b\n".repeat(MANY)],
  ["a string that is not closed", `"${'\\"'.repeat(4 * MANY)}`],
  ["comments that are not closed", "/* ".repeat(4 * MANY)],
])("assembly with very many %s is rewritten", async ([, text], { box }) => {
  expect((await capped(box, "wrap", box.write("big.s", `${CODE}${text}\n`))).status).toBe(0);
  expect(box.text("big.s")).toMatch(/call g\S+seam/);
});

test.for([
  ["stars", `int ${"*".repeat(MANY)}f(void);`, /256 levels/],
  ["arrays", `void f(int a${"[1]".repeat(MANY)});`, /256 levels/],
  ["parentheses", `__attribute__((cold)) int f(int ${"(".repeat(MANY)}a${")".repeat(MANY)});`, /256 levels/],
  ["parameters", `void f(${"int, ".repeat(MANY)} int);`, /4096 parts/],
  [
    "doublings",
    `int v0;${each(60, (last, next) => `void v${next}(typeof(v${last}), typeof(v${last}));`)}`,
    /4096 parts/,
  ],
])("a declaration with too many %s is refused", async ([, text, message], { box }) => {
  const { status, stderr } = await capped(box, "generate", "--header", box.write("big.h", text));
  expect(status).toBe(1);
  expect(stderr).toMatch(/big.h:\d+: error: cannot read the declaration/);
  expect(stderr).toMatch(message);
});

test("an endless or enormous file is refused", async ({ box }) => {
  fs.truncateSync(box.path(box.write("sparse.o", "")), 2 ** 31);
  expect((await capped(box, "wrap", "sparse.o")).stderr).toMatch(/^sparse.o: error: .*limit of 1024 MB/);
  expect((await capped(box, "wrap", "/dev/zero")).stderr).toMatch(/^\/dev\/zero: error: .*limit of 64 MB/);
  await box.compile("code.s", ".text\nf: .zero 40000000\n");
  expect((await capped(box, "wrap", "code.o")).stderr).toMatch(/^code.o: error: its code .*limit of 32 MB/);
});

test("a chain of 5,000 calls takes seconds", async ({ box }) => {
  const chain = each(5000, (last, next) => `static int f${next}(int x) { return f${last}(x) + 1; }`);
  await box.compile("chain.c", `int f0(int x) { return x; }\n${chain}\nint top(int x) { return f5000(x); }`);
  expect(await capped(box, "wrap", "--strict", "chain.o")).toMatchObject({ status: 0, stderr: "" });
  const check =
    "int top(int); int __wrap_f7(int x) { return x; } int main(void) { CHECK(4993, top(0)); DONE(); }";
  expect(await box.check(check, ["chain.o"])).toBe("ok");
});
