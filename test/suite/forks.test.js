// Several tests share one start of their program. Each must still be as if it had its own.
import { expect } from "vitest";
import { runSuites, suite } from "../helpers/suites.js";
import { test } from "../helpers/workspace.js";

test(
  "no test's state, output, signal or late child counts for another",
  { tags: ["quick"] },
  async ({ box }) => {
    const fresh = (name) =>
      `test(${name}) { assert_eq(getpid(), started_in); assert_eq(1, bump()); fputs("${name}", stderr); }`;
    suite(
      box,
      "int bump(void) { static int count; return ++count; }",
      `#include <signal.h>
    #include <stdio.h>
    #include <stdlib.h>
    #include <unistd.h>
    static int started_in;
    static __attribute__((constructor)) void start(void) { started_in = getpid(); }
    ${fresh("first")}
    test(crashes) { *(volatile int *)0 = 1; }
    ${fresh("second")}
    test(signals_its_group) { signal(SIGTERM, SIG_IGN); kill(0, SIGTERM); }
    ${fresh("third")}
    test(leaves_a_child) { if (fork() == 0) { usleep(50000); assert_eq(1, 2); _exit(0); } }
    ${fresh("fourth")}
    test(hangs) { sigset_t all; sigfillset(&all); sigprocmask(SIG_BLOCK, &all, 0); for (;;) pause(); }
    ${fresh("fifth")}
    test(kills_its_group) { kill(0, SIGKILL); }
    ${Array.from({ length: 14 }, (_, index) => fresh(`more_${index}`)).join("\n")}`,
    );
    const { verdicts, tests } = await runSuites(box, ["-j1", "--timeout", "3"]);
    expect(Object.fromEntries(Object.entries(verdicts).filter(([, status]) => status !== "passed"))).toEqual({
      crashes: "crashed",
      leaves_a_child: "failed",
      hangs: "timeout",
      kills_its_group: "crashed",
    });
    expect(Object.keys(verdicts)).toHaveLength(24);
    for (const name of ["first", "second", "third", "fourth", "fifth", "more_13"])
      expect(tests[name].output).toBe(name);
  },
);
