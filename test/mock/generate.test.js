import fs from "node:fs";
import { describe, expect } from "vitest";
import { CLANG, GCC, I386, RV32, TOOLCHAINS } from "../helpers/toolchains.js";
import { test } from "../helpers/workspace.js";

const EVERYWHERE = [...TOOLCHAINS, RV32, I386];

describe.for(EVERYWHERE)("$name", (toolchain) => {
  test("statics, globals, libc and missing drivers are all under control", async ({ box }) => {
    const unit = `#include <stdlib.h>
      int adc_read(int channel);
      typedef enum { LOW, HIGH } level;
      static struct sample { level level; int raw; } last;
      static struct sample classify(int raw) { struct sample s = {raw > 9 ? HIGH : LOW, raw}; return s; }
      int twice(int x) { return 2 * x; }
      int run(const char *text) { last = classify(adc_read(atoi(text))); return twice(last.raw) + (int)last.level; }`;
    const check = `int run(const char *);
      static int thrice(int x) { return 3 * x; }
      int main(void) {
        CHECK(0, run("7")); CHECK('7', objmock.atoi.args.arg0[0]); CHECK(1, objmock.classify.call_count);
        objmock.classify.retval = (struct sample){HIGH, 5};
        objmock.twice.retval = 100; objmock.twice.func = thrice;
        CHECK(16, run("7"));

        objmock_reset(); CHECK(0, objmock.classify.call_count); CHECK(0, run("7"));
        objmock_passthrough(); objmock.adc_read.func = NULL; objmock.adc_read.retval = 10;
        CHECK(21, run("7")); CHECK(7, objmock.adc_read.args.arg0); CHECK(2, objmock.classify.call_count);
        DONE();
      }`;
    expect(await box.use(toolchain).checkWithMocks(unit, check)).toBe("ok");
    expect(await box.binutil("nm", "-u", "mocks.o")).not.toMatch(/alloc|sbrk/);
  });

  test("calling through to a function that exists nowhere fails with its name", async ({ box }) => {
    const result = await box
      .use(toolchain)
      .checkWithMocks(
        "int adc_read(void); int run(void) { return adc_read(); }",
        "int run(void); int main(void) { objmock_passthrough(); return run(); }",
      );
    expect(result).toMatch(/^status \w+: objmock: the real adc_read was called, but the program has none/);
  });

  test("variadic functions pass all their arguments on, and noreturn ones come back to the test", async ({
    box,
  }) => {
    const numbers = Array.from({ length: 40 }, (_, index) => index);
    const unit = `#include <stdio.h>\n#include <stdlib.h>
      _Noreturn void panic(int code, ...);
      long note(int a, int b, int c, int d, int e, long long f, double g, int h, ...);
      int format(char *to) { return snprintf(to, 300, "${numbers.map((n) => (n % 2 ? "%d" : "%.0f")).join(" ")}", ${numbers.map((n) => (n % 2 ? n : `${n}.0`))}); }
      long log_it(void) { return note(1, 2, 3, 4, 5, 6, 7, 8, 9, 10.0); }
      void quit(int how) { if (how) exit(how); panic(8, 9); }`;
    const check = `#include <stdarg.h>\n#include <string.h>
      int format(char *); long log_it(void); void quit(int);
      static int seen;
      static long sum(int a, int b, int c, int d, int e, long long f, double g, int h, ...) {
        va_list rest; va_start(rest, h); int i = va_arg(rest, int);
        return a + b + c + d + e + f + g + h + i + va_arg(rest, double);
      }
      static void returns(int code, ...) { va_list rest; va_start(rest, code); seen = va_arg(rest, int); }
      int main(void) {
        char text[300] = "";
        objmock.snprintf.retval = 5; CHECK(5, format(text)); CHECK(0, text[0]);
        objmock.snprintf.func = objmock_real(snprintf);
        format(text); CHECK(0, strcmp(text, "${numbers.join(" ")}")); CHECK(300, objmock.snprintf.args.arg1);
        objmock.note.func = sum; CHECK(55, log_it()); CHECK(6, objmock.note.args.arg5); CHECK(8, objmock.note.args.arg7);

        objmock_catch(quit(3)); CHECK(3, objmock.exit.args.arg0); CHECK(0, strcmp(objmock_stopped_by, "exit"));
        objmock_catch(quit(0)); CHECK(8, objmock.panic.args.arg0);
        objmock.panic.func = returns; objmock_catch(quit(0)); CHECK(9, seen); CHECK(0, strcmp(objmock_stopped_by, "panic"));
        objmock_catch(log_it()); CHECK(0, objmock_stopped_by);
        DONE();
      }`;
    expect(await box.use(toolchain).checkWithMocks(unit, check)).toBe("ok");
  });
});

const TWO_DRIVERS = "int get(int); void put(int); void copy(int n) { while (n--) put(get(n)); }";

test(
  "history keeps arguments, results and order, and results can be queued",
  { tags: ["quick"] },
  async ({ box }) => {
    const check = `#include <errno.h>\n#include <string.h>
    void copy(int);
    int main(void) {
      objmock.get.retval = 9; objmock_returns(get, 5, 6); errno = 42;
      copy(3);
      CHECK(42, errno);
      CHECK(2, objmock_call(get, 0)->args.arg0); CHECK(6, objmock_call(get, 1)->retval); CHECK(9, objmock_call(put, -1)->args.arg0);
      CHECK(3, objmock_call(put, 1)->order); CHECK(6, objmock_total_calls()); CHECK(0, strcmp("get", objmock_called(4)));
      objmock.put.set_errno = EIO; copy(1); CHECK(EIO, errno);
      DONE();
    }`;
    expect(await box.checkWithMocks(TWO_DRIVERS, check)).toBe("ok");
  },
);

test.for([
  ["copy(3); objmock_call(get, 0);", /call of get that is no longer kept: .*-DOBJMOCK_HISTORY=N/],
  ["copy(1); objmock_call(get, 1);", /call of get that did not happen/],
  ["objmock_returns(get, 1, 2, 3);", /too many results are queued for get/],
])("with a history of 2, %s fails clearly", async ([statements, message], { box }) => {
  const check = `void copy(int); int main(void) { ${statements} DONE(); }`;
  expect(await box.checkWithMocks(TWO_DRIVERS, check, { flags: "-DOBJMOCK_HISTORY=2" })).toMatch(message);
});

test("a function that gcc found never to return is treated as noreturn", async ({ box }) => {
  const unit =
    "#include <stdlib.h>\nstatic void die(int code) { exit(code + 1); } int run(int x) { if (x) die(x); return 1; }";
  const check =
    "int run(int); int main(void) { objmock_catch(run(4)); CHECK(4, objmock.die.args.arg0); DONE(); }";
  expect(await box.checkWithMocks(unit, check, { flags: "-g -O2 -fno-inline" })).toBe("ok");
});

test.for(["-static", "-lm", "-Wl,--wrap=strtol -lm"])(
  "libc's real functions are there with %s",
  async (linkFlags, { box }) => {
    const unit =
      '#include <stdlib.h>\n#include <math.h>\nlong run(void) { return a64l("1") + strtol("4", 0, 10); } double root(double x) { return cbrt(x); }';
    const check = `long run(void); double root(double); int main(void) { objmock_passthrough(); CHECK(7, run()); ${linkFlags.includes("-lm") ? "CHECK(2, root(8));" : ""} DONE(); }`;
    expect(await box.checkWithMocks(unit, check, { linkFlags })).toBe("ok");
  },
);

test.for([GCC, CLANG])("$name: tests use C names where link names differ", async (toolchain, { box }) => {
  const unit = `#include <stdio.h>\n#include <string.h>\n#include <errno.h>
    int run(const char *name, unsigned size) {
      static char line[8]; int x;
      memcpy(line, name, size);
      return sscanf(line, "%d", &x) + !fgets(line, (int)size, fopen(name, "r")) + errno;
    }`;
  const check = `int run(const char *, unsigned); int main(void) {
    objmock.sscanf.retval = 4; objmock.fopen.retval = stdin;
    CHECK(5, run("abc", 3)); CHECK(3, objmock.memcpy.args.arg2); CHECK(3, objmock.fgets.args.arg1); CHECK(stdin, objmock.fgets.args.arg2); DONE(); }`;
  expect(
    await box.use(toolchain).checkWithMocks(unit, check, {
      flags: "-g -O2 -D_FORTIFY_SOURCE=2 -D_FILE_OFFSET_BITS=64 -fstack-protector-all",
    }),
  ).toBe("ok");
  expect(box.text("mocks/mocks.symbols")).toMatch(/^(?![^]*(errno|stack_chk))[^]*fopen64[^]*__isoc99_sscanf/);
});

test("calls that the compiler replaced are named, and copies that it added stay real", async ({ box }) => {
  await box
    .use(CLANG)
    .compile(
      "unit.c",
      "#include <string.h>\nstruct big { char cells[999]; }; void copy(struct big *to, struct big *from) { *to = *from; }",
    );
  expect(await box.generate("unit.o --source unit.c")).toEqual([]);

  await box.use(GCC).compile("unit.c", '#include <stdio.h>\nvoid greet(void) { printf("hi\\n"); }');
  const { status, stderr } = await box.objmock("generate", "unit.o", "--source", "unit.c");
  expect(status).toBe(0);
  expect(stderr).toMatch(
    /^unit.o: warning: the compiler expanded, replaced or dropped calls of printf \(1 of 1\).*\n {2}compile with -fno-builtin/,
  );
});

describe("headers and sources", () => {
  const HAL = {
    "inc/hal.h": "static inline u8 hal_ready(void) { return HAL_BASE; }\nvoid hal_send(u8 byte);\n",
  };
  const UNIT = `typedef unsigned char u8;\n#define HAL_BASE 1\n#include "hal.h"\n#define retval broken
    static const int table[] = {1, 2, 3};
    #pragma pack(1)
    struct frame { u8 kind; int cells[sizeof table / sizeof table[0]]; };
    static int sum(struct frame frame) { return frame.cells[2]; }
    int run(void) { struct frame frame = {1, {table[0], 0, 7}}; if (hal_ready()) hal_send(5); return sum(frame); }`;
  const CHECK = `int run(void); int main(void) {
    run(); CHECK(0, objmock.hal_send.call_count); CHECK(7, objmock.sum.args.arg0.cells[2]); CHECK(13, sizeof(struct frame));
    objmock.hal_ready.retval = 1; run(); CHECK(5, objmock.hal_send.args.arg0); DONE(); }`;

  test("a header that does not stand alone is read as the source sees it", async ({ box }) => {
    box.write("inc/hal.h", HAL["inc/hal.h"]);
    await box.compile("src/unit.c", UNIT, "-Iinc");
    expect(await box.generate("--header inc/hal.h --source src/unit.c", "-Iinc")).toEqual([
      "hal_ready",
      "hal_send",
    ]);

    await box.generate("unit.o --source src/unit.c", "-Iinc");
    await box.wrap("--symbols-from", "mocks/mocks.symbols", "unit.o");
    expect(
      await box.check(
        `#include "mocks.h"\n${CHECK}`,
        ["unit.o", await box.compile("mocks/mocks.c", undefined, "-Iinc")],
        { flags: "-Iinc" },
      ),
    ).toBe("ok");
  });

  test("compile_commands.json gives the source and its flags", async ({ box }) => {
    box.write("inc/hal.h", HAL["inc/hal.h"]);
    await box.compile("src/unit.c", UNIT, "-Iinc");
    box.write(
      "out/compile_commands.json",
      JSON.stringify([
        {
          directory: box.path("out"),
          file: "../src/unit.c",
          command: 'gcc -I "../inc" -MD -MF x.d -o ../unit.o -c ../src/unit.c',
        },
      ]),
    );
    const options = ["--compile-commands", "out/compile_commands.json"];

    expect(await box.generate([...options, "--header", "inc/hal.h"])).toEqual(["hal_ready", "hal_send"]);
    expect(await box.generate([...options, "unit.o"])).toEqual(["hal_ready", "hal_send", "sum"]);
    await box.compile("mocks/mocks.c");
  });

  test("two sources may each have a private type of one name", async ({ box }) => {
    for (const [name, member] of [
      ["a", "char"],
      ["b", "double"],
    ]) {
      await box.compile(
        `${name}.c`,
        `typedef struct state { ${member} value; } state_t; static int step_${name}(state_t s) { return s.value; } int ${name}(void) { return step_${name}((state_t){3}); }`,
      );
    }
    await box.generate("a.o b.o --source a.c --source b.c");
    await box.wrap("--symbols-from", "mocks/mocks.symbols", "a.o", "b.o");
    const check =
      '#include "mocks.h"\nint a(void), b(void); int main(void) { a(), b(); CHECK(6, objmock.step_a.args.arg0.value + objmock.step_b.args.arg0.value); DONE(); }';
    expect(await box.check(check, ["a.o", "b.o", await box.compile("mocks/mocks.c")])).toBe("ok");
  });

  test("--only reaches into included headers, and --exclude leaves functions out", async ({ box }) => {
    box.write("own.h", "#include <unistd.h>\nint own_a(void), own_b(void);");
    expect(await box.generate("--header own.h --exclude *_b")).toEqual(["own_a"]);
    expect(await box.generate("--header own.h --only pipe,own_b")).toEqual(["own_b", "pipe"]);
  });

  test("an object that was already rewritten gives the same mocks, and they are not written again", async ({
    box,
  }) => {
    await box.compile("unit.c", '#include "a b.h"\n' + TWO_DRIVERS.replace("int get(int);", ""), [
      "-include",
      box.write("a b.h", "int get(int);"),
    ]);
    await box.generate("unit.o --source unit.c");
    const written = fs.statSync(box.path("mocks/mocks.c")).mtimeMs;
    await box.wrap("--symbols-from", "mocks/mocks.symbols", "unit.o");

    expect(await box.generate("unit.o --source unit.c --depfile mocks.d")).toEqual(["get", "put"]);

    expect(fs.statSync(box.path("mocks/mocks.c")).mtimeMs).toBe(written);
    box.write("Makefile", "mocks/mocks.c:\n\t@echo stale\ninclude mocks.d\n");
    await box.must(["touch", "mocks/mocks.c"]);
    expect(await box.must(["make", "-s"])).toBe("");
    expect(await box.must(["make", "-s", "-W", "a b.h"])).toBe("stale\n");
  });
});

describe("what would mislead a test is named", () => {
  const warningsOf = async (box, ...args) => (await box.objmock("generate", ...args)).stderr;

  test("a source that is read with other flags than the object had", async ({ box }) => {
    const unit =
      "#ifdef BIG\ntypedef double real;\n#else\ntypedef int real;\n#endif\nstatic real f(real x) { return x; } int run(void) { return f(1); }";
    await box.compile("unit.c", unit, "-g -DBIG");
    expect(await warningsOf(box, "unit.o", "--source", "unit.c")).toMatch(
      /f has other types in its debug information.*\n.*-D/,
    );
    expect(await warningsOf(box, "unit.o", "--source", "unit.c", "--", "-DBIG")).toBe("");
  });

  test("some of the calls of a library function, and a static that was computed in advance", async ({
    box,
  }) => {
    const unit = `#include <string.h>
      static int limit(void) { return 4; }
      int run(char *a, char *b, char *from) { strcpy(a, from); strcpy(b, "abc"); return limit(); }`;
    await box.compile("unit.c", unit, "-g -O2");
    const warnings = await warningsOf(box, "unit.o", "--source", "unit.c");
    expect(warnings).toContain("calls of strcpy (1 of 2)");
    expect(warnings).toContain("left no call of limit");
  });

  test("statics of one name, which --rename then tells apart", async ({ box }) => {
    for (const name of ["a", "b"])
      await box.compile(
        `${name}.c`,
        `static int helper(void) { return '${name}'; } int ${name}(void) { return helper(); }`,
        "-g",
      );
    expect(await warningsOf(box, "a.o", "b.o")).toMatch(
      /its helper shares a mock.*\n.*--rename helper=NEW_NAME b.o/,
    );

    await box.wrap("--rename", "helper=b_helper", "b.o");
    await box.generate("a.o b.o");
    await box.wrap("--symbols-from", "mocks/mocks.symbols", "a.o", "b.o");

    const check = `#include "mocks/mocks.h"\nint a(void), b(void);
      int main(void) { objmock_passthrough(); CHECK('a', a()); CHECK('b', b()); CHECK(1, objmock.b_helper.call_count); DONE(); }`;
    expect(await box.check(check, ["a.o", "b.o", await box.compile("mocks/mocks.c")])).toBe("ok");
  });

  test("a mocks.c that objmock did not write", async ({ box }) => {
    box.write("mocks.c", "int mine;");
    expect(await warningsOf(box, "--header", box.write("a.h", "int f(void);"))).toMatch(
      /^mocks.c: error: objmock did not write/,
    );
    expect(box.text("mocks.c")).toBe("int mine;");
  });
});

test("two units with an unguarded header, clashing headers, and a function defined in one", async ({
  box,
}) => {
  box.write("common.h", "typedef struct { int id; } common_t;");
  for (const [name, type] of [
    ["a", "char"],
    ["b", "double"],
  ]) {
    box.write(`${name}.h`, `typedef struct { ${type} value; } cfg_t;\nint in_${name}(int x) { return x; }`);
    await box.compile(
      `${name}.c`,
      `#include "common.h"\n#include "${name}.h"\nint use_${name}(cfg_t, common_t); int ${name}(void) { return use_${name}((cfg_t){3}, (common_t){in_${name}(1)}); }`,
    );
  }
  await box.generate("a.o b.o --source a.c --source b.c");
  await box.wrap("--symbols-from", "mocks/mocks.symbols", "a.o", "b.o");
  const check =
    '#include "mocks.h"\nint a(void), b(void); int main(void) { a(), b(); CHECK(6, objmock.use_a.args.arg0.value + objmock.use_b.args.arg0.value); DONE(); }';
  expect(
    await box.check(check, ["a.o", "b.o", await box.compile("mocks/mocks.c", undefined, "-Werror")]),
  ).toBe("ok");
});
