// A mock may throw where the real function cannot. The caller's handlers must still be there, and be found.
import { expect } from "vitest";
import { keepCallsFlags } from "../../src/index.ts";
import { parseInvocation } from "../../src/toolchain/invocation.ts";
import { keepHandlersFlags } from "../../src/toolchain/keep-handlers.ts";
import { A32, AARCH64, CLANG_19, GCC, I386, RISCV64, THUMB_LINUX } from "../helpers/toolchains.js";
import { test } from "../helpers/workspace.js";

async function flagsFor({ compile }, source, flags) {
  const keepHandlers = await keepHandlersFlags(parseInvocation([...compile, ...flags, source]));
  return [...flags, ...(await keepCallsFlags(compile)), ...keepHandlers];
}

test.for([GCC, CLANG_19])("$name: a catch around the call of a static runs", async (toolchain, { box }) => {
  const source = `extern "C" { static int leaf(int x) { return x * 3; } }
    int top(int x) { try { return leaf(x); } catch (int thrown) { return thrown; } }`;
  const main = await box
    .use(toolchain)
    .compile(
      "main.cc",
      'int top(int); extern "C" int __wrap_leaf(int) { throw 7; } int main() { return top(1); }',
    );
  for (const level of ["-O0", "-O2"]) {
    const flags = await flagsFor(toolchain, "unit.cc", [level]);
    const unit = await box.unit("unit.cc", source, { flags, options: "-s leaf,_ZL4leafi=leaf" });
    expect(await box.run([unit, main], "-lstdc++"), level).toMatchObject({ status: 7 });
  }
});

// Ending a thread unwinds its stack as an exception does, and needs no C++ library.
test.for([GCC, CLANG_19, THUMB_LINUX, A32, AARCH64, RISCV64, I386])(
  "$name: a cleanup runs when the mock ends its thread",
  async (toolchain, { box }) => {
    const source = `int cleaned; static void clean(int *value) { cleaned = *value; }
      static int leaf(int x) { return x + 1; }
      static int middle(int x) { return leaf(x) * 2; }
      void *top(void *unused) { int guard __attribute__((cleanup(clean))) = 7; middle(1); return 0; }`;
    const check = `#include <pthread.h>
      extern int cleaned; void *top(void *);
      int __wrap_leaf(int x) { pthread_exit(0); }
      int main(void) { pthread_t t; pthread_create(&t, 0, top, 0); pthread_join(t, 0); CHECK(7, cleaned); DONE(); }`;
    // Under QEMU, a dynamic i386 program hangs when it starts a thread.
    const linkFlags = toolchain === I386 ? "-pthread -static" : "-pthread";
    const flags = await flagsFor(toolchain, "unit.c", ["-fexceptions"]);
    for (const [form, level] of [
      ["o", "-O2"],
      ["s", "-O0"],
    ]) {
      const unit = await box.use(toolchain).unit("unit.c", source, { flags: [...flags, level], form });
      expect(await box.check(check, [unit], { flags: "-fexceptions", linkFlags }), form).toBe("ok");
    }
  },
);

test("objmock cc keeps the handlers, and drops gcc's notes on the flags that do it", async ({ box }) => {
  box.write(
    "unit.cc",
    `static int unused;
     extern "C" { static int leaf(int x) { return x * 3; } }
     int top(int x) { try { return leaf(x); } catch (int thrown) { return thrown; } }`,
  );
  const command = ["g++", "-Wall", "-c", "unit.cc"];
  const plain = await box.try(command);
  const ours = await box.objmock("cc", "-s", "leaf", "--", ...command);
  expect(plain.stderr).toContain("unused");
  expect(ours).toMatchObject({ status: 0, stderr: plain.stderr });

  const mock = 'int top(int); extern "C" int __wrap_leaf(int) { throw 7; } int main() { return top(1); }';
  expect(await box.run(["unit.o", await box.compile("main.cc", mock)], "-lstdc++")).toMatchObject({
    status: 7,
  });
});

test("code without exceptions gets no such flags", async () => {
  expect(await keepHandlersFlags(parseInvocation(["gcc", "a.c"]))).toEqual([]);
  expect(await keepHandlersFlags(parseInvocation(["g++", "-fno-exceptions", "a.cc"]))).toEqual([]);
});
