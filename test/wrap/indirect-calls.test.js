// Calls that the compiler makes through the GOT, a retpoline or another name.
import { expect } from "vitest";
import { A32, AARCH64, CLANG, combinations, GCC, I386, RISCV64, THUMB_LINUX } from "../helpers/toolchains.js";
import { test } from "../helpers/workspace.js";

const UNIT = `int outside(int), (*volatile hook)(int);
  int first(int x) { return -77; }
  int own(int x) { return x; }
  int direct(int x) { return own(x) + outside(x); }
  int tail(int x) { return outside(x); }
  int hooked(int x) { hook = own; return hook(x) + 1; }`;

const check = (hooked) => `int direct(int), tail(int), hooked(int);
  int outside(int x) { return 0; }
  int __wrap_own(int x) { return 100; }
  int __wrap_outside(int x) { return 20; }
  int main(void) { CHECK(120, direct(1)); CHECK(20, tail(1)); CHECK(${hooked}, hooked(1)); DONE(); }`;

const THROUGH_GOT = [
  ...[GCC, I386, THUMB_LINUX, A32, RISCV64, AARCH64].map((toolchain) => [toolchain, "-fPIC"]),
  [GCC, "-fPIC -mcmodel=large -O2"],
  [GCC, "-fPIC -mcmodel=large -masm=intel"],
  [CLANG, "-fPIC -mcmodel=large"],
  [AARCH64, "-fpic -O2"],
  [AARCH64, "-fPIC -mcmodel=tiny"],
].map(([toolchain, flags]) => ({ toolchain, flags }));

test.for(combinations({ build: THROUGH_GOT, form: ["o", "s"] }))(
  "$build.toolchain.name $build.flags -fno-plt, .$form: a seam takes the place of a GOT slot",
  async ({ build: { toolchain, flags }, form }, { box }) => {
    const options = "--pointers --symbol o*,outside";
    const unit = await box
      .use(toolchain)
      .unit("unit.c", UNIT, { flags: `-g -fno-plt ${flags}`, form, options });
    expect(await box.check(check(101), [unit])).toBe("ok");
  },
);

const HARDENED = [
  { toolchain: GCC, flags: "-mindirect-branch=thunk" },
  { toolchain: GCC, flags: "-mindirect-branch=thunk -O2" },
  { toolchain: I386, flags: "-mindirect-branch=thunk -O2" },
  { toolchain: CLANG, flags: "-mretpoline -O2 -fsemantic-interposition" },
  { toolchain: AARCH64, flags: "-mharden-sls=blr -O2" },
];

test.for(combinations({ build: HARDENED, form: ["o", "s"] }))(
  "$build.toolchain.name $build.flags, .$form: a call through a thunk reaches its mock",
  async ({ build: { toolchain, flags }, form }, { box }) => {
    const how = { flags: `-g -fPIC -fno-plt ${flags}`, form, options: "--symbol own,outside" };
    expect(await box.check(check(2), [await box.use(toolchain).unit("unit.c", UNIT, how)])).toBe("ok");
  },
);

test.for(["o", "s"])(
  "in .%s, an inline retpoline is named, and --pointers cures it",
  async (form, { box }) => {
    const flags = "-fPIC -fno-plt -mindirect-branch=thunk-inline";
    const { status, stderr } = await box.tryWrap(
      "--strict",
      "-s",
      "outside",
      await box.compile("unit.c", UNIT, flags, form),
    );
    expect(status).toBe(1);
    expect(stderr).toMatch(/outside cannot be intercepted.*\n {2}add --pointers/);
    const unit = await box.unit("unit.c", UNIT, { flags, form, options: "--pointers --symbol own,outside" });
    expect(await box.check(check(101), [unit])).toBe("ok");
  },
);

test.for(["o", "s"])(
  "in .%s, a weak reference to another file's function reaches its mock",
  async (form, { box }) => {
    const source = 'static int near(int) __attribute__((weakref("far"))); int f(int x) { return near(x); }';
    const unit = await box.unit("unit.c", source, { form, options: "--symbol far" });
    const main = "int f(int); int __wrap_far(int x) { return 5; } int main(void) { CHECK(5, f(1)); DONE(); }";
    expect(await box.check(main, [unit])).toBe("ok");
  },
);

test.for(["o", "s"])("in .%s, an ARMv4T long call is found behind its `bx`", async (form, { box }) => {
  const file = `unit.${form}`;
  const flags = ["-mthumb", "-mcpu=arm7tdmi", "-mlong-calls", "-O2", form === "s" ? "-S" : "-c"];
  box.write("unit.c", "int far(int); int f(int x) { return far(x) + far(2); }");
  await box.must(["arm-none-eabi-gcc", ...flags, "unit.c", "-o", file]);
  await box.wrap("--symbol", "far", file);
  if (form === "s") await box.must(["arm-none-eabi-gcc", "-mthumb", "-mcpu=arm7tdmi", "-c", file]);
  expect(await box.must(["arm-none-eabi-nm", "-u", "unit.o"])).toMatch(/^\s+U __wrap_far\n$/);
});

test("an address is followed through lr, and is named where it cannot be followed", async ({ box }) => {
  const start = ".globl f\n.type f,%function\nf:";
  const note = '.section .note.GNU-stack,"",%progbits\n';
  await box.use(A32).compile("arm.s", `${start} push {r4, lr}; ldr lr, =far; blx lr; pop {r4, pc}\n${note}`);
  await box.wrap("--symbol", "far", "arm.o");
  const main = "int f(void); int __wrap_far(void) { return 5; } int main(void) { CHECK(5, f()); DONE(); }";
  expect(await box.check(main, ["arm.o"])).toBe("ok");

  await box.use(AARCH64).compile("a64.s", `${start} adrp x29, far; add x29, x29, :lo12:far; br x29\n`);
  expect((await box.tryWrap("--symbol", "far", "a64.o")).stderr).toContain("far cannot be intercepted");
});

test("a function that starts with a jump written as data is named", async ({ box }) => {
  box.write("unit.s", ".text\n.globl f\n.type f,@function\nf: .byte 0xe9\n.long far - . - 4\n");
  const { status, stderr } = await box.tryWrap("--strict", "--arch", "x86_64", "--symbol", "far", "unit.s");
  expect(status).toBe(1);
  expect(stderr).toContain("written as data");
});
