// An object with no header and no source is mocked from its debug information.
import fs from "node:fs";
import { expect } from "vitest";
import { CLANG, combinations, CORTEX_M4, GCC } from "../helpers/toolchains.js";
import { STRICT_WARNINGS, test } from "../helpers/workspace.js";

const UNIT = `#include <stdarg.h>\n#include <stdint.h>\n#include <stdio.h>\n#include <time.h>
  typedef enum { IDLE, BUSY = -4 } mode;
  typedef struct node { struct node *next; union { uint16_t word; struct { uint8_t low, high; }; }; } node_t;
  struct __attribute__((packed)) wire { char tag; uint32_t value; unsigned flag : 1, : 3, count : 9; };
  typedef struct { mode mode; node_t first; double gain[2]; struct wire wire; struct timespec when; int (*done)(node_t *); } config;
  static int apply(config c, const node_t *list, FILE *log) { return c.mode + list->word + !log; }
  static int sum(int n, va_list rest) { return n + va_arg(rest, int); }
  int run(int n, ...) {
    config c = {BUSY, {0, {0x102}}, {1, 2}, {'t', 77, 1, 300}, {5, 6}, 0};
    static node_t list = {0, {9}};
    va_list rest;
    va_start(rest, n);
    return apply(c, &list, 0) + sum(n, rest);
  }`;
const CHECK = `#include <time.h>\n#include "mocks.h"\nint run(int, ...);
  int main(void) {
    objmock.apply.retval = 40; objmock.sum.func = objmock_real(sum);
    CHECK(43, run(1, 2));
    config c = objmock.apply.args.arg0;
    CHECK(BUSY, c.mode); CHECK(1, c.first.high); CHECK(2, c.gain[1]); CHECK(77, c.wire.value); CHECK(300, c.wire.count);
    CHECK(6, c.when.tv_nsec); CHECK(9, objmock.apply.args.arg1->word);
    DONE();
  }`;

test.for(
  combinations({
    toolchain: [GCC, CLANG, CORTEX_M4],
    flags: ["-gdwarf-4", "-gdwarf-5 -gz", "-gdwarf-4 -fdebug-types-section"],
  }),
)("$toolchain.name $flags: a static with a struct parameter", async ({ toolchain, flags }, { box }) => {
  await box.use(toolchain).compile("unit.c", UNIT, flags);
  fs.rmSync(box.path("unit.c"));
  await box.binutil("ar", "rc", "vendor.a", "unit.o");

  expect(await box.generate("vendor.a --exclude mem*")).toEqual(["apply", "sum"]);
  await box.wrap("--symbols-from", "mocks/mocks.symbols", "vendor.a");

  const mocks = await box.compile("mocks/mocks.c", undefined, STRICT_WARNINGS);
  expect(await box.check(CHECK, [mocks], { linkFlags: "vendor.a" })).toBe("ok");
});

test("sections compressed with zstd are read", async ({ box }) => {
  await box.compile("unit.c", UNIT, "-g");
  await box.must(["objcopy", "--compress-debug-sections=zstd", "unit.o"]);
  expect(await box.generate("unit.o")).toEqual(["apply", "sum"]);
});

test("a function with no prototype anywhere is named, with what to pass", async ({ box }) => {
  await box.compile(
    "unit.c",
    "int outside(int); static int inner(void) { return outside(1); } int run(void) { return inner(); }",
  );
  const { status, stderr } = await box.objmock("generate", "unit.o");
  expect(status).toBe(0);
  expect(stderr).toMatch(/unit.o: warning: outside has no prototype.*\n {2}pass the header/);
  expect(stderr).toMatch(/unit.o: warning: inner has no prototype.*\n {2}pass its source/);
});

test("objmock prototypes prints what a header, and an object, declare", async ({ box }) => {
  box.write(
    "api.h",
    "#include <stddef.h>\ntypedef struct pin { int number; } pin_t;\nextern int level;\nvoid (*attach(pin_t *pin, size_t n, ...))(int);",
  );
  await box.compile(
    "unit.c",
    '#include "api.h"\nvoid (*attach(pin_t *pin, size_t n, ...))(int) { return 0; }',
    "-g",
  );
  const attach = "void (*attach(pin_t *pin, size_t n, ...))(int)";

  expect((await box.objmock("prototypes", "api.h")).stdout).toBe(
    `struct pin {\n    int number;\n};\ntypedef struct pin pin_t;\n\nextern int level;\n\n${attach};\n`,
  );
  const { functions, types } = JSON.parse((await box.objmock("prototypes", "--json", "unit.o")).stdout);
  expect(functions).toMatchObject([
    { declaration: attach, variadic: true, line: 2, parameters: [{ name: "pin" }, { type: "size_t" }] },
  ]);
  expect(types.map(({ name }) => name)).toContain("struct pin");
});
