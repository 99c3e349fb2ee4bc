// Every form of branch, and what only looks like one.
import { describe, expect } from "vitest";
import { A32, CLANG, combinations, CORTEX_M0, CORTEX_M4, GCC, THUMB_LINUX } from "../helpers/toolchains.js";
import { test } from "../helpers/workspace.js";

const range = (count) => Array.from({ length: count }, (_, index) => index);
const STACK_NOTE = '\n.section .note.GNU-stack,"",%progbits\n';
const SMALL = "-Os -g -fno-inline -fno-ipa-icf -fno-toplevel-reorder";

/** Runs the object with no mock, and then with one that adds 100 to `leaf`. Each case is [call, real result]. */
async function expectLeafMocked(box, object, cases) {
  const declarations = [...new Set(cases.map(([call]) => call.split("(")[0]))]
    .map((name) => `int ${name}(int);`)
    .join("");
  const main = (mocked) =>
    `int main(void) { ${cases.map(([call, real, withMock = real + 100]) => `CHECK(${mocked ? withMock : real}, ${call});`).join("")} DONE(); }`;
  const mock = "int __real_leaf(int); int __wrap_leaf(int x) { scribble(); return __real_leaf(x) + 100; }";
  expect(await box.check(declarations + main(false), [object])).toBe("ok");
  expect(await box.check(declarations + mock + main(true), [object])).toBe("ok");
}

describe.for([
  { toolchain: GCC, flags: SMALL },
  { toolchain: GCC, flags: `${SMALL} -fcf-protection` },
  { toolchain: CORTEX_M4, flags: SMALL },
])("$toolchain.name $flags", ({ toolchain, flags }) => {
  test("hundreds of tiny functions with no padding each reach their own mock", async ({ box }) => {
    const numbers = range(400);
    const unit = numbers.map(
      (n) => `static int leaf${n}(int x) { return x + bias; }
      static int middle${n}(int x) { return leaf${n}(x); } int outer${n}(int x) { return middle${n}(x); }`,
    );
    const tables = `int (*const middles[])(int) = {${numbers.map((n) => `middle${n}`)}}, (*const outers[])(int) = {${numbers.map((n) => `outer${n}`)}};`;
    const object = await box
      .use(toolchain)
      .unit("unit.c", `volatile int bias; ${unit.join("\n")} ${tables}`, { flags, options: "-s leaf*" });
    const check = `extern int (*const middles[])(int), (*const outers[])(int);
      ${numbers.map((n) => `int __wrap_leaf${n}(int x) { return x + ${n}; }`).join("\n")}
      int main(void) { for (int n = 0; n < 400; n++) { CHECK(n + 1, middles[n](1)); CHECK(n + 2, outers[n](2)); } DONE(); }`;
    expect(await box.check(check, [object])).toBe("ok");
  });
});

test("a function that was moved keeps its source line, and gdb stops in it", async ({ box }) => {
  const chain = range(200).map((n) => `int step${n + 1}(int x) { return step${n}(x); }`);
  const unit = await box.unit(
    "unit.c",
    `volatile int bias; int step0(int x) { return x + bias; }\n${chain.join("\n")}`,
    { flags: SMALL },
  );
  const check =
    "int step100(int); int __wrap_step20(int x) { return 7; } int main(void) { CHECK(7, step100(1)); DONE(); }";
  expect(await box.check(check, [unit])).toBe("ok");

  const address = /(\w+) T step50\n/.exec(await box.must(["nm", "program"]))[1];
  expect(await box.must(["addr2line", "-e", "program", address])).toMatch(/unit\.c:51\n/);
  const trace = await box.must([
    "gdb",
    "-nx",
    "-batch",
    "-ex",
    "break step50",
    "-ex",
    "run",
    "-ex",
    "backtrace",
    "program",
  ]);
  expect(trace).toMatch(/#0 .*step50 .*unit.c:51\n#1 .* main /);
  expect(await box.must(["llvm-dwarfdump", "--verify", "--debug-line", "program"])).toContain("No errors");
});

describe.for(["o", "s"])("hand-written assembly, as .%s", (form) => {
  async function rewritten(box, source, options = []) {
    const file =
      form === "s"
        ? box.write("unit.s", source + STACK_NOTE)
        : await box.compile("unit.s", source + STACK_NOTE);
    await box.wrap(...options, file);
    const object = form === "s" ? await box.compile(file) : file;
    await box.checkWithReadelf(object);
    return object;
  }

  test("x86_64: conditional tail calls, loops, other sections, and data that looks like a call", async ({
    box,
  }) => {
    const filler = ".rept 100; addl $1, %eax; .endr; ret";
    const source = `
      .globl before, when_odd, after_pop, countdown, elsewhere, reads_data
      before: ${filler}
      when_odd: testl $1, %edi; jne leaf; xorl %eax, %eax; ret
      leaf: leal 1(%rdi), %eax; ret
      after_pop: pushq %rbx; movl %edi, %ebx; leal 1(%rbx), %edi; popq %rbx; jmp leaf
      countdown: decl %edi; jg countdown; call leaf; ret
      reads_data: jmp 1f
      table: .byte 0xe8; .long leaf - . - 4
      1: movl table+1(%rip), %eax; subl $leaf - table - 5, %eax; ret
      .globl after; after: ${filler}
      .section .text.other, "ax"
      elsewhere: jmp leaf`;
    const cases = [
      ["when_odd(3)", 4],
      ["when_odd(2)", 0, 0],
      ["after_pop(1)", 3],
      ["countdown(5)", 1],
      ["elsewhere(1)", 2],
      ["reads_data(0)", 0, 0],
    ];
    await expectLeafMocked(box, await rewritten(box, source), cases);
  });

  test("Thumb: IT blocks, narrow and wide conditions, and compare-and-branch", async ({ box }) => {
    const define = (name, body) => `.globl ${name}; .thumb_func; ${name}: ${body}`;
    const source = [
      ".syntax unified; .cpu cortex-m4; .thumb",
      define("in_it", "cmp r0, #0; it ne; bne leaf; bx lr"),
      define(
        "call_in_it",
        "push {r4, lr}; cmp r0, #0; ite ne; movne r0, #5; moveq r0, #0; it ne; blne leaf; pop {r4, pc}",
      ),
      define("narrow", "cmp r0, #0; bne.n leaf; bx lr"),
      define("wide", "cmp r0, #0; bne.w leaf; bx lr"),
      define("compare", "cbnz r0, leaf; bx lr"),
      ".thumb_func; leaf: adds r0, #1; bx lr",
      // An assembler cannot move code to make room, so only the object has the branches far from the end.
      form === "o" ? define("filler", ".rept 1500; adds r0, #1; .endr; bx lr") : "",
    ].join("\n");
    const cases = ["in_it", "narrow", "wide", "compare"].flatMap((name) => [
      [`${name}(1)`, 2],
      [`${name}(0)`, 0, 0],
    ]);
    await expectLeafMocked(box.use(CORTEX_M4), await rewritten(box, source), [
      ...cases,
      ["call_in_it(1)", 6],
      ["call_in_it(0)", 0, 0],
    ]);
  });

  test("v6-M: a tail call, and labels with no type", async ({ box }) => {
    const source = `.syntax unified; .cpu cortex-m0; .thumb
      leaf: adds r0, #1; bx lr
      .globl tail, caller
      .thumb_func; tail: b leaf
      .thumb_func; caller: push {r4, lr}; movs r2, #7; bl leaf; adds r0, r2; pop {r4, pc}`;
    await expectLeafMocked(box.use(CORTEX_M0), await rewritten(box, source), [
      ["tail(1)", 2],
      ["caller(1)", 9],
    ]);
  });

  test("A32 and Thumb call each other", async ({ box }) => {
    const define = (mode, name, body) =>
      `.${mode}; .balign 4; .globl ${name}; .type ${name}, %function; ${name}: ${body}`;
    const source = [
      ".syntax unified; .arch armv7-a",
      ".arm; .type leaf, %function; leaf: add r0, r0, #1; bx lr",
      define("arm", "conditional", "push {r4, lr}; cmp r0, #0; blne leaf; pop {r4, pc}"),
      define("arm", "tail", "cmp r0, #0; bne leaf; bx lr"),
      define("thumb", "exchange", "push {r4, lr}; blx leaf; pop {r4, pc}"),
      define("thumb", "aligned", "push {r4, lr}; nop; blx leaf; pop {r4, pc}"),
      define("thumb", "thumb_tail", "b.w leaf"),
    ].join("\n");
    const cases = ["conditional", "tail", "exchange", "aligned", "thumb_tail"].map((name) => [
      `${name}(1)`,
      2,
    ]);
    await expectLeafMocked(box.use(A32), await rewritten(box, source), [...cases, ["conditional(0)", 0, 0]]);
  });
});

describe.for(combinations({ toolchain: [GCC, CLANG, THUMB_LINUX], form: ["o", "s"] }))(
  "$toolchain.name, .$form",
  ({ toolchain, form }) => {
    test("calls in a cold part and in a switch, and calls by an alias", async ({ box }) => {
      const source = `volatile int bias;
      __attribute__((cold)) void rare(void);
      static int leaf(int x) { return x + bias + 1; }
      static int nickname(int) __attribute__((alias("leaf")));
      int cold(int x) { if (x == 5) { rare(); return leaf(x) + 1; } return 0; }
      int by_alias(int x) { return nickname(x) + 1; }
      int choose(int x) {
        switch (x) { ${range(9)
          .map((n) => `case ${n}: bias = 0; return leaf(x * ${n + 2} + bias);`)
          .join(" ")} }
        return 0;
      }`;
      const object = await box.use(toolchain).unit("unit.c", source, { flags: "-O2 -g -fno-inline", form });
      await box.must([
        ...toolchain.link,
        "-r",
        object,
        await box.compile("rare.c", "void rare(void) {}"),
        "-o",
        "both.o",
      ]);
      await expectLeafMocked(box, "both.o", [
        ["cold(5)", 7],
        ["by_alias(1)", 3],
        ...range(9).map((n) => [`choose(${n})`, n * (n + 2) + 1]),
      ]);
    });
  },
);

describe("what cannot be intercepted is named", () => {
  const expectNamed = async (box, args, pattern) =>
    expect(await box.tryWrap("--strict", ...args)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(pattern),
    });

  test("a call after an instruction that does not decode", async ({ box }) => {
    const source = `.type leaf,@function; leaf: ret
      .globl outer; .type outer,@function; outer: vaddph %zmm1, %zmm2, %zmm3; call leaf; ret${STACK_NOTE}`;
    await expectNamed(
      box,
      [await box.compile("unit.s", source)],
      /outer\+0x0: leaf cannot be intercepted: the 12 bytes here did not decode.*\n.*-S/,
    );
    await box.wrap("unit.s");
    expect(box.text("unit.s")).toContain("call leaf.objmock_seam;");
  });

  test("functions that were merged", async ({ box }) => {
    const source = `volatile int bias; static int a(int x) { return x + bias; } static int b(int x) { return x + bias; }
      int both(int x) { return a(x) * b(x); }`;
    await expectNamed(
      box,
      ["-s", "b", await box.compile("unit.c", source, "-O2 -g -fno-inline")],
      /b cannot be intercepted: the optimiser merged/,
    );
  });

  test.for(["left", "right"])(
    "%s, when gcc left one of two merged functions as a thunk",
    async (name, { box }) => {
      const source = `volatile int bias; static int left(int x) { return x + bias; } int right(int x) { return x + bias; }
      int (*hook)(int) = left; int use(int x) { return right(x) + 2; }`;
      await expectNamed(
        box,
        ["-s", name, await box.compile("unit.c", source, "-O2 -g -fno-inline")],
        /the optimiser merged left, right/,
      );
    },
  );

  test("a function whose calls were computed in advance", async ({ box }) => {
    await box
      .use(GCC)
      .compile(
        "other.c",
        "static int half(int x) { return x / 2; } int run(void) { return half(8); }",
        "-O2 -g -fno-inline",
      );
    await expectNamed(box, ["-s", "half", "other.o"], /half cannot be intercepted/);
  });

  test("a call that _FORTIFY_SOURCE gave another name", async ({ box }) => {
    await box.compile(
      "unit.c",
      '#include <stdio.h>\nvoid say(int x) { printf("%d", x); }',
      "-O2 -D_FORTIFY_SOURCE=2",
    );
    await expectNamed(
      box,
      ["-s", "printf", "unit.o"],
      /printf cannot be intercepted: a system header made this a call to __printf_chk/,
    );
  });
});
