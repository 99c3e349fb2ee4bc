// What a Makefile may say around cutest.mk.
import fs from "node:fs";
import { expect } from "vitest";
import { ROOT } from "../../helpers/toolchains.js";
import { test } from "../../helpers/workspace.js";

const INCLUDE = `include ${ROOT}runtime/cutest/cutest.mk\n`;

test.for([
  "$(CUTEST_TEST_DIR)/sum_test: two.c three.c",
  "$(CUTEST_TEST_DIR)/sum_test:: two.c\n$(CUTEST_TEST_DIR)/sum_test:: three.c",
  "sum_test:: two.c three.c",
])("extra sources are linked, and the runner is kept: %s", async (rules, { box }) => {
  box.write("Makefile", `${INCLUDE}${rules}\n`);
  box.write("two.c", "int two(void) { return 2; }");
  box.write("three.c", "int three(void) { return 3; }");
  box.write("sum.c", "int two(void), three(void);\nint sum(void) { return two() + three(); }");
  box.write("sum_test.c", '#include "cutest.h"\nmodule_test(adds) { assert_eq(5, sum()); }');
  expect(await box.must(["make", "check", "Q="])).toContain("[PASS]: adds");
  expect(fs.existsSync(box.path("sum_test"))).toBe(true);
});

test.for(["check", "makecheck", "valgrind"])("make %s fails if there is no test", async (goal, { box }) => {
  box.write("Makefile", INCLUDE);
  expect(await box.try(["make", goal])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("there is no *_test.c"),
  });
});
