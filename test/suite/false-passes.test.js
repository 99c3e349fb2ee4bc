// The ways in which a check, a test or a file could be lost.
import fs from "node:fs";
import { expect } from "vitest";
import { expectAsNamed, runSuites, suite, words, writeAll } from "../helpers/suites.js";
import { test } from "../helpers/workspace.js";

const HEAD = '#include "objmock.h"\n';

test.for(["gcc", "clang"])(
  "a sanitizer's finding fails its test with %s, whatever its options",
  async (cc, { box }) => {
    suite(
      box,
      "#include <stdlib.h>\nint add(int a, int b) { return a + b; }\nint peek(void) { char *p = malloc(1); int c = p[1]; free(p); return c; }\nvoid leak(void) { void *volatile p = malloc(9); p = 0; }",
      "test(clean) { assert_eq(3, add(1, 2)); }\ntest(overflows) { add(__INT_MAX__, 1); }\nmodule_test(reads_past) { peek(); }\nmodule_test(leaks) { leak(); }",
    );
    const env = {
      UBSAN_OPTIONS: "log_path=/dev/null",
      ASAN_OPTIONS: "exitcode=0",
      LSAN_OPTIONS: "exitcode=0",
    };
    const { verdicts, tests } = await runSuites(box, ["--cc", cc, "--", "-fsanitize=address,undefined"], {
      env,
    });

    expect(verdicts).toEqual({
      clean: "passed",
      overflows: "failed",
      reads_past: "crashed",
      leaks: "failed",
    });
    expect(tests.overflows.failures).toMatchObject([
      { file: "unit.c", line: 2, message: expect.stringContaining("signed integer overflow") },
    ]);
    expect(tests.reads_past.failures.at(-1).message).toContain("heap-buffer-overflow");
  },
);

test("a data race fails its test, and the sanitizers for sound code find nothing in ours", async ({
  box,
}) => {
  suite(
    box,
    "int shared; void tick(void); void *bump(void *p) { shared++; return p; } void run(void) { tick(); }",
    `#include <pthread.h>\n${HEAD}test(clean) { run(); assert_eq(-1, -1); assert_eq("a", "a"); }
     test(bad_race) { pthread_t t[2]; for (int i = 0; i < 2; i++) pthread_create(t + i, 0, bump, 0); for (int i = 0; i < 2; i++) pthread_join(t[i], 0); }`,
  );
  await expectAsNamed(box, words("--cc clang-19 -- -fsanitize=thread,integer -pthread"));
});

test.for([
  ["-DNDEBUG", "#include <assert.h>\n", ""],
  ["-DNDEBUG", "", "#include <assert.h>\n"],
  ["-DOWN_ASSERT", "", ""],
])("the test's assert checks with %s, and the unit's stays empty", async ([flag, before, after], { box }) => {
  box.write(
    "unit.h",
    `#pragma once
     #ifdef OWN_ASSERT
     #define assert(x) ((void)sizeof(x))
     #else
     #include <assert.h>
     #endif
     struct box { int value; };
     static inline int get(struct box *b) { assert(b->value > 100); return b->value; }`,
  );
  suite(
    box,
    '#include "unit.h"\nint one(void) { assert(0); return 1; }',
    `${before}${HEAD}${after}test(holds) { struct box b = {1}; assert(one() == get(&b)); }\ntest(bad_assert) { assert(one() == 2); }`,
  );
  const { tests } = await expectAsNamed(box, ["--", flag]);
  expect(tests.bad_assert.failures).toMatchObject([{ message: "assert(one() == 2) failed" }]);
});

test(
  "setUp and tearDown run around each test, unless the file calls them",
  { tags: ["quick"] },
  async ({ box }) => {
    const unit = "int depth; int adc(void); int level(void) { return adc(); }";
    suite(
      box,
      unit,
      `static void setUp(void) { depth++; objmock.adc.retval = 4; }
     void tearDown(void) { assert_eq(1, depth); }
     test(prepared) { assert_eq(4, level()); }
     test(bad_teardown) { depth = 7; }`,
      "runner",
    );
    suite(
      box,
      unit,
      "void setUp(void) { depth++; }\n#define BEGIN setUp()\ntest(by_hand) { BEGIN; assert_eq(1, depth); }\ntest(not_at_all) { assert_eq(0, depth); }",
      "hand",
    );
    await expectAsNamed(box, ["--", "-Wall", "-Werror"]);
  },
);

test(
  "a fake in the test is used, unless that test gives the mock a result",
  { tags: ["quick"] },
  async ({ box }) => {
    suite(
      box,
      `#include <time.h>
     unsigned millis(void); static int scale(void) { return 1000; } int offset(void) { return 0; }
     long age(void) { return millis() / scale() + offset() + time(0); }`,
      `unsigned millis(void) { return 5000; }
     int scale(void) { return 100; }
     int offset(void) { return 3; }
     #define FAKE(name) time_t name(time_t *now) { (void)now; return 10; }
     FAKE(time)
     static void at(unsigned now) { objmock.millis.retval = now; }
     test(fakes) { assert_eq(63, age()); assert_eq(1, objmock.millis.call_count); objmock_reset(); assert_eq(63, age()); }
     module_test(also_here) { assert_eq(63, age()); assert_eq(0, objmock_real(offset)()); }
     test(by_helper) { at(0); assert_eq(13, age()); }
     test(by_queue) { objmock_returns(millis, 200); assert_eq(15, age()); }`,
    );
    await expectAsNamed(box);
  },
);

const BUS = `static int spi_read(void) { return 1; }
  static int spi_idle(void) { return 2; }
  int usb_read(void) { return 3; }
  struct ops { int (*read)(void), (*idle)(void); };
  static struct ops driver = {spi_read, spi_idle};
  int (*chosen)(void);
  void choose(void) { chosen = usb_read; }
  int poll_bus(void) { return driver.read() * 10 + driver.idle(); }`;

test.for(["--cc gcc -- -O2", "--cc clang", "--target cortex-m4"])(
  "a call through a pointer reaches the mock that the test names, with %s",
  async (args, { box }) => {
    suite(
      box,
      BUS,
      `test(table) { objmock.spi_read.retval = 7; assert_eq(72, poll_bus()); assert_eq(1, objmock.spi_read.call_count); }
       test(set_in_code) { objmock_returns(usb_read, 9); choose(); assert_eq(9, chosen()); }
       test(pointers_still_compare) { choose(); assert_eq(usb_read, chosen); assert_eq(driver.read == spi_read); }
       test(real_as_func) { objmock.spi_read.func = spi_read; assert_eq(12, poll_bus()); assert_eq(1, spi_read()); }
       module_test(real) { assert_eq(12, poll_bus()); }`,
    );
    await expectAsNamed(box, words(args));
  },
);

test(
  "no failure is lost among many, among calls, in threads or in a child",
  { tags: ["quick"] },
  async ({ box }) => {
    suite(
      box,
      "void tick(void); void run(int n) { while (n--) tick(); }",
      `#include <pthread.h>\n#include <sys/wait.h>\n#include <unistd.h>\n${HEAD}
     test(bad_many) { for (int i = 1; i <= 1500; i++) assert_eq(i, 0); }
     test(bad_after_calls) { run(10100); assert_eq(0); }
     static void *fail(void *p) { for (int i = 0; i < 200; i++) assert_eq(1, 2); return p; }
     test(bad_threads) { pthread_t t; pthread_create(&t, 0, fail, 0); fail(0); pthread_join(t, 0); }
     test(bad_child) { if (fork() == 0) { assert_eq(0); return; } wait(0); }
     test(parent_vanishes) { if (fork() == 0) return; wait(0); _exit(0); }`,
    );
    const { verdicts, tests, stdout } = await runSuites(box, ["--print-calls", "--", "-pthread"]);
    expect(Object.values(verdicts)).toEqual(["failed", "failed", "failed", "failed", "crashed"]);
    expect(stdout).toContain("... 1479 more failed checks not shown");
    expect(tests.bad_threads.failures.filter(({ actual }) => actual === "2")).toHaveLength(400);
  },
);

test("a runner cannot pass a test by losing a line, repeating old output or hiding a status", async ({
  box,
}) => {
  suite(box, "", "test(t) { assert_eq(FAILS, 0); }");
  const withRunner = async (script, fails) => {
    box.write("runner.sh", script);
    return (await runSuites(box, ["--runner", "sh runner.sh", "--", `-DFAILS=${fails}`])).tests.t;
  };
  expect((await withRunner('"$1" | tee old.txt', 0)).status).toBe("passed");
  expect((await withRunner("cat old.txt", 0)).failures[0].message).toContain("another program");
  expect((await withRunner('"$1"; exit 3', 0)).failures[0].message).toContain("exit status 3");
  expect((await withRunner('"$1" | grep -v failure', 1)).failures[0].message).toContain("report was lost");
});

test("what looks like a test is run, or else named", { tags: ["quick"] }, async ({ box }) => {
  writeAll(box, {
    "Valve.c": "int valve(void) { return 3; }",
    "TestValve.c": `${HEAD}test(camel) { assert_eq(3, valve()); }`,
    "pump.c": '#include "pump.h"\nint pump(void) { return ++runs; }',
    "pump.h": "static int runs;",
    "test_Pump.c": `${HEAD}test(other_case) { assert_eq(1, pump()); (void)runs; }\n#include "more_tests.c"
#ifdef NEVER\ntest(disabled) {}\n#endif\nvoid test_unity_style(void) {}\nvoid setup(void) {}`,
    "more_tests.c": `${HEAD}test(included) {}`,
    "fan.c": "",
    "fan_test.c": HEAD,
    "fan_test.cpp": "",
    "tests/all.c": `${HEAD}test(unnamed) {}`,
    "tests/build/fan_test.c": `${HEAD}test(in_build) {}`,
    ".store/lamp.c": "",
    ".store/lamp_test.c": `${HEAD}test(behind_link) {}`,
  });
  fs.symlinkSync(".store", box.path("lamps"));

  const { verdicts, stderr } = await runSuites(box);
  expect(Object.keys(verdicts).sort()).toEqual(["behind_link", "camel", "included", "other_case"]);
  expect(stderr.match(/^\S.*/gm).sort()).toEqual([
    "fan_test.c: warning: it has no test",
    "fan_test.cpp: warning: it looks like a test, but is not run: it is C++, and does not include objmock.h",
    "test_Pump.c: warning: a header defines runs as static, so the test has another runs than its unit",
    "test_Pump.c: warning: the preprocessor leaves out the test disabled",
    "test_Pump.c:7: warning: test_unity_style looks like a test, but nothing calls it",
    "test_Pump.c:8: warning: setup looks like a fixture, but nothing calls it",
    "tests/all.c: warning: it looks like a test, but is not run: its name does not say which unit it tests",
    "tests/build/fan_test.c: warning: it looks like a test, but is not run: folders called build are not searched",
  ]);
});

test("settings and options with no effect are named", async ({ box }) => {
  suite(box, "#include <string.h>\nint size(const char *s) { return strlen(s); }", "test(t) {}", "sub/pump");
  const suites = { pmup: {}, pump: { real: ["str*"] }, pump_test: {} };
  writeAll(box, {
    "objmock.json": { src: ["frimware"], real: ["mme*"], suites },
    "sub/objmock.json": {},
    "compile_commands.json": [],
  });

  const { stderr } = await box.objmock(
    "test",
    "--list",
    "--junit",
    "r.xml",
    "--filter",
    "t",
    "--filter",
    "zz",
    "--",
    "-o",
    "x",
  );
  expect(stderr.match(/(?<=warning: ).*/g)).toEqual([
    "the source folder frimware does not exist",
    'the suite "pump_test" has no effect, since "pump" is for the same test',
    'the suite "pmup" matches no test file, so its settings have no effect',
    "it is not read, since objmock.json is",
    "the flag -o x has no effect, since objmock test chooses what the compiler reads and writes",
    "it has no entry for sub/pump.c, which is compiled without the project's flags",
    "--junit has no effect with --list",
    "mme* is to stay real, but no unit has a mock that it matches",
    "--filter zz matches no test",
  ]);
});

test("each test gets the unit in its own folder's twin, and a real choice is named", async ({ box }) => {
  for (const [index, part] of ["net", "ui"].entries()) {
    box.write(`src/${part}/util.c`, `int id(void) { return ${index}; }`);
    box.write(`test/${part}/test_util.c`, `${HEAD}test(${part}) { assert_eq(${index}, id()); }`);
  }
  await expectAsNamed(box);
  await expectAsNamed(box, words("--src src/net --src src/ui"));
  writeAll(box, { "src/fan.c": "", "test/fan.c": "", "test/fan_test.c": `${HEAD}test(t) {}` });
  await expectAsNamed(box, ["test/fan_test.c"], {
    warnings: /its unit is taken to be test\/fan.c, and not src\/fan.c/,
  });
});

test("a real function that the test hands to the unit is named, if the test also sets its mock", async ({
  box,
}) => {
  suite(
    box,
    "int sensor(void) { return 1; }\nint poll_with(int (*read)(void)) { return read(); }",
    "test(real) { objmock.sensor.retval = 7; assert_eq(1, poll_with(sensor)); }",
  );
  await expectAsNamed(box, [], { warnings: /passes the real sensor to the unit[^]*\[unreached-mock\]/ });
});
