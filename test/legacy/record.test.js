// A recorded unit behaves as the plain one does, and its trace survives whatever the program does.
import fs from "node:fs";
import { expect } from "vitest";
import { record, replay, tryObjmock } from "../helpers/traces.js";
import { test } from "../helpers/workspace.js";

const SQUARE = "int offset(int); int square(int x) { return x * x + offset(x); }";
const around = (body, more = "") => `#include <pthread.h>
  #include <signal.h>
  #include <stdio.h>
  #include <stdlib.h>
  #include <sys/wait.h>
  #include <unistd.h>
  int square(int);
  int offset(int x) { if (x == 13) raise(SIGSEGV); if (x == 14) raise(SIGKILL); return x + 1; }
  ${more}
  int main(void) { ${body} }`;

test.for([
  { cc: "gcc", flags: "" },
  { cc: "gcc", flags: "-O2 -std=c89 -Wall -Werror" },
  { cc: "gcc", flags: "-m32 -idirafter /usr/include/x86_64-linux-gnu" },
  { cc: "clang", flags: "-O1" },
])("with $cc $flags, output, errno and exit status stay the same", async (options, { box }) => {
  const { status, stdout } = await record(
    box,
    {
      "unit.c": `#include <errno.h>
        #include <stdarg.h>
        #include <stdio.h>
        #include <stdlib.h>
        struct big { double a, b; long c[4]; };
        int helper(int);
        static int twice(int x) { return 2 * x; }
        struct big scale(struct big given, float by) { given.a *= by; given.c[3] = helper(3); return given; }
        int total(int count, ...) { va_list list; int sum = 0; va_start(list, count);
          while (count-- > 0) sum += va_arg(list, int);
          va_end(list); printf("%s:%d %d %.1f\\n", __FILE__, __LINE__, sum, 1.5); return sum; }
        int apply(int (*given)(int)) { return given == helper ? given(1) : (given ? *given : twice)(2); }
        int fails(const char *wild) { (void)wild; return fopen("/no/such", "r") ? 0 : errno; }
        void quit(int status) { exit(status); }`,
      "main.c": `#include <stdio.h>
        struct big { double a, b; long c[4]; };
        struct big scale(struct big, float); int total(int, ...), apply(int (*)(int)), fails(const char *); void quit(int);
        int helper(int x) { return x + 10; }
        static int again(int x) { return total(1, x); }
        int main(void) { struct big big = {1, 2, {0}}; big = scale(big, 2.5);
          printf("%g %ld %d\\n", big.a, big.c[3], total(3, 1, 2, 3));
          printf("%d %d %d %d\\n", apply(helper), apply(0), apply(again), fails((char *)0x123450)); quit(7); }`,
    },
    options,
  );
  expect({ status, stdout }).toMatchObject({ status: 7, stdout: expect.stringContaining("11 4 2 2") });
  const { stderr, text } = await replay(box, options);
  expect(stderr).toMatch(/of total, cannot be replayed: its variable arguments/);
  expect(text).toContain("objmock_catch(quit(7));");
  expect(text).toContain("scale(");
});

test.for([13, 14])("a program that dies in call %i leaves the calls before it", async (fatal, { box }) => {
  await record(box, { "unit.c": SQUARE, "main.c": around(`square(2); square(3); square(${fatal});`) });
  const { text, stderr } = await replay(box);
  expect(text).toMatch(/assert_eq\(7, square\(2\)\)[^]*assert_eq\(13, square\(3\)\)/);
  expect(stderr).toMatch(/call 3, of square, cannot be replayed: it never returned/);
});

test("threads and forks do not mix up their calls", async ({ box }) => {
  const work =
    "static void *work(void *start) { for (int x = 0; x < 500; x++) square((long)start + x); return 0; }";
  const body = `const int child = fork(); pthread_t threads[4];
    for (long index = 0; index < 4; index++) pthread_create(&threads[index], 0, work, (void *)(100 + index * 1000));
    for (int index = 0; index < 4; index++) pthread_join(threads[index], 0);
    if (child) wait(0);`;
  await record(box, { "unit.c": SQUARE, "main.c": around(body, work) });
  const { stdout, stderr } = await replay(box);
  expect(stdout).toMatch(/with \d\d? of the 4000 recorded calls/);
  expect(stderr).toBe("");
});

test("OBJMOCK_TRACE names the trace, which only its owner may read", async ({ box }) => {
  await record(box, { "unit.c": SQUARE, "main.c": around("square(2);") });
  await box.must([box.path("program")], { env: { OBJMOCK_TRACE: "other.trace" } });
  expect(fs.statSync(box.path("other.trace")).mode & 0o077).toBe(0);
  const unwritable = await box.try([box.path("program")], { env: { OBJMOCK_TRACE: "no/such/folder" } });
  expect(unwritable).toMatchObject({ status: 0, stdout: "", stderr: "" });
});

test("a damaged or foreign trace is refused, and a cut one is read", { tags: ["quick"] }, async ({ box }) => {
  await record(box, { "unit.c": SQUARE, "main.c": around("square(2); square(3);") });
  const whole = box.bytes("unit.trace");
  const refusalOf = async (bytes) => {
    box.write("bad.trace", bytes);
    const { status, stderr } = await tryObjmock(box, "replay bad.trace");
    expect(status).toBe(1);
    return stderr;
  };
  const flipped = Buffer.from(whole);
  flipped[whole.length - 3] ^= 1;
  expect(await refusalOf(flipped)).toMatch(
    /^bad.trace: error: this trace is damaged.*checksum\n {2}record it again/,
  );
  expect(await refusalOf("int main;")).toMatch(/no trace of objmock's/);
  expect(await refusalOf("objmock trace 2\n")).toMatch(/has version 2/);
  expect(await refusalOf(whole.subarray(0, 30))).toMatch(/has no header/);

  box.write("unit.c", SQUARE.replace("int x", "long x"));
  expect(await refusalOf(whole)).toMatch(/unit.c has other functions or types/);
  box.write("unit.c", SQUARE);
  box.write("unit.trace", whole.subarray(0, -5));
  expect((await replay(box)).stderr).toMatch(/ends in the middle of a record/);
});

test.for([
  ["unit.cpp", "", /records only C/],
  ["unit.h", "", /no C source/],
  ["unit.c", "--cc arm-none-eabi-gcc", /the recorder needs Linux/],
  ["unit.c", "-- -Dint=", /unit.c.*error/],
])("record %s %s is refused", async ([name, options, message], { box }) => {
  box.write(name, "int one(int x) { return (int)x; }");
  const { status, stderr } = await tryObjmock(box, `record ${name} ${options}`);
  expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringMatching(message) });
  expect(fs.existsSync(box.path("unit.o"))).toBe(false);
});

test.for(["", "-m32 -idirafter /usr/include/x86_64-linux-gnu"])(
  "calls without a prototype keep their arguments, and are named %s",
  async (flags, { box }) => {
    const files = {
      "unit.c": `extern double mix();
        int apply(step, x) int (*step)(); int x; { return (*step)(x, 2.5) + (int)mix(x, 1.5, 2, 3, 4, 5, 6, 7, 8); }`,
      "main.c": `#include <stdio.h>
        double mix(int a, double b, int c, int d, int e, int f, int g, int h, int i) { return a * b + i; }
        static int step(int x, double by) { return x * by; }
        int apply(); int main(void) { printf("%d\\n", apply(step, 10)); }`,
    };
    expect((await record(box, files, { flags })).stdout).toBe("48\n");
    expect((await replay(box, { flags })).text).toContain("assert_eq(48, apply(fake_step, 10));");
    box.write("unit.c", `${files["unit.c"]} int other(void) { return undeclared(1); }`);
    const { stderr } = await tryObjmock(box, "record unit.c");
    expect(stderr).toMatch(/calls of undeclared are not recorded[^]*arguments of mix are not recorded/);
  },
);
