import fs from "node:fs";
import { expect } from "vitest";
import { fixture, ROOT } from "../../helpers/toolchains.js";
import { test } from "../../helpers/workspace.js";

const NALA = `${process.execPath} ${ROOT}dist/objmock.js nala`;
const make = (box, ...args) => box.try(["make", "-s", `NALA=${NALA}`, ...args]);

function copySuite(box) {
  fs.cpSync(fixture("nala"), box.folder, { recursive: true });
  box.write("test.mk", fs.readFileSync(`${ROOT}runtime/nala/init/test.mk`));
}

test.for([
  ["CC=gcc", "MORE=-no-pie"],
  ["CC=clang", "SANITIZE=yes"],
])("the whole API passes, and fails for the right reasons, with %s", async (variables, { box }) => {
  copySuite(box);
  const passing = await make(box, ...variables, "ARGS=^test_passing::");
  expect(passing.stderr).toBe("");
  expect(passing.stdout).toMatch(/ 0 failed, 15 passed/);

  // The comment above each failing test lists what its output must contain.
  const failures = [...box.text("test_failing.c").matchAll(/^\/\/ (.*)\nTEST\((\w+)\)/gm)];
  expect(failures.length).toBeGreaterThan(50);
  for (const [, fragments, name] of failures) {
    const { status, stdout } = await box.try(["build/app", `failing::${name}$`]);
    expect(status, name).toBe(1);
    for (const fragment of fragments.split(" | ")) expect(stdout, name).toContain(fragment);
  }
});

test("a new project runs, with each flag of the runner", async ({ box }) => {
  await box.objmock("nala", "init", ".");
  box.write("main.c", '#include "nala.h"\nTEST(first) { FAIL("no"); }\nTEST(mock_time) { }');
  box.write("Makefile", `TESTS += main.c\n${box.text("Makefile")}`);
  const app = (...args) => box.try(["build/app", ...args]);

  expect((await make(box)).stdout).toContain("1 failed, 0 passed, 3 skipped, 4 total");
  const report = JSON.parse(box.text("build/report.json"));
  expect(report).toMatchObject({ name: "-", date: "-", node: expect.any(String), user: expect.any(String) });
  expect(report.testcases[0]).toEqual({
    name: "first",
    description: [],
    result: "FAILED",
    execution_time: expect.stringMatching(/^\d+ms$/),
  });
  expect((await app("-c", "-j", "3")).stdout).toContain("1 failed, 3 passed, 0 skipped");
  expect(await app("^$")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("0 passed, 4 skipped"),
  });
  expect((await app("-a", "test_time")).stdout).toMatch(/^time\(\)\ntime\(\)\nPASSED/);
  expect((await app("-f", "assertions")).stdout).toMatch(/test_assertions\.c:assertions\n$/);
  const longFlags = ["--print-all-calls", "--jobs", "2", "--report-json-file", "long.json", "test_time"];
  expect((await app(...longFlags)).stdout).toContain("time()\n");
  expect(JSON.parse(box.text("long.json")).testcases).toHaveLength(4);
  expect((await app("--print-test-file-func", "assertions")).stdout).toMatch(/:assertions\n$/);
  expect((await app("--version")).stdout).toBe("0.180.0\n");
  expect((await app("-v")).stdout).toBe("0.180.0\n");
  expect((await app("--help")).stdout).toContain("--continue-on-failure");
  expect((await app("-f", "time")).status, "two tests match").toBe(1);
  expect((await app("-j", "0")).status).toBe(1);
  expect((await app("-r", "no/such/folder", "time")).status).toBe(1);

  expect((await make(box, "gdb", "TEST=assertions", "GDB_ARGS=-batch")).stdout).toMatch(
    /Breakpoint 2(\.\d)?, assertions \(\)/,
  );
  expect((await make(box, "coverage", "ARGS=time")).status).toBe(0);
  expect(box.text("build/coverage/index.html")).toContain("test_time.c");
});

test("generate_mocks reads standard input, and its options choose names and real functions", async ({
  box,
}) => {
  box.write(
    "t.c",
    `#include <unistd.h>
    #include <fcntl.h>
    #include "nala.h"
    TEST(t) { close_mock_none(); open_mock_none(); open("t.c", 0); }`,
  );
  box.write("names.txt", "# mine\nclose(handle)\n");
  const generate = async (options) => {
    const preprocess = `gcc -I "$(${NALA} include_dir)" -DNALA_GENERATE_MOCKS -x c -E -`;
    await box.must(["sh", "-c", `${NALA} cat t.c | ${preprocess} | ${NALA} -d generate_mocks ${options}`]);
    return box.text("nala_mocks.h");
  };
  expect(await generate("-r names.txt -c")).toContain("close_mock_ignore_handle_in");
  expect(await generate("-R")).toContain("close_mock_ignore___fd_in");
  expect(box.text("nala_mocks.ldflags")).toBe("-Wl,--wrap=close -Wl,--wrap=open");

  box.write("t.c", box.text("t.c").replace("open_mock_none();", "if (0) open_mock_none();"));
  await generate("-F");
  const build = ["gcc", "-I.", `-I${ROOT}runtime/nala`, "-DNALA_INCLUDE_NALA_MOCKS_H", "@nala_mocks.ldflags"];
  await box.must([...build, "t.c", "nala_mocks.c", `${ROOT}runtime/nala/nala.c`]);
  expect(await box.try(["./a.out"])).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/open.*real/),
  });

  box.write("t.i", "void t(void) { nowhere_mock_once(); }");
  expect(await box.objmock("nala", "generate_mocks", "t.i")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("nowhere is not declared"),
  });
});

test("a test's own macros reach the mocks, and a call under another name is reported", async ({ box }) => {
  await box.objmock("nala", "init", ".");
  box.write(
    "box.h",
    `#pragma once
    #ifndef N
    #define N 2
    #endif
    typedef struct { int a[N]; } box;
    int last(box b);`,
  );
  box.write(
    "box.c",
    `#define _FILE_OFFSET_BITS 64
    #include <stdio.h>
    #define N 8
    #include "box.h"
    int last(box b) { return fopen("absent", "r") ? 0 : b.a[7]; }`,
  );
  box.write(
    "test_box.c",
    `#define _GNU_SOURCE
    #include <unistd.h>
    #include "nala.h"
    #define N \\
        8 /* wide */
    #include "box.h"
    TEST(wide) {
        box b = {{[7] = 3}};
        last_mock_real_once();
        pipe2_mock_none();
        fopen_mock_real();
        ASSERT_EQ(last(b), 3);
    }`,
  );
  const { stdout, stderr } = await make(box, "TESTS=test_time.c test_box.c", "SRC=box.c", "CFLAGS=-Werror");
  expect(stdout).toContain("0 failed, 2 passed");
  expect(stderr).toMatch(/warning: .*fopen cannot be intercepted.*fopen64/);
});

test.for([[], ["-ffreestanding"]])(
  "objmock test runs a Nala suite, in which every caller reaches the mock: %j",
  async (flags, { box }) => {
    copySuite(box);
    box.write(
      "test_device.c",
      `#include <stdlib.h>
    #include "nala.h"
    #include "device.h"
    TEST(real) { ASSERT_EQ(add_twice(2), 4); }
    TEST(mocked) { add_mock(2, 2, 9); ASSERT_EQ(add_twice(2), 9); ASSERT_EQ(add(2, 2), 9); }
    TEST(exits) { exit_mock_once(1); exit_mock_set_callback(nala_exit); exit(1); }
    TEST(wrong) { ASSERT_EQ(add(1, 1), 3); }
    TEST(cut_down) { ASSERT_EQ(add(1, 1), 2.5); }
    TEST(unmet) { add_mock_once(1, 1, 1); }`,
    );
    const { status, stdout } = await box.objmock("test", "test_device.c", "--", ...flags);
    expect(status).toBe(1);
    expect(stdout).toContain("3 passed, 3 failed");
    expect(stdout).toContain("2 against 2.5 holds only because");
    expect(stdout).toContain("2 is not equal to 3");
    expect(stdout).toContain("add() called fewer times");
  },
);

test.for(["init", "cat", "include_dir", "c_sources", "wrap_internal_symbols", "generate_mocks"])(
  "the help of %s has an example",
  async (subcommand, { box }) => {
    const { stdout } = await box.objmock("nala", subcommand, "--help");
    expect(stdout.split("Example:")[1]).toContain(`objmock nala ${subcommand}`);
  },
);
