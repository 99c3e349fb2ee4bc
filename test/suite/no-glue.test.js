// If the compiler accepts a unit, a test of it builds and runs with nothing more.
import { expect } from "vitest";
import { expectAsNamed, runSuites, suite, words, writeAll } from "../helpers/suites.js";
import { test } from "../helpers/workspace.js";

const HEAD = '#include "objmock.h"\n';
const PLATFORMS = ["--cc gcc", "--target cortex-m4"];

test.for([
  ...PLATFORMS,
  "--target rv32",
  "--cc clang -- -fuse-ld=lld -Wl,--gc-sections",
  "-- -fuse-ld=mold -fsanitize=address",
  "-- -fuse-ld=gold",
])("what nothing defines gets zeroed storage, with %s", async (args, { box }) => {
  box.write(
    "chip.h",
    "extern unsigned core_hz; extern struct state { double big[900]; } state; extern int only_for_the_test;",
  );
  suite(
    box,
    `#include "chip.h"
       extern const short table[]; extern struct opaque handle; extern unsigned _sbss, _ebss, __heap_end, __heap_start; extern int time;
       void *address(void) { return &handle; }
       int sum(void) { extern long in_block; return core_hz + state.big[899] + table[200] + in_block + time; }
       int clear(void) { unsigned *p; for (p = &_sbss; p < &_ebss; p++) *p = 0; return p > &_sbss && &__heap_start < &__heap_end; }`,
    `test(zero) { assert_eq(0, sum()); assert_eq(address() != 0); only_for_the_test = 1; }
       test(set) { core_hz = 1; state.big[899] = 2; ((short *)table)[200] = 4; in_block = 8; time = 16; assert_eq(1, clear()); assert_eq(31, sum()); }`,
  );
  await expectAsNamed(box, words(args));
});

test("a function that the test calls and nothing defines is still an error", async ({ box }) => {
  suite(box, "int absent(void); int run(void) { return absent(); }", "test(t) { assert_eq(0, absent()); }");
  expect((await runSuites(box)).stderr).toMatch(/it does not link:[^]*absent/);
});

test.for(PLATFORMS)(
  "further sources get mocks and storage for what they lack, with %s",
  async (args, { box }) => {
    writeAll(box, {
      "dma.h": "typedef struct { int count; } dma_job; int dma_start(dma_job job);",
      "filter.c": `#include <string.h>\n#include "dma.h"\nint adc_read(int); extern int gain; int pump_base(void);
      int filtered(void) { dma_job job = {strlen("four")}; return adc_read(1) * gain + dma_start(job) + pump_base(); }
      int main(void) { return 1; }`,
      "objmock.json": { sources: ["filter.c"], real: ["filtered"] },
    });
    suite(
      box,
      "int adc_read(int), filtered(void); int pump_base(void) { return 100; } int pump(void) { return adc_read(0) + filtered(); }",
      `extern int gain;
     test(t) {
       gain = 2; objmock.adc_read.retval = 8; objmock.dma_start.retval = 1;
       assert_eq(125, pump()); assert_eq(2, objmock.adc_read.call_count); assert_eq(4, objmock.dma_start.args.arg0.count);
     }`,
    );
    await expectAsNamed(box, words(args));
  },
);

test(
  "C89's undeclared functions get mocks, and a header's inline function has a body",
  { tags: ["quick"] },
  async ({ box }) => {
    suite(
      box,
      "twice(x) { return 2 * sense(x, 1); }",
      "test(t) { objmock.sense.retval = 4; assert_eq(8, twice(1)); }",
      "old",
    );
    box.write("inline.h", "inline int half(int x) { return x / 2; }");
    suite(
      box,
      '#include "inline.h"\nint quarter(int x) { return half(half(x)); }',
      "module_test(real) { assert_eq(2, quarter(8)); assert_eq(3, half(6)); }",
      "new",
    );
    box.write("objmock.json", JSON.stringify({ suites: { old: { cflags: ["-std=c89"] } } }));
    await expectAsNamed(box);
  },
);

test.for([...PLATFORMS, "--cc clang -- -fsanitize=address"])(
  "the runner works whatever the unit defines, with %s",
  async (args, { box }) => {
    const names =
      "write getpid fflush setvbuf atexit sigaction fcntl raise timer_create malloc calloc free memcpy memset strlen exit _start _init";
    suite(
      box,
      `int calls, end;\n${words(names)
        .map((name) => `int ${name}(void) { return ++calls; }`)
        .join("\n")}\nvoid poke(int *p) { *p = 1; }`,
      `test(untouched) { assert_eq(0, calls); assert_eq(1, write()); assert_eq(2, malloc()); end = 3; assert_eq(3, end); }
       test(bad_check) { assert_eq(4321, calls); }`,
    );
    const { tests } = await expectAsNamed(box, [
      ...words(args),
      ...(args.includes(" -- ") ? [] : ["--"]),
      "-fno-builtin",
    ]);
    expect(tests.bad_check.failures[0].expected).toBe("4321");
  },
);

test(
  "a fake of write in the test does not get the runner's reports",
  { tags: ["quick"] },
  async ({ box }) => {
    suite(
      box,
      '#include <unistd.h>\nlong send_all(void) { return write(1, "ab", 2); }',
      "ssize_t write(int file, const void *bytes, size_t count) { (void)file, (void)bytes; return count + 5; }\ntest(t) { assert_eq(7, send_all()); }",
    );
    await expectAsNamed(box);
  },
);

test.for([...PLATFORMS, "--cc clang"])(
  "the unit's names may be the C library's, with %s",
  async (args, { box }) => {
    suite(
      box,
      `typedef struct { int ticks; } timer_t; typedef char jmp_buf; enum { EOF = 4 };
     #define abs(x, y) ((x) - (y))
     static int index, y0; static timer_t time;
     int next(void) { return index++ + y0 + time.ticks + EOF + abs(1, 1); }`,
      `#include <string.h>\n#include <time.h>\n${HEAD}#include <math.h>\n#include <stdio.h>\n#include <stdlib.h>
     test(loud) { timer_t t = {3}; index = 1; y0 = 2; time = t; assert_eq(10, next()); assert_eq(4, EOF); assert_eq(2, strlen("ab")); }`,
      "loud",
    );
    suite(
      box,
      "#define BUFSIZ 16\nstatic int isdigit(int c) { return c == 'x'; }\nint size(void) { return BUFSIZ + isdigit(0); }",
      `#include <stdio.h>\n${HEAD}#include <ctype.h>\ntest(quiet) { assert_eq(16, BUFSIZ); assert_eq(1, isdigit('x')); }`,
      "quiet",
    );
    await expectAsNamed(box, words(args));
  },
);

test("the project's macros, functions and headers may have our names", async ({ box }) => {
  const macros =
    "size count name value line file kind real bytes place message check expected actual result mock call retval text run upper";
  writeAll(box, {
    "inc/names.h": words(macros)
      .map((name) => `#define ${name} 8\n`)
      .join(""),
    "inc/mocks.h": "#define FROM_MOCKS 1",
    "inc/runner.h": "#define FROM_RUNNER 2",
  });
  suite(
    box,
    `#include "names.h"\n#include "mocks.h"\n_Noreturn void halt(void); int sensor(int);
     static const char *skip(const char *s) { return s + 1; } int test(int x) { return x; } int assert_near(int x) { return x; }
     int fill(void) { return sensor(size); } void stop(void) { halt(); }`,
    `#include "names.h"\n${HEAD}#include "runner.h"
     test(holds) {
       objmock.sensor.retval = 3; assert_eq(3, fill()); assert_eq(size, objmock.sensor.args.arg0); objmock_returns(sensor, 1);
       objmock_catch(stop()); assert_eq("halt", objmock_stopped_by); assert_eq(3, FROM_MOCKS + FROM_RUNNER); assert_mem_eq("a", "a", 1);
       assert_eq("b", skip("ab")); assert_eq(2, (test)(2)); assert_eq(5, assert_near(5)); objmock_assert_near(1, 2, 1);
     }
     test(bad_check) { assert_eq(1, fill()); }`,
  );
  await expectAsNamed(box, ["--", "-Wall", "-Werror", "-Wno-unused-function"]);
});

const INCLUDED = `#include <stdlib.h>
  typedef struct { int calls; } stats;
  static stats seen;
  int adc(int);
  static int half(int x) { seen.calls++; return x / 2; }
  static int skip(int x) { return x; }
  int quarter(int x) { return half(half(x)) * SCALE; }
  int sample(void) { return skip(adc(1)) + (malloc(1) != 0); }
  int main(void) { return 9; }`;
const AFTER_INCLUDE = `
  module_test(real) { assert_eq(20, quarter(8)); assert_eq(2, seen.calls); assert_eq(2, objmock.half.call_count); }
  test(mocked) { objmock.half.retval = 7; assert_eq(70, quarter(8)); assert_eq(3, half(6)); assert_eq(9, MAIN()); }
  test(macro_applies) { objmock.skip.retval = 4; assert_eq(4, sample()); assert_eq(1, refused); }
  test(bad_line) { assert_eq(0); }`;
const BEFORE_INCLUDE =
  "#include <stdlib.h>\n#define SCALE 10\nstatic int refused;\nstatic void *refuse(size_t n) { refused += n; return 0; }\n#define malloc refuse\n";

test.for([
  [
    "--cc gcc -- -O2 -Wall -Werror",
    `${HEAD}${BEFORE_INCLUDE}#if 1\n#include "../src/unit.c" /* a\ncomment */\n#endif`,
  ],
  ["--cc clang", `${BEFORE_INCLUDE}\n\n\n#include "unit.c"\n${HEAD}`.trimEnd()],
  ["--target cortex-m4", `${BEFORE_INCLUDE}\n\n\n#include <unit.c>\n${HEAD}`.trimEnd()],
])("a test may include its unit, with %s", async ([args, start], { box }) => {
  writeAll(box, { "src/unit.c": INCLUDED, "test/unit_test.c": start + AFTER_INCLUDE });
  const { tests } = await expectAsNamed(box, words(args));
  expect(tests.bad_line.failures[0]).toMatchObject({ file: "test/unit_test.c", line: 14 });
});

const STRICT =
  "-pedantic-errors -Werror -Wall -Wextra -Wshadow -Wconversion -Wundef -Wcast-qual -Wmissing-prototypes -Wdouble-promotion -Wfloat-equal -Wredundant-decls -Wnested-externs -Wdeclaration-after-statement -Wlong-long -Wunused-macros";

test.for(["gcc -std=c89", "gcc -std=c99", "gcc -std=c2x", "clang -std=c89", "clang-19 -std=c23"])(
  "a unit builds under its own strict flags, with %s",
  async (choice, { box }) => {
    const [cc, standard] = words(choice);
    box.write(
      "unit.h",
      "struct pair { char a; int b; };\nint adc(int);\nint show(const char *, ...);\nint twice(void);\nextern int gain;\n",
    );
    suite(
      box,
      '#include "unit.h"\nstatic int two = 2;\nint twice(void) { show("%d", 1); return two * adc(gain); }\n',
      `void setUp(void);\nvoid setUp(void) { two = 2; }
       test(t) {
         struct pair pair = {1, 2};
         objmock.adc.retval = 4; objmock_returns(adc, 1); assert_eq(2, twice()); adc_mock_once(0, 5); objmock_catch(twice());
         assert_eq(pair, pair); assert_eq(1.0f, 1.0f, "note"); assert_eq(two == 2); assert_near(1, 1.5, 1); assert_mem_eq("a", "a", 1);
       }\n`,
    );
    await expectAsNamed(box, ["--cc", cc, "--", standard, ...words(STRICT)]);
  },
);

test("C23's constants and inferred types reach the test", async ({ box }) => {
  suite(
    box,
    `constexpr int ROWS = 3; static constexpr auto COLUMNS = ROWS + 1; static int table[ROWS][COLUMNS]; static auto ratio = 1.5;
     struct row { int cells[COLUMNS]; }; enum mode : unsigned char { LAST = ROWS }; bool ready(typeof(nullptr), struct row);
     int get(void) { return table[2][3] * ratio + ready(nullptr, (struct row){}); }`,
    "test(t) { static int same[ROWS]; table[2][3] = 2; assert_eq(3, get()); assert_eq(12, sizeof same); assert_eq(1.5, ratio); }",
  );
  await expectAsNamed(box, words("--cc clang-19 -- -std=c23"));
});

test.for(["gcc", "clang"])(
  "a warning in a header that two suites share is printed once by %s",
  async (cc, { box }) => {
    box.write(
      "chip.h",
      "#pragma once\nstatic inline char *chip_at(unsigned address) { return (char *)address; }",
    );
    suite(box, '#include "chip.h"', `#include "chip.h"\n${HEAD}test(a) {}`, "a");
    suite(box, '#include "./chip.h"', "test(b) {}", "b");
    const { stderr, status } = await runSuites(box, ["--cc", cc]);
    expect(status).toBe(0);
    expect(stderr.match(/warning/g)).toHaveLength(1);
  },
);

test("a test with its own main, and C++ with exceptions on a board, get their own remedies", async ({
  box,
}) => {
  suite(box, "int one(void) { return 1; }", "int main(void) { return 0; }");
  expect((await runSuites(box)).stderr).toContain("objmock test supplies main");
  box.write("gate.cpp", "struct Lock { ~Lock(); }; void step(); void run() { Lock lock; step(); }");
  box.write("gate_test.cpp", '#include "objmock.h"\ntest(runs) { run(); }');
  const { stderr } = await runSuites(box, ["gate_test.cpp", "--target", "cortex-m4"]);
  expect(stderr).toContain("pass `-- -fno-exceptions -fno-rtti`");
});
