import fs from "node:fs";
import { expect } from "vitest";
import { HOSTS } from "../helpers/hosts.js";
import { expectAsNamed, runSuites, suite, words } from "../helpers/suites.js";
import { ROOT } from "../helpers/toolchains.js";
import { test } from "../helpers/workspace.js";

const UNIT = `#include <stdint.h>
#include <string.h>
typedef struct { volatile uint32_t SR, DR; volatile uint8_t B; volatile uint16_t H; volatile uint64_t Q; } Port;
typedef struct { volatile uint32_t on : 1, mode : 3, divider : 12, rest : 16; } Bits;
typedef union { struct { uint32_t low : 16, high : 16; } parts; uint32_t all; } Pair;
struct handle { Port *port; };
#define PORT ((Port *)0x40011000)
#define BITS ((Bits *)0x50000100)
#define PAIR (*(volatile Pair *)0x48000400)
#define ICSR (*(volatile uint32_t *)0xE000ED04)
void notify(void);
void send(struct handle *handle, int byte) { while (!(handle->port->SR & 1)) {} handle->port->DR = byte; }
void widths(Port *port) { port->B = 0x12; port->H = 0x3456; port->Q = 0x1122334455667788; port->Q |= 1; }
uint64_t wide(void) { return PORT->Q; }
void configure(void) { BITS->divider = 0x123; BITS->on = 1; }
int mode(Bits *bits) { return bits->mode; }
void swap(void) { Pair copy = PAIR; copy.parts.high = copy.parts.low; PAIR = copy; }
void yield(void) { ICSR = 1u << 28; notify(); }
void copy(char *to) { memcpy(to, "a", 2); }
int wait(long turns) { while (!(PORT->SR & 1)) if (--turns == 0) return -1; return 0; }
int peek(int *at) { return *at; }
int peek_volatile(volatile int *at) { return *at; }
int busy;
void race(void) { PORT->DR = 1; busy = 1; }
int ask(void) { PORT->DR = 2; return busy; }
#if __GCC_ATOMIC_INT_LOCK_FREE == 2
uint32_t set_bit(void) { return __atomic_fetch_or(&PORT->SR, 4, __ATOMIC_SEQ_CST); }
#endif`;

const TESTS = `
test(starts_at_zero) { assert_eq(0, PORT->DR); assert_eq(0, wide()); PORT->DR = 5; assert_eq(0, objmock_register_write_count(&PORT->DR)); }
test(through_a_handle) {
    struct handle handle = {PORT};
    PORT->SR = 0x81;
    objmock_register_reads(&PORT->SR, 0, 0);
    objmock_register_reads(&PORT->SR, 2);
    send(&handle, 'a'); send(&handle, 'b');
    assert_eq(0x81, PORT->SR);
    assert_eq(5, objmock_register_read_count(&PORT->SR));
    assert_eq('a', objmock_register_written(&PORT->DR, 0));
    assert_eq('b', objmock_register_written(&PORT->DR, -1));
    assert_eq('a', objmock_register_written(&PORT->DR, -2));
}
test(in_the_tests_own_struct) {
    Port port = {0}; struct handle handle = {&port}; Bits bits = {0};
    objmock_register_reads(&port.SR, 0, 1);
    send(&handle, 7);
    assert_eq(2, objmock_register_read_count(&port.SR)); assert_eq(0, port.SR); assert_eq(7, objmock_register_written(&port.DR, 0));
    objmock_register_reads(&bits, 5 << 1);
    assert_eq(5, mode(&bits)); assert_eq(0, mode(&bits)); assert_eq(2, objmock_register_read_count(&bits));
}
test(of_each_width) {
    widths(PORT);
    assert_eq(0x12, objmock_register_written(&PORT->B, 0)); assert_eq(0x3456, objmock_register_written(&PORT->H, 0));
    assert_eq(0x1122334455667789, objmock_register_written(&PORT->Q, 1)); assert_eq(1, objmock_register_write_count(&PORT->B));
    objmock_register_reads(&PORT->Q, 1ULL << 40);
    assert_eq(1ULL << 40, wide());
}
test(bit_fields) {
    configure();
    assert_eq(0x1230, objmock_register_written(BITS, 0)); assert_eq(0x1231, objmock_register_written(BITS, 1));
    assert_eq(0x123, BITS->divider);
}
test(copied_as_a_union) { objmock_register_reads(&PAIR, 7); swap(); assert_eq(0x70007, objmock_register_written(&PAIR, 0)); assert_eq(0, objmock.memcpy.call_count); }
static uint32_t pending;
static void pend(uint32_t value, uint32_t before) { pending = value + before; ICSR = 0; }
static void sees_hook(void) { assert_eq((1u << 28) + 3, pending); }
test(hook_runs_before_the_next_mock) {
    ICSR = 3; objmock_register_on_write(&ICSR, pend); objmock.notify.func = sees_hook;
    yield();
    assert_eq(1, objmock.notify.call_count); assert_eq(0, ICSR);
}
test(is_filled_by_the_test) { memset((void *)0x0800F000, 0x11, 8); *(int *)0x1FFF7A20 = 9; assert_eq(9, peek((int *)0x1FFF7A20)); assert_eq(0x11111111, peek((int *)0x0800F004)); }
static void interrupt(void) { busy = 7; }
test(hook_runs_before_the_next_plain_access) { objmock_register_on_write(&PORT->DR, interrupt); race(); assert_eq(1, busy); assert_eq(7, ask()); }
test(atomic) { set_bit(); objmock_register_reads(&PORT->SR, 3); assert_eq(3, set_bit()); assert_eq(7, objmock_register_written(&PORT->SR, 1)); assert_eq(2, objmock_register_read_count(&PORT->SR)); }
test(complements_fit) { objmock_register_reads(&PORT->B, ~1u, -1, ~1ul); }
test(bad_too_wide) { objmock_register_reads(&PORT->B, 0x100); }
test(long_wait) { assert_eq(-1, wait(1000000)); assert_eq(1000000, objmock_register_read_count(&PORT->SR)); }
test(bad_missing_write) { objmock_register_written(&PORT->DR, 0); }`;

test.for(HOSTS)("registers work with %s", async (args, { box }) => {
  suite(box, UNIT, TESTS);
  const { tests } = await expectAsNamed(box, words(args));
  expect(tests.bad_missing_write.failures[0].details).toEqual(["the unit did not make that write"]);
});

test.for(["gcc", "clang"])("they work in a test that includes its unit, with %s", async (cc, { box }) => {
  suite(box, UNIT, `#include "unit.c"\n#include "objmock.h"\n${TESTS.replace(/test\(is_filled.*/, "")}`);
  await expectAsNamed(box, ["--cc", cc]);
});

test("a test can fill in flash for a unit that has no register", async ({ box }) => {
  suite(
    box,
    "int id(void) { return *(const int *)0x08001000; }",
    "test(t) { *(int *)0x08001000 = 7; assert_eq(7, id()); }",
  );
  await expectAsNamed(box);
});

test("they work in a further source", async ({ box }) => {
  box.write("led.c", 'void led_on(void) { *(volatile int *)0x40020014 |= 4; __asm__("dsb"); }');
  suite(
    box,
    "void led_on(void); void start(void) { led_on(); }",
    'module_test(lights) { start(); assert_eq(4, objmock_register_written((volatile int *)0x40020014, 0)); assert_eq(1, objmock_asm_count("dsb")); }',
  );
  await expectAsNamed(box, ["--", "led.c"]);
});

test.for(["gcc", "clang"])(
  "a null or wild pointer still crashes at its line, with %s",
  async (cc, { box }) => {
    const pointers = [
      "peek(0)",
      "peek_volatile((int *)0x14)",
      "peek((int *)0x40020000)",
      "peek_volatile((int *)0xDEADBEEF)",
    ];
    suite(box, UNIT, pointers.map((call, index) => `test(wild_${index}) { ${call}; }`).join("\n"));
    const { tests } = await runSuites(box, ["--cc", cc]);
    expect(Object.values(tests).map(({ status, failures }) => `${status} ${failures[0].line}`)).toEqual([
      "crashed 21",
      "crashed 22",
      "crashed 21",
      "crashed 22",
    ]);
    expect(tests.wild_2.failures[0].details.at(-1)).toContain("only an aligned, volatile access");
  },
);

test("a failure shows the last accesses with their lines", { tags: ["quick"] }, async ({ box }) => {
  suite(
    box,
    UNIT,
    "test(t) { struct handle handle = {PORT}; objmock_register_reads(&PORT->SR, 0, 0, 1); send(&handle, 65); assert_eq(0); }",
  );
  expect((await runSuites(box)).stdout).toContain(`  last register accesses:
    read  0x00000000 from 0x40011000 at unit.c:12, 2 times
    read  0x00000001 from 0x40011000 at unit.c:12
    wrote 0x00000041 to   0x40011004 at unit.c:12
`);
});

test("-m32 without its library names the packages", async ({ box }) => {
  box.write("headers/gnu/stubs-64.h", "");
  box.write("bare-cc", '#!/bin/sh\nexec gcc -nostdinc -isystem "$(dirname "$0")/headers" "$@"\n');
  await box.must(["chmod", "+x", "bare-cc"]);
  suite(box, "int one;", "test(t) {}");
  expect((await runSuites(box, words("--cc ./bare-cc -- -m32"))).stderr).toContain("install libc6-dev-i386");
});

test.for(["gcc", "clang"])(
  "atomics and threads work in a unit with registers, with %s",
  async (cc, { box }) => {
    suite(
      box,
      `#include <stdatomic.h>
     _Atomic long total; atomic_flag busy = ATOMIC_FLAG_INIT; int guarded;
     void *count(void *unused) {
       for (int i = 0; i < 20000; i++) {
         total++; *(volatile int *)0x40000000 = i;
         while (atomic_flag_test_and_set(&busy)) {}
         guarded++; atomic_flag_clear(&busy);
       }
       return unused;
     }`,
      `#include <pthread.h>
     test(adds) {
       pthread_t other; pthread_create(&other, 0, count, 0); count(0); pthread_join(other, 0);
       assert_eq(40000, (long)total); assert_eq(40000, guarded); assert_eq(40000, objmock_register_write_count((int *)0x40000000));
     }`,
    );
    await expectAsNamed(box, ["--cc", cc, "--", "-pthread"]);
  },
);

test("AddressSanitizer still checks a unit with registers", async ({ box }) => {
  suite(
    box,
    "int past(int at) { int few[2] = {*(volatile int *)0xE000E010}; return few[at]; }",
    "test(t) { past(2); }",
  );
  expect((await runSuites(box, ["--", "-fsanitize=address"])).stdout).toContain("stack-buffer-overflow");
});

test.for([
  ["objmock_register_reads(PORT, 1);", "needs_the_address_of_one_register"],
  ["objmock_register_reads((float *)PORT, 1.5f);", "floating_point_register"],
  ["void hook(char); objmock_register_on_read(&PORT->SR, hook);", "parameters_as_wide_as_the_register"],
])("%s does not compile", async ([statement, message], { box }) => {
  suite(box, UNIT, `test(t) { ${statement} }`);
  expect((await runSuites(box)).stderr).toContain(message);
});

test("what cannot have the API says so by name", async ({ box }) => {
  suite(box, UNIT, "test(t) { objmock_register_reads(&PORT->SR, 1); }");
  expect((await runSuites(box, ["--", "-fsanitize=thread"])).stderr).toMatch(
    /objmock_register_reads, but .* -fsanitize=thread/,
  );
  expect((await runSuites(box, words("--cc arm-none-eabi-gcc --runner true"))).stderr).toContain(
    "does not work on a board of your own",
  );
});

test.for(["cortex-m0", "cortex-m4", "rv32"])(
  "on %s the API works for registers in RAM, and names the others",
  async (board, { box }) => {
    suite(
      box,
      UNIT,
      `${/test\(in_the_tests_own[^]*?\n}/.exec(TESTS)[0]}\ntest(bad_fixed) { objmock_register_reads(&PORT->SR, 1); }`,
    );
    const { stdout } = await expectAsNamed(box, ["--target", board]);
    expect(stdout).toMatch(/objmock_register_reads\(&PORT->SR\)\n.*only for a register in RAM/);
  },
);

test("the example passes, also under gdb and valgrind", async ({ box }) => {
  fs.cpSync(`${ROOT}examples/driver`, box.folder, {
    recursive: true,
    filter: (file) => !file.endsWith("/build"),
  });
  await expectAsNamed(box, words("--valgrind -- -Wall -Wextra -Werror -pedantic"));
  const gdb = `echo continue | ${process.execPath} ${ROOT}dist/objmock.js test --gdb waits_for_ever`;
  expect(await box.must(["sh", "-c", gdb])).toMatch(/exited normally/);
});

test("a unit without registers is compiled as it is", { tags: ["quick"] }, async ({ box }) => {
  suite(
    box,
    "volatile int sink; int sum(int n) { int s = 0; while (n) s += n--; return sink = s; }",
    "test(t) { assert_eq(6, sum(3)); }",
  );
  await expectAsNamed(box);
  expect(await box.must(["nm", "build/objmock/host/unit_test/program"])).not.toMatch(/tsan|loop_turn/);
});
