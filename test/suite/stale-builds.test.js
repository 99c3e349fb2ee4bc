// Whatever can change the program causes a rebuild.
import fs from "node:fs";
import fc from "fast-check";
import { expect } from "vitest";
import { runSuites, suite, writeAll } from "../helpers/suites.js";
import { test } from "../helpers/workspace.js";

/** The test fails on purpose, so that its report shows the value that the program computed. */
async function computed(box, args = [], options = {}) {
  const { tests, stderr } = await runSuites(box, args, options);
  return tests.shows?.failures[0].actual ?? `no build: ${stderr.split("\n")[0]}`;
}
const SHOWS = "module_test(shows) { assert_eq(-1, value()); }";

const UNIT = `#include "config.h"
#include <sub/board.h>
#if __has_include("optional.h")
#include "optional.h"
#else
#define OPTIONAL 0
#endif
int extra(void);
long value(void) { return (((CONFIG * 10 + BOARD) * 10 + OPTIONAL) * 10 + LEVEL) * 10 + extra(); }`;

const FOLDERS = ["src", "first", "second", "from_environment"];
const HEADERS = { "config.h": "CONFIG", "sub/board.h": "BOARD", "optional.h": "OPTIONAL" };
const digit = fc.integer({ min: 1, max: 9 });
const header = fc.record({
  folder: fc.constantFrom(...FOLDERS),
  name: fc.constantFrom(...Object.keys(HEADERS)),
});
const EDIT = fc.oneof(
  { weight: 4, arbitrary: fc.record({ kind: fc.constant("write"), header, digit }) },
  { weight: 2, arbitrary: fc.record({ kind: fc.constant("remove"), position: fc.nat() }) },
  fc.record({ kind: fc.constant("path"), folders: fc.shuffledSubarray(["first", "second"]) }),
  fc.record({ kind: fc.constant("flag"), digit }),
  fc.record({ kind: fc.constant("library"), folder: fc.constantFrom("early", "late"), digit }),
  fc.record({ kind: fc.constant("environment") }),
);

/** STALE_SEEDS=1-50 tries more. */
const [firstSeed, lastSeed] = (process.env.STALE_SEEDS ?? "1-3").split("-").map(Number);
const SEEDS = Array.from({ length: lastSeed - firstSeed + 1 }, (_, index) => firstSeed + index);

test.for(SEEDS)(
  "after random edits, an incremental run agrees with a clean one (seed %i)",
  async (seed, { box }) => {
    const library = async (folder, result) => {
      fs.mkdirSync(box.path(folder), { recursive: true });
      await box.must([
        "ar",
        "rc",
        `${folder}/libextra.a`,
        await box.compile("extra.c", `int extra(void) { return ${result}; }`),
      ]);
    };
    writeAll(box, {
      "src/unit.c": UNIT,
      "test/unit_test.c": `#include "objmock.h"\n${SHOWS}`,
      "last/config.h": "#define CONFIG 0",
      "last/sub/board.h": "#define BOARD 0",
      "outer.rsp": "@inner.rsp",
      "inner.rsp": "-DLEVEL=0",
    });
    await library("late", 0);
    const state = { folders: ["first", "second"], env: {}, written: [] };
    const apply = {
      write: (edit) =>
        state.written.push(
          box.write(
            `${edit.header.folder}/${edit.header.name}`,
            `#define ${HEADERS[edit.header.name]} ${edit.digit}`,
          ),
        ),
      remove: (edit) =>
        fs.rmSync(box.path(state.written[edit.position % state.written.length] ?? "none"), { force: true }),
      path: (edit) => (state.folders = edit.folders),
      flag: (edit) => box.write("inner.rsp", `-DLEVEL=${edit.digit}`),
      library: (edit) => library(edit.folder, edit.digit),
      environment: () => (state.env = state.env.CPATH ? {} : { CPATH: "from_environment" }),
    };
    const run = (buildDir) => {
      const flags = [
        "@outer.rsp",
        ...state.folders.map((folder) => `-I${folder}`),
        "-idirafter",
        "last",
        "-Learly",
        "-Llate",
        "-lextra",
      ];
      return computed(box, ["--build-dir", buildDir, "--", ...flags], { env: state.env });
    };

    const seen = new Set([await run("build/kept")]);
    for (const edit of fc.sample(EDIT, { seed, numRuns: 10 })) {
      await apply[edit.kind](edit);
      fs.rmSync(box.path("build/clean"), { recursive: true, force: true });
      const [incremental, clean] = await Promise.all([run("build/kept"), run("build/clean")]);
      expect(incremental, JSON.stringify(edit)).toBe(clean);
      seen.add(clean);
    }
    expect([...seen].filter((value) => /^\d+$/.test(value)).length).toBeGreaterThan(1);
  },
);

test("files that only the assembler or the linker reads count", async ({ box }) => {
  writeAll(box, { "blob.bin": "\x01", "outer.ld": "INCLUDE inner.ld", "inner.ld": "offset = 10;" });
  box.write(
    "blob.S",
    '.section .rodata\n.globl blob\nblob: .incbin "blob.bin"\n.section .note.GNU-stack,"",@progbits\n',
  );
  suite(box, "extern char blob[], offset[]; long value(void) { return blob[0] + (long)offset; }", SHOWS);
  const args = ["--", "blob.S", "-fno-pie", "outer.ld"];

  expect(await computed(box, args)).toBe("11");
  box.write("blob.bin", "\x02");
  expect(await computed(box, args)).toBe("12");
  box.write("blob.S", box.text("blob.S").replace('.incbin "blob.bin"', ".byte 3"));
  expect(await computed(box, args)).toBe("13");
  box.write("inner.ld", "offset = 20;");
  expect(await computed(box, args)).toBe("23");
});

test("a header that is edited while the compiler runs is compiled again", async ({ box }) => {
  box.write("value.h", "#define VALUE 1");
  suite(box, '#include "value.h"\nint value(void) { return VALUE; }', SHOWS);
  box.write(
    "cc.sh",
    'gcc "$@" || exit\ncase "$*" in *unit.plain.o*) grep -q 2 value.h || echo "#define VALUE 2" > value.h;; esac',
  );
  expect(await computed(box, ["--cc", "sh cc.sh"])).toBe("1");
  expect(await computed(box, ["--cc", "sh cc.sh"])).toBe("2");
});

test("two runs with other flags in one folder never report each other's program", async ({ box }) => {
  suite(box, "int value(void) { return VALUE; }", SHOWS);
  const runs = await Promise.all([1, 2, 3].map((value) => box.objmock("test", "--", `-DVALUE=${value}`)));
  for (const [index, { stdout, stderr }] of runs.entries())
    expect(stdout + stderr).toMatch(new RegExp(`actual: +${index + 1}\n|another run has built it again`));
});

test("--timings shows that an edited test compiles neither its unit nor its mocks again", async ({ box }) => {
  const unit = "int sensor(void); int level(void) { return sensor() + 1; }";
  const testFor = (value) =>
    `test(adds) { objmock.sensor.retval = ${value}; assert_eq(${value + 1}, level()); }`;
  suite(box, unit, testFor(1));
  expect((await runSuites(box, ["--timings"])).stdout).toMatch(/^Compiling mocks +[\d.]+ +1 +0$/m);
  box.write("unit_test.c", `#include "objmock.h"\n${testFor(2)}`);
  const { stdout, verdicts } = await runSuites(box, ["--timings"]);
  expect(verdicts).toEqual({ adds: "passed" });
  expect(stdout).toMatch(/^Compiling tests +[\d.]+ +1 /m);
  expect(stdout).toMatch(/^Compiling mocks +0.00 +0 +1$/m);
  expect(stdout).toMatch(/^Compiling units, and writing their mocks +0.00 +0 +1$/m);
});

test("a new build folder gets the runtime from the cache, and needs nothing of the old one", async ({
  box,
}) => {
  suite(box, "int one(void) { return 1; }", "test(is_one) { assert_eq(1, one()); }");
  box.write("logging-cc", `#!/bin/sh\necho "$@" >> '${box.path("log")}'\nexec gcc "$@"\n`);
  fs.chmodSync(box.path("logging-cc"), 0o755);
  const compilesRunner = async (folder) => {
    box.write("log", "");
    const { verdicts } = await runSuites(box, [
      "--cc",
      box.path("logging-cc"),
      "--build-dir",
      box.path(folder),
    ]);
    expect(verdicts).toEqual({ is_one: "passed" });
    fs.rmSync(box.path(folder), { recursive: true });
    return box.text("log").includes("runner/main.c");
  };
  expect([await compilesRunner("first"), await compilesRunner("second $&")]).toEqual([true, false]);
});
