import { expect } from "vitest";
import {
  A32,
  AARCH64,
  CLANG,
  CLANG_19,
  combinations,
  CORTEX_M4,
  GCC,
  I386,
  LINKERS,
  RISCV64,
  RV32,
  THUMB_LINUX,
} from "../helpers/toolchains.js";
import { test } from "../helpers/workspace.js";

const UNIT = `
  volatile int bias;
  static int inner(int x) { return x + bias; }
  static int unmocked(int x) { return x + bias + 1; }
  int shared(int x) { return x + bias + 2; }
  int run(int x) { return inner(x) + unmocked(x) + shared(x); }`;
const MOCKS = `
  int run(int), shared(int), __real_inner(int), __real_shared(int);
  int __wrap_inner(int x) { return __real_inner(x) + 100; }
  int __wrap_shared(int x) { return __real_shared(x) + 1000; }`;
const CHECK = `${MOCKS} int main(void) { CHECK(1106, run(1)); DONE(); }`;

const MODES = ["-fPIE -pie", "-fno-PIE -no-pie", "-fPIE -static", "-ffunction-sections -Wl,--gc-sections"];

test.for(combinations({ linker: LINKERS, mode: MODES }))(
  "$linker links with $mode",
  async ({ linker, mode }, { box }) => {
    const [compileFlag, linkFlag] = mode.split(" ");
    const unit = await box.unit("unit.c", UNIT, { flags: `-g ${compileFlag}` });
    expect(await box.check(CHECK, [unit], { linkFlags: `-fuse-ld=${linker} ${linkFlag}` })).toBe("ok");
    expect(await box.must(["readelf", "-SlW", "program"])).not.toMatch(/\.objmock |GNU_STACK.* RWE/);
  },
);

// gold has no RISC-V, and lld 14 cannot link its C library, which needs relaxation.
const CROSS_LINKS = combinations({
  linker: LINKERS,
  toolchain: [THUMB_LINUX, A32, AARCH64, RISCV64, I386],
}).filter(({ linker, toolchain }) => toolchain !== RISCV64 || linker === "bfd" || linker === "mold");

test.for(CROSS_LINKS)("$linker links for $toolchain.name", async ({ linker, toolchain }, { box }) => {
  const flags = "-g -O2 -fno-inline -fkeep-static-functions";
  const unit = await box.use(toolchain).unit("unit.c", UNIT, { flags });
  // gcc looks for a cross linker under the target's name, and in a folder that -B gives.
  const prefix = linker === "lld" || linker === "mold" ? "" : toolchain.binutils;
  await box.must(["ln", "-s", `/usr/bin/${prefix}ld.${linker}`, "ld"]);
  const how = { flags: toolchain.cpu === "arm" ? "-marm" : "", linkFlags: "-B. -Wl,--gc-sections" };
  expect(await box.check(CHECK, [unit], how)).toBe("ok");
});

test.for(LINKERS)("-Wl,--wrap still works on %s", async (linker, { box }) => {
  const check = `${MOCKS} int main(void) { CHECK(1106, run(1)); CHECK(1003, shared(1)); DONE(); }`;
  expect(
    await box.check(check, [await box.unit("unit.c", UNIT)], {
      linkFlags: `-fuse-ld=${linker} -Wl,--wrap=shared`,
    }),
  ).toBe("ok");
});

test.for([
  ...combinations({
    toolchain: [GCC, CLANG, CLANG_19],
    flags: ["-fPIC", "-fPIC -fno-semantic-interposition", "-fPIC -fno-plt"],
    form: ["o", "s"],
  }),
  ...combinations({
    toolchain: [AARCH64, RISCV64, I386],
    flags: ["-fPIC -fkeep-static-functions"],
    form: ["o"],
  }),
])(
  "$toolchain.name $flags, as .$form: a shared library reaches mocks in the program",
  async ({ toolchain, flags, form }, { box }) => {
    const unit = await box
      .use(toolchain)
      .unit("unit.c", UNIT, { flags: `-O2 -g -fno-inline ${flags}`, form });
    await box.must([...toolchain.link, "-shared", "-Wl,-z,text", unit, "-o", "libunit.so"]);
    expect(await box.check(CHECK, [], { linkFlags: [box.path("libunit.so")] })).toBe("ok");
  },
);

test.for(combinations({ toolchain: [GCC, CORTEX_M4], form: ["o", "s"] }))(
  "$toolchain.name, .$form: an overridden weak function stays overridden",
  async ({ toolchain, form }, { box }) => {
    const source = "__attribute__((weak)) int hook(void) { return 1; } int run(void) { return hook(); }";
    const unit = await box.use(toolchain).unit("unit.c", source, { form });
    const override = "int run(void), __real_hook(void); int hook(void) { return 2; }";

    expect(await box.check(`${override} int main(void) { CHECK(2, run()); DONE(); }`, [unit])).toBe("ok");
    const mock = "int __wrap_hook(void) { return __real_hook() + 10; }";
    expect(await box.check(`${override} ${mock} int main(void) { CHECK(12, run()); DONE(); }`, [unit])).toBe(
      "ok",
    );
  },
);

test("--gc-sections still drops an unused function, and what only it needs", async ({ box }) => {
  const source =
    "void nowhere(void); static void inner(void) { nowhere(); } void unused(void) { inner(); } int used(void) { return 1; }";
  const unit = await box.unit("unit.c", source, { flags: "-ffunction-sections" });
  const check =
    "int used(void), __real_used(void); int main(void) { CHECK(2, used() + __real_used()); DONE(); }";
  expect(await box.check(check, [unit], { linkFlags: "-Wl,--gc-sections" })).toBe("ok");
});

test.for([
  "--coverage",
  "-fsanitize=address,undefined",
  "-fstack-protector-all",
  "-pg",
  "-gz",
  "-gdwarf-4",
  "-gsplit-dwarf",
  "-g1",
  "-mcmodel=large",
])("code built with %s is rewritten", async (flag, { box }) => {
  const unit = await box.unit("unit.c", UNIT, {
    flags: `-g -O2 -fno-inline ${flag}`,
    options: "-s inner,shared",
  });
  expect(await box.check(CHECK, [unit], { linkFlags: flag })).toBe("ok");
});

test.for([AARCH64, RISCV64, RV32])(
  "$name: hand-written assembly keeps its scratch registers and stack arguments",
  async (toolchain, { box }) => {
    const word = toolchain === RV32 ? "w" : "d";
    const source =
      toolchain === AARCH64
        ? `inner: ldr x0, [sp]; ret
         run: stp x29, x30, [sp, #-16]!; mov x29, sp; str x0, [sp, #-16]!; mov x9, #5; fmov d20, x9
           bl inner; fmov x1, d20; add x0, x0, x1; add x0, x0, x9; add sp, sp, #16; ldp x29, x30, [sp], #16; ret`
        : `inner: l${word} a0, 0(sp); ret
         run: addi sp, sp, -16; s${word} ra, 8(sp); s${word} a0, 0(sp); li t2, 5; li a5, 5
           call inner; add a0, a0, t2; add a0, a0, a5; l${word} ra, 8(sp); addi sp, sp, 16; ret`;
    const header =
      '.section .note.GNU-stack, "", %progbits; .text; .globl run; .type run, %function; .type inner, %function';
    const unit = await box.use(toolchain).unit("unit.s", `${header}\n${source}\n`, { flags: "" });
    const mock = `long __wrap_inner(${"abcdefgh".replace(/./g, "long $&, ")}long ninth) { scribble(); return 100 * ninth; }`;
    expect(
      await box.check(`long run(long); ${mock} int main(void) { CHECK(710, run(7)); DONE(); }`, [unit]),
    ).toBe("ok");
  },
);
