// Seams on the ARM CPUs and memories that differ from the usual ones.
import { describe, expect } from "vitest";
import { wrapFile } from "../../src/index.ts";
import { board, combinations, THUMB_LINUX, withClang, withClang19 } from "../helpers/toolchains.js";
import { test } from "../helpers/workspace.js";

const words = (text) => text.split(" ");
const gcc = (flags) => words(`arm-none-eabi-gcc ${flags}`);
const clang = (flags) =>
  words(`clang-19 --target=arm-none-eabi -fshort-enums -isystem /usr/include/newlib ${flags}`);
const OPTIMISED = "-O2 -fno-inline -fno-ipa-cp -fno-ipa-sra";

/** With no C library. The program's `_start` ends it through `EXIT`. */
function freestanding(flags, run) {
  return {
    compile: gcc(flags),
    link: gcc(`${flags} -nostdlib`),
    run: words(run),
    binutils: "arm-none-eabi-",
  };
}
const EXIT = `#define EXIT(status) do { \\
    register int r0 __asm__("r0") = (status); __asm__ volatile("movs r7, #1; svc 0" :: "r"(r0)); } while (0)\n`;

describe.for(["o", "s"])("as .%s", (form) => {
  test.for(["-mthumb", "-marm"])(
    "big-endian %s: float results and kept floats survive",
    async (mode, { box }) => {
      box.use(
        freestanding(`-mcpu=cortex-r5 -mfpu=vfpv3-d16 -mfloat-abi=hard -mbig-endian ${mode}`, "qemu-armeb"),
      );
      const types = "struct three { float x, y, z; };";
      const source = `${types} volatile int calls;
      static float one(float x) { calls++; return x * 2; }
      static double wide(double x) { calls++; return x * 2; }
      static struct three three(float x) { calls++; return (struct three){x, x, x}; }
      int top(float a, float b, float c, float kept) { return one(a) + b + (float)wide(c) + three(a).z + kept; }`;
      const main = `${EXIT} ${types} int top(float, float, float, float);
      float __wrap_one(float x) { __asm__ volatile("vmov s1, s2, r0, r0; vmov s3, r0" ::: "s1", "s2", "s3"); return 10; }
      double __wrap_wide(double x) { return 20; }
      struct three __wrap_three(float x) { return (struct three){0, 0, 40}; }
      void _start(void) { EXIT(top(100, 2, 100, 5)); }`;
      const unit = await box.unit("unit.c", source, { flags: `-g ${OPTIMISED}`, form });
      expect(
        await box.run([unit, await box.compile("main.c", main, "-O1 -fomit-frame-pointer")]),
      ).toMatchObject({ status: 77 });
    },
  );

  test.for(combinations({ unitMode: ["-mthumb", "-marm"], extra: ["", "-mlong-calls -ffunction-sections"] }))(
    "ARMv4T $unitMode $extra: mocks and callers may be in either instruction set",
    async ({ unitMode, extra }, { box }) => {
      box.use(freestanding("-mcpu=arm7tdmi -mthumb-interwork", "qemu-arm -cpu ti925t"));
      const source = `volatile int gain = 2;
        static int scale(int x) { return x * gain; }
        static int spare(int x) { return x + gain; }
        int last(int x) { return scale(x + 1); }
        int top(int x, int kept) { return last(x) + scale(x) + spare(x) + kept; }`;
      const main = `${EXIT} int top(int, int), last(int), __real_scale(int);
        int __wrap_scale(int x) { return __real_scale(x) + 10; }
        void _start(void) { EXIT(top(1, 5) + last(0)); }`;
      const unit = await box.unit("unit.c", source, { flags: `-g ${OPTIMISED} ${unitMode} ${extra}`, form });
      for (const mode of ["-mthumb", "-marm"]) {
        const object = await box.compile("main.c", main, `${mode} -O1 -fomit-frame-pointer`);
        expect(await box.run([unit, object]), mode).toMatchObject({ status: 14 + 12 + 3 + 5 + 12 });
      }
    },
  );

  test.for([
    board("M4", gcc("-mthumb -mcpu=cortex-m4 -mpure-code")),
    board("M0", gcc("-mthumb -mcpu=cortex-m0 -mpure-code")),
    board("M23", gcc("-mthumb -mcpu=cortex-m23 -mpure-code"), gcc("-mthumb -mcpu=cortex-m0")),
    board(
      "M4 with clang",
      clang("-mcpu=cortex-m4 -mfloat-abi=soft -mexecute-only"),
      gcc("-mthumb -mcpu=cortex-m4"),
    ),
    board("M0 with clang", clang("-mcpu=cortex-m0 -mexecute-only"), gcc("-mthumb -mcpu=cortex-m0")),
    withClang19(withClang(THUMB_LINUX, "-mthumb", "-mexecute-only")),
    // GNU ld warns of every A32 call in such a section.
    {
      ...withClang19(withClang(THUMB_LINUX, "-marm", "-mexecute-only")),
      link: words("clang-19 --target=arm-linux-gnueabihf -fuse-ld=lld"),
    },
  ])("execute-only $name: the code holds no data, and keeps its flag", async (toolchain, { box }) => {
    const types = "struct large { int cell[80]; };";
    const source = `${types}
      static int scale(int x) { volatile int gain = 3; return x * gain; }
      static int spare(int x) { volatile int gain = 3; return x + gain; }
      static int last(struct large all) { volatile int gain = 3; return all.cell[79] + gain; }
      int top(int a, int b) { struct large all; all.cell[79] = b; return scale(a) + spare(a) + last(all) + b; }`;
    const check = `${types} int top(int, int), __real_scale(int);
      int __wrap_scale(int x) { scribble(); return __real_scale(x) + 100; }
      int __wrap_last(struct large all) { return all.cell[79] * 1000; }
      int main(void) { CHECK(106 + 5 + 5000 + 5, top(2, 5)); DONE(); }`;
    const flags = toolchain.compile[0].endsWith("gcc") ? `-g ${OPTIMISED}` : "-g";

    const unit = await box.use(toolchain).unit("unit.c", source, { flags, form });

    await expectExecuteOnly(box, unit);
    expect(await box.check(check, [unit])).toBe("ok");
  });

  test.for(
    combinations({
      cpu: ["cortex-m55 -mfloat-abi=softfp", "cortex-m55+nofp -mfloat-abi=hard"],
      debug: ["-g", "-g0"],
    }),
  )("$cpu $debug: kept vectors and the predicate survive", async ({ cpu, debug }, { box }) => {
    const source = `#include <arm_mve.h>
      static volatile int v = 3;
      static int leaf(int a) { return a * v; }
      static int total(const int32_t *p) { return vaddvq_s32(vld1q_s32(p)); }
      int run(const int32_t *p, int x) {
        int32x4_t q = vmulq_n_s32(vld1q_s32(p), x);
        __asm__ volatile("vctp.32 %1" : "+w"(q) : "r"(x));
        int added = leaf(x) + total(p), predicate;
        __asm__ volatile("vmrs %0, p0" : "=r"(predicate) : "r"(added));
        return vaddvq_s32(vaddq_n_s32(q, added)) + predicate;
      }`;
    const main = `#include <stdint.h>
      int run(const int32_t *, int);
      int __wrap_leaf(int a) {
        __asm__ volatile(".irp q,q0,q1,q2,q3; vmov.i32 \\\\q, #0; .endr; vpnot" ::: "q0", "q1", "q2", "q3");
        return 60;
      }
      int __wrap_total(const int32_t *p) { return 40; }
      static const int32_t data[4] = {1, 2, 3, 4};
      void reset(void) {
        *(volatile uint32_t *)0xE000ED88 = 0xF00000;
        __asm__ volatile("isb" ::: "memory");
        int reason = run(data, 2) == 420 + 0xff ? 0x20026 : 0x20023;
        __asm__ volatile("mov r1, %0; movs r0, #0x18; bkpt 0xab" :: "r"(reason) : "r0", "r1");
      }
      __attribute__((section(".vectors"), used)) void *const vectors[] = {(void *)0x80000, reset};`;
    const qemu =
      "qemu-system-arm -M mps3-an547 -display none -monitor none -serial none -nic none -semihosting -kernel";
    box.use(freestanding(`-mcpu=${cpu}`, qemu));
    const unit = await box.unit("unit.c", source, { flags: `${debug} ${OPTIMISED}`, form });
    const layout = "-Wl,--section-start=.vectors=0,-Ttext=0x100,-e,reset";
    expect(await box.run([unit, await box.compile("main.c", main, "-O2")], layout)).toMatchObject({
      status: 0,
    });
  });
});

test.for(["o", "s"])(
  "execute-only .%s: the entry of an inline function gets a section with the flag",
  async (form, { box }) => {
    const source = "inline int next(int x) { return x + 1; } int top(int x) { return next(x); }";
    const unit = await box
      .use(freestanding("-mcpu=cortex-m3 -mpure-code", ""))
      .unit("unit.cc", source, { form });
    expect(await box.binutil("objdump", "-t", unit)).toMatch(/\.text\.objmock\s.* __real__Z4nexti/);
    await expectExecuteOnly(box, unit);
  },
);

async function expectExecuteOnly(box, object) {
  expect(await box.binutil("objdump", "-d", object)).not.toMatch(/\[pc|\.word/);
  const sections = await box.must(["readelf", "-SW", object]);
  const withCode = sections.split("\n").filter((line) => / AX/.test(line) && !/ 000000 00 /.test(line));
  expect(withCode).not.toEqual([]);
  for (const line of withCode) expect(line).toMatch(/ AX\w*y/);
}

test.for(["cortex-m0", "cortex-m4"])("execute-only %s: so is a variadic mock", async (cpu, { box }) => {
  box.use(board(cpu, gcc(`-mthumb -mcpu=${cpu} -mpure-code`)));
  const source = "static int first(int a, ...) { return a; } int top(void) { return first(4, 5, 6); }";
  const check = `int top(void); int main(void) {
    objmock.first.retval = 9; CHECK(9, top()); objmock.first.func = objmock_real(first); CHECK(4, top()); DONE(); }`;
  expect(await box.checkWithMocks(source, check)).toBe("ok");
  await expectExecuteOnly(box, "mocks.o");
});

test("MVE: without -g, an object's instructions tell which registers hold a result, as its assembly's do", async ({
  box,
}) => {
  const bodies = {
    vector: ["vldrw.u32 q0, [r0]", "vmul.i32 q0, q0, r1"],
    gathered: ["vldrw.u32 q0, [r0, q1]"],
    sum: ["vaddv.u32 r0, q1"],
    long_sum: ["vaddlv.u32 r0, r1, q1"],
    shifted: ["lsll r0, r1, #3"],
    stored: ["vstrw.32 q0, [r2]", "movs r0, #1"],
    compared: ["vcmp.i32 eq, q1, q2", "vmrs r0, p0"],
  };
  const functions = Object.entries(bodies).map(
    ([name, lines]) => `.thumb_func\n${name}: ${lines.join(";")}; bx lr`,
  );
  const callers = Object.keys(bodies).map(
    (name) => `.thumb_func\nuse_${name}: push {r4, lr}; bl ${name}; pop {r4, pc}`,
  );
  const source = `.syntax unified; .thumb; .arch armv8.1-m.main; .arch_extension mve; .eabi_attribute 28, 1
    ${[...functions, ...callers].join("\n")}\n`;
  box.use(freestanding("-mcpu=cortex-m55+nofp -mfloat-abi=hard", "")).write("text.s", source);
  await wrapFile(box.path(await box.compile("object.s", source)));
  await wrapFile(box.path("text.s"));

  for (const object of ["object.o", await box.compile("text.s")]) {
    const seams = (await box.binutil("objdump", "-d", object)).split("\n\n");
    const resultsOf = (name) =>
      seams.find((text) => text.includes(`<${name}.objmock_seam>:`)).match(/(?<=str\t)(r\d(?=, \[r7)|s\d+)/g);
    expect(Object.keys(bodies).map((name) => resultsOf(name).join(" "))).toEqual([
      ...["s0 s1 s2 s3", "s0 s1 s2 s3"],
      ...["r0", "r0 r1", "r0 r1", "r0", "r0"],
    ]);
  }
});
