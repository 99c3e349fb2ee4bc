import { expect } from "vitest";
import { CLANG, CORTEX_M4, GCC } from "../helpers/toolchains.js";
import { test } from "../helpers/workspace.js";

const SOURCE = `# call leaf: a comment, caf\xe9
	.text
leaf:	leal 1(%rdi), %eax   /* call leaf */
	ret
	.globl outer
outer:	pushq %rbx ;  call   leaf  # the call
	popq %rbx
	ret
	.section .rodata
	.string "call leaf; # not code"
	.section .note.GNU-stack,"",@progbits
`;
const CHECK =
  "int outer(int); int __wrap_leaf(int x) { return 9; } int main(void) { CHECK(9, outer(1)); DONE(); }";

test.for(["\n", "\r\n"])(
  "only the call changes, with %j line ends",
  { tags: ["quick"] },
  async (lineEnd, { box }) => {
    const text = SOURCE.replaceAll("\n", lineEnd);
    box.write("unit.s", Buffer.from(text, "latin1"));

    await box.wrap("unit.s");

    const expected = text.replace("call   leaf", "call   leaf.objmock_seam");
    expect(box.bytes("unit.s").toString("latin1", 0, expected.length)).toBe(expected);
    expect(await box.check(CHECK, ["unit.s"])).toBe("ok");
  },
);

test.for([GCC, CLANG])("$name: Intel syntax, with pointers", async (toolchain, { box }) => {
  const source = `volatile int bias; int outside(int);
    static int leaf(int x) { return x + bias; }
    int outer(int x) { return leaf(x) + outside(x); }
    int (*address(void))(int) { return leaf; }`;
  const check = `int outer(int), (*address(void))(int); int __wrap_leaf(int x) { scribble(); return 9; } int __wrap_outside(int x) { return x; }
    int main(void) { CHECK(10, outer(1)); CHECK(9, address()(1)); DONE(); }`;
  for (const [flags, linkFlags] of [
    ["-fno-plt -fPIC", ""],
    ["-fno-PIE", "-no-pie"],
  ]) {
    const options = "--pointers -s leaf,outside";
    const unit = await box
      .use(toolchain)
      .unit("unit.c", source, { flags: `-O2 -g -fno-inline -masm=intel ${flags}`, form: "s", options });
    expect(await box.check(check, [unit], { linkFlags })).toBe("ok");
  }
});

const MACROS = `
  .macro FUNCTION name
    .globl \\name; .type \\name, @function
    \\name:
  .endm
  .macro CALL_IMPL name; call \\name\\()_impl; .endm
  FUNCTION leaf; movl %edi, %eax; ret
  FUNCTION hidden_impl; ret
  FUNCTION outer
    pushq %rbx
    call leaf
    CALL_IMPL hidden
    popq %rbx; ret
  .section .note.GNU-stack,"",@progbits`;

test(
  "functions that macros define are found, and a call inside a macro is named",
  { tags: ["quick"] },
  async ({ box }) => {
    box.write("unit.s", MACROS);
    const { status, stderr } = await box.tryWrap("--strict", "unit.s");
    expect(status).toBe(1);
    expect(stderr).toMatch(
      /^unit.s: error: outer line 12: hidden_impl cannot be intercepted: the macro CALL_IMPL hides .*\n {2}assemble the file/,
    );

    await box.wrap("--exclude", "hidden_impl", "unit.s");
    expect(await box.check(CHECK, ["unit.s"])).toBe("ok");
  },
);

test("a function under a false .if does not break the link", async ({ box }) => {
  await box.wrap(
    box.write("unit.s", `.if 0\n.globl absent\nabsent: ret\n.endif\n${SOURCE}.end\nnot assembly`),
  );
  expect(await box.check(CHECK, ["unit.s"])).toBe("ok");
});

test("--arch decides where the text does not", async ({ box }) => {
  box.write(
    "unit.s",
    '.globl outer\n.type outer, %function\nouter: b leaf\n.section .note.GNU-stack,"",%progbits\n',
  );
  expect((await box.tryWrap("unit.s")).stderr).toMatch(/cannot tell which CPU.*\n.*--arch/);

  await box.wrap("--arch", "thumb", "--symbol", "leaf", "unit.s");
  await box.use(CORTEX_M4).compile("unit.s");
  expect(await box.check(CHECK, ["unit.o"])).toBe("ok");
});

test.for([
  ["mips-linux-gnu", "MIPS"],
  ["powerpc-linux-gnu", "PowerPC"],
])("assembly for %s is not taken for another CPU's", async ([target, name], { box }) => {
  await box
    .use(CLANG)
    .compile("unit.c", "int f(int); int g(int x) { return f(x) + 1; }", `--target=${target}`, "s");
  expect(await box.tryWrap("unit.s")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`its CPU (${name}) is unsupported`),
  });
});
