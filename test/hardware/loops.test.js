import { expect } from "vitest";
import { HOSTS } from "../helpers/hosts.js";
import { expectAsNamed, suite, words } from "../helpers/suites.js";
import { test } from "../helpers/workspace.js";

const UNIT = `#include <time.h>
#define SR (*(volatile unsigned *)0x40004400)
#define KICK (*(volatile unsigned *)0x40003000)
struct pair { long a, b; };
void feed(void); int ready(void); unsigned tick(void); void fatal(void) __attribute__((noreturn));
volatile int flag; long counter; struct pair state;
void halt(void) { for (;;) {} }
void poll(void) { while (!(SR & 1)) KICK = 0xAAAA; }
static unsigned status(void) { return SR; }
int timed(unsigned limit) { unsigned start = tick(), now; do { now = status(); if (tick() - start > limit) return -1; } while (!(now & 1)); return 0; }
void blink(void) { while (1) { KICK ^= 1; for (volatile int i = 0; i < 100; i++) {} } }
void serve(void) { for (;;) { counter++; feed(); } }
void wait_ready(void) { while (!ready()) ; }
void wait_flag(void) { while (!flag) ; }
long count_local(void) { register long n = 0; while (!(SR & 1)) if (++n == 3000000) break; return n; }
long count_through(long *n) { while (!(SR & 1) && *n < 300000) ++*n; return *n; }
static struct pair step(struct pair p) { p.a++; return p; }
long count_struct(void) { struct pair next; while (state.a < 300000) { next = state; next.a++; state = next; next.a = 0; } return state.a; }
long count_result(void) { while (state.a < 300000) state = step(state); return state.a; }
void count_then_stop(void) { for (;;) if (++counter == 1000000) fatal(); }
void sleep_by(clock_t (*now)(void)) { clock_t end = now() + CLOCKS_PER_SEC / 20; while (!(SR & 1) && now() < end) {} }
void sleep_real(void) { clock_t end = clock() + CLOCKS_PER_SEC / 20; while (!(SR & 1) && clock() < end) {} }
void look(void) { while (SR & 1) {} }`;

const ENDLESS = ["halt()", "poll()", "timed(10)", "blink()", "serve()", "wait_ready()", "wait_flag()"];

const ENDING = `#include <pthread.h>
#include <signal.h>
#include <unistd.h>
#define ENDS(call) objmock_catch(call); assert_eq(NULL, objmock_stopped_by)
test(by_a_local) { ENDS(assert_eq(3000000, count_local())); }
test(by_a_pointer) { long n = 0; ENDS(count_through(&n)); }
module_test(by_a_struct) { ENDS(count_struct()); state.a = 0; ENDS(count_result()); }
test(by_noreturn) { objmock_catch(count_then_stop()); assert_eq("fatal", objmock_stopped_by); }
test(by_stop_after) { objmock_stop_after(feed, 400000); objmock_catch(serve()); assert_eq("feed", objmock_stopped_by); assert_eq(400000, counter); }
static int late(void) { return objmock.ready.call_count > 300000; }
test(by_a_replacement) { objmock.ready.func = late; ENDS(wait_ready()); }
static void set_late(void) { if (objmock_register_write_count(&KICK) == 300000) SR = 1; }
test(by_a_hook) { objmock_register_on_write(&KICK, set_late); ENDS(poll()); }
test(by_a_script) { for (int i = 0; i < 5000; i++) objmock_register_reads(&SR, 0); SR = 1; ENDS(poll()); }
test(by_a_callback) { ENDS(sleep_by(clock)); }
module_test(by_the_clock) { ENDS(sleep_real()); }
static void *raise_flag(void *unused) { usleep(100000); flag = 1; return unused; }
test(by_a_thread) { pthread_t other; pthread_create(&other, 0, raise_flag, 0); ENDS(wait_flag()); pthread_join(other, 0); }
static void on_alarm(int number) { flag = number; }
test(by_a_signal) { signal(SIGALRM, on_alarm); ualarm(100000, 0); ENDS(wait_flag()); }
test(many_short_runs) { for (int i = 0; i < 100000; i++) { ENDS(look()); } }`;

test.for(HOSTS)("only a loop that cannot end is left, with %s", async (args, { box }) => {
  const caught = ENDLESS.map(
    (call, index) =>
      `test(endless_${index}) { objmock_catch(${call}); assert_eq("an endless loop", objmock_stopped_by); }`,
  );
  suite(box, UNIT, [ENDING, ...caught].join("\n"));
  await expectAsNamed(box, [
    "--timeout",
    "60",
    ...words(args),
    ...(args.includes("-- ") ? [] : ["--"]),
    "-pthread",
  ]);
});

test("a thread may end a loop just before it ends itself", async ({ box }) => {
  // The runtime calls waitid when it asks whether the loop is alone. That is the worst moment.
  suite(
    box,
    UNIT,
    `#include <pthread.h>
     #include <semaphore.h>
     #include <unistd.h>
     static pthread_t other; static sem_t is_time;
     static void *raise_flag(void *unused) { sem_wait(&is_time); flag = 1; return unused; }
     int __wrap_waitid(void) {
       if (!flag) { sem_post(&is_time); pthread_join(other, 0); usleep(20000); }
       return -1;
     }
     test(waits) { sem_init(&is_time, 0, 0); pthread_create(&other, 0, raise_flag, 0); wait_flag(); }`,
  );
  await expectAsNamed(box, words("--timeout 60 -- -pthread -Wl,--wrap=waitid"));
});

test("a real function outside the unit may end a loop", async ({ box }) => {
  suite(box, UNIT, "test(sleeps) { sleep_real(); }");
  await expectAsNamed(box, ["--real", "clock"]);
});

test(
  "outside objmock_catch it fails the test, with its line and its register",
  { tags: ["quick"] },
  async ({ box }) => {
    suite(
      box,
      UNIT,
      "test(bad_halt) { halt(); }\nmodule_test(bad_poll) { objmock.tick.func = 0; timed(10); }\ntest(bad_stop) { objmock_stop_after(feed, 2); serve(); }",
    );
    const { tests } = await expectAsNamed(box);
    expect(tests.bad_halt.failures).toMatchObject([
      { file: "unit.c", line: 7, message: "in halt: this loop cannot end" },
    ]);
    expect(tests.bad_poll.failures).toMatchObject([
      {
        line: 10,
        details: expect.arrayContaining([
          "it polls 0x40004400 at unit.c:9: static unsigned status(void) { return SR; }",
        ]),
      },
    ]);
    expect(tests.bad_stop.failures[0].message).toContain("run the code in objmock_catch");
  },
);

test.for(["cortex-m0", "cortex-m33", "rv32"])(
  "on %s a loop without an exit is left too",
  async (board, { box }) => {
    suite(
      box,
      "void feed(void); void halt(void) { for (;;) {} }\nvoid serve(void) { while (1) feed(); }",
      `test(halts) { objmock_catch(halt()); assert_eq("an endless loop", objmock_stopped_by); }
     test(serves) { objmock_stop_after(feed, 3); objmock_catch(serve()); assert_eq(3, objmock.feed.call_count); }
     test(bad_halt) { halt(); }`,
    );
    expect((await expectAsNamed(box, ["--target", board])).stdout).toContain(
      "unit.c:1: in halt: this loop cannot end",
    );
  },
);

test.for(["gcc -std=c89 -pedantic -Wall -Wextra -Werror", "clang-19 -std=c89 -Wall -Werror"])(
  "loops of every form keep their meaning, with %s",
  async (command, { box }) => {
    const [cc, ...flags] = words(command);
    suite(
      box,
      `typedef int T;
       int forms(volatile int *at, int n) {
         int sum = 0, i;
         for (i = 0; i < n; i++) if (i & 1) while (sum % 3) sum++; else do sum += 2; while (sum < i);
         switch (n % 2) { case 0: do { sum++; /* fall through */ case 1: sum += *at; } while (--n > 0); }
         { T sum2 = 0; typedef long U; U T = 3; for (;;) { int i = 1; sum2 += i; if (sum2 == T) break; } sum += sum2; }
       again: while (sum % 7) { sum++; goto again; }
       #pragma GCC unroll 2
         for (i = 0; i < 2; i++) sum++;
         return sum;
       }`,
      "test(same) { int one = 1; assert_eq(EXPECTED, forms(&one, 40)); }",
    );
    const main = await box.compile(
      "main.c",
      "int forms(int *, int); int main(void) { int one = 1; return forms(&one, 40); }",
    );
    const { status } = await box.run([main, await box.compile("unit.c")]);
    await expectAsNamed(box, ["--cc", cc, "--", ...flags, "-Wno-dangling-else", `-DEXPECTED=${status}`]);
  },
);

test.for(["gcc", "clang", "clang-19"])(
  "a loop that counts in any kind of variable ends, with %s",
  async (cc, { box }) => {
    const waiting = (name, declaration, count) =>
      `int ${name}(void) { ${declaration}; while (!*(volatile int *)0x40000000) if (++${count} > 999) return 1; return 0; }\n`;
    box.write("far.c", waiting("in_long_double", "static long double n", "n"));
    suite(
      box,
      waiting("in_struct", "struct { int a, n; } s = {0}", "s.n") +
        waiting("in_array", "short a[40] = {0}", "a[39]"),
      "int in_long_double(void);\ntest(ends) { assert_eq(1, in_struct()); assert_eq(1, in_array()); assert_eq(1, in_long_double()); }",
    );
    await expectAsNamed(box, ["--cc", cc, "--", "far.c"]);
  },
);
