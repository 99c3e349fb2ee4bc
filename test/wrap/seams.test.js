// What a seam must keep whole: registers, results, stack arguments, and the way back for unwinders.
import { describe, expect } from "vitest";
import {
  A32,
  AARCH64,
  board,
  combinations,
  CORTEX_M0,
  CORTEX_M4,
  GCC,
  THUMB_LINUX,
} from "../helpers/toolchains.js";
import { test } from "../helpers/workspace.js";

const OPTIMISED = "-O2 -fno-inline -fno-ipa-cp -fno-ipa-sra";
const TYPES = `
  struct pair { long low, high; };
  struct floats { float x, y, z; };
  struct mixed { double real; long whole; };
  struct large { long cell[40]; };`;

describe.for(combinations({ toolchain: [GCC, CORTEX_M4, THUMB_LINUX, A32], form: ["o", "s"] }))(
  "$toolchain.name, .$form",
  ({ toolchain, form }) => {
    test("a mock's result wins, even where the real function returns its argument untouched", async ({
      box,
    }) => {
      const types = ["int", "long long", "float", "double", "struct pair", "struct floats", "struct mixed"];
      const unit = types.map(
        (type, n) => `
      static ${type} same${n}(${type} x) { calls++; return x; }
      void use${n}(${type} *out, ${type} x, int kept) { *out = same${n}(x); calls += kept; }`,
      );
      const check = types.map(
        (type, n) => `
      void use${n}(${type} *, ${type}, int);
      ${type} __wrap_same${n}(${type} x) { scribble(); memset(&x, 0x41, sizeof x); return x; }
      static int check${n}(void) {
        ${type} value = {0}, wanted;
        memset(&wanted, 0x41, sizeof wanted);
        use${n}(&value, value, 3);
        return memcmp(&value, &wanted, ${type === "struct mixed" ? "8 + sizeof(long)" : "sizeof value"});
      }`,
      );
      const object = await box
        .use(toolchain)
        .unit("unit.c", `${TYPES} volatile int calls; ${unit.join("")}`, { flags: `-g ${OPTIMISED}`, form });
      const main = `int main(void) { ${types.map((_, n) => `CHECK(0, check${n}());`).join("")} CHECK(21, calls); DONE(); }`;
      expect(
        await box.check(
          `#include <string.h>\n${TYPES} extern volatile int calls; ${check.join("")} ${main}`,
          [object],
        ),
      ).toBe("ok");
    });

    test.for(["-g", "-g0"])(
      "with %s, kept registers and large stack arguments survive a call and a tail call",
      async (debug, { box }) => {
        const unit = `${TYPES} volatile int gain = 3;
      static int scale(int x) { return x * gain; }
      static int pass_on(int x) { return scale(x + 1); }
      static long last(int a, int b, int c, int d, int e, int f, int g, struct large all) { return all.cell[39] + g + gain; }
      int mix(int a, int b, int c, float f) { int first = pass_on(a); return first + b * c + (int)(f * f) + pass_on(b); }
      long sum(int x) { struct large all = {{x}}; all.cell[39] = x; return last(1, 2, 3, 4, 5, 6, x, all) + x; }`;
        const check = `${TYPES} int mix(int, int, int, float); long sum(int);
      int __wrap_scale(int x) { scribble(); return x; }
      long __wrap_last(int a, int b, int c, int d, int e, int f, int g, struct large all) {
        scribble();
        return a + b + c + d + e + f + g + all.cell[0] + all.cell[39];
      }
      int main(void) { CHECK(3 + 35 + 9 + 6, mix(2, 5, 7, 3)); CHECK(21 + 400, sum(100)); DONE(); }`;
        const object = await box
          .use(toolchain)
          .unit("unit.c", unit, { flags: `${debug} ${OPTIMISED}`, form });
        expect(await box.check(check, [object])).toBe("ok");
      },
    );
  },
);

test.for([
  [GCC, "double"],
  [CORTEX_M4, "int"],
])("without -g, a result that may be a kept register is named", async ([toolchain, type], { box }) => {
  const source = `volatile int calls; static ${type} same(${type} x) { calls++; return x; } ${type} use(${type} x) { return same(x) + 1; }`;
  await box.use(toolchain).compile("unit.c", source, OPTIMISED);
  expect(await box.tryWrap("--strict", "unit.o")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/same cannot be intercepted.*\n {2}compile with -g/),
  });
});

test("wide vector registers are kept", async ({ box }) => {
  // QEMU has AVX whatever the machine has.
  const emulated = { ...GCC, run: ["qemu-x86_64", "-cpu", "max"] };
  const unit = `typedef int v8 __attribute__((vector_size(32))); volatile int gain = 3;
    static int scale(int x) { return x * gain; }
    int run(v8 *in) { v8 kept = *in * *in; *in = kept; int first = scale(2); *in += kept + first; return (*in)[7]; }`;
  const check = `typedef int v8 __attribute__((vector_size(32))); int run(v8 *);
    int __wrap_scale(int x) { __builtin_ia32_vzeroall(); return x; }
    int main(void) { v8 in = {1, 2, 3, 4, 5, 6, 7, 8}; CHECK(130, run(&in)); DONE(); }`;
  const object = await box
    .use(emulated)
    .unit("unit.c", unit, { flags: `-g -mavx2 -mno-vzeroupper ${OPTIMISED}` });
  expect(await box.check(check, [object], { flags: "-mavx2" })).toBe("ok");
});

const KEEPS_REGISTERS = `volatile int gain = 3;
  static int scale(int x) { return x * gain; }
  int mix(int a, int b) { return scale(a) + b; }`;

test("seams are safe in threads, and after a longjmp out of a mock", async ({ box }) => {
  const check = `#include <pthread.h>\n#include <setjmp.h>
    int mix(int, int);
    static __thread jmp_buf out;
    int __wrap_scale(int x) { if (x % 3 == 0) longjmp(out, 1); scribble(); return x; }
    static void *work(void *id) {
      for (volatile int i = 0; i < 20000; i++)
        if (!setjmp(out) && mix(i, (int)(long)id) != i + (long)id) return id;
      return 0;
    }
    int main(void) {
      pthread_t threads[4];
      void *failure;
      for (long i = 0; i < 4; i++) pthread_create(&threads[i], 0, work, (void *)(i + 1));
      for (int i = 0; i < 4; i++) { pthread_join(threads[i], &failure); CHECK(0, failure); }
      DONE();
    }`;
  expect(
    await box.check(check, [await box.unit("unit.c", KEEPS_REGISTERS, { flags: OPTIMISED })], {
      linkFlags: "-pthread",
    }),
  ).toBe("ok");
});

describe.for(["o", "s"])("unwinding through a seam in .%s", (form) => {
  test("a C++ exception passes", async ({ box }) => {
    const unit = await box.unit("unit.c", KEEPS_REGISTERS, { flags: `${OPTIMISED} -fexceptions`, form });
    const main = `extern "C" int mix(int, int); extern "C" int __wrap_scale(int x) { throw x; }
      int main() { try { mix(7, 1); } catch (int x) { return x; } }`;
    expect(await box.run([unit, await box.compile("main.cc", main)], "-lstdc++")).toMatchObject({
      status: 7,
    });
  });

  test.for([THUMB_LINUX, A32])(
    "$name: the exception tables lead back to main",
    async (toolchain, { box }) => {
      const unit = await box
        .use(toolchain)
        .unit("unit.c", KEEPS_REGISTERS, { flags: `-g ${OPTIMISED} -funwind-tables`, form });
      const check = `#include <unwind.h>
      int mix(int, int), main(void);
      static _Unwind_Reason_Code visit(struct _Unwind_Context *frame, void *found) {
        *(int *)found += (_Unwind_GetRegionStart(frame) | 1) == ((unsigned)main | 1);
        return _URC_NO_REASON;
      }
      int __wrap_scale(int x) { int found = 0; _Unwind_Backtrace(visit, &found); return found; }
      int main(void) { CHECK(6, mix(0, 5)); DONE(); }`;
      expect(await box.check(check, [unit], { flags: "-funwind-tables" })).toBe("ok");
    },
  );

  test("gdb's backtrace reaches main", async ({ box }) => {
    const unit = await box.unit("unit.c", KEEPS_REGISTERS, { flags: `-g ${OPTIMISED}`, form });
    await box.check(
      "int mix(int, int); int __wrap_scale(int x) { return x; } int main(void) { return mix(1, 2); }",
      [unit],
    );
    const trace = await box.must([
      "gdb",
      "-nx",
      "-batch",
      "-ex",
      "break __wrap_scale",
      "-ex",
      "run",
      "-ex",
      "backtrace",
      "program",
    ]);
    expect(trace).toMatch(
      /#0 .* __wrap_scale .*\n#1 .* scale.objmock_seam .*\n#2 .* mix .*unit.c:3\n#3 .* main /,
    );
  });
});

test("an object marked for CET stays marked, and pointers land on endbr64", async ({ box }) => {
  const source = "static int inner(void) { return 1; } int (*pointer)(void) = inner;";
  const unit = await box.unit("unit.c", source, { flags: "-fcf-protection=full", options: "--pointers" });
  expect(await box.must(["readelf", "-n", unit])).toContain("IBT, SHSTK");
  const code = await box.must(["objdump", "-d", unit]);
  expect(code).toMatch(/<inner.objmock_seam>:\n.*endbr64/);
  expect(code).toMatch(/<__real_inner>:\n.*endbr64/);
});

test("v6-M seams use only v6-M instructions, and the attributes stay", async ({ box }) => {
  const file = await box.use(CORTEX_M0).compile("unit.c", KEEPS_REGISTERS);
  const attributes = await box.must(["readelf", "-A", file]);

  await box.wrap(file);

  expect(await box.must(["readelf", "-A", file])).toBe(attributes);
  const wide = (await box.binutil("objdump", "-d", file)).match(/\t[0-9a-f]{4} [0-9a-f]{4} \t\S+/g);
  expect(new Set(wide.map((line) => line.split("\t")[2]))).toEqual(new Set(["bl"]));
});

const gccFor = (flags) => ["arm-none-eabi-gcc", ...flags.split(" ")];

test.for([
  // These use nothing that the board's Cortex-M4 lacks, once they are linked with its library.
  board("v8-M Baseline", gccFor("-mthumb -mcpu=cortex-m23"), gccFor("-mthumb -mcpu=cortex-m0")),
  board("v8-M Mainline", gccFor("-mthumb -mcpu=cortex-m33"), gccFor("-mthumb -mcpu=cortex-m3")),
  board("execute-only", gccFor("-mthumb -mcpu=cortex-m4 -mpure-code"), gccFor("-mthumb -mcpu=cortex-m4")),
  board(
    "long calls",
    gccFor("-mthumb -mcpu=cortex-m4 -mlong-calls -ffunction-sections"),
    gccFor("-mthumb -mcpu=cortex-m4"),
  ),
  board("long calls on v6-M", gccFor("-mthumb -mcpu=cortex-m0 -mlong-calls -ffunction-sections")),
  {
    ...THUMB_LINUX,
    name: "long calls through the GOT",
    compile: [...THUMB_LINUX.compile, "-mlong-calls", "-fPIC", "-ffunction-sections"],
  },
])("$name", async (toolchain, { box }) => {
  const source = `${KEEPS_REGISTERS} int outside(int); int twice(int x) { return outside(outside(x)); }`;
  const check = `int mix(int, int), twice(int), __real_scale(int);
    int __wrap_scale(int x) { scribble(); return __real_scale(x) + 100; }
    int __wrap_outside(int x) { return x + 1; }
    int main(void) { CHECK(111, mix(2, 5)); CHECK(3, twice(1)); DONE(); }`;
  for (const form of ["o", "s"]) {
    const unit = await box
      .use(toolchain)
      .unit("unit.c", source, { flags: `-g ${OPTIMISED}`, form, options: "-s outside,sca*" });
    expect(await box.check(check, [unit]), form).toBe("ok");
  }
});

test.for(["o", "s"])("in .%s, a byte division is known to leave rdx to the caller", async (form, { box }) => {
  const unit = `static unsigned char part(unsigned char a, unsigned char b) { return a / b; }
    int run(unsigned char a, unsigned char b, int kept, int *out) { *out = part(a, b); return part(b, a) + kept; }`;
  const check = `int run(unsigned char, unsigned char, int, int *);
    unsigned char __wrap_part(unsigned char a, unsigned char b) { scribble(); return a + b; }
    int main(void) { int out; CHECK(53, run(1, 2, 50, &out)); DONE(); }`;
  expect(await box.check(check, [await box.unit("unit.c", unit, { flags: OPTIMISED, form })])).toBe("ok");
});

test("AArch64: a register that an atomic operation only reads stays the caller's", async ({ box }) => {
  const source = `.arch armv8.1-a
    .type add,%function
    add: ldadd x1, x0, [x0]; ret
    .globl twice
    .type twice,%function
    twice: stp x29, x30, [sp, -16]!; mov x1, 5; bl add; add x0, x0, x1; ldp x29, x30, [sp], 16; ret
    .section .note.GNU-stack,"",%progbits\n`;
  await box.use(AARCH64).compile("unit.s", source);
  await box.wrap("unit.o");
  const check = `long twice(long *);
    long __wrap_add(long *to) { __asm__ volatile("mov x1, 99" ::: "x1"); return *to; }
    int main(void) { long sum = 2; CHECK(7, twice(&sum)); DONE(); }`;
  expect(await box.check(check, ["unit.o"])).toBe("ok");
});
