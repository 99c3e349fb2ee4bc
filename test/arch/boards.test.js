// Firmware uses the core's own hardware, which must not upset the runner.
import { expect } from "vitest";
import { runSuites, suite } from "../helpers/suites.js";
import { test } from "../helpers/workspace.js";

const UNIT = `#include <stdlib.h>
#define CORE(address) (*(volatile unsigned *)(address))
int gain __attribute__((section(".fastram"))) = 42;
char big[100000] __attribute__((section(".dma_buffers")));
__attribute__((section(".ramfunc"))) int quick(void) { return gain; }
void beat(void) { CORE(0xE000E014) = 999; CORE(0xE000E018) = 0; CORE(0xE000E010) = 7; }
void yield(void) { CORE(0xE000ED04) = 1u << 28; __asm__ volatile("dsb; isb; svc 0"); }
void interrupt(void) { CORE(0xE000E100) = 1 << 5; CORE(0xE000E200) = 1 << 5; __asm__ volatile("dsb; isb"); }
void reset(void) { CORE(0xE000ED0C) = 0x05FA0004; for (;;) {} }
void drop(char *text) { free(text); }`;

const TESTS = `
test(own_sections) { char *heap = malloc(60000); memset(heap, 1, 60000); assert_eq(42, quick()); assert_eq(0, memchr(big, 1, sizeof big)); }
test(own_tick) { beat(); for (volatile int i = 0; i < 3000000; i++) {} }
test(exceptions) { yield(); interrupt(); }
test(resets) { reset(); }
module_test(in_libc) { drop((char *)0xFFFFFF01); }`;

test.for(["cortex-m0", "cortex-m3", "cortex-m4", "cortex-m33"])(
  "%s survives what firmware does",
  async (board, { box }) => {
    suite(box, UNIT, `#include <string.h>${TESTS}`);
    const { verdicts, tests, stdout } = await runSuites(box, ["--target", board]);
    expect(verdicts, stdout).toEqual({
      own_sections: "passed",
      own_tick: "passed",
      exceptions: "passed",
      resets: "crashed",
      in_libc: "crashed",
    });
    expect(tests.resets.failures[0].message).toContain("system reset");
    expect(tests.in_libc.failures[0].message).toContain("in drop");
  },
);

test("a hang is still stopped at its line when the unit has its own tick", async ({ box }) => {
  suite(box, UNIT, "test(hangs) { beat();\nfor (;;) {} }");
  const { tests } = await runSuites(box, ["--target", "cortex-m4", "--timeout", "0.5"]);
  expect(tests.hangs).toMatchObject({ status: "timeout", failures: [{ line: 3 }] });
});

test.for(["cortex-m4", "rv32"])("%s loses no byte of a long output", async (board, { box }) => {
  suite(
    box,
    "int one;",
    '#include <stdio.h>\ntest(talks) { for (int i = 0; i < 3000; i++) puts("0123456789"); }',
  );
  const { tests } = await runSuites(box, ["--target", board]);
  expect(tests.talks).toMatchObject({ status: "passed", output: "0123456789\n".repeat(3000) });
});
