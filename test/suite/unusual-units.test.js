// Units and flags that firmware has, and that a hosted program does not expect.
import { expect } from "vitest";
import { expectAsNamed, runSuites, suite, words, writeAll } from "../helpers/suites.js";
import { test } from "../helpers/workspace.js";

const PLATFORMS = ["", "--target cortex-m4"];

test.for(PLATFORMS)(
  "regions from another linker script are not this program's: %s",
  async (args, { box }) => {
    suite(
      box,
      `extern char _sdata[], _edata[], __bss_start[], __bss_end[];
     int kept;
     long data_size(void) { return _edata - _sdata; }
     void clear(void) { for (char *byte = __bss_start; byte < __bss_end; byte++) *byte = 0; }`,
      "test(regions) { assert_eq(data_size() > 0); kept = 5; clear(); assert_eq(5, kept); }",
    );
    await expectAsNamed(box, words(args));
  },
);

test("a constructor has the real malloc, and the test has its stub", async ({ box }) => {
  suite(
    box,
    `#include <stdlib.h>
     static int *cell;
     __attribute__((constructor)) static void start(void) { cell = malloc(sizeof *cell); *cell = 7; }
     int value(void) { return *cell; }
     void *more(void) { return malloc(1); }`,
    "test(built) { assert_eq(7, value()); assert_eq(NULL, more()); assert_eq(1, objmock.malloc.call_count); }",
  );
  await expectAsNamed(box);
});

test("a crash before main points to constructors", async ({ box }) => {
  suite(
    box,
    "int *find(void); __attribute__((constructor)) static void start(void) { *find() = 1; }",
    "test(t) {}",
  );
  expect((await runSuites(box)).stdout).toMatch(/did not start, with SIGSEGV\n.*constructor.*--real/);
});

test.for(PLATFORMS)("flags for bare code apply to the unit alone: %s", async (args, { box }) => {
  suite(
    box,
    "#if __has_include(<stdio.h>)\n#error\n#endif\nint one(void) { return 1; }",
    "test(runs) { assert_eq(1, one()); } test(bad_real) { assert_eq(1.5, one()); }",
  );
  await expectAsNamed(box, words(`${args} -- -nostdlib -nostdinc -ffreestanding -mgeneral-regs-only`));
});

test("a unit may define const away", async ({ box }) => {
  suite(
    box,
    '#define const\nconst char *name(void) { return "a"; }',
    'test(text) { assert_eq("a", name()); }',
  );
  await expectAsNamed(box);
});

test("a _BitInt is compared as a number", async ({ box }) => {
  suite(
    box,
    "_BitInt(12) level(void) { return -3; }",
    "test(same) { assert_eq(-3, level()); } test(bad_other) { assert_eq(3, level()); }",
  );
  await expectAsNamed(box, words("--cc clang-19 -- -std=c23"));
});

test("a check that holds only across signs draws a warning", async ({ box }) => {
  suite(
    box,
    "unsigned long long size(void) { return ~0ull; }",
    "test(mixed) { assert_eq(-1, size()); }\ntest(cast) { assert_eq((unsigned long long)-1, size()); }",
  );
  await expectAsNamed(box, [], {
    warnings: /^unit_test.c:2: warning: -1 and .* converts the negative one.*\n.*\n$/,
  });
});

test("an assert that fails in a forked child fails the test", async ({ box }) => {
  suite(
    box,
    "#include <assert.h>\nvoid check(int x) { assert(x); }",
    `#include <assert.h>
     #include <sys/wait.h>
     #include <unistd.h>
     test(bad_own) { if (fork() == 0) { assert(1 == 2); _exit(0); } wait(NULL); }
     module_test(units_may_abort) { if (fork() == 0) check(0); wait(NULL); }`,
  );
  await expectAsNamed(box);
});

test.for([
  ["__attribute__((const)) int f(int); int top(void) { return f(1) + f(1); }", /f is declared const or pure/],
  [
    'static int g(void) { return 1; } static int f(void) __attribute__((alias("g"))); int top(void) { return f(); }',
    /f and g are one function/,
  ],
])("a call that cannot reach its own mock is named: %s", async ([unit, warnings], { box }) => {
  suite(box, unit, "test(empty) {}");
  await expectAsNamed(box, [], { warnings });
});

test("a missing file of flags is named", async ({ box }) => {
  suite(box, "int one(void) { return 1; }", "test(empty) {}");
  const entry = { directory: box.folder, file: "unit.c", command: "cc @gone.rsp -c unit.c" };
  writeAll(box, { "compile_commands.json": [entry] });
  await expectAsNamed(box, [], { warnings: /file of flags gone.rsp, which does not exist/ });
});

test.for([
  ["--junit r --json ./r", "two reports would go to the same place"],
  ["-- -include", "the flag -include has no value"],
])("%s is refused", async ([args, message], { box }) => {
  suite(box, "int one(void) { return 1; }", "test(empty) {}");
  const { status, stderr } = await box.objmock("test", ...words(args));
  expect(status).not.toBe(0);
  expect(stderr).toContain(message);
});
