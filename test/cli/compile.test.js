// objmock cflags, objmock cc and objmock inspect.
import fs from "node:fs";
import { expect } from "vitest";
import { CLANG, CORTEX_M4, GCC, ROOT } from "../helpers/toolchains.js";
import { test } from "../helpers/workspace.js";

const TEMPTING = `#include <ctype.h>\n#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>
  volatile int sink;
  static int ready(void) { return 1; }
  static int square(int x) { return x * x; }
  static int twin(int x) { return x * x; }
  static inline int next(int x) { return x + 1; }
  static void nothing(void) {}
  static int down(int n) { if (n < 2) return 1; return down(n - 1); }
  int constant(int unused) { return 3; }
  int run(int x, char *text) {
    char copy[8];
    nothing(); square(1); printf("hi\\n"); memcpy(copy, text, 4); strcpy(text, "ab"); free(malloc(3));
    for (int i = 0; i < 2; i++) sink = strlen(text);
    return ready() + square(x) + square(x) + twin(x) + next(x) + constant(2) + down(x) + abs(x) + atoi(text) + putchar(x) + copy[0];
  }`;
const COUNTS = {
  nothing: 1,
  square: 3,
  printf: 1,
  memcpy: 1,
  strcpy: 1,
  malloc: 1,
  free: 1,
  strlen: 2,
  ready: 1,
  twin: 1,
  next: 1,
  constant: 1,
  down: 3,
  abs: 1,
  atoi: 1,
  putchar: 1,
};

test.for([GCC, CLANG, CORTEX_M4])(
  "$name: with cflags, every call survives at each level",
  async (toolchain, { box }) => {
    const { stdout } = await box.use(toolchain).objmock("cflags", "--cc", toolchain.compile.join(" "));
    const check = `int run(int, char *); int main(void) {
    char text[] = "text";
    objmock.down.func = objmock_real(down); objmock.ready.retval = 50; objmock.twin.retval = 5; objmock.memcpy.func = objmock_real(memcpy);
    CHECK(56 + 't', run(3, text));
    ${Object.entries(COUNTS)
      .map(([name, count]) => `CHECK(${count}, objmock.${name}.call_count);`)
      .join("")} DONE(); }`;
    for (const level of ["-O0", "-O1", "-O2", "-O3", "-Os"]) {
      expect(
        await box.checkWithMocks(TEMPTING, check, { flags: `${stdout.trim()} ${level} -D_FORTIFY_SOURCE=2` }),
        level,
      ).toBe("ok");
    }
  },
);

test("cflags leaves out what a compiler rejects", async ({ box }) => {
  box.write("old-cc", '#!/bin/sh\ncase "$*" in *modref*) exit 1;; esac\nexec gcc "$@"\n');
  fs.chmodSync(box.path("old-cc"), 0o755);
  const { stdout } = await box.objmock("cflags", "--cc", "./old-cc");
  expect(stdout).toContain("-fno-ipa-sra");
  expect(stdout).not.toContain("modref");
});

test("objmock cc stands in for the compiler in a Makefile", { tags: ["quick"] }, async ({ box }) => {
  box.write("unit.c", "static int ready(void) { return 1; } int run(void) { return ready(); }");
  box.write("main.c", "int run(void); int __wrap_ready(void) { return 7; } int main(void) { return run(); }");
  box.write("Makefile", "CFLAGS = -O2 -MD\nprogram: unit.o main.o\n\t$(CC) $^ -o $@\n");

  await box.must(["make", `CC=${process.execPath} ${ROOT}dist/objmock.js cc --symbol ready -- gcc`]);

  expect((await box.try(["./program"])).status).toBe(7);
  expect((await box.objmock("cc", "--", "gcc", "-E", "-P", "unit.c")).stdout).toContain("static int ready");
  expect((await box.objmock("cc", "--", "gcc", "unit.c", "main.c")).stderr).toMatch(
    /^unit.c: warning: it was compiled and linked in one step/,
  );
  expect(await box.objmock("cc", "--", "gcc", "-c", "missing.c")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("missing.c"),
  });
});

const INSPECTED = `int outside(int);
  static inline __attribute__((always_inline)) int gone(int x) { return x + 1; }
  static int inner(int x) { return outside(x); }
  int run(int x) { return inner(gone(x)); }`;

test("objmock cc leaves no object that --strict refused", { tags: ["quick"] }, async ({ box }) => {
  box.write("unit.c", INSPECTED);
  expect((await box.objmock("cc", "--strict", "--", "gcc", "-g", "-c", "unit.c")).status).toBe(1);
  expect(fs.readdirSync(box.folder)).toEqual(["unit.c"]);
});

test.for(["o", "s"])(
  "inspect shows each call of a .%s as a table, as JSON and as a graph",
  async (form, { box }) => {
    const file = await box.compile("unit.c", INSPECTED, "-g", form);
    const before = box.bytes(file);

    expect((await box.objmock("inspect", file)).stdout).toMatch(
      /2 of 3 calls can be mocked\n.*\ngone +static +run +unit.c:4 +NO\n +why: +it was inlined here\n +cure: .*\ninner +static +run +unit.c:4 +yes\n/,
    );
    expect(
      JSON.parse((await box.objmock("inspect", "--json", file)).stdout).files[0].functions,
    ).toMatchObject([
      { name: "gone", calls: [{ caller: "run", mockable: false, problem: { kind: "inlined" } }] },
      { name: "inner", linkage: "static", calls: [{ caller: "run", source: "unit.c:4", mockable: true }] },
      { name: "outside", linkage: "external", calls: [{ caller: "inner" }] },
      { name: "run", calls: [] },
    ]);
    box.write("calls.dot", (await box.objmock("inspect", "--dot", file)).stdout);
    expect(await box.must(["dot", "-Tplain", "calls.dot"])).toMatch(/edge run gone .* dashed red/);
    expect(box.bytes(file)).toEqual(before);
  },
);
