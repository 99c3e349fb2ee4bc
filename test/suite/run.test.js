import { spawn } from "node:child_process";
import fs from "node:fs";
import { describe, expect } from "vitest";
import { suite } from "../helpers/suites.js";
import { fixture, ROOT } from "../helpers/toolchains.js";
import { test } from "../helpers/workspace.js";

const UNIT = `#include <stdlib.h>
int counter = 5;
void poke(int *p) { *p = 1; }
void spin(void) { again: goto again; }
void quit(void) { exit(0); }
`;
const MIXED = `#include <stdio.h>
#include "objmock.h"
test(fails) { counter++; printf("<\\1\\377]]>"); assert_eq(2, 1 + 2); }
test(crashes) { poke(0); }
test(hangs) { spin(); }
test(is_skipped) { skip("no board"); }
test(passes) { assert_eq(5, counter); }
module_test(exits) { quit(); }
`;

async function expectPass(box, ...args) {
  const { status, stdout, stderr } = await box.objmock("test", ...args);
  expect(stderr).toBe("");
  expect(status, stdout).toBe(0);
  return stdout;
}

test.for([[], ["--target", "cortex-m4"], ["--target", "rv32"]].map((args) => ({ args })))(
  "each kind of ending is reported as itself with $args",
  async ({ args }, { box }) => {
    suite(box, UNIT, MIXED);

    const { status, stdout } = await box.objmock(
      "test",
      ...args,
      "--timeout",
      "2",
      "--json",
      "r.json",
      "--junit",
      "out/r.xml",
      "--tap",
      "r.tap",
    );

    expect(status).toBe(1);
    expect(stdout).toContain("unit_test.c:3: assert_eq(2, 1 + 2) failed\n    expected: 2\n    actual:   3\n");
    expect(stdout).toMatch(/\n1 passed, 2 failed, 1 crashed, 1 timed out, 1 skipped\n$/);
    const [{ tests }] = JSON.parse(box.text("r.json")).suites;
    expect(
      tests.map(({ name, status, failures }) => [
        name,
        status,
        failures.map(({ file, line }) => `${file}:${line}`).join(),
      ]),
    ).toEqual([
      ["fails", "failed", "unit_test.c:3"],
      ["crashes", "crashed", "unit.c:3"],
      ["hangs", "timeout", "unit.c:4"],
      ["is_skipped", "skipped", ""],
      ["passes", "passed", ""],
      ["exits", "failed", "unit.c:5"],
    ]);
    const query =
      "concat(count(//failure), count(//error), count(//skipped), //testcase[@name='hangs']/@time > 1)";
    expect(await box.must(["xmllint", "--xpath", query, "out/r.xml"])).toBe("221true\n");
    expect(box.text("r.tap")).toMatch(
      /^TAP version 13\n1\.\.6\nnot ok 1 - unit::fails\n[^]*\nok 4 - unit::is_skipped # SKIP no board\nok 5/,
    );
  },
);

test.for(["host", "cortex-m0", "cortex-m3", "cortex-m4", "cortex-m33", "rv32"])(
  "a new project passes on %s, in a path with spaces",
  async (target, { box }) => {
    await box.objmock("init", "my demo");
    const inDemo = { cwd: "my demo" };
    const output = await box.must(
      [
        process.execPath,
        `${ROOT}dist/objmock.js`,
        "test",
        ...(target === "host" ? [] : ["--target", target]),
      ],
      inDemo,
    );
    expect(output).toMatch(/\n3 passed, 0 failed\n$/);
    expect((await box.objmock("init", "my demo")).stderr).toContain("already exists");
  },
);

const PRIVATE = `#include <stdio.h>\n#include <string.h>
  #define LIMIT 3
  void isr(void);
  typedef struct { int id; } item;
  static enum { OFF, ON } mode = ON;
  static struct { item items[LIMIT]; } state = {{{7}}};
  static const char *names[] = {[ON] = "on"};
  static __thread int per_thread = 2;
  static int never_written = 4;
  void (*vectors[])(void) = {isr};
  static int unused(int x) { return 2 * x; }
  static inline int ready(void) { return 1; }
  static int write(item it) { return it.id; }
  int main(void) { char text[8]; strcpy(text, "hi"); printf("done\\n"); return ready() + write(state.items[0]) + never_written; }`;
const SEES_PRIVATE = `test(sees_everything) {
    assert_eq(6, unused(LIMIT)); assert_eq(ON, mode); assert_eq("on", names[ON]); assert_eq(2, sizeof names / sizeof *names); assert_eq(2, per_thread);
    objmock.ready.retval = 10; objmock.write.retval = 20; never_written = 30;
    assert_eq(60, MAIN());
    assert_eq(7, objmock.write.args.arg0.id); assert_eq("done\\n", objmock.printf.args.arg0); assert_eq(1, objmock.strcpy.call_count);
    vectors[0](); assert_eq(1, objmock.isr.call_count);
  }`;

test.for([
  ["gcc", "-O0 -Wall -Wextra -Werror -Wno-unused-function -Wno-unused-variable"],
  ["gcc", "-O3 -D_FORTIFY_SOURCE=2 -flto"],
  ["gcc", "-O1 -fsanitize=address,undefined"],
  ["clang", "-O2 -D_FORTIFY_SOURCE=2"],
  ["clang", "-O1 -fsanitize=address"],
])("a test sees and mocks the unit's statics with %s %s", async ([cc, flags], { box }) => {
  suite(box, PRIVATE, SEES_PRIVATE);
  await expectPass(box, "--cc", cc, "--", ...flags.split(" "));
});

test(
  "failures show where strings and memory differ, and --print-calls shows the calls",
  { tags: ["quick"] },
  async ({ box }) => {
    suite(
      box,
      "int send(int, char); void run(void) { send(-4, 'x'); }",
      'test(t) { run(); assert_eq("a\\nbcd", "a\\nbXd"); assert_mem_eq("12", "13", 2); }',
    );
    const { stdout } = await box.objmock("test", "--print-calls");
    expect(stdout).toContain("call send(-4, 'x') at unit.c:1\n");
    expect(stdout).toContain("    - bcd\n    + bXd\n       ^ first difference at index 3, in line 2\n");
    expect(stdout).toContain("    - 0000  31 32\n    + 0000  31 33\n               ^^\n");
  },
);

test(
  "tests are chosen with --list, --filter and --shard, and running none is a failure",
  { tags: ["quick"] },
  async ({ box }) => {
    suite(box, "", "test(one) {}\ntest(two) {}", "a");
    box.write("src/b.c", "");
    box.write("tests/test_b.c", '#include "objmock.h"\ntest(one_more) {}');
    const list = async (...args) => (await expectPass(box, "--list", ...args)).trim().split("\n");

    expect(await list()).toEqual(["a::one", "a::two", "b::one_more"]);
    expect(await list("--filter", "one")).toEqual(["a::one", "b::one_more"]);
    expect(await list("--filter", "^one$", "--filter", "b::")).toEqual(["a::one", "b::one_more"]);
    expect([await list("--shard", "1/2"), await list("--shard", "2/2")]).toEqual([
      ["a::one", "b::one_more"],
      ["a::two"],
    ]);
    expect(await box.objmock("test", "--filter", "three")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("no test ran"),
    });
  },
);

test(
  "a build is reused until a header, a flag or a library changes",
  { tags: ["quick"] },
  async ({ box }) => {
    box.write("value.h", "#define VALUE 1");
    suite(
      box,
      '#include "value.h"\nint extra(void); int value(void) { return VALUE + BIAS + extra(); }',
      "module_test(t) { assert_eq(0, value()); }",
    );
    const library = async (result) =>
      box.must([
        "ar",
        "rc",
        "libextra.a",
        await box.compile("extra.c", `int extra(void) { return ${result}; }`),
      ]);
    const actual = async (bias) =>
      /actual: +(\d+)/.exec(
        (await box.objmock("test", "--", `-DBIAS=${bias}`, "-L.", "-lextra")).stdout,
      )?.[1];
    const built = () => fs.statSync(box.path("build/objmock/host/unit_test/program")).mtimeMs;
    await library(100);

    expect(await actual(10)).toBe("111");
    const first = built();
    expect(await actual(10)).toBe("111");
    expect(built()).toBe(first);
    box.write("value.h", "#define VALUE 2");
    expect(await actual(10)).toBe("112");
    expect(await actual(20)).toBe("122");
    await library(300);
    expect(await actual(20)).toBe("322");
  },
);

describe("objmock.json", () => {
  test("gives sources, libraries, flags and real functions, beside compile_commands.json", async ({
    box,
  }) => {
    box.write("lib/crc.c", "int crc(void) { return 9; }");
    box.write("inc dir/base.h", "#define BASE 100");
    box.write(
      "code/other.c",
      '#include <zlib.h>\n#include "base.h"\nint crc(void); int run(void) { return BASE + OWN + crc() + (int)adler32(0, 0, 0); }',
    );
    box.write("unit_test.c", '#include "objmock.h"\ntest(t) { assert_eq(130, run()); }');
    box.write(
      "compile_commands.json",
      JSON.stringify([
        {
          directory: box.path("code"),
          file: "other.c",
          arguments: ["arm-none-eabi-gcc", "-mthumb", "-I../inc dir", "-c", "other.c"],
        },
      ]),
    );
    box.write(
      "objmock.json",
      JSON.stringify({
        sources: ["lib/crc.c"],
        libraries: ["z"],
        real: ["crc"],
        suites: { unit: { unit: "code/other.c", cflags: ["-DOWN=20"], real: ["adler*"] } },
      }),
    );
    await expectPass(box);
  });

  test.for([
    ['{ "cflag": [] }', /^objmock.json: error: .*"cflag"\n {2}the keys here are cflags/],
    ['{ "suites": { "a": { "sources": 3 } } }', /^objmock.json: error: in suites.a.sources: expected a list/],
    ['{ "cc": "gcc", }', /^objmock.json: error: this is not valid JSON/],
  ])("%s is refused", async ([text, message], { box }) => {
    box.write("objmock.json", text);
    expect(await box.objmock("test")).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
  });
});

test("a suite that does not build fails, and the others run", async ({ box }) => {
  suite(box, "", "test(t) { nonsense; }", "a");
  suite(box, "", "test(t) {}", "b");
  const { status, stdout, stderr } = await box.objmock("test", "--junit", "r.xml");
  expect(status).toBe(1);
  expect(stderr).toMatch(/^a_test.c: error: it does not compile:[^]*nonsense/);
  expect(stdout).toContain("1 passed, 0 failed, 1 suite did not build");
  expect(await box.must(["xmllint", "--xpath", "count(//error)", "r.xml"])).toBe("1\n");
});

test("a missing tool is named with its package", async ({ box }) => {
  suite(box, "", "test(t) {}");
  const { stderr } = await box.try(
    [process.execPath, `${ROOT}dist/objmock.js`, "test", "--target", "cortex-m0"],
    { env: { PATH: "" } },
  );
  expect(stderr).toMatch(
    /arm-none-eabi-gcc is not installed\n.*apt-get install gcc-arm-none-eabi libnewlib-arm-none-eabi/,
  );
});

test.for([
  { cc: "arm-linux-gnueabihf-gcc", runner: "qemu-arm -L /usr/arm-linux-gnueabihf", flags: [] },
  {
    cc: "arm-none-eabi-gcc -mthumb -mcpu=cortex-m4",
    runner: "qemu-system-arm -kernel {} -M mps2-an386 -nographic -monitor none -serial none -semihosting",
    flags: [
      "--specs=rdimon.specs",
      "-Wl,--section-start=.vectors=0,--undefined=vectors",
      fixture("calls/cortex-m-start.c"),
    ],
  },
])("--runner serves $cc", async ({ cc, runner, flags }, { box }) => {
  suite(box, UNIT, MIXED);
  const { stdout } = await box.objmock(
    "test",
    "--cc",
    cc,
    "--runner",
    runner,
    "--timeout",
    "1",
    "--filter",
    "s",
    "--",
    ...flags,
  );
  expect(stdout).toMatch(
    /FAIL unit::fails[^]*TIMEOUT unit::hangs[^]*SKIP unit::is_skipped[^]*PASS unit::passes\n(FAIL|CRASH) unit::exits/,
  );
});

test("--valgrind finds a leak", async ({ box }) => {
  suite(
    box,
    "#include <stdlib.h>\nvoid leak(void) { void *volatile p = malloc(9); p = 0; }",
    "module_test(leaks) { leak(); }\ntest(clean) { leak(); }",
  );
  expect((await box.objmock("test", "--valgrind")).stdout).toMatch(
    /FAIL unit::leaks\n.*valgrind found errors[^]*9 bytes[^]*PASS unit::clean/,
  );
});

test.for(["gcc", "clang"])("--coverage with %s reports on the unit's own lines", async (cc, { box }) => {
  suite(box, "int sign(int x)\n{\n  if (x < 0)\n    return -1;\n  return 1;\n}\n", "test(t) { sign(2); }");
  expect(await expectPass(box, "--coverage", "--cc", cc)).toMatch(
    /lines: (75|80).0% [^]*coverage\/index.html/,
  );
  expect(box.text("build/objmock/coverage/index.html")).toContain("unit.c");
});

test.for([[], ["--target", "cortex-m3"]].map((args) => ({ args })))(
  "--gdb stops at the test's first line with $args",
  async ({ args }, { box }) => {
    suite(box, UNIT, "test(first) {}\ntest(second)\n{\n  poke(&counter);\n}");
    expect((await box.objmock("test", "--gdb", "sec", ...args)).stdout).toMatch(
      /objmock_test_second \(\) at unit_test.c:5\n5\s+poke/,
    );
  },
);

test("a terminal gets progress and colour, unless NO_COLOR is set", async ({ box }) => {
  suite(box, "", "test(t) {}");
  const onTerminal = (env) =>
    box.must(["script", "-qec", `'${process.execPath}' '${ROOT}dist/objmock.js' test`, "/dev/null"], {
      env: { TERM: "xterm", ...env },
    });
  expect(await onTerminal({ NO_COLOR: undefined })).toContain("\x1b[32mPASS");
  const plain = await onTerminal({ NO_COLOR: "1" });
  expect(plain).toContain("Building 0/1");
  expect(plain).not.toContain("\x1b");
});

test("--watch runs again after a change, and Ctrl-C ends a running test", async ({ box, expect }) => {
  box.write("value.h", "#define VALUE 1");
  suite(
    box,
    '#include "value.h"\nint value(void) { again: if (VALUE == 3) goto again; return VALUE; }',
    "test(t) { assert_eq(1, value()); }",
  );
  const watcher = spawn(process.execPath, [`${ROOT}dist/objmock.js`, "test", "--watch", "--timeout", "200"], {
    cwd: box.folder,
  });
  let output = "";
  watcher.stdout.on("data", (chunk) => (output += chunk));
  const patiently = { timeout: 100_000, interval: 200 };
  const isRunning = async () => (await box.try(["pgrep", "-f", `^${box.folder}/build`])).status === 0;
  try {
    await expect.poll(() => output, patiently).toMatch(/PASS[^]*Waiting/);
    box.write("value.h", "#define VALUE 2");
    await expect.poll(() => output, patiently).toMatch(/FAIL[^]*Waiting/);
    box.write("value.h", "#define VALUE 3");
    await expect.poll(isRunning, patiently).toBe(true);
  } finally {
    watcher.kill("SIGINT");
  }
  await expect.poll(isRunning, patiently).toBe(false);
});
