import fs from "node:fs";
import { expect } from "vitest";
import { combinations, fixture, ROOT } from "../../helpers/toolchains.js";
import { test } from "../../helpers/workspace.js";

function make(box, ...args) {
  if (!fs.existsSync(box.path("Makefile"))) fs.cpSync(fixture("cutest"), box.folder, { recursive: true });
  return box.try(["make", `CUTEST_MK=${ROOT}runtime/cutest/cutest.mk`, "CC=gcc", ...args]);
}

test.for(combinations({ cc: ["gcc", "clang"], flags: ["-fPIE -pie", "-fno-PIE -no-pie"] }))(
  "a CUTest suite passes with $cc $flags",
  async ({ cc, flags }, { box }) => {
    const { status, stdout, stderr } = await make(box, "check", `CC=${cc}`, `CUTEST_CFLAGS=${flags}`);
    expect(status, stdout + stderr).toBe(0);
    expect(stdout).toMatch(/\.{11,12}S\.?\n[^]*extended\n$/);
    expect(
      await box.must(["xmllint", "--xpath", "string(//testsuite/@tests)", "store_test.junit_report.xml"]),
    ).toBe("12\n");
  },
);

test("the runner's flags, and the other targets", async ({ box }) => {
  expect((await make(box, "store_test", "CUTEST_CFLAGS=-DBROKEN -w")).status).toBe(0);
  const run = (...args) => box.try(["./store_test", ...args]);

  expect((await run("-p")).stdout).toMatch(/^the_file_has_the_units_macros_and_cutests\n(\w+\n){13}$/);
  expect((await run("--help")).stdout).toContain("--segfault-recovery");
  expect(await run("-n", "is_skipped")).toMatchObject({ status: 0, stdout: "S" });
  expect((await run("-v", "variadics_pass_through")).stdout).toBe(
    "[PASS]: variadics_pass_through\n1 passed, 0 failed, 0 skipped\n",
  );
  expect((await run("crashes")).status).toBe("SIGSEGV");

  const { status, stdout } = await run("-s", "-j");
  expect(status).toBe(1);
  expect(stdout).toMatch(
    /SFE\n[^]*store_test.c:\d+: assert_eq\(1, 2\) failed: expected 1, got 2\n.*expected "<a>", got "b"\n.*pair 1 is not pair 2/,
  );
  expect(
    await box.must([
      "xmllint",
      "--xpath",
      "count(//failure|//error|//skipped)",
      "store_test.junit_report.xml",
    ]),
  ).toBe("3\n");
  expect((await run("-l", "fails_three_times")).stdout).toBe("F\n");
  expect(box.text("store_test.log")).toContain("expected 1, got 2");
  expect((await make(box, "check", "CUTEST_CFLAGS=-DBROKEN -w")).status).toBe(2);

  expect((await make(box, "cutest_info")).stdout).toContain(`CUTEST_SRC_DIR = ${box.path("src")}`);
  await make(box, "clean");
  expect(fs.readdirSync(box.folder).sort()).toEqual(fs.readdirSync(fixture("cutest")).sort());
});

test("CUTEST_IFLAGS reaches the unit", async ({ box }) => {
  fs.cpSync(fixture("cutest"), box.folder, { recursive: true });
  box.write("elsewhere/extra.h", "");
  box.write("src/plain.c", `#include "extra.h"\n${box.text("src/plain.c")}`);
  expect((await make(box, "plain_test")).stderr).toContain("extra.h");
  expect((await make(box, "plain_test", "CUTEST_IFLAGS=-Ielsewhere")).status).toBe(0);
});

test.for(["valgrind", "sanitize", "LENIENT=0", "coverage"])("make %s", async (goal, { box }) => {
  fs.cpSync(fixture("cutest"), box.folder, { recursive: true });
  fs.rmSync(box.path("store_test.c"));
  if (goal === "coverage")
    fs.appendFileSync(box.path("Makefile"), `include ${ROOT}runtime/cutest/coverage.mk\n`);
  const { status, stdout, stderr } = await make(box, goal);
  expect(status, stderr).toBe(0);
  expect(stdout).toMatch(goal === "coverage" ? /lines: 100.0%/ : /^\.\n/);
});

test(
  "CUTest's own rules: the actual value is cut down, and libc's helpers have mocks",
  { tags: ["quick"] },
  async ({ box }) => {
    box.write("Makefile", "include $(CUTEST_MK)\n");
    box.write("word.c", "#include <ctype.h>\nint is_blank(int letter) { return isspace(letter) != 0; }\n");
    box.write(
      "word_test.c",
      `#include "cutest.h"
    test(narrows) { assert_eq(1, 1.75); assert_eq((char)0, 256); }
    test(has_helper) {
        cutest_mock.__ctype_b_loc.func = __ctype_b_loc;
        assert_eq(1, is_blank(' '));
        assert_eq(1, cutest_mock.__ctype_b_loc.call_count);
    }`,
    );
    expect(await make(box, "check")).toMatchObject({ status: 0, stdout: "..\n" });
  },
);

/** A Makefile, and one suite whose unit is `unit`. */
function project(box, unit, tests) {
  box.write("Makefile", "include $(CUTEST_MK)\n");
  box.write("part.c", `#include <stdlib.h>\n${unit}`);
  box.write("part_test.c", `#include "cutest.h"\n${tests}`);
}

test.for([
  [
    "valgrind",
    "int fault(void) { char *bytes = malloc(4); bytes[4] = 1; free(bytes); return 0; }",
    "Invalid write of size 1",
  ],
  ["valgrind", "int fault(void) { return malloc(40) == NULL; }", "40 bytes in 1 blocks are definitely lost"],
  [
    "sanitize",
    "int fault(void) { char *bytes = malloc(4); bytes[4] = 1; free(bytes); return 0; }",
    "heap-buffer-overflow",
  ],
  ["sanitize", "int most = 2147483647; int fault(void) { return most + 1 == 0; }", "signed integer overflow"],
])("make %s finds what make check does not: %s", async ([goal, unit, finding], { box }) => {
  project(box, unit, "module_test(runs) { assert_eq(0, fault()); }");
  expect((await make(box, "check")).status).toBe(0);
  const { status, stderr } = await make(box, goal);
  expect(status).toBe(2);
  expect(stderr).toContain(finding);
});

test("LENIENT=0 compares strings by their address", async ({ box }) => {
  project(
    box,
    'char *word(void) { static char text[] = "a"; return text; }',
    'test(same) { assert_eq("a", word()); }',
  );
  expect((await make(box, "check")).status).toBe(0);
  expect((await make(box, "check", "LENIENT=0")).stdout).toMatch(/^F\n/);
});

test(
  "the shared runner stops a hang, and does not take an exit for a pass",
  { tags: ["quick"] },
  async ({ box }) => {
    project(
      box,
      "static int count; int next(void) { return ++count; } void leave(void) { exit(0); }",
      `test(first) { assert_eq(1, next()); }
     test(hangs) { for (;;) {} }
     test(shares_statics) { assert_eq(2, next()); }
     module_test(exits) { leave(); }
     test(never_runs) {}`,
    );
    await make(box, "part_test");
    const { status, stdout, stderr } = await box.try(["./part_test", "-s"], {
      env: { OBJMOCK_TIMEOUT: "2" },
    });
    expect({ status, stdout }).toEqual({ status: 1, stdout: ".E." });
    expect(stderr).toContain("exits called exit, so the tests after it did not run");
  },
);

test("make coverage counts only the unit, when the build is beside it", async ({ box }) => {
  box.write("Makefile", `include $(CUTEST_MK)\ninclude ${ROOT}runtime/cutest/coverage.mk\n`);
  box.write("pump.c", "int adc(void);\nint level(void) { return adc(); }\n");
  box.write("pump_test.c", '#include "cutest.h"\ntest(reads) { assert_eq(0, level()); }\n');
  expect((await make(box, "coverage")).stdout).toContain("lines: 100.0% (1 out of 1)");
});
