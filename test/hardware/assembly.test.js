import { expect } from "vitest";
import { HOSTS } from "../helpers/hosts.js";
import { expectAsNamed, runSuites, suite, words } from "../helpers/suites.js";
import { test } from "../helpers/workspace.js";

const UNIT = String.raw`#include <stdint.h>
register uint32_t reserved __asm__("r9");
__asm__(".syntax unified\n.thumb");
int calls;
static int next(void) { return ++calls; }
uint32_t mask(void) { uint32_t old = 9; __asm volatile("mrs %0, primask\n cpsid i" : "=r"(old) : : "memory", "r3"); return old; }
uint32_t stack(void) { uint32_t top = 9; __asm("mov %0, sp" : "=r"(top)); return top; }
uint32_t moved(void) { uint32_t to = 9; __asm("mov %0, %1" : "=l"(to) : "I"(5)); return to; }
int service(int code) {
    register int r0 __asm("r0") = code; register int r1 __asm("r1");
    if (code) __asm volatile("svc #1" : "+r"(r0) : "r"(next()), "r"(r1) : "lr", "vfpcc"); else calls = -1;
    return r0;
}
__attribute__((naked)) int entry(void);
int entry(void) { __asm("push {r4, lr}; bl next; pop {r4, pc}"); }
__attribute__((interrupt("IRQ"), used)) void handler(void) { __asm("nop"); }
int own(void) { int x; __asm__("movl $7, %0" : "=r"(x)); return x; }`;

test.for(HOSTS)("another CPU's assembly does nothing and is counted, with %s", async (args, { box }) => {
  suite(
    box,
    UNIT,
    `test(outputs_are_zero) { assert_eq(0, mask()); assert_eq(0, stack()); assert_eq(0, moved()); assert_eq(0, entry()); }
     module_test(inputs_are_evaluated) { assert_eq(0, service(4)); assert_eq(1, calls); }
     test(counted) {
       mask(); mask(); handler();
       assert_eq(2, objmock_asm_count("cpsid")); assert_eq(1, objmock_asm_count("nop")); assert_eq(0, objmock_asm_count("svc"));
     }
     test(the_hosts_own_runs) { assert_eq(7, own()); assert_eq(1, objmock_asm_count("movl")); }`,
  );
  await expectAsNamed(box, words(args), { warnings: /^(?![^]*error)/ });
});

test.for(["sei", "csrr %0, mstatus", "rsil %0, 15", "eint"])(
  "%s, of yet another CPU, does nothing",
  async (text, { box }) => {
    suite(
      box,
      `int run(void) { int x = 1; __asm__ volatile("${text}" : "=r"(x)); return x; }`,
      "test(t) { assert_eq(0, run()); }",
    );
    await expectAsNamed(box);
  },
);

test("a mistake in the host's own assembly is still an error", async ({ box }) => {
  suite(box, 'void run(void) { __asm__("movl %eax"); }', "test(t) {}");
  expect((await runSuites(box)).stderr).toMatch(/does not compile[^]*mov/);
});

/** A call of each intrinsic, with the instruction that judges it. */
const BINARY =
  "QADD QSUB SADD8 UADD16 SSUB16 USUB8 QADD8 QSUB16 UQADD8 UQSUB16 SHADD16 SHSUB8 UHADD8 UHSUB16 SMUAD SMUADX SMUSD SMUSDX";
const CALLS = [
  ...words("RBIT REV REV16 REVSH CLZ").map((name) => [`__${name}(a)`, `${name} %0, %1`]),
  ...words(BINARY).map((name) => [`__${name}(a, b)`, `${name} %0, %1, %2`]),
  ...words("SMLAD SMLSDX").map((name) => [`__${name}(a, b, a)`, `${name} %0, %1, %2, %1`]),
  ...words("SSAT USAT").map((name) => [`__${name}(a, 12)`, `${name} %0, #12, %1`]),
];
const VALUES = "0, 1, 0x7FF, 0x80000000, 0x7FFFFFFF, 0xFFFFFFFF, 0x80017F80, 0x12345678";

test("intrinsics give what a Cortex-M4 does", async ({ box }) => {
  const printer = (expressions) => `#include <stdio.h>
    static const unsigned values[] = {${VALUES}};
    void show(void) { for (int i = 0; i < 64; i++) { unsigned a = values[i / 8], b = values[i % 8];
      ${expressions.map((expression, index) => `printf("${index} %x %x %x\\n", a, b, (unsigned)${expression});`).join("\n")} } }`;
  const outputOf = async (expressions, args) => {
    suite(box, printer(expressions), "module_test(prints) { show(); }");
    return (await expectAsNamed(box, words(args))).tests.prints.output.split("\n");
  };
  const byCpu = await outputOf(
    CALLS.map(([, text]) => `({ unsigned r; __asm__("${text}" : "=r"(r) : "r"(a), "r"(b)); r; })`),
    "--target cortex-m4",
  );
  expect(byCpu.length).toBeGreaterThan(1000);
  expect(
    await outputOf(
      CALLS.map(([call]) => call),
      "-- -fsanitize=undefined",
    ),
  ).toEqual(byCpu);
});

test.for(["gcc", "clang-19"])(
  "intrinsics work however the headers have them, and can be mocked, with %s",
  async (cc, { box }) => {
    box.write(
      "core.h",
      `#define FORCED static inline __attribute__((always_inline))
     FORCED unsigned __REV16(unsigned value) { unsigned result; __asm("rev16 %0, %1" : "=r"(result) : "r"(value)); return result; }
     #define __SSAT(A, B) __extension__({ int __RES, __ARG1 = (A); __asm("ssat %0, %1, %2" : "=r"(__RES) : "I"(B), "r"(__ARG1)); __RES; })
     FORCED void __enable_line(int line) { *(volatile int *)0xE000E100 = 1 << line; }
     #define enable_line __enable_line`,
    );
    suite(
      box,
      `#include "core.h"
     void set(volatile unsigned *word) { unsigned value; do value = __LDREXW(word) | 8; while (__STREXW(value, word)); }
     int mix(int x) { enable_line(2); return __SSAT(__REV16(x), 8); }`,
      `test(real) { assert_eq(127, mix(1)); assert_eq(1, mix(256)); assert_eq(0x80000000, __RBIT(1)); }
     test(retries) { unsigned word = 0; objmock_returns(__STREXW, 1, 1); set(&word); assert_eq(3, objmock.__STREXW.call_count); }
     module_test(stores) { unsigned word = 1; set(&word); assert_eq(9, word); }
     test(by_a_macros_name) { mix(0); assert_eq(2, objmock.enable_line.args.arg0); }`,
    );
    await expectAsNamed(box, ["--cc", cc]);
  },
);

test.for(["--cc gcc -- -O2", "--cc clang-19", "--target cortex-m4"])(
  "a forced-inline helper is mocked only while the test names it, with %s",
  async (args, { box }) => {
    box.write("pins.h", "static inline __attribute__((__always_inline__)) int pin(void) { return 1; }");
    const unit =
      '#include "pins.h"\nstatic inline __attribute__((always_inline)) int own(void) { return 10; }\nint sum(void) { return pin() + own(); }';
    const runWith = (tests) => (suite(box, unit, tests), expectAsNamed(box, words(args)));
    await runWith(
      "test(named) { objmock.pin.retval = 2; assert_eq(12, sum()); } module_test(real) { assert_eq(11, sum()); }",
    );
    await runWith("test(unnamed) { assert_eq(11, sum()); assert_eq(1, pin()); assert_eq(10, own()); }");
    await runWith(
      "#define GIVE(f, x) objmock.f.retval = x\ntest(by_macro) { GIVE(own, 20); assert_eq(21, sum()); }",
    );
  },
);
